"""The chart of the largest cluster against the budget."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from graphstates._search.bounds import Bounded
from graphstates._view.curve_tables import budget_unit, lone_qubits
from graphstates._view.picture import MUTED, PAPER
from simulate import Estimate, InputError
from simulate._support.figures import add_key, plot_estimates, series_style, style_chart
from simulate._support.messages import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D


def chart_inches(alone: bool, fidelity: bool) -> tuple[float, float]:
    """The size of a figure with these further panels."""
    return (5.0, 7.5, 9.6)[alone + fidelity], 3.2


def plot_curves(
    ax: "Axes",
    curves: Mapping[str, Sequence[Bounded]],
    alone: bool,
    fidelities: Mapping[str, Sequence[Estimate]],
) -> None:
    """The largest cluster, and beside it a panel for the lone qubits and one for the fidelity."""
    from matplotlib.ticker import MaxNLocator

    units = {getattr(r, "size_unit", "qubits") for results in curves.values() for r in results}
    titles = [f"largest cluster ({', '.join(sorted(units))})"] + ["left alone (qubits)"] * alone
    titles += ["fidelity of all clusters"] * bool(fidelities)
    panels = _divided(ax, len(titles))
    _plot_largest(ax, curves)
    for series, (name, results) in enumerate(curves.items()):
        budgets = range(len(results))
        if alone:
            counts = [len(lone_qubits(result)) for result in results]
            panels[1].plot(budgets, counts, clip_on=False, **series_style(series))
        if fidelities:
            plot_estimates(panels[-1], budgets, fidelities[name], "", series)
    unit = budget_unit([result for results in curves.values() for result in results])
    counting = panels[: 1 + alone]
    for panel, title in zip(panels, titles, strict=True):
        style_chart(panel, "budget k" + f" ({unit})" * bool(unit), title)
        for axis in (panel.xaxis, panel.yaxis)[: 1 + (panel in counting)]:
            axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    for panel in counting:
        panel.set_ylim(0, max(panel.get_ylim()[1], 1))


def _divided(ax: "Axes", count: int) -> "list[Axes]":
    if count == 1:
        return [ax]
    if (place := ax.get_subplotspec()) is None:
        raise InputError("these axes cannot be divided into panels; give one from pyplot.subplots")
    grid = place.subgridspec(1, count, wspace=None if ax.figure.figure.get_layout_engine() else 0.4)
    ax.set_subplotspec(grid[0])
    return [ax, *(ax.figure.add_subplot(grid[i], sharex=ax) for i in range(1, count))]


def _plot_largest(ax: "Axes", curves: Mapping[str, Sequence[Bounded]]) -> None:
    """A line for each curve; an unproven value is hollow, with a bar down to its lower bound."""
    from matplotlib.lines import Line2D

    key = []
    for series, (name, results) in enumerate(curves.items()):
        # Bars of different curves stand side by side.
        line = _plot_curve(ax, results, series, offset=0.07 * (series - (len(curves) - 1) / 2))
        key += [(line, printable(name))] * bool(name)
    if not all(result.optimal for results in curves.values() for result in results):
        hollow = Line2D([], [], color=MUTED, marker="o", markerfacecolor=PAPER, linestyle="")
        bar = Line2D([], [], color=MUTED, linewidth=3, alpha=0.3)
        key += [(hollow, "best found, not proven"), (bar, "down to the lower bound")]
    if key:
        add_key(ax, *zip(*key, strict=True), fontsize="small")


def _plot_curve(ax: "Axes", results: Sequence[Bounded], series: int, *, offset: float) -> "Line2D":
    budgets, values = [k + offset for k in range(len(results))], [r.value for r in results]
    bounds, style = [result.lower_bound for result in results], series_style(series)
    ax.vlines(budgets, bounds, values, color=style["color"], linewidth=3, alpha=0.3)
    (line,) = ax.plot(budgets, values, **style)
    unproven = [k for k, result in enumerate(results) if not result.optimal]
    style |= {"linestyle": "", "markersize": 5, "markerfacecolor": PAPER, "markevery": unproven}
    ax.plot(budgets, values, **style)
    return line
