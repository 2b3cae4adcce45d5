"""Feeding a survey's graphs to workers, and their rows to the output."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import IO

from graphstates._survey.entries import Entry
from graphstates._survey.output_file import SurveyFile
from graphstates._survey.rows import Questions
from simulate._support.progress import Reporter
from simulate._support.workers.ordered_map import ordered_map

# A graph6 line this short is a graph of at most 12 vertices, solved in about the time to send it.
_TINY, _TINY_PER_BATCH = 12, 25
_SECONDS_PER_REPORT = 2


@dataclass
class Tally:
    """The rows so far: those kept from an earlier run, and the new ones."""

    kept: int = 0
    new: int = 0
    errors: int = 0

    def __str__(self) -> str:
        resumed = f", after {self.kept:,} from an earlier run" if self.kept else ""
        return f"{self.new:,} graphs done, {self.errors:,} with errors{resumed}"


def run_survey(
    questions: Questions,
    pending: Iterable[tuple[int, Entry]],
    table: SurveyFile,
    file: IO[bytes],
    tally: Tally,
    reporter: Reporter,
    *,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Append a row for each pending graph, in order, holding only a few batches at a time."""
    results = ordered_map(
        questions.answer,
        _batches(pending),
        workers=workers,
        scheduler=scheduler,
        on_lost=questions.lost,
    )
    reported = reporter.seconds
    with closing(results):
        for rows in results:
            file.write(table.lines(rows))
            file.flush()
            tally.new += len(rows)
            tally.errors += sum(row["error"] is not None for row in rows)
            if reporter.seconds - reported > _SECONDS_PER_REPORT:
                reported = reporter.seconds
                reporter.report(str(tally))


def _batches(pending: Iterable[tuple[int, Entry]]) -> Iterator[list[tuple[int, Entry]]]:
    batch = []
    for item in pending:
        batch.append(item)
        content = item[1].content
        if len(batch) == _TINY_PER_BATCH or isinstance(content, bytes) or len(content) > _TINY:
            yield batch
            batch = []
    if batch:
        yield batch
