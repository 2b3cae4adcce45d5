"""The page on a phone, with large text, with the keyboard, and with links and history."""

import re

import networkx as nx
import pytest

import graphstates as gs
from tests.view.cases import awkward_result, chip_result
from tests.view.page_driving import click, follow, link_of, option, qubit, wire

PATH = nx.path_graph(9)
# How many of these qubits a finger could touch: on the screen, and neither cut off nor covered.
_IN_SIGHT = """(selector) => [...document.querySelectorAll(selector)].filter((qubit) => {
  const { x, y, width, height } = qubit.querySelector(".body").getBoundingClientRect();
  const frame = qubit.closest(".window, #peek");
  return frame.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}).length"""
_STICKING_OUT = """() => [...document.querySelectorAll("main :not(svg *, .scrolling *, input)")]
  .filter((element) => element.checkVisibility() && !element.matches(".scrolling, .window, svg"))
  .filter((element) => element.getBoundingClientRect().right > innerWidth
    || element.scrollWidth > element.clientWidth + 1 && element.clientWidth)
  .map((element) => element.outerHTML.slice(0, 80))"""


def in_sight(page, selector):
    return page.evaluate(_IN_SIGHT, selector)


def hollow_result():
    """Its qubits lie along two sides of the drawing, far from the top left and from the middle."""
    graph = nx.path_graph(61)
    places = {q: (min(q, 30), max(q - 30, 0)) for q in graph}
    nx.set_node_attributes(graph, places, "pos")
    return gs.ancilla_integrity(graph, 1)


def test_enlarge_opens_on_qubits_and_escape_closes_it(visit):
    page = visit(hollow_result(), width=360)
    for svg in ("#network", "#board", "#yours"):
        zoom = page.locator(f"figure:has({svg}) .zoom")
        zoom.click()
        assert in_sight(page, f"{svg} .qubit") >= 10
        page.keyboard.press("Escape")
        assert zoom.get_attribute("aria-pressed") == "false"


@pytest.mark.parametrize("enlarged", [False, True])
def test_what_is_tapped_shows_its_qubits_on_a_phone(visit, enlarged):
    page = visit(chip_result(), width=360)
    click(page, "#load-protocol", *["#try .zoom"] * enlarged)
    for row in ("#stabilizers li:last-child", "#stabilizers li", "#your-corrections div"):
        target = page.locator(row).first
        target.evaluate("(row) => row.scrollIntoView()")
        target.click()
        marked = page.locator("#boards .qubit[data-marked]").count()
        assert in_sight(page, "#peek .qubit[data-marked]") == marked > 0
        row_box, peek = target.bounding_box(), page.locator("#peek").bounding_box()
        assert row_box["y"] + row_box["height"] < peek["y"]
    page.keyboard.press("Escape")
    assert not page.is_visible("#peek") and page.locator("[data-marked]").count() == 0


def test_an_enlarged_drawing_scrolls_to_the_marked_qubits(visit):
    page = visit(chip_result(), width=360)
    page.locator("#try .zoom").first.click()
    for row in ("#stabilizers li", "#stabilizers li:nth-child(156)"):
        page.locator(row).first.evaluate("(row) => row.focus({preventScroll: true})")
        marked = "#board .qubit[data-marked]"
        assert in_sight(page, marked) == page.locator(marked).count() > 1
        assert not page.is_visible("#peek")


def test_an_enlarged_board_follows_the_keys_and_stays_under_the_finger(visit):
    page = visit(chip_result(), width=360)
    page.locator("#try .zoom").first.click()
    for key in ("Shift+Tab", "ArrowLeft", "ArrowLeft", "Tab", "Shift+Tab"):
        page.keyboard.press(key)
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        assert in_sight(page, "#board .qubit:focus") == (key != "Tab")
    body = page.locator(f"{qubit(154)} .body")
    box = body.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert wires(page) == ["154,156"] and body.bounding_box() == pytest.approx(box, abs=2)


