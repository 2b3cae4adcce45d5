"""Local equivalence up to isomorphism: a renaming of one graph's qubits that makes it hold.

A renaming must map light stabilizers onto light stabilizers. They narrow the candidates down, as
colour refinement does for isomorphism, and Bouchet's test decides each one that is left.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import TypeAlias, TypeVar

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.equivalence.bouchet import equivalence_frame
from graphstates._conversion.fewest_edges.edge_annealing import sparser
from graphstates._conversion.light_stabilizers import LightStabilizers
from graphstates._graphs.colour_refinement import refined_colours
from graphstates._graphs.gf2 import bits_of, combine
from graphstates._graphs.numbered import component_masks, induced_rows
from graphstates._graphs.traversal import Neighbours
from graphstates._search.depth_first import DepthFirst
from graphstates._search.racing import Search, run_all

_T = TypeVar("_T")
_Check: TypeAlias = Callable[[], None]
_Colours: TypeAlias = tuple[list[int], list[int]]

_STEPS_BEFORE_HEAVIER = 8


def equivalent_relabelling(first: Rows, second: Rows, check: _Check) -> list[int] | None:
    """The second graph's vertex for each of the first's; None if no such map gives equivalence."""
    ours, theirs = ([bits_of(part) for part in component_masks(rows)] for rows in (first, second))
    if sorted(map(len, ours)) != sorted(map(len, theirs)):
        return None
    image = [0] * len(first)
    for part in ours:  # Equivalence is transitive, so any match for a component will do.
        rows = induced_rows(first, part)
        for other in (other for other in theirs if len(other) == len(part)):
            if found := _connected(rows, induced_rows(second, other), check):
                break
        else:
            return None
        theirs.remove(other)
        for vertex, place in zip(part, found, strict=True):
            image[vertex] = other[place]
    return image


def _connected(first: Rows, second: Rows, check: _Check) -> list[int] | None:
    size = len(first)
    if size <= 3:  # There is one class.
        return list(range(size))
    if found := _isomorphism(first, second, check):
        return found
    first, second = (_finished(sparser(rows), check) for rows in (first, second))
    return _isomorphism(first, second, check) or _by_stabilizers(first, second, check)


def _finished(search: Search[_T], check: _Check) -> _T:
    return run_all([search], check, lambda: None)[0]


def _isomorphism(first: Rows, second: Rows, check: _Check) -> list[int] | None:
    """A short try, which settles easy cases of any density."""
    graphs = [[bits_of(row) for row in rows] for rows in (first, second)]
    candidates = filter(None, islice(_candidates(graphs, len(first), check), 2 * len(first)))
    return next((image for image in candidates if induced_rows(second, image) == first), None)


def _by_stabilizers(first: Rows, second: Rows, check: _Check) -> list[int] | None:
    """Add heavier stabilizers until the candidates are few, or no more can help."""
    size, sides = len(first), [_Incidence(first), _Incidence(second)]
    while True:
        more = [side.grow(check) for side in sides]
        if None not in more and more[0] != more[1]:
            return None
        final = None in more or sides[0].stabilizers.rank == size
        if None not in more:
            for side in sides:
                side.attach_newest()
        if not (final or more[0]):
            continue
        for tried, image in enumerate(_candidates([side.graph for side in sides], size, check)):
            if image and equivalence_frame(first, induced_rows(second, image), check) is not None:
                return image
            if tried > _STEPS_BEFORE_HEAVIER and not final:
                break
        else:
            return None


class _Incidence:
    """A graph with a vertex for each qubit, for each of its Paulis, and for each stabilizer."""

    def __init__(self, rows: Rows) -> None:
        size = len(rows)
        self._rows, self.stabilizers = rows, LightStabilizers(rows)
        self._newest: set[int] | None = None
        self.graph = [[size + v, 2 * size + v, 3 * size + v] for v in range(size)]
        self.graph += [[v] for _ in range(3) for v in range(size)]

    def grow(self, check: _Check) -> int | None:
        """Find the stabilizers of the next weight, and count them if they are not too many."""
        self._newest = _finished(self.stabilizers.next_weight(), check)
        return None if self._newest is None else len(self._newest)

    def attach_newest(self) -> None:
        """Join each of them to its Paulis."""
        for x in self._newest or ():
            z = combine(self._rows, x)
            kinds = ((v, (x >> v & 1) + 2 * (z >> v & 1)) for v in bits_of(x | z))
            paulis = [kind * len(self._rows) + v for v, kind in kinds]
            for pauli in paulis:
                self.graph[pauli].append(len(self.graph))
            self.graph.append(paulis)


def _candidates(
    graphs: Sequence[Neighbours], size: int, check: _Check
) -> Iterator[list[int] | None]:
    """Maps of the first `size` vertices, among them every isomorphism's; None for other steps."""
    ours, theirs = (
        refined_colours(graph, [min(v // size, 1) for v in range(len(graph))], check)
        for graph in graphs
    )
    tree: DepthFirst[_Colours] = DepthFirst((ours, theirs))
    for ours, theirs in tree:
        counts = Counter(ours[:size])
        if sorted(ours) != sorted(theirs) or counts != Counter(theirs[:size]):
            yield None
        elif len(counts) == size:
            place = {colour: vertex for vertex, colour in enumerate(theirs[:size])}
            yield [place[colour] for colour in ours[:size]]
        else:
            _, colour = min((count, colour) for colour, count in counts.items() if count > 1)
            tree.branch(_pinned(graphs, (ours, theirs), colour, size, check))
            yield None


def _pinned(
    graphs: Sequence[Neighbours], colours: _Colours, colour: int, size: int, check: _Check
) -> Iterator[_Colours]:
    """Each way to match one vertex of this colour."""

    def singled_out(side: int, vertex: int) -> list[int]:
        marked = colours[side].copy()
        marked[vertex] += 1
        return refined_colours(graphs[side], marked, check)

    ours = singled_out(0, colours[0].index(colour))
    return ((ours, singled_out(1, v)) for v in range(size) if colours[1][v] == colour)
