"""A curve as a table, for a spreadsheet or a paper."""

from collections.abc import Iterator, Sequence
from typing import Literal

from graphstates._search.bounds import Bounded
from simulate import Estimate, InputError
from simulate._support.graphs import Vertex
from simulate._support.messages import printable
from simulate._support.spreadsheets import csv_text

_MOST_NAMES = 5
_LATEX = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "-": "-{}",  # Two would become a dash.
}


def curve_table(
    curve: Sequence[Bounded],
    format: Literal["csv", "latex"] = "csv",
    *,
    alone: bool = False,
    fidelities: Sequence[Estimate] | None = None,
) -> str:
    """A table with a row for each k. Names stay text: no spreadsheet or LaTeX runs them.

    Args:
        curve: The results for k = 0, 1, 2, …, as from `integrity_curve`.
        format: "csv", or "latex" for a `tabular` that needs no package.
        alone: Whether to add the number and the names of the qubits that are left alone. LaTeX
            gets the first five names.
        fidelities: A fidelity for each k, such as that of each protocol's `noisy_fidelity`.

    Returns:
        The text of the file.

    Raises:
        InputError: If `curve` is no list of results, or the format or the fidelities do not fit.

    See Also:
        `integrity_curve` makes the results, and `draw_curve` plots them.

    Example:
        >>> import graphstates as gs
        >>> curve = gs.integrity_curve(gs.graph_family("path:5"), 1)
        >>> print(curve_table(curve, alone=True), end="")
        k,largest_cluster,lower_bound,optimal,alone,alone_qubits
        0,5,5,True,0,
        1,2,2,True,1,2
    """
    check_curve(curve, alone, fidelities)
    if format not in ("csv", "latex"):
        raise InputError(f"the format is {format!r}; give 'csv' or 'latex'")
    if format == "csv":
        return csv_text(_csv_rows(curve, alone, fidelities))
    header, *rows = (" & ".join(row) + r" \\" for row in _latex_rows(curve, alone, fidelities))
    columns = "rrr" + "rl" * alone + "r" * bool(fidelities)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *rows, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def check_curve(curve: object, alone: bool, fidelities: object) -> None:
    """Refuse what is no curve, or lacks what is to be shown with it."""
    if not isinstance(curve, Sequence) or not all(
        isinstance(result, Bounded) and (not alone or hasattr(result, "clusters"))
        for result in curve
    ):
        raise InputError(
            f"cannot show this {type(curve).__name__}; give a list of results for k = 0, 1, …, "
            "as from integrity_curve"
        )
    if fidelities is not None and not (
        isinstance(fidelities, Sequence)
        and len(fidelities) == len(curve)
        and all(isinstance(fidelity, Estimate) for fidelity in fidelities)
    ):
        raise InputError(
            f"fidelities must hold an Estimate for each of the {len(curve):,} results, such as "
            "noisy_fidelity(result.protocol, noise).fidelity"
        )


def lone_qubits(result: Bounded) -> list[Vertex]:
    """A clustering's qubits that are left alone, in the graph's order."""
    return [qubit for part in getattr(result, "clusters", ()) if len(part) == 1 for qubit in part]


def budget_unit(results: Sequence[Bounded]) -> str:
    """What k counts, if the results tell and agree."""
    units = set()
    for result in results:
        if getattr(result, "measured", ()):
            units.add("measured qubits")
        elif getattr(result, "flips", None) is not None:
            units.add("rank")
        elif getattr(getattr(result, "protocol", None), "ancillas", ()):
            units.add("ancillas")
    return units.pop() if len(units) == 1 else ""


def _csv_rows(
    curve: Sequence[Bounded], alone: bool, fidelities: Sequence[Estimate] | None
) -> Iterator[list[object]]:
    header = ["k", "largest_cluster", "lower_bound", "optimal", *["alone", "alone_qubits"] * alone]
    yield [*header, *["fidelity", "fidelity_low", "fidelity_high"] * bool(fidelities)]
    for k, result in enumerate(curve):
        row: list[object] = [k, result.value, result.lower_bound, result.optimal]
        if alone:
            lone = lone_qubits(result)
            row += [len(lone), "; ".join(map(printable, lone))]
        if fidelities:
            row += [fidelities[k].value, fidelities[k].low, fidelities[k].high]
        yield row


def _latex_rows(
    curve: Sequence[Bounded], alone: bool, fidelities: Sequence[Estimate] | None
) -> Iterator[list[str]]:
    unit = budget_unit(curve)
    header = ["$k$" + f" ({unit})" * bool(unit), "Largest cluster", "Lower bound"]
    yield header + ["Alone", "Qubits alone"] * alone + ["Fidelity"] * bool(fidelities)
    for k, result in enumerate(curve):
        row = [str(k), str(result.value), str(result.lower_bound)]
        if alone:
            lone = lone_qubits(result)
            names = ", ".join(map(printable, lone[:_MOST_NAMES])).translate(str.maketrans(_LATEX))
            row += [str(len(lone)), names + r", \dots" * (len(lone) > _MOST_NAMES)]
        if fidelities:
            row.append(str(fidelities[k]))
        yield row
