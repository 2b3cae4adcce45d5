"""What a noisy network does to a protocol, at one setting or along a sweep."""

from dataclasses import dataclass, field
from itertools import product
from typing import Any

from simulate._support import figures
from simulate._support.estimates import Estimate, sampling_line, with_intervals
from simulate._support.files import FilePath
from simulate._support.graphs import Vertex
from simulate._support.html_tables import html_table
from simulate._support.messages import counted
from simulate._support.plain_data import plain_data
from simulate._support.settings import with_unit
from simulate._support.sweep_grid import GridColumns, grid_lines
from simulate._support.sweep_table import SweepTable
from simulate._support.vertex_names import sets_json


@dataclass(frozen=True, kw_only=True)
class ClusterFidelity:
    """One cluster's fidelity after the protocol, and if the target is distributed directly.

    Attributes:
        qubits: The cluster.
        fidelity: Its fidelity with the promised state, given that no qubit is lost.
        direct_fidelity: The same if the target itself is prepared and sent.
    """

    qubits: frozenset[Vertex]
    fidelity: Estimate
    direct_fidelity: Estimate


@dataclass(frozen=True, kw_only=True, repr=False)
class NoiseReport:
    """The chance that every qubit arrives, and the fidelity with the target when they do.

    Attributes:
        delivery_probability: The exact chance that no link loses its qubit.
        direct_delivery_probability: The same if the target itself is prepared and sent.
        fidelity: The fidelity of all clusters together.
        direct_fidelity: The same if the target itself is prepared and sent.
        clusters: The fidelities of each cluster, in the protocol's order.
        shots: The number of runs behind each fidelity.
        confidence: The level of the intervals.
    """

    delivery_probability: float
    direct_delivery_probability: float
    fidelity: Estimate
    direct_fidelity: Estimate
    clusters: tuple[ClusterFidelity, ...]
    shots: int
    confidence: float
    _qubits: tuple[Vertex, ...] = field(default=(), compare=False)
    """The protocol's qubits, in whose order a cluster is listed."""

    def to_dict(self) -> dict[str, Any]:
        """The report as plain data.

        Returns:
            What `graphstates noise --json` prints.

        Raises:
            InputError: If a qubit's name has no JSON form.

        Example:
            >>> import networkx as nx
            >>> from simulate import NoiseModel, Protocol, noisy_fidelity
            >>> pair = Protocol(nx.path_graph("ab"), {}, {}, nx.path_graph("ab"))
            >>> noisy_fidelity(pair, NoiseModel(), shots=9).to_dict()["clusters"][0]["qubits"]
            ['a', 'b']
        """
        members = sets_json((cluster.qubits for cluster in self.clusters), self._qubits)
        clusters = [plain_data(c, qubits=x) for c, x in zip(self.clusters, members, strict=True)]
        return dict(plain_data(self, clusters=clusters))

    def __repr__(self) -> str:
        return (
            f"NoiseReport(delivery_probability={self.delivery_probability:.4g}, "
            f"fidelity={self.fidelity}, clusters={len(self.clusters)}, shots={self.shots})"
        )

    def _repr_html_(self) -> str:
        chances = (self.delivery_probability, self.direct_delivery_probability)
        rows: list[list[object]] = [
            ["Delivery probability", *(f"{chance:.4g}" for chance in chances)],
            ["Fidelity", self.fidelity, self.direct_fidelity],
            *(
                [f"Cluster {i}, {counted(len(c.qubits), 'qubit')}", c.fidelity, c.direct_fidelity]
                for i, c in enumerate(self.clusters, 1)
            ),
        ]
        title = sampling_line(self.shots, self.confidence)
        return html_table(title, rows, ["", "Protocol", "Direct distribution"])


@dataclass(frozen=True, kw_only=True, repr=False)
class NoiseSweep(SweepTable):
    """A report for each value of one parameter.

    Attributes:
        parameter: The setting that varies.
        party: The qubit at which it varies, or None for the common value.
        values: Its values, in the order given. In a grid each recurs for every combination.
        reports: The `NoiseReport` for each.
        grid: For each further setting that varies, its value in every report.
    """

    parameter: str
    party: Vertex | None
    values: tuple[float, ...]
    reports: tuple[NoiseReport, ...]
    grid: GridColumns = field(default_factory=dict, hash=False)

    def _owner(self) -> object:
        return self.party

    def _headlines(self, report: NoiseReport) -> dict[str, object]:
        return {
            "Delivery probability": f"{report.delivery_probability:.4g}",
            "Fidelity": report.fidelity,
            "Direct fidelity": report.direct_fidelity,
        }

    def _columns(self, report: NoiseReport) -> dict[str, object]:
        exact = ("shots", "delivery_probability", "direct_delivery_probability")
        parts: dict[str, NoiseReport | ClusterFidelity] = {"": report}
        parts |= {f"cluster_{i}_": cluster for i, cluster in enumerate(report.clusters, 1)}
        estimates = {
            prefix + name: getattr(part, name)
            for prefix, part in parts.items()
            for name in ("fidelity", "direct_fidelity")
        }
        return {name: getattr(report, name) for name in exact} | with_intervals(estimates)

    def plot(self, path: FilePath | None = None) -> Any:
        """Chart the fidelities and the delivery probabilities against the parameter.

        Args:
            path: A .png, .svg or .pdf file to save it in, if any.

        Returns:
            The matplotlib figure.

        Raises:
            InputError: If the file cannot be written.
            MissingExtraError: Without matplotlib.

        Example:
            >>> import networkx as nx
            >>> from simulate import NoiseModel, Protocol, noise_sweep
            >>> pair = Protocol(nx.path_graph(2), {}, {}, nx.path_graph(2))
            >>> sweep = noise_sweep(pair, NoiseModel(), "length_km", [0, 25], shots=100)
            >>> sweep.plot().axes[0].get_xlabel()
            'length (km)'
        """
        figure = figures.windowless_figure((9, 3.6), "constrained")
        fidelity, delivery = figure.subplots(1, 2, sharex=True)
        place_of = self._places(fidelity)
        lines = product(grid_lines(self.values, self.grid).items(), ("", "direct_"))
        for series, ((name, points), prefix) in enumerate(lines):
            label, reports = (prefix[:-1] or "protocol") + name, [self.reports[i] for i in points]
            places = [place_of[self.values[i]] for i in points]
            estimates = [getattr(report, f"{prefix}fidelity") for report in reports]
            figures.plot_estimates(fidelity, places, estimates, label, series)
            chances = [getattr(report, f"{prefix}delivery_probability") for report in reports]
            delivery.plot(places, chances, label=label, **figures.series_style(series))
        chances = [report.direct_delivery_probability for report in self.reports]
        delivery.set_yscale(figures.fitting_scale(chances))
        for axes, title in ((fidelity, "fidelity"), (delivery, "delivery probability")):
            figures.style_chart(axes, with_unit(self._label), title)
            if not self.grid:
                figures.add_key(axes)
        if self.grid:
            key = fidelity.get_legend_handles_labels()
            figures.add_key(figure, *key, loc="outside right upper", fontsize="small")
        if path is not None:
            figures.save_figure(figure, path)
        return figure
