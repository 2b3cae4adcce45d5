"""Drives the HTML page in headless Chromium, found on PATH or in the variable CHROMIUM."""

import os
import random
import shutil
from itertools import product
from pathlib import Path

import networkx as nx
import pytest
import stim

import graphstates as gs
from tests.helpers import expectation, named_graph, postselect, prepared, run_branch
from tests.view.cases import awkward_result, chip_result, measured_result, three_pattern_result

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


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a result's page. A console message, an error or a further request fails the test."""
    context, troubles = browser.new_context(offline=True, reduced_motion="reduce"), []
    page, path = context.new_page(), tmp_path / "page.html"
    allowed = (path.as_uri(), "data:")
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", troubles.append)
    page.on("request", lambda r: r.url.startswith(allowed) or troubles.append(r.url))

    def open_page(result=None, *, width=1200, **options):
        if result is not None:
            result.save_html(path, **options)
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert troubles == []


def choose(page, name, value):
    page.check(f'input[name="{name}"][value="{value}"]')


def outcomes_shown(page, protocol):
    bits = map(int, page.locator("#outcomes b").all_text_contents())
    return dict(zip(protocol.measurements, bits, strict=True))


def corrections_shown(page):
    gates, names = (page.locator(f"#corrections {tag}").all_text_contents() for tag in ("dt", "dd"))
    pairs = zip(gates, names, strict=True)
    return {name: text for text, group in pairs if text != "none" for name in group.split(", ")}


def assert_the_shown_corrections_work(page, protocol):
    """Does in stim what the page tells the parties to do, and checks every signed stabilizer."""
    simulator, number = prepared(protocol.resource)
    for qubit, outcome in outcomes_shown(page, protocol).items():
        assert postselect(simulator, number[qubit], protocol.measurements[qubit], outcome)
    for name, text in corrections_shown(page).items():
        for gate in text.replace("√", "SQRT_").replace("†", "_DAG").split():
            simulator.do(stim.Circuit(f"{gate} {number[name]}"))
    for vertex, neighbours in protocol.target.adjacency():
        generator = {vertex: "X"} | dict.fromkeys(neighbours, "Z")
        assert expectation(simulator, protocol.qubits, generator) == 1


def clusters_shown(page, svg, graph):
    numbers = page.locator(f"{svg} .qubit").evaluate_all("all => all.map(q => q.dataset.cluster)")
    return {frozenset(v for v, n in zip(graph, numbers, strict=True) if n == c) for c in numbers}


def test_the_steps_go_forth_and_back(visit):
    page = visit(gs.ancilla_integrity(gs.graph_family("multipartite:4,4,4"), 1))

    def drawn():
        kinds = ("link", "wire", "pending", "clustered")
        return [page.locator(f"#network .{kind}").count() for kind in kinds]

    seen, stories = [], set()
    for _ in range(5):
        seen.append(drawn())
        stories.add(page.inner_text("#story"))
        page.click("#next", force=True)
    assert seen == [[48, 12, 0, 0]] * 2 + [[18, 0, 12, 0]] + [[18, 0, 0, 12]] * 2
    assert len(stories) == 4 and page.inner_text("#place") == "Cluster sizes: 4, 4, 4"
    choose(page, "choice", KEEP)
    assert drawn() == [48, 0, 0, 12] and page.inner_text("#place") == "Cluster size: 12"
    page.click("#back")
    page.click("#back")
    assert drawn() == seen[1] and not page.is_visible("#outcomes")


@pytest.mark.parametrize("choice", [SPLIT, KEEP])
def test_the_corrections_are_right_for_every_outcome(visit, choice):
    result = three_pattern_result(named_graph(5, 9, 0.4))
    protocol = result.protocol if choice == SPLIT else result.keep_protocol
    page, seen = visit(result), set()
    choose(page, "step", 3)
    choose(page, "choice", choice)
    for step in range(1, 17):  # A Gray code.
        page.locator("#outcomes button").nth(min(3, (step & -step).bit_length() - 1)).press("Space")
        assert_the_shown_corrections_work(page, protocol)
        seen.add(tuple(outcomes_shown(page, protocol).values()))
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
        page.locator("#outcomes button").nth(button).press("Enter")
        assert_the_shown_corrections_work(page, protocol)
        seen.add(tuple(outcomes_shown(page, protocol).values()))
    every = product((0, 1), repeat=3)
    possible = {o for o in every if run_branch(protocol, dict(zip("abc", o, strict=True)))}
    assert seen == possible
    choose(page, "choice", KEEP)
    assert "Nothing is measured" in page.inner_text("#story")


