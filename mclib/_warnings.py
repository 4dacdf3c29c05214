"""The two kinds of warning, and how they reach the user."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_muted = ContextVar("muted", default=False)


class MonteCarloWarning(UserWarning):
    """A result may not be trustworthy. The result's ``warnings`` holds the same reasons."""


class SlowFunctionWarning(UserWarning):
    """A function had to be called one point at a time. It sees each point alone, and is slower."""


def warn(message: str, category: type[Warning] = MonteCarloWarning) -> None:
    """Issue a warning that points at the user's line, however deep the library call is."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def announce(reasons: Iterable[str]) -> None:
    """Issue one `MonteCarloWarning` with all of a result's reasons, if it has any."""
    message = "\n".join(reasons)
    if message and not _muted.get():
        warn(message)


@contextmanager
def muted() -> Iterator[None]:
    """Keep reasons in the results without announcing them. Safe across threads."""
    token = _muted.set(True)
    try:
        yield
    finally:
        _muted.reset(token)
