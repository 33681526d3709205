"""A result folder, held in memory."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from . import _core, _plot
from ._errors import InputError
from ._scenario import AnyPath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LARGEST_FOLDER = 16 << 30
FORMAT = 1


class _Folder:
    scenario: dict[str, Any]
    """What was run. Its tables are named as in the saved folder."""
    tables: dict[str, pd.DataFrame]
    """Every CSV file of the folder, by its name without the ending."""
    exit_code: int | None = None
    """The program's: 3 if an `expect` was not met, and 130 after Ctrl-C. None after `load`."""
    _manifest: ClassVar[str]

    def __init__(self, folder: Path) -> None:
        results = _core.result_files(os.fsencode(folder))
        files = [folder / "scenario.toml", *sorted(folder.glob("inputs/*")),
                 *(folder / name for name in results)]
        files = [file for file in files if file.is_file()]
        if sum(file.stat().st_size for file in files) > LARGEST_FOLDER:
            raise InputError(f"{folder}: the results have over {LARGEST_FOLDER >> 30} GiB; read "
                             "the files that you need one by one")
        self._files = {str(file.relative_to(folder)): file.read_bytes() for file in files}
        self._about = json.loads(self._files[self._manifest].decode("utf-8-sig", "replace"))
        if self._about["format"] != FORMAT:
            raise InputError(f"{folder / self._manifest}: is in a newer format; use the adlm that "
                             "wrote it")
        self.scenario = _core.parse_toml(self._files.get("scenario.toml", b""))
        self.tables = {name.removesuffix(".csv"): _read_table(folder / name)
                       for name in results if name.endswith(".csv") and "/" not in name}

    def save(self, out: AnyPath, force: bool = False) -> None:
        """Writes an ordinary result folder. `force` replaces earlier results and their inputs."""
        claimed = {Path(name).parts[0] for name in self._files} - {"scenario.toml", "inputs"}
        _core.clear_folder(os.fsencode(out), force, sorted(claimed))
        for name, content in self._files.items():
            file = Path(out, name)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.unlink(missing_ok=True)  # it may be read-only, or a link to the user's table
            file.write_bytes(content)

    def _table(self, name: str) -> pd.DataFrame:
        if name not in self.tables:
            raise AttributeError(f"there is no table {name}; `tables` has {', '.join(self.tables)}")
        return self.tables[name]

    def _overview(self) -> tuple[pd.DataFrame, list[str]]:
        """A table, and sentences to go below it."""
        raise NotImplementedError

    def __repr__(self) -> str:
        table, notes = self._overview()
        text = table.to_string(index=False, na_rep="", max_rows=60)
        return "\n".join([self._about["problem"], text, *notes])

    def _repr_html_(self) -> str:
        table, notes = self._overview()
        title, *lines = (f"<p>{html.escape(text)}</p>" for text in (self._about["problem"], *notes))
        return "".join([title, table.to_html(index=False, na_rep="", max_rows=60), *lines])


class Result(_Folder):
    """What a run gave. `summary` has a row for each method, with the fields of summary.json."""

    _manifest = "summary.json"

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        rows = [{"method": run["name"], **_flattened(run)} for run in self._about["runs"]]
        summary = pd.DataFrame(rows) if rows else pd.DataFrame(columns=["method"])
        absent = summary.columns[summary.isna().all()].drop(["method", "expect"], errors="ignore")
        self.summary: pd.DataFrame = summary.astype(dict.fromkeys(absent, float))

    @property
    def convergence(self) -> pd.DataFrame:
        """A row for each round of each method."""
        return self._table("convergence")

    @property
    def solution(self) -> pd.DataFrame:
        """Where each method ended."""
        return self._table("solution")

    def plot(self, metrics: str | Sequence[str] | None = None, x: str = "round") -> Figure:
        """Draws columns of `convergence` against `x`, such as "time_s" or "bytes"."""
        return _plot.convergence(self.convergence, metrics, x)

    def _overview(self) -> tuple[pd.DataFrame, list[str]]:
        notes = [f"{run['name']}: {text}" for run in self._about["runs"]
                 for text in (run["reason"], *run.get("remarks", []))]
        return _filled(self.summary, "method status rounds time_s objective consensus stationarity "
                                     "gap rmse sent dropped".split()), notes


