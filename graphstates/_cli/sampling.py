"""What `noise` and `network` share: their options, and how values and sweeps are typed."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from graphstates._cli import options
from graphstates._cli.terminal import show, show_json
from simulate import InputError
from simulate._support.sweep_grid import MAX_SWEEP_VALUES

if TYPE_CHECKING:  # `noise` should not load the network model.
    from simulate import NetworkSweep, NoiseSweep


def number_option(help: str) -> Any:
    """An option that replaces one setting, if it is given."""
    return typer.Option(metavar="X", help=help, show_default=False)


Settings = Annotated[
    str | None, typer.Option(metavar="FILE", help="A TOML file of values; options override it.")
]
Loss = Annotated[float | None, number_option("Heralded loss; 0.2 by default.")]
Speed = Annotated[float | None, number_option("Signal speed; 200 by default.")]
GateError = Annotated[float | None, number_option("Error of a one-qubit gate.")]
CzError = Annotated[float | None, number_option("Error of a CZ gate.")]
MeasurementError = Annotated[float | None, number_option("Chance of a wrong outcome.")]
T2 = Annotated[float | None, number_option("Dephasing time of a memory.")]
Hold = Annotated[float | None, number_option("Wait between delivery and the choice.")]
Csv = Annotated[
    Path | None,
    typer.Option(
        "--csv", callback=options.writable, help="Save the sweep here, not to the output."
    ),
]
Workers = Annotated[
    int | None, typer.Option(help="Local processes; by default all cores for a long run.")
]


def check_sweep_outputs(
    sweep: list[str] | None, csv: Path | None, plot: Path | None, example: str
) -> None:
    """Refuse files that only a sweep fills."""
    if not sweep and (csv or plot):
        option = "--csv" if csv else "--plot"
        raise InputError(f"{option} shows a sweep; add one, such as --sweep {example}")


def split_assignment(text: str, option: str) -> tuple[str | None, str, str]:
    """The owner, the setting and the rest. An owner's name may hold dots and equals signs."""
    left, equals, right = text.rpartition("=")
    if not equals:
        raise InputError(f"{option} {text!r:.80}: has no =; write NAME=... or PARTY.NAME=...")
    owner, dot, name = left.rpartition(".")
    return owner if dot else None, name, right


def typed_number(text: str, option: str) -> float:
    """The number after an option. A switch is 1 or 0."""
    try:
        return float({"true": "1", "false": "0"}.get(text.strip().lower(), text))
    except ValueError:
        raise InputError(f"{option}: {text!r:.40} is no number; write it like 0.01") from None


def sweep_values(text: str) -> list[float]:
    """The values of A,B,C or FROM:TO:COUNT."""
    if ":" not in text:
        if re.search(r"(^|,)\s*0\d", text):
            raise InputError(f"--sweep: {text!r:.40} has decimal commas; write 0.01,0.02")
        return [typed_number(part, "--sweep") for part in text.split(",")]
    *ends, count = (typed_number(part, "--sweep") for part in text.split(":"))
    is_count = count.is_integer() and 2 <= count <= MAX_SWEEP_VALUES
    if len(ends) != 2 or not is_count or not all(map(math.isfinite, ends)):
        raise InputError(
            f"--sweep: {text!r:.40} is no range; write FROM:TO:COUNT, "
            f"with 2 to {MAX_SWEEP_VALUES:,} values"
        )
    shares = (step / (count - 1) for step in range(int(count)))
    return [float(f"{ends[0] * (1 - share) + ends[1] * share:.12g}") for share in shares]


def further_sweeps(assignments: Sequence[tuple[object, str, str]]) -> dict[Any, list[float]]:
    """The `grid` of the sweeps after the first. Each is an owner, a setting and its text."""
    grid: dict[Any, list[float]] = {}
    for owner, name, text in assignments:
        if (owner, name) in grid:
            raise InputError(f"{name} is swept twice; give all its values in one --sweep")
        grid[owner, name] = sweep_values(text)
    return grid


def write_sweep(
    sweep: "NoiseSweep | NetworkSweep", csv: Path | None, plot: Path | None, as_json: bool
) -> None:
    """Save what was asked for, and print the JSON document, or else a table that was not saved."""
    if csv:
        sweep.save_csv(csv)
    if plot:
        sweep.plot(plot)
    if as_json:
        show_json(sweep.to_dict())
    elif not csv:
        show(sweep.to_csv().rstrip("\n").split("\n"))
