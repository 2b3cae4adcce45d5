"""Circuits and their files, told apart by their content."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from typing import Any

import stim

from simulate._circuit_import.imported import ImportedCircuit
from simulate._circuit_import.marks import promise_in, read_promise
from simulate._circuit_import.signatures import QPY_SIGNATURE, is_qasm
from simulate._support.errors import InputError
from simulate._support.extras import is_qiskit, require
from simulate._support.files import FilePath
from simulate._support.messages import printable, source_name
from simulate._support.stim_text import parse_stim
from simulate._support.text import decode_text, read_bytes


def import_circuit(circuit: object) -> ImportedCircuit:
    """A stim or Qiskit circuit, the path of a circuit file, or the text of one."""
    if isinstance(circuit, ImportedCircuit):
        return circuit
    if isinstance(circuit, stim.Circuit):
        return ImportedCircuit(circuit)
    if is_qiskit(circuit, "QuantumCircuit"):
        return _from_qiskit(circuit)
    if isinstance(circuit, str) and ("\n" in circuit or (";" in circuit and is_qasm(circuit))):
        return import_text(circuit, "the program")
    if isinstance(circuit, str | os.PathLike):
        if isinstance(content := read_protocol_or_circuit(circuit), str):
            raise InputError(f"{source_name(circuit)}: is JSON, not a circuit; use Protocol.load")
        return content
    raise InputError(
        f"a {type(circuit).__name__} is no circuit; give a stim.Circuit, a QuantumCircuit or the "
        "path of a circuit file (verify also takes a Protocol)"
    )


def read_protocol_or_circuit(path: FilePath) -> str | ImportedCircuit:
    """The circuit in a file, or its text if that is JSON, as a saved protocol is."""
    data, source = read_bytes(path), source_name(path)
    if data.startswith(QPY_SIGNATURE):
        return import_qpy(data, source)
    text = decode_text(data, source)
    if not text.strip():
        raise InputError(f"{source}: is empty; give a saved protocol or a circuit")
    is_json = re.match(r"(?:\s*+(?://|#).*+)*+\s*+[{\[]", text) or source.lower().endswith(".json")
    return text if is_json else import_text(text, source)


def import_qpy(data: bytes, source: str) -> ImportedCircuit:
    """The one circuit in a QPY file."""
    with naming_file(source):
        return _from_qiskit(_load_qpy(data))


def import_text(text: str, source: str) -> ImportedCircuit:
    """The circuit in a stim or OpenQASM text."""
    if is_qasm(text) or source.lower().endswith((".qasm", ".qasm3")):
        from simulate._circuit_import.openqasm.program import import_openqasm

        with naming_file(source):
            return import_openqasm(text, source)
    circuit = parse_stim(text, source)
    with naming_file(source):
        return ImportedCircuit(circuit, promise=read_promise(promise_in(text), circuit.num_qubits))


@contextmanager
def naming_file(source: str) -> Iterator[None]:
    """Put the file's name before any complaint about its content."""
    try:
        yield
    except InputError as error:
        separator = ", " if re.match(r"(line|instruction) \d", str(error)) else ": "
        raise InputError(f"{source}{separator}{error}") from None


def _from_qiskit(circuit: Any) -> ImportedCircuit:
    from simulate._circuit_import.qiskit_circuits import import_qiskit

    return import_qiskit(circuit)


def _load_qpy(data: bytes) -> Any:
    qpy = require("qiskit.qpy", "qiskit")
    try:
        with redirect_stderr(io.StringIO()):
            circuits = qpy.load(io.BytesIO(data))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # The loader raises many kinds, Rust's panics among them.
        problem = str(getattr(error, "message", error)).strip().partition("\n")[0].rstrip(".: ")
        raise InputError(
            f"Qiskit cannot read it as QPY ({printable(problem):.200}); save it again"
        ) from None
    if len(circuits) != 1:
        raise InputError(f"holds {len(circuits):,} circuits; save the one that you mean alone")
    return circuits[0]
