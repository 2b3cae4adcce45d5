"""The page in a browser: its steps and choices, the keyboard, names and small screens."""

import re
from itertools import product
from pathlib import Path

import networkx as nx
import pytest
import stim

import graphstates as gs
from graphstates._view.page import to_page
from graphstates._view.page_gates import gate_table
from simulate import InputError
from tests.helpers import edge_set, named_graph, run_branch
from tests.view.cases import awkward_result, chip_result, measured_result, three_pattern_result
from tests.view.page_driving import KEEP, SPLIT, choose, click, option
from tests.view.page_reading import (
    corrected,
    holds_graph_state,
    shown,
    stim_name,
)


def assert_the_shown_corrections_work(page, protocol):
    """Does in stim what the page tells the parties to do, and checks every signed stabilizer."""
    run = shown(page)
    assert run.bases == protocol.measurements and edge_set(run.graph) == edge_set(protocol.target)
    assert holds_graph_state(corrected(protocol.resource, run), protocol.qubits, protocol.target)
    return run


def test_the_steps_go_forth_and_back(visit):
    page = visit(gs.ancilla_integrity(gs.graph_family("multipartite:4,4,4"), 1))

    def drawn():
        kinds = ("link", "wire", "pending", "clustered")
        return [page.locator(f"#network .{kind}").count() for kind in kinds]

    seen, stories = [], set()
    for _ in range(5):
        seen.append(drawn())
        stories.add(page.inner_text("#story"))
        click(page, "#next")
    assert seen == [[48, 12, 0, 0]] * 2 + [[18, 0, 12, 0]] + [[18, 0, 0, 12]] * 2
    assert len(stories) == 4 and page.inner_text("#place") == "Cluster sizes: 4, 4, 4"
    choose(page, "choice", KEEP)
    assert drawn() == [48, 0, 0, 12] and page.inner_text("#place") == "Cluster size: 12"
    click(page, "#back", "#back")
    assert drawn() == seen[1] and not page.is_visible("#outcomes")


@pytest.mark.parametrize("choice", [SPLIT, KEEP])
def test_the_corrections_are_right_for_every_outcome(visit, choice):
    result = three_pattern_result(named_graph(5, 9, 0.4))
    protocol = result.protocol if choice == SPLIT else result.keep_protocol
    page, seen = visit(result), set()
    choose(page, "step", 3)
    choose(page, "choice", choice)
    for step in range(1, 17):  # A Gray code.
        click(page, f"#outcomes button:nth-child({min(4, (step & -step).bit_length())})")
        seen.add(tuple(assert_the_shown_corrections_work(page, protocol).outcomes.values()))
    assert len(seen) == 16


@pytest.mark.parametrize(
    ("edges", "bases"),
    [("ab bc cd de", "ZXZ"), ("ab bc cd de", "YXY"), ("ab bc ac de", "XXX")],
    ids=["one is fixed", "all are free", "their product is -1"],
)
def test_only_possible_outcomes_can_be_chosen(visit, edges, bases):
    graph = nx.Graph(edges.split())
    result = measured_result(graph, dict(zip("abc", bases, strict=True)))
    page, protocol, seen = visit(result), result.protocol, set()
    choose(page, "step", 2)
    for button in (0, 1, 0, 2, 0, 1, 0, 2):
        click(page, f"#outcomes button:nth-child({button + 1})")
        seen.add(tuple(assert_the_shown_corrections_work(page, protocol).outcomes.values()))
    every = product((0, 1), repeat=3)
    possible = {o for o in every if run_branch(protocol, dict(zip("abc", o, strict=True)))}
    assert seen == possible
    choose(page, "choice", KEEP)
    assert "Nothing is measured" in page.inner_text("#story")


def test_a_rare_gate_is_explained_as_a_turn_and_by_two_familiar_ones():
    rare = [gate for gate in gate_table() if "the same as " in gate["meaning"]]
    assert len(rare) == 13
    for gate in rare:
        turn, factors = gate["meaning"].split("; the same as ")
        tableau = stim.Tableau.from_named_gate(stim_name(gate["symbol"]))
        first, second = (
            stim.Tableau.from_named_gate(stim_name(f)) for f in factors.split(", then ")
        )
        assert first.then(second) == tableau
        assert tableau ** (2 if turn.startswith("half a turn") else 3) == stim.Tableau(1)
        axes = re.findall(r"([XYZ]) to (-?[XYZ])", turn.replace("−", "-"))
        assert len(axes) == 3
        assert all(tableau(stim.PauliString(a)) == stim.PauliString(b) for a, b in axes)


def test_pointing_at_a_correction_marks_its_qubits(visit):
    page = visit(three_pattern_result(named_graph(5, 9, 0.4)))
    click(page, option("step", 3), "#outcomes button")
    rows, marked = page.locator("#corrections div"), page.locator("#network [data-marked] title")
    groups = [text.split(", ") for text in rows.locator(".who").all_text_contents()]
    rows.first.hover()
    assert marked.all_text_contents() == groups[0]
    page.mouse.move(0, 0)
    assert marked.count() == 0
    rows.first.focus()
    page.keyboard.press("Tab")
    assert marked.all_text_contents() == groups[1] != groups[0]


