import csv
import itertools
import math
import random
from dataclasses import replace
from functools import reduce

import networkx as nx
import numpy as np
import pytest
import stim

import graphstates as gs
from simulate._model.cz_layers import cz_layers
from simulate._support.estimates import proportion
from tests.dask_cluster import dask_cluster
from tests.protocols import measured_path, random_protocol, two_clusters

PAULIS = {"I": np.eye(2), "X": np.array([[0, 1], [1, 0]]), "Z": np.diag([1, -1])}
PAULIS["Y"] = 1j * PAULIS["X"] @ PAULIS["Z"]


def holds(estimate, value):
    return estimate.low - 1e-6 <= value <= estimate.high + 1e-6


@pytest.mark.parametrize(
    ("bases", "channel", "exact"),
    [  # Exact values from the noisy-graph-states package, version 0.4.
        ("Y", {"depolarizing": 0.075}, 0.817),
        ("YXX", {"depolarizing": 0.075}, 0.7438975),
        ("XYX", {"depolarizing": 0.075}, 0.742075),
        ("Y", {"pauli_x": 0.05, "pauli_y": 0.03, "pauli_z": 0.02}, 0.763132),
    ],
)
def test_known_fidelities_of_measured_paths(bases, channel, exact):
    report = gs.noisy_fidelity(
        measured_path(bases), gs.NoiseModel(**channel), shots=10_000_000, confidence=0.99
    )
    assert holds(report.fidelity, exact)
    assert report.fidelity.high - report.fidelity.low < 0.7438975 - 0.742075


class DensityMatrix:
    """The noise model from its definition, in dense matrices."""

    def __init__(self, protocol, model, held):
        self.protocol, self.model, self.held = protocol, model, held

    def value(self, qubit, name):
        has_link = qubit not in self.protocol.ancillas
        if not has_link and name.startswith(("length", "depol", "pauli")):
            return 0
        return self.model.parties.get(qubit, {}).get(name, getattr(self.model, name))

    def on(self, operators):
        return reduce(np.kron, (operators.get(q, PAULIS["I"]) for q in self.protocol.qubits))

    def channel(self, rho, qubits, chances):
        result = (1 - sum(chances.values())) * rho
        for word, chance in chances.items():
            error = self.on({q: PAULIS[p] for q, p in zip(qubits, word, strict=True)})
            result = result + chance * error @ rho @ error
        return result

    def depolarized(self, rho, qubits, chance):
        words = list(itertools.product("IXYZ", repeat=len(qubits)))[1:]
        return self.channel(rho, qubits, dict.fromkeys(words, chance / len(words)))

    def dephased(self, rho, qubit, time):
        return self.channel(
            rho, [qubit], {"Z": (1 - math.exp(-time / self.value(qubit, "t2_ms"))) / 2}
        )

    def travel(self, qubit):
        return self.value(qubit, "length_km") / self.value(qubit, "speed_km_per_ms")

    def delivered(self):
        qubits = self.protocol.qubits
        rho = self.on(dict.fromkeys(qubits, np.full((2, 2), 0.5)))
        for qubit in qubits:
            rho = self.depolarized(rho, [qubit], self.value(qubit, "gate_error"))
        for u, v in itertools.chain(*cz_layers(self.protocol.resource)):
            pair = [qubits[u], qubits[v]]
            cz = self.on({}) - 2 * self.on(dict.fromkeys(pair, np.diag([0, 1])))
            rho = self.depolarized(cz @ rho @ cz, pair, self.model.cz_error)
        for q in qubits:
            third = self.value(q, "depolarizing") / 3
            rho = self.channel(
                rho, [q], {p: third + self.value(q, f"pauli_{p.lower()}") for p in "XYZ"}
            )
            rho = self.dephased(rho, q, self.model.hold_ms * self.held)
        return rho

    def final(self):
        delivered, total = self.delivered(), 0
        for bits in itertools.product((0, 1), repeat=len(self.protocol.measurements)):
            rho, heard = delivered, dict(zip(self.protocol.measurements, bits, strict=True))
            for q, basis in self.protocol.measurements.items():
                right, wrong = (
                    self.on({q: (PAULIS["I"] + sign * (-1) ** heard[q] * PAULIS[basis]) / 2})
                    for sign in (1, -1)
                )
                error = self.value(q, "measurement_error")
                rho = (1 - error) * right @ rho @ right + error * wrong @ rho @ wrong
            for qubit, correction in self.protocol.corrections.items():
                rho = self.corrected(rho, qubit, correction, heard)
            total = total + rho
        return total

    def corrected(self, rho, qubit, fix, heard):
        waits = [self.travel(source) + self.travel(qubit) for source in fix.x_from | fix.z_from]
        rho = self.dephased(rho, qubit, max(waits, default=0))
        gate = stim.gate_data(fix.gate).unitary_matrix
        for pauli, sources in (("X", fix.x_from), ("Z", fix.z_from)):
            gate = PAULIS[pauli] @ gate if sum(map(heard.get, sources)) % 2 else gate
        gate = self.on({qubit: gate})
        return self.depolarized(
            gate @ rho @ gate.conj().T, [qubit], self.value(qubit, "gate_error")
        )

    def fidelities(self, clusters):
        rho, target = self.final(), self.protocol.target
        for cluster in [target, *clusters]:
            projector = self.on({})
            for q in cluster:
                generator = self.on({q: PAULIS["X"]} | dict.fromkeys(target[q], PAULIS["Z"]))
                projector = projector @ (self.on({}) + generator) / 2
            yield np.trace(projector @ rho).real


