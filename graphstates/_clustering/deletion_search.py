"""The exact search for few vertices whose deletion leaves small clusters."""

from collections.abc import Callable, Generator, Iterator

from graphstates._clustering.problem import ClusteringProblem
from graphstates._cuts.vertex_separators import large_pieces
from graphstates._graphs.traversal import Neighbours
from graphstates._search.depth_first import DepthFirst


def better_deletion(
    problem: ClusteringProblem, question: Callable[[], tuple[int, int]]
) -> Generator[None, None, list[int] | None]:
    """Some vertex of each connected set that is too large must go: try each, then keep it.

    The budget and the limit that `question` gives may fall meanwhile. That leaves every branch
    valid, as its set is still too large.
    """
    tree: DepthFirst[tuple[list[int], list[int]]] = DepthFirst(([], []))
    for deleted, kept in tree:
        yield
        budget, limit = question()
        starts, left = [*kept, *range(problem.size)], budget - len(deleted)
        large = list(large_pieces(problem.tied, set(deleted), starts, limit))
        if len(large) > left:
            continue
        if not large:
            return deleted
        if left == 1 and problem.sizes.is_plain:
            choices = _last_deletions(problem.neighbours, deleted, large[0][0], limit)
        else:
            choices = [vertex for vertex in large[0] if vertex < problem.size]
        tree.branch(_branches(deleted, kept, choices))
    return None


def _branches(
    deleted: list[int], kept: list[int], choices: list[int]
) -> Iterator[tuple[list[int], list[int]]]:
    decided = set(kept)
    free = [vertex for vertex in choices if vertex not in decided]
    return (([*deleted, vertex], kept + free[:index]) for index, vertex in enumerate(free))


def _last_deletions(neighbours: Neighbours, deleted: list[int], root: int, limit: int) -> list[int]:
    """The vertices that alone break the root's component into pieces within the limit.

    A depth-first subtree falls off its parent exactly when no edge climbs from it past the parent.
    """
    gone = set(deleted)
    entered, low, below = {root: 0}, {root: 0}, {root: 1}
    fallen: dict[int, list[int]] = {root: []}
    path = [(root, iter(neighbours[root]))]
    while path:
        vertex, unseen = path[-1]
        for other in unseen:
            if other in entered:
                low[vertex] = min(low[vertex], entered[other])
            elif other not in gone:
                entered[other] = low[other] = len(entered)
                below[other], fallen[other] = 1, []
                path.append((other, iter(neighbours[other])))
                break
        else:
            path.pop()
            if path:
                parent = path[-1][0]
                below[parent] += below[vertex]
                low[parent] = min(low[parent], low[vertex])
                if low[vertex] == entered[parent]:
                    fallen[parent].append(below[vertex])
    return [v for v, off in fallen.items() if max([below[root] - 1 - sum(off), *off]) <= limit]