def menu_case():
    graph = named_graph(3, 7, 0.5)
    names = list(graph)
    menu = gs.clustering_menu(graph, [[names[:2], names[2:]], [names[:5], names[5:]]])
    return menu, [*menu.protocols, menu.keep_protocol]


def shared_case():
    graph = named_graph(4, 5, 0.5)
    result = gs.shared_resource([graph, nx.path_graph(sorted(graph)), nx.complete_graph(graph)])
    return result, result.protocols


def moved_case():
    result = gs.with_fewest_gates(gs.ancilla_integrity(named_graph(2, 7, 0.8), 1))
    assert edge_set(result.protocol.resource.subgraph(result.original)) != edge_set(result.original)
    return result, [result.protocol, result.keep_protocol]


def bare_case():
    graph = named_graph(6, 7, 0.5)
    protocol = measured_result(graph, dict(zip(graph, "XY", strict=False))).protocol
    return protocol, [protocol]


@pytest.mark.parametrize("case", [menu_case, shared_case, moved_case, bare_case])
def test_the_reader_makes_the_providers_choice(visit, case):
    result, protocols = case()
    page = visit(result)
    assert page.locator("#choices input").count() == len(protocols)
    for number, protocol in enumerate(protocols):
        click(page, option("choice", number), "#outcomes button", "#load-protocol")
        assert assert_the_shown_corrections_work(page, protocol).clusters == set(protocol.clusters)
        assert edge_set(shown(page, "#board").graph) == edge_set(protocol.resource)
        assert shown(page, "#yours").clusters == set(protocol.clusters)


def test_choices_take_one_name_each(visit):
    menu, _ = menu_case()
    page = visit(menu, names=["<i>west</i>", "$east"])
    texts = page.locator("#choices span").all_text_contents()
    assert texts == ["<i>west</i>", "$east", "Keep the network"] and page.is_visible("#choices")
    assert page.locator("h3 bdi").all_text_contents() == texts[:2]
    with pytest.raises(InputError, match="offers 2 choices"):
        to_page(menu, "", names=["west"])


def test_the_keyboard_reaches_everything(visit):
    page = visit(gs.ancilla_integrity(gs.graph_family("grid:3x4"), 1))

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    def tab_to(selector, key="Tab"):
        for _ in range(20):
            press(key)
            if page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"{key} does not reach {selector}")

    press("Tab", "ArrowRight", "ArrowRight")
    assert page.is_visible("#outcomes")
    press("Tab", "Tab", "Tab", "ArrowRight", "Tab", "Space")
    assert page.inner_text("#outcomes button:focus") == "a0 in Z 1"
    tab_to("#board .qubit")
    press("Space", "ArrowRight", "ArrowUp", "Enter")
    assert page.locator("#board [aria-checked=true] title").all_text_contents() == ["0", "5"]
    tab_to("#join-none", "Shift+Tab")
    press("Enter")
    assert page.locator("#board [aria-checked=true]").count() == 0
    press("Shift+Tab", "Enter", "Tab", "Tab", "ArrowLeft")
    assert page.locator("#board .wire").count() == 12 and page.is_checked("[name=basis][value=X]")
    tab_to("#stabilizers li")
    press("ArrowDown")
    marked = page.locator("#board [data-marked] title").all_text_contents()
    assert marked == ["0", "1", "2", "5", "a0"]


def test_names_stay_text(visit):
    page = visit(awkward_result(), title="</title><img src=x>$play")
    click(page, option("step", 2), "#join-all", "details:has(.clusters) summary")
    assert page.title() == page.inner_text("#title") == "</title><img src=x>$play"
    for names in ("#board .name", "#circuit .row-name", "#stabilizers sub"):
        assert page.locator(names).all_text_contents()[:2] == ["</script><b>", "<!--<script>"]
    assert "</script><b>, <!--<script>, $x^$" in page.inner_text(".clusters")
    assert page.locator("b").count() == page.locator(".outcomes b").count() == 2
    assert page.locator("img").evaluate_all("all => all.map(i => i.naturalWidth > 0)") == [True] * 3
    assert stim.Circuit(page.text_content("#stim")).num_qubits == 8


def test_a_phone_needs_no_sideways_scrolling_and_can_enlarge_a_chip(visit):
    page = visit(chip_result(), width=320)
    choose(page, "step", 2)
    name = page.locator("#board .name").last
    name.wait_for(state="hidden")
    page.locator("#try .zoom").first.click()
    name.wait_for(state="visible")
    assert page.locator("#board .body").first.bounding_box()["width"] >= 24
    page.locator("#board .qubit").first.focus()
    for key in ("ArrowLeft", "ArrowLeft", "Space"):
        page.keyboard.press(key)
    assert page.locator("#board [aria-checked=true] title").text_content() == "155"
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_a_large_graph_gets_a_summary_and_matrices(visit, command):
    assert command("cluster", "path:5001", "--html", "page.html").status == 0
    page = visit()
    assert page.inner_text("h1").startswith("2 clusters of 2,500 qubits, 1 alone")
    assert page.is_visible("#no-drawing") and page.locator("svg").count() == 0
    assert page.locator("img").evaluate_all("all => all.map(i => i.naturalWidth > 0)") == [True] * 3
    assert Path("page.html").stat().st_size < 100_000