def mixed_model(protocol):
    rng = random.Random(len(protocol.corrections))
    names = ["pauli_x", "pauli_y", "pauli_z", "depolarizing", "gate_error", "measurement_error"]
    parties = {
        party: {name: rng.uniform(0, 0.05) for name in names}
        | {"length_km": rng.uniform(0, 90), "t2_ms": rng.uniform(1, 4), "speed_km_per_ms": 300}
        for party in list(protocol.resource)[:2]
    }
    common = {"length_km": 20, "t2_ms": 2, "hold_ms": 0.1, "cz_error": 0.01, "depolarizing": 0.02}
    return gs.NoiseModel(**common, gate_error=0.01, measurement_error=0.03, parties=parties)


MODELS = {
    "gates": lambda _: gs.NoiseModel(gate_error=0.04, cz_error=0.06),
    "measurement": lambda _: gs.NoiseModel(measurement_error=0.1),
    "memory": lambda _: gs.NoiseModel(length_km=60, t2_ms=1.5, hold_ms=0.2),
    "mixed": mixed_model,
}


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize(
    "protocol",
    [two_clusters(), random_protocol(1, 3, 2), random_protocol(6, 3, 2), measured_path("XY")],
)
def test_samples_agree_with_a_density_matrix(protocol, kind):
    model = MODELS[kind](protocol)
    report = gs.noisy_fidelity(protocol, model, shots=1_000_000, confidence=0.9999)
    parts = [report, *report.clusters]
    direct = gs.Protocol(protocol.target, {}, {}, protocol.target)
    for name, subject, held in (("fidelity", protocol, True), ("direct_fidelity", direct, False)):
        exact = DensityMatrix(subject, model, held).fidelities(protocol.clusters)
        for part, value in zip(parts, exact, strict=True):
            assert holds(getattr(part, name), value)
    assert report.fidelity.high < 0.99


def test_the_noisy_circuit_gives_the_same_in_stims_own_sampler():
    protocol = two_clusters()
    model = mixed_model(protocol)
    flips = protocol.to_stim(noise=model).compile_detector_sampler(seed=1).sample(100_000)
    exact = DensityMatrix(protocol, model, True).fidelities([[q] for q in protocol.target])
    sampled = [1 - flips.any(axis=1).mean(), *(1 - flips.mean(axis=0))]
    assert sampled == pytest.approx(list(exact), abs=0.007)


def test_delivery_counts_every_link_and_no_ancilla():
    model = gs.NoiseModel(length_km=10, parties={"Bo": {"length_km": 20, "loss_db_per_km": 0.6}})
    report = gs.noisy_fidelity(two_clusters(), model, shots=1)
    assert report.delivery_probability == pytest.approx(0.01)
    assert report.fidelity.value == 1
    report = gs.noisy_fidelity(measured_path("Y"), gs.NoiseModel(length_km=50), shots=1)
    assert report.delivery_probability == pytest.approx(0.001)
    assert report.direct_delivery_probability == pytest.approx(0.01)


