"""What the planner finds, beside an exhaustive list and beside `simulate_network`."""

import itertools
from dataclasses import replace

import networkx as nx
import pytest

import graphstates as gs
from graphstates._conversion.fewest_edges.with_fewest_gates import protocol_on
from simulate._support.cliffords import clifford_number
from tests.helpers import edge_set, works_on_every_outcome
from tests.planning.maps import bare, fibres, hardware, split, valley, worst


@pytest.fixture(scope="module")
def plan():
    return gs.plan_network(split(), valley(), memories=5, shots=10_000, **hardware())


def every_form(protocol):
    for graph in gs.lc_orbit(protocol.resource):
        gates = gs.local_equivalence(graph, protocol.resource).gates
        yield protocol_on(protocol, graph, {q: clifford_number(gate) for q, gate in gates.items()})


def best_of(runs, topology, min_rate_hz):
    """The best few of a first sample get a second, so that luck does not choose."""

    def fidelity(run, shots):
        report = gs.simulate_network(topology=topology, only="in_advance", shots=shots, **run)
        return worst(report).value * (report.cycle_rate_hz.value >= min_rate_hz)

    ranked = sorted(runs, key=lambda run: -fidelity(run, 1500))
    return max(fidelity(run, 40_000) for run in ranked[:8])


def test_form_site_scheme_and_routes_match_an_exhaustive_list():
    topology = fibres(("A", "B", 10), ("B", "C", 25), ("A", "C", 60))
    own = {("A", "B"): {"pair_fidelity": 0.85}, ("B", "C"): {"pair_fidelity": 0.97}}
    links = gs.LinkModel(pair_fidelity=0.98, lifetime_ms=4000, fibres=own)
    protocol = gs.vertex_minor(nx.cycle_graph("ABCx"), nx.complete_graph("ABC"))
    protocol = replace(protocol, ancillas=["x"])
    ways = [[(u, v), (u, w, v)] for u, v, w in ("ABC", "BCA", "ACB")]
    runs = [
        {"protocol": form, "links": links, "scheme": scheme, "provider": site, "routes": routes}
        for scheme in ("edges", "factory", "fewest_pairs")
        for form in (every_form(protocol) if scheme == "edges" else [protocol])
        for site in "ABC"
        for routes in itertools.product(*ways)
    ]
    with pytest.warns(gs.InputNote, match="no pair takes"):
        best = best_of(runs, topology, 5)
    plan = gs.plan_network(
        protocol, topology, links=links, max_purify=0, min_rate_hz=5, on_demand=False
    )
    assert len(runs) > 200 and worst(plan.baseline).value < best - 0.05
    assert plan.fidelity.value > best - 0.006


@pytest.mark.parametrize("min_rate_hz", [3, 9])
def test_purification_and_repeaters_match_an_exhaustive_list(min_rate_hz):
    topology, protocol = fibres(("A", "B", 8), ("B", "C", 70)), bare(["AB", "BC"])
    links = gs.LinkModel(pair_fidelity=0.92, lifetime_ms=20_000, repeater_km=35)
    runs = [
        {
            "protocol": protocol,
            "scheme": "edges",
            "links": replace(
                links,
                fibres={"A -- B": {"purify": near}, "B -- C": {"purify": far, "repeater_km": km}},
            ),
        }
        for near, far, km in itertools.product(range(4), range(4), (35, 70))
    ]
    plan = gs.plan_network(
        protocol, topology, links=links, min_rate_hz=min_rate_hz, on_demand=False
    )
    assert plan.met and plan.rate_hz.value >= min_rate_hz
    assert plan.fidelity.value > best_of(runs, topology, min_rate_hz) - 0.008


def test_a_plan_beats_the_plain_choice_on_both_sides_within_the_memories(plan):
    plain = gs.simulate_network(split(), valley(), memories=5, shots=10_000, **hardware())
    assert worst(plan.baseline) == worst(plain)
    for side, before in ((plan, plain), (plan.on_demand, plain.on_demand)):
        assert side.met and side.finished and side.fidelity.low > worst(before).high + 0.01
        assert max(site.memories for site in side.report.sites.values()) <= 5
    assert plan.report.on_demand == plan.on_demand.report


def test_the_planned_protocols_make_the_same_state(plan):
    for side in (plan, plan.on_demand, *plan.alternatives):
        assert edge_set(side.protocol.target) == edge_set(split().target)
        assert side.protocol.clusters == split().clusters and works_on_every_outcome(side.protocol)


