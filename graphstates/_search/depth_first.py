"""Depth-first search without recursion, for searches that pause between nodes."""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

_Node = TypeVar("_Node")


class DepthFirst(Generic[_Node]):
    """Iterates over the root, and over the children that the loop's body adds on the way.

    >>> tree, visited = DepthFirst(""), []
    >>> for word in tree:
    ...     visited.append(word)
    ...     if tree.depth < 2:
    ...         tree.branch([word + "a", word + "b"])
    >>> visited
    ['', 'a', 'aa', 'ab', 'b', 'ba', 'bb']
    """

    def __init__(self, root: _Node) -> None:
        self._stack: list[Iterator[_Node]] = [iter([root])]

    @property
    def depth(self) -> int:
        """The number of ancestors of the current node."""
        return len(self._stack) - 1

    def branch(self, children: Iterable[_Node]) -> None:
        """Visit these next. Each is made only once the one before it is finished."""
        self._stack.append(iter(children))

    def __iter__(self) -> Iterator[_Node]:
        while self._stack:
            for node in self._stack[-1]:
                yield node
                break
            else:
                self._stack.pop()
