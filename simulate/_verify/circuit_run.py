"""Judging a circuit that fits a tableau: which state it makes, and whether that is the target."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import stim

from simulate._support.errors import InputError
from simulate._support.graphs import Vertex, largest_first
from simulate._support.stim_text import instruction
from simulate._verify import failures
from simulate._verify.circuit_outline import CircuitOutline
from simulate._verify.exact_check import check_circuit
from simulate._verify.target_states import GraphAndGates
from simulate._verify.tensor_factors import entangled_pair, restricted, tensor_factors
from simulate._verify.verification import Failure, Verification

LOCAL = "after distribution, every operation acts on one qubit"
STABILIZERS = "every stabilizer of the promised state holds, with its sign, for every outcome"
_WITHIN_SITES = "after distribution, every operation stays within one site"
_ONE_STATE = "every outcome leaves the same state, signs included"
_EQUIVALENT = "with the missing one-qubit gates added, " + STABILIZERS
# Looking for missing gates takes cubic time, so unasked it is only done up to this size.
_HINT_QUBITS = 1_000


def locality(outline: CircuitOutline) -> str:
    """What is proved of a circuit that has no gate between sites."""
    return _WITHIN_SITES if outline.has_gates_within_sites else LOCAL


def non_local_failure(
    outline: CircuitOutline, names: Mapping[int, Vertex], label: failures.Label
) -> Failure | None:
    """The first gate between sites after distribution, if there is one."""
    if outline.non_local is None:
        return None
    gate, qubits = outline.non_local
    return failures.non_local(gate, [names[qubit] for qubit in qubits], outline.distribution, label)


def outcome_names(outline: CircuitOutline, names: Mapping[int, Vertex]) -> list[Vertex | None]:
    """Outcomes go by their qubit's name, or by their place if that is unclear. Padding has none."""
    records = [qubits for qubits in outline.records if qubits]
    is_clear = len({qubits[0] for qubits in records if len(qubits) == 1}) == len(records)
    return [
        None if not qubits else names[qubits[0]] if is_clear else f"record {index}"
        for index, qubits in enumerate(outline.records)
    ]


class CircuitRun:
    """One run of a circuit. `names` covers all its qubits, and `label` words them in messages."""

    def __init__(
        self,
        outline: CircuitOutline,
        output: Sequence[int],
        names: Mapping[int, Vertex],
        label: failures.Label,
    ) -> None:
        self.outline, self.names, self._label = outline, names, label
        self.output = {names[qubit]: qubit for qubit in output}
        self._local = locality(outline)
        simulator = stim.TableauSimulator(seed=0)
        simulator.set_num_qubits(max(names, default=-1) + 1)
        try:
            simulator.do(outline.circuit)
        except (ValueError, IndexError) as error:
            raise InputError(f"stim cannot run the circuit: {str(error).splitlines()[0]}") from None
        stabilizers = simulator.canonical_stabilizers()
        self._entangled = entangled_pair(stabilizers, output)
        if self._entangled:  # Then the output has a state only once the others are gone.
            simulator.do(stim.Circuit(instruction("R", sorted(names.keys() - set(output)))))
            stabilizers = simulator.canonical_stabilizers()
        self._stabilizers = stabilizers

    @cached_property
    def state(self) -> GraphAndGates:
        """What this run made. It is often not needed."""
        generators = restricted(self._stabilizers, list(self.output.values()))
        return GraphAndGates.from_generators(generators, list(self.output))

    def judge(self, target: GraphAndGates | None, up_to_local_cliffords: bool) -> Verification:
        """Without a target, the circuit must only make the same state on every outcome."""
        if failure := non_local_failure(self.outline, self.names, self._label):
            return replace(self.rejected(failure), checks=())
        if self._entangled:
            other, kept = (self.names[qubit] for qubit in self._entangled)
            return self.rejected(
                failures.left_entangled(other, kept, "is no output", "make it one", self._label)
            )
        if target is None:
            if self._variation:
                return self.rejected(self._variation)
            return self._verdict(self.state, (self._local, _ONE_STATE))
        if (failure := self._contradiction(target)) is None:
            return self._verdict(target, (self._local, STABILIZERS))
        from simulate._verify.missing_gates import missing_gates

        if up_to_local_cliffords:
            return self._judge_up_to_gates(target)
        may_hint = not self._variation and len(self.output) <= _HINT_QUBITS
        if may_hint and (gates := missing_gates(self.state, target)):
            message = failure.message + failures.only_gates_missing(gates, self._label)
            return replace(self.rejected(replace(failure, message=message)), missing_gates=gates)
        return self.rejected(failure)

    def rejected(self, failure: Failure) -> Verification:
        """The failure, with the state of this run."""
        result = self._verdict(self.state, (self._local,))
        return replace(result, failure=failure, varies=self._variation is not None)

    def _judge_up_to_gates(self, target: GraphAndGates) -> Verification:
        from simulate._verify.missing_gates import before_gates, missing_gates

        if self._variation:
            return self.rejected(self._variation)
        if (gates := missing_gates(self.state, target)) is None:
            message = "no one-qubit Cliffords turn the state that it makes into the target"
            return self.rejected(Failure("inequivalent", message))
        made = before_gates(target, gates)
        if failure := self._contradiction(made):  # The verdict rests on stim, not on the search.
            return self.rejected(failure)
        return replace(self._verdict(made, (self._local, _EQUIVALENT)), missing_gates=gates)

    @cached_property
    def _variation(self) -> Failure | None:
        """Outcomes that give another state than this run did."""
        return self._contradiction(self.state)

    def _contradiction(self, state: GraphAndGates) -> Failure | None:
        undone = self.outline.circuit + stim.Circuit(state.undoing_text(self.output))
        if violation := check_circuit(undone, self.output):
            measured = outcome_names(self.outline, self.names)
            return failures.broken_stabilizer(violation, state, measured, self._label)
        return None

    def _verdict(self, state: GraphAndGates, checks: tuple[str, ...]) -> Verification:
        parts = tensor_factors(stabilizer.pauli_indices() for stabilizer in self._stabilizers)
        output = set(self.output.values())
        named = ([self.names[qubit] for qubit in part] for part in parts if part <= output)
        factors = largest_first(named, self.output)
        return Verification(checks, None, factors, state.graph, state.gates)
