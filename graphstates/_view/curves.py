"""The chart of the largest cluster against the budget."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING

from graphstates._search.bounds import Bounded
from graphstates._view.picture import FAINT, MUTED, PALETTE, PAPER
from simulate._support.messages import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D


def plot_curves(ax: "Axes", curves: Mapping[str, Sequence[Bounded]]) -> None:
    """A line for each curve; an unproven value is hollow, with a bar down to its lower bound."""
    from matplotlib.lines import Line2D
    from matplotlib.ticker import MaxNLocator

    styles = zip(curves.items(), cycle(PALETTE), cycle("os^Dv"), cycle(["-", "--", "-.", ":"]))
    key = []
    for number, ((name, results), *style) in enumerate(styles):
        # Bars of different curves stand side by side.
        line = _plot_curve(ax, results, *style, offset=0.07 * (number - (len(curves) - 1) / 2))
        key += [(line, printable(name))] * bool(name)
    if not all(result.optimal for results in curves.values() for result in results):
        hollow = Line2D([], [], color=MUTED, marker="o", markerfacecolor=PAPER, linestyle="")
        bar = Line2D([], [], color=MUTED, linewidth=3, alpha=0.3)
        key += [(hollow, "best found, not proven"), (bar, "down to the lower bound")]
    if key:
        box = ax.legend(
            *zip(*key, strict=True), frameon=False, loc="upper left", bbox_to_anchor=(1, 1)
        )
        for text in box.get_texts():
            text.set(parse_math=False, usetex=False)
    ax.set(
        xlabel="Budget k", ylabel="Qubits in the largest cluster", ylim=(0, None), axisbelow=True
    )
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color=FAINT, alpha=0.4)


def _plot_curve(
    ax: "Axes", results: Sequence[Bounded], colour: str, marker: str, dashes: str, *, offset: float
) -> "Line2D":
    budgets, values = [k + offset for k in range(len(results))], [r.value for r in results]
    bounds = [result.lower_bound for result in results]
    ax.vlines(budgets, bounds, values, color=colour, linewidth=3, alpha=0.3)
    (line,) = ax.plot(budgets, values, color=colour, marker=marker, linestyle=dashes)
    unproven = [k for k, result in enumerate(results) if not result.optimal]
    ax.plot(budgets, values, marker, color=colour, markerfacecolor=PAPER, markevery=unproven)
    return line
