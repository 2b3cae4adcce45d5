"""A network's reports along one setting, as a table and as charts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from simulate._network.network_report import NetworkReport
from simulate._network.topology import fibre_name
from simulate._support import figures
from simulate._support.durations import duration, rate_estimate
from simulate._support.estimates import Estimate, with_intervals
from simulate._support.files import FilePath
from simulate._support.graphs import Vertex
from simulate._support.settings import with_unit
from simulate._support.sweep_grid import GridColumns, grid_lines
from simulate._support.sweep_table import SweepTable

_MOST_NAMED_POINTS = 12


@dataclass(frozen=True, kw_only=True, repr=False)
class NetworkSweep(SweepTable):
    """A report for each value of one setting.

    Attributes:
        parameter: The setting that varies.
        fibre: The two sites of the fibre at which it varies, or None.
        party: The qubit at which it varies, or None.
        site: The site at which it varies, or None.
        values: Its values under which delivery ends, in the order given. In a grid each recurs
            for every combination.
        reports: The `NetworkReport` for each.
        endless: Its values under which delivery practically never ends.
        grid: For each further setting that varies, its value in every report.
    """

    parameter: str
    fibre: tuple[Vertex, Vertex] | None
    party: Vertex | None
    site: Vertex | None = None
    values: tuple[float, ...]
    reports: tuple[NetworkReport, ...]
    endless: tuple[float, ...]
    grid: GridColumns = field(default_factory=dict, hash=False)

    def _owner(self) -> object:
        if self.fibre is not None:
            return fibre_name(self.fibre)
        return self.site if self.party is None else self.party

    def _headlines(self, report: NetworkReport) -> dict[str, object]:
        shown: dict[str, object] = {"Rate": rate_estimate(report.rate_hz)}
        for way, one in (("", report), (" on demand", report.on_demand)):
            shown[f"Response{way}"] = duration(one.response_ms.value) if one else ""
            shown[f"Fidelity{way}"] = one.fidelity if one else ""
        return shown

    def _columns(self, report: NetworkReport) -> dict[str, object]:
        columns: dict[str, object] = {"shots": report.shots, "provider": report.provider}
        for group in (_first_columns, _further_columns):
            ahead = group(report)
            later = group(report.on_demand) if report.on_demand else dict.fromkeys(ahead)
            columns |= ahead | {f"on_demand_{name}": cell for name, cell in later.items()}
        return columns

    def plot(self, path: FilePath | None = None) -> Any:
        """Chart the fidelity, rate and response time, in advance and on demand.

        A fourth chart shows the rate against the fidelity if the setting is `cutoff_ms`, and
        otherwise the fidelity of the worst cluster.

        Args:
            path: A .png, .svg or .pdf file to save it in, if any.

        Returns:
            The matplotlib figure.

        Raises:
            InputError: If the file cannot be written.
            MissingExtraError: Without matplotlib.

        Example:
            >>> import networkx as nx
            >>> from simulate import Protocol, network_sweep
            >>> pair = Protocol(nx.Graph(["AB"]), {}, {}, nx.Graph(["AB"]))
            >>> topology = nx.Graph([("A", "B", {"length_km": 50})])
            >>> sweep = network_sweep(pair, topology, "lifetime_ms", [1, 10], shots=100)
            >>> sweep.plot().axes[0].get_xlabel()
            'lifetime (ms)'
        """
        figure = figures.windowless_figure((9, 6.4), "constrained")
        fidelity, fourth, rate, response = figure.subplots(2, 2).flat
        self._against_setting(fidelity, "fidelity", attrgetter("fidelity"))
        if self.parameter == "cutoff_ms":
            self._rate_against_fidelity(fourth)
        else:
            self._against_setting(fourth, "fidelity of the worst cluster", _worst_cluster)
        for ax, title, name in (
            (rate, "rate (Hz)", "rate_hz"),
            (response, "response time (ms)", "response_ms"),
        ):
            shown = self._against_setting(ax, title, attrgetter(name))
            ax.set_yscale(figures.fitting_scale(shown))
            if ax.get_yscale() == "linear":
                ax.update_datalim([(0, 0)], updatex=False)  # Noise must not look like a trend.
                ax.autoscale_view()
        key = fidelity.get_legend_handles_labels()
        figures.add_key(figure, *key, loc="outside upper center", ncols=2)
        if path is not None:
            figures.save_figure(figure, path)
        return figure

    def _series(self) -> dict[str, list[tuple[float, NetworkReport]]]:
        """Each line's reports, with their rising values."""
        series = {}
        for name, points in grid_lines(self.values, self.grid).items():
            ahead = series[f"in advance{name}"] = [
                (self.values[i], self.reports[i]) for i in points
            ]
            series[f"on demand{name}"] = [(x, one.on_demand) for x, one in ahead if one.on_demand]
        return series

    def _against_setting(
        self, ax: Any, title: str, figure_of: Callable[[NetworkReport], Estimate]
    ) -> list[float]:
        """Draw one figure of the reports, and return the values shown."""
        place_of, shown = self._places(ax), []
        for series, (label, points) in enumerate(self._series().items()):
            estimates = [figure_of(report) for _, report in points]
            figures.plot_estimates(
                ax, [place_of[value] for value, _ in points], estimates, label, series
            )
            shown += [estimate.value for estimate in estimates]
        figures.style_chart(ax, with_unit(self._label), title)
        return shown

    def _rate_against_fidelity(self, ax: Any) -> None:
        rates = []
        for series, points in enumerate(self._series().values()):
            own = [report.rate_hz.value for _, report in points]
            ax.plot([r.fidelity.value for _, r in points], own, **figures.series_style(series))
            rates += own
        ax.set_yscale(figures.fitting_scale(rates))
        ax.margins(0.15)
        figures.style_chart(ax, "fidelity, at each cut-off", "rate (Hz)")
        # Long cut-offs all give nearly the same point, which is named once.
        to_axes = ax.transScale + ax.transLimits
        ax.autoscale_view()
        last = None
        for value, report in next(iter(self._series().values())):
            point = (report.fidelity.value, report.rate_hz.value)
            place = to_axes.transform(point)
            if last is None or abs(place - last).max() > 1 / _MOST_NAMED_POINTS:
                text = f"{value:g} ms".replace("inf ms", "none")
                ax.annotate(text, point, (4, 4), textcoords="offset points", size=8)
                last = place


