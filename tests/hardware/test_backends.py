import io
from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest

import graphstates as gs
from graphstates._cli.export import qasm3_text, qpy_bytes
from graphstates._formats.backend_graph import backend_graph, backend_source
from simulate._hardware import rules
from simulate._hardware.witness import analysis, colour_settings
from simulate._support.backends import find_backend
from tests.helpers import named_graph
from tests.protocols import random_protocol, two_clusters

aer = pytest.importorskip("qiskit_aer")
from qiskit import qasm3, qpy  # noqa: E402
from qiskit.primitives import StatevectorSampler  # noqa: E402
from qiskit.providers.fake_provider import GenericBackendV2  # noqa: E402
from qiskit.quantum_info import Statevector  # noqa: E402
from qiskit_aer.noise import NoiseModel, pauli_error  # noqa: E402
from qiskit_aer.primitives import SamplerV2  # noqa: E402

fake = cache(find_backend)


def unchanged(graph):
    return gs.Protocol(graph, {}, {}, graph)


def is_perfect(result):
    values = [estimate.value for estimate in result.stabilizers.values()]
    return set(values + [cluster.fidelity_bound.value for cluster in result.clusters]) == {1}


def check_native(circuit, target, places=None):
    """Every gate is one that the device has on those qubits, and none is dead."""
    for step in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in step.qubits)
        qubits = tuple(places[q] for q in qubits) if places else qubits
        if step.name == "if_else":
            assert "if_else" in target.operation_names
            check_native(step.operation.blocks[0], target, qubits)
        elif step.name != "barrier":
            assert (target[step.name][qubits].error or 0) < 1


def test_a_coupling_map_leaves_out_dead_couplers():
    whole = backend_source("fake_fez")
    assert (list(whole), whole.number_of_edges()) == (list(range(156)), 176 - 7)
    assert all(fake("fake_fez").target["cz"][edge].error < 1 for edge in whole.edges)
    for size in (1, 2, 37, 100):
        part = backend_graph(fake("fake_fez"), size)
        assert len(part) == size
        assert nx.is_connected(part)
        assert nx.utils.edges_equal(part.edges, whole.subgraph(part).edges)
    assert len(backend_source(" FakeManilaV2 : 3")) == 3


@pytest.mark.parametrize(
    "text", ["", "fake_manila:", "fake_manila:x", "fake_manila:0", "fake_lima:6"]
)
def test_a_bad_backend_source_is_refused(text):
    with pytest.raises(gs.InputError):
        backend_source(text)


def test_two_ancillas_cluster_a_hundred_qubits_of_fez():
    fez = fake("fake_fez")
    graph = backend_graph(fez, 100)
    protocol = gs.ancilla_integrity(graph, 2, time_limit=10).protocol
    assert len(protocol.ancillas) == 2
    assert len(protocol.clusters) > 1
    experiment = gs.stabilizer_experiment(protocol, fez)
    assert experiment.feed_forward
    for circuit in experiment.circuits:
        check_native(circuit, fez.target)
        assert circuit.count_ops()["if_else"] == 2
    assert is_perfect(experiment.simulate(noise=False, shots=32))
    fit = experiment.fit
    assert fit.two_qubit_gates <= protocol.resource.number_of_edges() + 3 * fit.swaps


def test_a_part_of_the_chip_needs_no_swap():
    graph = backend_graph(fake("fake_fez"), 60)
    fit = gs.fit_backend(unchanged(nx.relabel_nodes(graph, str)), fake("fake_fez"))
    assert (fit.swaps, fit.two_qubit_gates) == (0, graph.number_of_edges())
    assert fit.two_qubit_depth == fit.cz_layers == 3


@pytest.mark.parametrize(
    ("name", "dynamic"),
    [
        ("fake_torino", True),
        ("fake_sherbrooke", True),
        ("fake_miami", False),
        ("fake_cairo", True),
        ("fake_singapore", False),
    ],
)
def test_routed_circuits_are_native_and_right(name, dynamic):
    for seed in (1, 2):
        experiment = gs.stabilizer_experiment(random_protocol(seed, 7, 3), fake(name), seed=seed)
        assert experiment.feed_forward is dynamic
        assert experiment.fit.swaps > 0
        for circuit in experiment.circuits:
            check_native(circuit, fake(name).target)
        assert is_perfect(experiment.simulate(noise=False, shots=32))


