"""Ctrl-C ends a command soon and quietly, whenever and however often it is pressed."""

import _thread
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

_SECONDS_TO_TIDY_UP = 3


def _exit_later(status: int) -> None:
    """A worker may be deep in a large file, or a library may have swallowed the interrupt."""
    time.sleep(_SECONDS_TO_TIDY_UP)
    os._exit(status)


@contextmanager
def ending_on_interrupt(status: int) -> Iterator[None]:
    """Only the first Ctrl-C is raised: a second would break into the tidying up."""
    has_come = False

    def interrupt(*_: object) -> None:
        nonlocal has_come
        if not has_come:
            has_come = True
            sys.unraisablehook = lambda _: None  # it may be raised in a finaliser
            _thread.start_new_thread(_exit_later, (status,))  # `threading` would take locks
            raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # only the exit is left
        if has_come:  # an interrupted import may have turned it into any other exception
            sys.exit(status)
