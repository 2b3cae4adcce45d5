"""The budgets at which ancillas do no better than deleting vertices."""

from collections.abc import Generator

from graphstates._graphs.traversal import Neighbours

_VISITS_PER_SLICE = 50_000


def only_deletion_helps(neighbours: Neighbours, k: int) -> Generator[None, None, bool]:
    """Whether every cycle has at least 2k + 3 edges. docs/proofs/hardness.md says why that matters.

    It searches around one vertex after another, and then drops it with the trees that come loose.
    """
    degree, is_left, visits = list(map(len, neighbours)), [True] * len(neighbours), 0

    def drop(vertices: list[int]) -> None:
        for vertex in vertices:
            is_left[vertex] = False
            for other in neighbours[vertex]:
                degree[other] -= 1
                if degree[other] == 1 and is_left[other]:
                    vertices.append(other)

    drop([vertex for vertex, count in enumerate(degree) if count < 2])
    for root in range(len(neighbours)):
        if not is_left[root]:
            continue
        depth, queue = {root: 0}, [(root, root)]
        for vertex, parent in queue:
            for other in neighbours[vertex] if depth[vertex] <= k else ():
                if other != parent and is_left[other]:
                    if other in depth:  # That closes a walk of at most 2k + 2 edges.
                        return False
                    depth[other] = depth[vertex] + 1
                    queue.append((other, vertex))
        drop([root])
        if (visits := visits + len(queue)) > _VISITS_PER_SLICE:
            visits = 0
            yield
    return True
