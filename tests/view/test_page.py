"""Drives the HTML page in headless Chromium, found on PATH or in the variable CHROMIUM."""

import os
import random
import re
import shutil
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path

import networkx as nx
import pytest
import stim

import graphstates as gs
from graphstates._view.page import to_page
from graphstates._view.page_gates import gate_table
from simulate import InputError, verify_circuit
from tests.helpers import complemented, edge_set, expectation, named_graph, prepared, run_branch
from tests.view.cases import awkward_result, chip_result, measured_result, three_pattern_result
from tests.view.page_reading import (
    corrected,
    holds_graph_state,
    measured,
    shown,
    stabilizers_shown,
    stim_name,
)

BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
SPLIT, KEEP = 0, 1
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSER_NAMES)), None)
    if path is None:
        pytest.skip("no browser: install chromium, or set CHROMIUM to its path")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def tab(browser):
    page, troubles = browser.new_context(offline=True, reduced_motion="reduce").new_page(), []
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", troubles.append)
    page.on("request", lambda request: troubles.append(request.url))
    return page, troubles


@pytest.fixture
def visit(tab, tmp_path):
    """Opens a result's page. A console message, an error or a further request fails the test."""
    (page, troubles), paths = tab, []
    troubles.clear()

    def open_page(result=None, *, width=1200, title="Graph state", link="", **options):
        paths.append(tmp_path / ("page.html" if result is None else f"{len(paths)}.html"))
        if result is not None:
            paths[-1].write_text(to_page(result, title, **options), encoding="utf-8")
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(paths[-1].as_uri() + link)
        return page

    yield open_page
    page.goto("about:blank")
    allowed = ("data:", *(path.as_uri() for path in paths))
    assert [trouble for trouble in troubles if not str(trouble).startswith(allowed)] == []


def click(page, *selectors):
    """Without the mouse's travel, which is slow."""
    script = """(all) => all.forEach((selector) => document.querySelector(selector)
        .dispatchEvent(new MouseEvent("click", {bubbles: true})))"""
    page.evaluate(script, selectors)


def option(name, value):
    return f'input[name="{name}"][value="{value}"]'


def qubit(number):
    return f"#board > :nth-child({number + 1} of .qubit)"


def choose(page, name, value):
    click(page, option(name, value))


def follow(page, link):
    script = """(link) => new Promise((done) => {
        addEventListener("hashchange", () => done(), {once: true}); location.hash = link; })"""
    page.evaluate(script, link)


def link_of(page):
    return page.evaluate("location.hash")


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


def test_a_rare_gate_is_explained_by_two_familiar_ones():
    rare = [gate for gate in gate_table() if gate["meaning"].startswith("the same as ")]
    assert len(rare) == 13
    for gate in rare:
        factors = gate["meaning"].removeprefix("the same as ").split(", then ")
        first, second = (stim.Tableau.from_named_gate(stim_name(f)) for f in factors)
        assert first.then(second) == stim.Tableau.from_named_gate(stim_name(gate["symbol"]))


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
    assert texts == ["<i>west</i>", "$east", "Keep it whole"] and page.is_visible("#choices")
    assert page.locator("h3 bdi").all_text_contents() == texts[:2]
    with pytest.raises(InputError, match="offers 2 choices"):
        to_page(menu, "", names=["west"])


