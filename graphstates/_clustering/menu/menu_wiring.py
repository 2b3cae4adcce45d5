"""The ancillas of a menu, and what each choice makes of them."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from graphstates._clustering.patterns import Flip, Pattern
from graphstates._graphs.gf2 import add_outer, bits_of, combine, dot, mask_of, rank
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import component_masks, induced_rows

#: The groups of one choice, as vertex masks.
GroupMasks: TypeAlias = Sequence[int]


class Standing(NamedTuple):
    """How far a state is from a choice. Less is better in each field."""

    #: The sum of the groups' cut-ranks, which is 0 once they are separated.
    entanglement: int
    #: The groups that have lost a piece.
    broken: int
    #: The qubits that are such a piece by themselves.
    alone: int
    #: All such pieces.
    pieces: int

    def serves(self, whole: bool) -> bool:
        return not self.entanglement and not (whole and self.broken)


def standing(state: Lagrangian, groups: GroupMasks) -> Standing:
    """Compare a state with a choice."""
    rows, factors = state.rows, component_masks(state.rows)
    entanglement = broken = alone = pieces = 0
    for group in groups:
        entanglement += rank(rows[vertex] & ~group for vertex in bits_of(group))
        lost = [factor.bit_count() for factor in factors if factor & group == factor != group]
        broken, alone, pieces = broken + bool(lost), alone + lost.count(1), pieces + len(lost)
    return Standing(entanglement, broken, alone, pieces)


@dataclass(frozen=True)
class MenuWiring:
    """A resource as bit rows, with its ancillas last, and their `bases` for each choice."""

    rows: Sequence[int]
    bases: Sequence[str]

    @property
    def ancillas(self) -> int:
        return len(self.bases[0])

    @property
    def qubits(self) -> int:
        """The number of the network's own qubits."""
        return len(self.rows) - self.ancillas

    def state(self, bases: str) -> Lagrangian:
        """What these measurements leave of the network."""
        size = self.qubits
        deleted = sum(1 << size + index for index, basis in enumerate(bases) if basis == "Z")
        state = Lagrangian(
            [0 if deleted >> v & 1 else row & ~deleted for v, row in enumerate(self.rows)]
        )
        for ancilla, basis in enumerate(bases, size):
            if basis != "Z":
                state.measure(1 << ancilla, (basis == "Y") << ancilla)
        return Lagrangian(state.rows[:size], state.swapped & (1 << size) - 1)

    def neighbourhood(self, x: int, z: int) -> int:
        """Whom an ancilla must be joined to, so that it controls this Pauli on the network."""
        return z ^ combine(self.rows, x)

    def with_ancilla(self, x: int, z: int, bases: Iterable[str]) -> "MenuWiring":
        """One more ancilla, which acts after all others, with its basis for each choice."""
        joined, rows = self.neighbourhood(x, z), list(self.rows)
        add_outer(rows, joined, 1 << len(rows))
        return MenuWiring(
            [*rows, joined], [old + new for old, new in zip(self.bases, bases, strict=True)]
        )

    def without(self, ancillas: Collection[int]) -> "MenuWiring":
        """The rest, after these ancillas, counted from 0, are taken away."""
        kept = [index for index in range(self.ancillas) if index not in ancillas]
        vertices = [*range(self.qubits), *(self.qubits + index for index in kept)]
        bases = ["".join(choice[index] for index in kept) for choice in self.bases]
        return MenuWiring(induced_rows(self.rows, vertices), bases)


def measuring_basis(x: int, z: int) -> str:
    """The basis in which the ancilla that controls this Pauli measures it."""
    return "Y" if dot(x, z) else "X"


def side_by_side(rows: Sequence[int], answers: Sequence[Sequence[Pattern]]) -> MenuWiring:
    """Ancillas of its own for each choice, wired as its patterns say. The others delete them."""
    resource, bases = list(rows), [""] * len(answers)
    for choice, patterns in enumerate(answers):
        for pattern in patterns:
            for index, members in enumerate(pattern):
                joined = mask_of(members) | index << len(resource) - 1  # A pair's two are adjacent.
                add_outer(resource, joined, 1 << len(resource))
                resource.append(joined)
            own = "Y" if isinstance(pattern, Flip) else "X"
            bases = [
                old + (own if c == choice else "Z") * len(pattern) for c, old in enumerate(bases)
            ]
    return MenuWiring(resource, bases)