@pytest.mark.parametrize("name", ["fake_torino", "fake_sherbrooke"])
def test_fitted_circuits_survive_both_file_formats(name):
    pytest.importorskip("qiskit_qasm3_import")
    experiment = gs.stabilizer_experiment(random_protocol(2, 5, 2), fake(name))
    from_qasm = [qasm3.loads(qasm3_text(circuit)) for circuit in experiment.circuits]
    for circuits in (from_qasm, qpy.load(io.BytesIO(qpy_bytes(experiment.circuits)))):
        assert is_perfect(replace(experiment, circuits=circuits).simulate(noise=False, shots=16))


def test_the_layout_says_where_each_qubit_ends():
    graph = nx.Graph(["ab", "bc", "ca", "cd", "de", "eb"])
    fit = gs.fit_backend(unchanged(graph), fake("fake_manila"))
    expected = unchanged(graph).to_qiskit()
    placed = fit.circuit.copy_empty_like().compose(expected, list(fit.layout.values()))
    assert Statevector(fit.circuit).equiv(Statevector(placed))
    assert fit.swaps > 0
    assert fit.two_qubit_gates == fit.circuit.count_ops()["cx"]
    assert gs.fit_backend(unchanged(graph), fake("fake_manila")).circuit == fit.circuit


def test_a_route_goes_round_a_dead_coupler():
    ring = [[q, (q + step) % 6] for q in range(6) for step in (1, -1)]
    backend = GenericBackendV2(6, coupling_map=ring, seed=1)
    for pair in ((2, 3), (3, 2)):
        backend.target["cx"][pair].error = 1.0
    fit = gs.fit_backend(unchanged(nx.cycle_graph(6)), backend)
    check_native(fit.circuit, backend.target)
    assert fit.swaps > 0
    backend.target["measure"][(0,)].error = 0.5
    with pytest.raises(gs.InputError, match=r"needs 6 qubits.* only 3 that work"):
        gs.fit_backend(unchanged(nx.cycle_graph(6)), backend)


def test_backends_without_couplers_work():
    for backend in (aer.AerSimulator(), aer.AerSimulator(method="stabilizer")):
        experiment = gs.stabilizer_experiment(random_protocol(1, 5, 2), backend)
        assert experiment.fit.swaps == 0
        assert is_perfect(experiment.simulate(shots=16))
    assert gs.fit_backend(unchanged(nx.empty_graph(1)), "fake_armonk").layout == {0: 0}


def test_too_many_tested_bits_choose_the_other_form(monkeypatch):
    monkeypatch.setattr(rules, "MAX_BROADCASTS", 1)
    backend = fake("fake_perth")
    assert gs.fit_backend(two_clusters(), backend).feed_forward
    experiment = gs.stabilizer_experiment(two_clusters(), backend)
    assert not experiment.feed_forward
    assert is_perfect(experiment.simulate(noise=False, shots=16))
    with pytest.raises(gs.InputError, match="over the limit of 1 for a job"):
        gs.stabilizer_experiment(two_clusters(), backend, feed_forward=True)


@pytest.mark.parametrize(
    ("backend", "options", "words"),
    [
        ("fake_manila", {}, "needs 6 qubits, ancillas included, but fake_manila has only 5"),
        ("fake_guadalupe", {"feed_forward": True}, "has no if_else"),
        ("fake_perth", {"seed": -1}, "seed"),
        (42, {}, "give a Qiskit backend"),
    ],
)
def test_what_cannot_fit_is_refused(backend, options, words):
    with pytest.raises(gs.InputError, match=words):
        gs.fit_backend(two_clusters(), backend, **options)


@pytest.mark.parametrize("name", ["fake_fezz", "fkae_fez", "fez", "", "fake", "ibm_", "ibm_fez/.."])
def test_a_mistyped_name_never_reaches_the_service(name, ibm_service):
    with pytest.raises(gs.InputError, match="no backend is named"):
        find_backend(name)
    assert ibm_service.mock_calls == []


