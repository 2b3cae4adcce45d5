import math
import random
import warnings
from functools import cache

import networkx as nx
import pytest
import stim

import graphstates as gs
from simulate._hardware import routing
from simulate._hardware.chip import Chip
from simulate._hardware.disentangling import Disentangling
from simulate._hardware.resource_forms import resource_forms
from simulate._support.backends import coupling_graph, find_backend
from tests.protocols import random_protocol, two_clusters

qiskit = pytest.importorskip("qiskit")
from qiskit.circuit import Measure  # noqa: E402
from qiskit.providers.fake_provider import GenericBackendV2  # noqa: E402
from qiskit.transpiler import Target  # noqa: E402

fake = cache(find_backend)


def device(couplers, seed=1):
    arcs = [list(arc) for arc in couplers.to_directed().edges]
    gates = ["cz", "rz", "sx", "x"]
    return GenericBackendV2(len(couplers), gates, coupling_map=arcs, seed=seed, control_flow=True)


def unchanged(graph):
    return gs.Protocol(graph, {}, {}, graph)


def stabilizers(size, edges, gates=()):
    simulator = stim.TableauSimulator()
    simulator.h(*range(size))
    simulator.cz(*(end for edge in edges for end in edge))
    for name, *qubits in gates:
        simulator.do(stim.CircuitInstruction(name, qubits))
    return simulator.canonical_stabilizers()


@pytest.mark.parametrize("shape", [nx.path_graph(9), nx.cycle_graph(9), nx.wheel_graph(9)])
def test_the_gates_take_any_graph_state_apart_on_the_couplers(shape):
    backend = device(shape)
    chip, used = Chip(coupling_graph(backend), backend.target), set()
    for seed in range(60):
        edges = list(nx.gnp_random_graph(9, random.Random(seed).random(), seed=seed).edges)
        route = Disentangling(chip, edges)
        assert stabilizers(9, edges, route.gates) == stabilizers(9, [])
        pairs = [gate[1:] for gate in route.gates if len(gate) == 3]
        assert route.cost == pytest.approx(sum(chip.gate[a][b] for a, b in pairs))
        used |= {gate[0] for gate in route.gates}
    assert used == {"CZ", "CX", "H", "Z", "SQRT_X", "S_DAG"}


def test_a_move_through_fresh_qubits_takes_two_gates():
    backend = device(nx.path_graph(6))
    route = Disentangling(Chip(coupling_graph(backend), backend.target), [(0, 5)])
    assert (route.moves, sum(len(gate) == 3 for gate in route.gates)) == (4, 9)


def test_a_sparser_form_is_the_same_state_up_to_its_gates():
    sparser = 0
    for seed in range(40):
        edges = list(nx.gnp_random_graph(8, 0.6, seed=seed).edges)
        for form in resource_forms(8, edges)[1:]:
            assert stabilizers(8, edges, form.gates) == stabilizers(8, form.edges)
            assert len(form.edges) < len(edges)
            sparser += 1
    assert sparser > 30


@pytest.mark.parametrize("graph", [nx.complete_graph(6), nx.star_graph(5)])
def test_a_ghz_state_takes_one_gate_for_each_qubit_of_a_line(graph):
    assert gs.fit_backend(unchanged(graph), device(nx.path_graph(6))).two_qubit_gates == 5


def test_a_wrong_route_is_withheld(monkeypatch):
    right = routing._in_layers
    monkeypatch.setattr(routing, "_in_layers", lambda gates: [("Z", 0), *right(gates)])
    with pytest.raises(gs.VerificationError, match="does not prepare the resource"):
        gs.fit_backend(unchanged(nx.path_graph(3)), device(nx.path_graph(3)))


def test_gates_are_spent_to_avoid_a_bad_readout():
    backend = device(nx.path_graph(4))
    for qubit in (1, 2):
        backend.target["measure"][(qubit,)].error = 0.3
    fit = gs.fit_backend(unchanged(nx.path_graph(2)), backend, measure="Z")
    assert set(fit.layout.values()) == {0, 3}
    errors = [
        backend.target[step.name][tuple(fit.circuit.find_bit(q).index for q in step.qubits)].error
        for step in fit.circuit.data
        if step.name != "barrier"
    ]
    assert 0.9 < fit.no_error_probability == pytest.approx(math.prod(1 - e for e in errors))


def test_a_part_of_a_chip_with_ancillas_beats_qiskits_level_three():
    from benchmarks.hardware import no_error_chance

    backend = fake("fake_torino")
    state = gs.GraphState(gs.backend_graph(backend, 24))
    for hub in (4, 8):
        state.measure(state.attach([hub]), "X")
    protocol = state.to_protocol()
    fit = gs.fit_backend(protocol, backend, measure="Z")
    plain = protocol.to_qiskit(measure="Z")
    rival = qiskit.transpile(plain, backend, optimization_level=3, seed_transpiler=0)
    assert fit.no_error_probability == pytest.approx(no_error_chance(fit.circuit, backend.target))
    assert fit.no_error_probability > no_error_chance(rival, backend.target)


