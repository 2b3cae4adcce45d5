"""Finding a backend by name, and the part of it that works."""

import difflib
import re
from typing import Any

import networkx as nx

from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.graphs import Graph

DEFAULT_DEVICE_SHOTS = 4096
MAX_DEVICE_SHOTS = 10_000_000
_REAL_NAME = re.compile(r"ibm_[a-z0-9_]+")
# Calibration marks a broken gate with error 1; a readout is a coin toss at 1/2.
_DEAD_GATE, _DEAD_READOUT = 1.0, 0.5


def is_real_name(name: str) -> bool:
    """Whether the name asks for a device behind the user's IBM account."""
    return bool(_REAL_NAME.fullmatch(name.strip().lower()))


def find_backend(backend: Any) -> Any:
    """A backend as it is, or by name. Only a name that starts with ibm_ reaches the network."""
    if isinstance(backend, str):
        return _real(backend.strip().lower()) if is_real_name(backend) else _fake(backend)
    if not isinstance(
        getattr(backend, "target", None), require("qiskit.transpiler", "qiskit").Target
    ):
        raise InputError(
            f"the backend is a {type(backend).__name__}; give a Qiskit backend, "
            "or a name such as fake_fez"
        )
    return backend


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
    service = require("qiskit_ibm_runtime", "qiskit").QiskitRuntimeService
    try:
        if service.saved_accounts():
            return service().backend(name)
    except Exception as error:  # Accounts, transport and look-up share no base class.
        raise InputError(
            f"cannot reach {name} through the saved IBM account ({first_line(error)}); "
            "check the name, the account and the connection"
        ) from None
    raise InputError(
        f"{name} is a real device, and no IBM account is saved; save one with "
        "QiskitRuntimeService.save_account, or use a fake backend such as fake_fez"
    )


def first_line(error: Exception) -> str:
    """Another library's message, short enough for one of ours."""
    return str(error).strip("'\" \n").partition("\n")[0].rstrip(".")[:200] or type(error).__name__


def coupling_graph(backend: Any) -> Graph | None:
    """Every qubit, and the working couplers with their `error`. None if any pair can interact."""
    target = backend.target
    errors: dict[tuple[int, ...], float] = {}
    dead_qubits = set()
    for name in target.operation_names:
        for qubits, properties in target[name].items():
            error = getattr(properties, "error", None) or 0.0
            if qubits and len(qubits) == 2:
                pair = tuple(sorted(qubits))
                errors[pair] = max(error, errors.get(pair, 0.0))
            elif qubits and error >= (_DEAD_READOUT if name == "measure" else _DEAD_GATE):
                dead_qubits.update(qubits)
    if not errors and target.num_qubits != 1:
        return None
    graph: Graph = nx.empty_graph(target.num_qubits)
    for (u, v), error in sorted(errors.items()):
        if error < _DEAD_GATE and dead_qubits.isdisjoint((u, v)):
            graph.add_edge(u, v, error=error)
    return graph


def working_part(couplers: Graph) -> Graph:
    """The largest connected part of a coupling graph, with its qubits in rising order."""
    largest = max(nx.connected_components(couplers), key=len)
    part: Graph = nx.empty_graph(sorted(largest))
    part.add_edges_from(couplers.edges(part, data=True))
    return part
