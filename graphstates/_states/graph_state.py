"""`GraphState`, with the steps that a device performs: gates and measurements."""

from collections.abc import Sequence, Sized

from graphstates._states.graph_rewrites import GraphRewrites
from simulate import InputError
from simulate._support.cliffords import X, Y, Z, clifford_number, pauli_number
from simulate._support.graphs import Vertex


class GraphState(GraphRewrites):
    """The graph state of `graph`, followed by the one-qubit `gates`; exact in signs.

    Methods change the object in place, and it remembers them for `to_protocol`. A step costs at
    most the product of two degrees. After Anders and Briegel, "Fast simulation of stabilizer
    circuits using a graph state representation" (2006).

    Args:
        graph: A simple undirected graph, whose vertices name the qubits, or any other *state*: a
            `GraphState`, a stim tableau, a list of Pauli strings, or Qiskit's `Clifford`,
            `StabilizerState` or `PauliList`. Their qubits are 0, 1, …, as their own library counts
            them. It is not changed. For a code's generators, see `from_stabilizers`.
        gates: One-qubit Cliffords to apply to some of the qubits, by their stim names.
        seed: Fixes the random outcomes. None gives fresh ones.

    Raises:
        InputError: If `graph` is no state, or `gates` names an unknown qubit or gate.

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
        outcome = self._drawn(_agreed(_outcome(outcome), fixed, f"{basis} on {qubit!r}"))
        self._engine.measure(index, pauli, outcome, pivot)
        del self._number[qubit]
        return outcome

    def cz(self, u: Vertex, v: Vertex) -> None:
        """Apply a CZ gate. Without gates on the two, it toggles their edge.

        A protocol acts on one qubit at a time, so it pays one ancilla for this.

        Args:
            u: One qubit.
            v: Another.

        Raises:
            InputError: If the two are the same, or one is unknown or was measured.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:3"))
            >>> state.cz(0, 2)
            >>> state == gs.GraphState(gs.graph_family("cycle:3"))
            True
        """
        self._engine.controlled(*self._two(u, v), Z)
        self._add_name(self._fresh_name("cz"))

    def cnot(self, control: Vertex, target: Vertex) -> None:
        """Apply a CNOT gate. Without gates on the two, `control` toggles the target's neighbours.

        A protocol pays one ancilla for it.

        Args:
            control: The qubit that decides.
            target: The qubit that gets X.

        Raises:
            InputError: If the two are the same, or one is unknown or was measured.

        Example:
            >>> import networkx as nx
            >>> state = GraphState(nx.Graph(["ab", "cd"]))
            >>> state.cnot("b", "c")
            >>> list(state.graph.edges), state.gates
            ([('a', 'b'), ('b', 'd'), ('c', 'd')], {})
        """
        self._engine.controlled(*self._two(control, target), X)
        self._add_name(self._fresh_name("cnot"))

    def fuse_type_1(
        self, kept: Vertex, lost: Vertex, outcomes: Sequence[int | None] | None = None
    ) -> tuple[int, int]:
        """Measure ZZ on two qubits, then X on the second: `kept` takes over its neighbours.

        Linear optics achieves this when the first outcome is 0, and otherwise measures both qubits
        in Z. A protocol pays one ancilla for it, and covers every outcome.

        Args:
            kept: The qubit that stays.
            lost: The qubit that is removed.
            outcomes: The two outcomes to force; None, for either or both, draws them.

        Returns:
            The outcomes of ZZ and of X: 0 for eigenvalue +1, and 1 for -1.

        Raises:
            InputError: If the qubits are the same, unknown or measured, or the outcomes are
                impossible. The state is then unchanged.

        Example:
            >>> import networkx as nx
            >>> state = GraphState(nx.Graph(["ab", "cd"]))
            >>> state.fuse_type_1("b", "c", (0, 1))
            (0, 1)
            >>> list(state.graph.edges), state.corrections
            ([('a', 'b'), ('b', 'd')], {'b': 'Z'})
        """
        engine, (u, v), (parity, last) = self._engine, self._two(kept, lost), _pair(outcomes)
        fixed = engine.fixed_parity({u: Z, v: Z})
        parity = self._drawn(_agreed(parity, fixed, f"ZZ on {kept!r} and {lost!r}"))
        ancilla = engine.attach_controlling({u: Z, v: Z})
        self._add_name(self._fresh_name("fusion"))
        engine.measure(ancilla, X, parity, v if v in engine.graph.neighbours(ancilla) else None)
        return parity, self.measure(lost, "X", last)

    def fuse_type_2(
        self, u: Vertex, v: Vertex, outcomes: Sequence[int | None] | None = None
    ) -> tuple[int, int]:
        """Measure XZ and ZX on two qubits, which removes both and joins their neighbourhoods.

        This is the Bell measurement of a fusion that succeeds; for XX and ZZ, apply H to `v` first.
        A protocol pays one ancilla for it, and covers every outcome.

        Args:
            u: The first qubit.
            v: The second.
            outcomes: The two outcomes to force; None, for either or both, draws them.

        Returns:
            The outcomes of XZ and of ZX: 0 for eigenvalue +1, and 1 for -1.

        Raises:
            InputError: If the qubits are the same, unknown or measured, or the outcomes are
                impossible. The state is then unchanged.

        Example:
            >>> import networkx as nx
            >>> state = GraphState(nx.Graph(["ab", "cd"]))
            >>> state.fuse_type_2("b", "c", (1, 0))
            (1, 0)
            >>> list(state.graph.edges), state.corrections
            ([('a', 'd')], {'d': 'Z'})
        """
        engine, (i, j), (first, second) = self._engine, self._two(u, v), _pair(outcomes)
        where = f"on {u!r} and {v!r}"
        _agreed(first, engine.fixed_parity({i: X, j: Z}), f"XZ {where}")
        _agreed(second, engine.fixed_parity({i: Z, j: X}), f"ZX {where}")
        if second is not None and (product := engine.fixed_parity({i: Y, j: Y})) is not None:
            first = _agreed(first, product ^ second, f"with ZX at {second}, XZ {where}")
        engine.controlled(i, j, Z)  # It turns XZ and ZX into X on each qubit.
        self._add_name(self._fresh_name("fusion"))
        partner = v if j in engine.graph.neighbours(i) else None
        return self.measure(u, "X", first, partner=partner), self.measure(v, "X", second)

    def _two(self, u: Vertex, v: Vertex) -> tuple[int, int]:
        first, second = self._index(u), self._index(v)
        if first == second:
            raise InputError(f"both qubits are {u!r}; name two different ones")
        return first, second

    def _drawn(self, outcome: int | None) -> int:
        return self._random.getrandbits(1) if outcome is None else outcome


def _outcome(given: int | None) -> int | None:
    if given not in (None, 0, 1):
        raise InputError(f"{given!r} is no outcome; use 0 for eigenvalue +1, and 1 for -1")
    return None if given is None else int(given)


def _pair(outcomes: Sequence[int | None] | None) -> list[int | None]:
    if outcomes is not None and not (isinstance(outcomes, Sized) and len(outcomes) == 2):
        raise InputError(f"the outcomes are {outcomes!r}; a fusion has two, such as (0, 1)")
    return [None, None] if outcomes is None else [_outcome(given) for given in outcomes]


def _agreed(outcome: int | None, fixed: int | None, measurement: str) -> int | None:
    """The outcome that is forced or certain, if any."""
    if None not in (outcome, fixed) and outcome != fixed:
        raise InputError(f"{measurement} always gives {fixed}; do not force {outcome}")
    return fixed if outcome is None else outcome
