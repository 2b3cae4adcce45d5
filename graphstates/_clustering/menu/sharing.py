"""Ancillas that bring several choices closer at once. docs/proofs/menus.md has the reasons."""

import random
from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from graphstates._clustering.menu.menu_wiring import (
    GroupMasks,
    MenuWiring,
    Standing,
    measuring_basis,
    standing,
)
from graphstates._graphs.gf2 import basis_of, bits_of, combine, dependencies, lowest_bit
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import component_masks
from graphstates._search.turns import Job

_Pauli: TypeAlias = tuple[int, int]

_SPACES_PER_STEP, _PAULIS_PER_SPACE, _CUTS_PER_SPACE = 3, 5, 12
_RECONSIDERED_ANCILLAS = 6


class _Move(NamedTuple):
    """Where one choice stands after the newest ancilla is measured in `basis`."""

    basis: str
    state: Lagrangian
    standing: Standing


class AncillaSharing:
    """Adds ancillas to a wiring, one at a time, until every choice is served."""

    def __init__(
        self, wiring: MenuWiring, choices: Sequence[GroupMasks], whole: bool, rng: random.Random
    ) -> None:
        self._wiring, self._choices, self._whole, self._rng = wiring, choices, whole, rng
        states = map(wiring.state, wiring.bases)
        self._now = [
            _Move("Z", s, standing(s, groups)) for s, groups in zip(states, choices, strict=True)
        ]
        # What a broken group weighs against one unit of cut-rank. No one value suits all graphs.
        self._care = rng.choice([0.6, 1.4, 4.0] if whole else [0.05, 0.6, 2.5])

    def within(self, budget: int) -> Generator[None, None, MenuWiring | None]:
        """The finished wiring, or None if it gets stuck."""
        yield from self._reconsidering()
        while waiting := [
            c for c, now in enumerate(self._now) if not now.standing.serves(self._whole)
        ]:
            if self._wiring.ancillas >= budget:
                return None
            options = []
            for x, z in dict.fromkeys(self._paulis(waiting)):
                moves = [self._best_move(choice, x, z) for choice in range(len(self._now))]
                left = sum(self._distance(move.standing) for move in moves)
                options.append((left, self._wiring.neighbourhood(x, z).bit_count(), x, z, moves))
                yield
            *_, x, z, moves = min(options, key=lambda option: option[:2])
            if all(move.basis == "Z" for move in moves):
                return None
            self._wiring = self._wiring.with_ancilla(x, z, (move.basis for move in moves))
            self._now = [move._replace(basis="Z") for move in moves]
        return self._wiring

    def _reconsidering(self) -> Job:
        """Let each choice try other bases on some of the ancillas that are there already."""
        wiring, everyone = self._wiring, list(self._wiring.bases)
        for choice, groups in enumerate(self._choices):
            now = self._now[choice]
            some = self._rng.sample(
                range(wiring.ancillas), min(wiring.ancillas, _RECONSIDERED_ANCILLAS)
            )
            for ancilla in some if any(now.standing) else ():
                old = everyone[choice]
                for basis in "ZYX".replace(old[ancilla], ""):
                    bases = old[:ancilla] + basis + old[ancilla + 1 :]
                    state = wiring.state(bases)
                    move = _Move("Z", state, standing(state, groups))
                    if self._distance(move.standing) < self._distance(now.standing):
                        now, everyone[choice] = move, bases
                yield
            self._now[choice] = now
        idle = [a for a in range(wiring.ancillas) if all(bases[a] == "Z" for bases in everyone)]
        self._wiring = MenuWiring(wiring.rows, everyone).without(idle)

    def _distance(self, at: Standing) -> float:
        return at.entanglement + self._care * (at.broken + at.alone / 4 + at.pieces / 16)

    def _best_move(self, choice: int, x: int, z: int) -> _Move:
        now = self._now[choice]
        moves = [now]
        if syndrome := now.state.syndrome(x, z):
            # The other basis measures the Pauli times a stabilizer that it anticommutes with.
            other_x, other_z = now.state.generator(lowest_bit(syndrome))
            first = measuring_basis(x, z)
            for basis, pauli in ((first, (x, z)), ("XY"[first == "X"], (x ^ other_x, z ^ other_z))):
                state = now.state.copy()
                state.measure(*pauli)
                moves.append(_Move(basis, state, standing(state, self._choices[choice])))
        return min(moves, key=lambda move: self._distance(move.standing))

    def _paulis(self, waiting: list[int]) -> Iterator[_Pauli]:
        """Each of these helps some waiting choice."""
        cuts = [
            (self._now[choice].state, boundary)
            for choice in waiting
            for group in self._choices[choice]
            if (boundary := _boundary(self._now[choice].state, group))
        ]
        for _ in range(_SPACES_PER_STEP if cuts else 0):
            yield from self._helping(self._rng.sample(cuts, min(len(cuts), _CUTS_PER_SPACE)))
        for choice in waiting:
            if not self._now[choice].standing.entanglement:
                yield self._mending(choice)

    def _helping(self, cuts: list[tuple[Lagrangian, list[int]]]) -> Iterator[_Pauli]:
        """Paulis that lower the rank of the first cut, and of as many later ones as they can."""
        size, rng = self._wiring.qubits, self._rng
        everyone = (1 << size) - 1

        def syndrome(state: Lagrangian, packed: int) -> int:
            return state.syndrome(packed >> size, packed & everyone)

        first, boundary = cuts[0]
        paulis = [*map(first.with_syndrome, boundary), *self._in_use()]
        space, helped = basis_of(x << size | z for x, z in paulis), list[Lagrangian]()
        for state, boundary in cuts:
            fitting = dependencies([*(syndrome(state, packed) for packed in space), *boundary])
            narrower = basis_of(
                combine(space, chosen & (1 << len(space)) - 1) for chosen in fitting
            )
            if all(any(syndrome(s, packed) for packed in narrower) for s in (state, *helped)):
                space = narrower
                helped += [state] * (state not in helped)
        useful = [packed for packed in space if syndrome(first, packed)]
        for _ in range(_PAULIS_PER_SPACE):
            packed = rng.choice(useful)
            for other in rng.choices(space, k=rng.choice([0, 1, 1, 2, len(space)])):
                if syndrome(first, packed ^ other):
                    packed ^= other
            yield packed >> size, packed & everyone

    def _in_use(self) -> Iterator[_Pauli]:
        """The Paulis in which the choices' states differ so far."""
        size, rows = self._wiring.qubits, self._wiring.rows
        everyone = (1 << size) - 1
        for joined in basis_of(row & everyone for row in rows[size:]):
            pivot = joined.bit_length() - 1
            yield from ((0, joined), (1 << pivot, rows[pivot] & everyone))

    def _mending(self, choice: int) -> _Pauli:
        """A Pauli on one qubit of each piece of a broken group."""
        state, rng = self._now[choice].state, self._rng
        factors = component_masks(state.rows)
        group = rng.choice([group for group in self._choices[choice] if group not in factors])
        return state.with_syndrome(sum(1 << rng.choice(bits_of(f)) for f in factors if f & group))


def _boundary(state: Lagrangian, group: int) -> list[int]:
    """A basis of the syndromes of the Paulis that can lower the group's cut-rank."""
    return basis_of(row & (~group if group >> v & 1 else group) for v, row in enumerate(state.rows))