def test_the_figures_come_from_fresh_shots_that_replay(plan):
    options = {"shots": 10_000, **plan.arguments}
    assert worst(gs.simulate_network(plan.protocol, valley(), **options)) == plan.fidelity
    later = plan.on_demand
    replayed = gs.simulate_network(later.protocol, valley(), shots=10_000, **later.arguments)
    assert worst(replayed.on_demand) == later.fidelity


def test_the_changes_lead_to_the_plan_and_the_alternatives_trade(plan):
    assert plan.changes[-1].fidelity == plan.fidelity
    assert "urify by" in " ".join(change.description for change in plan.changes)
    others = [one for one in plan.alternatives if one.report is not plan.alternatives[-1].report]
    rates = [one.rate_hz.value for one in plan.alternatives]
    assert len(others) > 1 and rates == sorted(rates, reverse=True)
    assert others[0].fidelity.high < plan.fidelity.low
    assert plan.min_rate_hz == pytest.approx(rates[0] / 10, rel=0.1)


def test_each_goal_wins_by_its_own_measure():
    ghz = bare([("Ulm", "Aue"), ("Ulm", "Zell")])
    options = {"on_demand": False, "shots": 10_000, **hardware(modes=20)}
    plans = {
        g: gs.plan_network(ghz, valley(), goal=g, **options) for g in ("fidelity", "rate", "key")
    }
    assert plans["fidelity"].fidelity.low > plans["rate"].fidelity.high
    assert plans["rate"].rate_hz.low > plans["fidelity"].rate_hz.high
    keys = {goal: one.key_bits_per_s for goal, one in plans.items()}
    assert keys["key"].high > max(keys["rate"].value, keys["fidelity"].value)
    least = plans["rate"].fidelity.value + 0.03
    careful = gs.plan_network(ghz, valley(), goal="rate", min_fidelity=least, **options)
    assert careful.fidelity.value >= least and careful.rate_hz.low > plans["fidelity"].rate_hz.high


def test_without_a_clear_gain_the_plain_choice_stays():
    plan = gs.plan_network(bare(["AB"]), fibres(("A", "B", 20)), max_purify=0, shots=2000)
    assert plan.changes == () and plan.report == replace(
        plan.baseline, on_demand=plan.report.on_demand
    )


def test_a_qubit_that_is_left_alone_does_not_count():
    graph = nx.Graph([("Ulm", "Ohm")])
    graph.add_node("Rust")
    noise = gs.NoiseModel(hold_ms=5, parties={"Rust": {"t2_ms": 1}})
    plan = gs.plan_network(bare(graph), valley(), noise=noise, max_purify=0, shots=2000)
    assert plan.report.fidelity.value < 0.6 and plan.fidelity.value > 0.99


def test_a_plan_fits_memories_that_the_plain_choice_does_not():
    line, protocol = fibres(("A", "B", 5), ("B", "C", 9)), bare(["AC"])
    links = gs.LinkModel(pair_fidelity=0.9, purify=2)
    with pytest.raises(gs.InputError, match="'B' has 3 memories"):
        gs.simulate_network(protocol, line, links=links, memories={"B": 3})
    plan = gs.plan_network(protocol, line, links=links, memories={"B": 3}, shots=2000)
    assert plan.baseline is None and plan.report.sites["B"].memories == 3
    assert plan.fidelity.low > 0.84  # Without purification it is 0.81.
    with pytest.raises(gs.InputError, match=r"no plan that delivers.*'B' has 1 memory"):
        gs.plan_network(protocol, line, memories=1)


def test_what_the_user_fixes_stays():
    protocol = split()
    first, second = protocol.ancillas
    links = gs.LinkModel.of_hardware("ion", purify=1, fibres={"Ems -- Rust": {"purify": 0}})
    options = {"sites": {first: "Rust"}, "provider": "Ulm", "on_demand": False, "shots": 500}
    for one in gs.plan_network(protocol, valley(), links=links, **options).alternatives:
        assert first in one.report.sites["Rust"].qubits and second in one.report.sites["Ulm"].qubits
        rounds = {frozenset(f.sites): f.own_settings.get("purify", 1) for f in one.report.fibres}
        assert max(rounds.values()) <= 1 and rounds[frozenset(["Ems", "Rust"])] == 0
        assert not any(fibre.repeaters for fibre in one.report.fibres)


