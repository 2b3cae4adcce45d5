import base64
import io
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from matplotlib import image, pyplot

import graphstates as gs
from tests.view.cases import awkward_result, chip, chip_result

SVG = "{http://www.w3.org/2000/svg}"


def texts(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def svg_texts(thing):
    return [text.text for text in ElementTree.fromstring(thing._repr_svg_()).iter(f"{SVG}text")]


def twelve():
    return gs.flip_integrity(gs.graph_family("planted:3x4"))


def towns():
    return nx.relabel_nodes(gs.graph_family("tree:12"), lambda v: f"Lower Wymondham {v}")


FIGURES = {
    "clustering of 12": lambda: gs.draw_clustering(twelve()),
    "clustering of 156": lambda: gs.draw_clustering(chip_result()),
    "long names": lambda: gs.draw_clustering(gs.ancilla_integrity(towns(), 1)),
    "graph of 156": lambda: gs.draw_graph(chip()[0], title="A chip"),
    "matrices of 12": lambda: gs.draw_matrices(twelve()),
    "matrices with long names": lambda: gs.draw_matrices(gs.flip_integrity(towns())),
    "split tree of 12": lambda: gs.draw_split_tree(gs.split_decomposition(towns())),
    "split tree of 156": lambda: gs.draw_split_tree(gs.split_decomposition(chip()[0])),
    "no qubits": lambda: gs.draw_clustering(gs.ancilla_integrity(nx.Graph(), 1)),
    "one qubit": lambda: gs.draw_clustering(gs.ancilla_integrity(nx.empty_graph(1), 1)),
}


@pytest.mark.parametrize("name", FIGURES)
def test_text_is_legible_inside_the_figure_and_clear_of_other_text(name):
    figure = FIGURES[name]()
    shown = [text for text in figure.axes[0].texts if text.get_text()]
    boxes = [text.get_window_extent().padded(-1) for text in shown]
    assert min(text.get_fontsize() for text in shown) >= 7.4
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.get_points())
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_names_stay_text_in_every_drawing():
    result = awkward_result()
    figures = [
        gs.draw_graph(result.original, title="$\\nonsense$"),
        gs.draw_clustering(result),
        gs.draw_protocol(result.protocol),
        gs.draw_matrices(result),
        gs.draw_split_tree(gs.split_decomposition(result.original)),
    ]
    expected = {"</script><b>", "$x^$", "\\x00\\x1b\\ud800"}
    for figure in figures:
        figure.savefig(io.BytesIO(), format="svg")  # Read as mathematics, "$x^$" would raise.
        assert expected <= set(texts(figure))
    assert expected <= set(svg_texts(result))


def test_the_curve_marks_what_is_not_proven():
    results = [gs.ancilla_integrity(nx.path_graph(9), k) for k in (0, 1)]
    figure = gs.draw_curve({"_$x^$": [results[0], replace(results[1], lower_bound=2)]})
    figure.savefig(io.BytesIO(), format="svg")
    (ax,) = figure.axes
    assert [text.get_text() for text in ax.get_legend().get_texts()][:2] == [
        "_$x^$",
        "best found, not proven",
    ]
    assert ax.lines[1].get_markevery() == [1]
    assert ax.collections[0].get_segments()[1].tolist() == [[1, 2], [1, 4]]
    assert gs.draw_curve(results).axes[0].get_legend() is None


def test_a_drawing_goes_into_given_axes_and_leaves_its_input_alone():
    graph = nx.path_graph("abc")
    figure, (left, right) = pyplot.subplots(1, 2)
    assert gs.draw_graph(graph, ax=right, pos=nx.circular_layout(graph)) is figure
    assert not left.texts and {"a", "b", "c"} <= {text.get_text() for text in right.texts}
    assert nx.utils.graphs_equal(graph, nx.path_graph("abc"))
    assert not any(texts(gs.draw_graph(graph, labels=False)))


def test_a_state_shows_its_gates():
    state = gs.GraphState(nx.path_graph("abc"))
    state.measure("b", "Y", 1)
    assert sorted(filter(None, texts(gs.draw_graph(state)))) == ["S†", "S†", "a", "c"]
    assert sorted(filter(None, svg_texts(state))) == ["S†", "S†", "a", "c"]


def test_large_graphs_become_matrices():
    graph = nx.path_graph(1500)
    result = gs.ancilla_integrity(graph, 1)
    assert len(gs.draw_graph(graph).axes[0].images) == 1
    assert len(gs.draw_clustering(result).axes[0].images) == 3
    address = next(ElementTree.fromstring(result._repr_svg_()).iter(f"{SVG}image")).get("href")
    assert image.imread(io.BytesIO(base64.b64decode(address.split(",")[1]))).shape == (220, 220, 3)
    assert "Adjacency matrix" in svg_texts(gs.GraphState(graph))


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda g: gs.draw_graph(g, pos={0: (0, 0), 1: "far"}), "no point for 1, 2"),
        (lambda g: gs.draw_graph(g, groups=[{0, 7}]), "no vertex is named 7"),
        (lambda g: gs.draw_graph(g, groups=[0, 1]), "sets of vertices"),
        (lambda g: gs.draw_graph(g.to_directed()), "directed"),
        (gs.draw_clustering, "give a Clustering"),
        (gs.draw_matrices, "give a Clustering"),
        (gs.draw_protocol, "give a Protocol"),
        (gs.draw_split_tree, "split_decomposition"),
        (gs.draw_curve, "integrity_curve"),
        (lambda _: gs.draw_split_tree(gs.split_decomposition(nx.path_graph(301))), "at most 300"),
    ],
)
def test_bad_input_is_refused_before_a_figure_opens(draw, words):
    pyplot.close("all")  # The manual's examples may have left some open in this process.
    with pytest.raises(gs.InputError, match=words):
        draw(nx.path_graph(3))
    assert not pyplot.get_fignums()


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_the_command_writes_the_same_picture_every_time(command, name, start):
    contents = set()
    for _ in range(2):
        assert command("cluster", "path:5", "--plot", name).status == 0
        contents.add(Path(name).read_bytes())
    assert len(contents) == 1 and contents.pop().startswith(start)


def test_the_command_refuses_a_bad_destination_before_it_writes_anything(command):
    start = ("cluster", "path:5", "-o", "protocol.json")
    assert command(*start, "--plot", "a.jpg").is_refusal("a.jpg", ".png, .svg or .pdf")
    assert command(*start, "--plot", "absent/a.png").is_refusal("does not exist")
    assert command(*start, "--html", "absent/a.html").is_refusal("does not exist")
    assert not list(Path().iterdir())


def test_without_matplotlib_results_still_show_and_a_plot_names_the_extra(tmp_path):
    program = f"""
import sys
sys.modules["matplotlib"] = sys.modules["scipy"] = None
import graphstates as gs
from graphstates._cli.app import run
graph = gs.graph_family("tree:20")
assert "<circle" in gs.flip_integrity(graph)._repr_svg_()
assert "<circle" in gs.GraphState(graph)._repr_svg_()
assert run(["cluster", "tree:20", "--html", {str(tmp_path / "a.html")!r}]) == 0
assert run(["cluster", "tree:20", "--plot", {str(tmp_path / "a.png")!r}]) == 2
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert 'pip install ".[plot]"' in run.stderr and run.stderr.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["a.html"]
