import os
import subprocess
import sys
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import graphstates as gs
from graphstates._view.matrix_pictures import matrix_panels
from graphstates._view.picture import INK, PALETTE, Dot, Lines, Raster, channels
from graphstates._view.positions import layout
from graphstates._view.scenes import clustering_picture, graph_picture, state_picture
from graphstates._view.spacing import along
from graphstates._view.trees import split_picture
from tests.helpers import named_graph
from tests.view.cases import chip, chip_result, measured_result


def marks(picture, kind):
    return [mark for mark in picture.marks if isinstance(mark, kind)]


def overlapping(dots):
    return [(a, b) for a, b in combinations(dots, 2) if abs(a.at - b.at) < a.radius + b.radius]


def test_a_chip_without_coordinates_gets_its_lattice_even_with_dead_couplers():
    graph, places = chip()
    assert layout(graph) == places
    graph.remove_edges_from([(27, 28), (77, 85), (104, 105)])
    assert layout(graph) == places


@pytest.mark.parametrize("dead", [[32, 80], [0, 155], [57, 15], [72, 73]])
def test_dead_qubits_stay_in_their_places_even_without_coordinates(dead):
    graph, places = chip()
    graph.remove_edges_from(list(graph.edges(dead)))
    points = layout(graph)
    assert {qubit: point - points[1] + 1 for qubit, point in points.items()} == places


def test_a_chip_with_shuffled_names_gets_edges_of_even_length():
    graph = nx.relabel_nodes(chip()[0], lambda v: f"q{v * 37 % 157}")
    shuffled = nx.Graph(sorted(graph.edges))
    points = layout(shuffled)
    lengths = [abs(points[u] - points[v]) for u, v in graph.edges]
    assert max(lengths) < 1.7 * min(lengths)
    assert min(abs(p - q) for p, q in combinations(points.values(), 2)) > 0.5 * min(lengths)


def test_own_coordinates_win_and_a_missing_or_broken_one_goes_amid_its_neighbours():
    graph = nx.cycle_graph("abcdef")
    given = {"a": (0, 0), "b": "x", "c": (4, 2), "d": (5, 9), "e": (1, 7), "f": (np.nan, 0)}
    nx.set_node_attributes(graph, given, "pos")
    assert layout(graph) == {
        "a": 0,
        "b": 2 - 1j,
        "c": 4 - 2j,
        "d": 5 - 9j,
        "e": 1 - 7j,
        "f": 0.5 - 3.5j,
    }


def test_pictures_do_not_depend_on_the_hashes_of_names():
    program = (
        "import graphstates as gs; from tests.helpers import named_graph;"
        "print(gs.ancilla_integrity(named_graph(3, 24, 0.07), 1)._repr_svg_())"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": s}
        )
        for s in "12"
    }
    assert len(outputs) == 1


@pytest.mark.parametrize("seed", range(12))
def test_qubits_and_ancillas_never_overlap_and_stay_in_the_frame(seed):
    graph = named_graph(seed, 3 * seed + 1, [0.08, 0.2, 0.6][seed % 3])
    if seed % 2:  # Coordinates with many ties.
        nx.set_node_attributes(graph, {v: (i // 2 % 4, i // 7) for i, v in enumerate(graph)}, "pos")
    # With places given, even a dense graph is drawn as dots.
    pos = {vertex: (at.real, -at.imag) for vertex, at in layout(graph).items()}
    picture = clustering_picture(gs.ancilla_integrity(graph, 1), pos=pos)
    dots = marks(picture, Dot)
    assert len(dots) > 3 * len(graph) and not overlapping(dots)
    for dot in dots:
        assert dot.radius <= dot.at.real <= picture.width - dot.radius
        assert dot.radius <= dot.at.imag <= picture.height - dot.radius


def test_the_three_panels_share_their_positions_and_only_ancillas_are_square():
    result = chip_result()
    dots = marks(clustering_picture(result), Dot)
    before, resource, after = dots[:156], dots[156:316], dots[316:472]
    assert [dot.square for dot in resource] == [False] * 156 + [True] * 4
    for panel in (resource, after):
        assert len({np.round(a.at - b.at, 6) for a, b in zip(before, panel, strict=False)}) == 1
    fills = [{after[qubit].fill for qubit in cluster} for cluster in result.clusters[:2]]
    assert fills == [{PALETTE[0]}, {PALETTE[1]}]


def test_measured_qubits_are_dark_and_then_gone():
    result = measured_result(gs.graph_family("grid:3x3"), {1: "Z", 4: "Y"})
    dots = marks(clustering_picture(result), Dot)
    assert [qubit for qubit, dot in enumerate(dots[9:18]) if dot.fill == INK] == [1, 4]
    assert [dot.radius < dots[0].radius for dot in dots[18:27]].count(True) == 2
    assert not any(dot.square for dot in dots)


def test_an_edge_bends_around_a_qubit_in_its_way():
    picture = graph_picture(nx.complete_graph(3), pos={v: (v, 0) for v in range(3)})
    middle = marks(picture, Dot)[1]
    curves = np.concatenate([lines.curves + lines.at for lines in marks(picture, Lines)])
    gaps = abs(along(curves, 50) - middle.at).min(axis=1)
    assert sorted(gaps > middle.radius) == [False, False, True]


def test_a_state_keeps_its_positions_through_its_steps():
    def shape(state):
        dots = marks(state_picture(state), Dot)
        centre = np.mean([dot.at for dot in dots])
        return {np.round(dot.at - centre, 4) for dot in dots}

    state = gs.GraphState(gs.graph_family("tree:9"))
    first = shape(state)
    state.local_complement(3)
    state.measure(0, "Y", 0)
    assert shape(state) == first


@pytest.mark.parametrize("seed", range(4))
def test_matrices_show_exactly_the_three_matrices_in_the_order_of_the_clusters(seed):
    graph = nx.relabel_nodes(
        gs.graph_family(f"planted:3x5,seed={seed}"), lambda v: f"q{v * 7 % 15}"
    )
    result = gs.flip_integrity(graph)
    order = [v for cluster in result.clusters for v in graph if v in cluster]
    panels = matrix_panels(result.protocol, graph, result.perturbation)
    for panel, shown in zip(panels, (graph, result.perturbation, result.graph), strict=True):
        (raster,) = marks(panel, Raster)
        assert ((raster.pixels.min(axis=2) < 150) == nx.to_numpy_array(shown, order)).all()
    assert not (raster.pixels == channels(INK)).all(axis=2).any()


def test_one_edge_stays_visible_when_many_qubits_share_a_cell():
    result = gs.flip_integrity(nx.path_graph(3000), verify=False)
    (raster,) = marks(matrix_panels(result.protocol, result.original, None)[1], Raster)
    assert 1 <= (raster.pixels.min(axis=2) < 150).sum() <= 2


@pytest.mark.parametrize(
    "spec", ["tree:50", "path:40", "multipartite:4,4,4", "random:30,0.06", "star:20"]
)
def test_nothing_overlaps_in_a_split_tree(spec):
    decomposition = gs.split_decomposition(gs.graph_family(spec))
    discs = [dot for dot in marks(split_picture(decomposition), Dot) if dot.radius > 7]
    assert len(discs) == sum(len(tree.vertices) + len(tree.nodes) for tree in decomposition.trees)
    assert not overlapping(discs)
