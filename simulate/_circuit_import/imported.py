"""The one form that every user's circuit is brought into."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import stim

from simulate._circuit_import.marks import DISTRIBUTION_MARK, Promise
from simulate._support.errors import InputError

#: A tableau takes qubits²/2 bytes, and its row reduction cubic time.
MAX_CIRCUIT_QUBITS = 10_000


class RegisterBit(NamedTuple):
    """A classical bit: its place among all that the circuit declares, and its register's name."""

    place: int
    register: str


class RecordEntry(NamedTuple):
    """What the original says about one measurement."""

    #: Where its outcome is kept, if anywhere.
    bit: RegisterBit | None
    #: The complaint about a gate before it that is no Clifford, and that only it hides.
    hidden_rotation: str = ""
    #: How many barriers before it have followed a measurement. A readout is one stage.
    stage: int = 0


@dataclass(frozen=True)
class ImportedCircuit:
    """A stim circuit on the original's qubit numbers, and what stim cannot say about it."""

    circuit: stim.Circuit
    #: The qubits in their logical order; any other only helps with routing. None: all in use.
    order: Sequence[int] | None = None
    #: How the original's language marks distribution.
    mark: str = f"TICK[{DISTRIBUTION_MARK}]"
    promise: Promise | None = None
    #: Whether only the state matters, so that any gate counts as local.
    is_one_site: bool = False
    #: One entry for each measurement; none for a stim circuit, which has no registers.
    record: Sequence[RecordEntry] = ()
    #: Whether a transpiler may have placed the qubits, and listed the steps in its own order.
    is_routed: bool = False
    #: Whether `order` follows each logical qubit to where routing left it.
    has_layout: bool = False


def check_width(qubits: int) -> None:
    """Refuse a circuit that is too wide for a tableau."""
    if qubits > MAX_CIRCUIT_QUBITS:
        raise InputError(
            f"the circuit has {qubits:,} qubits, over the limit of "
            f"{MAX_CIRCUIT_QUBITS:,}; verify it as a saved protocol instead"
        )
