"""Every result can be seen: from its command, from Python and in a notebook."""

import csv
import inspect
import json
from dataclasses import is_dataclass
from itertools import chain
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import graphstates as gs
from graphstates import paper
from graphstates._view.captions import sizes_text
from graphstates._view.picture import Lines, Raster, Text
from graphstates._view.scenes import clustering_picture, graph_picture
from tests.helpers import named_graph
from tests.view.cases import AWKWARD_NAMES, measured_result

TEXT = "{http://www.w3.org/2000/svg}text"


def saved_texts(path="a.svg"):
    return [text.text for text in ElementTree.parse(path).iter(TEXT)]


def texts_of(picture):
    return [mark.text for mark in picture.marks if isinstance(mark, Text)]


@pytest.mark.parametrize(
    ("arguments", "words", "panel"),
    [
        ("cluster path:5", "Measure 1 ancilla in X", "after"),
        ("ancillas path:6 --part 0,1,2 --rest --whole", "2 clusters of 3 qubits", "resource"),
        ("measure path:5 -k 1", "Measure 1 qubit in Z", "before"),
        ("vertex-minor path:4 --bell 0,3", "One cluster of 2 qubits", "after"),
        ("distance path:5 cycle:5", "5 qubits, 5 edges", "cycle:5"),
        ("menu path:6 left.txt right.txt --rest --whole", "Clusters of 4 and 2 qubits", "right"),
    ],
)
def test_each_command_saves_its_picture_one_panel_and_its_page(command, arguments, words, panel):
    Path("left.txt").write_text("0,1,2\n")
    Path("right.txt").write_text("4,5\n")
    start = (*arguments.split(), "--plot", "a.svg")
    assert command(*start, "--panel", "nothing").is_refusal("no panel", "resource")
    assert command(*arguments.split(), "--panel", panel).is_refusal("--plot")
    assert not Path("a.svg").exists()
    assert command(*start, "--html", "a.html").status == 0
    assert words in saved_texts() and saved_texts().count("0") >= 3
    assert "<script" in Path("a.html").read_text()
    assert command(*start, "--panel", panel).status == 0
    assert saved_texts()[0].lower() == panel and saved_texts().count("0") == 1


def test_no_picture_is_written_of_a_protocol_that_does_not_exist(command):
    run = command("vertex-minor", "path:4", "--bell", "0,2", "--bell", "1,3", "--plot", "a.svg")
    assert "a.svg was not written" in run.err and not Path("a.svg").exists()


def test_the_network_command_draws_its_routes(command):
    assert command("cluster", "example:rhine", "-o", "p.json").status == 0
    run = command("network", "p.json", "example:rhine", "--shots", "50", "--plot", "a.svg")
    assert run.status == 0 and {"Routes and waiting times", "Aachen"} <= set(saved_texts())


@pytest.mark.parametrize("question", ["cluster complete:6", "vertex-minor complete:6 --ghz 0,1,2"])
def test_after_fewest_gates_the_picture_shows_the_saved_resource_and_the_true_network(
    command, question
):
    def edges(panel):
        start = (*question.split(), "--fewest-gates", "-o", "p.json", "--plot", "a.svg")
        assert command(*start, "--panel", panel).status == 0
        paths = ElementTree.parse("a.svg").iter("{http://www.w3.org/2000/svg}path")
        return sum(path.get("d").count("M") for path in paths)

    assert edges("before") == 15
    assert edges("resource") == gs.Protocol.load("p.json").resource.number_of_edges() < 15
    assert any("equivalent resource" in text for text in saved_texts() if text)


def test_measured_qubits_keep_their_names_and_show_bases_that_differ():
    result = measured_result(nx.path_graph("abcde"), {"b": "Z", "d": "Y"})
    assert {*"abcde", "Z", "Y"} <= set(texts_of(clustering_picture(result, only="resource")))
    assert set("abcde") <= set(texts_of(clustering_picture(result, only="after")))


def test_a_lone_qubit_is_not_called_a_cluster():
    assert sizes_text([3, 3, 1]) == "2 clusters of 3 qubits, 1 alone"
    assert sizes_text([1, 1]) == "2 qubits alone"


def test_a_dense_graph_is_shown_as_its_matrix_and_its_clusters_by_name():
    graph = nx.relabel_nodes(gs.graph_family("planted:3x12"), lambda v: f"q{v}")
    result = gs.flip_integrity(graph)
    picture = clustering_picture(result)
    assert sum(isinstance(mark, Raster) for mark in picture.marks) == 3
    assert max(len(m.curves) for m in picture.marks if isinstance(m, Lines)) < 100
    listed = [[v for v in graph if v in cluster] for cluster in result.clusters]
    joined = [v for v in graph if v in result.protocol.resource[result.protocol.ancillas[0]]]
    assert [text for text in texts_of(picture) if text in graph] == list(chain(joined, *listed))
    for other in (graph_picture(graph, groups=listed), clustering_picture(result, only="after")):
        assert [text for text in texts_of(other) if text in graph] == list(chain(*listed))
    menu = gs.clustering_menu(graph, [result.clusters], time_limit=0)
    assert len(gs.draw_clustering(menu).axes[0].images) == 2


