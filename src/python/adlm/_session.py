"""One command of the program, run in this process: its output, its errors and Ctrl-C."""

from __future__ import annotations

import atexit
import contextlib
import os
import re
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator, Sequence
from typing import Callable

from . import _core
from ._errors import CallbackError, InputError
from ._nodes import Algorithm, Cost

BAD_INPUT = 2
INTERRUPTED = 130
WARNING = "warning: "


def warn(message: str) -> None:
    """Warns at the line that called the package."""
    files = [frame.f_code.co_filename for frame, _ in traceback.walk_stack(sys._getframe())]
    inside = [os.path.dirname(file) == os.path.dirname(__file__) for file in files]
    warnings.warn(message, stacklevel=(inside + [False]).index(False) + 1)


class Session:
    """All but `run` is for the simulator, which calls it from any thread."""

    def __init__(self, quiet: bool, reword: Callable[[str], str]) -> None:
        self.terminal = not quiet and sys.stderr is not None and sys.stderr.isatty()
        self.stopping = False
        self.out = b""
        self._quiet = quiet
        self._reword = reword
        self._warning = ""  # one whose line has not ended yet
        self._last_err = ""
        self._error: BaseException | None = None
        self._process = os.getpid()
        self._done = threading.Event()

    def run(self, arguments: Sequence[str], algorithms: dict[str, Algorithm],
            costs: Sequence[Cost]) -> int:
        """Returns the program's exit code."""
        if not threading.main_thread().is_alive() and threading.current_thread().daemon:
            raise SystemExit
        atexit.register(self._end)
        try:
            with self._catching_interrupts():
                code = _core.run_command(list(map(os.fsencode, arguments)), self, algorithms,
                                         tuple(costs))
        except (InputError, RuntimeError) as error:
            self._error = self._error or self._reworded(error)
        finally:
            self._done.set()
            atexit.unregister(self._end)
        if self._error is not None:
            raise self._error
        if code == BAD_INPUT:
            raise InputError(self._last_err.partition("\n")[0])
        return code

    def write_out(self, data: bytes) -> None:
        self.out += data
        if not self._quiet and self._error is None:
            print(self._reword(data.decode(errors="replace")), end="", flush=True)

    def write_err(self, data: bytes) -> None:
        text = self._reword(data.decode(errors="replace"))
        self._last_err = text or self._last_err
        if self._warning or text.startswith(WARNING):
            self._warning += text
            if self._warning.endswith("\n"):
                message, self._warning = self._warning.removeprefix(WARNING).rstrip(), ""
                warn(message)
        elif not self._quiet:
            print(text, end="", file=sys.stderr, flush=True)

    def fail(self, error: BaseException, node: str, round: int) -> str:
        """Notes what a callback raised, and returns it as the run's reason."""
        when = f"in round {round}" if round > 0 else "outside the rounds"
        message = f"node {node} raised {type(error).__name__} {when}: {error}"
        if os.getpid() != self._process:
            # Only text gets from a sweep's processes to their parent.
            lines = traceback.format_exception(type(error), error, error.__traceback__)
            return f"{message}\n\n{''.join(lines).rstrip()}"
        if isinstance(error, Exception):
            cause, error = error, CallbackError(message, node, round)
            error.__cause__ = cause
        self.abort(error)
        return message

    def abort(self, error: BaseException) -> None:
        if self._error is None:
            self._error = error

    def _end(self) -> None:
        """Python would kill a daemon thread inside C++, and so crash."""
        if os.getpid() == self._process:
            self.abort(SystemExit())
            self.stopping = True
            self._done.wait()

    def _reworded(self, error: Exception) -> Exception:
        message = self._reword(str(error))
        found = re.search(r"node ([^:]+) raised \w+ (?:in round (\d+)|outside the)", message)
        if found and not isinstance(error, InputError):
            return CallbackError(message, found[1], int(found[2] or 0))
        return type(error)(message)

    @contextlib.contextmanager
    def _catching_interrupts(self) -> Iterator[None]:
        """The first Ctrl-C ends the round and keeps the results. A second one raises."""
        def stop(*_: object) -> None:
            self.stopping = True
            signal.signal(signal.SIGINT, signal.default_int_handler)

        if (threading.current_thread() is not threading.main_thread()
                or signal.getsignal(signal.SIGINT) is not signal.default_int_handler):
            yield
            return
        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
