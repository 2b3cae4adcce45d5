"""The words of each rejection. `label` says what a message calls a qubit."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from simulate._support.cliffords import PAULI_NAMES
from simulate._support.graphs import Graph, Vertex, name_some, positions
from simulate._support.messages import counted
from simulate._verify.exact_check import Violation
from simulate._verify.target_states import GraphAndGates
from simulate._verify.verification import Failure

Label = Callable[[Vertex], str]


def shortened(items: Iterable[str], separator: str = ", ", most: int = 8) -> str:
    """The first few."""
    words = list(items)
    return separator.join(words[:most] + ["..."] * (len(words) > most))


def non_local(gate: str, qubits: list[Vertex], distribution: str, label: Label) -> Failure:
    """A gate that needs the parties to meet."""
    message = (
        f"{gate} on {shortened(map(label, qubits))} is not local but comes after distribution, "
        f"which is {distribution}; if these qubits share a site, say so with --site or sites="
    )
    return Failure("non-local", message, tuple(qubits))


def wrong_size(output: Sequence[int], wanted: int) -> Failure:
    """An output that cannot be matched with the target."""
    return Failure(
        "qubits",
        f"the circuit leaves {counted(len(output), 'qubit')} ({name_some(output)}), but the target "
        f"has {wanted:,}; name the output with --output-qubits or output_qubits=",
    )


def left_entangled(other: Vertex, output: Vertex, role: str, remedy: str, label: Label) -> Failure:
    """A qubit that should have let go of the output."""
    message = (
        f"{label(other)} {role} but stays entangled with {label(output)}; measure it, or {remedy}"
    )
    return Failure("entangled", message, (other, output))


def broken_stabilizer(
    violation: Violation, state: GraphAndGates, measured: Sequence[Vertex], label: Label
) -> Failure:
    """A stabilizer of `state`, and outcomes on which it does not hold."""
    paulis, sign = state.generator(violation.qubit)
    stabilizer = {qubit: PAULI_NAMES[pauli] for qubit, pauli in paulis.items()}
    outcomes = dict(zip(measured, violation.outcomes, strict=True))
    written = "-" * sign + shortened((f"{p}({label(q)})" for q, p in stabilizer.items()), " ")
    message = f"the stabilizer {written} " + (
        "has the wrong sign" if violation.always else "is not +1"
    )
    if outcomes:
        ones_first = sorted(outcomes.items(), key=lambda item: -item[1])
        listed = shortened(f"{label(qubit)}: {bit}" for qubit, bit in ones_first)
        message += f" when the outcomes are {listed}"
    return Failure("stabilizer", message, (violation.qubit,), stabilizer, outcomes)


def only_gates_missing(gates: Mapping[Vertex, str], label: Label) -> str:
    """What a rejection adds when the state is the target up to local Cliffords."""
    listed = shortened(f"{gate} on {label(qubit)}" for qubit, gate in gates.items())
    return (
        f"; it is the target up to local Cliffords, so all that is missing is {listed} at the end "
        "(--up-to-local-cliffords or up_to_local_cliffords=True accepts that)"
    )


def false_cluster(
    cluster: frozenset[Vertex], factors: Iterable[frozenset[Vertex]], graph: Graph
) -> Failure:
    """A claimed cluster that is no tensor factor."""
    order = positions(graph).__getitem__
    members = sorted(cluster, key=order)
    factor = next(factor for factor in factors if members[0] in factor)
    other = min(factor ^ cluster, key=order)
    fact = "is" if other in factor else "is not"
    message = (
        f"the cluster {name_some(members)} is no tensor factor of the simulated state: "
        f"{members[0]!r} {fact} in one factor with {other!r}"
    )
    return Failure("clusters", message, (members[0], other))