def test_a_qubit_without_measure_is_avoided():
    backend = device(nx.path_graph(4))
    old, target = backend.target, Target(num_qubits=4)
    for name in ("cz", "rz", "sx", "x"):
        target.add_instruction(old.operation_from_name(name), dict(old[name]))
    target.add_instruction(Measure(), {(q,): old["measure"][(q,)] for q in (1, 2, 3)})
    backend._target = target
    fit = gs.fit_backend(unchanged(nx.path_graph(3)), backend, measure="X")
    assert set(fit.layout.values()) == {1, 2, 3}
    with pytest.raises(gs.InputError, match="only 3 that work"):
        gs.fit_backend(unchanged(nx.empty_graph(4)), backend)


def test_a_whole_chip_fits_itself_with_its_cut_off_qubits():
    backend = device(nx.path_graph(7))
    for pair in ((3, 4), (4, 3), (5, 6), (6, 5)):
        backend.target["cz"][pair].error = 1.0
    whole = unchanged(gs.backend_graph(backend))
    with warnings.catch_warnings(action="error", category=gs.InputNote):
        experiment = gs.stabilizer_experiment(whole, backend)
    assert (experiment.fit.layout[6], experiment.fit.two_qubit_gates) == (6, 4)
    assert {e.value for e in experiment.simulate(noise=False, shots=20).stabilizers.values()} == {1}
    backend.target["measure"][(6,)].error = 0.5
    with pytest.warns(gs.InputNote, match="only dead qubits left for 6"):
        gs.fit_backend(whole, backend)


def test_a_chip_too_small_for_its_own_graph_gets_a_command_that_works(command):
    command("cluster", "backend:fake_perth", "-o", "whole.json")
    refusal = command("export", "whole.json", "--backend", "fake_perth", "-o", "c.qpy")
    assert refusal.is_refusal("graphstates cluster backend:fake_perth:6 -k 1 -o part.json")
    assert command(*refusal.err.partition("graphstates ")[2].split()).status == 0
    assert command("export", "part.json", "--backend", "fake_perth", "-o", "c.qpy").status == 0


def test_a_chips_graph_knows_where_each_qubit_lies():
    whole = gs.backend_graph(fake("fake_torino"))
    places = nx.get_node_attributes(whole, "pos")
    assert list(nx.isolates(whole))
    assert len(set(places.values())) == 133
    assert {math.dist(places[u], places[v]) for u, v in fake("fake_torino").coupling_map} == {1}
    part = gs.backend_graph(fake("fake_torino"), 20)
    assert nx.get_node_attributes(part, "pos") == {qubit: places[qubit] for qubit in part}
    assert not nx.get_node_attributes(gs.backend_graph(device(nx.cycle_graph(7))), "pos")


def test_awaited_outcomes_use_the_faster_measurement():
    backend = fake("fake_kingston")
    experiment = gs.stabilizer_experiment(two_clusters(), backend)
    counts = experiment.circuits[0].count_ops()
    assert (counts["measure_2"], counts["measure"]) == (1, 5)
    from qiskit_aer.primitives import SamplerV2

    in_aer = experiment.run(SamplerV2(), shots=8)
    for result in (experiment.simulate(noise=False, shots=20), in_aer):
        assert {estimate.value for estimate in result.stabilizers.values()} == {1}
    for options in ({"feed_forward": False}, {"fast_measurement": False}):
        assert (
            "measure_2"
            not in gs.fit_backend(two_clusters(), backend, **options).circuit.count_ops()
        )


def test_decoupling_fills_the_wait_for_the_outcomes_and_keeps_the_state():
    backend, protocol = fake("fake_perth"), random_protocol(2, 4, 2)
    experiment = gs.stabilizer_experiment(protocol, backend, decoupling=True)
    assert {e.value for e in experiment.simulate(noise=False, shots=30).stabilizers.values()} == {1}
    circuit, target, layout = experiment.circuits[0], backend.target, experiment.fit.layout
    mark = [step.name for step in circuit.data].index("barrier")
    waited = dict.fromkeys(layout.values(), 0)
    for step in circuit.data[mark:]:
        if step.name == "delay":
            assert step.operation.duration % target.granularity == 0
            waited[circuit.find_bit(step.qubits[0]).index] += step.operation.duration * target.dt
    readout = target["measure"][(0,)].duration
    assert all(0.7 * readout < waited[layout[q]] < 1.3 * readout for q in protocol.target)
    assert not any(waited[layout[qubit]] for qubit in protocol.measurements)
    with pytest.raises(gs.InputError, match="give a backend"):
        gs.stabilizer_experiment(protocol, decoupling=True)
