"""The network on demand: a clique of ancillas, with one party on each.

Deleting some of the ancillas and measuring the others joins their parties in a GHZ state. So one
resource serves any one Bell pair or GHZ state, however many of them are asked for.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.equivalence.local_equivalence import complement_into
from graphstates._graphs.adjacency import adjacency_of
from graphstates._graphs.gf2 import bits_of
from graphstates._states.engine import Engine
from simulate._support.cliffords import X, Y, Z


class Wiring(NamedTuple):
    """A resource with its ancillas last, and for some targets the bases that are not Z."""

    rows: Rows
    ancillas: int
    bases: Mapping[int, Mapping[int, int]]


def common_edges(targets: Sequence[Rows]) -> list[int]:
    """The edges that most of the targets have."""
    common = []
    for rows in zip(*targets, strict=True):
        odd = {vertex for row in rows for vertex in bits_of(row ^ rows[0])}
        outvoted = (v for v in odd if 2 * sum((r ^ rows[0]) >> v & 1 for r in rows) > len(rows))
        common.append(rows[0] ^ sum(1 << vertex for vertex in outvoted))
    return common


def switched_parties(targets: Sequence[Rows], common: Rows) -> list[int]:
    """The qubits at which some target differs from the common edges."""
    return [v for v, row in enumerate(common) if any(target[v] != row for target in targets)]


def switch(targets: Sequence[Rows], common: Rows) -> Wiring:
    """The common edges with a clique of ancillas, and the targets that this serves."""
    size, parties = len(common), switched_parties(targets, common)
    rows, clique = list(common), (1 << len(parties)) - 1 << size
    for ancilla, party in enumerate(parties, size):
        rows[party] |= 1 << ancilla
        rows.append(clique ^ 1 << ancilla | 1 << party)
    resource, served = adjacency_of(list(map(bits_of, rows))), {}
    for number, target in enumerate(targets):
        used = [a for a, party in enumerate(parties, size) if target[party] != common[party]]
        for first, others in ((X, X), (Y, X), (Y, Y)):
            bases = dict.fromkeys(used, others) | dict.fromkeys(used[:1], first)
            engine = Engine(resource.copy())
            for ancilla in sorted(range(size, len(rows)), key=bases.__contains__):
                engine.discard(ancilla, bases.get(ancilla, Z))
            if complement_into(engine, target) is not None:
                served[number] = bases
                break
    return Wiring(rows, len(parties), served)
