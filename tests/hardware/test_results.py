import itertools
from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest

import graphstates as gs
from simulate._hardware.mitigation import mitigated_failure
from simulate._support.estimates import proportion
from tests.protocols import random_protocol, two_clusters

aer = pytest.importorskip("qiskit_aer")
from qiskit.providers.fake_provider import GenericBackendV2  # noqa: E402
from qiskit_aer.noise import NoiseModel, ReadoutError  # noqa: E402
from qiskit_aer.primitives import SamplerV2  # noqa: E402


def line(gate_error, readout_error):
    arcs = [list(arc) for arc in nx.path_graph(6).to_directed().edges]
    backend = GenericBackendV2(6, ["cz", "rz", "sx", "x"], coupling_map=arcs, control_flow=True)
    for name, error in {"cz": gate_error, "sx": gate_error / 5, "x": 0, "measure": 0}.items():
        for qubits, entry in backend.target[name].items():
            entry.error = readout_error * (1 + qubits[0] / 5) if name == "measure" else error
    return backend


@cache
def on_guadalupe():
    return gs.stabilizer_experiment(two_clusters(), "fake_guadalupe")


def test_a_plan_rebuilt_without_its_backend_is_refused():
    results = SamplerV2().run(on_guadalupe().circuits, shots=20).result()
    with pytest.raises(gs.InputError, match=r"another plan.*feed_forward=False"):
        gs.stabilizer_experiment(two_clusters()).analyze(results)
    same_form = gs.stabilizer_experiment(two_clusters(), feed_forward=False)
    assert same_form.analyze(results) == on_guadalupe().analyze(results)
    other = gs.stabilizer_experiment(replace(two_clusters(), corrections={}), feed_forward=False)
    for plan, given in ((same_form, list(results)[::-1]), (other, results)):
        with pytest.raises(gs.InputError, match="another plan"):
            plan.analyze(given)
    elsewhere = gs.stabilizer_experiment(two_clusters(), line(0.01, 0.01), feed_forward=False)
    with pytest.raises(gs.InputError, match="other physical qubits"):
        elsewhere.analyze(results, mitigate_readout=True)
    for result in results:
        result.metadata.clear()
    with pytest.warns(gs.InputNote, match="no fingerprint"):
        assert same_form.analyze(results).clusters[1].fidelity_bound.value == 1


def test_ibms_sampler_hands_the_fingerprint_back(recwarn):
    from qiskit_ibm_runtime import Sampler

    on_guadalupe().run(Sampler(aer.AerSimulator(method="stabilizer")), shots=4)
    assert not [warning for warning in recwarn if warning.category is gs.InputNote]


def test_the_limit_on_executions_holds_for_the_whole_job():
    for send in (on_guadalupe().run, on_guadalupe().submit):
        with pytest.raises(gs.InputError, match="at most 5,000,000 shots"):
            send(SamplerV2(), shots=5_000_001)


def test_stim_samples_the_noise_that_aer_derives_from_the_calibration():
    backend = line(0.04, 0.02)
    experiment = gs.stabilizer_experiment(two_clusters(), backend)
    noise = NoiseModel.from_backend(backend, thermal_relaxation=False)
    options = {"backend_options": {"method": "stabilizer", "noise_model": noise}}
    slow = experiment.run(SamplerV2(seed=1, options=options), shots=3000, confidence=0.999)
    fast = experiment.simulate(shots=100_000)
    for qubit, estimate in slow.stabilizers.items():
        assert estimate.low < fast.stabilizers[qubit].value < estimate.high < 0.9
    assert experiment.simulate(shots=99, seed=3) == experiment.simulate(shots=99, seed=3)
    assert experiment.simulate(shots=99, seed=3) != experiment.simulate(shots=99, seed=4)


def test_an_aer_backend_keeps_its_own_noise():
    noise = NoiseModel()
    noise.add_all_qubit_readout_error(ReadoutError([[0, 1], [1, 0]]))
    lone = nx.empty_graph(1)
    backend = aer.AerSimulator(noise_model=noise)
    result = gs.stabilizer_experiment(gs.Protocol(lone, {}, {}, lone), backend).simulate(shots=300)
    assert (result.stabilizers[0].value, result.shots) == (-1, 300)


def test_a_simulation_reports_between_batches_and_can_be_stopped_there():
    shares = []

    def stop(progress):
        shares.append(progress.share)
        if len(shares) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        on_guadalupe().simulate(shots=10_000_000, progress=stop)
    assert 0 == shares[0] < shares[1] < shares[2] < 0.01


@pytest.mark.parametrize("feed_forward", [False, True])
def test_mitigation_gives_the_figures_of_a_perfect_readout(feed_forward):
    backend = line(0.02, 0.03)
    experiment = gs.stabilizer_experiment(
        random_protocol(2, 4, 2), backend, feed_forward=feed_forward
    )
    result = experiment.simulate(shots=60_000, confidence=0.999, mitigate_readout=True)
    for entry in backend.target["measure"].values():
        entry.error = 0
    truth = experiment.simulate(shots=300_000)
    for qubit, estimate in result.mitigated_stabilizers.items():
        assert result.stabilizers[qubit].high < estimate.low
        assert estimate.low < truth.stabilizers[qubit].value < estimate.high
    for cluster, true in zip(result.clusters, truth.clusters, strict=True):
        assert (
            cluster.mitigated_bound.low < true.fidelity_bound.value < cluster.mitigated_bound.high
        )
    with pytest.raises(gs.InputError, match="needs the calibration"):
        experiment.simulate(mitigate_readout=True)


def test_mitigation_inverts_the_matrix_of_the_errors():
    errors = [(0.1, frozenset("a")), (0.2, frozenset("ab")), (0.15, frozenset("bcz"))]
    rows = dict(zip("abc", np.random.default_rng(0).random((3, 500)) < 0.3, strict=True))
    patterns = list(itertools.product((False, True), repeat=3))
    shots = list(zip(*rows.values(), strict=True))
    shares = np.array([shots.count(pattern) / 500 for pattern in patterns])
    raw = proportion(500 - shots.count(patterns[0]), 500, 0.95)
    for chance, flipped in errors:
        mask = sum(4 >> "abc".index(name) for name in flipped - {"z"})
        channel = (1 - chance) * np.eye(8) + chance * np.eye(8)[np.arange(8) ^ mask]
        shares = np.linalg.solve(channel, shares)
    assert mitigated_failure(rows, errors, raw, 0.95).value == pytest.approx(1 - shares[0])


def test_the_chart_shows_every_stabilizer_and_bound_and_names_stay_text(tmp_path):
    pytest.importorskip("matplotlib")
    names = ["$\\frac$", "<b>Bo", "Cy", "Di", "Ed"]
    result = gs.stabilizer_experiment(two_clusters(names), line(0.02, 0.02)).simulate(shots=200)
    bounds, stabilizers = result.plot(tmp_path / "chart.png").axes
    assert [bar.get_height() for bar in bounds.patches] == [
        cluster.fidelity_bound.value for cluster in result.clusters
    ]
    assert [label.get_text() for label in stabilizers.get_xticklabels()] == names
    assert [line.get_ydata()[0] for line in stabilizers.lines] == [
        estimate.value for estimate in result.stabilizers.values()
    ]
    assert "&lt;b&gt;Bo" in result._repr_html_()


def test_results_print_short_and_show_a_table():
    experiment = on_guadalupe()
    for thing in (experiment, experiment.fit, experiment.simulate(shots=50)):
        assert len(repr(thing)) < 120
        assert thing._repr_html_().count("<tr>") >= 3
    assert "chance of no error" in experiment._repr_html_()
