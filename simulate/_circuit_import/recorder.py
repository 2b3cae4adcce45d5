"""What a Qiskit circuit or an OpenQASM program does, as one flat list of steps.

Both readers tell a `Recorder` each operation as they meet it, so the two share every rule.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

from simulate._circuit_import.clifford_words import TOLERANCE, Matrix, Word
from simulate._circuit_import.conditions import ALWAYS, NEVER, Polynomial, both, outcome
from simulate._circuit_import.imported import RegisterBit
from simulate._circuit_import.marks import DISTRIBUTION_MARK, is_mark, resembles_mark
from simulate._support.cliffords import IDENTITY, NAMES, THEN, clifford_number
from simulate._support.errors import InputError
from simulate._support.messages import printable

MAX_OPERATIONS = 1_000_000
# An angle this near to a multiple of pi/2 was most likely written with too few digits.
_ROUNDING = 0.005


class PlacedError(InputError):
    """The message is complete: it begins with the place of the fault."""


class Gate(NamedTuple):
    """A stim gate, or a reset."""

    name: str
    qubits: Sequence[int]


class Rotation(NamedTuple):
    """A one-qubit gate that is no Clifford, and the complaint to make if it never cancels."""

    matrix: Matrix
    qubits: Sequence[int]
    complaint: str


class Measurement(NamedTuple):
    """`name` is M or MR. Conditions know the outcome by `number`."""

    name: str
    qubits: Sequence[int]
    number: int


class ConditionalPauli(NamedTuple):
    """A Pauli on one qubit, and the complaint to make if its condition stays no parity."""

    name: str
    qubits: Sequence[int]
    condition: Polynomial
    complaint: str


class Barrier(NamedTuple):
    """It changes no state, but fixes the order of steps, and may mark distribution."""

    qubits: Sequence[int]
    is_mark: bool


Step: TypeAlias = Gate | Rotation | Measurement | ConditionalPauli | Barrier


class Call(NamedTuple):
    """An operation as the user wrote it."""

    name: str
    angles: Sequence[float]
    qubits: Sequence[int]


def check_operations(count: int) -> None:
    """Loops and nested definitions can multiply without end."""
    if count > MAX_OPERATIONS:
        raise InputError(f"unrolls to more than {MAX_OPERATIONS:,} operations; shorten it")


class Recorder:
    """Collects the steps. A reader keeps `place` up to date, such as "line 5"."""

    def __init__(self, qubit_name: Callable[[int], str]) -> None:
        self.place = ""
        self.steps: list[Step] = []
        #: Where the outcome of each measurement is first kept.
        self.bits: list[RegisterBit | None] = []
        #: When the operations that come now take place.
        self.condition = ALWAYS
        self.is_marked = False
        self._qubit_name = qubit_name
        self._operations = 0
        # A transpiler spells one Pauli as several gates, so only a branch's product is tested.
        self._products: dict[int, int] = defaultdict(lambda: IDENTITY)

    @contextmanager
    def placing_errors(self) -> Iterator[None]:
        """Put the place before any complaint."""
        try:
            yield
        except PlacedError as error:
            raise InputError(str(error)) from None
        except InputError as error:
            raise InputError(f"{self.place}: {error}") from None
        except RecursionError:
            problem = "calls, definitions or expressions nest too deep; flatten them"
            raise InputError(f"{self.place}: {problem}") from None

    def described(self, call: Call) -> str:
        """Such as "rz(0.3) on q[1]"."""
        angles = f"({', '.join(f'{angle:.6g}' for angle in call.angles)})" * bool(call.angles)
        qubits = [*map(self._qubit_name, call.qubits[:4]), *["..."] * (len(call.qubits) > 4)]
        return printable(f"{call.name:.40}{angles}" + f" on {', '.join(qubits)}" * bool(qubits))

    def apply(self, call: Call, word: Word) -> None:
        """A Clifford gate."""
        self._operations += max(1, len(word))
        check_operations(self._operations)
        for name, places in word:
            qubits = [call.qubits[place] for place in places]
            if self.condition == ALWAYS:
                self.steps.append(Gate(name, qubits))
            elif len(qubits) == 1:
                self._products[qubits[0]] = THEN[self._products[qubits[0]]][clifford_number(name)]
            else:
                self._refuse_in_branch(call)

    def rotate(self, call: Call, qubit: int, matrix: Matrix) -> None:
        """A one-qubit gate that is no Clifford. Later gates may complete it to one."""
        self._refuse_in_branch(call)
        self.steps.append(Rotation(matrix, [qubit], str(self.no_clifford(call))))

    def no_clifford(self, call: Call) -> PlacedError:
        """The refusal of a gate."""
        misses = [abs(math.remainder(angle, math.pi / 2)) for angle in call.angles]
        if TOLERANCE / 10 < max(misses, default=0) < _ROUNDING:
            reason = (
                f"an angle misses a multiple of pi/2 by {max(misses):.1g}, which looks like "
                "rounding, but the check is exact; write it with pi, or with more digits"
            )
        else:
            reason = "only Clifford circuits can be checked, so angles must be multiples of pi/2"
        return PlacedError(f"{self.place}: {self.described(call)} is not a Clifford gate; {reason}")

    def measure(self, qubit: int, name: str = "M") -> Polynomial:
        """A measurement in Z, and its outcome."""
        self._refuse_in_branch(Call("measure", (), [qubit]))
        self.apply(Call("measure", (), [qubit]), [])
        self.steps.append(Measurement(name, [qubit], len(self.bits)))
        self.bits.append(None)
        return outcome(len(self.bits) - 1)

    def note_stored(self, value: Polynomial, bit: RegisterBit) -> None:
        """A bit of a register takes this value. It may be an outcome, or the opposite of one."""
        if len(value) <= 2 and len(numbers := [n for term in value for n in term]) == 1:
            self.bits[numbers[0]] = self.bits[numbers[0]] or bit

    def reset(self, qubit: int) -> None:
        """A reset to |0⟩."""
        self._refuse_in_branch(call := Call("reset", (), [qubit]))
        self.apply(call, [("R", (0,))])

    def barrier(self, qubits: Sequence[int], label: str | None) -> None:
        """A barrier, which its label may make the mark of distribution."""
        if label and not self.is_marked and not is_mark(label) and resembles_mark(label):
            raise InputError(
                f"the barrier is marked {label!r:.40}; write {DISTRIBUTION_MARK!r} to mark "
                "distribution, or use another word"
            )
        if is_mark(label):
            self._refuse_in_branch(Call("the mark of distribution", (), ()))
        self.is_marked |= is_mark(label)
        self.steps.append(Barrier(qubits, is_mark(label)))

    @contextmanager
    def under(self, condition: Polynomial) -> Iterator[None]:
        """A branch. The operations within take place only if the condition holds."""
        outer, place = self.condition, self.place
        if both(outer, condition) == outer:
            yield
            return
        self._end_products()
        self.condition = both(outer, condition)
        try:
            yield
            self.place = place
            self._end_products()
        finally:
            self.condition = outer

    def can_happen(self, condition: Polynomial) -> bool:
        """Whether a branch with this condition is ever taken here."""
        return both(self.condition, condition) != NEVER

    def _refuse_in_branch(self, call: Call) -> None:
        if self.condition != ALWAYS:
            raise InputError(
                f"a branch holds {self.described(call)}; only Paulis may depend on outcomes"
            )

    def _end_products(self) -> None:
        for qubit, product in self._products.items():
            gate, name = NAMES[product], self._qubit_name(qubit)
            if gate not in ("I", "X", "Y", "Z"):
                raise InputError(
                    f"a branch applies {gate} to {name}; only Paulis may depend on outcomes"
                )
            complaint = (
                f"{self.place}: a Pauli on {name} has a condition that is no parity of outcomes; "
                "test one bit at a time, or give every value of the register its gate"
            )
            if gate != "I":
                self.steps.append(ConditionalPauli(gate, [qubit], self.condition, complaint))
        self._products.clear()
