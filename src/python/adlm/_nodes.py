"""The base classes for a method of your own."""

from __future__ import annotations

import copy
import inspect
import operator
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Callable, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, SolveError

if TYPE_CHECKING:
    from ._core import OwnerHandle, PeerHandle

Vector = NDArray[np.float64]
NodeId = Union[int, str]
Cost = Callable[[Vector], tuple[Any, ArrayLike]]

MOST_PHASES = 16


class _Node:
    """A node has its attributes before `__init__` runs, whose keywords are the method's keys."""

    id: NodeId
    x: Vector
    _entropy: tuple[int, int, int]

    @cached_property
    def rng(self) -> np.random.Generator:
        """Random numbers of this node's own, which follow from the scenario's seed."""
        return np.random.default_rng(np.random.SeedSequence(self._entropy[0],
                                                            spawn_key=self._entropy[1:]))


class PeerNode(_Node):
    """A node that has its own copy `x` of all the variables, and agrees on them with neighbours.

    In each phase of a round, `receive` is called and then `send`.
    """

    phases = 1
    """How many times a node sends in a round."""
    phase = 0
    """The phase that is under way, from 0."""
    neighbours: list[NodeId]
    """Those that this node can send to."""
    weights: dict[NodeId, float]
    """The Metropolis weight of each neighbour that is not forgotten. The rest of 1 is its own."""
    samples: int
    """How many rows of data it has."""
    _handle: PeerHandle

    def receive(self, heard: dict[NodeId, Vector]) -> None:
        """Moves `self.x`. `heard` has the last packet that each neighbour sent in the phase before.

        A neighbour that has not been heard yet is absent. The arrays are yours to keep.
        """
        raise NotImplementedError(f"{type(self).__name__} needs a method receive(self, heard)")

    def send(self) -> ArrayLike | dict[NodeId, ArrayLike]:
        """Returns the packet for every neighbour, or a dict with a packet for each of some."""
        return self.x

    @property
    def fresh(self) -> set[NodeId]:
        """The neighbours whose packet in `heard` is new."""
        return self._handle.fresh()

    def value(self, x: ArrayLike) -> float:
        """This node's cost at x, without the term that `prox` handles."""
        return self._handle.value(x)

    def gradient(self, x: ArrayLike, batch: Iterable[int] | None = None) -> Vector:
        """Its gradient; given a `batch` of numbers below `samples`, from those rows alone."""
        rows = None if batch is None else [operator.index(row) for row in batch]
        return self._handle.gradient(x, rows)

    def prox(self, x: ArrayLike, step: float) -> Vector:
        """The proximal map of `step` times the term that is not smooth, such as l1 or a bound."""
        return self._handle.prox(x, step)


class OwnerNode(_Node):
    """A node that owns the variables `x`, and whose cost also depends on those of its neighbours.

    In a round every node calls `send`, and then `receive`. Then it tells its neighbours its `x`.
    """

    z: Vector
    """What its cost depends on: its own variables, and then the last heard values of the others."""
    _handle: OwnerHandle

    def send(self) -> ArrayLike:
        """Returns a number for each of `z`, which goes to the owner of that variable."""
        raise NotImplementedError(f"{type(self).__name__} needs a method send(self)")

    def receive(self, total: Vector, count: Vector) -> None:
        """Moves `self.x`. For each of its variables, `total` is the sum of the last numbers that
        `count` nodes sent for it, this node included."""
        raise NotImplementedError(f"{type(self).__name__} needs receive(self, total, count)")

    def value(self, z: ArrayLike) -> float:
        """This node's cost at z."""
        return self._handle.evaluate(z)[0]

    def gradient(self, z: ArrayLike) -> Vector:
        """Its gradient."""
        return self._handle.evaluate(z)[1]

    def prox(self, z: ArrayLike, step: float) -> Vector:
        """A local minimum over v of the cost + |v - z|² / (2 step), within its constraints."""
        return self._handle.prox(z, step)


class Algorithm:
    """What the simulator needs to know of a user's class."""

    solve_error = SolveError
    used = False

    def __init__(self, name: str, nodes: type[PeerNode] | type[OwnerNode]) -> None:
        where = f"algorithms[{name!r}]"
        if not isinstance(name, str):
            raise InputError(f"{where}: the name must be text")
        if not (isinstance(nodes, type) and issubclass(nodes, (PeerNode, OwnerNode))):
            raise InputError(f"{where}: is {nodes!r}; pass a subclass of adlm.PeerNode or "
                             "adlm.OwnerNode itself, and its settings as keys of the method")
        self.nodes = nodes
        self.title = nodes.__name__
        self.is_peer = issubclass(nodes, PeerNode)
        self.phases = getattr(nodes, "phases", 2)
        if not self.is_peer and self.phases != 2:
            raise InputError(f"{where}: an OwnerNode's round always has two phases; remove phases")
        if not (isinstance(self.phases, int) and 1 <= self.phases <= MOST_PHASES):
            raise InputError(f"{where}: phases must be a whole number from 1 to {MOST_PHASES}")
        keys = [key for key in list(inspect.signature(nodes.__init__).parameters.values())[1:]
                if key.kind in (key.POSITIONAL_OR_KEYWORD, key.KEYWORD_ONLY)]
        self.defaults = {key.name: key.default for key in keys}
        self.required = [key.name for key in keys if key.default is key.empty]
        for taken in {"name", "algorithm", "expect"} & self.defaults.keys():
            raise InputError(f"{where}: every method has a key {taken}; rename it in __init__")

    def instantiate(self, attributes: Mapping[str, Any], settings: Mapping[str, Any]) -> _Node:
        node = object.__new__(self.nodes)
        for name, value in attributes.items():
            setattr(node, name, value)
        # A list that all nodes shared would be a channel beside the network.
        self.nodes.__init__(node, **{key: copy.deepcopy(value) if isinstance(value, (list, dict))
                                     else value for key, value in settings.items()})
        if getattr(node, "phases", self.phases) != self.phases:
            raise TypeError("phases must be set in the class, and not in __init__")
        return node
