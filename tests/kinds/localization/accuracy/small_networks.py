#!/usr/bin/python3
"""Runs `auto` on families of small networks, beside SciPy's least squares from the truth."""
import argparse
import csv
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from families import FAMILIES, draw


def fit_from_truth(site, pairs, ranges):
    """The sensors' places, and the objective with each pair counted twice."""
    def gaps(values):
        points = np.r_[site.anchors, values.reshape(site.sensors.shape)]
        return points[pairs[:, 0]] - points[pairs[:, 1]]

    def jacobian(values):
        along = gaps(values) / np.linalg.norm(gaps(values), axis=1)[:, None]
        by_node = np.zeros((len(pairs), len(site.anchors) + len(site.sensors), along.shape[1]))
        by_node[range(len(pairs)), pairs[:, 0]] = along
        by_node[range(len(pairs)), pairs[:, 1]] = -along
        return by_node[:, len(site.anchors):].reshape(len(pairs), -1)

    fit = least_squares(lambda values: np.linalg.norm(gaps(values), axis=1) - ranges,
                        site.sensors.ravel(), jacobian, method="lm")
    return fit.x.reshape(site.sensors.shape), 4 * fit.cost


def run_auto(program, settings, site, pairs, ranges):
    """The run's summary and the rows of solution.csv. It is given no true position."""
    axes = "xyz"[:site.anchors.shape[1]]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        nodes = [f"{i},anchor,{','.join(map(str, at))}" for i, at in enumerate(site.anchors)]
        nodes += [f"{len(site.anchors) + i},sensor{',' * len(axes)}"
                  for i in range(len(site.sensors))]
        (folder / "nodes.csv").write_text("\n".join([f"id,role,{','.join(axes)}", *nodes]))
        (folder / "ranges.csv").write_text(
            "\n".join(["from,to,range", *(f"{a},{b},{d}" for (a, b), d in zip(pairs, ranges))]))
        (folder / "case.toml").write_text('[problem]\nnodes = "nodes.csv"\nranges = "ranges.csv"')
        subprocess.run([program, "run", folder / "case.toml", "--engine=direct", "--out",
                        folder / "out", *(f"--set={s}" for s in settings)],
                       check=True, capture_output=True)
        summary = json.loads((folder / "out/summary.json").read_text())["runs"][0]
        return summary, list(csv.DictReader((folder / "out/solution.csv").open()))


def score(program, settings, family, seed):
    """Worse, worse with no flag, not converged, sensors flagged, sensors, and rounds."""
    network = draw(family, seed)
    places, objective = fit_from_truth(*network)
    summary, rows = run_auto(program, [f"seed={seed}", *settings], *network)
    found = np.array([[float(row[axis]) for axis in "xyz"[:places.shape[1]]] for row in rows])
    farthest = rows[np.linalg.norm(found - places, axis=1).argmax()]
    worse = summary["objective"] > 1.02 * objective
    return (worse, worse and not farthest["flags"], summary["status"] != "converged",
            summary["sensors_flagged"], len(rows), summary["rounds"])


def report(name, scores):
    worse, unflagged, unfinished, flagged, sensors, _ = np.sum(scores, axis=0)
    print(f"{name:17} {len(scores):5} {worse:6} {unflagged:10} {unfinished:11} "
          f"{flagged / sensors:8.0%} {np.median([s[-1] for s in scores]):7.0f}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="such as build/adlm")
    parser.add_argument("--set", action="append", default=[], help="such as network.loss=30%%")
    parser.add_argument("--seeds", type=int, nargs=2, default=[1001, 1050], help="first and last")
    given = parser.parse_args()
    print("family             runs  worse  unflagged  unfinished  flagged  rounds")
    everything = []
    for family in FAMILIES:
        scores = [score(given.program, given.set, family, seed)
                  for seed in range(given.seeds[0], given.seeds[1] + 1)]
        report(family, scores)
        everything += scores
    report("all", everything)
