"""Choices, advice, refusals and sweeps."""

import csv
import math
import tracemalloc
from dataclasses import replace

import networkx as nx
import pytest

import graphstates as gs
from tests.dask_cluster import dask_cluster
from tests.network.cases import bare, fibres, town
from tests.protocols import two_clusters

LINKS = gs.LinkModel(repeater_km=50, lifetime_ms=2000)


def run(**options):
    return gs.simulate_network(two_clusters(), town(), **{"shots": 2000, "links": LINKS} | options)


def sweep(parameter, values, **options):
    options = {"shots": 2000, "links": LINKS} | options
    return gs.network_sweep(two_clusters(), town(), parameter, values, **options)


@pytest.mark.parametrize("swap_success", [1, 0.7])
def test_the_quicker_scheme_is_chosen_and_said(swap_success):
    ring = fibres(*((i, (i + 1) % 8, 40) for i in range(8)))
    links = gs.LinkModel(swap_success=swap_success)
    for graph, quicker in ((nx.cycle_graph(8), "edges"), (nx.complete_graph(8), "factory")):
        options = {"links": links, "shots": 2000}
        found = gs.simulate_network(bare(graph), ring, **options)
        assert (found.scheme, found.chosen) == (quicker, ("scheme", "provider"))
        (slower,) = {"edges", "factory"} - {quicker}
        other = gs.simulate_network(bare(graph), ring, scheme=slower, provider=0, **options)
        assert (other.chosen, other.on_demand.scheme) == ((), slower)
        assert found.delivery_ms.high < other.delivery_ms.low


def test_no_provider_is_clearly_quicker_than_the_chosen_one():
    options = {"scheme": "factory", "links": replace(LINKS, swap_success=0.8)}
    best = min(run(provider=site, **options).delivery_ms.high for site in town())
    assert run(**options).delivery_ms.low < 1.03 * best


def test_a_hopeless_rate_names_its_fibres_and_the_remedy_works():
    topology = fibres(("A", "B", 900), ("B", "C", 20))
    report = gs.simulate_network(bare(["AB", "BC"]), topology, shots=100)
    assert report.advice[0].startswith("The rate is hopeless: A -- B (900 km) takes 5.7e+08 years")
    assert "B -- C" not in report.advice[0]
    assert "Set repeater_km to 100: in a trial that gave" in report.advice[0]
    assert len(str(report.delivery_ms)) < 40
    links = gs.LinkModel(repeater_km=100, lifetime_ms=1e5)
    assert gs.simulate_network(bare(["AB", "BC"]), topology, links=links, shots=100).advice == ()


def test_a_remedy_that_fails_its_trial_is_not_given():
    own = {ends: {"pair_fidelity": 0.9} for ends in town().edges}
    (sentence,) = run(links=replace(LINKS, lifetime_ms=1e9, fibres=own)).advice
    assert sentence.endswith("pairs of its links.")


def test_a_middling_fidelity_gets_advice_with_the_figures_of_its_trial():
    links = replace(LINKS, lifetime_ms=1e9, pair_fidelity=0.98)
    report = run(links=links)
    assert 0.7 < report.fidelity.value < 0.89
    wanted = float(report.advice[0].partition("Set pair_fidelity to ")[2].split(":")[0])
    promised = float(report.advice[0].partition("a fidelity of ")[2].split()[0])
    assert abs(run(links=replace(links, pair_fidelity=wanted)).fidelity.value - promised) < 0.03


@pytest.mark.parametrize(("name", "poor"), [("pair_fidelity", 0.9), ("lifetime_ms", 50)])
def test_a_poor_fidelity_names_its_cause_and_the_remedy_works(name, poor):
    links = replace(LINKS, **{"pair_fidelity": 1, "lifetime_ms": 1e9, name: poor})
    (sentence,) = run(links=links).advice
    wanted = float(sentence.partition(f"Set {name} to ")[2].split(":")[0])
    assert 0.88 < run(links=replace(links, **{name: wanted})).fidelity.value < 0.97


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"links": gs.LinkModel(cutoff_ms=1)}, "never ends.*Ford -- Di .200 km.*raise cutoff_ms"),
        ({"links": gs.LinkModel(cutoff_ms=1, success=1e-30)}, "never ends"),
        ({"links": replace(LINKS, swap_success=0)}, "never ends.*raise swap_success"),
        ({"links": gs.LinkModel(success=0)}, "never succeeds, so raise its success"),
        ({"links": gs.LinkModel(repeater_km=1e-9)}, "raise repeater_km"),
        ({"links": gs.LinkModel(fibres={"Ada -- Ed": {}})}, "no fibre joins 'Ada' and 'Ed'"),
        ({"links": gs.LinkModel(fibres={"Ada": {}})}, "names no fibre"),
        ({"links": gs.NoiseModel()}, "must be a LinkModel"),
        ({"noise": gs.LinkModel()}, "must be a NoiseModel"),
        ({"provider": "Mil"}, "no site is named 'Mil'; did you mean 'Mill'"),
        ({"sites": {"Zed": "Ford"}}, "no party is named 'Zed'"),
        ({"scheme": "star"}, "use factory or edges"),
        ({"shots": 0}, "shots"),
    ],
)
def test_bad_settings_are_refused(options, words):
    with pytest.raises(gs.InputError, match=words):
        run(**options)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"success": 1.2}, "success is 1.2; give a probability"),
        ({"cutoff_ms": math.nan}, "cutoff_ms is nan"),
        ({"fibres": {"A -- B": {"length_km": -1}}}, "'A -- B': length_km is -1"),
        ({"fibres": {"A -- B": {"sucess": 1}}}, "did you mean success"),
    ],
)
def test_a_link_model_checks_its_values(values, words):
    with pytest.raises(gs.InputError, match=words):
        gs.LinkModel(**values)


