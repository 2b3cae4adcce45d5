"""Fitted circuits beside Qiskit's level 3, and the experiment's simulation beside Aer.

python -m benchmarks.hardware [FOLDER]

A folder adds its files BACKENDsize.protocol.json, such as fez50.protocol.json.
"""

import math
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import networkx as nx
from qiskit import transpile
from qiskit_aer.noise import NoiseModel
from qiskit_aer.primitives import SamplerV2

import graphstates as gs
from benchmarks.measure import print_table, timed
from simulate._support.backends import find_backend

BACKENDS = ("fez", "torino", "sherbrooke", "kingston", "miami")
QISKIT_SEEDS = 5


def no_error_chance(circuit: Any, target: Any, places: list[int] | None = None) -> float:
    """From the calibration alone, the same way for both sides. Every branch counts as taken."""
    chances = []
    for step in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in step.qubits]
        qubits = [places[qubit] for qubit in qubits] if places else qubits
        if step.name == "if_else":
            chances.append(no_error_chance(step.operation.blocks[0], target, qubits))
        elif step.name != "barrier":
            chances.append(1 - (target[step.name][tuple(qubits)].error or 0))
    return math.prod(chances)


def cases(name: str, backend: Any, folder: Path | None) -> Iterator[tuple[str, gs.Protocol]]:
    graphs = {
        "path of 12": (nx.path_graph(12), 1),
        "4×4 grid": (nx.grid_2d_graph(4, 4), 2),
        "G(12, 0.4)": (nx.gnp_random_graph(12, 0.4, seed=1), 2),
        "40 of the chip": (gs.backend_graph(backend, 40), 2),
    }
    for label, (graph, k) in graphs.items():
        yield f"{label}, k = {k}", gs.ancilla_integrity(graph, k).protocol
    for path in sorted(folder.glob("*.protocol.json")) if folder else ():
        if re.fullmatch(rf"{name}\d+\.protocol\.json", path.name):
            yield path.name, gs.Protocol.load(path)


def fits(folder: Path | None, ratios: list[float]) -> Iterator[list[object]]:
    for name in BACKENDS:
        backend = find_backend(f"fake_{name}")
        for label, protocol in cases(name, backend, folder):
            for measure in (None, "Z"):
                fit, seconds = timed(gs.fit_backend, protocol, backend, measure=measure)
                plain = protocol.to_qiskit(feed_forward=fit.feed_forward, measure=measure)
                rivals = [
                    timed(transpile, plain, backend, optimization_level=3, seed_transpiler=seed)
                    for seed in range(QISKIT_SEEDS)
                ]
                rival = max(rivals, key=lambda one: no_error_chance(one[0], backend.target))[0]
                ours, theirs = (no_error_chance(c, backend.target) for c in (fit.circuit, rival))
                ratios.append(ours / theirs if theirs else math.inf)
                gates = sum(rival.count_ops().get(gate, 0) for gate in ("cz", "ecr", "cx"))
                layers = rival.depth(lambda step: step.name in ("cz", "ecr", "cx"))
                yield [
                    *(name, label, "all" if measure else "ancillas"),
                    *(
                        f"{ours:.3f}",
                        f"{theirs:.3f}",
                        f"{fit.two_qubit_gates} in {fit.two_qubit_depth}",
                        f"{gates} in {layers}",
                    ),
                    *(f"{seconds:.1f}", f"{sum(one[1] for one in rivals):.1f}"),
                ]


def simulations(shots: int = 4096, aer_shots: int = 64) -> Iterator[list[object]]:
    """Aer's time is linear in the shots, so it takes few."""
    backend = find_backend("fake_fez")
    protocol = gs.ancilla_integrity(gs.backend_graph(backend, 25), 2).protocol
    experiment = gs.stabilizer_experiment(protocol, backend)
    noise = NoiseModel.from_backend(backend, thermal_relaxation=False)
    aer = SamplerV2(options={"backend_options": {"method": "stabilizer", "noise_model": noise}})
    for label, count, (result, seconds) in (
        ("simulate", shots, timed(experiment.simulate, shots=shots)),
        ("Aer", aer_shots, timed(experiment.run, aer, shots=aer_shots)),
    ):
        yield [label, count, f"{seconds:.2f}", result.clusters[0].fidelity_bound]


def main() -> None:
    ratios: list[float] = []
    header = ["backend", "protocol", "read", "no error", f"level 3, best of {QISKIT_SEEDS}"]
    header += ["two-qubit gates in layers", "level 3", "seconds", "level 3, all seeds"]
    print_table(header, fits(Path(sys.argv[1]) if sys.argv[1:] else None, ratios))
    finite = [ratio for ratio in ratios if ratio < math.inf]
    print(
        f"\nAt least level 3's chance in {sum(ratio >= 1 for ratio in ratios)} of {len(ratios)}; "
        f"least ratio {min(ratios):.3f}, geometric mean {geometric_mean(finite):.2f} "
        f"over the {len(finite)} where level 3 avoids dead couplers"
    )
    print_table(["27 qubits of Fez", "shots", "seconds", "largest cluster's bound"], simulations())


if __name__ == "__main__":
    main()