def _worst_cluster(report: NetworkReport) -> Estimate:
    fidelities = (cluster.fidelity for cluster in report.clusters)
    return min(fidelities, key=attrgetter("value"), default=report.fidelity)


def _first_columns(report: NetworkReport) -> dict[str, object]:
    estimates = {"delivery_ms": report.delivery_ms}
    estimates |= {f"delivery_p{100 * q:g}_ms": e for q, e in report.delivery_quantiles_ms.items()}
    estimates |= {name: getattr(report, name) for name in ("rate_hz", "response_ms", "fidelity")}
    estimates |= {f"cluster_{i}_fidelity": c.fidelity for i, c in enumerate(report.clusters, 1)}
    return {"scheme": report.scheme, **with_intervals(estimates)}


def _further_columns(report: NetworkReport) -> dict[str, object]:
    """These come after all others, whose places programs may rely on."""
    estimates = {"cycle_rate_hz": report.cycle_rate_hz}
    estimates |= {f"infidelity_from_{name}": x for name, x in report.infidelity_from.items()}
    for number, cluster in enumerate(report.clusters, 1):
        for name in ("key_bits_per_s", "pairwise_key_bits_per_s"):
            if key := getattr(cluster, name):
                estimates[f"cluster_{number}_{name}"] = key
    return {"link_pairs": report.link_pairs, **with_intervals(estimates)}
