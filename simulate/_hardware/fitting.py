"""Fitting a protocol to a backend: layout, native gates, and the form that it can run."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from simulate._hardware.qiskit_export import (
    QISKIT_GATES,
    Bases,
    Readout,
    conditional_paulis,
    local_part,
    qubit_numbers,
    readout_bases,
    with_local_part,
)
from simulate._hardware.room import best_read_qubits, shares_of_chip
from simulate._hardware.routing import Preparation, route, unrouted
from simulate._hardware.rules import broken_rules
from simulate._hardware.timing import decoupled, fast_measurement_name, with_fast_measurements
from simulate._model.cz_layers import cz_layers
from simulate._model.protocol_data import ProtocolData as Protocol
from simulate._support.arguments import check_seed
from simulate._support.backends import coupling_graph, error_rate, find_backend, first_line
from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.graphs import Vertex
from simulate._support.html_tables import html_table
from simulate._support.messages import counted
from simulate._support.progress import ProgressOption, Reporter


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BackendFit:
    """A `circuit` that the `backend` can run as it is, and what it costs.

    Attributes:
        circuit: A `QuantumCircuit` in the backend's gates, on its physical qubits.
        backend: The Qiskit backend. For a `Target` or `CouplingMap`, a stand-in with a `name` and
            a `target`.
        layout: The physical qubit that holds each of the protocol's qubits after all swaps.
        feed_forward: Whether the circuit applies the outcome-dependent Paulis. If not, they are
            left to `Protocol.correct_readout`.
        depth: The circuit's depth.
        two_qubit_depth: Its depth in two-qubit gates.
        two_qubit_gates: Their number, with those that make up the swaps.
        swaps: How often a qubit moves to a neighbouring place.
        cz_layers: The two-qubit depth of one CZ for each edge, if every pair can interact.
        no_error_probability: The chance that no gate and no measurement fails, by the backend's
            calibration. Every branch counts as taken, and idle qubits as perfect.
    """

    circuit: Any
    backend: Any
    layout: Mapping[Vertex, int]
    feed_forward: bool
    depth: int
    two_qubit_depth: int
    two_qubit_gates: int
    swaps: int
    cz_layers: int
    no_error_probability: float

    def __repr__(self) -> str:
        return (
            f"BackendFit(backend={self.backend.name!r}, two_qubit_gates={self.two_qubit_gates}, "
            f"depth={self.depth}, no_error_probability={self.no_error_probability:.3g})"
        )

    def __str__(self) -> str:
        return (
            f"{self.backend.name}: depth {self.depth:,}, "
            f"{counted(self.two_qubit_gates, 'two-qubit gate')} "
            f"in {counted(self.two_qubit_depth, 'layer')}, {counted(self.swaps, 'swap')}, "
            f"{'with' if self.feed_forward else 'no'} feed-forward, "
            f"chance of no error {self.no_error_probability:.3g}"
        )

    def _repr_html_(self) -> str:
        return html_table(f"Circuit for {self.backend.name}", fit_rows(self))


def fit_rows(fit: BackendFit) -> list[tuple[str, object]]:
    """The figures that a notebook shows."""
    return [
        ("chance of no error", f"{fit.no_error_probability:.3g}"),
        ("two-qubit gates", f"{fit.two_qubit_gates:,} in {counted(fit.two_qubit_depth, 'layer')}"),
        ("swaps", fit.swaps),
        ("depth", fit.depth),
        ("feed-forward", "yes" if fit.feed_forward else "no"),
    ]


class FitOptions(NamedTuple):
    """The choices that `fit_backend` and `stabilizer_experiment` share."""

    feed_forward: bool | None
    fast_measurement: bool
    decoupling: bool
    seed: int
    reporter: Reporter


def fit_backend(
    protocol: Protocol,
    backend: Any,
    *,
    feed_forward: bool | None = None,
    measure: Readout = None,
    fast_measurement: bool = True,
    decoupling: bool = False,
    seed: int = 0,
    progress: ProgressOption = None,
) -> BackendFit:
    """Lay out and transpile a protocol for a Qiskit backend, or one named like "fake_fez".

    Layout and routing seek the best chance of no error, and are heuristic. The circuit reaches the
    resource state by any Clifford gates, which need not be one CZ for each edge.

    Args:
        protocol: The protocol. It is not verified here.
        backend: A Qiskit backend, its name, its `Target`, or a `CouplingMap`, which is given the
            gates rz, sx, x and cz, and `if_else`. Only a name like "ibm_fez" reaches the network.
        feed_forward: Whether the device applies the outcome-dependent Paulis. None: if it has
            `if_else` and IBM's rules for dynamic circuits allow it.
        measure: Final measurements, as in `Protocol.to_qiskit`.
        fast_measurement: Whether outcomes that the device feeds forward use its faster
            mid-circuit measurement, if it has one. Aer and OpenQASM do not know that instruction.
        decoupling: Whether to fill long waits with pairs of X pulses.
        seed: The seed of layout and routing.
        progress: A function to call with each `Progress`, or True to print them.

    Returns:
        A `BackendFit` with the circuit, its layout and its cost.

    Raises:
        InputError: If the backend is unknown or too small, or lacks what an option needs.
        MissingExtraError: If Qiskit is not installed.

    See Also:
        `stabilizer_experiment` tests the state on the chip, and `backend_graph` gives its graph.

    Example:
        >>> import networkx as nx
        >>> from simulate import Protocol
        >>> fit = fit_backend(Protocol(nx.path_graph(4), {}, {}, nx.path_graph(4)), "fake_manila")
        >>> fit.two_qubit_gates, fit.two_qubit_depth, fit.swaps
        (3, 2, 0)
    """
    check_protocol(protocol)
    check_seed(seed)
    options = FitOptions(feed_forward, fast_measurement, decoupling, int(seed), Reporter(progress))
    [fit] = fit_settings(protocol, backend, [readout_bases(protocol, measure)], options)
    return fit


def check_protocol(protocol: object) -> None:
    """Refuse what has no circuit."""
    if not isinstance(protocol, Protocol):
        raise InputError("a backend runs a Protocol; give one, such as result.protocol")
    if not protocol.resource:
        raise InputError("the protocol has no qubits; give one that has")


def fit_settings(
    protocol: Protocol, backend: Any, settings: Sequence[Bases], options: FitOptions
) -> list[BackendFit]:
    """One job: a circuit for each readout. All share one preparation, so they read one state."""
    backend = find_backend(backend)
    target, paulis = backend.target, conditional_paulis(protocol)
    dynamic = options.feed_forward is not False and "if_else" in target.operation_names
    if options.feed_forward and not dynamic and paulis:
        raise InputError(
            f"{backend.name} has no if_else; leave out feed-forward, and correct the results"
        )
    fast = fast_measurement_name(target) if dynamic and options.fast_measurement else "measure"
    awaited = [qubit for bit, qubit in enumerate(protocol.measurements) if bit in paulis]
    readouts = dict.fromkeys(chain(protocol.measurements, *settings), "measure")
    found = _route(protocol, backend, readouts | dict.fromkeys(awaited, fast), options)
    native = _translator(backend, found.circuit.num_qubits)
    prepared = native(found.circuit)

    def job(with_paulis: bool) -> list[Any]:
        places, width = found.places, prepared.num_qubits
        parts = (local_part(protocol, with_paulis, bases, places, width) for bases in settings)
        return [with_local_part(prepared, native(part)) for part in parts]

    circuits = job(dynamic)
    if fault := next(broken_rules(circuits), None):
        if options.feed_forward:
            raise InputError(f"IBM's rules forbid this job: {fault}; leave out feed-forward")
        circuits, dynamic = job(False), False
    if dynamic and fast != "measure":
        circuits = [with_fast_measurements(circuit, target, fast) for circuit in circuits]
    if options.decoupling:
        circuits = [decoupled(circuit, backend, found.places) for circuit in circuits]
    return [_measured(circuit, protocol, backend, found, dynamic) for circuit in circuits]


def _route(
    protocol: Protocol, backend: Any, readouts: Mapping[Vertex, str], options: FitOptions
) -> Preparation:
    if (couplers := coupling_graph(backend)) is not None:
        shares = shares_of_chip(protocol, couplers, backend)
        return route(protocol, shares, readouts, backend.target, options.seed, options.reporter)
    return unrouted(protocol, best_read_qubits(protocol, backend), backend.target)


def _translator(backend: Any, width: int) -> Any:
    """Native gates, with every qubit left in its place."""
    transpiler = require("qiskit.transpiler", "qiskit")
    # Higher levels split Clifford gates into others. On a simulator, so does level 1, but it has
    # all our gates and needs none merged.
    is_device = backend.target.build_coupling_map() is not None
    has_our_gates = {*QISKIT_GATES, "cz"} <= set(backend.target.operation_names)
    manager = transpiler.generate_preset_pass_manager(
        optimization_level=int(is_device or not has_our_gates),
        target=backend.target,
        initial_layout=list(range(width)) if is_device else None,
        routing_method="none",
    )

    def translate(circuit: Any) -> Any:
        try:
            return _with_exact_angles(manager.run(circuit))
        except transpiler.TranspilerError as error:
            raise InputError(
                f"Qiskit cannot transpile for {backend.name} ({first_line(error)}); "
                "use another backend"
            ) from None

    return translate


def _with_exact_angles(circuit: Any) -> Any:
    """Aer's stabilizer method refuses the rounding errors that merged gates leave."""
    for index, step in enumerate(circuit.data):
        if step.name == "rz":
            angle = round(step.params[0] / (math.pi / 2)) * math.pi / 2
            if 0 < abs(angle - step.params[0]) < 1e-9:
                circuit.data[index] = step.replace(params=[angle])
    return circuit


def _measured(
    circuit: Any, protocol: Protocol, backend: Any, found: Preparation, feed_forward: bool
) -> BackendFit:
    def is_two_qubit_gate(step: Any) -> bool:
        return len(step.qubits) == 2 and not step.is_directive() and not step.is_control_flow()

    return BackendFit(
        circuit=circuit,
        backend=backend,
        layout=dict(zip(protocol.resource, found.places, strict=True)),
        feed_forward=feed_forward,
        depth=circuit.depth(),
        two_qubit_depth=circuit.depth(is_two_qubit_gate),
        two_qubit_gates=sum(map(is_two_qubit_gate, circuit.data)),
        swaps=found.swaps,
        cz_layers=len(cz_layers(protocol.resource)),
        no_error_probability=_no_error(circuit, backend.target, range(circuit.num_qubits)),
    )


def _no_error(circuit: Any, target: Any, places: Sequence[int]) -> float:
    chance = 1.0
    for step in circuit.data:
        qubits = [places[qubit] for qubit in qubit_numbers(circuit, step)]
        if step.is_control_flow():
            chance *= _no_error(step.operation.blocks[0], target, qubits)
        else:
            chance *= 1 - error_rate(target, step.name, *qubits)
    return chance
