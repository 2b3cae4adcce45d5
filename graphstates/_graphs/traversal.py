"""Components and lexicographic breadth-first search, on vertices 0..n-1."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TypeAlias

Neighbours: TypeAlias = Sequence[Collection[int]]


def components(neighbours: Neighbours, deleted: Iterable[int] = ()) -> list[list[int]]:
    """The components of what is not deleted, largest first, each starting with its least vertex."""
    seen = [False] * len(neighbours)
    for vertex in deleted:
        seen[vertex] = True
    found = []
    for start in range(len(neighbours)):
        if seen[start]:
            continue
        seen[start] = True
        component = [start]
        for vertex in component:
            for other in neighbours[vertex]:
                if not seen[other]:
                    seen[other] = True
                    component.append(other)
        found.append(component)
    return sorted(found, key=len, reverse=True)


def largest_without(neighbours: Neighbours, deleted: Iterable[int]) -> int:
    """The size of the largest component that deleting these vertices leaves."""
    return max(map(len, components(neighbours, deleted)), default=0)


def lex_bfs(neighbours: Neighbours, component: Sequence[int]) -> Iterator[tuple[int, list[int]]]:
    """A component in lexicographic breadth-first order, by partition refinement.

    Yields each vertex with the places in that order of its earlier neighbours.
    The unvisited vertices lie in consecutive cells of equal visited neighbourhood. A visit
    moves its neighbours into a new cell at the front of their old one. Linear time.
    """
    order = list(component)
    position = {vertex: place for place, vertex in enumerate(order)}
    cell_at = [0] * len(order)
    cell_start = [0]
    for visited in range(len(order)):
        cell_start[cell_at[visited]] += 1
        front_of: dict[int, int] = {}
        earlier = []
        for vertex in neighbours[order[visited]]:
            place = position[vertex]
            if place < visited:
                earlier.append(place)
                continue
            cell = cell_at[place]
            first = cell_start[cell]
            if cell not in front_of:
                front_of[cell] = len(cell_start)
                cell_start.append(first)
            displaced = order[first]
            order[place], position[displaced] = displaced, place
            order[first], position[vertex] = vertex, first
            cell_at[first] = front_of[cell]
            cell_start[cell] = first + 1
        yield order[visited], earlier


def induced(neighbours: Neighbours, vertices: Sequence[int]) -> list[list[int]]:
    """A union of components, renumbered by the places in `vertices`."""
    number = {vertex: index for index, vertex in enumerate(vertices)}
    return [[number[other] for other in neighbours[vertex]] for vertex in vertices]
