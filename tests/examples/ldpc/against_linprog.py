#!/usr/bin/python3
"""With no penalty, the decoder must solve the LP that SciPy solves from Feldman's inequalities.

usage: against_linprog.py PROGRAM
"""
import csv
import itertools
import json
import pathlib
import subprocess
import sys
import tempfile

try:
    import numpy as np
    from scipy.optimize import linprog
except ImportError:
    print("Skipped: SciPy is not installed.")
    sys.exit(77)

SCENARIO = """
problem = { kind = "ldpc", code = "code.alist", ebn0_db = 0 }
stop.max_rounds = 20000
"""
NETWORKS = [
    [],
    ["network.loss=30%"],
    ["network.loss=20%", "network.delay=60ms", "network.jitter=40ms", "schedule.mode=async"],
]


def random_matrix(rng, bits=20, checks=12):
    matrix = np.zeros((checks, bits), dtype=int)
    for row in matrix:
        row[rng.choice(bits, rng.randint(3, 8), replace=False)] = 1
    return matrix


def alist_of(matrix):
    degrees = [matrix.sum(axis=0), matrix.sum(axis=1)]
    lines = [matrix.T.shape, map(max, degrees), *degrees]
    lines += [np.flatnonzero(line) + 1 for line in [*matrix.T, *matrix]]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def solve_lp(matrix, llrs):
    """For each odd subset S of a check's bits, the sum over S less the others is below |S|."""
    rows, limits = [], []
    for check in matrix:
        for size in range(1, check.sum() + 1, 2):
            for subset in itertools.combinations(np.flatnonzero(check), size):
                rows.append(-check)
                rows[-1][list(subset)] = 1
                limits.append(size - 1)
    return linprog(llrs, A_ub=rows, b_ub=limits, bounds=(0, 1))


def decode(program, folder, settings):
    flags = [word for setting in settings for word in ("--set", setting)]
    subprocess.run([program, "run", folder / "s.toml", "--engine=direct", "--quiet", "--force",
                    "--out", folder / "out", *flags], check=True, stdout=subprocess.DEVNULL)
    rows = list(csv.DictReader((folder / "out/solution.csv").read_text().splitlines()))
    columns = [np.array([float(row[name]) for row in rows]) for name in ("value", "sent", "llr")]
    return json.loads((folder / "out/summary.json").read_text())["runs"][0], *columns


def main(program, folder):
    (folder / "s.toml").write_text(SCENARIO)
    endings, largest = [], 0
    for seed in range(1, 31):
        matrix = random_matrix(np.random.RandomState(seed))
        (folder / "code.alist").write_text(alist_of(matrix))
        run, x, sent, llrs = decode(program, folder, [f"seed={seed}", *NETWORKS[seed % 3]])
        lp = solve_lp(matrix, llrs)
        ending = ("the codeword that was sent" if np.allclose(lp.x, sent) else
                  "another codeword" if np.allclose(lp.x, lp.x.round()) else "a pseudocodeword")
        assert not (matrix @ sent % 2).any(), seed
        assert run["status"] == "converged", (seed, run)
        assert abs(run["objective"] - lp.fun) < 1e-4, (seed, run, lp.fun)
        assert np.allclose(x, lp.x, atol=1e-4), (seed, x, lp.x)
        assert ending in run["remarks"][0], (seed, run, ending)
        assert run["frame_error"] == (not np.allclose(lp.x, sent)), (seed, run)
        endings.append(ending)
        largest = max(largest, abs(run["objective"] - lp.fun))
    assert len(set(endings)) == 3, endings
    print(f"The objectives differ by at most {largest:.1e}.")
    for ending in sorted(set(endings)):
        print(f"{endings.count(ending)} frames end at {ending}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], pathlib.Path(scratch))
