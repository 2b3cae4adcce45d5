"""Fitting a protocol to a backend: layout, native gates, and the form that it can run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from simulate._hardware.qiskit_export import (
    Bases,
    Readout,
    conditional_paulis,
    joined,
    local_part,
    preparation,
    readout_bases,
)
from simulate._hardware.routing import Route, route
from simulate._hardware.rules import broken_rules
from simulate._model.cz_layers import cz_layers
from simulate._model.protocol_data import ProtocolData
from simulate._support.arguments import check_seed
from simulate._support.backends import coupling_graph, find_backend, first_line, working_part
from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.graphs import Vertex


@dataclass(frozen=True, kw_only=True, eq=False)
class BackendFit:
    """A `circuit` that the `backend` can run as it is, and what it costs.

    Attributes:
        circuit: A `QuantumCircuit` in the backend's gates, on its physical qubits.
        backend: The Qiskit backend.
        layout: The physical qubit that holds each of the protocol's qubits after all swaps.
        feed_forward: Whether the circuit applies the outcome-dependent Paulis. If not, they are
            left to `Protocol.correct_readout`.
        depth: The circuit's depth.
        two_qubit_depth: Its depth in two-qubit gates.
        two_qubit_gates: Their number, with those that make up the swaps.
        swaps: How often a qubit moves to a neighbouring place.
        cz_layers: The two-qubit depth on a device where every pair can interact.
    """

    circuit: Any = field(repr=False)
    backend: Any = field(repr=False)
    layout: Mapping[Vertex, int] = field(repr=False)
    feed_forward: bool
    depth: int
    two_qubit_depth: int
    two_qubit_gates: int
    swaps: int
    cz_layers: int


def fit_backend(
    protocol: ProtocolData,
    backend: Any,
    *,
    feed_forward: bool | None = None,
    measure: Readout = None,
    seed: int = 0,
) -> BackendFit:
    """Lay out and transpile a protocol for a Qiskit backend, or one named like "fake_fez".

    Dead couplers and qubits are avoided. Layout and routing are heuristic.

    Args:
        protocol: The protocol. It is not verified here.
        backend: A Qiskit backend or its name. Only a name like "ibm_fez" reaches the network.
        feed_forward: Whether the device applies the outcome-dependent Paulis. None: if it has
            `if_else` and IBM's rules for dynamic circuits allow it.
        measure: Final measurements, as in `Protocol.to_qiskit`.
        seed: The seed of layout and routing.

    Returns:
        A `BackendFit` with the circuit, its layout and its cost.

    Raises:
        InputError: If the backend is unknown or too small, or cannot do the feed-forward asked for.
        MissingExtraError: If Qiskit is not installed.

    Example:
        >>> import networkx as nx
        >>> from simulate import Protocol
        >>> fit = fit_backend(Protocol(nx.path_graph(4), {}, {}, nx.path_graph(4)), "fake_manila")
        >>> fit.two_qubit_gates, fit.two_qubit_depth, fit.swaps
        (3, 2, 0)
    """
    check_protocol(protocol)
    check_seed(seed)
    [fit] = fit_settings(protocol, backend, feed_forward, [readout_bases(protocol, measure)], seed)
    return fit


def check_protocol(protocol: object) -> None:
    """Refuse what has no circuit."""
    if not isinstance(protocol, ProtocolData):
        raise InputError("a backend runs a Protocol; give one, such as result.protocol")
    if not protocol.resource:
        raise InputError("the protocol has no qubits; give one that has")


def fit_settings(
    protocol: ProtocolData,
    backend: Any,
    feed_forward: bool | None,
    settings: Sequence[Bases],
    seed: int,
) -> list[BackendFit]:
    """One job: a circuit for each readout. All share one preparation, so they read one state."""
    backend = find_backend(backend)
    dynamic = feed_forward is not False and "if_else" in backend.target.operation_names
    if feed_forward and not dynamic and conditional_paulis(protocol):
        raise InputError(
            f"{backend.name} has no if_else; leave out feed-forward, and correct the results"
        )
    found = _route(protocol, backend, int(seed))
    native = _translator(backend, found.circuit.num_qubits)
    prepared = native(found.circuit)

    def job(with_paulis: bool) -> list[Any]:
        places, width = found.places, prepared.num_qubits
        parts = (local_part(protocol, with_paulis, bases, places, width) for bases in settings)
        return [joined(prepared, native(part)) for part in parts]

    circuits = job(dynamic)
    if fault := next(broken_rules(circuits), None):
        if feed_forward:
            raise InputError(f"IBM's rules forbid this job: {fault}; leave out feed-forward")
        circuits, dynamic = job(False), False
    return [_measured(circuit, protocol, backend, found, dynamic) for circuit in circuits]


def _route(protocol: ProtocolData, backend: Any, seed: int) -> Route:
    size, couplers = len(protocol.resource), coupling_graph(backend)
    chip = None if couplers is None else working_part(couplers)
    room = backend.target.num_qubits if chip is None else len(chip)
    if room is not None and size > room:
        raise InputError(
            f"the protocol needs {size:,} qubits, ancillas included, but {backend.name} has only "
            f"{room:,} that work and are connected; use a larger backend or a smaller graph"
        )
    if chip is not None:
        return route(protocol, chip, backend.target, seed)
    pairs = chain.from_iterable(cz_layers(protocol.resource))
    return Route(preparation(size, pairs), list(range(size)), 0)


def _translator(backend: Any, width: int) -> Any:
    """Native gates, with every qubit left in its place."""
    transpiler = require("qiskit.transpiler", "qiskit")
    # Aer's stabilizer method refuses the rounding errors that higher levels leave in angles, and
    # the general rotations that level 1 picks on a simulator.
    is_device = backend.target.build_coupling_map() is not None
    manager = transpiler.generate_preset_pass_manager(
        optimization_level=int(is_device),
        target=backend.target,
        initial_layout=list(range(width)) if is_device else None,
        routing_method="none",
    )

    def translate(circuit: Any) -> Any:
        try:
            return manager.run(circuit)
        except transpiler.TranspilerError as error:
            raise InputError(
                f"Qiskit cannot transpile for {backend.name} ({first_line(error)}); "
                "use another backend"
            ) from None

    return translate


def _measured(
    circuit: Any, protocol: ProtocolData, backend: Any, found: Route, feed_forward: bool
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
    )
