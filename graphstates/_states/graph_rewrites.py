"""The steps of a `GraphState` that are given in terms of its graph."""

from collections.abc import Iterable

from graphstates._states.state_data import StateData
from simulate import InputError
from simulate._support.graphs import Vertex, fresh_names


class GraphRewrites(StateData):
    """The part of `GraphState` that edits the graph."""

    def local_complement(self, qubit: Vertex) -> None:
        """Complement a qubit's neighbourhood. The gates compensate: the state stays the same.

        Args:
            qubit: The qubit among whose neighbours every edge is toggled.

        Raises:
            InputError: If the qubit is unknown or was measured.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:3"))
            >>> state.local_complement(1)
            >>> list(state.graph.edges), state.corrections
            ([(0, 1), (0, 2), (1, 2)], {0: 'S_DAG', 1: 'SQRT_X', 2: 'S_DAG'})
        """
        self._engine.local_complement(self._index(qubit))

    def pivot(self, u: Vertex, v: Vertex) -> None:
        """Locally complement at u, v and u, for an edge uv. The state stays the same.

        Args:
            u: One end of the edge.
            v: The other end.

        Raises:
            InputError: If the two are not adjacent qubits of `graph`.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:3"))
            >>> state.pivot(0, 1)
            >>> list(state.graph.edges), state.gates
            ([(0, 1), (0, 2)], {0: 'H', 1: 'H'})
        """
        self._engine.pivot(*self._edge(u, v))

    def flip(self, qubits: Iterable[Vertex]) -> None:
        """Toggle every edge among some qubits, and keep the gates. A protocol pays one ancilla.

        Args:
            qubits: The qubits whose pairs are toggled.

        Raises:
            InputError: If a qubit is unknown or was measured.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:3"))
            >>> state.flip([0, 1, 2])
            >>> list(state.graph.edges)
            [(0, 2)]
        """
        self._engine.flip({self._index(qubit) for qubit in qubits})
        self._add_name(self._fresh_name("flip"))

    def attach(self, neighbours: Iterable[Vertex], name: Vertex | None = None) -> Vertex:
        """Add an ancilla to the graph.

        Args:
            neighbours: The qubits to join it to.
            name: Its name. By default it is the first free one of "ancilla0", "ancilla1", ….

        Returns:
            The ancilla's name.

        Raises:
            InputError: If a neighbour is unknown or was measured, or the name has been used.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:3"))
            >>> state.attach([0, 2])
            'ancilla0'
        """
        joined = {self._index(qubit) for qubit in neighbours}
        name = self._fresh_name("ancilla") if name is None else name
        if name in self._taken:
            raise InputError(f"a qubit is or was named {name!r}; give the ancilla a new name")
        self._number[name] = self._engine.attach(joined)
        self._add_name(name)
        return name

    def _fresh_name(self, prefix: str) -> str:
        return next(fresh_names(prefix, self._taken, len(self._names) - self._first_ancilla))

    def _add_name(self, name: Vertex) -> None:
        self._names.append(name)
        self._taken.add(name)
