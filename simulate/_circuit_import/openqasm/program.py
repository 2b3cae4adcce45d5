"""An OpenQASM program as a whole: its steps, the order of its qubits, and its comments."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path

from simulate._circuit_import.imported import ImportedCircuit
from simulate._circuit_import.marks import DISTRIBUTION_MARK, promise_in, read_promise
from simulate._circuit_import.openqasm.interpreter import Interpreter, existing_file
from simulate._circuit_import.openqasm.parsing import version_of
from simulate._circuit_import.stim_writer import marked_qubits, written
from simulate._support.errors import InputError, InputNote

_COMMENT_MARK = f"a barrier with the comment // {DISTRIBUTION_MARK}"
# Version 2 has no physical qubits, so only Qiskit's way of writing hints at a transpiler: one
# register q, every qubit by its index, one statement a line, and no empty line.
_AS_QISKIT_WRITES = re.compile(
    r'OPENQASM 2\.0;\ninclude "qelib1\.inc";\n(?:(?:gate |opaque |//).*+\n)*+qreg q\[\d++\];'
    r"(?:\n(?://.*+|creg [^;\n]++;|[^;\n]*q\[\d++\](?: -> [^;\n]++)?;))*+\s*+"
)


def import_openqasm(text: str, source: str) -> ImportedCircuit:
    """The circuit. If `source` is a file, those that it includes lie beside it."""
    text = text.replace("\r\n", "\n")
    run = Interpreter(version_of(text))
    run.run(text, existing_file(Path(source)))
    recorder = run.recorder
    mark = re.search(rf"(?im)//[ \t]*{DISTRIBUTION_MARK}[ \t]*$", text)
    if mark and not recorder.is_marked:
        line = text.count("\n", 0, mark.start()) + 1
        raise InputError(
            f"line {line}: the mark // {DISTRIBUTION_MARK} has no barrier of its own; put it "
            "after a barrier on one line, outside any gate's definition"
        )
    width = max(len(run.qubit_names), max(run.physical_qubits, default=-1) + 1)
    promise = read_promise(promise_in(text), width)
    is_physical = bool(run.physical_qubits)
    is_routed = is_physical or bool(_AS_QISKIT_WRITES.fullmatch(text) and not recorder.is_marked)
    # A mark that was written by hand may list any qubits.
    order: Sequence[int] | None = marked_qubits(recorder) if is_physical or promise else None
    if order is None and not is_physical:
        order = range(width)
    steps, record = written(recorder, is_routed)
    for note in run.notes:
        warnings.warn(f"{source}, {note}", InputNote, stacklevel=2)
    return ImportedCircuit(
        steps,
        order,
        _COMMENT_MARK,
        promise,
        record=record,
        is_routed=is_routed,
        has_layout=is_physical and order is not None,
    )
