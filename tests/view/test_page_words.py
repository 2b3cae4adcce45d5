"""What the page says of a result, of a step and of the reader's design must be true."""

import random
import re
from dataclasses import replace
from itertools import product

import networkx as nx
import pytest

import graphstates as gs
from tests.helpers import named_graph
from tests.view.cases import measured_result, three_pattern_result
from tests.view.page_driving import KEEP, choose, click, option, qubit, wire

PATH = nx.path_graph(9)
MATCHED = "You matched the optimum!"
BREAKS = "That breaks a condition: "


def rhine_groups():
    rhine, ruhr = (
        gs.graph_family("example:rhine"),
        {"Duisburg", "Essen", "Bochum", "Dortmund", "Hagen"},
    )
    return gs.ancillas_needed(rhine, [ruhr, set(rhine) - ruhr], whole=True)


def path_menu(**options):
    choices = [[range(3), range(3, 9)], [range(6), range(6, 9)]]
    return gs.clustering_menu(PATH, choices, **options)


def verdict(page):
    return page.get_attribute("#score", "class"), page.inner_text("#score")


CLAIMS = [
    (
        rhine_groups,
        "setting 2 given groups apart, with every group whole: it takes at least 2 ancillas.",
    ),
    (
        lambda: gs.ancilla_integrity(PATH, 2),
        "at most 2 ancillas: the largest cluster cannot go below 3 qubits.",
    ),
    (
        lambda: gs.ancilla_integrity(PATH, 1, keep_entangled=True),
        "at most 1 ancilla, with no entangled qubit left alone: the largest cluster",
    ),
    (lambda: gs.ancillas_for_size(PATH, 3), "clusters of at most 3 qubits: it takes at least 2"),
    (lambda: gs.order_integrity(PATH, 1), "measuring at most 1 of the network’s own qubits in Z"),
    (lambda: gs.integrity_curve(PATH, 2, by="order")[2], "measuring at most 2 of the network’s"),
    (lambda: gs.pauli_persistency(PATH, 2), "own qubits: it takes at least 3 measurements."),
    (
        lambda: path_menu(whole=True),
        "keep the network, with every group whole: it takes at least 2",
    ),
    (
        lambda: gs.shared_resource([PATH, nx.cycle_graph(9)]),
        "any of the targets: it takes at least 1",
    ),
    (
        lambda: gs.with_fewest_gates(gs.ancilla_integrity(named_graph(2, 7, 0.8), 1)),
        "most 1 ancilla:",
    ),
]


def test_the_summary_names_what_is_proven_and_the_protocol_meets_its_own_task(visit):
    for solve, claim in CLAIMS:
        page = visit(solve())
        assert claim in page.inner_text("header").partition("Proven optimal for ")[2]
        assert verdict(page)[0] == "", claim
        click(page, "#load-protocol")
        assert MATCHED in page.inner_text("#score.won"), claim


def test_nothing_is_called_optimal_without_a_proof(visit):
    best = gs.ancilla_integrity(PATH, 2)
    one = gs.ancilla_integrity(PATH, 1)
    page = visit(replace(one, lower_bound=2, _question=best._question))
    assert "not proven optimal. Proven is only that the largest cluster cannot go below 2" in (
        page.inner_text("header")
    )
    click(page, "#load-protocol")
    assert "You matched the page’s protocol" in page.inner_text("#score.won")
    wire(page, ("Y", [2, 3]), ("Y", [5, 6]))
    assert "You beat the page’s protocol, which reaches 4" in page.inner_text("#score.won")
    assert "optimal" not in visit(three_pattern_result(PATH)).inner_text("header")


def test_an_ancilla_may_beat_the_optimum_for_a_rank(visit):
    page = visit(gs.rank_integrity(PATH, 1))
    assert "Proven optimal for adding a matrix of rank at most 1:" in page.inner_text("header")
    click(page, "#load-protocol")
    assert "matched the page’s protocol" in verdict(page)[1] and "optimum" not in verdict(page)[1]
    wire(page, ("X", [4]))
    assert "You beat" in verdict(page)[1] and "bound is for adding a matrix" in verdict(page)[1]


