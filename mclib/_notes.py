"""Adds advice to an error that the user's own code raised, without replacing the error."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def explained(how: str, *signs: str) -> Iterator[None]:
    """Note `how` on the errors that a wrong signature would raise, and on any that shows a sign."""
    try:
        yield
    except Exception as error:
        owner = getattr(error, "obj", None)
        if type(owner).__module__.startswith("mclib.") and hasattr(owner, "random"):
            error.add_note("A stream is not a NumPy Generator: draw with its random(size).")
        elif isinstance(error, TypeError | AttributeError) or any(s in str(error) for s in signs):
            error.add_note(how)
        raise
