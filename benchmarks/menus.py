"""Menus beside a resource that has separate ancillas for each choice."""

from collections.abc import Iterator

import networkx as nx

import graphstates as gs
from benchmarks.measure import print_table, timed

FAMILIES = ["example:rhine", "grid:6x6", "heavy-hex:4x5"]


def groupings(graph: nx.Graph) -> list[list[list[object]]]:
    """West and east, south and north, and the four quarters."""
    places = nx.get_node_attributes(graph, "pos")
    orders = (sorted(graph, key=lambda v, axis=axis: places[v][axis]) for axis in (0, 1))
    across, up = ([order[: len(order) // 2], order[len(order) // 2 :]] for order in orders)
    return [across, up, [[v for v in first if v in second] for first in across for second in up]]


def rows() -> Iterator[list[object]]:
    for family in FAMILIES:
        graph = gs.graph_family(family)
        choices = groupings(graph)
        for whole in (False, True):
            apart = sum(
                gs.ancillas_needed(graph, c, whole=whole, time_limit=2).value for c in choices
            )
            menu, seconds = timed(gs.clustering_menu, graph, choices, whole=whole, time_limit=10)
            value = menu.value if menu.optimal else f"{menu.value} (≥ {menu.lower_bound})"
            kept = "yes" if whole else "no"
            yield [
                f"`{family}`",
                len(graph),
                kept,
                apart,
                value,
                len(menu.alone),
                f"{seconds:.1f} s",
            ]


if __name__ == "__main__":
    print_table(["Graph", "Qubits", "Whole", "Apart", "Menu", "Alone", "Time"], rows())