def test_python_draws_menus_and_shared_resources_with_each_choices_bases():
    graph = nx.path_graph("abcdef")
    menu = gs.clustering_menu(graph, [["abc", "def"], ["ab", "cdef"]], whole=True)
    shared = gs.distance(graph, nx.cycle_graph("abcdef"))
    for draw, result in ((gs.draw_clustering, menu), (gs.draw_protocol, shared)):
        for number, protocol in enumerate(result.protocols, 1):
            figure = draw(result, names=["$one^$", "two"], panel=number)
            texts = [text.get_text() for text in figure.axes[0].texts]
            assert texts[0] == ["$one^$", "two"][number - 1]
            assert [t for t in texts if t in tuple("XYZ")] == list(protocol.measurements.values())
    with pytest.raises(gs.InputError, match="one name for each"):
        gs.draw_clustering(menu, names=["one"])
    with pytest.raises(gs.InputError, match="other qubits"):
        gs.draw_protocol(menu.protocols[0], graph=nx.path_graph(6))


@pytest.mark.parametrize("seed", range(4))
def test_the_order_curve_agrees_with_each_k_alone(seed):
    graph = named_graph(seed, 9, 0.35)
    curve = gs.integrity_curve(graph, 3, by="order")
    assert [r.value for r in curve] == [gs.order_integrity(graph, k).value for k in range(4)]
    assert all(r.optimal and r.verification and len(r.measured) <= k for k, r in enumerate(curve))


def test_the_curve_command_saves_tables_with_lone_qubits_and_fidelities(command):
    Path("g.csv").write_text("source,target\nA,B\nB,=C_1&\\x\n=C_1&\\x,D\nD,E\n")
    start = ("curve", "g.csv", "-k", "1", "--alone", "--set", "pauli_z=0.1", "--json")
    run = command(*start, "--csv", "a.csv", "--latex", "a.tex", "--plot", "a.svg")
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    assert [(row["largest_cluster"], row["alone_qubits"]) for row in rows] == [
        ("5", ""),
        ("2", "'=C_1&\\x"),
    ]
    assert float(rows[0]["fidelity"]) == pytest.approx(0.9**5, abs=0.01)
    assert json.loads(run.out)["curve"][1]["fidelity"]["value"] == float(rows[1]["fidelity"])
    assert r"1 & 2 & 2 & 1 & =C\_1\&\textbackslash{}x & 0." in Path("a.tex").read_text()
    axes = {"budget k (ancillas)", "largest cluster (qubits)", "left alone (qubits)"}
    assert axes | {"fidelity of all clusters"} <= set(saved_texts())
    assert command("curve", "g.csv", "--by", "order", "--plot", "a.svg").status == 0
    assert "budget k (measured qubits)" in saved_texts()
    assert command("curve", "g.csv", "--by", "order", "--keep-entangled").is_refusal("order")
    assert command("curve", "g.csv", "--set", "Z.pauli_z=0.1").is_refusal("Z")


def test_a_curve_refuses_fidelities_that_do_not_fit():
    curve = gs.integrity_curve(nx.path_graph(5), 1)
    for show in (gs.draw_curve, gs.curve_table):
        for fidelities in ([gs.Estimate(1, 1, 1)], [0.5, 0.4]):
            with pytest.raises(gs.InputError, match="an Estimate for each of the 2"):
                show(curve, fidelities=fidelities)


#: Inputs, and the short records within results.
NO_RESULTS = {
    *("Bounded", "LinkModel", "NoiseModel", "Progress", "Estimate", "Correction", "Failure"),
    *("ClusterFidelity", "ClusterWitness", "DeliveredCluster", "FibreLoad", "Route", "SiteNeeds"),
    *("SplitLeaf", "SplitNode", "SplitTree", "PlanChange", "HardwareNeed"),
}


def test_every_public_result_class_shows_itself_in_a_notebook():
    public = [getattr(module, name) for module in (gs, paper) for name in module.__all__]
    classes = [c for c in public if inspect.isclass(c) and (is_dataclass(c) or c is gs.GraphState)]
    plain = {c.__name__ for c in classes if not {"_repr_svg_", "_repr_html_"} & set(dir(c))}
    assert plain <= NO_RESULTS and len(classes) > 2 * len(NO_RESULTS)


PATH, CYCLE = nx.path_graph(AWKWARD_NAMES), nx.cycle_graph(AWKWARD_NAMES)
STAR, CLIQUE = nx.star_graph(AWKWARD_NAMES), nx.complete_graph(AWKWARD_NAMES)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: gs.distance(PATH, CYCLE), "Target 2"),
        (lambda: gs.clustering_menu(PATH, [[AWKWARD_NAMES[:3], AWKWARD_NAMES[3:]]]), "Choice 1"),
        (lambda: gs.fewest_pairs(PATH, None, time_limit=0).delivery, "pairs on"),
        (lambda: gs.fewest_edges(CLIQUE), "6 edges (the fewest)"),
        (lambda: gs.local_equivalence(STAR, CLIQUE), "complement at"),
        (lambda: gs.rank_distance(PATH, CYCLE), "Pairs toggled"),
        (lambda: gs.most_balanced_split(PATH), "rank 1 and width 4 (optimal)"),
        (lambda: gs.split_decomposition(PATH), "Star nodes"),
        (lambda: gs.integrity_curve(PATH, 1), "Largest cluster"),
        (lambda: paper.clique_gadget(PATH, 2), "threshold"),
        (lambda: paper.follow_guess(PATH, gs.flip_integrity(PATH).perturbation), "Set aside"),
    ],
)
def test_what_a_notebook_shows_is_well_formed_and_keeps_names_as_text(make, words):
    result = make()
    shown = result._repr_svg_() if hasattr(result, "_repr_svg_") else result._repr_html_()
    root = ElementTree.fromstring(shown)
    assert words in "".join(root.itertext()) and "<b>" not in shown and "<script" not in shown
    assert float(root.get("width", 0)) <= 600  # An exported notebook would clip a wider one.
    assert root.tag.endswith("svg") or len(root.findall("tr")) <= 14
