"""The program's commands. Each one writes a command line, and reads the folder that it leaves."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Hashable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, Union

import pandas as pd

from . import _core
from ._errors import InputError
from ._nodes import Algorithm, Cost, OwnerNode, PeerNode
from ._results import Result, Stress, Sweep, _Folder
from ._scenario import AnyPath, CheckedScenario, Scenario, ScenarioWriter
from ._session import INTERRUPTED, Session, warn

Keys = Mapping[str, Any]
Algorithms = Mapping[str, Union[type[PeerNode], type[OwnerNode]]]
Costs = Union[Iterable[Cost], Mapping[Hashable, Cost]]
Ranges = Mapping[str, Union[tuple[Any, Any], str]]
Results = TypeVar("Results", bound=_Folder)


def run(scenario: Scenario, *, set: Keys | None = None, seed: int | None = None,
        algorithms: Algorithms | None = None, costs: Costs | None = None,
        out: AnyPath | None = None, force: bool = False, quiet: bool = False,
        verbose: bool = False, trace: bool = False, engine: str | None = None,
        threads: int | None = None) -> Result:
    """Runs a scenario, from a TOML file or a dict with the same keys.

    `set` overrides keys, as in {"network.loss": "30%"}. `algorithms` gives names to your own
    subclasses of PeerNode or OwnerNode. `costs` has a function for each node, which takes a point
    and returns a value and a gradient. Nothing stays on disk unless `out` names a folder.
    Ctrl-C returns what was done.
    """
    if engine is None and threads is None and (algorithms or costs is not None):
        engine = "direct"  # threads would only wait for the GIL
    with _command("run", scenario, set, algorithms, costs) as command:
        command.add(seed=seed, verbose=verbose, trace=trace, engine=engine, threads=threads)
        result = command.results(Result, out, force, quiet)
    for run in result._about["runs"] if quiet else []:
        doubts = [text for text in run["remarks"] if text.startswith("Warning")]
        if run["status"] == "failed" or run["reason"].startswith("saddle"):
            doubts.append(f"{run['status']}: {run['reason']}")
        elif costs is not None and run.get("certificate", {}).get("second_order") == "undecided":
            doubts.append("the sum is flat in some direction, so this may be no minimum")
        for text in doubts:
            warn(f"{run['name']}: {text}")
    return result


def sweep(scenario: Scenario, *, vary: Mapping[str, Iterable[Any]] | None = None,
          seeds: Iterable[int] | str | None = None, set: Keys | None = None,
          algorithms: Algorithms | None = None, costs: Costs | None = None,
          out: AnyPath | None = None, force: bool = False, quiet: bool = False,
          engine: str | None = None, jobs: int | None = None) -> Sweep:
    """Runs a scenario at every combination of the values in `vary`, once for each of `seeds`.

    Each run is in a forked process, `jobs` at a time. With `out`, the same call resumes a sweep
    that was interrupted. The other arguments are those of `run`.
    """
    with _command("sweep", scenario, set, algorithms, costs) as command:
        command.arguments += [command.writer.axis(*axis) for axis in _items("vary", vary)]
        command.add(seeds=_seeds(seeds), engine=engine, jobs=jobs)
        sweep = command.results(Sweep, out, force, quiet)
    _warn_of_doubts(sweep.runs)
    return sweep


def stress(scenario: Scenario, *, margin: Ranges | None = None, search: int | None = None,
           within: Ranges | None = None, seeds: Iterable[int] | str | None = None,
           seed: int | None = None, share: float | str | None = None,
           worse: float | str | None = None, set: Keys | None = None,
           algorithms: Algorithms | None = None, costs: Costs | None = None,
           out: AnyPath | None = None, force: bool = False, quiet: bool = False,
           engine: str | None = None, jobs: int | None = None) -> Stress:
    """Finds where the scenario's methods break.

    `margin`, as in {"network.loss": (0, 0.9)}, finds the value of each key up to which a method
    holds. `search` tries so many random plans of faults, drawn from the ranges in `within`, and
    shrinks those that fail. The other arguments are those of `sweep`, or flags of `adlm stress`.
    """
    with _command("stress", scenario, set, algorithms, costs) as command:
        for flag, ranges in ("margin", margin), ("within", within):
            command.arguments += [command.writer.range(flag, *one) for one in _items(flag, ranges)]
        command.add(search=search, seeds=_seeds(seeds), seed=seed, share=share, worse=worse,
                    engine=engine, jobs=jobs)
        found = command.results(Stress, out, force, quiet)
    _warn_of_doubts(found.runs)
    return found


def check(scenario: Scenario, *, set: Keys | None = None, seed: int | None = None,
          algorithms: Algorithms | None = None, costs: Costs | None = None) -> CheckedScenario:
    """Reads a scenario and its tables without running it, and returns it with every default."""
    with _command("check", scenario, set, algorithms, costs) as command:
        command.add(seed=seed)
        session = Session(quiet=True, reword=command.writer.reword)
        command.run(session)
        if session.stopping:
            raise KeyboardInterrupt
        checked = CheckedScenario(command.writer.restore(_core.parse_toml(session.out)))
        checked.text = command.writer.reword(session.out.decode(errors="replace"))
        command.writer.warn_of_renumbering(checked)
        return checked


class _Command:
    def __init__(self, name: str, scratch: Path, scenario: Scenario, overrides: Keys | None,
                 algorithms: Algorithms | None, costs: Costs | None) -> None:
        if costs is not None and isinstance(scenario, Mapping):
            problem = scenario.get("problem", {})
            if isinstance(problem, Mapping):
                scenario = {**scenario, "problem": {"kind": "functions", **problem}}
        self.scratch = scratch
        self.writer = ScenarioWriter(scratch, scenario)
        self.arguments = [name, *self.writer.overrides(dict(_items("set", overrides)))]
        self.algorithms = {name: Algorithm(name, nodes)
                           for name, nodes in _items("algorithms", algorithms)}
        self.costs = costs

    def add(self, **flags: object) -> None:
        self.arguments += [f"--{flag}" if value is True else f"--{flag}={value}"
                           for flag, value in flags.items()
                           if value is not None and value is not False]

    def run(self, session: Session) -> int:
        file = self.writer.file
        code = session.run([*self.arguments, f"./{file}" if file.startswith("-") else file],
                           self.algorithms, self._costs_by_node())
        if self.algorithms and not any(one.used for one in self.algorithms.values()):
            warn("no method uses your `algorithms`; name one, as in "
                 f'set={{"method.algorithm": "{next(iter(self.algorithms))}"}}')
        return code

    def _costs_by_node(self) -> list[Cost]:
        if self.costs is None:
            return []
        orders = [graph.labels for graph in self.writer.graphs]
        if isinstance(self.costs, Mapping):
            orders = orders or [list(range(1, len(self.costs) + 1))]
            for odd in (odd for labels in orders for odd in {*labels} ^ {*self.costs}):
                raise InputError(f"costs: {odd!r} is " + (
                    "no node of the graph" if odd in self.costs else "a node, and has no cost"))
            costs = [self.costs[label] for label in orders[0]]
        else:
            costs = list(self.costs) if isinstance(self.costs, Iterable) else []
        if not (costs and all(map(callable, costs))):
            raise InputError("costs: needs a list with a function for each node")
        for labels in orders:
            if len(labels) != len(costs):
                raise InputError(f"costs: has {len(costs)} functions, and the graph has "
                                 f"{len(labels)} nodes; give each node one")
        return costs

    def results(self, kind: type[Results], out: AnyPath | None, force: bool,
                quiet: bool) -> Results:
        folder = self.scratch / "results" if out is None else Path(out)
        self.add(out=folder, force=force, quiet=quiet)
        session = Session(quiet, self.writer.reword)
        code = self.run(session)
        if code == INTERRUPTED and not session.out:
            raise KeyboardInterrupt  # before it began, so the folder is not this command's
        results = kind(folder)
        results.exit_code = code
        self.writer.warn_of_renumbering(results.scenario)
        if code == INTERRUPTED:
            warn("interrupted; the results are those so far")
        return results


@contextlib.contextmanager
def _command(name: str, *arguments: Any) -> Iterator[_Command]:
    with tempfile.TemporaryDirectory(prefix="adlm-") as scratch:
        yield _Command(name, Path(scratch), *arguments)


def _warn_of_doubts(runs: pd.DataFrame) -> None:
    """Among many runs, no verdict is printed."""
    texts = runs[["status", "reason", "remarks"]].fillna("").astype(str)
    doubts = [f"{status}: {reason}" if "Warning:" not in remarks else
              remarks[remarks.index("Warning:"):] for status, reason, remarks in texts.to_numpy()
              if status == "failed" or reason.startswith("saddle") or "Warning:" in remarks]
    if doubts:
        warn(f"see `reason` and `remarks` of {len(doubts)} of the runs. The first: {doubts[0]}")


def _items(name: str, given: Mapping[str, Any] | None) -> Iterable[tuple[str, Any]]:
    if not isinstance(given, (Mapping, type(None))):
        raise InputError(f"{name}: needs a dict, and is {given!r}")
    return (given or {}).items()


def _seeds(seeds: Iterable[int] | str | None) -> str | None:
    if seeds is None or isinstance(seeds, str):
        return seeds
    if not isinstance(seeds, Iterable):
        raise InputError(f"seeds: needs a list or a range, such as range(1, 11), and is {seeds!r}")
    return ",".join(map(str, seeds)) or " "
