"""One resource that serves several graph states."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple, Self

import networkx as nx

from graphstates._conversion.clifford_frames import IDENTITY_CODE, CliffordFrame, Rows, inverse
from graphstates._conversion.distance.frame_search import FrameSearch
from graphstates._conversion.distance.resource_wiring import TargetStep, protocols_on_one_resource
from graphstates._conversion.distance.switch import Wiring, common_edges, switch, switched_parties
from graphstates._conversion.graph_checks import check_graph, check_pair
from graphstates._graphs.gf2 import bits_of
from graphstates._graphs.numbered import bit_rows, component_masks, induced_rows
from graphstates._search.bounds import Bounded, BoundsSum
from graphstates._search.clock import DEFAULT_TIME_LIMIT, STOPS, Clock
from graphstates._search.documents import measurements_json, state_json
from graphstates._search.racing import run_all
from graphstates._states.engine_protocol import proven
from simulate import InputError, Protocol, Verification, VerificationError
from simulate._support.arguments import seeded
from simulate._support.graphs import Graph, Vertex
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, gates_of, graph_of
from simulate._support.vertex_names import encode_name

# A switch's edges grow with the square of its parties, and each target is tried on it.
_MOST_SWITCHED = 200


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SharedResource(Bounded):
    """One graph state with `value` ancillas, from which any one of the targets can be made.

    As the solvers return it, the resource without its ancillas is the first target.

    Attributes:
        protocols: One for each target, in their order.
        verifications: Their proofs in stim; None only after `verify=False`.
        gates_to_states: For each target, the one-qubit gates that turn the graph state that its
            protocol makes into the state that was given. A graph has none.
    """

    protocols: tuple[Protocol, ...]
    verifications: tuple[Verification, ...] | None
    gates_to_states: tuple[Mapping[Vertex, str], ...] = ()

    @property
    def resource(self) -> Graph:
        """The graph to distribute: the first target's vertices in order, then the ancillas."""
        return self.protocols[0].resource

    @property
    def ancillas(self) -> tuple[Vertex, ...]:
        """The qubits that the provider keeps and measures."""
        return self.protocols[0].ancillas

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data.

        Returns:
            What `graphstates distance --json` prints, without the keys about its files and options.

        Raises:
            InputError: If the name of a qubit has no JSON form.

        Example:
            >>> import graphstates as gs
            >>> path = gs.graph_family("path:4")
            >>> gs.distance(path, gs.graph_family("star:4")).to_dict()["value"]
            1
        """
        states = [
            state_json(protocol.target, gates)
            for protocol, gates in zip(self.protocols, self.gates_to_states, strict=True)
        ]
        return {
            **states[0],
            **self._bounds_json(),
            "ancillas": list(map(encode_name, self.ancillas)),
            "targets": [
                state | {"measurements": measurements_json(protocol)}
                for state, protocol in zip(states, self.protocols, strict=True)
            ],
            "verified": bool(self.verifications),
        }

    def _rewritten(self, rewrite: Callable[[Protocol], Protocol], verify: bool) -> Self:
        protocols = tuple(map(rewrite, self.protocols))
        verifications = tuple(map(proven, protocols)) if verify else None
        return replace(self, protocols=protocols, verifications=verifications)

    def _repr_svg_(self) -> str:
        from graphstates._view.choices import result_picture
        from graphstates._view.svg import to_svg

        return to_svg(result_picture(self))

    def __repr__(self) -> str:
        return (
            f"SharedResource(value={self.value}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal}, targets={len(self.protocols)}, "
            f"verified={bool(self.verifications)})"
        )


def shared_resource(
    targets: Iterable[State],
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> SharedResource:
    """A graph state with few ancillas from which any one of the targets can be made.

    It finds all pairwise distances, and the lower bound is the largest of them. The resource steps
    from target to target along their minimum spanning tree. Where that is cheaper, it passes
    through the edges that most targets share, or starts from a clique of ancillas with one party
    on each. The value need not be the least possible.

    Args:
        targets: Simple undirected graphs, or any states that `GraphState` takes, on the same
            qubits. They are not changed.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far.
        seed: Fixes the random choices, and so the result of a search that finishes.
        verify: Whether to prove the answer in stim.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        The resource, whose `value` is the number of ancillas, with a protocol for each target.

    Raises:
        InputError: If there is no target, the vertex names differ, or a graph is not simple or
            has over 30,000.

    See Also:
        `distance` is exact for two targets, and `clustering_menu` takes groups instead of graphs.

    Example:
        >>> result = shared_resource([nx.path_graph(5), nx.cycle_graph(5), nx.star_graph(4)])
        >>> len(result.protocols), all(result.verifications)
        (3, True)
    """
    if isinstance(targets, nx.Graph) or not isinstance(targets, Iterable):
        raise InputError(f"the targets are one {type(targets).__name__}; give a list of graphs")
    graphs = [graph_of(target, f"target {number}") for number, target in enumerate(targets, 1)]
    if not graphs:
        raise InputError("there are no targets; give at least one graph")
    check_graph(graphs[0], "target 1")
    for number, graph in enumerate(graphs[1:], 2):
        check_pair(graphs[0], graph, ("target 1", f"target {number}"))
    return _shared(graphs, Clock(time_limit, progress), seed, verify)


class _Pair:
    """The searches between two graphs: distance adds up over the components of their union."""

    def __init__(self, first: Rows, second: Rows, rng: random.Random) -> None:
        self._size = len(first)
        self._parts = [
            part
            for part in map(bits_of, component_masks([*map(int.__or__, first, second)]))
            if any(first[vertex] != second[vertex] for vertex in part)
        ]
        self.searches = [
            FrameSearch(induced_rows(first, part), induced_rows(second, part), rng)
            for part in self._parts
        ]
        self.bounds = BoundsSum(search.bounds for search in self.searches)

    @property
    def frame(self) -> CliffordFrame:
        frame = [IDENTITY_CODE] * self._size
        for part, codes in zip(self._parts, self.bounds.witnesses, strict=True):
            for vertex, code in zip(part, codes, strict=True):
                frame[vertex] = code
        return frame


_Pairs = dict[tuple[int, int], _Pair]


class _Plan(NamedTuple):
    """A resource that serves some targets, and the steps from those to the others."""

    value: int
    start: Wiring
    tree: list[tuple[int, int]]


def _shared(
    targets: Sequence[Graph], clock: Clock, seed: int | None, verify: bool
) -> SharedResource:
    rng = seeded(seed)
    rows = [bit_rows(target, targets[0]) for target in targets]
    count, starts = len(rows), [Wiring(rows[0], 0, {0: {}})]
    if count > 2:  # Two targets need no more than their distance.
        common = common_edges(rows)
        if 0 < len(switched_parties(rows, common)) <= _MOST_SWITCHED:
            starts += [wiring for wiring in [switch(rows, common)] if wiring.bases]
        rows += [common] * (common not in rows)
    pairs = {(i, j): _Pair(rows[i], rows[j], rng) for i, j in combinations(range(len(rows)), 2)}

    def cheapest() -> _Plan:
        plans = (
            _plan(pairs, start, stops) for start in starts for stops in range(count, len(rows) + 1)
        )
        return min(plans, key=lambda plan: plan.value)

    def bound() -> int:
        return max((p.bounds.lower for (_, j), p in pairs.items() if j < count), default=0)

    searches = [search.run(clock) for pair in pairs.values() for search in pair.searches]
    with suppress(*STOPS):
        run_all(
            searches,
            clock.check,
            lambda: clock.report("comparing the states", cheapest().value, bound()),
        )
    (value, start, tree), lower_bound = cheapest(), bound()
    steps = [
        TargetStep(old, new, pairs[new, old].frame if new < old else inverse(pairs[old, new].frame))
        for old, new in tree
    ]
    stops = rows[: max([count - 1, *(new for _, new in tree)]) + 1]
    protocols = protocols_on_one_resource(stops, list(targets[0]), start, steps)[:count]
    used = len(protocols[0].ancillas)
    if not lower_bound <= used <= value:
        raise VerificationError(f"the resource has {used} ancillas, not {lower_bound} to {value}")
    return SharedResource(
        value=used,
        lower_bound=lower_bound,
        protocols=protocols,
        verifications=tuple(map(proven, protocols)) if verify else None,
        gates_to_states=tuple(map(gates_of, targets)),
    )


def _plan(pairs: _Pairs, start: Wiring, stops: int) -> _Plan:
    """The cheapest tree from the targets that `start` serves to the others of the first `stops`."""
    served, tree = set(start.bases), []
    by_value = sorted((p for p in pairs if p[1] < stops), key=lambda p: pairs[p].bounds.value)
    while edge := next(((i, j) for i, j in by_value if (i in served) != (j in served)), None):
        tree.append(edge if edge[0] in served else edge[::-1])
        served.update(edge)
    steps = sum(pairs[min(edge), max(edge)].bounds.value for edge in tree)
    return _Plan(start.ancillas + steps, start, tree)
