"""Turns Python's values into a scenario file, and into the values of flags."""

from __future__ import annotations

import datetime
import json
import os
import re
import reprlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Union

import numpy as np
import pandas as pd

from ._errors import InputError
from ._graph import Graph, is_directed, is_graph
from ._session import warn
from ._tables import features_of, is_table, write_table

AnyPath = Union[str, "os.PathLike[str]"]
Scenario = Union[AnyPath, Mapping[str, Any]]

FILE_KEYS = {"nodes", "ranges", "data", "test", "entries", "case", "edges", "table", "links"}
FILE_OR_WORD_KEYS = {"graph", "start", "areas"}
DEEPEST = 32


class CheckedScenario(dict[str, Any]):
    """A scenario with every default. It can be run."""

    text: str
    """What `adlm check` prints, which also says what the paper guarantees."""


class ScenarioWriter:
    """Keeps what the program must read from files in a scratch folder."""

    def __init__(self, folder: Path, scenario: Scenario) -> None:
        self.graphs: list[Graph] = []
        """Those that were given as objects, and that runs will use."""
        self.tables: dict[str, tuple[str, int, Any]] = {}
        """For each file: its key, the line of its first row, and what the user gave."""
        self._folder = folder
        self._is_dict = isinstance(scenario, Mapping)
        self._given: dict[str, Any] = {}  # by key, the last value that names or is a table
        if isinstance(scenario, Mapping):
            self.file = str(folder / "scenario.toml")
            text = "\n".join(self._members(scenario, ())) + "\n"
            Path(self.file).write_bytes(os.fsencode(text))
        elif isinstance(scenario, (str, os.PathLike)):
            self.file = os.fspath(scenario)
        else:
            raise InputError(f"the scenario is a {type(scenario).__name__}; pass a file's path, "
                             "or a dict")

    def overrides(self, values: Mapping[str, Any]) -> list[str]:
        if "problem.graph" in values:
            self.graphs.clear()
        return [f"--set={key}={self.flag(key, value)}"
                for key, value in _with_direction(values).items()]

    def axis(self, key: str, values: Iterable[Any]) -> str:
        if isinstance(values, str):
            return f"--vary={key}={values}"
        if isinstance(values, Mapping) or not isinstance(values, Iterable):
            raise InputError(f"vary[{key!r}]: needs a list of values")
        tables = len(self.tables)
        graphs = len(self.graphs)
        cells = [self.flag(key, value) for value in values]
        if key == "problem.graph":
            del self.graphs[:graphs]
        if len(self.tables) > tables and not self._is_dict:
            raise InputError(f"vary[{key!r}]: to vary tables or graphs, pass the scenario as a "
                             "dict, or save them as files")
        if key == "problem.graph" and any(graph.directed for graph in self.graphs):
            raise InputError(f"vary[{key!r}]: give directed graphs as DataFrames of from and to, "
                             "with problem.directed")
        return f"--vary={key}={','.join(cells)}"

    def range(self, flag: str, key: str, ends: Any) -> str:
        if isinstance(ends, str):
            return f"--{flag}={key}={ends}"
        if not (isinstance(ends, (tuple, list)) and len(ends) == 2):
            raise InputError(f"{flag}[{key!r}]: needs the two ends of a range, as in (0, 0.9)")
        low, high = (end if isinstance(end, str) else self.flag(key, end) for end in ends)
        return f"--{flag}={key}={low}..{high}"

    def flag(self, key: str, value: Any) -> str:
        """A value as it would be typed, since a sweep's files repeat it."""
        if not isinstance(key, str) or "=" in key:
            raise InputError(f'{key!r} is no key; write it as in "network.loss"')
        text = self._toml(value, tuple(key.split(".")))
        is_word = re.fullmatch(r'"([^\W\d][\w.-]*|[\d.]+(e-?\d+)?(%|[mun]?s))"', text)
        return text[1:-1] if is_word and text[1:-1] not in ("true", "false", "inf", "nan") else text

    def reword(self, message: str) -> str:
        """Names the user's objects in place of the files that stand in for them."""
        def name(found: re.Match[str]) -> str:
            if found[1] not in self.tables:
                return "scenario" if found[1] == "scenario.toml" else found[1]
            key, first_line, _ = self.tables[found[1]]
            row = int(found[2] or 0) - first_line
            return f"{key}, row {row}" if row >= 0 else key

        message = message.replace("add --force", "add force=True")
        folder = re.escape(str(self._folder))
        message = re.sub(rf"\nResults are in {folder}.*\nOpen .*\n", "", message)
        message = re.sub(rf"(are in )?{folder}/results( has [^,]*)?, and the same command [\w ]*",
                         lambda found: f"it{found[2]}" if found[2] else "are done", message)
        message = message.replace(f"{self._folder}/results/", "")
        return re.sub(rf"{folder}/([\w./-]*\w)(?::(\d+))?", name, message)

    def restore(self, value: Any) -> Any:
        """A parsed scenario with the user's tables in place of their files."""
        if isinstance(value, dict):
            return {key: self.restore(member) for key, member in value.items()}
        if isinstance(value, list):
            return [self.restore(item) for item in value]
        if isinstance(value, str) and os.path.dirname(value) == str(self._folder):
            return self.tables[os.path.basename(value)][2]
        return value

    def warn_of_renumbering(self, resolved: Mapping[str, Any]) -> None:
        naming = [key for table in (resolved.get("network", {}), resolved.get("schedule", {}),
                                    *resolved.get("event", []))
                  for key in ("links", "stragglers", "crash", "partition", "cut") if table.get(key)]
        for graph in self.graphs[:1] if naming else []:
            if not graph.is_numbered:
                warn(f"`{naming[0]}` names the nodes by their numbers from 1, and not by the "
                     f"graph's labels: node 1 is {graph.labels[0]!r}")

    def _members(self, table: Mapping[Any, Any], path: tuple[str, ...]) -> list[str]:
        return [f"{_key(str(key))} = {self._toml(value, (*path, str(key)))}"
                for key, value in _with_direction(table).items() if value is not None]

    def _toml(self, value: Any, path: tuple[str, ...]) -> str:
        if len(path) > DEEPEST:
            raise InputError(f"{path[0]}: is nested over {DEEPEST} levels deep, or holds itself")
        if key := _file_key(path):
            self._given[key] = value
            if is_table(key, value) or is_graph(key, value):
                return _quoted(self._write(value, path))
            if isinstance(value, os.PathLike) or isinstance(value, str) and (
                    key in FILE_KEYS or re.search(r"[./\\]", value)):
                # A dict's paths start at the working directory, and not in the scratch folder.
                return _quoted(os.path.abspath(value) if self._is_dict else os.fspath(value))
        if isinstance(value, (datetime.timedelta, np.timedelta64)):
            return f'"{self._toml(pd.Timedelta(value) / pd.Timedelta(seconds=1), ())}s"'
        if isinstance(value, (np.ndarray, np.generic)):
            value = value.tolist()
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, (int, float)):
            # A count may come from an array of floats. A user's own method may need the type.
            return repr(value) if path[:1] == ("method",) else repr(value).removesuffix(".0")
        if isinstance(value, (str, os.PathLike)):
            return _quoted(os.fspath(value))
        if isinstance(value, Mapping):
            return "{" + ", ".join(self._members(value, path)) + "}"
        if isinstance(value, Iterable) and not (isinstance(value, (bytes, set, frozenset))
                                                or is_table("", value) or is_graph("", value)):
            return "[" + ", ".join(self._toml(item, (*path, "")) for item in value) + "]"
        raise InputError(f"{_dotted(path)}: cannot be {reprlib.repr(value)}; write text, a number, "
                         "a list or a dict")

    def _write(self, given: Any, path: tuple[str, ...]) -> str:
        key, table = path[-1], given
        try:
            if is_graph(key, given):
                graph = Graph(given, self.graphs[0] if self.graphs else None)
                table = graph.by_number() if key == "graph" else graph.by_label()
                self.graphs += [graph] if key == "graph" else []
                if graph.weighted:
                    warn(f"{_dotted(path)}: the weights of the edges are not used")
            like = "data" if key == "test" and "data" in self._given else key
            file, first_line = write_table(key, like, table, self._folder)
            if like == "data":
                self._match_features()
        except InputError as error:
            raise InputError(f"{_dotted(path)}: {error}") from None
        self.tables[file.name] = (_dotted(path), first_line, given)
        return file.name if self._is_dict else str(file)

    def _match_features(self) -> None:
        data, test = (features_of(self._given.get(key)) for key in ("data", "test"))
        if data is None or test is None:
            return
        unnamed = list(range(len(data))) in (data, test)
        if len(data) != len(test) or data != test and not unnamed:
            raise InputError(f"X has the columns {reprlib.repr(data)} in `data`, and "
                             f"{reprlib.repr(test)} in `test`; make them the same")


def _file_key(path: tuple[str, ...]) -> str:
    """The last key, if the program takes a file there."""
    dotted = re.sub(r"^problem\.node\.([^.]*\.)?table$", "problem.table", ".".join(path))
    table, _, key = dotted.partition(".")
    return key if table in ("problem", "network") and key in FILE_KEYS | FILE_OR_WORD_KEYS else ""


def _with_direction(table: Mapping[Any, Any]) -> dict[Any, Any]:
    """A graph that says that it is directed needs no key for that."""
    members = dict(table)
    for key in ("graph", "problem.graph"):
        if is_directed(table.get(key)):
            flag = key.replace("graph", "directed")
            if members.get(flag) is False:
                raise InputError("problem.graph: is directed, but `directed` is false; remove "
                                 "that key, or pass graph.to_undirected()")
            members[flag] = True
    return members


def _dotted(path: tuple[str, ...]) -> str:
    return ".".join(filter(None, path))


def _key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _quoted(name)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")
