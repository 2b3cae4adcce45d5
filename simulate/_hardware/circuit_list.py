"""The type of `Experiment.circuits`."""

from typing import Any, SupportsIndex


class CircuitList(list[Any]):
    """A list, as Qiskit's `backend.run` and `transpile` demand, that also serves as a tuple.

    Programs written for a tuple compare it with one, join it to one, and count on `+=` to leave
    the experiment as it is.
    """

    __hash__ = None

    def __eq__(self, other: object) -> bool:
        return super().__eq__(list(other) if isinstance(other, tuple) else other)

    def __ne__(self, other: object) -> bool:
        return super().__ne__(list(other) if isinstance(other, tuple) else other)

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return CircuitList(found) if isinstance(index, slice) else found

    def __add__(self, other: Any) -> "CircuitList":
        return CircuitList([*self, *other])

    def __radd__(self, other: Any) -> Any:
        return other + tuple(self) if isinstance(other, tuple) else NotImplemented

    def __mul__(self, times: SupportsIndex) -> "CircuitList":
        return CircuitList(super().__mul__(times))

    __iadd__ = __add__
    __rmul__ = __imul__ = __mul__