def test_a_real_name_goes_through_the_saved_account(ibm_service):
    with pytest.raises(gs.InputError, match="no IBM account is saved"):
        find_backend("ibm_example")
    ibm_service.assert_not_called()
    ibm_service.saved_accounts.return_value = {"default": {}}
    look_up = ibm_service.return_value.backend
    look_up.return_value = fake("fake_manila")
    assert len(backend_source("IBM_Example")) == 5
    look_up.assert_called_once_with("ibm_example")
    look_up.side_effect = RuntimeError("No backend matches.\nMore")
    with pytest.raises(gs.InputError, match=r"ibm_example .*\(No backend matches\)"):
        find_backend("ibm_example")


@pytest.mark.parametrize("name", ["fake_fez", "fake_guadalupe"])
def test_a_small_protocol_is_witnessed_under_a_backends_noise(name):
    experiment = gs.stabilizer_experiment(two_clusters(), fake(name))
    assert experiment.feed_forward is (name == "fake_fez")
    result = experiment.simulate(shots=1000)
    assert [cluster.qubits for cluster in result.clusters] == list(two_clusters().clusters)
    for cluster in result.clusters:
        bound = cluster.fidelity_bound
        assert 0.6 < bound.low < bound.value < bound.high < 0.999
        assert cluster.entangled


def test_any_sampler_runs_the_experiment():
    from qiskit_ibm_runtime import Sampler

    protocol = random_protocol(3, 5, 3)
    static = gs.stabilizer_experiment(protocol, feed_forward=False)
    assert is_perfect(static.run(StatevectorSampler(seed=1), shots=16))
    fitted = gs.stabilizer_experiment(protocol, fake("fake_torino"))
    assert is_perfect(fitted.run(Sampler(aer.AerSimulator(method="stabilizer")), shots=16))
    for mistake in (lambda: static.run("aer"), lambda: static.analyze([])):
        with pytest.raises(gs.InputError):
            mistake()


def test_a_known_error_shows_in_the_right_stabilizers_and_cluster():
    noise = NoiseModel()
    noise.add_quantum_error(pauli_error([("IZ", 0.2), ("II", 0.8)]), "cz", [0, 1])
    sampler = SamplerV2(seed=1, options={"backend_options": {"noise_model": noise}})
    experiment = gs.stabilizer_experiment(two_clusters(), feed_forward=False)
    result = experiment.run(sampler, shots=2000, confidence=0.999)
    assert [q for q, estimate in result.stabilizers.items() if estimate.value < 1] == ["Ada"]
    assert result.stabilizers["Ada"].low < 0.6 < result.stabilizers["Ada"].high
    first, second = (cluster.fidelity_bound for cluster in result.clusters)
    assert first.low < 0.8 < first.high
    assert second.low < second.value == 1


def test_a_product_state_is_not_witnessed():
    faker = replace(unchanged(nx.empty_graph(2)), target=nx.path_graph(2), clusters=None)
    # |+⟩|0⟩ has one of the pair's two stabilizers, which is the best that a product state can do.
    faker = replace(faker, corrections={1: gs.Correction("H")})
    (cluster,) = gs.stabilizer_experiment(faker).simulate(shots=1000).clusters
    assert cluster.fidelity_bound.low < 0.5 < cluster.fidelity_bound.high
    assert not cluster.entangled
    (lone,) = gs.stabilizer_experiment(unchanged(nx.empty_graph(1))).simulate(shots=50).clusters
    assert lone.fidelity_bound.low > 0.5
    assert not lone.entangled


def test_settings_cover_each_stabilizer_once():
    for seed in range(30):
        graph = named_graph(seed, 9, 0.25)
        settings = colour_settings(graph)
        for qubit in graph:
            (setting,) = (bases for bases in settings if bases[qubit] == "X")
            assert all(setting[neighbour] == "Z" for neighbour in graph[qubit])
        assert (len(settings) <= 2) == nx.is_bipartite(graph)


def test_the_interval_of_the_bound_covers_its_true_value():
    rng, graph = np.random.default_rng(0), nx.path_graph(2)
    settings, covered = colour_settings(graph), 0
    for _ in range(1000):
        bits = [{0: rng.random(200) < p, 1: np.zeros(200, dtype=bool)} for p in (0.05, 0.2)]
        bound = analysis(graph, settings, bits, 0.9).clusters[0].fidelity_bound
        covered += bound.low <= 0.75 <= bound.high
    assert 870 < covered < 930
