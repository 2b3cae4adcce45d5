"""The style of every chart, and saving figures. matplotlib is imported only then."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from simulate._support.errors import InputError
from simulate._support.estimates import Estimate
from simulate._support.extras import require
from simulate._support.files import FilePath, check_writable, write_whole
from simulate._support.messages import printable

#: Okabe and Ito's colours, which stay apart for colour-blind readers.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442")
_MARKERS, _DASHES = "os^Dv", ("-", "--", "-.", ":")
_GRID = "#b4bcc7"
_WORTH_A_LOG_SCALE = 100

# Each format's metadata without the date, so that one picture always gives the same file.
_FORMATS: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def check_picture_file(path: FilePath) -> str:
    """The format of a file that `save_figure` can write."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"{path}: is no picture's name; end it with .png, .svg or .pdf")
    check_writable(path)
    require("matplotlib", "plot")
    return kind


def figure_class() -> Any:
    """The class of all our figures."""
    require("matplotlib", "plot")
    from simulate._support.text_figure import TextFigure

    return TextFigure


def windowless_figure(inches: tuple[float, float], layout: str | None = None) -> Any:
    """A figure that pyplot does not know, so it needs no screen."""
    return figure_class()(figsize=inches, layout=layout)


def series_style(number: int) -> dict[str, Any]:
    """The keywords of `plot` for a chart's line. Lines differ in more than colour."""
    return {
        "color": PALETTE[number % len(PALETTE)],
        "marker": _MARKERS[number % len(_MARKERS)],
        "linestyle": _DASHES[number % len(_DASHES)],
        "markersize": 4,
    }


def style_chart(ax: Any, x_label: str, y_label: str) -> None:
    """Open axes with a faint grid, and labels that stay text."""
    ax.set_xlabel(printable(x_label), parse_math=False, usetex=False)
    ax.set_ylabel(printable(y_label), parse_math=False, usetex=False)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color=_GRID, alpha=0.4)


def add_key(owner: Any, *entries: Any, **placement: Any) -> None:
    """The `legend` of axes or a figure, with no frame and with labels that stay text."""
    for text in owner.legend(*entries, frameon=False, **placement).get_texts():
        text.set(parse_math=False, usetex=False)


def plot_estimates(
    ax: Any, places: Sequence[float], estimates: Sequence[Estimate], label: str, series: int
) -> None:
    """A line through the values, in a band as wide as their intervals."""
    style = series_style(series)
    ax.plot(places, [estimate.value for estimate in estimates], label=label, **style)
    low, high = [e.low for e in estimates], [e.high for e in estimates]
    ax.fill_between(places, low, high, color=style["color"], alpha=0.25, linewidth=0)


def fitting_scale(values: Sequence[float]) -> str:
    """A log scale if the values are positive and span orders of magnitude."""
    shown = list(filter(math.isfinite, values))
    return "log" if shown and 0 < min(shown) <= max(shown) / _WORTH_A_LOG_SCALE else "linear"


def sweep_places(ax: Any, values: Sequence[float]) -> Sequence[float]:
    """Fit the x axis to a sweep's rising values, and say where each stands."""
    if all(map(math.isfinite, values)):
        ax.set_xscale(fitting_scale(values))
        return values
    # Infinity has no place on a scale, so the values stand evenly, each under its name.
    places = range(len(values))
    named = places[:: -math.ceil(len(values) / 8)]
    ax.set_xticks(named, [f"{values[place]:g}".replace("inf", "∞") for place in named])
    return places


def save_figure(figure: Any, path: FilePath) -> None:
    """Write the figure whole or not at all."""
    kind, content = check_picture_file(path), io.BytesIO()
    with require("matplotlib", "plot").rc_context({"svg.hashsalt": "graphstates"}):
        figure.savefig(content, format=kind, dpi=160, metadata=_FORMATS[kind])
    write_whole(path, content.getvalue())
