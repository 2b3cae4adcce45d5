"""The reader's own designs in a browser, against the library and stim."""

import random
import re
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
import stim

import graphstates as gs
from simulate import verify_circuit
from tests.helpers import complemented, edge_set, expectation, named_graph, prepared
from tests.view.cases import three_pattern_result
from tests.view.page_driving import KEEP, choose, click, follow, link_of, option, qubit, signed
from tests.view.page_reading import (
    corrected,
    full_name,
    holds_graph_state,
    measured,
    shown,
    stabilizers_shown,
    stim_name,
)


@pytest.mark.parametrize("seed", range(3))
def test_try_it_agrees_with_the_library(visit, seed):
    rng = random.Random(seed)
    spec = ["tree:12,seed=4", "planted:3x4", "random:12,0.17,seed=1"][seed]
    graph = nx.relabel_nodes(gs.graph_family(spec), lambda v: f"q{v * 5 % 12}")
    best, names = gs.ancilla_integrity(graph, 1), list(graph)
    page, partitions = visit(best), set()
    assert page.inner_text("#score").endswith(f"reaches {best.value} qubits with 1 ancilla.")
    click(page, "#join-best", "#circuit-box summary", "#stabilizer-box summary")
    assert shown(page, "#yours").clusters == set(best.clusters)
    assert "You matched the optimum" in page.inner_text("#score")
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
    fingerprints = link_of(page).partition("&page=")[2]
    for _ in range(24):
        names = [*graph, *(f"ancilla{i}" for i in range(rng.randint(1, 4)))]
        pairs = [pair for pair in combinations(range(len(names)), 2) if rng.random() < 0.25]
        bases = {q: rng.choice("XXYYZ") for q in range(1, len(names)) if rng.random() < q / 7}
        link = (
            f"step=0&choice=0&ones=&ancillas={len(names) - 6}"
            f"&toggle={'.'.join(f'{u}-{v}' for u, v in pairs)}"
            f"&measure={'.'.join(f'{q}{basis}' for q, basis in bases.items())}"
            f"&wish={'.'.join(str(q) for q in bases if rng.random() < 0.5)}&page={fingerprints}"
        )
        follow(page, signed(link))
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
        gates = {full_name(told[2]): told[1]}
        gates |= dict.fromkeys(map(full_name, told[4].split(", ")), told[3])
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
    click(page, option("choice", KEEP), "#outcomes button", "#load-protocol", qubit(8))
    click(page, "#your-outcomes button")
    link = link_of(page)

    def state():
        views = [shown(page, svg) for svg in ("#network", "#board", "#yours")]
        return [replace(view, graph=edge_set(view.graph)) for view in views]

    left = state()
    assert visit(result, link=link) and state() == left and not page.is_visible("#bad-link")
    for old, new in [
        ("step=3", "step=4"),
        ("choice=1", "choice=2"),
        ("choice=1", "choice=__proto__"),
        ("ancillas=4", "ancillas=999999"),
        ("toggle=", "toggle=3-3."),
        ("toggle=", "toggle=0-13."),
        ("toggle=", "toggle=0-1-2."),
        ("toggle=", "toggle=" + "0-1." * 60_000 + "."),
        ("measure=", "measure=0W."),
        ("wish=", "wish=1e9."),
        ("ones=", "ones=<img src=x>%ff"),
    ]:
        follow(page, signed(link.replace(old, new)))
        assert page.inner_text("#bad-link").startswith("This link is damaged"), new
    assert state() == left
    visit(gs.ancilla_integrity(named_graph(6, 9, 0.4), 1), link=link)
    assert "another network" in page.inner_text("#bad-link") and page.is_visible("#bad-link")
    assert page.locator("#board .wire").count() == 0
