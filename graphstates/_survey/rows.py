"""One graph's row of a survey."""

import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from graphstates._clustering.ancillas_for_size import ancillas_for_size
from graphstates._clustering.integrity import ancilla_integrity, rank_integrity
from graphstates._clustering.order_integrity import order_integrity
from graphstates._clustering.pauli_persistency import pauli_persistency
from graphstates._clustering.witness_effort import reading_values_only
from graphstates._conversion.minimum_rank.minimum_rank import minimum_rank
from graphstates._cuts.most_balanced_cut import most_balanced_cut
from graphstates._formats.read_graph import ReadOptions
from graphstates._kernels.loader import load_kernels
from graphstates._search.bounds import Bounded
from graphstates._search.clock import Clock
from graphstates._survey.entries import Entry
from simulate import InputError
from simulate._support.arguments import seeded
from simulate._support.errors import InputNote
from simulate._support.messages import printable

SurveyRow: TypeAlias = dict[str, Any]

_NUMBERED: dict[str, Callable[..., Bounded]] = {
    "ancilla": ancilla_integrity,
    "rank": rank_integrity,
    "cut": most_balanced_cut,
    "order": order_integrity,
    "size": ancillas_for_size,
}
_PLAIN: dict[str, Callable[..., Bounded]] = {
    "persistency": pauli_persistency,
    "minrank": lambda graph, time_limit, seed: minimum_rank(graph, time_limit=time_limit),
}
_WITHOUT_KERNELS = re.compile(r"(ancilla|rank|cut)[01]|minrank")
#: Stored surveys are searched for these very words, to retry their rows.
WORKER_DIED = "the worker died on this graph or one beside it, perhaps for lack of memory"
#: A key that a row has only on its way from the worker, for the summary.
FORMAT_KEY = "file_format"
MEASURES = "ancillaK, rankK, cutK, orderK, sizeT, persistency or minrank"


def _solver(measure: str) -> tuple[Callable[..., Bounded], list[int]]:
    if measure in _PLAIN:
        return _PLAIN[measure], []
    match = re.fullmatch(r"([a-z]+)(0|[1-9][0-9]{0,5})", measure)
    if not match or match[1] not in _NUMBERED or measure == "size0":
        raise InputError(f"{measure!r} is no measure; use {MEASURES}, such as ancilla2")
    return _NUMBERED[match[1]], [int(match[2])]


@dataclass(frozen=True)
class Questions:
    """What to compute for each graph. The time limit is for each measure of each graph."""

    measures: tuple[str, ...]
    time_limit: float
    seed: int
    reading: ReadOptions

    def __post_init__(self) -> None:
        for measure in self.measures:
            _solver(measure)
        Clock(self.time_limit)
        seeded(self.seed)

    @property
    def columns(self) -> list[str]:
        answers = [f"{m}{end}" for m in self.measures for end in ("", "_lower_bound", "_optimal")]
        return ["index", "graph", "qubits", "edges", *answers, "note", "error"]

    def answer(self, batch: Sequence[tuple[int, Entry]]) -> list[SurveyRow]:
        """The rows of some numbered graphs."""
        if not all(map(_WITHOUT_KERNELS.fullmatch, self.measures)):
            load_kernels(Clock(None, True))  # Or the first graphs would spend their time compiling.
        with reading_values_only():
            return [self._row(index, entry) for index, entry in batch]

    def lost(self, batch: Sequence[tuple[int, Entry]]) -> list[SurveyRow]:
        """The rows of graphs that ended every worker that tried them."""
        return [self._blank(index, entry) | {"error": WORKER_DIED} for index, entry in batch]

    def _blank(self, index: int, entry: Entry) -> SurveyRow:
        return dict.fromkeys(self.columns) | {"index": index, "graph": printable(entry.label)}

    def _row(self, index: int, entry: Entry) -> SurveyRow:
        row = self._blank(index, entry)
        try:
            with warnings.catch_warnings(record=True) as notes:
                warnings.simplefilter("always", InputNote)
                graph = entry.graph(self.reading)
            row["note"] = printable("; ".join(str(note.message) for note in notes)) or None
            row |= {"qubits": len(graph), "edges": graph.number_of_edges()}
            row[FORMAT_KEY] = graph.graph.get("file_format")
            for measure in self.measures:
                solver, arguments = _solver(measure)
                result = solver(graph, *arguments, time_limit=self.time_limit, seed=self.seed)
                row[measure], row[f"{measure}_lower_bound"] = result.value, result.lower_bound
                row[f"{measure}_optimal"] = result.optimal
        except Exception as error:  # Whatever one graph does, the others must go on.
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            row["error"] = printable(f"{kind}{error}")
        return row
