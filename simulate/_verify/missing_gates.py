"""The one-qubit Cliffords that turn one stabilizer state into another, if there are any.

Gates do so exactly if they make every generator of the first state commute with every generator of
the second, and that is linear in the four bits of each gate's matrix (Bouchet, 1991). This is apart
from the solvers' own test, so that the verifier can contradict them.
"""

import random
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from math import isqrt
from operator import xor

import networkx as nx
import stim

from simulate._support.cliffords import IDENTITY, IMAGE, INVERSE, NAMES, THEN, X, Y, Z
from simulate._support.graphs import Vertex, positions
from simulate._support.stim_text import instruction
from simulate._verify.target_states import GraphAndGates

# A matrix is a hexadecimal digit: the X and Z parts of the image of X, then of the image of Z.
_PARTS = {X: 0b01, Y: 0b11, Z: 0b10}
_CLIFFORD_OF = {
    _PARTS[image[X][0]] | _PARTS[image[Z][0]] << 2: clifford
    for clifford, image in enumerate(IMAGE)
    if not image[X][1] and not image[Z][1]
}
_UNCHANGED = 0b1001
# The plainest gates first: I, H, S, SQRT_X and the two rotations. What is no gate comes last.
_BY_PLAINNESS = list(dict.fromkeys([_UNCHANGED, 0b0110, 0b1011, 0b1101, *_CLIFFORD_OF, *range(16)]))
# The bits of the matrix that a Pauli of the first state reads, and one of the second state tests.
_READS = {X: 0b0011, Y: 0b1111, Z: 0b1100}
_TESTS = {X: 0b1010, Y: 0b1111, Z: 0b0101}
_PAULI_GATES = {X: NAMES.index("X"), Y: NAMES.index("Y"), Z: NAMES.index("Z")}


def missing_gates(state: GraphAndGates, target: GraphAndGates) -> dict[Vertex, str] | None:
    """Gates after `state` that give `target`, signs included. They are few, maybe not fewest."""
    cliffords: dict[Vertex, int] = {}
    order = positions(target.graph).__getitem__
    for part in nx.connected_components(target.graph):
        qubits = sorted(part, key=order)
        if part != nx.node_connected_component(state.graph, qubits[0]):
            return None
        matrices = _matrices(_rows(state, qubits, _READS), _rows(target, qubits, _TESTS))
        if matrices is None:
            return None
        cliffords.update(zip(qubits, map(_CLIFFORD_OF.__getitem__, matrices), strict=True))
    _mend_signs(cliffords, state, target)
    _absorb_paulis(cliffords, target)
    return {qubit: NAMES[cliffords[qubit]] for qubit in target.graph if cliffords[qubit]}


def _rows(state: GraphAndGates, qubits: list[Vertex], digits: dict[int, int]) -> list[int]:
    place = positions(qubits)
    generators = (state.generator(qubit)[0] for qubit in qubits)
    return [sum(digits[p] << 4 * place[q] for q, p in paulis.items()) for paulis in generators]


def _matrices(reads: list[int], tests: list[int]) -> list[int] | None:
    """Add random sums of the n² equations until a solution meets all of them, or none is left."""
    size, draw = len(reads), random.Random(0)
    echelon: dict[int, int] = {}
    while solutions := list(_solutions(echelon, size)):
        best = min(solutions, key=_awkwardness)
        images = [best & row for row in reads]
        if not any((image & row).bit_count() & 1 for image in images for row in tests):
            return [best >> 4 * qubit & 15 for qubit in range(size)]
        sums = (_random_sums(rows, 2 * isqrt(size) + 2, draw) for rows in (reads, tests))
        for read, test in product(*sums):
            equation = read & test
            while equation:
                equation ^= echelon.setdefault(equation.bit_length() - 1, equation)
    return None


def _random_sums(rows: Sequence[int], count: int, draw: random.Random) -> list[int]:
    return [reduce(xor, (row for row in rows if draw.getrandbits(1)), 0) for _ in range(count)]


def _awkwardness(solution: int) -> list[int]:
    """The fewest gates win, and among those the plainest."""
    digits = f"{solution:x}"
    return [-digits.count(f"{matrix:x}") for matrix in _BY_PLAINNESS]


def _solutions(echelon: dict[int, int], size: int) -> Iterator[int]:
    """One for each gate that fits the first qubit. Each other takes the plainest that fits.

    On an entangled state, all matrices of a full solution are invertible if one is.
    """

    def fits(bits: int, qubit: int) -> bool:
        rows = (echelon.get(place, 0) for place in range(4 * qubit, 4 * qubit + 4))
        return not any((bits & row).bit_count() & 1 for row in rows)

    for bits in _CLIFFORD_OF:
        if fits(bits, 0):
            for qubit in range(1, size):
                choices = [bits | matrix << 4 * qubit for matrix in _BY_PLAINNESS]
                bits = next(choice for choice in choices if fits(choice, qubit))
            yield bits


def _mend_signs(cliffords: dict[Vertex, int], state: GraphAndGates, target: GraphAndGates) -> None:
    number = positions(target.graph)
    gates = "".join(instruction(NAMES[c], [number[qubit]]) for qubit, c in cliffords.items())
    simulator = stim.TableauSimulator()
    simulator.do(stim.Circuit(state.preparing_text(number) + gates + target.undoing_text(number)))
    for qubit, place in number.items():
        if simulator.peek_x(place) < 0:
            flip = IMAGE[target.clifford(qubit)][Z][0]
            cliffords[qubit] = THEN[cliffords[qubit]][_PAULI_GATES[flip]]


def _absorb_paulis(cliffords: dict[Vertex, int], target: GraphAndGates) -> None:
    """Multiply by stabilizers while that saves gates: one X may stand for a Z on each neighbour."""
    stabilizers = [target.generator(qubit)[0] for qubit in target.graph]

    def multiplied(paulis: dict[Vertex, int]) -> dict[Vertex, int]:
        return {qubit: THEN[cliffords[qubit]][_PAULI_GATES[p]] for qubit, p in paulis.items()}

    def saving(paulis: dict[Vertex, int]) -> int:
        changes = multiplied(paulis).items()
        return sum((new == IDENTITY) - (cliffords[qubit] == IDENTITY) for qubit, new in changes)

    while useful := [paulis for paulis in stabilizers if saving(paulis) > 0]:
        for paulis in sorted(useful, key=saving, reverse=True):
            if saving(paulis) > 0:
                cliffords.update(multiplied(paulis))


def before_gates(target: GraphAndGates, gates: dict[Vertex, str]) -> GraphAndGates:
    """The state that these gates turn into `target`, on the target's graph."""
    undone = {q: INVERSE[NAMES.index(gates.get(q, "I"))] for q in target.graph}
    products = {q: THEN[target.clifford(q)][clifford] for q, clifford in undone.items()}
    return GraphAndGates(target.graph, {q: NAMES[c] for q, c in products.items() if c != IDENTITY})
