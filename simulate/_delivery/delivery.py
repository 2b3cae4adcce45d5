"""`Delivery`, whose methods call its verifier and its exporters."""

from typing import Any, Self

import stim

from simulate._delivery import exports
from simulate._delivery.delivery_data import DeliveryData
from simulate._delivery.recorder import link_by_link
from simulate._delivery.verifier import verify_delivery
from simulate._support.graphs import Graph
from simulate._verify.verification import Verification


class Delivery(DeliveryData):
    """How sites make a state: Bell pairs, a stabilizer circuit at each site, and Paulis at the end.

    `fewest_pairs` finds one, and a `DeliveryBuilder` writes down your own.

    Attributes:
        target: The state is the graph state of this graph, followed by `gates`.
        gates: The stim name of each one-qubit gate in that form, identities left out.
        circuit_sites: The site of each circuit qubit. No circuit qubit is used twice.
        outputs: The circuit qubit in which each qubit of the state ends.
        steps: Tuples `(gate, qubits, path)`, in an order in which they can run. "PAIR" makes two
            qubits in |00⟩ + |11⟩ at the ends of a path of sites, which takes a pair on each link.
            The others act within a site, under their stim names: "RX" makes a qubit, "CX", "CZ"
            and one-qubit Cliffords change it, and "MX", "MY" or "MZ" ends it.
        corrections: What each qubit of the state does last. They read measured circuit qubits.

    Raises:
        InputError: If the steps, outputs and corrections do not fit together.
    """

    def verify(self, topology: Graph | None = None) -> Verification:
        """Prove that these pairs alone make the state, with its signs and on every outcome.

        Args:
            topology: The links that pairs may use, or None if all sites are linked.

        Returns:
            A `Verification`, whose qubit numbers are those of `link_by_link()`.

        Raises:
            InputError: If the circuit has over 40,000 qubits.

        Example:
            >>> import networkx as nx
            >>> from simulate import DeliveryBuilder
            >>> builder = DeliveryBuilder({"a": "Delft", "b": "Leiden"})
            >>> builder.finish(nx.path_graph("ab")).verify().ok
            False
        """
        return verify_delivery(self, topology)

    def link_by_link(self) -> Self:
        """The same delivery with each pair on one link, and the swaps written out.

        Returns:
            The delivery whose circuit qubits the exports have: this one, if it has no swap.

        Example:
            >>> import networkx as nx
            >>> from simulate import DeliveryBuilder
            >>> builder = DeliveryBuilder({"a": 0, "b": 2})
            >>> builder.fan_out(["a"], [(0, 1, 2)], z=["b"])
            >>> builder.finish(nx.path_graph("ab")).link_by_link().circuit_sites
            (0, 1, 1, 2)
        """
        return link_by_link(self)

    def to_stim(self) -> stim.Circuit:
        """The stim circuit of `link_by_link()`. A pair is the one CX that joins two sites.

        Returns:
            The pairs, `TICK[distribute]`, the sites' steps, and the Paulis as feedback.

        Example:
            >>> import networkx as nx
            >>> from simulate import DeliveryBuilder
            >>> DeliveryBuilder({"a": "Delft"}).finish(nx.empty_graph("a")).to_stim().num_qubits
            1
        """
        return stim.Circuit(exports.stim_text(link_by_link(self)))

    def to_stim_text(self) -> str:
        """The same circuit as a file that `verify` reads back.

        Returns:
            The circuit, and a comment with its sites, its outputs and the state that it promises.

        Example:
            >>> import networkx as nx
            >>> from simulate import DeliveryBuilder
            >>> DeliveryBuilder({"a": "Delft"}).finish(nx.empty_graph("a")).to_stim_text()[:4]
            'RX 0'
        """
        return exports.stim_file(link_by_link(self))

    def to_qiskit(self) -> Any:
        """The same circuit in Qiskit, with a register for each site.

        Returns:
            A `QuantumCircuit` with one `if_test` for each outcome that matters. Its metadata holds
            the promise that `verify` reads.

        Raises:
            MissingExtraError: If Qiskit is not installed.

        Example:
            >>> import networkx as nx
            >>> from simulate import DeliveryBuilder
            >>> DeliveryBuilder({"a": "Delft"}).finish(nx.empty_graph("a")).to_qiskit().qregs
            [QuantumRegister(1, 'site0_Delft')]
        """
        return exports.to_qiskit(link_by_link(self))

    def to_qasm(self) -> str:
        """The Qiskit circuit as an OpenQASM 3 file that `verify` reads back.

        Returns:
            The program, with the mark of distribution and the promise as comments.

        Raises:
            MissingExtraError: If Qiskit is not installed.

        Example:
            >>> import networkx as nx
            >>> from simulate import DeliveryBuilder
            >>> DeliveryBuilder({"a": "Delft"}).finish(nx.empty_graph("a")).to_qasm()[:13]
            'OPENQASM 3.0;'
        """
        return exports.qasm_file(link_by_link(self))
