"""Will this distributed optimization converge on my network, to the right answer, at what cost?

    result = adlm.run("field.toml", set={"network.loss": "30%"})
    result.summary, result.convergence, result.solution

The manual is docs/python.md.
"""

from ._commands import check, run, stress, sweep
from ._core import version as __version__
from ._errors import CallbackError, InputError, SolveError
from ._nodes import OwnerNode, PeerNode
from ._results import Result, Stress, Sweep, load
from ._scenario import CheckedScenario

__all__ = [
    "CallbackError",
    "CheckedScenario",
    "InputError",
    "OwnerNode",
    "PeerNode",
    "Result",
    "SolveError",
    "Stress",
    "Sweep",
    "__version__",
    "check",
    "load",
    "run",
    "stress",
    "sweep",
]