class Sweep(_Folder):
    """What a sweep gave."""

    _manifest = "sweep.json"

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run."""
        return self._table("sweep")

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each setting, with the share that converged, and medians."""
        return self._table("sweep_summary")

    @property
    def curves(self) -> pd.DataFrame:
        """The metrics of each run at some of its rounds."""
        return self._table("sweep_curves")

    def plot(self, figures: str | Sequence[str] = ("share", "rounds")) -> Figure:
        """Draws figures of `summary` against the first varied key, with their spread."""
        return _plot.settings(self.summary, self._keys(), figures)

    def _keys(self) -> list[str]:
        return [axis["key"] for axis in self._about["vary"]]

    def _overview(self) -> tuple[pd.DataFrame, list[str]]:
        figures = ("runs share share_low share_high rounds_median sent_median gap_median "
                   "rmse_median seed status").split()
        done, planned = len(self.runs), self._about["runs"]
        table = self.tables.get("sweep_summary", self.runs)
        figures += ["saddles"] if np.any(table.get("saddles", 0)) else []
        return (_filled(table, ["method", *self._keys(), *figures]),
                [f"Only {done} of {planned} runs are done."] if done < planned else [])


class Stress(_Folder):
    """What a stress test found."""

    _manifest = "stress.json"

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run, which says whether it `failed`."""
        return self._table("stress")

    @property
    def margins(self) -> pd.DataFrame:
        """For each method and key, the value up to which it holds, and from which it fails."""
        return self._table("margins")

    @property
    def shares(self) -> pd.DataFrame:
        """For each value that was tried for a margin, the share of the seeds that passed."""
        return pd.DataFrame([{"method": margin["method"], "key": margin["key"], **point}
                             for margin in self._about["margins"] for point in margin["points"]])

    @property
    def failures(self) -> pd.DataFrame:
        """A row for each cause that the search found. `save` writes its scenario to `file`."""
        return pd.DataFrame(self._about["failures"], columns=["method", "cause", "sentence",
                                                              "status", "reason", "plans", "file"])

    def plot(self) -> Figure:
        """Draws the share of the seeds that passed against each key of a margin."""
        if not self._about["margins"]:
            raise InputError("there is no margin to plot; the failures are in `failures`")
        return _plot.margins(self.shares, {margin["key"] for margin in self._about["margins"]
                                           if margin["logarithmic"]})

    def _overview(self) -> tuple[pd.DataFrame, list[str]]:
        margins = self.tables.get("margins", pd.DataFrame())
        notes = [failure["sentence"] for failure in self._about["failures"]]
        return (margins if len(margins) else pd.DataFrame(self._about["searches"]),
                [*notes, *self._about["summary"],
                 *([] if self._about["finished"] else ["The test is not finished."])])


def load(folder: AnyPath) -> Any:
    """Opens the folder of a run, a sweep or a stress test, as a `Result`, `Sweep` or `Stress`."""
    files = _core.result_files(os.fsencode(folder))
    for kind in _Folder.__subclasses__():
        if kind._manifest in files:
            try:
                return kind(Path(folder))
            except (KeyError, TypeError, AttributeError) as error:
                raise InputError(f"{Path(folder, kind._manifest)}: is not as adlm wrote it "
                                 f"({error!r}); restore it") from None
    raise InputError(f"{folder}: has no results; name a folder that adlm or `save` wrote")


def _read_table(file: Path) -> pd.DataFrame:
    columns = _core.read_table(os.fsencode(file))
    table = pd.DataFrame(dict(enumerate(cells for _, cells in columns)), copy=False)
    return table.set_axis([name for name, _ in columns], axis="columns")


def _flattened(fields: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """The counts of packets get plain names, as in the CSV files."""
    flat = {}
    for key, value in fields.items():
        if isinstance(value, dict):
            flat.update(_flattened(value, "" if key == "messages" else f"{prefix}{key}."))
        else:
            flat[prefix + key] = value
    return flat


def _filled(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    return table.filter(columns).dropna(axis="columns", how="all")
