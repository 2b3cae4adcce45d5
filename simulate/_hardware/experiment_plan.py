"""All that it takes to read an experiment's results, and the fingerprint that ties them to it."""

import hashlib
import json
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from simulate._hardware.experiment_result import ExperimentResult
from simulate._hardware.fitting import BackendFit
from simulate._hardware.mitigation import Flips
from simulate._hardware.qiskit_export import (
    Bases,
    Bits,
    conditional_paulis,
    corrected_bits,
    flipping_outcomes,
    qubit_numbers,
    raw_bits,
)
from simulate._hardware.result_forms import circuit_metadata, circuit_results
from simulate._hardware.witness import analysis
from simulate._model.protocol_data import ProtocolData
from simulate._support.backends import DEAD_READOUT, error_rate
from simulate._support.errors import InputError, InputNote
from simulate._support.estimates import check_confidence
from simulate._support.graphs import Vertex, positions

_FINGERPRINT_KEY, _LAYOUT_KEY = "graphstates-plan", "graphstates-layout"


@dataclass(frozen=True)
class ExperimentPlan:
    """An experiment without its circuits. `layout` and `readout_errors` follow the qubits."""

    protocol: ProtocolData
    settings: Sequence[Bases]
    feed_forward: bool
    layout: list[int] | None = None
    readout_errors: list[float] | None = None

    def fingerprints(self) -> list[str]:
        """One for each circuit. Run files and jobs outlive releases, so this must never change.

        It covers what the meaning of the bits depends on. The route is left out, so that a plan
        which is rebuilt after a new calibration still reads its results.
        """
        protocol, number = self.protocol, positions(self.protocol.resource)

        def numbers(qubits: Iterable[Vertex]) -> list[int]:
            return sorted(number[qubit] for qubit in qubits)

        shared = [
            [sorted(map(numbers, graph.edges)) for graph in (protocol.resource, protocol.target)],
            [[number[qubit], basis] for qubit, basis in protocol.measurements.items()],
            [
                [number[qubit], fix.gate, numbers(fix.x_from), numbers(fix.z_from)]
                for qubit, fix in protocol.corrections.items()
            ],
            self.feed_forward and bool(conditional_paulis(protocol)),
        ]
        texts = (json.dumps([*shared, "".join(bases.values())]) for bases in self.settings)
        return [hashlib.sha256(text.encode()).hexdigest()[:16] for text in texts]

    def stamp(self, circuits: Iterable[Any]) -> None:
        """Samplers hand a circuit's metadata back with its result."""
        for circuit, fingerprint in zip(circuits, self.fingerprints(), strict=True):
            circuit.metadata = {**circuit.metadata, _FINGERPRINT_KEY: fingerprint}
            if self.layout:
                circuit.metadata[_LAYOUT_KEY] = self.layout

    def bits_in(self, results: Any, *, same_layout: bool = False) -> list[Bits]:
        """The raw bits of a job's results, which must be those of this plan."""
        each = circuit_results(results)
        if len(each) != len(self.settings):
            raise InputError(
                f"the experiment has {len(self.settings)} circuits, but there are {len(each)} "
                "results; give job.result() of a job with all its circuits, or their counts, "
                "in order"
            )
        self._check_fingerprints(fingerprints_in(each))
        layout = circuit_metadata(each[0]).get(_LAYOUT_KEY)
        if same_layout and list(layout or ()) not in ([], self.layout):
            raise InputError(
                "the results come from other physical qubits than this plan's, so its readout "
                "errors do not apply; leave out readout mitigation"
            )
        return [
            raw_bits(self.protocol, result, bases)
            for result, bases in zip(each, self.settings, strict=True)
        ]

    def _check_fingerprints(self, found: list[object]) -> None:
        if not any(found):
            warnings.warn(
                "the results carry no fingerprint, so nothing shows that they belong to this plan",
                InputNote,
                stacklevel=4,
            )
        elif found != self.fingerprints():
            remedy = "give those of these circuits, in order, or rebuild the plan as it was sent"
            if found == replace(self, feed_forward=not self.feed_forward).fingerprints():
                remedy = (
                    f"they were taken {'without' if self.feed_forward else 'with'} feed-forward, "
                    f"so rebuild it with the same backend or feed_forward={not self.feed_forward}"
                )
            raise InputError(f"the results belong to another plan; {remedy}")

    def check_options(self, confidence: float, mitigate_readout: bool) -> None:
        """Refuse what `analysis` could not do, before any shot is paid for."""
        check_confidence(confidence)
        if mitigate_readout and self.readout_errors is None:
            raise InputError(
                "readout mitigation needs the calibration of a backend, and this plan has none; "
                "leave it out, or make the plan with a device or a fake backend"
            )

    def analysis(
        self, raw: Sequence[Bits], confidence: float, mitigate_readout: bool
    ) -> ExperimentResult:
        """The result for the raw bits of each setting."""
        bits = [
            corrected_bits(self.protocol, read, bases, self.feed_forward)
            for read, bases in zip(raw, self.settings, strict=True)
        ]
        misreads = list(map(self._misreads, self.settings)) if mitigate_readout else None
        return analysis(self.protocol.target, self.settings, bits, float(confidence), misreads)

    def _misreads(self, bases: Bases) -> Flips:
        """A wrong outcome calls for wrong Paulis, whether the device applies them or we do."""
        flipped: dict[Vertex, set[Vertex]] = defaultdict(set)
        for qubit, basis in bases.items():
            for source in (qubit, *flipping_outcomes(self.protocol, qubit, basis)):
                flipped[source].add(qubit)
        errors = zip(self.protocol.resource, self.readout_errors or (), strict=True)
        return [(e, frozenset(flipped[qubit])) for qubit, e in errors if 0 < e < DEAD_READOUT]


def fingerprints_in(results: Iterable[Any]) -> list[object]:
    """The fingerprint that each result carries, or None."""
    return [circuit_metadata(result).get(_FINGERPRINT_KEY) for result in results]


def readout_errors(fit: BackendFit) -> list[float] | None:
    """The error of the measurement that each qubit gets; None if the backend states none."""
    steps = (step for step in fit.circuit.data if step.name.startswith("measure"))
    name = {qubit_numbers(fit.circuit, step)[0]: step.name for step in steps}
    errors = [error_rate(fit.backend.target, name[place], place) for place in fit.layout.values()]
    return errors if any(errors) else None
