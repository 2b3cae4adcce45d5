"""What each party has to do."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from simulate._model.protocol_data import NO_CORRECTION, ProtocolData
from simulate._support.graphs import Vertex, positions
from simulate._support.html_tables import html_table


@dataclass(frozen=True, kw_only=True, repr=False)
class InstructionSheet:
    """What the holder of one qubit does once the protocol is chosen. `str` gives it in words.

    Attributes:
        party: The qubit's name.
        qubit: Its number in every exported circuit.
        is_ancilla: Whether the provider keeps it.
        basis: "X", "Y" or "Z" if the qubit is measured, else None.
        bit: The place of its outcome in the record, or None.
        send_to: The parties that need its outcome.
        needs: The measured qubits whose outcomes it waits for.
        gate: The fixed Clifford that it applies first, by its stim name.
        x_from: It then applies X if the outcomes of these qubits have odd parity.
        z_from: It then applies Z if the outcomes of these qubits have odd parity.
    """

    party: Vertex
    qubit: int
    is_ancilla: bool
    basis: str | None
    bit: int | None
    send_to: tuple[Vertex, ...]
    needs: tuple[Vertex, ...]
    gate: str
    x_from: tuple[Vertex, ...]
    z_from: tuple[Vertex, ...]

    @property
    def title(self) -> str:
        """Whose sheet this is."""
        holder = "Provider, ancilla" if self.is_ancilla else "Party"
        return f"{holder} {self.party!r} (qubit {self.qubit})"

    @property
    def steps(self) -> tuple[str, ...]:
        """The instructions in order, with no list shortened."""
        if self.basis:
            sending = f"Send the outcome to {_names(self.send_to)}."
            return (
                f"Measure in {self.basis} (outcome bit {self.bit}; 0 means eigenvalue +1).",
                sending if self.send_to else "Nobody needs the outcome.",
            )
        steps = [] if self.gate == "I" else [f"Apply {self.gate}."]
        if self.needs:
            steps.append(
                f"Receive the outcome{'s' * (len(self.needs) > 1)} of {_names(self.needs)}."
            )
        for pauli, sources in (("X", self.x_from), ("Z", self.z_from)):
            if len(sources) == 1:
                steps.append(f"Apply {pauli} if the outcome of {_names(sources)} is 1.")
            elif sources:
                steps.append(f"Apply {pauli} if the outcomes of {_names(sources)} have odd parity.")
        return tuple(steps) or ("Keep the qubit as it is.",)

    def __str__(self) -> str:
        return "\n".join([self.title, *(f"  {i}. {s}" for i, s in enumerate(self.steps, 1))])

    def __repr__(self) -> str:
        task = f"basis={self.basis!r}" if self.basis else f"gate={self.gate!r}"
        return f"InstructionSheet(party={self.party!r}, {task}, outcomes_needed={len(self.needs)})"

    def _repr_html_(self) -> str:
        return html_table(self.title, enumerate(self.steps, 1))


def _names(parties: Iterable[Vertex]) -> str:
    return ", ".join(map(repr, parties))


def instruction_sheets(protocol: ProtocolData) -> dict[Vertex, InstructionSheet]:
    """A sheet for every qubit, in the order of the qubits."""
    bit, ancillas = positions(protocol.measurements), set(protocol.ancillas)
    readers = defaultdict(list)
    for party, correction in protocol.corrections.items():
        for source in correction.x_from | correction.z_from:
            readers[source].append(party)

    def in_order(sources: Iterable[Vertex]) -> tuple[Vertex, ...]:
        return tuple(sorted(sources, key=bit.__getitem__))

    sheets = {}
    for qubit, party in enumerate(protocol.resource):
        correction = protocol.corrections.get(party, NO_CORRECTION)
        sheets[party] = InstructionSheet(
            party=party,
            qubit=qubit,
            is_ancilla=party in ancillas,
            basis=protocol.measurements.get(party),
            bit=bit.get(party),
            send_to=tuple(readers.get(party, ())),
            needs=in_order(correction.x_from | correction.z_from),
            gate=correction.gate,
            x_from=in_order(correction.x_from),
            z_from=in_order(correction.z_from),
        )
    return sheets
