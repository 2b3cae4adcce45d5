"""Writing a delivery as local gates, teleportations and fan-outs on the state's own qubits."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from simulate._delivery.delivery import Delivery
from simulate._delivery.delivery_data import TWO_QUBIT_GATES
from simulate._delivery.recorder import Recorder
from simulate._support.cliffords import IDENTITY, NAMES, X, Z, clifford_number
from simulate._support.errors import InputError
from simulate._support.graphs import (
    Graph,
    Vertex,
    check_known,
    check_partition,
    check_simple,
    name_some,
    snapshot,
)


class DeliveryBuilder:
    """Writes down a `Delivery`, and works out its measurements and corrections.

    Every qubit starts in |+⟩, and takes no memory before its first gate. Until then the half of a
    pair can stand in for it, which saves a gate and a measurement.

    Args:
        sites: The site at which each qubit starts.

    See Also:
        `fewest_pairs` searches for a delivery.

    Example:
        >>> import networkx as nx
        >>> builder = DeliveryBuilder({"a": "Delft", "b": "Leiden", "c": "Haarlem"})
        >>> builder.fan_out(["a"], [("Delft", "Leiden"), ("Leiden", "Haarlem")], z=["b", "c"])
        >>> delivery = builder.finish(nx.star_graph("abc"))
        >>> delivery, delivery.verify().ok
        (Delivery(qubits=3, pairs=2, local_gates=1), True)
    """

    def __init__(self, sites: Mapping[Vertex, Vertex]) -> None:
        self._site = dict(sites)
        #: The circuit qubit that holds each qubit, once that has had a gate.
        self._held: dict[Vertex, int] = {}
        self._recorder = Recorder()

    def gate(self, name: str, *qubits: Vertex) -> None:
        """Apply a gate within one site.

        Args:
            name: "CX", "CZ", or the stim name of a one-qubit Clifford.
            *qubits: What it acts on, the control first.

        Raises:
            InputError: If the gate or a qubit is unknown, or the qubits are at two sites.

        Example:
            >>> builder = DeliveryBuilder({"a": "Delft", "b": "Delft"})
            >>> builder.gate("CZ", "a", "b")
        """
        name = name if name in TWO_QUBIT_GATES else NAMES[clifford_number(name)]
        if not len(set(qubits)) == len(qubits) == 1 + (name in TWO_QUBIT_GATES):
            raise InputError(
                f"{name} cannot act on {qubits}; CX and CZ take two qubits, others one"
            )
        self._common_site(qubits)
        if name != NAMES[IDENTITY]:
            self._recorder.gate(name, *map(self._made, qubits))

    def teleport(self, qubit: Vertex, path: Sequence[Vertex]) -> None:
        """Move a qubit, for one pair on each link. One that has had no gate needs no pair.

        Args:
            qubit: The qubit.
            path: The sites from the qubit's own to its new one.

        Raises:
            InputError: If the qubit is unknown, or the path starts elsewhere.

        Example:
            >>> DeliveryBuilder({"a": "Delft"}).teleport("a", ["Delft", "Leiden"])
        """
        if not path or path[0] != (site := self._common_site([qubit])):
            raise InputError(f"the path {name_some(path)} must start at the site of {qubit!r}")
        if qubit in self._held and path[-1] != site:
            self._held[qubit] = self._recorder.teleport(
                self._held[qubit], *self._recorder.pair(path)
            )
        self._site[qubit] = path[-1]

    def fan_out(
        self,
        controls: Sequence[Vertex],
        paths: Iterable[Sequence[Vertex]],
        *,
        z: Iterable[Vertex] = (),
        x: Iterable[Vertex] = (),
    ) -> None:
        """Apply CX and then CZ from each control to many targets, for one pair on each link.

        The parity of the controls is copied along a tree, and each site's copy acts there.

        Args:
            controls: Qubits of one site.
            paths: The tree. Each path starts at that site or where an earlier one ends.
            z: The targets of CZ, each at the controls' site or at the end of a path.
            x: The targets of CX, likewise.

        Raises:
            InputError: If a qubit is unknown or both control and target, the controls are at
                several sites, or the paths are no tree that reaches every target.

        Example:
            >>> builder = DeliveryBuilder({"a": "Delft", "b": "Leiden"})
            >>> builder.fan_out(["a"], [("Delft", "Leiden")], z=["b"])
        """
        root, tree = self._common_site(controls), list(paths)
        gates = _empty_tree(root, tree)
        for name, target in [*(("CX", qubit) for qubit in x), *(("CZ", qubit) for qubit in z)]:
            if self._common_site([target]) not in gates or target in controls:
                raise InputError(
                    f"the target {target!r} must be no control, and lie where a path ends"
                )
            gates[self._site[target]].append((name, target))
        copies: dict[Vertex, int] = {}
        waiting = Counter(path[0] for path in tree)
        for path in tree:
            copies[path[-1]] = self._copy(controls if path[0] == root else copies[path[0]], path)
            waiting[path[0]] -= 1
            for site in (path[0], path[-1]):
                if site != root and not waiting[site]:
                    self._use_up(copies.pop(site), gates[site], controls)
        for control in controls:
            for name, target in gates[root]:
                self.gate(name, control, target)

    def finish(self, target: Graph, gates: Mapping[Vertex, str] | None = None) -> Delivery:
        """The delivery so far, with the state that it claims to make. `verify` tests the claim.

        Args:
            target: A graph on all the qubits.
            gates: One-qubit gates that follow its graph state in the claim. They are not applied.

        Returns:
            The `Delivery`.

        Raises:
            InputError: If the target is not a simple graph on the qubits, or a gate is unknown.

        Example:
            >>> import networkx as nx
            >>> DeliveryBuilder({"a": "Delft"}).finish(nx.empty_graph("a"))
            Delivery(qubits=1, pairs=0, local_gates=0)
        """
        check_simple(target, "the target")
        check_partition([self._site], target, "the list of sites")
        check_known(gates or {}, target, "gates")
        numbers = {qubit: clifford_number(gate) for qubit, gate in (gates or {}).items()}
        named = {qubit: NAMES[number] for qubit, number in numbers.items() if number != IDENTITY}
        outputs = {qubit: self._made(qubit) for qubit in target}
        return self._recorder.finish(Delivery, snapshot(target, target), named, outputs)

    def _common_site(self, qubits: Sequence[Vertex]) -> Vertex:
        check_known(qubits, self._site, "the delivery")
        if len({self._site[qubit] for qubit in qubits}) != 1:
            raise InputError(f"the qubits {name_some(qubits)} must share a site; teleport them")
        return self._site[qubits[0]]

    def _made(self, qubit: Vertex) -> int:
        if qubit not in self._held:
            self._held[qubit] = self._recorder.prepare(self._site[qubit])
        return self._held[qubit]

    def _copy(self, source: Sequence[Vertex] | int, path: Sequence[Vertex]) -> int:
        """A qubit at the path's end that equals, in Z, an earlier copy or the controls' parity."""
        recorder = self._recorder
        near, far = recorder.pair(path)
        if not isinstance(source, int) and len(source) == 1 and source[0] not in self._held:
            self._held[source[0]] = near  # A pair is |+⟩ and its copy.
            return far
        for qubit in [source] if isinstance(source, int) else map(self._made, source):
            recorder.gate("CX", qubit, near)
        recorder.owe(X, far, recorder.measure("MZ", near))
        return far

    def _use_up(
        self, copy: int, gates: list[tuple[str, Vertex]], controls: Sequence[Vertex]
    ) -> None:
        """Apply a site's gates from its copy, which then ends or becomes one of the targets."""
        recorder, uses = self._recorder, Counter(target for _, target in gates)
        fresh = [q for name, q in gates if name == "CZ" and uses[q] == 1 and q not in self._held]
        for name, target in gates:
            if [target] != fresh[-1:]:
                recorder.gate(name, copy, self._made(target))
        if fresh:  # CZ on |+⟩, and then measuring the copy in X, would only move it there under H.
            recorder.gate("H", copy)
            self._held[fresh[-1]] = copy
            return
        outcome = recorder.measure("MX", copy)
        for control in controls:
            recorder.owe(Z, self._held[control], outcome)


def _empty_tree(
    root: Vertex, paths: list[Sequence[Vertex]]
) -> dict[Vertex, list[tuple[str, Vertex]]]:
    """An empty list of gates for each site that gets a copy."""
    gates: dict[Vertex, list[tuple[str, Vertex]]] = {root: []}
    for path in paths:
        if not path or path[0] not in gates or path[-1] in gates:
            raise InputError(
                f"the path {name_some(path)} must lead from a site that is reached to a new one"
            )
        gates[path[-1]] = []
    return gates
