"""Writes DataFrames and arrays as the files that the program reads."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError

ARRAY_HEADINGS = {
    "ranges": ["from to range", "from to range sigma"],
    "graph": ["from to"],
    "edges": ["from to"],
    "start": ["id x y", "id x y z"],
    "nodes": ["id x y", "id x y z"],
    "areas": ["bus area"],
}
"""What the columns of an array are taken for, by its key."""

DATA_KEYS = ("data", "test", "entries")
"""Every column of these tables is data, so an index must not become one."""


def is_table(key: str, value: object) -> bool:
    if key in ("data", "test") and isinstance(value, tuple):
        return True
    return getattr(value, "ndim", 0) == 2


def write_table(key: str, like: str, table: Any, folder: Path) -> tuple[Path, int]:
    """Writes it as a table of the key `like`. Returns the file, and the line of its first row."""
    if isinstance(table, tuple):
        file = _new_file(folder, key, ".libsvm")
        _write_libsvm(table, file)
        return file, 1
    frame, header, index = _layout(like, table)
    file = _new_file(folder, key, ".csv")
    frame = frame.astype({name: "Int8" for name, kind in frame.dtypes.items() if kind.kind == "b"})
    # Quotes keep an id such as #2 from being read as a comment.
    frame.to_csv(file, header=header, index=index, quoting=csv.QUOTE_NONNUMERIC, encoding="utf-8")
    return file, 2 if header else 1


def _new_file(folder: Path, key: str, suffix: str) -> Path:
    stem = key if key.isidentifier() else "table"
    earlier = len(list(folder.glob(f"{stem}*{suffix}")))
    return folder / (f"{stem}-{earlier + 1}{suffix}" if earlier else stem + suffix)


def _layout(key: str, table: Any) -> tuple[pd.DataFrame, bool, bool]:
    """The frame to write, and whether with its header and with its index."""
    if isinstance(table, np.ndarray):
        return _array_layout(key, table)
    if not isinstance(table, pd.DataFrame):
        if key not in ("entries", "test") or not hasattr(table, "tocoo"):
            raise InputError(f"cannot be a {type(table).__name__}; pass a DataFrame")
        known = table.tocoo()
        table = pd.DataFrame({"row": known.row + 1, "column": known.col + 1, "value": known.data})
    if table.columns.nlevels > 1:
        raise InputError("its columns have several levels; give each one name")
    if key in DATA_KEYS:
        named = all(isinstance(name, str) for name in table.columns)
        is_matrix = key != "data" and (not named or table.columns.name is not None)
        listed = key != "data" and bool({"row", "column"} & set(table.index.names))
        return table, not is_matrix, listed and not is_matrix
    if key == "ranges" and set(table.index) == set(table.columns):
        return table.rename_axis(index=None, columns=None), True, True
    if table.columns.equals(pd.RangeIndex(table.shape[1])):
        return _array_layout(key, table.to_numpy())
    has_ids = any(table.index.names) or table.index.dtype.kind not in "iu"
    repeats_a_column = bool(set(table.index.names) & set(table.columns))
    return table, True, has_ids and not repeats_a_column


def _array_layout(key: str, array: Any) -> tuple[pd.DataFrame, bool, bool]:
    if key in ("entries", "test"):
        return pd.DataFrame(array), False, False
    if key == "data":
        raise InputError("an array does not say which column is the label; pass a pair (X, y)")
    choices = [headings.split() for headings in ARRAY_HEADINGS.get(key, [])]
    for headings in choices:
        if len(headings) == array.shape[1] and not _is_matrix(array):
            # An array of floats would give a node the id 4.0.
            return pd.DataFrame(array, columns=headings).convert_dtypes(), True, False
    usual = "".join(f", or an array of {', '.join(headings)}" for headings in choices)
    raise InputError(f"an array of the shape {array.shape} does not say what its rows and columns "
                     f"are; pass a DataFrame that names them{usual}")


def _is_matrix(array: Any) -> bool:
    """Distances or an adjacency matrix, which with few nodes has the shape of a list."""
    return bool(array.shape[0] == array.shape[1] and array.dtype.kind in "fiub"
                and not np.nan_to_num(array.diagonal()).any())


def features_of(table: object) -> list[object] | None:
    """The columns of X in a pair (X, y), which has no header by which to match them."""
    if not isinstance(table, tuple):
        return None
    return list(getattr(table[0], "columns", range(np.shape(table[0])[1])))


def _numbers(array: Any) -> Any:
    if isinstance(array, np.ma.MaskedArray):
        return np.where(array.mask, np.nan, np.asarray(array, dtype=float))
    return array if hasattr(array, "tocsr") else np.asarray(array, dtype=float)


def _write_libsvm(pair: tuple[Any, ...], file: Path) -> None:
    try:
        features, labels = map(_numbers, pair)
    except (TypeError, ValueError) as error:
        raise InputError(f"must be a pair (X, y) of arrays of numbers: {error}") from None
    if features.ndim != 2 or labels.shape not in (features.shape[:1], (features.shape[0], 1)):
        raise InputError(f"X has the shape {features.shape} and y has {labels.shape}; pass a row "
                         "of X for each number of y")
    if all(hasattr(part, "iloc") for part in pair) and not pair[0].index.equals(pair[1].index):
        raise InputError("X and y have different indexes; put them in one order, or pass arrays")
    if isinstance(features, np.ndarray):
        rows = ((np.flatnonzero(row), row[row != 0]) for row in features)
    else:
        sparse = features.tocsr(copy=True).astype(float)
        sparse.sum_duplicates()
        rows = ((sparse.indices[first:end], sparse.data[first:end])
                for first, end in zip(sparse.indptr, sparse.indptr[1:]))
    last = features.shape[1]
    with file.open("w") as out:
        for number, (label, (indices, values)) in enumerate(zip(labels.ravel().tolist(), rows)):
            cells = dict(zip((indices + 1).tolist(), values.tolist()))
            if number == 0 and last > 0:
                cells.setdefault(last, 0.0)  # so that a last column of zeros is still a variable
            print(repr(label), *(f"{index}:{value!r}" for index, value in cells.items()), file=out)