def test_a_design_matches_the_optimum_or_breaks_a_condition(visit):
    page = visit(gs.ancilla_integrity(PATH, 2))
    wire(page, ("Y", [2, 3]), ("Y", [5, 6]))
    assert MATCHED in page.inner_text("#score.won")
    click(page, "#add-ancilla")
    assert MATCHED in page.inner_text("#score.won")
    click(page, qubit(0), qubit(1))
    assert BREAKS + "the task allows 2 ancillas, and you use 3" in page.inner_text("#score.broken")
    choose(page, "basis", "")
    assert "Measure a2 to compare" in verdict(page)[1]
    click(page, "#remove-ancilla", option("tool", "measure"), qubit(7))
    assert "and you measure 7" in page.inner_text("#score.broken")

    page = visit(gs.ancilla_integrity(PATH, 1, keep_entangled=True))
    wire(page, ("X", [4]))
    assert "left alone, and you cut off 4" in page.inner_text("#score.broken")
    click(page, "#join-best")
    assert MATCHED in page.inner_text("#score.won")

    page = visit(gs.order_integrity(PATH, 1))
    click(page, option("tool", "measure"), qubit(4))
    assert "allows only Z" in page.inner_text("#score.broken")
    click(page, qubit(4), qubit(4))
    assert MATCHED in page.inner_text("#score.won")
    click(page, "#join-best")
    assert "allows no ancilla" in page.inner_text("#score.broken")


def test_smaller_clusters_do_not_beat_the_optimum_for_given_groups(visit):
    result = rhine_groups()
    page, smallest = visit(result), gs.ancilla_integrity(result.original, 2).protocol
    assert "Smaller clusters were not asked for" in page.inner_text("header")
    assert "Duisburg, Essen, Bochum, Dortmund, Hagen" in page.inner_text("#given")
    assert "The groups are not apart yet" in verdict(page)[1]
    names = list(result.original)
    assert not smallest.resource.has_edge(*smallest.ancillas)
    wire(
        page,
        *(
            (basis, map(names.index, smallest.resource[a]))
            for a, basis in smallest.measurements.items()
        ),
    )
    assert f"5 qubits. {BREAKS}every group must stay whole" in page.inner_text("#score.broken")


def clusters_after(graph, ancillas):
    state = gs.GraphState(graph)
    for ancilla, basis in [(state.attach(joined), basis) for basis, joined in ancillas]:
        state.measure(ancilla, basis)
    return list(nx.connected_components(state.graph))


def test_a_menu_is_compared_with_a_wiring_that_offers_every_choice(visit):
    menu = path_menu()
    page, rng, seen = visit(menu, names=["west", "east"]), random.Random(1), set()
    wire(page, ("Y", [2, 3]))
    assert "These bases give “west”. No bases of your wiring give “east”." in verdict(page)[1]
    spare = [[2, 3], [5, 6], [3], [4], [1, 7]]
    for sets in [spare[:2], spare[:3], *(rng.sample(spare, 2) for _ in range(5))]:
        wire(page, *(("Y", joined) for joined in sets))
        runs = [
            clusters_after(PATH, zip(b, sets, strict=True))
            for b in product("XYZ", repeat=len(sets))
        ]
        offers = all(
            any(all(any(c <= group for group in groups) for c in run) for run in runs)
            for groups in menu.choices
        )
        kind, text = verdict(page)
        assert ("Your wiring offers every choice" in text) == offers
        assert (MATCHED in text) == (kind == "won") == (offers and len(sets) == 2)
        seen.add((offers, kind))
    assert len(seen) == 3


def test_a_wiring_of_ones_own_can_give_the_targets(visit):
    page = visit(gs.shared_resource([nx.path_graph(6), nx.cycle_graph(6)]))
    wire(page, ("Y", [0, 4]))
    assert verdict(page)[0] == "" and "Target 2" in verdict(page)[1]
    wire(page, ("Y", [0, 5]), ("X", []))
    assert MATCHED in page.inner_text("#score.won")


