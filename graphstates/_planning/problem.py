"""What is to be planned, the choices that make a plan, and how to sample them."""

import warnings
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from simulate import InputError, InputNote, LinkModel, NetworkReport, NoiseModel, Protocol
from simulate import simulate_network as simulate
from simulate._support.graphs import Edge, Graph, Vertex

#: Protocols on one resource by name. One that is no choice of a menu has the name None.
Protocols = Mapping[Hashable, Protocol]

#: A larger delivery gets fewer shots, so that a sample takes about the same time.
_QUBITS_FOR_ALL_SHOTS, _PAIRS_FOR_ALL_SHOTS, _FEWEST_SHOTS = 16, 50, 200


@dataclass(frozen=True)
class Layout:
    """The choices of a plan. What is left open, `simulate_network` chooses or the models say."""

    protocols: Protocols
    scheme: str | None = None
    provider: Vertex | None = None
    ancilla_sites: Mapping[Vertex, Vertex] = field(default_factory=dict)
    routes: tuple[tuple[Vertex, ...], ...] = ()
    avoided: tuple[Edge, ...] = ()
    repeater_km: Mapping[Edge, float] = field(default_factory=dict)
    purify: Mapping[Edge, int] = field(default_factory=dict)
    nested_swaps: bool | None = None


@contextmanager
def without_notes() -> Iterator[None]:
    """The notes on the user's input are given once, and those on candidates are of no interest."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputNote)
        yield


@dataclass(frozen=True)
class Problem:
    """One side of a network: in advance, or on demand."""

    protocols: Protocols
    topology: Graph
    links: LinkModel
    noise: NoiseModel
    sites: Mapping[Vertex, Vertex]
    provider: Vertex | None
    request_hz: float | None
    shares: Mapping[Any, float] | None
    max_purify: int
    confidence: float
    plain_pairs: int
    """Those of the plain choice, as a measure of a shot's work; 0 if that does not deliver."""
    side: str = "in_advance"

    @property
    def first(self) -> Protocol:
        """Any of the protocols, for their resource and ancillas."""
        return next(iter(self.protocols.values()))

    @property
    def asked(self) -> Protocols:
        """The protocols that count: in a menu, those with a share of the requests."""
        shares = self.shares
        return {n: one for n, one in self.protocols.items() if shares is None or shares.get(n)}

    @property
    def plain(self) -> Layout:
        """What `simulate_network` does by itself."""
        return Layout(self.protocols, provider=self.provider)

    def shots(self, usual: int) -> int:
        """So many, or fewer for a large delivery."""
        share = min(1.0, _QUBITS_FOR_ALL_SHOTS / len(self.first.resource))
        share = min(share, _PAIRS_FOR_ALL_SHOTS / max(1, self.plain_pairs))
        return max(_FEWEST_SHOTS, int(float(f"{usual * share:.1g}")))

    def arguments(self, layout: Layout) -> dict[str, Any]:
        """The keywords of `simulate_network` that carry a layout out."""
        fibres = {name: dict(own) for name, own in self.links.fibres.items()}
        tables: dict[str, Mapping[Edge, float]] = {
            "success": dict.fromkeys(layout.avoided, 0.0),
            "repeater_km": layout.repeater_km,
            "purify": layout.purify,
        }
        for name, table in tables.items():
            for ends, value in table.items():  # Last, to win over another spelling.
                fibres[ends] = fibres.pop(ends, {}) | {name: value}
        nested = self.links.nested_swaps if layout.nested_swaps is None else layout.nested_swaps
        return {
            "links": replace(self.links, fibres=fibres, nested_swaps=nested),
            "noise": self.noise,
            "scheme": layout.scheme,
            "provider": layout.provider,
            "sites": {**self.sites, **layout.ancilla_sites},
            "routes": layout.routes,
            "request_hz": self.request_hz,
            "shares": self.shares,
        }

    def sample(self, layout: Layout, shots: int, seed: int) -> NetworkReport:
        """This side alone, since fibres that are set for it would be unfair to any other."""
        return simulate(
            layout.protocols.get(None, layout.protocols),
            self.topology,
            only=self.side,
            shots=shots,
            seed=seed,
            confidence=self.confidence,
            **self.arguments(layout),
        )

    def attempt(self, layout: Layout, shots: int, seed: int) -> NetworkReport | None:
        """None if the layout lacks memories, never ends or cannot keep up with the requests."""
        try:
            with without_notes():
                return self.sample(layout, shots, seed)
        except InputError:
            return None

    def on_demand(self, name: Hashable) -> "Problem":
        """Delivering one choice's target after its request."""
        given = self.protocols[name]
        target, ancillas = given.target, [q for q in given.ancillas if q in given.target]
        bare = Protocol(target, {}, {}, target, ancillas=ancillas, clusters=given.clusters)
        parties = {qubit: own for qubit, own in self.noise.parties.items() if qubit in target}
        return replace(
            self,
            protocols={None: bare},
            noise=replace(self.noise, parties=parties),
            sites={qubit: site for qubit, site in self.sites.items() if qubit in target},
            shares=None,
            side="on_demand",
        )
