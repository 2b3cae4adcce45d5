"""Finding a backend by name, and the part of it that works."""

import difflib
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import networkx as nx

from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.graphs import Graph

DEFAULT_DEVICE_SHOTS = 4096
#: IBM's limit on the shots of all circuits of one job together.
MAX_DEVICE_SHOTS = 10_000_000
#: The fields of a `BackendFit` that run files and JSON output carry.
FIT_FIGURES = (
    "depth",
    "two_qubit_depth",
    "two_qubit_gates",
    "swaps",
    "cz_layers",
    "no_error_probability",
)
_REAL_NAME = re.compile(r"ibm_[a-z0-9_]+")
# Calibration marks a broken gate with error 1; a readout is a coin toss at 1/2.
_DEAD_GATE, DEAD_READOUT = 1.0, 0.5


@dataclass(frozen=True)
class BareTarget:
    """Stands for a backend of which only a description was given. It runs nothing."""

    name: str
    target: Any


def is_real_name(name: str) -> bool:
    """Whether the name asks for a device behind the user's IBM account."""
    return bool(_REAL_NAME.fullmatch(name.strip().lower()))


def find_backend(backend: Any) -> Any:
    """A backend as it is, by name, or from its `Target` or `CouplingMap`.

    Only a name that starts with ibm_ reaches the network.
    """
    if isinstance(backend, str):
        return _real(backend.strip().lower()) if is_real_name(backend) else _fake(backend)
    transpiler = require("qiskit.transpiler", "qiskit")
    if isinstance(backend, transpiler.Target):
        return BareTarget("the target", backend)
    if isinstance(backend, transpiler.CouplingMap):
        return BareTarget("the coupling map", _target_on(backend))
    if not isinstance(getattr(backend, "target", None), transpiler.Target):
        raise InputError(
            f"the backend is a {type(backend).__name__}; give a Qiskit backend, Target or "
            "CouplingMap, or a name such as fake_fez"
        )
    return backend


def _target_on(coupling_map: Any) -> Any:
    """A map names no gates, so it gets those of IBM's chips, with feed-forward and no errors."""
    if not coupling_map.get_edges():
        raise InputError("the coupling map has no couplers; give one that has")
    qiskit = require("qiskit", "qiskit")
    target = qiskit.transpiler.Target.from_configuration(
        ["rz", "sx", "x", "cz", "measure"], coupling_map.size(), coupling_map
    )
    target.add_instruction(qiskit.circuit.IfElseOp, name="if_else")
    return target


def _fake(name: str) -> Any:
    provider = require("qiskit_ibm_runtime.fake_provider", "qiskit")
    classes = {
        kind.backend_name: kind
        for kind in vars(provider).values()
        if getattr(kind, "backend_name", None)
    }
    typed = re.sub(r"^fake[-_ ]?(.*?)(_?v2)?$", r"fake_\1", name.strip().lower()[:80])
    if typed in classes:
        return classes[typed]()
    close = difflib.get_close_matches(f"fake_{typed.removeprefix('fake_')}", classes, n=1)
    hint = f"did you mean {close[0]}?" if close else "try fake_fez."
    raise InputError(f"no backend is named {name!r:.80}; {hint} Real devices start with ibm_")


def _real(name: str) -> Any:
    remedy = "or use a fake backend such as fake_fez"
    return _from_account(name, lambda service: service.backend(name), "a real device", remedy)


def find_job(job_id: str) -> Any:
    """A job of the user's IBM account."""
    remedy = "or give a run file that has its bits"
    return _from_account(f"job {job_id}", lambda service: service.job(job_id), "with IBM", remedy)


def _from_account(name: str, look_up: Callable[[Any], Any], kind: str, remedy: str) -> Any:
    service = require("qiskit_ibm_runtime", "qiskit").QiskitRuntimeService
    try:
        # The service prefers an account from the environment, but does not list it.
        if os.environ.get("QISKIT_IBM_TOKEN") or service.saved_accounts():
            return look_up(service())
    except Exception as error:  # Accounts, transport and look-up share no base class.
        raise InputError(
            f"cannot reach {name} through your IBM account ({first_line(error)}); "
            "check the name, the account and the connection"
        ) from None
    raise InputError(
        f"{name} is {kind}, and no IBM account is saved; save one with "
        f"QiskitRuntimeService.save_account, set QISKIT_IBM_TOKEN, {remedy}"
    )


def first_line(error: Exception) -> str:
    """Another library's message, short enough for one of ours."""
    return str(error).strip("'\" \n").partition("\n")[0].rstrip(".")[:200] or type(error).__name__


def error_rate(target: Any, instruction: str, *qubits: int) -> float:
    """The calibrated error of an instruction on these qubits; 0 if none is known."""
    entries = target.get(instruction, {})  # The one under None holds for all qubits.
    return getattr(entries.get(qubits) or entries.get(None), "error", None) or 0.0


def can_measure(target: Any, qubit: int) -> bool:
    """Whether the qubit has `measure`. A target that lists none at all leaves it open."""
    return "measure" not in target or bool(target.instruction_supported("measure", (qubit,)))


def is_dead(target: Any, qubit: int) -> bool:
    """Whether the qubit cannot be read, or one of its gates is broken."""
    return (
        not can_measure(target, qubit)
        or error_rate(target, "measure", qubit) >= DEAD_READOUT
        or any(
            error_rate(target, name, qubit) >= _DEAD_GATE
            for name in target.operation_names
            if not name.startswith("measure")
        )
    )


def coupling_graph(backend: Any) -> Graph | None:
    """Every qubit, and the working couplers with their `error`. None if any pair can interact."""
    target = backend.target
    errors: dict[tuple[int, ...], float] = {}
    for name in target.operation_names:
        for qubits in target[name]:
            if qubits and len(qubits) == 2:
                pair = tuple(sorted(qubits))
                errors[pair] = max(error_rate(target, name, *qubits), errors.get(pair, 0.0))
    if not errors and target.num_qubits != 1:
        return None
    graph: Graph = nx.empty_graph(target.num_qubits)
    dead_qubits = {qubit for qubit in graph if is_dead(target, qubit)}
    for (u, v), error in sorted(errors.items()):
        if error < _DEAD_GATE and dead_qubits.isdisjoint((u, v)):
            graph.add_edge(u, v, error=error)
    return graph


def working_parts(couplers: Graph) -> list[Graph]:
    """The connected parts of a coupling graph, largest first, with qubits in rising order."""
    parts = []
    for qubits in sorted(nx.connected_components(couplers), key=len, reverse=True):
        part: Graph = nx.empty_graph(sorted(qubits))
        part.add_edges_from(couplers.edges(part, data=True))
        parts.append(part)
    return parts