@pytest.mark.parametrize("weights", [None, {"Delft": 3, 5: 2}], ids=["parties", "weights"])
def test_sizes_count_parties_and_weights(visit, weights):
    parties = {"Delft": [0, 8], "Leiden": [3, 4]}
    party_of = {q: q for q in PATH} | {q: name for name in parties for q in parties[name]}
    result = gs.ancilla_integrity(PATH, 2, parties=parties, weights=weights)
    page, rng = visit(result), random.Random(0)

    def sizes(clusters):
        tied = nx.Graph((party_of[min(c)], party_of[q]) for c in clusters for q in c)
        found = (sum((weights or {}).get(p, 1) for p in c) for c in nx.connected_components(tied))
        return sorted(found, reverse=True)

    def text(size):
        return f"weight {size}" if weights else f"{size} parties"

    unit, header = "by weight" if weights else "in parties", page.inner_text("header")
    assert f"from {text(*sizes([PATH]))} to {text(result.value)}." in header
    assert f"cannot go below {text(result.value)}." in header
    assert "Leiden" in page.text_content("#given") and not page.is_visible("#join-best")
    assert page.text_content(".clusters li").startswith(text(result.value))
    assert page.locator(".matrices img").last.get_attribute("alt").endswith(text(result.value))
    click(page, option("step", 1))
    assert "one qubit" not in page.inner_text("#story")
    click(page, option("step", 3), "#load-protocol")
    assert page.inner_text("#place").endswith(f"{unit}: {str(result.cluster_sizes)[1:-1]}")
    assert MATCHED in page.inner_text("#score.won")
    for _ in range(8):
        ancillas = [("Y", [q, q + 1]) for q in rng.sample(range(8), 2)]
        wire(page, *ancillas)
        expected = sizes(clusters_after(PATH, ancillas))
        assert page.inner_text("#your-sizes").endswith(f"{unit}: {str(expected)[1:-1]}")
        assert verdict(page)[1].startswith(f"Your largest cluster has {text(expected[0])}.")
        assert (MATCHED in verdict(page)[1]) == (expected[0] == result.value)


def test_the_matrices_are_described_as_they_are(visit, command):
    assert command("distance", "path:6", "cycle:6", "--html", "page.html").status == 0
    page = visit()
    changes = page.locator(".change").all_inner_texts()
    assert changes == ["The protocol changes no edge.", "The protocol adds 1 edge."]
    assert not re.search("vanish|diagonal", page.inner_text("#matrices"))
    text = visit(gs.order_integrity(PATH, 1)).inner_text(".change")
    assert "removes 2 edges." in text and "edges at measured qubits, and all vanish" in text
    text = visit(gs.rank_integrity(PATH, 1)).inner_text("#matrices")
    assert "diagonal dropped" in text and "edges between clusters, and all vanish" in text


def test_a_state_that_is_no_graph_state_is_named_as_such(visit):
    note = "leaves out the one-qubit gates"
    assert note in visit(gs.ancilla_integrity(["XXX", "ZZI", "IZZ"], 1)).inner_text("header")
    assert note not in visit(gs.ancilla_integrity(PATH, 1)).inner_text("header")


def test_rings_and_chance_are_mentioned_only_where_there_are_any(visit):
    page, seen = visit(gs.ancilla_integrity(PATH, 2)), set()
    choose(page, "step", 2)
    for move in ("#story", option("choice", KEEP), "#outcomes button"):
        click(page, move)
        ringed = page.locator("#network .pending").count() > 0
        assert ("ringed" in page.inner_text("#story")) == ringed
        assert ("not yet corrected" in page.inner_text("#place")) == ringed
        seen.add(ringed)
    assert seen == {True, False}
    assert "ringed" in page.inner_text("#hint") and page.locator("#board .ringed").count() == 1
    click(page, "#remove-ancilla")
    assert "ringed" not in page.inner_text("#hint")
    graph = nx.Graph(["ab"])
    graph.add_node("c")
    page = visit(measured_result(graph, {"c": "X"}))
    choose(page, "step", 2)
    assert "The outcomes are certain" in page.inner_text("#story")
    choose(page, "step", 3)
    assert "Change an outcome" not in page.inner_text("#story")


def test_an_ancilla_has_one_name_and_every_gate_its_words(visit):
    page = visit(gs.ancilla_integrity(nx.path_graph(["a0", *"bcdefg"]), 2))
    click(page, option("step", 2), "#load-protocol", option("tool", "complement"), qubit(7))
    note = page.inner_text("#ancilla-names")
    assert note == "This page writes a1 for ancilla0, a2 for ancilla1."
    assert not re.search(
        r"ancilla\d", page.text_content("#steps").replace(note, "") + page.text_content("#try")
    )
    click(page, "#reset", option("tool", "measure"), *[qubit(1)] * 2, *[qubit(2)] * 2, qubit(4))
    rng, seen = random.Random(0), set()
    for _ in range(12):
        click(page, qubit(rng.randrange(1, 6)))
        key = page.locator("#gate-key").text_content()
        in_text = re.findall(r"^(?!RX|CZ|M|#)\S+", page.text_content("#stim"), re.MULTILINE)
        for gate in [*page.locator("#circuit .fix").all_text_contents(), *in_text]:
            assert gate in key
            assert "_" not in gate or gate.startswith("S") or "turn of the Bloch sphere" in key
            seen.add(gate[:2])
    assert "C_" in seen