def test_repeaters_are_left_out_where_they_only_add_errors():
    line, links = fibres(("A", "B", 30), ("B", "C", 240)), gs.LinkModel(repeater_km=20)
    options = {"links": links, "max_purify": 0, "min_rate_hz": 30, "on_demand": False}
    plan = gs.plan_network(bare(["AC"]), line, **options)
    assert {fibre.length_km: fibre.repeaters for fibre in plan.report.fibres} == {30: 0, 240: 5}
    assert "no repeaters in A -- B and fewer repeaters in B -- C" in plan.changes[-1].description


def test_failing_swaps_are_nested():
    line = nx.path_graph(9)
    options = {"links": gs.LinkModel(swap_success=0.5), "noise": gs.NoiseModel(length_km=10)}
    plan = gs.plan_network(
        bare([(0, 8)]), line, goal="rate", max_purify=0, on_demand=False, shots=2000, **options
    )
    assert (
        plan.arguments["links"].nested_swaps and plan.rate_hz.low > 1.5 * plan.baseline.rate_hz.high
    )


def test_a_goal_out_of_reach_gives_the_nearest_plan_and_the_reason():
    options = {"max_purify": 0, "on_demand": False, "shots": 2000, **hardware()}
    pair = bare([("Ulm", "Zell")])
    clean = gs.plan_network(pair, valley(), min_fidelity=0.999, **options)
    assert (
        not clean.met and "below 0.999" in clean.obstacles[0] and "to pairs" in clean.obstacles[0]
    )
    quick = gs.plan_network(pair, valley(), min_rate_hz=1e5, **options)
    assert "slowest of its fibres" in quick.obstacles[0]
    assert quick.rate_hz.high >= quick.baseline.cycle_rate_hz.value


def test_a_state_within_one_site_needs_no_plan():
    plan = gs.plan_network(bare(["ab"]), valley(), sites={"a": "Ulm", "b": "Ulm"}, shots=100)
    assert plan.met and plan.changes == () and plan.report.link_pairs == 0
    assert "this plan" in plan._repr_svg_()


def test_ctrl_c_ends_both_searches_with_the_best_so_far():
    activities = []

    def interrupt(progress):
        activities.append(progress.activity)
        if progress.activity.endswith("factory"):
            raise KeyboardInterrupt

    options = {"max_purify": 0, "shots": 5000, "progress": interrupt, **hardware()}
    plan = gs.plan_network(split(), valley(), **options)
    assert not plan.finished and plan.fidelity.low > worst(plan.baseline).high
    assert not plan.on_demand.finished and "planning on demand: edges" not in activities


def test_out_of_time_the_plain_choice_is_returned():
    plan = gs.plan_network(split(), valley(), time_limit=0, shots=500, **hardware())
    assert not plan.finished and plan.fidelity == worst(plan.baseline)


def test_each_need_suffices_and_the_next_lower_value_does_not():
    pair, topology = bare(["AC"]), fibres(("A", "B", 10), ("B", "C", 30))
    links, noise = gs.LinkModel(pair_fidelity=0.97, lifetime_ms=200), gs.NoiseModel(cz_error=0.002)
    options = {"noise": noise, "max_purify": 0, "on_demand": False}
    plan = gs.plan_network(pair, topology, links=links, **options)
    needs = {need.setting: need for need in gs.hardware_needs(plan, fidelity=0.93)}
    assert plan.fidelity.high < 0.93 and needs["cz_error"].value is None
    for name, lower in (("pair_fidelity", 0.985), ("lifetime_ms", 500), ("modes", 2)):
        for value, suffices in ((needs[name].value, True), (lower, False)):
            again = gs.plan_network(
                pair, topology, links=replace(links, **{name: value}), **options
            )
            assert (again.fidelity.high > 0.93) == suffices, (name, value, again)
    assert gs.hardware_needs(plan, fidelity=0.5) == ()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"goal": "speed"}, "choose from fidelity, rate, key"),
        ({"min_fidelity": 90}, "least fidelity is 90"),
        ({"min_rate_hz": -1}, "least rate is -1"),
        ({"max_purify": 1.5}, "max_purify"),
        ({"provider": "Ulmm"}, "did you mean 'Ulm'"),
        ({"shots": 0}, "shots"),
        ({"protocol": nx.path_graph(2)}, "delivers a Protocol"),
        ({"protocol": bare(nx.empty_graph(["Ulm"]))}, "nothing to plan"),
        ({"protocol": bare(nx.path_graph(["Ulm", "Ohm", "Aue", "Ems"])), "goal": "key"}, "no key"),
    ],
)
def test_bad_input_is_refused(options, words):
    with pytest.raises(gs.InputError, match=words):
        gs.plan_network(**{"protocol": bare([("Ulm", "Ohm")]), "topology": valley()} | options)
