"""`graphstates survey`."""

import signal
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Literal, NoReturn

import typer

from graphstates._cli import options
from graphstates._cli.terminal import INTERRUPTED, note, progress_display
from graphstates._formats.detection import canonical_format
from graphstates._formats.read_graph import ReadOptions
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from graphstates._survey.entries import entries
from graphstates._survey.output_file import SurveyFile, open_exclusively
from graphstates._survey.rows import MEASURES, Questions
from graphstates._survey.run_survey import RowCounts, run_survey
from simulate import InputError
from simulate._support.arguments import whole_number
from simulate._support.files import is_stream, open_stream
from simulate._support.messages import source_name
from simulate._support.progress import Reporter
from simulate._support.signals import handled_by


class _Interrupt(BaseException):
    """A solver takes KeyboardInterrupt as its time limit, and would write a poor row and go on."""


def _interrupt(*_: object) -> NoReturn:
    raise _Interrupt


def survey(
    sources: Annotated[
        list[str],
        typer.Argument(
            metavar="SOURCE...",
            help="graph6 streams (- is standard input), graph files or folders.",
        ),
    ],
    k: Annotated[
        list[int] | None, typer.Option("-k", help="Short for --measure ancillaK; may be repeated.")
    ] = None,
    measure: Annotated[
        list[str] | None,
        typer.Option("--measure", "-m", help=f"{MEASURES}; several with commas. Default ancilla1."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", callback=options.writable, help="Write here, or resume."),
    ] = None,
    to: Annotated[
        Literal["jsonl", "csv"] | None,
        typer.Option("--to", help="Default: csv for a .csv file, else jsonl."),
    ] = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    workers: Annotated[
        int | None, typer.Option(help="Local processes; by default all cores.")
    ] = None,
    scheduler: options.Scheduler = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
) -> None:
    """Compute measures for many graphs, one row each. Run it again to resume."""
    names = [f"ancilla{whole_number(budget, 'k')}" for budget in k or ()]
    names += [name.strip().lower() for text in measure or () for name in text.split(",")]
    reading = ReadOptions(None if format is None else canonical_format(format), encoding, header)
    questions = Questions(tuple(dict.fromkeys(names or ["ancilla1"])), time_limit, seed, reading)
    _check_sources(sources)
    as_csv = to == "csv" if to else bool(output and output.suffix.lower() == ".csv")
    table, tally = SurveyFile(questions.columns, as_csv=as_csv), RowCounts()
    pending = enumerate(entries(sources, reading.format, skip=output))
    resumable = output if output and not is_stream(output) else None
    try:
        with ExitStack() as stack:
            stack.enter_context(handled_by(_interrupt, signal.SIGINT, signal.SIGTERM))
            if resumable:
                file = stack.enter_context(open_exclusively(resumable))
                tally.kept = table.resume(file, pending) - len(table.lost)
            else:
                file = stack.enter_context(open_stream(output)) if output else sys.stdout.buffer
                file.write(table.header)
            reporter = Reporter(stack.enter_context(progress_display()))
            run_survey(
                questions,
                pending,
                table,
                file,
                tally,
                reporter,
                workers=workers,
                scheduler=scheduler,
            )
    except _Interrupt:
        note(f"interrupted: {tally}" + ("; run the same command to resume" if resumable else ""))
        raise typer.Exit(INTERRUPTED) from None
    except OSError as error:
        if output is None:
            raise
        raise InputError(
            f"{output}: cannot write ({error.strerror}); mend that and run again"
        ) from None
    if not tally.kept + tally.new:
        raise InputError(
            f"{source_name(sources[0])}: holds no graph; give graph6 lines or graph files"
        )
    note(str(tally))


def _check_sources(sources: list[str]) -> None:
    for source in sources:
        if source != "-" and not Path(source).exists():
            raise InputError(f"{source_name(source)}: no such file or folder; check the name")
