"""Leaving few qubits alone without bit rows, and so on graphs of any size."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile

from graphstates._clustering.groups.cut_edges import LARGEST_FLIP, Fan, whole_parts
from graphstates._clustering.patterns import Flip, Pair, Pattern, Star
from graphstates._clustering.problem import ClusteringProblem, Solution
from graphstates._clustering.witnesses.joining import MOST_FLIPPED
from graphstates._graphs.traversal import components


class _Clusters:
    """What a separator leaves, as its vertices are taken back in."""

    def __init__(self, problem: ClusteringProblem, separator: Sequence[int], limit: int) -> None:
        self._neighbours, self._limit = problem.neighbours, limit
        self.members = components(problem.neighbours, separator)
        self.colours = {v: colour for colour, part in enumerate(self.members) for v in part}

    def absorb(self, vertex: int, most_touched: int) -> Fan | None:
        """Put the vertex in its smallest neighbour cluster, if that has room, with what to cut."""
        around = [other for other in self._neighbours[vertex] if other in self.colours]
        touched = sorted({self.colours[other] for other in around}, key=self.size)
        if not 0 < len(touched) <= most_touched or self.size(touched[0]) >= self._limit:
            return None
        self.put(vertex, touched[0])
        return Fan(vertex, [other for other in around if self.colours[other] != touched[0]])

    def size(self, colour: int) -> int:
        return len(self.members[colour])

    def put(self, vertex: int, colour: int | None = None) -> int:
        """Move the vertex to this cluster, or to a new one. Returns which."""
        if vertex in self.colours:
            self.members[self.colours[vertex]].remove(vertex)
        if colour is None:
            colour = len(self.members)
            self.members.append([])
        self.colours[vertex] = colour
        self.members[colour].append(vertex)
        return colour


def separator_of(solution: Solution) -> list[int] | None:
    """The vertices that a solution deletes, if it does nothing else."""
    only_deletes = all(isinstance(p, Star) and len(p.joined) == 1 for p in solution.patterns)
    return [pattern[0][0] for pattern in solution.patterns] if only_deletes else None


def absorbing(problem: ClusteringProblem, solution: Solution) -> Solution:
    """In a solution that only deletes, let each vertex between two clusters stay in one."""
    if not (separator := separator_of(solution)):
        return solution
    clusters = _Clusters(problem, separator, solution.largest)

    def patterns() -> Iterator[Pattern]:
        for vertex in separator:
            few = len(problem.neighbours[vertex]) <= LARGEST_FLIP
            if not (few and (fan := clusters.absorb(vertex, 2))):
                yield Star([vertex])
            elif fan.tips:
                yield Flip([vertex, *fan.tips])

    return Solution(list(patterns()), solution.largest)


def joining_components(problem: ClusteringProblem) -> Solution:
    """The best use of one ancilla that cannot shrink the largest component: join the smallest."""
    parts = components(problem.neighbours)[::-1]
    limit = problem.untouched.largest
    fitting = takewhile(limit.__ge__, accumulate(map(len, parts)))
    firsts = [part[0] for part, _ in zip(parts, fitting, strict=False)]
    pattern = Flip(sorted(firsts[:MOST_FLIPPED])) if problem.by_rank else Star(sorted(firsts))
    return Solution([pattern] if len(firsts) > 1 else [], limit)


def joined_separator(problem: ClusteringProblem, separator: Sequence[int]) -> Solution | None:
    """For one ancilla more than deleting it, the separator and its orphans make one cluster.

    Stars give all its vertices one value, so that their edges act as if the first had them all.
    A pair then cuts that vertex from the other clusters, and joins it to the orphans.
    """
    neighbours, pieces = problem.neighbours, components(problem.neighbours, separator)
    orphans = {piece[0] for piece in pieces if len(piece) == 1 and neighbours[piece[0]]}
    if problem.by_rank or len(separator) + len(orphans) < 2:
        return None
    (first, *others), toggled = separator, set(orphans)
    for vertex in separator:
        toggled.symmetric_difference_update(neighbours[vertex])
    patterns: list[Pattern] = [Star([first, other]) for other in others]
    if outside := sorted(toggled.difference(separator)):
        patterns.append(Pair([first], outside))
    return Solution(patterns, max([len(separator) + len(orphans), *map(len, pieces)]))


def entangled_cut(
    problem: ClusteringProblem, separator: Sequence[int], limit: int
) -> Solution | None:
    """Clusters within the limit that leave no entangled qubit alone, at whatever cost.

    The separator must leave pieces within the limit. None means that there are no such clusters.
    """
    clusters = _Clusters(problem, separator, limit)
    for vertex in separator:
        if not clusters.absorb(vertex, problem.size):
            clusters.put(vertex)
    loose = [part[0] for part in clusters.members if len(part) == 1 and problem.neighbours[part[0]]]
    if loose and limit == 1:
        return None
    size = min(limit, MOST_FLIPPED) if problem.by_rank else limit
    for start in range(0, len(loose), size):
        first, *others = loose[start : start + size]
        for vertex in others:
            clusters.put(vertex, clusters.colours[first])
        if not others and not _partnered(clusters, first, limit):
            return None
    colours = [clusters.colours[vertex] for vertex in range(problem.size)]
    patterns = whole_parts(problem.neighbours, colours, by_rank=problem.by_rank)
    return Solution(patterns, max(map(len, clusters.members), default=0))


def _partnered(clusters: _Clusters, vertex: int, limit: int) -> bool:
    """Move the last lone vertex to a cluster with room, or take a vertex from a full one."""
    own = clusters.colours[vertex]
    others = (colour for colour, part in enumerate(clusters.members) if part and colour != own)
    smallest = min(others, key=clusters.size)
    if clusters.size(smallest) < limit:
        clusters.put(vertex, smallest)
    elif limit > 2:
        clusters.put(clusters.members[smallest][-1], own)
    return clusters.size(own) != 1
