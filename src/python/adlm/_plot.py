"""Charts of results. matplotlib is slow to import, so that waits until it is needed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DASHES = ("-", "--", ":", "-.")
"""So that a line does not hide an equal one."""


def convergence(table: pd.DataFrame, metrics: str | Sequence[str] | None, x: str) -> Figure:
    filled = table.dropna(axis="columns", how="all").columns
    if metrics is None:
        score = next((name for name in ("gap", "rmse") if name in filled), "objective")
        metrics = [score, "consensus", "stationarity"]
    figure, panels = _panels(metrics, x)
    _require([x, *panels], table.columns)
    for metric, panel in panels.items():
        lines = [panel.plot(rows[x], rows[metric], DASHES[i % 4])[0]
                 for i, (_, rows) in enumerate(table.groupby("method", sort=False))]
        # Rounding can put a gap just below 0.
        if (table[metric] > 0).any() and not (table[metric] < -1e-9).any():
            panel.set_yscale("log", nonpositive="mask")
    _legend(figure, lines, table["method"].unique())
    return figure


def settings(table: pd.DataFrame, keys: list[str], figures: str | Sequence[str]) -> Figure:
    x, *others = keys or ["method"]
    figure, panels = _panels(figures, x)
    shares = [name.removesuffix("_low") for name in table.columns if name.endswith("_low")]
    medians = [name.removesuffix("_median") for name in table.columns if name.endswith("_median")]
    _require(list(panels), [*shares, *medians])
    labels = table["method"].astype(str)
    for key in others:
        labels += f", {key} = " + table[key].astype(str)
    for name, panel in panels.items():
        ends = ("", "_low", "_high") if name in shares else ("_median", "_q1", "_q3")
        panel.set_ylabel(f"{_plain(name)} ({'95% interval' if name in shares else 'quartiles'})")
        lines = []
        for i, (_, rows) in enumerate(table.groupby(labels, sort=False)):
            numeric = rows[x].dtype.kind in "fi"
            rows = rows.sort_values(x) if numeric else rows
            at = rows[x].to_numpy() if numeric else [_plain(str(value)) for value in rows[x]]
            spread = rows[[name + end for end in ends]].replace(np.inf, np.nan)
            lines.append(_bars(panel, i, at, *spread.to_numpy(dtype=float).T))
    _legend(figure, lines, labels.unique())
    return figure


def margins(table: pd.DataFrame, logarithmic: set[str]) -> Figure:
    figure, panels = _panels(table["key"].unique(), "")
    for key, panel in panels.items():
        panel.set(xlabel=_plain(key), ylabel="share that passed (95% interval)",
                  xscale="log" if key in logarithmic else "linear")
        methods = table[table["key"] == key].groupby("method", sort=False)
        lines = [_bars(panel, i, *rows[["value", "share", "share_low", "share_high"]].to_numpy().T)
                 for i, (_, rows) in enumerate(methods)]
        panel.legend(lines, [_plain(name) for name, _ in methods])
    return figure


def _bars(panel: Any, number: int, at: Any, middle: Any, low: Any, high: Any) -> Any:
    return panel.errorbar(at, middle, np.abs([middle - low, high - middle]),
                          fmt="o" + DASHES[number % 4], capsize=3)


def _panels(names: str | Sequence[str], x: str) -> tuple[Figure, dict[str, Any]]:
    from matplotlib import pyplot

    names = [names] if isinstance(names, str) else list(names)
    if not names:
        raise InputError("plot needs the name of a column")
    figure, grid = pyplot.subplots(1, len(names), figsize=(4 * len(names), 3.4), squeeze=False,
                                   constrained_layout=True)
    for name, panel in zip(names, grid[0]):
        panel.set(xlabel=_plain(x), ylabel=_plain(name))
        panel.grid(alpha=0.3)
    return figure, dict(zip(names, grid[0]))


def _require(names: Sequence[str], known: Sequence[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"there is no column {name!r} to plot; there are {', '.join(known)}")


def _legend(figure: Figure, lines: list[Any], names: Sequence[str]) -> None:
    figure.axes[0].legend(lines, [_plain(name) for name in names])


def _plain(text: str) -> str:
    """matplotlib would read dollars as mathematics, and hide a label that starts with _."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")
