"""IBM's rules for dynamic circuits, which fake backends and the transpiler do not enforce.

They are from https://quantum.cloud.ibm.com/docs/guides/execute-dynamic-circuits.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from simulate._support.extras import require

MAX_OPERAND_BITS = 32
MAX_BROADCASTS = 2400


def broken_rules(job: Iterable[Any]) -> Iterator[str]:
    """What keeps these circuits from running as one job. Each tested bit counts as a broadcast."""
    broadcasts = 0
    for circuit in job:
        for step in circuit.data:
            if not step.is_control_flow():
                continue
            if step.name != "if_else":
                yield f"it uses {step.name}, and only if_test is allowed"
                continue
            yield from _branch_faults(step.operation)
            widths = _operand_widths(step.operation.condition)
            if max(widths, default=0) > MAX_OPERAND_BITS:
                yield f"it tests {max(widths)} bits at once, over the limit of {MAX_OPERAND_BITS}"
            broadcasts += sum(widths)
    if broadcasts > MAX_BROADCASTS:
        yield f"it tests {broadcasts:,} bits, over the limit of {MAX_BROADCASTS:,} for a job"


def _branch_faults(branch: Any) -> Iterator[str]:
    for block in branch.blocks:
        for step in block.data:
            if step.is_control_flow():
                yield "it nests control flow"
            elif step.name.startswith(("measure", "reset")):
                yield f"it has a {step.name} inside a branch"


def _operand_widths(condition: Any) -> list[int]:
    if isinstance(condition, tuple):
        return [getattr(condition[0], "size", 1)]
    expressions = require("qiskit.circuit.classical.expr", "qiskit")
    return [getattr(operand.var, "size", 1) for operand in expressions.iter_vars(condition)]
