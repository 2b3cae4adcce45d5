"""Named networks with coordinates: their shape, their names, and the map of routes."""

import math
import random
import re
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot

import graphstates as gs
from graphstates._clustering.patterns import Flip, Star
from graphstates._view.captions import text_width
from graphstates._view.picture import Dot, Lines, Text, channels
from graphstates._view.positions import layout
from graphstates._view.route_map import route_picture
from graphstates._view.scenes import clustering_picture, state_picture
from graphstates._view.stage import set_stage
from tests.view.cases import wired


def crowded_map(seed, sites=50):
    """Two fifths of the towns, with names of up to 16 letters, share a twentieth of the land."""
    rng, graph = random.Random(seed), nx.Graph()
    while len(graph) < sites:
        syllables = rng.choices(
            ["wem", "bor", "ik", "ham", "lo", "stad", "mun"], k=rng.randint(2, 4)
        )
        reach = 0.22 if len(graph) < 0.4 * sites else 1
        east, north = 5 + 1.7 * reach * rng.uniform(-1, 1), 52 + 1.2 * reach * rng.uniform(-1, 1)
        graph.add_node("".join(syllables).title(), longitude=east, latitude=north)
    for town in graph:
        nearest = sorted(graph, key=lambda other: arc(graph, town, other))
        graph.add_edges_from((town, other) for other in nearest[1:3])
    return graph


def arc(graph, u, v):
    (e1, n1), (e2, n2) = (map(math.radians, graph.nodes[site].values()) for site in (u, v))
    square = (
        math.sin((n1 - n2) / 2) ** 2 + math.cos(n1) * math.cos(n2) * math.sin((e1 - e2) / 2) ** 2
    )
    return 2 * math.asin(math.sqrt(square))


def sites_at(degrees):
    graph = nx.path_graph(len(degrees))
    for site, (east, north) in enumerate(degrees):
        graph.add_node(site, longitude=east, latitude=north)
    return graph


def clear_texts(figure):
    """The texts, after checking with the font's own extents that none touches another."""
    shown = [text for text in figure.axes[0].texts if text.get_text()]
    boxes = [text.get_window_extent() for text in shown]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.get_points())
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    return [text.get_text() for text in shown]


@pytest.mark.parametrize("seed", range(2))
def test_a_crowded_map_names_every_site_and_no_text_overlaps(seed):
    graph = crowded_map(seed)
    result = wired(graph, [Star([3]), Flip([5, 8, 30]), Flip([11, 12])])
    figure = gs.draw_clustering(result, panel="resource")
    assert set(graph) <= set(clear_texts(figure))
    assert figure.get_figwidth() < 11


def test_a_name_is_nearest_to_its_own_site_or_has_a_line_to_it():
    graph = crowded_map(2)
    stage = set_stage(layout(graph), [graph], side=290)
    assert stage.leaders and set(stage.labels) == set(graph)
    for site, text in stage.labels.items():
        reach = text_width(text.text, text.size) / 2
        line = text.at + np.linspace(-reach, reach, 30)
        if site in stage.leaders:
            start, end = stage.leaders[site]
            assert abs(start - stage.points[site]) == pytest.approx(stage.radius)
            assert abs(line - end).min() < 2 * text.size
        else:
            assert site == min(graph, key=lambda other: abs(line - stage.points[other]).min())


def test_where_names_are_too_many_those_that_the_protocol_mentions_remain():
    graph = nx.relabel_nodes(nx.grid_2d_graph(16, 17), lambda at: f"Site {at[0]}-{at[1]}")
    result = wired(graph, [Star([40]), Flip([100, 101, 117, 118, 119])])
    protocol = result.protocol
    mentioned = set(protocol.corrections).union(*(protocol.resource[a] for a in protocol.ancillas))
    marks = clustering_picture(result, only="after").marks
    assert {mark.text for mark in marks if isinstance(mark, Text)} & set(graph) == mentioned


