"""Circuit files, told apart by their content and parsed by stim's and Qiskit's own loaders."""

import io
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from typing import Any

import stim

from simulate._circuit_import.imported import ImportedCircuit, check_width
from simulate._circuit_import.marks import (
    DISTRIBUTION_MARK,
    PROMISE_KEY,
    promise_in,
    read_promise,
    resembles_mark,
)
from simulate._circuit_import.signatures import QASM_SIGNATURE, QPY_SIGNATURE
from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.files import FilePath
from simulate._support.messages import printable, source_name
from simulate._support.stim_text import parse_stim
from simulate._support.text import decode_text, read_bytes

_QASM_COMMENT = re.compile(r"//.*|/\*(?s:.*?)(?:\*/|\Z)")
_QASM_MARK = f"a barrier with the comment // {DISTRIBUTION_MARK}"
_REGISTER_SIZE = re.compile(r"\b(?:[qc]reg\s+\w+|(?:qu)?bit(?:\s+\w+)?)\s*\[\s*(\d+)|\$(\d+)")
_TEST_OF_A_BIT = re.compile(
    r"(?P<start>\bif\s*+\(\s*+(?P<name>\w++)\s*+(?P<index>\[\s*+-?\w++\s*+\])?\s*+[=!]=\s*+)"
    r"(?P<value>[01])(?=\s*+\))"
)
_MOST_BITS = 1_000_000


def import_circuit(circuit: object) -> ImportedCircuit:
    """A stim or Qiskit circuit, the path of a circuit file, or the text of one."""
    if isinstance(circuit, ImportedCircuit):
        return circuit
    if isinstance(circuit, stim.Circuit):
        return ImportedCircuit(circuit)
    if any(kind.__name__ == "QuantumCircuit" for kind in type(circuit).__mro__):
        return _from_qiskit(circuit)
    if isinstance(circuit, str) and ("\n" in circuit or (";" in circuit and _is_qasm(circuit))):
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
    if _is_qasm(text) or source.lower().endswith((".qasm", ".qasm3")):
        with naming_file(source):
            return _import_qasm(text)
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


def _from_qiskit(circuit: Any, *file_details: Any) -> ImportedCircuit:
    from simulate._circuit_import.qiskit_circuits import import_qiskit

    return import_qiskit(circuit, *file_details)


def _without_comments(text: str) -> str:
    return _QASM_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)


def _is_qasm(text: str) -> bool:
    return bool(re.match(QASM_SIGNATURE, _without_comments(text).lstrip()))


def _import_qasm(text: str) -> ImportedCircuit:
    code = _without_comments(text)
    for size in _REGISTER_SIZE.finditer(code):  # The loaders would make every bit first.
        if (bits := int((size[1] or size[2])[:20])) > _MOST_BITS:
            check_width(bits)
    circuit = _load_qasm(text, code)
    circuit.metadata = {PROMISE_KEY: promise_in(text)}
    lines, written = _instruction_lines(code, circuit), text.split("\n")
    for index, step in enumerate(circuit.data):
        if step.name == "barrier" and index in lines:
            comment = re.search(r"barrier[^;]*;\s*//(.*)", written[lines[index] - 1])
            if comment and resembles_mark(comment[1]):
                labelled = type(step.operation)(len(step.qubits), label=comment[1].strip())
                circuit.data[index] = step.replace(operation=labelled)
    mark = re.search(rf"(?im)^.*//[ \t]*{DISTRIBUTION_MARK}[ \t]*$", text)
    if mark and not any(step.name == "barrier" and step.label for step in circuit.data):
        line = text.count("\n", 0, mark.start()) + 1
        raise InputError(
            f"line {line}: the mark // {DISTRIBUTION_MARK} has no barrier of its own; put it "
            "after a barrier on one line, and have no barrier in a gate, loop or branch"
        )
    return _from_qiskit(circuit, _QASM_MARK, lines)


def _instruction_lines(code: str, circuit: Any) -> dict[int, int]:
    """The loaders keep no lines. They are known where a name occurs as often in both forms."""
    written, loaded = defaultdict(list), defaultdict(list)
    for number, line in enumerate(code.split("\n"), 1):
        for name in re.findall(r"(?:^|[;{}])\s*(\w+)", line):
            written["if_else" if name == "if" else name].append(number)
    for index, step in enumerate(circuit.data):
        loaded[step.name].append(index)
    return {
        index: line
        for name, indices in loaded.items()
        if len(indices) == len(written[name])
        for index, line in zip(indices, written[name], strict=True)
    }


def _load_qasm(text: str, code: str) -> Any:
    if re.match(r"\s*OPENQASM\s+2", code) or "qelib1.inc" in code:
        qasm2 = require("qiskit.qasm2", "qiskit")
        # Qiskit's own exporter assumes more gates, such as sx, than qelib1.inc defines. Those that
        # the file defines itself keep its meaning.
        defined = set(re.findall(r"\b(?:gate|[qc]reg)\s+(\w+)", code))
        gates = [gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in defined]
        with _loader_errors("OpenQASM 2"):
            return qasm2.loads(text, include_path=(), custom_instructions=gates)
    qasm3 = require("qiskit.qasm3", "qiskit")
    require("qiskit_qasm3_import", "qiskit")
    with _loader_errors("OpenQASM 3"):
        return qasm3.loads(_with_boolean_tests(text, code))


def _with_boolean_tests(text: str, code: str) -> str:
    """Qiskit refuses `if (c[0] == 1)`, as the language's own examples write it, but not `true`."""
    single_bits = set(re.findall(r"\bbit\s+(\w+)\s*[;=]", code))

    def rewritten(test: re.Match[str]) -> str:
        is_bit = test["index"] or test["name"] in single_bits
        return test["start"] + ("false", "true")[int(test["value"])] if is_bit else test[0]

    return _TEST_OF_A_BIT.sub(rewritten, text)


def _load_qpy(data: bytes) -> Any:
    qpy = require("qiskit.qpy", "qiskit")
    with _loader_errors("QPY"):
        circuits = qpy.load(io.BytesIO(data))
    if len(circuits) != 1:
        raise InputError(f"holds {len(circuits):,} circuits; save the one that you mean alone")
    return circuits[0]


@contextmanager
def _loader_errors(language: str) -> Iterator[None]:
    """The loaders raise errors of many kinds, Rust's panics among them, and some print too."""
    try:
        with redirect_stderr(io.StringIO()) as printed:
            yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        said = _bad_token(error) or str(getattr(error, "message", error)) or printed.getvalue()
        problem = said.strip().partition("\n")[0].rstrip(".: ") or "a syntax error"
        found = re.match(r"(?:<input>:|line |L)?(\d+)[,:]C?\d+:? (.*)", problem)
        place, problem = (f"line {found[1]}: ", found[2]) if found else ("", problem)
        raise InputError(
            f"{place}Qiskit cannot read it as {language} ({printable(problem):.200}); "
            "correct it, or save it again"
        ) from None


def _bad_token(error: BaseException | None) -> str:
    """OpenQASM 3's parser leaves the place of a fault only among the causes of its error."""
    while error is not None:
        if token := getattr(next(iter(error.args), None), "offendingToken", None):
            return f"{token.line},0: unexpected {token.text!r}"
        error = error.__cause__
    return ""
