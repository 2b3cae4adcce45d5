"""What the searches for few Bell pairs return."""

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import stim

from graphstates._search.bounds import Bounded
from simulate import Delivery, InputError, Verification
from simulate._support.extras import require
from simulate._support.files import FilePath, write_whole
from simulate._support.graphs import Edge, Graph, Vertex, parts_by_label, positions
from simulate._support.messages import source_name
from simulate._support.vertex_names import encode_name


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Distribution(Bounded):
    """A way to build a state across sites, and the Bell pairs that it takes.

    Attributes:
        value: The number of Bell pairs, each on one link. With link costs it is their total cost,
            which may be a float.
        lower_bound: No protocol of local operations and messages has a smaller value: on these
            sites or, from `place_on_modules`, on any placement.
        per_edge: The value of one pair for each edge of the input's graph, along a cheapest path.
        delivery: The pairs, each site's circuit and the corrections.
        verification: Its proof in stim; None only after `verify=False`.
        topology: The sites and their links, or None if all sites are linked.
        capacities: The qubits that each module may hold, or None if the sites were given.
    """

    per_edge: int
    delivery: Delivery
    verification: Verification | None
    topology: Graph | None
    capacities: Mapping[Vertex, int] | None

    @cached_property
    def _circuit(self) -> Delivery:
        return self.delivery.link_by_link()

    @property
    def sites(self) -> dict[Vertex, Vertex]:
        """The site or module of each qubit."""
        return self.delivery.sites

    @property
    def pairs(self) -> dict[Edge, int]:
        """The Bell pairs on each link that carries any. Its sites are in the order of the input."""
        place = positions(dict.fromkeys(self.topology or self.capacities or self.sites.values()))
        links = {
            (u, v) if place[u] < place[v] else (v, u): n
            for (u, v), n in self.delivery.pairs.items()
        }
        return dict(sorted(links.items(), key=lambda item: [place[site] for site in item[0]]))

    @property
    def local_gates(self) -> int:
        """The two-qubit gates within sites, those of teleportations and swaps included."""
        return self.delivery.local_gates

    @property
    def extra_qubits(self) -> dict[Vertex, int]:
        """The most qubits that each site holds beyond its own, if it reuses measured ones."""
        return self.delivery.extra_qubits

    @property
    def circuit_sites(self) -> tuple[Vertex, ...]:
        """The site of each qubit of the exported circuits, which use no qubit twice."""
        return self._circuit.circuit_sites

    @property
    def outputs(self) -> dict[Vertex, int]:
        """The qubit of the exported circuits in which each qubit of the state ends."""
        return dict(self._circuit.outputs)

    def to_stim(self) -> stim.Circuit:
        """The circuit that makes the state. A pair is the one CX that joins two sites.

        Returns:
            The pairs, `TICK[distribute]`, the sites' own steps, and the Paulis as feedback.

        Example:
            >>> import graphstates as gs
            >>> made = gs.fewest_pairs(gs.graph_family("path:2"), ["Delft", "Leiden"])
            >>> made.to_stim().num_qubits, made.circuit_sites
            (2, ('Delft', 'Leiden'))
        """
        return self._circuit.to_stim()

    def to_qiskit(self) -> Any:
        """The same circuit in Qiskit, with a register for each site.

        Returns:
            A `QuantumCircuit` with feed-forward, which `verify` checks with no more arguments.

        Raises:
            MissingExtraError: If Qiskit is not installed.

        Example:
            >>> import graphstates as gs
            >>> made = gs.fewest_pairs(gs.graph_family("path:2"), ["Delft", "Leiden"])
            >>> [register.name for register in made.to_qiskit().qregs]
            ['site0_Delft', 'site1_Leiden']
        """
        return self._circuit.to_qiskit()

    def save(self, path: FilePath) -> None:
        """Write the circuit to a file that `verify` reads back.

        Args:
            path: It ends in .stim, in .qasm or .qasm3 for OpenQASM 3, or in .qpy.

        Raises:
            InputError: If the ending is another, or the file cannot be written.
            MissingExtraError: If the format needs Qiskit, and that is not installed.

        Example:
            >>> import tempfile, graphstates as gs
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     gs.fewest_pairs(gs.graph_family("path:2"), [0, 1]).save(f"{folder}/pair.stim")
        """
        write_whole(path, circuit_writer(path)(self._circuit))

    def to_dict(self) -> dict[str, Any]:
        """The figures, the links and the placement as plain data.

        Returns:
            What `graphstates distribute --json` prints, without the keys about the input's file.

        Raises:
            InputError: If the name of a qubit or a site has no JSON form.

        Example:
            >>> import graphstates as gs
            >>> gs.fewest_pairs(gs.graph_family("path:2"), ["Delft", "Leiden"]).to_dict()["links"]
            [{'sites': ['Delft', 'Leiden'], 'pairs': 1}]
        """
        pairs, extra, capacities = self.pairs, self.extra_qubits, self.capacities or {}
        sites = [
            {
                "site": encode_name(site),
                "qubits": list(map(encode_name, qubits)),
                "capacity": capacities.get(site),
                "extra_qubits": extra.get(site, 0),
            }
            for site, qubits in qubits_by_site(self).items()
        ]
        outputs = [{"qubit": encode_name(q), "circuit_qubit": n} for q, n in self.outputs.items()]
        return {
            "qubits": len(self.delivery.target),
            "edges": self.delivery.target.number_of_edges(),
            "value": self.value,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "per_edge": self.per_edge,
            "bell_pairs": sum(pairs.values()),
            "local_gates": self.local_gates,
            "links": [{"sites": encode_name(link), "pairs": n} for link, n in pairs.items()],
            "sites": sites,
            "outputs": outputs,
            "verified": bool(self.verification),
        }

    def _repr_svg_(self) -> str:
        from graphstates._view.pair_map import pair_picture
        from graphstates._view.svg import to_svg

        return to_svg(pair_picture(self))

    def __repr__(self) -> str:
        return (
            f"Distribution(value={self.value}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal}, per_edge={self.per_edge}, verified={bool(self.verification)})"
        )


def qubits_by_site(made: Distribution) -> dict[Vertex, list[Vertex]]:
    """The qubits of each site that has any, is a module or passes pairs on."""
    sites = made.sites
    members: dict[Vertex, list[Vertex]] = {module: [] for module in made.capacities or ()}
    members |= {sites[qubits[0]]: qubits for qubits in parts_by_label(sites)}
    return members | {site: [] for site in made.extra_qubits if site not in members}


def circuit_writer(path: FilePath) -> Callable[[Delivery], str | bytes]:
    """What fills a file of this name. Asking early spares a search whose result would be lost."""
    suffix = Path(path).suffix.lower()
    if suffix == ".stim":
        return Delivery.to_stim_text
    if suffix not in (".qasm", ".qasm3", ".qpy"):
        raise InputError(f"{source_name(path)}: is no circuit file; end it in .stim, .qasm or .qpy")
    require("qiskit", "qiskit")
    return _qpy_bytes if suffix == ".qpy" else Delivery.to_qasm


def _qpy_bytes(delivery: Delivery) -> bytes:
    qpy = require("qiskit.qpy", "qiskit")
    qpy.dump(delivery.to_qiskit(), stream := io.BytesIO(), version=qpy.QPY_COMPATIBILITY_VERSION)
    return stream.getvalue()