def test_a_wrong_protocol_gets_no_figures():
    with pytest.raises(gs.VerificationError):
        gs.simulate_network(replace(two_clusters(), corrections={}), town())


def test_a_target_that_never_arrives_on_demand_is_left_out():
    state = gs.GraphState(nx.star_graph(["hub", *"abcdef"]))
    state.measure("hub", "Y")
    topology = fibres(*(("hub", leaf, 0) for leaf in "abcdef"))
    links = gs.LinkModel(success=1, swap_success=0, lifetime_ms=9)
    with pytest.warns(gs.InputNote, match="on demand, delivery practically never ends"):
        result = gs.network_sweep(
            state.to_protocol(), topology, "hold_ms", [0], scheme="edges", links=links, shots=9
        )
    assert (result.reports[0].rate_hz.value, result.reports[0].on_demand) == (1000, None)
    assert next(csv.DictReader(result.to_csv().splitlines()))["on_demand_rate_hz"] == ""


def test_the_seed_decides_the_result_and_the_workers_do_not():
    options = {"shots": 40_000, "noise": gs.NoiseModel(cz_error=0.01), "scheme": "edges"}
    report = run(**options)
    assert run(workers=2, **options) == report != run(seed=1, **options)
    with dask_cluster(1) as cluster:
        assert run(scheduler=cluster.address, **options) == report


def test_memory_does_not_grow_with_the_shots():
    def peak(shots):
        tracemalloc.start()
        gs.simulate_network(bare(["AB"]), fibres(("A", "B", 300)), shots=shots)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(500_000) < 1.3 * peak(100_000)


def test_a_shorter_cutoff_trades_rate_for_fidelity_and_an_endless_one_is_left_out(tmp_path):
    options = {"scheme": "edges", "provider": "Ford", "links": replace(LINKS, lifetime_ms=500)}
    with pytest.warns(gs.InputNote, match="left out cutoff_ms = 0; .*never ends"):
        result = sweep("cutoff-ms", [math.inf, 0, 40], **options)
    assert (result.values, result.endless) == ((math.inf, 40), (0,))
    without, short = result.reports
    assert without == replace(run(**options), advice=without.advice)  # A sweep tries no remedy.
    assert short.rate_hz.high < without.rate_hz.low
    assert short.fidelity.low > without.fidelity.high
    pytest.importorskip("matplotlib")
    axes = result.plot(tmp_path / "cutoff.svg").axes
    assert [ax.get_ylabel() for ax in axes[1:]] == ["rate (Hz)", "rate (Hz)", "response time (ms)"]
    assert axes[0].get_xlabel() == "cutoff (ms)"
    assert axes[1].lines[0].get_xydata().tolist() == [
        [report.fidelity.value, report.rate_hz.value] for report in (short, without)
    ]


def test_a_sweep_that_cannot_show_anything_says_so():
    with pytest.warns(gs.InputNote, match="perfect memories, hold_ms leaves the fidelity alone"):
        first, second = sweep("hold_ms", [0, 1000], links=gs.LinkModel()).reports
    assert first.fidelity == second.fidelity


def test_a_sweep_at_one_party_or_fibre():
    of_party = sweep("t2_ms", [math.inf, 1e-6], party="Ed").reports
    assert [r.clusters[1].fidelity.value < 0.55 for r in of_party] == [False, True]
    assert of_party[1].clusters[0].fidelity.value > 0.8
    of_fibre = sweep("success", [0.5, 1e-4], fibre="Ed -- Di")
    assert [r.fibres[0].sites == ("Di", "Ed") for r in of_fibre.reports] == [False, True]
    assert of_fibre.to_csv().startswith("Ed -- Di.success,")


def test_names_stay_text_and_results_print_short():
    name = "=<b>$\\bad{$"
    topology = fibres((name, "B", 900))
    options = {"fibre": (name, "B"), "provider": name, "shots": 50}
    result = gs.network_sweep(bare([(name, "B")]), topology, "success", [0.1] * 20, **options)
    row = next(csv.DictReader(result.to_csv().splitlines()))
    assert (row[f"'{name} -- B.success"], row["provider"]) == ("0.1", f"'{name}")
    assert float(row["on_demand_response_ms"]) == result.reports[0].on_demand.response_ms.value
    noise = gs.noise_sweep(
        bare([(name, "B")]), gs.NoiseModel(), "t2_ms", [1] * 20, party=name, shots=9
    )
    for shown in (result, result.reports[0], noise, noise.reports[0]):
        assert len(repr(shown)) < 160
        assert "<table" in shown._repr_html_()
        assert "<b>" not in shown._repr_html_()
    pytest.importorskip("matplotlib")
    result.plot().draw_without_rendering()


def test_a_sweep_leaves_out_a_value_under_which_no_link_succeeds():
    with pytest.warns(gs.InputNote, match="left out success = 0; .*never succeeds"):
        result = sweep("success", [0, 0.5])
    assert (result.values, result.endless) == ((0.5,), (0,))
