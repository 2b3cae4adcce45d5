"""Running a dismantling backwards, which gives the delivery."""

from collections.abc import Iterator, Mapping, Sequence

import networkx as nx

from graphstates._distribution.dismantling import Complement, Dismantling, Teleport
from graphstates._distribution.links import Links
from graphstates._graphs.gf2 import bits_of, mask_of
from simulate import Delivery, DeliveryBuilder
from simulate._support.cliffords import NAMES, THEN, clifford_number
from simulate._support.graphs import Graph, Vertex


def assembled(
    done: Dismantling,
    cliffords: Sequence[int],
    target: Graph,
    gates: Mapping[Vertex, str],
    links: Links,
    sites: Sequence[Vertex],
) -> Delivery:
    """The `cliffords` turn the dismantled graph's state into the target's, and `gates` follow."""
    names, site_of = list(target), list(done.site_of)
    builder = DeliveryBuilder({name: sites[s] for name, s in zip(names, site_of, strict=True)})
    for move in reversed(done.moves):
        if isinstance(move, Teleport):
            path = links.path(site_of[move.qubit], move.site)
            builder.teleport(names[move.qubit], [sites[site] for site in path])
            site_of[move.qubit] = move.site
        elif isinstance(move, Complement):
            builder.gate("SQRT_X", names[move.qubit])
            for neighbour in bits_of(move.neighbours):
                builder.gate("S_DAG", names[neighbour])
        else:
            controls, x, z = map(bits_of, move)
            ends = mask_of(site_of[qubit] for qubit in (*controls, *x, *z))
            paths = _paths(links, site_of[controls[0]], ends)
            builder.fan_out(
                [names[qubit] for qubit in controls],
                [[sites[site] for site in path] for path in paths],
                x=[names[qubit] for qubit in x],
                z=[names[qubit] for qubit in z],
            )
    for name, clifford in zip(names, cliffords, strict=True):
        builder.gate(NAMES[THEN[clifford][clifford_number(gates.get(name, "I"))]], name)
    return builder.finish(target, gates)


def _paths(links: Links, root: int, ends: int) -> Iterator[list[int]]:
    """The tree that joins the sites, cut at those and at its forks, from the root outwards."""
    if ends == 1 << root:
        return
    tree: Graph = nx.Graph(links.tree(ends).links)
    path: list[int] = []
    for near, far in nx.dfs_edges(tree, root):
        path = [*(path or [near]), far]
        if ends >> far & 1 or len(tree[far]) > 2:
            yield path
            path = []
