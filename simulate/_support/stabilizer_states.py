"""What both packages mean by a state, and the one step from any state to a graph with gates.

A graph stands for any stabilizer state once it carries, in `graph.graph`, the one-qubit gates that
follow its graph state. `graph_of` makes such a graph, and `gates_of` reads them.
"""

import typing
import warnings
import zlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import networkx as nx
import stim

from simulate._support.cliffords import clifford_number, composed_gates, is_diagonal
from simulate._support.errors import InputError, InputNote
from simulate._support.extras import is_qiskit
from simulate._support.graphs import GATES_KEY, Graph, Vertex, check_simple, spelling


@typing.runtime_checkable
class HasGraphAndGates(typing.Protocol):
    """A `GraphState`, which this package may not import."""

    @property
    def graph(self) -> Graph: ...
    @property
    def gates(self) -> Mapping[Vertex, str]: ...


class _QiskitOperator(typing.Protocol):
    """A `Clifford`, `StabilizerState` or `PauliList`, named without importing Qiskit."""

    @property
    def num_qubits(self) -> int | None: ...


Stabilizers: TypeAlias = stim.Tableau | Iterable[stim.PauliString | str] | _QiskitOperator
State: TypeAlias = Graph | HasGraphAndGates | Stabilizers
#: A character for each logical qubit, or the logical operators that stabilize the state.
Logical: TypeAlias = str | Stabilizers

# Row reduction holds a matrix of this many bits squared.
MOST_QUBITS = 30_000


def graph_of(state: State, role: str = "the graph", *, form_matters: bool = False) -> Graph:
    """The graph of any state, with its gates attached. A graph is checked and not copied.

    With `form_matters` the caller's answer differs between locally equivalent graphs, so a note
    says when the graph was our choice.
    """
    if isinstance(state, nx.Graph):
        check_simple(state, role)
        return state
    if isinstance(state, HasGraphAndGates):
        check_simple(graph := state.graph, role)
        return with_gates(graph, state.gates)
    if isinstance(state, Iterable) and iter(state) is state:
        state = list(state)
    if not is_stabilizers(state):
        raise InputError(
            f"{role} is a {type(state).__name__}, not a networkx graph or a stabilizer state; "
            "build one with networkx.Graph(edges) or read_graph(path), or list its Pauli strings"
        )
    try:
        graph = graph_of_stabilizers(state)
    except InputError as error:
        where = " in GraphState.from_stabilizers" * str(error).endswith("logical=")
        raise InputError(f"{role}: {error}{where}") from None
    if form_matters and not all(is_diagonal(clifford_number(g)) for g in gates_of(graph).values()):
        warnings.warn(
            f"{role}: this answer depends on which of the state's equivalent graphs is taken; it "
            "is for GraphState(state).graph",
            InputNote,
            stacklevel=3,
        )
    return graph


def graph_of_stabilizers(
    stabilizers: Stabilizers, names: Iterable[Vertex] | None = None, logical: Logical | None = None
) -> Graph:
    """The graph, with its gates attached, of a state or of a code's `logical` state."""
    from simulate._support.graph_form import graph_form

    form = graph_form(signed_generators(stabilizers), logical_choice(logical))
    if form.note:
        warnings.warn(form.note, InputNote, stacklevel=3)
    size = len(form.cliffords)
    qubits: list[Vertex] = list(range(size) if names is None else names)
    if not len(qubits) == len(set(qubits)) == size:
        raise InputError(f"the state has {size} qubits; give as many distinct names")
    graph: Graph = nx.empty_graph(qubits)
    graph.add_edges_from((qubits[u], qubits[v]) for u, v in form.edges)
    graph.graph.update(gates_attribute(qubits, form.gates(qubits)))
    return graph


def logical_choice(logical: Logical | None) -> str | list[stim.PauliString] | None:
    """The label, or the operators. Text with a letter of a Pauli is operators between commas."""
    if isinstance(logical, str) and set(logical) & set("XYZ"):
        logical = logical.split(",")
    if logical is None or isinstance(logical, str):
        return logical
    if not (isinstance(logical, Iterable) or is_stabilizers(logical)):
        raise InputError(f"the logical state is {logical!r}; give text such as '0' or '+'")
    return signed_generators(logical, "logical operator")