@pytest.mark.parametrize("shots", [1, 7, 256, 16_385, 300_001])
def test_exactly_the_shots_asked_for_are_counted(shots):
    model = gs.NoiseModel(parties={"Ed": {"pauli_z": 1}})
    report = gs.noisy_fidelity(two_clusters(), model, shots=shots)
    assert [part.fidelity.value for part in (report, *report.clusters)] == [0, 1, 0]


def test_extreme_values_and_empty_targets_run():
    worst = {"depolarizing": 1, "gate_error": 1, "cz_error": 1, "measurement_error": 1}
    model = gs.NoiseModel(**worst, length_km=1e308, t2_ms=1e-300, speed_km_per_ms=1e-300)
    assert gs.noisy_fidelity(two_clusters(), model, shots=999).fidelity.high < 0.1
    for size in (0, 1):
        nothing = gs.Protocol(nx.empty_graph(size), dict.fromkeys(range(size), "Z"), {}, nx.Graph())
        assert gs.noisy_fidelity(nothing, model).fidelity.value == 1


def test_intervals_are_wilsons():
    estimate = proportion(81, 263, 0.95)
    for end in (estimate.low, estimate.high):
        assert abs(81 / 263 - end) == pytest.approx(1.959964 * math.sqrt(end * (1 - end) / 263))


def test_a_wrong_protocol_gets_no_fidelity():
    protocol = two_clusters()
    stray = replace(protocol, corrections={**protocol.corrections, "Ada": gs.Correction("Z")})
    with pytest.raises(gs.VerificationError, match="wrong sign"):
        gs.noisy_fidelity(stray, gs.NoiseModel())


def sweep(**options):
    model = gs.NoiseModel(cz_error=0.01)
    return gs.noise_sweep(two_clusters(), model, "pauli_z", [0, 0.1], shots=600_000, **options)


def test_results_depend_on_the_seed_and_not_on_the_workers():
    steps = []
    alone = sweep(seed=5, progress=steps.append)
    shares = [step.share for step in steps]
    assert shares == sorted(set(shares))
    assert len(shares) > 4
    assert shares[-1] == 1
    assert sweep(seed=5, workers=2) == alone != sweep(seed=6)
    model = gs.NoiseModel(cz_error=0.01, pauli_z=0.1)
    assert gs.noisy_fidelity(two_clusters(), model, shots=600_000, seed=5) == alone.reports[1]


def test_a_cluster_that_loses_a_worker_gives_the_same_sweep():
    with dask_cluster(2) as cluster:
        found = sweep(scheduler=cluster.address, progress=lambda _: cluster.workers[0].kill())
    assert found == sweep()


def test_a_sweep_at_one_party_keeps_its_name_as_text(tmp_path):
    name = "=$\\bad{$"
    protocol = two_clusters(["a", "b", "c", "d", name])
    model = gs.NoiseModel(parties={name: {"length_km": 50}})
    result = gs.noise_sweep(protocol, model, "pauli_z", np.array([0.0, 1.0]), party=name, shots=9)
    rows = list(csv.DictReader(result.to_csv().splitlines()))
    columns = [
        f"'{name}.pauli_z",
        "delivery_probability",
        "cluster_1_fidelity",
        "cluster_2_fidelity",
    ]
    assert [[float(row[c]) for c in columns] for row in rows] == [[0, 0.1, 1, 1], [1, 0.1, 1, 0]]
    pytest.importorskip("matplotlib")
    fidelity, _ = result.plot(tmp_path / "sweep.PNG").axes
    assert list(fidelity.lines[0].get_ydata()) == [1, 0]
    assert fidelity.get_xlabel() == f"{name}.pauli_z"
    assert (tmp_path / "sweep.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        (("pauli_z", [0.1, 1.1]), {}, "pauli_z is 1.1"),
        (("lenght_km", [1]), {}, "did you mean length_km"),
        (("pauli_z", []), {}, "1 to 10,000"),
        (("pauli_z", itertools.repeat(0)), {}, "1 to 10,000"),
        (("pauli_z", [0]), {"party": "Adda"}, "did you mean 'Ada'"),
        (("length_km", [0]), {"party": "hub"}, "has no link"),
        (("pauli_z", [0]), {"shots": 0}, "shots"),
        (("pauli_z", [0]), {"seed": -1}, "seed"),
        (("pauli_z", [0]), {"confidence": 95}, "0.95"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_shot(arguments, options, words):
    with pytest.raises(gs.InputError, match=words):
        gs.noise_sweep(two_clusters(), gs.NoiseModel(), *arguments, **options, progress=pytest.fail)
