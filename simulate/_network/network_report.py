"""What a network delivers, how soon and how well, and what it needs for that."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from simulate._delivery.delivery import Delivery
from simulate._support.durations import duration, duration_estimate, rate_estimate
from simulate._support.estimates import Estimate, sampling_line
from simulate._support.graphs import Vertex
from simulate._support.html_tables import html_table
from simulate._support.messages import counted
from simulate._support.plain_data import plain_data


@dataclass(frozen=True, kw_only=True)
class DeliveredCluster:
    """One cluster of the target, as its parties get it.

    Attributes:
        qubits: The cluster.
        fidelity: Its fidelity with the promised state.
        error_rates: For each qubit, the chance that its stabilizer is flipped.
        key_bits_per_state: The secret bits that all parties share from one state, by N-BB84 and for
            a long key. Like the next two, it is None unless the cluster is a GHZ state.
        key_bits_per_s: That times the rate of whole cycles, and in a menu the choice's share.
        pairwise_key_bits_per_s: The same from Bell pairs along the best tree of the parties.
        scheme: How it is delivered. On demand, each cluster has its own.
        provider: The provider's site, likewise.
        choice: The name of the menu's choice that it belongs to, or None.
    """

    qubits: frozenset[Vertex]
    fidelity: Estimate
    error_rates: Mapping[Vertex, Estimate] = field(hash=False)
    key_bits_per_state: Estimate | None
    key_bits_per_s: Estimate | None
    pairwise_key_bits_per_s: Estimate | None
    scheme: str
    provider: Vertex
    choice: Hashable


@dataclass(frozen=True, kw_only=True)
class Route:
    """The way of one entangled pair.

    Attributes:
        qubits: What the pair serves: the two qubits of an edge, or the one that is teleported.
            A pair that only relays serves none.
        sites: The sites from end to end. Under "factory" the first is the provider's.
        length_km: The length of its fibres.
        links: The number of its links, one more than that of its swaps.
    """

    qubits: tuple[Vertex, ...]
    sites: tuple[Vertex, ...]
    length_km: float
    links: int


@dataclass(frozen=True, kw_only=True)
class FibreLoad:
    """One fibre, and what a delivery asks of it.

    Attributes:
        sites: Its two ends.
        length_km: Its length, given or derived.
        repeaters: The number of repeaters inside it. Their memories have no limit.
        wait_ms: The mean time for one pair from end to end, without cut-offs; infinite if the
            fibre is dark. It is that of one route, and with repeaters or purification an estimate.
        routes: The number of routes that cross it. With `modes` they share its attempts.
        pair_fidelity: The fidelity of a link's pair, after purification but without any waiting.
        own_settings: The values that it has of its own, from the map or the `LinkModel`.
    """

    sites: tuple[Vertex, Vertex]
    length_km: float
    repeaters: int
    wait_ms: float
    routes: int
    pair_fidelity: float
    own_settings: Mapping[str, float] = field(hash=False)


@dataclass(frozen=True, kw_only=True)
class SiteNeeds:
    """One site, and what a delivery asks of it.

    Attributes:
        qubits: The qubits that live here.
        pairs: The number of pairs that end here.
        swaps: The number of routes that pass through.
        memories: The most memories that it has set aside at once. Without a limit, that is one for
            each pair, two for each swap and one for each prepared qubit, and more to purify.
        memory_limit: The memories that it has, or None.
        lifetime_ms: That of its memories.
        degrees: Its longitude and latitude, given or derived, or None.
    """

    qubits: tuple[Vertex, ...]
    pairs: int
    swaps: int
    memories: int
    memory_limit: int | None
    lifetime_ms: float
    degrees: tuple[float, float] | None


@dataclass(frozen=True, kw_only=True, repr=False)
class NetworkReport:
    """How often, how soon and how well a network gives the parties their clusters.

    Attributes:
        scheme: "factory", "edges", "fewest_pairs" or "given". On demand, the largest cluster's.
        provider: The provider's site, likewise.
        chosen: Which of "scheme" and "provider" were not given, and were chosen for speed.
        delivery_ms: The mean time from the first attempt until all pairs are there.
        delivery_quantiles_ms: For 0.5, 0.9 and 0.99, the time by which that share of the
            deliveries is done, to four digits.
        rate_hz: Deliveries a second, if each starts when the one before it ends.
        cycle_rate_hz: The same if each also waits for the hold and the response before it, during
            which the memories are not free. Under a stream of requests it is their rate.
        request_hz: The rate of that stream, or None.
        shares: For a menu, the share of the requests that goes to each choice.
        response_ms: The mean time from the choice to the last correction, with any queueing.
        fidelity: The fidelity of all clusters together.
        infidelity_from: For "pairs", "waiting" and "gates", the infidelity that its errors alone
            would cause. Gates include measurements.
        clusters: Each cluster with its figures, in the protocol's order, and choice by choice.
        link_pairs: The pairs that a delivery takes, one for each link, before any purification.
        routes: The way of each pair. On demand with a menu, for the likeliest choice.
        deliveries: The circuits that use those pairs: one, or on demand one for each component.
        fibres: Every fibre: first those in use, the slowest first, and then the others.
        sites: Every site, with its needs.
        storage_ms: The mean time that the qubits of one delivery spend in memory, added up.
        length_source: Where the fibres' lengths come from.
        from_map: For each setting that the topology itself gives, its values and their field.
        advice: Sentences on what holds a poor figure down, and on a change that helped in a
            trial. A sweep and the side on demand name the causes alone.
        shots: The number of deliveries sampled.
        confidence: The level of the intervals.
        on_demand: The same report for distributing the target after the request. It is None within
            that report, and if that delivery cannot be made or cannot keep up with the requests.
    """

    scheme: str
    provider: Vertex
    chosen: tuple[str, ...]
    delivery_ms: Estimate
    delivery_quantiles_ms: Mapping[float, Estimate]
    rate_hz: Estimate
    cycle_rate_hz: Estimate
    request_hz: float | None
    shares: Mapping[Hashable, float]
    response_ms: Estimate
    fidelity: Estimate
    infidelity_from: Mapping[str, Estimate]
    clusters: tuple[DeliveredCluster, ...]
    link_pairs: int
    routes: tuple[Route, ...]
    deliveries: tuple[Delivery, ...] = field(compare=False)
    fibres: tuple[FibreLoad, ...]
    sites: Mapping[Vertex, SiteNeeds]
    storage_ms: float
    length_source: str
    from_map: Mapping[str, str]
    advice: tuple[str, ...]
    shots: int
    confidence: float
    on_demand: "NetworkReport | None"

    def to_dict(self) -> dict[str, Any]:
        """Every field as plain data. A delivery shows only its qubits and its number of gates.

        Returns:
            What `graphstates network --json` prints. Infinity is the text "inf".

        Raises:
            InputError: If the name of a qubit or a site has no JSON form.

        Example:
            >>> import networkx as nx
            >>> from simulate import Protocol, simulate_network
            >>> pair = Protocol(nx.Graph(["AB"]), {}, {}, nx.Graph(["AB"]))
            >>> topology = nx.Graph([("A", "B", {"length_km": 50})])
            >>> simulate_network(pair, topology, shots=9).to_dict()["routes"][0]["sites"]
            ['A', 'B']
        """
        clusters = [
            plain_data(
                cluster,
                qubits=list(cluster.error_rates),
                error_rates=[{"qubit": q, **vars(x)} for q, x in cluster.error_rates.items()],
            )
            for cluster in self.clusters
        ]
        document = plain_data(
            self,
            clusters=clusters,
            deliveries=[
                {"qubits": list(one.outputs), "local_gates": one.local_gates}
                for one in self.deliveries
            ],
            sites=[{"site": site, **vars(needs)} for site, needs in self.sites.items()],
            on_demand=self.on_demand and self.on_demand.to_dict(),
        )
        return dict(document)

    def __repr__(self) -> str:
        return (
            f"NetworkReport(scheme={self.scheme!r}, provider={self.provider!r}, "
            f"rate_hz={self.rate_hz.value:.4g}, response_ms={self.response_ms.value:.4g}, "
            f"fidelity={self.fidelity.value:.4g}, clusters={len(self.clusters)})"
        )

    def _repr_html_(self) -> str:
        columns = [dict(report._figures()) for report in (self, self.on_demand) if report]
        rows = ([name, *(column[name] for column in columns)] for name in columns[0])
        title = f"Provider at {self.provider}; {sampling_line(self.shots, self.confidence)}"
        header = ["", "In advance", "On demand"] if self.on_demand else []
        advice = html_table("Advice", ([line] for line in self.advice)) if self.advice else ""
        return html_table(title, rows, header) + advice

    def _figures(self) -> Iterator[tuple[str, object]]:
        yield "Scheme", self.scheme
        yield "Delivery time", duration_estimate(self.delivery_ms)
        yield "99% done by", duration(self.delivery_quantiles_ms[0.99].value)
        yield "Rate", rate_estimate(self.rate_hz)
        yield "Rate of whole cycles", rate_estimate(self.cycle_rate_hz)
        yield "Response time", duration_estimate(self.response_ms)
        yield "Fidelity", self.fidelity
        for source, infidelity in self.infidelity_from.items():
            yield f"Infidelity from {source}", f"{infidelity.value:.4f}"
        for number, cluster in enumerate(self.clusters, 1):
            yield f"Cluster {number}, {counted(len(cluster.qubits), 'qubit')}", cluster.fidelity
            if cluster.key_bits_per_s:
                yield f"Cluster {number}, key bits a second", cluster.key_bits_per_s
