"""The Python in which kernels are written: it runs as it is, and numba can compile it.

A kernel allocates nothing and keeps its whole state in arrays, so that it can pause. Uncompiled,
an array's items are numpy scalars: they keep their width, where compiled code widens them.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Words: TypeAlias = NDArray[np.int64]

#: How a kernel's slice of work can end.
PAUSED, FOUND, EXHAUSTED = range(3)
#: Shifts into the sign bit as compiled code does, where Python's own 1 would outgrow the word.
ONE = cast(int, np.int64(1))

_F = TypeVar("_F", bound=Callable[..., Any])
_R = TypeVar("_R", bound="Record")


def kernel(function: _F) -> _F:
    """Mark a function that is compiled along with any kernel that calls it."""
    vars(function)["numba_options"] = {}
    return function


def inlined(function: _F) -> _F:
    """The same for the innermost loops, where passing the arrays would cost more than the work."""
    vars(function)["numba_options"] = {"forceinline": True}
    return function


def view(function: _F) -> _F:
    """The same for one that names parts of a state. No real call can return records in a tuple."""
    vars(function)["numba_options"] = {"inline": "always"}
    return function


def ones(word: int) -> int:
    """The number of set bits. Compiled, it is one instruction."""
    return (int(word) % 2**64).bit_count()


def lowest(word: int) -> int:
    """The position of the lowest set bit, of which there is one. Also one instruction."""
    return (int(word) & -int(word)).bit_length() - 1


class Record:
    """Named numbers that a kernel may change. A subclass annotates them: int, bool or float."""


@functools.cache
def _record_type(*fields: tuple[str, type]) -> np.dtype[Any]:
    if taken := [name for name, _ in fields if hasattr(np.record, name)]:
        raise TypeError(f"uncompiled, numpy's own attributes would hide the fields {taken}")
    return np.dtype((np.record, np.dtype(list(fields), align=True)))


def records(kind: type[_R], count: int) -> Sequence[_R]:
    """An array of records, all zero."""
    return cast(Sequence[_R], np.zeros(count, _record_type(*kind.__annotations__.items())))


def zeros(*shape: int) -> Words:
    """Pages that are never touched take no memory, which the deep stacks rely on."""
    return np.zeros(shape, dtype=np.int64)
