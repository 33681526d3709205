"""The exceptions of the package."""


class InputError(ValueError):
    """A scenario, a table or an argument is wrong. The message says where, and what to do."""

    __module__ = "adlm"


class SolveError(Exception):
    """Raise this in `receive` or `send` to end that method as `failed`. Other methods go on."""

    __module__ = "adlm"


class CallbackError(RuntimeError):
    """Your node or cost raised an exception, which is the `__cause__` of this one."""

    __module__ = "adlm"

    def __init__(self, message: str, node: str = "", round: int = 0) -> None:
        super().__init__(message)
        self.node = node
        self.round = round  # 0 before the first round, and after the last