@pytest.mark.parametrize("seed", range(3))
def test_try_it_agrees_with_the_library(visit, seed):
    rng = random.Random(seed)
    spec = ["tree:12,seed=4", "planted:3x4", "random:12,0.17,seed=1"][seed]
    graph = nx.relabel_nodes(gs.graph_family(spec), lambda v: f"q{v * 5 % 12}")
    best, names = gs.ancilla_integrity(graph, 1), list(graph)
    page, partitions = visit(best), set()
    assert page.inner_text("#score").endswith(f"One ancilla can reach {best.value}.")
    click(page, "#join-best", "#circuit-box summary", "#stabilizer-box summary")
    assert shown(page, "#yours").clusters == set(best.clusters)
    assert page.inner_text("#score").startswith("Optimal")
    joined = set(best.protocol.resource[best.protocol.ancillas[0]])
    # Most random sets split nothing, so add the kinds that do.
    choices = [joined ^ {rng.choice(names)}, joined, *map(set, rng.sample(list(graph.edges), 2))]
    for wanted in choices + [set(rng.sample(names, size)) for size in (1, 1, 3, 6, 0)]:
        click(page, *(qubit(names.index(name)) for name in joined ^ wanted))
        joined = wanted
        for basis in "XYZ":
            choose(page, "basis", basis)
            state = gs.GraphState(graph)
            state.measure(state.attach(joined), basis)
            clusters = frozenset(map(frozenset, nx.connected_components(state.graph)))
            assert shown(page, "#yours").clusters == clusters
            assert re.search(r"\d+", page.inner_text("#score"))[0] == str(max(map(len, clusters)))
            partitions.add(clusters)
    assert len(partitions) > 2


def test_any_design_gets_the_right_gates_stabilizers_and_circuit(visit):
    rng, graph = random.Random(0), named_graph(8, 6, 0.4)
    page, signs, forced = visit(gs.ancilla_integrity(graph, 1)), set(), 0
    choose(page, "step", 1)
    fingerprint = link_of(page).rpartition("&")[2]
    for _ in range(24):
        names = [*graph, *(f"ancilla{i}" for i in range(rng.randint(1, 4)))]
        pairs = [pair for pair in combinations(range(len(names)), 2) if rng.random() < 0.25]
        bases = {q: rng.choice("XXYYZ") for q in range(1, len(names)) if rng.random() < q / 7}
        follow(
            page,
            f"step=0&choice=0&ones=&ancillas={len(names) - 6}"
            f"&toggle={'.'.join(f'{u}-{v}' for u, v in pairs)}"
            f"&measure={'.'.join(f'{q}{basis}' for q, basis in bases.items())}"
            f"&wish={'.'.join(str(q) for q in bases if rng.random() < 0.5)}&{fingerprint}",
        )
        resource, run = nx.empty_graph(names), shown(page, "#yours")
        resource.add_edges_from(edge_set(graph) ^ {frozenset(names[q] for q in p) for p in pairs})
        assert run.bases == {names[q]: basis for q, basis in bases.items()}
        assert holds_graph_state(corrected(resource, run), names, run.graph)
        state = gs.GraphState(resource)
        for name, basis in run.bases.items():
            state.measure(name, basis, run.outcomes[name])
        assert run.clusters == set(map(frozenset, nx.connected_components(state.graph)))
        for moment, simulator, size in [
            ("prepared", prepared(resource)[0], len(names)),
            ("measured", measured(resource, run), len(run.graph)),
            ("corrected", corrected(resource, run), len(run.graph)),
        ]:
            rows = stabilizers_shown(page, moment)
            assert len(rows) == size
            assert all(expectation(simulator, names, paulis) == sign for sign, paulis in rows)
            signs |= {sign for sign, _ in rows}
        circuit = stim.Circuit(page.text_content("#stim"))
        assert verify_circuit(circuit, nx.relabel_nodes(run.graph, names.index)).ok
        assert page.locator("#circuit .cz").count() == resource.number_of_edges()
        forced += page.locator("#your-outcomes [aria-disabled=true]").count()
    assert signs == {1, -1} and forced


