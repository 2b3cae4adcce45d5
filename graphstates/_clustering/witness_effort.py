"""A way round the search for better witnesses, for callers that read only the values."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_VALUES_ONLY = ContextVar("values_only", default=False)


def values_only() -> bool:
    """Whether any witness of the best value will do."""
    return _VALUES_ONLY.get()


@contextmanager
def reading_values_only() -> Iterator[None]:
    """Inside, the solvers spend nothing on leaving fewer qubits alone."""
    token = _VALUES_ONLY.set(True)
    try:
        yield
    finally:
        _VALUES_ONLY.reset(token)
