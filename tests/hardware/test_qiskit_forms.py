"""Backends and results in the other forms that Qiskit's users hold."""

import pickle
from itertools import permutations
from unittest import mock

import networkx as nx
import pytest

import graphstates as gs
from simulate._hardware import resource_forms
from tests.helpers import named_graph
from tests.protocols import random_protocol, two_clusters

pytest.importorskip("qiskit_aer")
from qiskit.circuit import IfElseOp
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.primitives import StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, InstructionProperties, Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, pauli_error
from qiskit_aer.primitives import SamplerV2

from tests.hardware.test_backends import check_native, is_perfect, unchanged


@pytest.mark.parametrize("feed_forward", [True, False])
def test_aer_runs_the_circuits_and_its_result_is_read(feed_forward, recwarn):
    experiment = gs.stabilizer_experiment(random_protocol(3, 5, 3), feed_forward=feed_forward)
    result = AerSimulator().run(experiment.circuits, shots=40).result()
    assert is_perfect(experiment.analyze(result))
    assert not [warning for warning in recwarn if warning.category is gs.InputNote]
    with pytest.warns(gs.InputNote, match="no fingerprint"):
        assert experiment.analyze(result.get_counts()) == experiment.analyze(result)
    with pytest.raises(gs.InputError, match="another plan"):
        experiment.analyze(AerSimulator().run(experiment.circuits[::-1], shots=4).result())


def test_the_circuits_still_serve_as_a_tuple():
    experiment = gs.stabilizer_experiment(two_clusters())
    first, second = circuits = experiment.circuits
    assert circuits == (first, second) == circuits == [first, second]
    assert (circuits != (first, second), circuits != (first,)) == (False, True)
    assert circuits[:1] + (first,) == (first, first)  # noqa: RUF005
    assert (second,) + circuits == (second, first, second)  # noqa: RUF005
    assert 2 * circuits == circuits * 2 == (first, second) * 2
    longer = repeated = circuits
    longer += (first,)
    repeated *= 2
    assert (len(longer), len(repeated), len(experiment.circuits)) == (3, 4, 2)
    assert pickle.loads(pickle.dumps(circuits)) == (first, second)


@pytest.mark.filterwarnings("ignore:the results carry no fingerprint")
def test_counts_give_the_figures_of_the_shots_that_they_count():
    experiment = gs.stabilizer_experiment(random_protocol(1, 5, 2), "fake_guadalupe")
    noise = NoiseModel()
    noise.add_all_qubit_quantum_error(pauli_error([("XZ", 0.03), ("II", 0.97)]), "cx")
    sampler = SamplerV2(seed=1, options={"backend_options": {"noise_model": noise}})
    results = sampler.run(experiment.circuits, shots=200).result()
    counts = [result.join_data().get_counts() for result in results]
    expected = experiment.analyze(results, mitigate_readout=True)
    assert not is_perfect(expected)
    assert experiment.analyze(counts, mitigate_readout=True) == expected
    with pytest.raises(gs.InputError, match="join_data"):
        experiment.analyze([result.data.readout.get_counts() for result in results])


def test_the_counts_of_one_circuit_need_no_list():
    experiment = gs.stabilizer_experiment(unchanged(nx.empty_graph("ab")))
    with pytest.warns(gs.InputNote):
        result = experiment.analyze({"00": 3, "01": 1, "11": 0})
    assert {q: e.value for q, e in result.stabilizers.items()} == {"a": 0.5, "b": 1}


def test_readout_is_corrected_in_every_form():
    protocol = random_protocol(3, 5, 3)
    for qubit in protocol.target:
        bases = {qubit: "X"} | dict.fromkeys(protocol.target[qubit], "Z")
        circuit = protocol.to_qiskit(feed_forward=False, measure=bases)
        result = AerSimulator().run(circuit, shots=30, memory=True).result()
        sampled = StatevectorSampler().run([circuit], shots=30).result()
        for form in (result, result.get_counts(), sampled, sampled[0].join_data().get_counts()):
            parity = sum(protocol.correct_readout(form, measure=bases).values()) % 2
            assert parity.tolist() == [0] * 30


