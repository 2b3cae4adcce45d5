"""`GraphState`, with the steps that a device performs: gates and measurements."""

from graphstates._states.graph_rewrites import GraphRewrites
from simulate import InputError
from simulate._support.cliffords import clifford_number, pauli_number
from simulate._support.graphs import Vertex


class GraphState(GraphRewrites):
    """The graph state of `graph`, followed by the one-qubit `gates`; exact in signs.

    Methods change the object in place, and it remembers them for `to_protocol`. A step costs at
    most the product of two degrees. After Anders and Briegel, "Fast simulation of stabilizer
    circuits using a graph state representation" (2006).

    Args:
        graph: A simple undirected graph, whose vertices name the qubits. It is not changed.
        gates: One-qubit Cliffords to apply to some of the qubits, by their stim names.
        seed: Fixes the random outcomes. None gives fresh ones.

    Raises:
        InputError: If the graph is not simple, or `gates` names an unknown qubit or gate.

    Example:
        >>> import networkx as nx
        >>> state = GraphState(nx.path_graph("abc"))
        >>> state.measure("b", "Y", outcome=0)
        0
        >>> list(state.graph.edges), state.corrections
        ([('a', 'c')], {'a': 'S_DAG', 'c': 'S_DAG'})
        >>> state.to_protocol().verify().ok
        True
    """

    def apply(self, qubit: Vertex, gate: str) -> None:
        """Apply a one-qubit Clifford.

        Args:
            qubit: The qubit to act on.
            gate: Its stim name, such as "H", "S" or "SQRT_X".

        Raises:
            InputError: If the qubit is unknown or was measured, or the gate is no such Clifford.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:2"))
            >>> state.apply(0, "S")
            >>> state.apply(0, "S")
            >>> state.gates
            {0: 'Z'}
        """
        self._engine.apply(self._index(qubit), clifford_number(gate))

    def correct(self) -> None:
        """Apply the `corrections`, which leaves exactly the graph state of `graph`.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:3"))
            >>> state.local_complement(1)
            >>> state.correct()
            >>> state == gs.GraphState(gs.graph_family("cycle:3"))
            True
        """
        for qubit, gate in self.corrections.items():
            self.apply(qubit, gate)

    def measure(
        self,
        qubit: Vertex,
        basis: str,
        outcome: int | None = None,
        *,
        partner: Vertex | None = None,
    ) -> int:
        """Measure a qubit and remove it.

        Args:
            qubit: The qubit to measure.
            basis: "X", "Y" or "Z".
            outcome: The outcome to force. By default it is drawn as nature would.
            partner: The neighbour to pivot with if the measurement reads X on the graph; by
                default one of least degree. It chooses the graph, not the state.

        Returns:
            The outcome: 0 for eigenvalue +1, and 1 for -1.

        Raises:
            InputError: If the qubit is unknown or was measured, the basis or the outcome is
                impossible, or `partner` is no neighbour.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:3"))
            >>> state.measure(1, "Z", outcome=1), state.corrections
            (1, {0: 'Z', 2: 'Z'})
        """
        index, pauli = self._index(qubit), pauli_number(basis)
        pivot = None if partner is None else self._edge(qubit, partner)[1]
        fixed = self._engine.fixed_outcome(index, pauli)
        if outcome is None:
            outcome = self._random.getrandbits(1) if fixed is None else fixed
        elif outcome not in (0, 1):
            raise InputError(f"{outcome!r} is no outcome; use 0 for eigenvalue +1, and 1 for -1")
        elif fixed not in (None, outcome):
            raise InputError(f"{basis} on {qubit!r} always gives {fixed}; do not force {outcome}")
        self._engine.measure(index, pauli, int(outcome), pivot)
        del self._number[qubit]
        return int(outcome)