@pytest.mark.parametrize("width", [320, 800])
def test_nothing_sticks_out_at_twice_the_text_size(visit, width):
    groups = [[range(3), range(3, 9)], [range(6), range(6, 9)]]
    menu = gs.clustering_menu(PATH, groups)
    for result, names in [
        (menu, ["a_rather_long_name_for_a_choice", "b"]),
        (awkward_result(), None),
    ]:
        page = visit(result, width=width, names=names)
        normal = page.evaluate("parseFloat(getComputedStyle(document.body).fontSize)")
        page.evaluate("document.documentElement.style.fontSize = '200%'")
        assert page.evaluate("parseFloat(getComputedStyle(document.body).fontSize)") == 2 * normal
        click(page, option("step", 2), "#load-protocol", "details:has(.clusters) summary")
        assert page.evaluate(_STICKING_OUT) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("key", ["Space", "Enter"])
def test_a_key_takes_the_preselected_choice(visit, key):
    page = visit(gs.ancilla_integrity(PATH, 2))
    click(page, "#next")
    page.focus("#choices :checked")
    page.keyboard.press(key)
    assert page.inner_text("#place") == "Cluster sizes: 3, 3, 3"


def test_escape_cancels_a_half_drawn_line(visit):
    page = visit(chip_result(), width=360)
    click(page, option("tool", "edge"), "#try .zoom", qubit(0))
    assert page.locator("#board .ringed").count() == 1
    page.keyboard.press("Escape")
    assert page.locator("#board .ringed").count() == 0 and page.locator(".enlarged").count() == 1
    click(page, qubit(5))
    assert page.get_attribute("#undo", "aria-disabled") == "true"


def wires(page):
    return page.locator("#board .wire").evaluate_all("all => all.map((w) => w.dataset.ends)")


def test_a_link_that_was_altered_or_made_elsewhere_gets_a_message(visit):
    page = visit(gs.ancilla_integrity(PATH, 2))
    wire(page, ("Y", [2, 3]))
    link = link_of(page)
    older = re.sub(r"&(page|check)=\w+", "", link)
    for changed, fault in [
        (link.replace("toggle=2-9", "toggle=1-9"), "was altered"),
        (link.replace("9Y", "9X"), "was altered"),
        (link.replace("step=0", "step=1"), "was altered"),
        (link[:-3], "is damaged"),
        (older, "older version"),
    ]:
        follow(page, changed)
        assert fault in page.inner_text("#bad-link") and wires(page) == ["2,9", "3,9"]
    for other in (
        gs.ancilla_integrity(PATH, 1),
        gs.ancilla_integrity(PATH, 2, keep_entangled=True),
    ):
        visit(other, link=link)
        assert "another page of this network" in page.inner_text("#bad-link") and not wires(page)


def travel(page, steps):
    script = """(steps) => new Promise((done) => {
        addEventListener("hashchange", () => done(), {once: true}); history.go(steps); })"""
    page.evaluate(script, steps)


def test_undo_and_back_return_to_the_state_before_a_pasted_link(visit):
    result = gs.ancilla_integrity(PATH, 2)
    page = visit(result)
    click(page, option("step", 3), qubit(7))
    link = link_of(page)

    visit(result)
    follow(page, link)
    assert wires(page) == ["7,9"] and page.is_checked(option("step", 3))
    travel(page, -1)
    assert wires(page) == [] and page.is_checked(option("step", 0))
    travel(page, 1)
    assert wires(page) == ["7,9"]

    visit(result)
    click(page, qubit(0), qubit(1))
    follow(page, link)
    click(page, "#undo")
    assert wires(page) == ["0,9", "1,9"]
    click(page, "#undo")
    assert wires(page) == ["0,9"]
    page.reload()
    assert wires(page) == ["0,9"]


def test_undo_skips_idle_moves_and_restores_the_chosen_ancilla(visit):
    page = visit(gs.ancilla_integrity(PATH, 2))
    click(page, "#add-ancilla", option("ancilla", 9), qubit(0), "#reset", "#reset", "#undo")
    assert wires(page) == ["0,9"] and page.is_checked(option("ancilla", 9))


def test_the_link_to_the_matrices_leaves_the_address_alone(visit):
    page = visit(gs.ancilla_integrity(gs.graph_family("random:40,0.5,seed=1"), 1))
    click(page, qubit(0))
    link = link_of(page)
    page.click("a[href='#matrices']")
    assert link_of(page) == link and page.locator("#matrices h2").bounding_box()["y"] < 700