@pytest.mark.parametrize(
    "counts",
    [
        {},
        {"01 0": 0},
        {"0 01": 1},
        {"0101": 1},
        {"0x1": 1},
        {5: 1},
        {"01 é": 1},
        {"01 0": 0.5},
        {"01 0": -1, "00 0": 5},
        {"01 0": 10**12},
        [{"01 0": 1}] * 2,
        None,
        "010",
    ],
)
def test_what_are_no_counts_of_the_circuit_is_refused(counts):
    bases = {"Ada": "X", "Bo": "Z"}
    assert len(two_clusters().correct_readout({"01 0": 2}, measure=bases)["Bo"]) == 2
    with pytest.raises(gs.InputError):
        two_clusters().correct_readout(counts, measure=bases)


def test_a_failed_run_of_aer_is_refused_with_its_reason():
    experiment = gs.stabilizer_experiment(unchanged(nx.path_graph(20)))
    simulator = AerSimulator(method="statevector", max_memory_mb=1)
    with pytest.raises(gs.InputError, match="memory"):
        experiment.analyze(simulator.run(experiment.circuits).result())


def test_a_target_is_fitted_as_its_backend_is(ibm_service):
    backend = GenericBackendV2(7, coupling_map=CouplingMap.from_ring(7), seed=1)
    ours, theirs = (gs.stabilizer_experiment(two_clusters(), b) for b in (backend.target, backend))
    assert ours.circuits == theirs.circuits
    assert ours.simulate(shots=200) == theirs.simulate(shots=200)
    assert nx.utils.graphs_equal(gs.backend_graph(backend.target), gs.backend_graph(backend))
    with pytest.raises(gs.InputError, match="give a sampler"):
        ours.submit()
    assert ibm_service.mock_calls == []


@pytest.mark.parametrize("both_ways", [True, False])
def test_a_coupling_map_is_kept_to(both_ways):
    line = CouplingMap.from_line(8, bidirectional=both_ways)
    experiment = gs.stabilizer_experiment(random_protocol(1, 5, 2), line)
    circuit = experiment.circuits[0]
    pairs = {tuple(circuit.find_bit(q).index for q in s.qubits) for s in circuit if s.name == "cz"}
    assert set() < pairs <= set(line.get_edges())
    assert is_perfect(experiment.simulate(shots=30))
    with pytest.raises(gs.InputError, match=r"map has only 8 that.*a smaller graph"):
        gs.fit_backend(unchanged(nx.disjoint_union(nx.path_graph(8), nx.path_graph(1))), line)
    with pytest.raises(gs.InputError, match="no couplers"):
        gs.fit_backend(two_clusters(), CouplingMap())


@pytest.mark.parametrize("size", [None, 0, 8])
@pytest.mark.parametrize("gates", ["rz sx measure", "rz sx cz"])
def test_a_target_that_lacks_what_is_needed_is_refused(gates, size):
    target = Target(num_qubits=size)
    for name in gates.split():
        target.add_instruction(get_standard_gate_name_mapping()[name])
    with pytest.raises(gs.InputError, match="the target"):
        gs.stabilizer_experiment(two_clusters(), target)


def ion_trap(size, *, listed):
    """Every pair has an RXX gate, either as one global entry or listed with an error rate."""
    target, gates = Target(num_qubits=size), get_standard_gate_name_mapping()
    for name in ("rx", "ry", "rz", "rxx", "measure"):
        places = permutations(range(size), gates[name].num_qubits)
        entries = {qubits: InstructionProperties(error=0.01) for qubits in places}
        is_listed = listed is True or name in (listed or ())
        target.add_instruction(gates[name], entries if is_listed else None)
    target.add_instruction(IfElseOp, name="if_else")
    return target


