"""Is there a frame of cost at most k? Branch on the kernel of its commutation matrix.

Take a basis of the first graph's stabilizers, the probes. The syndrome of each is either a sum of
earlier pivots' syndromes, which is linear in the frame, or it is one of at most k new pivots.
The work grows exponentially with k but only mildly with the number of qubits.
"""

from collections.abc import Iterator, Sequence
from operator import xor
from typing import NamedTuple

from graphstates._conversion.clifford_frames import CliffordFrame, Pauli, Rows
from graphstates._conversion.distance.frame_space import FrameSpace
from graphstates._graphs.gf2 import bits_of, dependencies, lowest_bit
from graphstates._search.depth_first import DepthFirst
from graphstates._search.racing import Search


class _Node(NamedTuple):
    space: FrameSpace
    pivots: tuple[Pauli, ...]
    probes_used: int


def frame_within(k: int, probes: Sequence[Pauli], second: Rows) -> Search[CliffordFrame | None]:
    """A frame of cost at most k, or None if there is none."""
    size = len(second)
    neighbours = [bits_of(row) for row in second]
    tree: DepthFirst[_Node | None] = DepthFirst(_Node(FrameSpace.everything(size), (), 0))
    for node in tree:
        yield 20 + 6 * size
        if node is None:
            continue
        if node.probes_used < len(probes):
            tree.branch(_probe_branches(node, k, probes[node.probes_used], neighbours))
        elif any(len(codes) > 1 for codes in node.space.choices):
            tree.branch(_qubit_branches(node))
        else:
            return [codes[0] for codes in node.space.choices]
    return None


def _probe_branches(
    node: _Node, k: int, probe: Pauli, neighbours: list[list[int]]
) -> Iterator[_Node | None]:
    space, pivots, used = node
    syndromes = [space.syndrome(pauli, neighbours) for pauli in (*pivots, probe)]
    if relations := dependencies(_joined(syndromes)):
        # Pivots that have become dependent describe frames that another branch covers.
        if relations[0] >> len(pivots):
            yield _Node(space, pivots, used + 1)
        return
    equations = syndromes[-1]
    for step in range(1 << len(pivots)):
        if step:  # A Gray code: each sum differs from the last by one pivot.
            equations = list(map(xor, equations, syndromes[lowest_bit(step)]))
        part = None if 1 in equations else space.where(equations)
        yield _Node(part, pivots, used + 1) if part else None
    if len(pivots) < k:
        yield _Node(space, (*pivots, probe), used + 1)


def _joined(syndromes: list[list[int]]) -> list[int]:
    """Each list of forms as one long vector."""
    width = max(map(max, syndromes)).bit_length() // 8 + 1
    return [int.from_bytes(b"".join([f.to_bytes(width) for f in forms])) for forms in syndromes]


def _qubit_branches(node: _Node) -> Iterator[_Node | None]:
    """Every frame that is left is cheap enough; it remains to find one."""
    choices = node.space.choices
    _, vertex = min((len(codes), v) for v, codes in enumerate(choices) if len(codes) > 1)
    for code in choices[vertex]:
        part = node.space.fixing(vertex, code)
        yield node._replace(space=part) if part else None