def test_editing_complementing_and_undoing(visit):
    graph = named_graph(1, 6, 0.4)
    page, names = visit(gs.ancilla_integrity(graph, 1)), [*graph, "ancilla0", "ancilla1"]
    click(page, qubit(0), qubit(2), "#add-ancilla", qubit(3), option("basis", "X"))
    click(page, option("tool", "edge"), qubit(6), qubit(7), qubit(1), qubit(4))
    added = {frozenset((names[u], names[v])) for u, v in [(0, 6), (2, 6), (3, 7), (6, 7), (1, 4)]}
    board = first = shown(page, "#board")
    assert edge_set(board.graph) == edge_set(graph) ^ added
    assert board.bases == {"ancilla0": "Y", "ancilla1": "X"}
    assert "no longer" in page.inner_text("#score")
    clusters = shown(page, "#yours").clusters
    for centre in (6, 3, 7):
        click(page, option("tool", "complement"), qubit(centre))
        before, board = board, shown(page, "#board")
        assert edge_set(board.graph) == edge_set(complemented(before.graph, names[centre]))
        assert shown(page, "#yours").clusters == clusters
        told = re.match(r"That was (\S+) on (\w+) and (\S+) on (.*?)\.", page.inner_text("#hint"))
        gates = {told[2]: told[1]} | dict.fromkeys(told[4].split(", "), told[3])
        assert holds_graph_state(
            corrected(before.graph, replace(before, outcomes={}, gates=gates)), names, board.graph
        )
        for name, basis in before.bases.items():
            gate = stim.Tableau.from_named_gate(stim_name(gates.get(name, "I")))
            assert str(gate(stim.PauliString(basis)))[1] == board.bases[name]
    click(page, "#undo", "#undo", "#undo", option("ancilla", 6), "#remove-ancilla")
    click(page, option("tool", "measure"), qubit(5), qubit(5))
    first.graph.remove_node("ancilla0")
    board = shown(page, "#board")
    assert edge_set(board.graph) == edge_set(nx.relabel_nodes(first.graph, {"ancilla1": names[6]}))
    assert board.bases == {names[5]: "Y", "ancilla0": "X"}


def test_the_link_keeps_the_state_and_a_bad_one_is_ignored(visit):
    result = three_pattern_result(named_graph(5, 9, 0.4))
    page = visit(result)
    click(page, "#load-protocol")
    assert page.inner_text("#score.won").endswith(f"{result.largest_cluster} with 4 ancillas.")
    click(page, option("choice", KEEP), "#outcomes button", "#load-protocol", qubit(8))
    click(page, "#your-outcomes button")
    link = link_of(page)

    def state():
        views = [shown(page, svg) for svg in ("#network", "#board", "#yours")]
        return [replace(view, graph=edge_set(view.graph)) for view in views]

    left = state()
    assert visit(result, link=link) and state() == left and not page.is_visible("#bad-link")
    for old, new in [
        (link[-3:], ""),
        ("step=3", "step=4"),
        ("choice=1", "choice=2"),
        ("choice=1", "choice=__proto__"),
        ("ancillas=4", "ancillas=999999"),
        ("toggle=", "toggle=3-3."),
        ("toggle=", "toggle=0-13."),
        ("toggle=", "toggle=0-1-2."),
        ("toggle=", "toggle=" + "0-1." * 60_000),
        ("measure=", "measure=0W."),
        ("wish=", "wish=1e9."),
        ("ones=", "ones=<img src=x>%ff"),
    ]:
        follow(page, link.replace(old, new))
        assert page.inner_text("#bad-link").startswith("This link is damaged"), new
    assert state() == left
    visit(gs.ancilla_integrity(named_graph(6, 9, 0.4), 1), link=link)
    assert "another network" in page.inner_text("#bad-link") and page.is_visible("#bad-link")
    assert page.locator("#board .wire").count() == 0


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
    assert page.inner_text("#outcomes button:focus") == "ancilla0 in Z 1"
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
    assert marked == ["0", "1", "2", "5", "ancilla0"]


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
    page.locator("#board [role=checkbox]").last.click()
    assert page.locator("#board [aria-checked=true] title").text_content() == "155"
    assert page.evaluate("document.documentElement.scrollWidth") == 320


def test_a_large_graph_gets_a_summary_and_matrices(visit, command):
    assert command("cluster", "path:5001", "--html", "page.html").status == 0
    page = visit()
    assert page.inner_text("h1").startswith("Clusters of 2,500, 2,500 and 1 qubits")
    assert page.is_visible("#no-drawing") and page.locator("svg").count() == 0
    assert page.locator("img").evaluate_all("all => all.map(i => i.naturalWidth > 0)") == [True] * 3
    assert Path("page.html").stat().st_size < 100_000