@pytest.mark.parametrize("seed", range(4))
def test_an_all_to_all_target_needs_no_error_rates_for_a_good_fit(seed):
    protocol = unchanged(named_graph(seed, 7, 0.7))
    bare, rated = (gs.fit_backend(protocol, ion_trap(8, listed=flag)) for flag in (False, True))
    assert bare.two_qubit_gates == rated.two_qubit_gates < len(protocol.resource.edges)
    assert bare.depth <= rated.depth + 4
    experiment = gs.stabilizer_experiment(random_protocol(seed, 6, 2), ion_trap(8, listed=False))
    assert is_perfect(experiment.simulate(shots=30))


def test_the_search_for_a_sparser_form_ends_early_on_a_dense_graph(monkeypatch):
    trial = mock.Mock(wraps=resource_forms._keep_if_sparser)
    monkeypatch.setattr(resource_forms, "_keep_if_sparser", trial)
    monkeypatch.setattr(resource_forms, "_MOST_WORK", 2000)
    experiment = gs.stabilizer_experiment(unchanged(named_graph(1, 25, 0.6)), AerSimulator())
    assert 0 < trial.call_count < 25
    assert is_perfect(experiment.simulate(shots=10))


def test_an_all_to_all_target_uses_the_error_rates_that_it_has():
    target = ion_trap(5, listed=["measure"])
    target["measure"][(0,)].error, target["measure"][(2,)].error = 0.5, 0.2
    target.update_instruction_properties("rxx", None, InstructionProperties(error=0.1))
    fit = gs.fit_backend(unchanged(nx.path_graph("abc")), target, measure="Z")
    assert set(fit.layout.values()) == {1, 3, 4}
    assert fit.no_error_probability == pytest.approx(0.9**2 * 0.99**3)
    with pytest.raises(gs.InputError, match="only 4 that work"):
        gs.fit_backend(unchanged(nx.path_graph(5)), target)


@pytest.mark.parametrize("both_ways", [True, False])
@pytest.mark.parametrize("gates", ["rz sx x iswap", "r iswap", "r cz", "rx ry rxx"])
def test_a_fit_to_other_native_gates_is_simulated(gates, both_ways):
    line = CouplingMap.from_line(8, bidirectional=both_ways)
    backend = GenericBackendV2(8, gates.split(), coupling_map=line, control_flow=True, seed=1)
    experiment = gs.stabilizer_experiment(random_protocol(1, 5, 3), backend)
    check_native(experiment.circuits[0], backend.target)
    assert is_perfect(experiment.simulate(noise=False, shots=30))
    assert not is_perfect(experiment.simulate(shots=1000))
    assert is_perfect(experiment.run(SamplerV2(), shots=10))


def test_aer_applies_its_noise_to_a_gate_that_it_does_not_know():
    backend = GenericBackendV2(3, ["rz", "sx", "x", "iswap"], seed=1)
    for name in ("sx", "x", "iswap", "measure"):
        for entry in backend.target[name].values():
            entry.error = 0.1 * (name == "iswap")
    protocol = unchanged(nx.path_graph(3))
    in_stim = gs.stabilizer_experiment(protocol, backend).simulate(shots=20_000)
    experiment = gs.stabilizer_experiment(protocol, AerSimulator.from_backend(backend))
    for qubit, estimate in experiment.simulate(shots=1000, confidence=0.999).stabilizers.items():
        assert estimate.low < in_stim.stabilizers[qubit].value < estimate.high < 0.9


def test_a_circuit_that_is_no_clifford_is_still_refused():
    experiment = gs.stabilizer_experiment(unchanged(nx.path_graph(2)))
    circuit = experiment.circuits[0]
    circuit.t(0)
    circuit.data.insert(0, circuit.data.pop())
    with pytest.raises(gs.InputError, match="a t that is no Clifford"):
        experiment.simulate(shots=5)