@pytest.mark.parametrize(
    "degrees",
    [
        [(3.6, 51.4), (7, 53.1), (5.7, 50.8), (4.7, 53)],
        [(-21.9, 64.1), (-9.1, 38.7), (34.8, 32.1), (37.6, 55.8), (8.7, 50.1)],
        [(174.8, -36.8), (-175.2, -21.1), (178.4, -18.1), (-171.8, -13.8)],
    ],
)
def test_a_map_keeps_distances_with_north_up_even_across_the_date_line(degrees):
    graph = sites_at(degrees)
    points = layout(graph)
    scales = [abs(points[u] - points[v]) / arc(graph, u, v) for u, v in combinations(graph, 2)]
    assert max(scales) < 1.05 * min(scales)
    assert min(graph, key=lambda v: points[v].imag) == max(graph, key=lambda v: degrees[v][1])
    assert points[0].real < points[3].real


def test_a_world_map_has_straight_parallels_and_false_degrees_are_not_projected():
    points = layout(sites_at([(-122, 40), (-74, 40), (13, 40), (100, 10)]))
    assert points[0].imag == points[1].imag == points[2].imag
    graph = sites_at([(0, 500), (400, 500), (400, 900)])
    nx.set_node_attributes(graph, {0: (0, 0), 1: (1, 0), 2: (1, 1)}, "pos")
    assert layout(graph) == {0: 0, 1: 1, 2: 1 - 1j}


def test_a_state_is_drawn_on_the_same_map():
    graph = sites_at([(0, 60), (2, 60), (2, 61)])
    a, b, c = (
        mark.at for mark in state_picture(gs.GraphState(graph)).marks if isinstance(mark, Dot)
    )
    assert abs(a - b) == pytest.approx(abs(b - c), rel=0.02)


def test_an_edge_has_one_bend_in_every_panel():
    graph = nx.complete_graph(6)
    result = wired(graph, [Flip([0, 1, 4])])
    pos = {v: (v % 3, v // 3) for v in graph}
    shapes = {}
    for only in ("before", "resource", "after"):
        picture = clustering_picture(result, only=only, pos=pos)
        origin = next(mark.at for mark in picture.marks if isinstance(mark, Dot))
        for lines in (m for m in picture.marks if isinstance(m, Lines) and len(m.curves)):
            for start, control, end in (lines.curves + lines.at - origin).round(3).tolist():
                shapes.setdefault(frozenset((start, end)), set()).add(control)
    assert all(len(controls) == 1 for controls in shapes.values())
    assert any(abs(sum(ends) / 2 - controls.pop()) > 5 for ends, controls in shapes.items())


def test_names_are_real_text_in_svg_and_pdf(tmp_path, command):
    graph = gs.graph_family("example:rhine")
    figure = gs.draw_graph(graph)
    figure.savefig(tmp_path / "figure.svg")
    assert command("cluster", "example:rhine", "--plot", str(tmp_path / "command.svg")).status == 0
    for name in ("figure.svg", "command.svg"):
        texts = ElementTree.parse(tmp_path / name).iter("{http://www.w3.org/2000/svg}text")
        assert set(graph) <= {text.text for text in texts}
    with pyplot.rc_context({"pdf.compression": 0}):
        figure.savefig(tmp_path / "figure.pdf")
    content = (tmp_path / "figure.pdf").read_bytes()
    assert b"/Type3" not in content and len(re.findall(rb"\sT[Jj]\s", content)) >= len(graph)


def test_the_map_of_routes_shows_each_fibres_load_and_wait():
    topology = nx.Graph()
    lengths = [("Hub", "Near", 5), ("Near", "Far", 60), ("Hub", "Idle", 30)]
    topology.add_weighted_edges_from(lengths, "length_km")
    pair = nx.Graph([("Near", "Far")])
    report = gs.simulate_network(
        gs.Protocol(pair, {}, {}, pair), topology, provider="Hub", scheme="factory", shots=50
    )
    pos = {"Idle": (0, 1), "Hub": (1, 0), "Near": (2, 1), "Far": (3, 0)}
    marks = route_picture(report, pos=pos).marks
    fibres = [m for m in marks if isinstance(m, Lines) and len(m.curves)][:3]
    idle, near, far = sorted(fibres, key=lambda lines: lines.curves[0, 1].real)
    assert idle.width < far.width < near.width
    assert channels(far.colour).sum() < channels(near.colour).sum()
    texts = clear_texts(gs.draw_network(report, pos=pos))
    assert {*topology, "1 route", "2 routes", "unused fibre"} <= set(texts)
    assert texts.count(f"{report.fibres[0].wait_ms:.3g} ms") == 2  # On the fibre and on the scale.
