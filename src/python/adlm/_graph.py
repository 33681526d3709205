"""A graph that is given as an object."""

from __future__ import annotations

from collections.abc import Set
from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError


def is_graph(key: str, value: object) -> bool:
    """Any object with NetworkX's `edges`. For `graph`, also the edges themselves."""
    return (hasattr(type(value), "edges") or "edges" in getattr(value, "__dict__", ())
            or key == "graph" and isinstance(value, (list, tuple, Set)))


def is_directed(value: object) -> bool:
    return hasattr(type(value), "is_directed") and bool(value.is_directed())  # type: ignore


class Graph:
    def __init__(self, graph: Any, earlier: Graph | None) -> None:
        """The nodes are numbered as those of the `earlier` graph, if they are the same."""
        edges = getattr(graph, "edges", graph)
        try:
            self.edges = [(a, b) for a, b, *_ in (edges() if callable(edges) else edges)]
            linked = dict.fromkeys(node for edge in self.edges for node in edge)
        except (TypeError, ValueError):
            raise InputError("each edge must be a pair of nodes") from None
        self.directed = is_directed(graph)
        self.two_way = hasattr(graph, "is_directed") and not self.directed
        self.weighted = hasattr(edges, "data") and callable(edges.data) and any(
            weight != 1 for *_, weight in edges.data("weight", default=1))
        nodes = getattr(graph, "nodes", linked)
        self.labels: list[Any] = list(nodes() if callable(nodes) else nodes)
        for node in self.labels:
            if node not in linked:
                raise InputError(f"node {node!r} has no edge, so it could never agree; add one")
        if earlier is not None and set(earlier.labels) == set(self.labels):
            self.labels = earlier.labels
        elif all(isinstance(node, (int, np.integer)) for node in self.labels):
            self.labels.sort()

    @property
    def is_numbered(self) -> bool:
        return self.labels == list(range(1, len(self.labels) + 1))

    def by_number(self) -> pd.DataFrame:
        numbers = {node: number for number, node in enumerate(self.labels, 1)}
        rows = [(numbers[a], numbers[b]) for a, b in self.edges]
        # So that it means the same whatever `directed` says.
        back = [(b, a) for a, b in rows] if self.two_way else []
        return pd.DataFrame(rows + back, columns=["from", "to"])

    def by_label(self) -> pd.DataFrame:
        return pd.DataFrame([(str(a), str(b)) for a, b in self.edges], columns=["from", "to"])
