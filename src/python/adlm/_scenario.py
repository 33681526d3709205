"""Turns Python's values into a scenario file, and into the values of flags."""

from __future__ import annotations

import datetime
import json
import os
import re
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, Union

import numpy as np

from ._errors import InputError
from ._session import warn
from ._tables import Graph, is_table, write_table

AnyPath = Union[str, "os.PathLike[str]"]
Scenario = Union[AnyPath, Mapping[str, Any]]

FILE_KEYS = {"nodes", "ranges", "data", "test", "entries", "case", "edges", "table", "links"}
FILE_OR_WORD_KEYS = {"graph", "start", "areas"}
DEEPEST = 32


class CheckedScenario(dict[str, Any]):
    """A scenario with every default. It can be changed and run."""

    text: str
    """What `adlm check` prints, which also says what the paper guarantees."""


class ScenarioWriter:
    """Keeps what the program must read from files in a scratch folder."""

    def __init__(self, folder: Path, scenario: Scenario) -> None:
        self.graph: Graph | None = None
        """The last one that was given as an object."""
        self.tables: dict[str, tuple[str, int, Any]] = {}
        """For each file: its key, the line of its first row, and what the user gave."""
        self._folder = folder
        self._is_dict = isinstance(scenario, Mapping)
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
        return [f"--set={key}={self.flag(key, value)}"
                for key, value in _with_direction(values).items()]

    def axis(self, key: str, values: Iterable[Any]) -> str:
        if isinstance(values, str):
            return f"--vary={key}={values}"
        if isinstance(values, Mapping) or not isinstance(values, Iterable):
            raise InputError(f"vary[{key!r}]: needs a list of values")
        tables = len(self.tables)
        cells = [self.flag(key, value) for value in values]
        if len(self.tables) > tables and not self._is_dict:
            raise InputError(f"vary[{key!r}]: to vary tables or graphs, pass the scenario as a "
                             "dict, or save them as files")
        if len(self.tables) > tables and self.graph is not None and self.graph.directed:
            raise InputError(f"vary[{key!r}]: give directed graphs as DataFrames of from and to, "
                             "with problem.directed")
        return f"--vary={key}={','.join(cells)}"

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

        folder = re.escape(str(self._folder))
        message = re.sub(rf"\nResults are in {folder}.*\nOpen .*\n", "", message)
        message = re.sub(rf" are in {folder}\S*, and the same command resumes[^.\n]*", " are done",
                         message)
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
        if naming and self.graph is not None and not self.graph.is_numbered:
            warn(f"`{naming[0]}` names the nodes by their numbers from 1, and not by the graph's "
                 f"labels: node 1 is {self.graph.labels[0]!r}")

    def in_node_order(self, by_label: Mapping[Hashable, Any]) -> list[Any]:
        labels = self.graph.labels if self.graph else range(1, len(by_label) + 1)
        for odd in set(labels) ^ set(by_label):
            raise InputError(f"costs: {odd!r} is " + (
                "no node of the graph" if odd in by_label else "a node, and has no cost"))
        return [by_label[label] for label in labels]

    def _members(self, table: Mapping[Any, Any], path: tuple[str, ...]) -> list[str]:
        return [f"{_key(str(key))} = {self._toml(value, (*path, str(key)))}"
                for key, value in _with_direction(table).items() if value is not None]

    def _toml(self, value: Any, path: tuple[str, ...]) -> str:
        key = path[-1]
        if len(path) > DEEPEST:
            raise InputError(f"{path[0]}: is nested over {DEEPEST} levels deep, or holds itself")
        if is_table(key, value) or _is_graph(value):
            return _quoted(self._write(value, path))
        if isinstance(value, (np.ndarray, np.generic)):
            value = value.astype("m8[us]").tolist() if value.dtype.kind == "m" else value.tolist()
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, (int, float)):
            return repr(value).removesuffix(".0")
        if isinstance(value, datetime.timedelta):
            return f'"{repr(value.total_seconds()).removesuffix(".0")}s"'
        if isinstance(value, (str, os.PathLike)):
            return _quoted(self._text(key, value))
        if isinstance(value, Mapping):
            return "{" + ", ".join(self._members(value, path)) + "}"
        if isinstance(value, Iterable) and not isinstance(value, (bytes, set, frozenset)):
            return "[" + ", ".join(self._toml(item, (*path, "")) for item in value) + "]"
        raise InputError(f"{_dotted(path)}: cannot be {value!r}; write text, a number, a list, a "
                         "dict or a table")

    def _text(self, key: str, value: AnyPath) -> str:
        """A dict's paths start at the working directory, and not in the scratch folder."""
        text = os.fspath(value)
        names_a_file = (key in FILE_KEYS or not isinstance(value, str)
                        or key in FILE_OR_WORD_KEYS and re.search(r"[./\\]", text))
        return os.path.abspath(text) if names_a_file and self._is_dict else text

    def _write(self, given: Any, path: tuple[str, ...]) -> str:
        key, table = path[-1], given
        try:
            if _is_graph(given):
                graph = Graph(given)
                table = graph.table(numbered=key == "graph")
                self.graph = graph if key == "graph" else self.graph
                if graph.weighted:
                    warn(f"{_dotted(path)}: the weights of the edges are not used")
            file, first_line = write_table(key, table, self._folder)
        except InputError as error:
            raise InputError(f"{_dotted(path)}: {error}") from None
        self.tables[file.name] = (_dotted(path), first_line, given)
        return file.name if self._is_dict else str(file)


def _is_graph(value: object) -> bool:
    return hasattr(type(value), "edges") or "edges" in getattr(value, "__dict__", ())


def _with_direction(table: Mapping[Any, Any]) -> dict[Any, Any]:
    """A graph that says that it is directed needs no key for that."""
    members = dict(table)
    for key in ("graph", "problem.graph"):
        if _is_graph(table.get(key)) and getattr(table[key], "is_directed", bool)():
            members.setdefault(key.replace("graph", "directed"), True)
    return members


def _dotted(path: tuple[str, ...]) -> str:
    return ".".join(filter(None, path))


def _key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _quoted(name)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")
