"""What a noisy network does to a protocol, at one setting or along a sweep."""

from dataclasses import astuple, dataclass
from typing import Any

from simulate._support.estimates import Estimate
from simulate._support.figures import save_figure, windowless_figure
from simulate._support.files import FilePath, write_whole
from simulate._support.graphs import Vertex
from simulate._support.messages import printable
from simulate._support.spreadsheets import csv_text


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


@dataclass(frozen=True, kw_only=True)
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


@dataclass(frozen=True, kw_only=True)
class NoiseSweep:
    """A report for each value of one parameter.

    Attributes:
        parameter: The setting that varies.
        party: The qubit at which it varies, or None for the common value.
        values: Its values, in the order given.
        reports: The `NoiseReport` for each.
    """

    parameter: str
    party: Vertex | None
    values: tuple[float, ...]
    reports: tuple[NoiseReport, ...]

    def to_csv(self) -> str:
        """A header, then one row for each value.

        Returns:
            The text of the table. docs/guide/noise.md lists its columns.

        Example:
            >>> import networkx as nx
            >>> from simulate import NoiseModel, Protocol, noise_sweep
            >>> pair = Protocol(nx.path_graph(2), {}, {}, nx.path_graph(2))
            >>> sweep = noise_sweep(pair, NoiseModel(), "length_km", [0, 25], shots=100)
            >>> sweep.to_csv().splitlines()[2].split(",")[:3]
            ['25.0', '100', '0.1']
        """
        rows = [_columns(report) for report in self.reports]
        body = ([value, *row.values()] for value, row in zip(self.values, rows, strict=True))
        return csv_text([[self._label, *rows[0]], *body])

    def save_csv(self, path: FilePath) -> None:
        """Write `to_csv()`, whole or not at all.

        Args:
            path: The file to write.

        Raises:
            InputError: If it cannot be written.

        Example:
            >>> sweep.save_csv("sweep.csv")  # doctest: +SKIP
        """
        write_whole(path, self.to_csv())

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
            >>> figure = sweep.plot("sweep.png")  # doctest: +SKIP
        """
        figure = windowless_figure((9, 3.6), "constrained")
        fidelity, delivery = figure.subplots(1, 2, sharex=True)
        points = sorted(zip(self.values, self.reports, strict=True), key=lambda point: point[0])
        values = [value for value, _ in points]
        for prefix, label, style in (("", "protocol", "o-"), ("direct_", "direct", "s--")):
            estimates = (astuple(getattr(report, f"{prefix}fidelity")) for _, report in points)
            middle, low, high = zip(*estimates, strict=True)
            (line,) = fidelity.plot(values, middle, style, label=label, markersize=4)
            fidelity.fill_between(values, low, high, color=line.get_color(), alpha=0.25)
            chances = [getattr(report, f"{prefix}delivery_probability") for _, report in points]
            delivery.plot(values, chances, style, label=label, markersize=4)
        if 0 < min(chances) < max(chances) / 100:
            delivery.set_yscale("log")
        label = printable(self._label)
        for axes, title in ((fidelity, "fidelity"), (delivery, "delivery probability")):
            axes.set_xlabel(label, parse_math=False, usetex=False)
            axes.set_ylabel(title)
            axes.grid(alpha=0.3)
            axes.legend()
        if path is not None:
            save_figure(figure, path)
        return figure

    @property
    def _label(self) -> str:
        return self.parameter if self.party is None else f"{self.party}.{self.parameter}"


def _columns(report: NoiseReport) -> dict[str, float]:
    columns = {
        "shots": report.shots,
        "delivery_probability": report.delivery_probability,
        "direct_delivery_probability": report.direct_delivery_probability,
    }
    parts: dict[str, NoiseReport | ClusterFidelity] = {"": report}
    parts |= {f"cluster_{i}_": cluster for i, cluster in enumerate(report.clusters, 1)}
    for prefix, part in parts.items():
        for name in ("fidelity", "direct_fidelity"):
            names = (f"{prefix}{name}{end}" for end in ("", "_low", "_high"))
            columns.update(zip(names, astuple(getattr(part, name)), strict=True))
    return columns
