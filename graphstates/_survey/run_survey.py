"""Feeding a survey's graphs to workers, and their rows to the output."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from itertools import chain
from typing import IO

from graphstates._survey.entries import Entry
from graphstates._survey.output_file import SurveyFile
from graphstates._survey.rows import FORMAT_KEY, WORKER_DIED, Questions
from simulate._support.progress import Reporter
from simulate._support.workers.ordered_map import ordered_map

# A graph6 line this short is a graph of at most 12 vertices, solved in about the time to send it.
_TINY, _TINY_PER_BATCH = 12, 25
_SECONDS_PER_REPORT = 2


@dataclass
class RowCounts:
    """The rows so far: those kept from an earlier run, and those computed in this one."""

    kept: int = 0
    new: int = 0
    errors: int = 0
    retried: int = 0
    lost: int = 0
    formats: Counter[str] = field(default_factory=Counter)

    def __str__(self) -> str:
        text = f"{self.new:,} graphs done, {self.errors:,} with errors"
        text += f", after {self.kept:,} from an earlier run" * bool(self.kept)
        names = [f"{name} ({count:,})" for name, count in self.formats.most_common()]
        text += f", read as {', '.join(names if names[1:] else self.formats)}" * bool(names)
        text += f"; retried {self.retried:,} whose worker had died" * bool(self.retried)
        return text + f"; {self.lost:,} lost as workers died, which resuming retries" * bool(
            self.lost
        )


def run_survey(
    questions: Questions,
    pending: Iterable[tuple[int, Entry]],
    table: SurveyFile,
    file: IO[bytes],
    tally: RowCounts,
    reporter: Reporter,
    *,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Retry the lost rows and append one for each pending graph, a few batches at a time."""
    # Each alone, so that a graph that ends its worker takes no other with it again.
    retries = ([item] for item in table.lost)
    results = ordered_map(
        questions.answer,
        chain(retries, _batches(pending)),
        workers=workers,
        scheduler=scheduler,
        on_lost=questions.lost,
    )
    reported = reporter.seconds
    with ExitStack() as stack:
        stack.callback(table.put_retried, file)
        stack.enter_context(closing(results))
        for rows in results:
            tally.formats.update(filter(None, [row.pop(FORMAT_KEY, None) for row in rows]))
            tally.retried += 0 if table.write(file, rows) else len(rows)
            tally.lost += sum(row["error"] == WORKER_DIED for row in rows)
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
