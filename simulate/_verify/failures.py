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
        f"which is {distribution}; if these qubits share a site, say so with sites="
    )
    return Failure("non-local", message, tuple(qubits))


def wrong_size(output: Sequence[int], wanted: int) -> Failure:
    """An output that cannot be matched with the target."""
    return Failure(
        "qubits",
        f"the circuit leaves {counted(len(output), 'qubit')} ({name_some(output)}), but the target "
        f"has {wanted:,}; name the output with output_qubits=",
    )


def left_entangled(other: Vertex, output: Vertex, role: str, remedy: str, label: Label) -> Failure:
    """A qubit that should have let go of the output."""
    message = (
        f"{label(other)} {role} but stays entangled with {label(output)}; measure it, or {remedy}"
    )
    return Failure("entangled", message, (other, output))


def broken_stabilizer(
    violation: Violation, state: GraphAndGates, measured: Sequence[Vertex | None], label: Label
) -> Failure:
    """A stabilizer of `state`, and outcomes on which it does not hold."""
    paulis, sign = state.generator(violation.qubit)
    stabilizer = {qubit: PAULI_NAMES[pauli] for qubit, pauli in paulis.items()}
    outcomes, when = _outcomes(violation, measured, label)
    fault = "has the wrong sign" if violation.always else "is not +1"
    message = f"the stabilizer {_written(stabilizer, sign, label)} {fault}{when}"
    return Failure("stabilizer", message, (violation.qubit,), stabilizer, outcomes)


def broken_flow(
    violation: Violation,
    pauli: str,
    qubit: int,
    image: tuple[Mapping[Vertex, str], int],
    measured: Sequence[Vertex | None],
    label: Label,
) -> Failure:
    """A Pauli on an input qubit that does not become its `image`, which comes with its sign."""
    outcomes, when = _outcomes(violation, measured, label)
    fault = "gets the wrong sign" if violation.always else "does not"
    message = (
        f"{pauli} on the input {label(qubit)} should become {_written(*image, label)}, but "
        f"{fault}{when}"
    )
    return Failure("operation", message, (qubit,), image[0], outcomes)


def _written(paulis: Mapping[Vertex, str], sign: int, label: Label) -> str:
    return "-" * sign + shortened((f"{p}({label(q)})" for q, p in paulis.items()), " ")


def _outcomes(
    violation: Violation, measured: Sequence[Vertex | None], label: Label
) -> tuple[dict[Vertex, int], str]:
    pairs = zip(measured, violation.outcomes, strict=True)
    outcomes: dict[Vertex, int] = {qubit: bit for qubit, bit in pairs if qubit is not None}
    ones_first = sorted(outcomes.items(), key=lambda item: -item[1])
    listed = shortened(f"{label(qubit)}: {bit}" for qubit, bit in ones_first)
    return outcomes, f" when the outcomes are {listed}" * bool(outcomes)


def doubtful_readout(qubits: Sequence[int]) -> str:
    """What a rejection adds when some final measurements were not taken for the readout."""
    return (
        f"; the last measurement of {counted(len(qubits), 'qubit')} ({name_some(qubits)}) counts "
        "as a step whose outcome is not used, so if it only reads the result, give the target or "
        "name the output with output_qubits="
    )


def only_gates_missing(gates: Mapping[Vertex, str], label: Label) -> str:
    """What a rejection adds when the state is the target up to local Cliffords."""
    listed = shortened(f"{gate} on {label(qubit)}" for qubit, gate in gates.items())
    return (
        f"; it is the target up to local Cliffords, so all that is missing is {listed} at the end "
        "(up_to_local_cliffords=True accepts that)"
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
