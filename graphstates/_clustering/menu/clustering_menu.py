"""Distribute once, and choose among several groupings later."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from graphstates._clustering.ancillas_needed import Partition, part_numbers
from graphstates._clustering.menu.menu_search import MenuSearch
from graphstates._clustering.menu.menu_wiring import MenuWiring
from graphstates._clustering.solving import problem_of
from graphstates._clustering.witnesses.ranking import run_tidying
from graphstates._graphs.gf2 import bits_of
from graphstates._kernels.slices import MAX_EXACT_VERTICES
from graphstates._search.bounds import Bounded
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.documents import measurements_json, state_json
from graphstates._search.question import Question
from graphstates._search.turns import run
from graphstates._states.engine_protocol import proven
from graphstates._states.graph_state import GraphState
from graphstates._states.own_gates import OfState
from simulate import InputError, Protocol, Verification, VerificationError
from simulate._support.arguments import seeded
from simulate._support.graphs import Graph, Vertex, parts_by_label
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, gates_of, graph_of
from simulate._support.vertex_names import encode_name, sets_json

_SECONDS_PER_QUBIT = 1.5e-4

Groups = tuple[frozenset[Vertex], ...]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ClusteringMenu(Bounded, OfState):
    """One resource with `value` ancillas, and a protocol for each grouping that it offers.

    Attributes:
        proved_by: What proved `lower_bound`, in a few words.
        choices: The groupings that were asked for, in their order.
        protocols: For each choice, the measurements of the ancillas and the corrections.
        keep_protocol: The protocol that gives back the network instead.
        verifications: The proof of each of `protocols`; None only after `verify=False`.
    """

    choices: tuple[Groups, ...]
    protocols: tuple[Protocol, ...]
    keep_protocol: Protocol
    verifications: tuple[Verification, ...] | None
    proved_by: str = ""
    _questions: tuple[Question, ...] = ()
    _vertex_data: dict[Vertex, dict[str, Any]] = field(default_factory=dict)

    @property
    def resource(self) -> Graph:
        """The graph to distribute: the network's qubits in order, then the ancillas."""
        return self.keep_protocol.resource

    @property
    def ancillas(self) -> tuple[Vertex, ...]:
        """The qubits that the provider keeps and measures."""
        return self.keep_protocol.ancillas

    @property
    def original(self) -> Graph:
        """The input graph with its vertex attributes."""
        graph = type(self.keep_protocol.target)(self.keep_protocol.target)
        graph.add_nodes_from(self._vertex_data.items())
        return graph

    @property
    def alone(self) -> frozenset[Vertex]:
        """The qubits that at least one choice leaves in a cluster of one."""
        clusters = (cluster for protocol in self.protocols for cluster in protocol.clusters)
        return frozenset().union(*(cluster for cluster in clusters if len(cluster) == 1))

    @property
    def broken_groups(self) -> tuple[Groups, ...]:
        """For each choice, its groups that fall into several clusters. `whole=True` leaves none."""
        return tuple(
            tuple(group for group in groups if group not in protocol.clusters)
            for groups, protocol in zip(self.choices, self.protocols, strict=True)
        )

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data.

        Returns:
            What `graphstates menu --json` prints, without the keys about its files and options.

        Raises:
            InputError: If the name of a qubit has no JSON form.

        Example:
            >>> import graphstates as gs
            >>> path = gs.graph_family("path:4")
            >>> gs.clustering_menu(path, [[[0, 1], [2, 3]]]).to_dict()["ancillas"]
            ['ancilla0']
        """
        graph = self.keep_protocol.target
        return {
            **state_json(graph, self.gates_to_state),
            **self._bounds_json(),
            "proved_by": self.proved_by,
            "ancillas": list(map(encode_name, self.ancillas)),
            "alone": sets_json([self.alone], graph)[0],
            "choices": [
                {"clusters": sets_json(p.clusters, graph), "measurements": measurements_json(p)}
                for p in self.protocols
            ],
            "verified": bool(self.verifications),
        }

    def _rewritten(self, rewrite: Callable[[Protocol], Protocol], verify: bool) -> Self:
        protocols, keep = tuple(map(rewrite, self.protocols)), rewrite(self.keep_protocol)
        proofs = _proofs(protocols, keep) if verify else None
        return replace(self, protocols=protocols, keep_protocol=keep, verifications=proofs)

    def _repr_svg_(self) -> str:
        from graphstates._view.choices import result_picture
        from graphstates._view.svg import to_svg

        return to_svg(result_picture(self))

    def __repr__(self) -> str:
        return (
            f"ClusteringMenu(value={self.value}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal}, choices={len(self.protocols)}, "
            f"verified={bool(self.verifications)})"
        )


def clustering_menu(
    graph: State,
    choices: Iterable[Partition],
    *,
    whole: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> ClusteringMenu:
    """The fewest ancillas in one resource that can later be broken up in any of these ways.

    The choices share ancillas, and differ only in the bases in which those are measured. Among
    menus of one size it prefers the fewest qubits left alone, then the fewest clusters, then the
    fewest edges at the ancillas.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes, of at most 8,192
            qubits. It is not changed.
        choices: The groupings to offer. Each is a list of groups that holds every vertex once, or
            a dict from each vertex to the name of its group.
        whole: Whether each group must end up as exactly one cluster, even if that takes more
            ancillas.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far, with a proven `lower_bound`. The search also
            ends, unproven, once it has long stopped improving and no proof is in reach.
        seed: Fixes the random choices, so a search that finishes always gives the same result.
            None takes fresh ones.
        verify: Whether to prove every protocol in stim before it is returned.
        progress: True to print the bounds as they move, or a function that takes each `Progress`.

    Returns:
        A `ClusteringMenu` whose `value` is the number of ancillas.

    Raises:
        InputError: If there is no choice; if one misses, repeats or invents a vertex; or if the
            graph is not simple or too large.

    See Also:
        `ancillas_needed` prices one grouping, and `shared_resource` takes target graphs.

    Example:
        >>> import networkx as nx
        >>> choices = [["ab", "cdef"], ["abcd", "ef"], ["ab", "cd", "ef"]]
        >>> menu = clustering_menu(nx.path_graph("abcdef"), choices)
        >>> menu.value, menu.optimal, [len(protocol.clusters) for protocol in menu.protocols]
        (2, True, [2, 2, 3])
    """
    clock = Clock(time_limit, progress)
    graph = graph_of(graph)
    problem, rng = problem_of(graph, clock, by_rank=False), seeded(seed)
    numberings = _checked_choices(graph, choices)
    if not problem.has_rows:
        raise InputError(
            f"a menu takes up to {MAX_EXACT_VERTICES:,} qubits, not {len(graph):,}; "
            "ask for one grouping at a time"
        )
    colourings = [[part_of[vertex] for vertex in graph] for part_of in numberings]
    search = MenuSearch(problem, colourings, whole, clock, rng)
    # Each choice has a protocol to build and verify, and so has keeping the network.
    clock.reserve(_SECONDS_PER_QUBIT * (len(colourings) + 1) * (len(graph) + search.bounds.value))
    run(search.job(), clock)
    if not search.bounds.closed:
        run_tidying(search.tidying(), clock, finished=False)
        search.collect()
    *protocols, keep = _protocols(graph, search.bounds.witness.wiring)
    menu = ClusteringMenu(
        value=len(keep.ancillas),
        lower_bound=search.bounds.lower,
        proved_by=search.bounds.reason.value,
        choices=tuple(map(_groups, numberings)),
        protocols=tuple(protocols),
        keep_protocol=keep,
        verifications=_proofs(protocols, keep) if verify else None,
        gates_to_state=gates_of(graph),
        _questions=tuple(Question(groups=_groups(n), whole=whole) for n in numberings),
        _vertex_data={vertex: dict(data) for vertex, data in graph.nodes(data=True) if data},
    )
    _check_promises(menu, numberings, whole)
    return menu


def _checked_choices(graph: Graph, choices: Iterable[Partition]) -> list[dict[Vertex, int]]:
    if isinstance(choices, Mapping) or not isinstance(choices, Iterable):
        raise InputError(f"the menu is a {type(choices).__name__}; give a list of choices")
    numberings = [part_numbers(graph, c, f"choice {n}") for n, c in enumerate(choices, 1)]
    if not numberings:
        raise InputError("the menu is empty; give at least one choice, a list of groups")
    return numberings


def _groups(part_of: Mapping[Vertex, int]) -> Groups:
    return tuple(map(frozenset, parts_by_label(part_of)))


def _protocols(graph: Graph, wiring: MenuWiring) -> list[Protocol]:
    """One for each choice, and then the one that keeps the network."""
    names, resource = list(graph), GraphState._bare(graph)
    for row in wiring.rows[wiring.qubits :]:
        names.append(resource.attach([names[v] for v in bits_of(row) if v < len(names)]))
    protocols = []
    for bases in (*wiring.bases, "Z" * wiring.ancillas):
        state = resource.copy()
        # Deleting comes first, as it leaves the graph as it is.
        steps = sorted(zip(names[len(graph) :], bases, strict=True), key=lambda s: s[1] != "Z")
        for ancilla, basis in steps:
            state.measure(ancilla, basis)
        protocol = state.to_protocol()
        in_order = {ancilla: protocol.measurements[ancilla] for ancilla in protocol.ancillas}
        protocols.append(replace(protocol, measurements=in_order))
    return protocols


def _proofs(protocols: Sequence[Protocol], keep: Protocol) -> tuple[Verification, ...]:
    proven(keep)
    return tuple(map(proven, protocols))


def _check_promises(
    menu: ClusteringMenu, numberings: Sequence[Mapping[Vertex, int]], whole: bool
) -> None:
    if menu.lower_bound > menu.value:
        raise VerificationError(f"the menu has {menu.value} ancillas, below its own bound")
    for protocol, part_of in zip(menu.protocols, numberings, strict=True):
        if any(part_of[u] != part_of[v] for u, v in protocol.target.edges):
            raise VerificationError("a protocol leaves two groups entangled")
    if whole and any(menu.broken_groups):
        raise VerificationError("a protocol breaks a group")