def gates_attribute(qubits: Collection[Vertex], gates: Mapping[Vertex, str]) -> dict[str, object]:
    """The entry of `graph.graph`: a checksum of the qubits' names, and then each one's gate.

    It is text, because networkx's writers refuse a dictionary there.
    """
    if not gates:
        return {}
    return {GATES_KEY: " ".join([_checksum(qubits), *(gates.get(qubit, "I") for qubit in qubits)])}


def _checksum(qubits: Iterable[Vertex]) -> str:
    return f"{zlib.crc32(ascii(list(map(spelling, qubits))).encode()):08x}"


def with_gates(graph: Graph, gates: Mapping[Vertex, str]) -> Graph:
    """The graph with these gates in place of its own. It is copied only if they differ."""
    attribute = gates_attribute(graph, gates)
    if graph.graph.get(GATES_KEY) == attribute.get(GATES_KEY):
        return graph
    twin = graph.copy()
    twin.graph.pop(GATES_KEY, None)
    twin.graph.update(attribute)
    return twin


def gates_of(graph: Graph) -> dict[Vertex, str]:
    """The gates that turn the graph's state into the state it stands for, identities left out."""
    if GATES_KEY not in graph.graph:
        return {}
    checksum, *gates = str(graph.graph[GATES_KEY]).split(" ")
    if checksum != _checksum(graph) or len(gates) != len(graph):
        warnings.warn(
            "the graph's vertices have changed since it was read, so its one-qubit gates are left "
            "out; to keep them, change GraphState(graph) instead",
            InputNote,
            stacklevel=2,
        )
        return {}
    return composed_gates(dict(zip(graph, gates, strict=True)))


def is_stabilizers(value: object) -> bool:
    """Whether the value gives a state by Pauli operators, on qubits that have only numbers."""
    if is_qiskit(value, "Clifford", "StabilizerState", "PauliList"):
        return True
    if not isinstance(value, Sequence | set | frozenset) or isinstance(value, str):
        return isinstance(value, stim.Tableau)
    return bool(value) and all(map(_is_pauli, value))


def signed_generators(stabilizers: Any, noun: str = "generator") -> list[stim.PauliString]:
    """The operators in stim's form, where qubit 0 is on the left. Qiskit's qubit i stays qubit i.

    A tableau or a `Clifford` stands for the state that it makes from |0…0⟩.
    """
    if isinstance(stabilizers, stim.Tableau):
        return list(stabilizers.to_stabilizers())
    if is_qiskit(stabilizers, "StabilizerState"):
        stabilizers = stabilizers.clifford
    if is_qiskit(stabilizers, "Clifford"):
        rows = zip(stabilizers.stab_x, stabilizers.stab_z, stabilizers.stab_phase, strict=True)
        return [stim.PauliString.from_numpy(xs=x, zs=z, sign=-1 if s else 1) for x, z, s in rows]
    if is_qiskit(stabilizers, "PauliList"):
        stabilizers = list(stabilizers)
    if isinstance(stabilizers, str) or not isinstance(stabilizers, Iterable):
        raise InputError(
            f"the {noun}s are one {type(stabilizers).__name__}; give a list such as ['XX', 'ZZ']"
        )
    return [pauli_string(item, f"{noun} {index}") for index, item in enumerate(stabilizers)]


def pauli_string(item: Any, place: str) -> stim.PauliString:
    """One operator with a real sign, from text, from stim or from Qiskit."""
    if is_qiskit(item, "Pauli"):
        item = stim.PauliString.from_numpy(xs=item.x, zs=item.z, sign=(-1j) ** int(item.phase))
    pauli = _parsed(item) if isinstance(item, str) else item
    if not isinstance(pauli, stim.PauliString):
        raise InputError(f"{place}, {repr(item)[:60]}, is no Pauli string; write it like '-XZI'")
    if pauli.sign.imag:
        raise InputError(f"{place}, {str(pauli)[:60]}, has an imaginary sign; use + or -")
    if len(pauli) > MOST_QUBITS:
        raise InputError(f"{place} has over {MOST_QUBITS:,} qubits; give such a state as a graph")
    return pauli


def _parsed(text: str) -> stim.PauliString | None:
    text = "".join(text.split())
    # In the form X0*Z5, stim would set memory aside for any index, however large.
    longest = max(map(len, "".join(c if c.isdigit() else " " for c in text).split()), default=0)
    try:
        return stim.PauliString(text) if longest <= len(str(MOST_QUBITS)) else None
    except (ValueError, TypeError):
        return None


def _is_pauli(item: object) -> bool:
    return isinstance(item, str | stim.PauliString) or is_qiskit(item, "Pauli")