@pytest.mark.parametrize("seed", range(3))
def test_try_it_agrees_with_the_library(visit, seed):
    rng = random.Random(seed)
    spec = ["tree:12,seed=4", "planted:3x4", "random:12,0.17,seed=1"][seed]
    graph = nx.relabel_nodes(gs.graph_family(spec), lambda v: f"q{v * 5 % 12}")
    best, names = gs.ancilla_integrity(graph, 1), list(graph)
    page, partitions = visit(best), set()
    boxes = page.locator("#board [role=checkbox]")
    assert clusters_shown(page, "#best", graph) == set(best.clusters)
    page.click("#join-best")
    assert page.inner_text("#your-largest") == page.inner_text("#best-largest") == str(best.value)
    assert "Optimal" in page.inner_text("#score")
    joined = set(best.protocol.resource[best.protocol.ancillas[0]])
    # Most random sets split nothing, so add the kinds that do.
    choices = [joined ^ {rng.choice(names)}, joined, *map(set, rng.sample(list(graph.edges), 2))]
    for wanted in choices + [set(rng.sample(names, size)) for size in (1, 1, 3, 6, 0)]:
        for qubit in joined ^ wanted:
            boxes.nth(names.index(qubit)).click(force=True)
        joined = wanted
        for basis in "XYZ":
            choose(page, "basis", basis)
            state = gs.GraphState(graph)
            state.measure(state.attach(joined), basis)
            clusters = frozenset(map(frozenset, nx.connected_components(state.graph)))
            assert clusters_shown(page, "#yours", graph) == clusters
            assert page.inner_text("#your-largest") == str(max(map(len, clusters)))
            partitions.add(clusters)
    assert len(partitions) > 2


def test_the_keyboard_reaches_everything(visit):
    page = visit(gs.ancilla_integrity(gs.graph_family("grid:3x4"), 1))

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    press("Tab", "ArrowRight", "ArrowRight")
    assert page.is_visible("#outcomes")
    press("Tab", "Tab", "Tab", "ArrowRight", "Tab", "Space")
    assert page.inner_text("#outcomes button") == "ancilla0 in Z 1"
    press("Tab", "Space", "ArrowRight", "ArrowUp", "Enter")
    assert page.locator("#board [aria-checked=true] title").all_text_contents() == ["0", "5"]
    press("Tab", "Enter")
    assert page.locator("#board [aria-checked=true]").count() == 0
    press("Tab", "Enter", "Tab", "Tab", "ArrowLeft")
    assert page.locator("#board .wire").count() == 12 and page.is_checked("[name=basis][value=X]")


def test_names_stay_text(visit):
    page = visit(awkward_result(), title="</title><img src=x>$play")
    choose(page, "step", 2)
    page.click("summary")
    assert page.title() == page.inner_text("#title") == "</title><img src=x>$play"
    assert page.locator("#board .name").all_text_contents()[:2] == ["</script><b>", "<!--<script>"]
    assert "</script><b>, <!--<script>, $x^$" in page.inner_text(".clusters")
    assert page.locator("b").count() == page.locator("#outcomes b").count() == 1
    assert page.locator("img").evaluate_all("all => all.map(i => i.naturalWidth > 0)") == [True] * 3


def test_a_phone_needs_no_sideways_scrolling_and_can_enlarge_a_chip(visit):
    page = visit(chip_result(), width=320)
    choose(page, "step", 2)
    name = page.locator("#board .name").last
    name.wait_for(state="hidden")
    page.click("#try .zoom")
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
