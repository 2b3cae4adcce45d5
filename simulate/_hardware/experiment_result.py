"""What an experiment shows, as figures, a table and a chart."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from simulate._support.estimates import Estimate
from simulate._support.figures import PALETTE, add_key, save_figure, style_chart, windowless_figure
from simulate._support.files import FilePath
from simulate._support.graphs import Vertex, name_some
from simulate._support.html_tables import html_table
from simulate._support.messages import counted, printable
from simulate._support.vertex_names import encode_name, sets_json

_LONGEST_NAME = 16
_QUBITS_IN_A_ROW = 60
_MITIGATED = "readout-corrected (no strict bound)"


@dataclass(frozen=True, kw_only=True)
class ClusterWitness:
    """A lower bound on one cluster's fidelity, with the interval of that bound.

    Attributes:
        qubits: The cluster.
        fidelity_bound: The estimated bound, cut off at 0. The true fidelity may be higher.
        mitigated_bound: With `mitigate_readout`, the same figure with the calibrated readout
            errors undone. It is no strict bound, and `entangled` ignores it.
    """

    qubits: frozenset[Vertex]
    fidelity_bound: Estimate
    mitigated_bound: Estimate | None = None

    @property
    def entangled(self) -> bool:
        """Whether the whole interval lies above 1/2. False means "not shown", not "separable"."""
        return len(self.qubits) > 1 and self.fidelity_bound.low > 0.5

    @property
    def verdict(self) -> str:
        """In words: "entangled", "not witnessed" or "one qubit"."""
        if len(self.qubits) == 1:
            return "one qubit"
        return "entangled" if self.entangled else "not witnessed"


@dataclass(frozen=True, kw_only=True, repr=False)
class ExperimentResult:
    """The expectation of each qubit's stabilizer, and a witness for each cluster, largest first.

    Attributes:
        stabilizers: For each qubit, the expectation of X on it and Z on its neighbours in the
            target.
        clusters: A `ClusterWitness` for each component of the target.
        shots: The least number of shots of any setting.
        confidence: The level of the intervals.
        mitigated_stabilizers: With `mitigate_readout`, the expectations with the calibrated
            readout errors undone.
    """

    stabilizers: Mapping[Vertex, Estimate]
    clusters: tuple[ClusterWitness, ...]
    shots: int
    confidence: float
    mitigated_stabilizers: Mapping[Vertex, Estimate] | None = None

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data.

        Returns:
            What `graphstates experiment --json` prints, without the keys about the job and the fit.

        Raises:
            InputError: If a qubit's name has no JSON form.

        Example:
            >>> import networkx as nx
            >>> from simulate import Protocol, stabilizer_experiment
            >>> pair = Protocol(nx.path_graph("ab"), {}, {}, nx.path_graph("ab"))
            >>> stabilizer_experiment(pair).simulate(shots=100).to_dict()["shots"]
            100
        """
        members = sets_json((cluster.qubits for cluster in self.clusters), self.stabilizers)
        mitigated = self.mitigated_stabilizers or {}
        clusters = [
            {
                "qubits": qubits,
                "fidelity_bound": asdict(cluster.fidelity_bound),
                "entangled": cluster.entangled,
                **_if_any("mitigated_bound", cluster.mitigated_bound),
            }
            for qubits, cluster in zip(members, self.clusters, strict=True)
        ]
        stabilizers = [
            {"qubit": encode_name(q), **asdict(found), **_if_any("mitigated", mitigated.get(q))}
            for q, found in self.stabilizers.items()
        ]
        return {
            "shots": self.shots,
            "confidence": self.confidence,
            "clusters": clusters,
            "stabilizers": stabilizers,
        }

    def plot(self, path: FilePath | None = None) -> Any:
        """Chart each cluster's bound and each stabilizer, with their intervals.

        Args:
            path: A .png, .svg or .pdf file to save it in, if any.

        Returns:
            The matplotlib figure.

        Raises:
            InputError: If the file cannot be written.
            MissingExtraError: Without matplotlib.

        Example:
            >>> import networkx as nx
            >>> from simulate import Protocol, stabilizer_experiment
            >>> path = nx.path_graph(3)
            >>> result = stabilizer_experiment(Protocol(path, {}, {}, path)).simulate(shots=100)
            >>> len(result.plot().axes)
            2
        """
        members = [
            (qubit, PALETTE[number % len(PALETTE)])
            for number, cluster in enumerate(self.clusters)
            for qubit in self._in_order(cluster)
        ]
        count = -(-len(members) // _QUBITS_IN_A_ROW)
        length = -(-len(members) // count)
        figure = windowless_figure((max(7, 1 + 0.17 * length), 3 + 2.6 * count), "constrained")
        top, *rows = figure.subplots(1 + count)
        self._plot_bounds(top)
        for number, axes in enumerate(rows):
            self._plot_stabilizers(axes, members[number * length : (number + 1) * length], length)
        figure.suptitle(self._heading())
        add_key(figure, loc="outside lower center", ncols=2)
        if path is not None:
            save_figure(figure, path)
        return figure

    def _plot_bounds(self, axes: Any) -> None:
        for x, cluster in enumerate(self.clusters):
            colour = PALETTE[x % len(PALETTE)]
            axes.bar(x, cluster.fidelity_bound.value, 0.6, color=colour, alpha=0.35)
            _plot_points(axes, x, cluster.fidelity_bound, cluster.mitigated_bound, colour)
        axes.axhline(0.5, color="0.3", linestyle="--", linewidth=1, label="entangled above 1/2")
        if self.mitigated_stabilizers:
            axes.plot([], [], "D", color="0.3", markerfacecolor="none", label=_MITIGATED)
        sizes = [str(len(cluster.qubits)) for cluster in self.clusters]
        axes.set_xticks(range(len(sizes)), sizes)
        margin = max(0.7, 3 - len(sizes) / 2)
        axes.set_xlim(-margin, len(sizes) - 1 + margin)
        axes.set_ylim(-0.03, 1.05)
        style_chart(axes, "cluster (number of qubits)", "fidelity, at least")

    def _plot_stabilizers(
        self, axes: Any, members: Sequence[tuple[Vertex, str]], length: int
    ) -> None:
        mitigated = self.mitigated_stabilizers or {}
        for x, (qubit, colour) in enumerate(members):
            _plot_points(axes, x, self.stabilizers[qubit], mitigated.get(qubit), colour)
        names = [_short(qubit) for qubit, _ in members]
        upright = length * (1 + max(map(len, names))) > 70
        axes.set_xticks(range(len(names)), names, rotation=90 * upright, parse_math=False)
        least = min(0.9, *(estimate.low for estimate in self.stabilizers.values()))
        margin = 0.06 * (1 - least)
        axes.set(xlim=(-0.7, length - 0.3), ylim=(least - margin, 1 + margin))
        style_chart(axes, "qubit", "stabilizer's expectation")

    def _in_order(self, cluster: ClusterWitness) -> list[Vertex]:
        return [qubit for qubit in self.stabilizers if qubit in cluster.qubits]

    def _heading(self) -> str:
        return f"{counted(self.shots, 'shot')} a setting, {100 * self.confidence:g}% intervals"

    def __repr__(self) -> str:
        least = min(cluster.fidelity_bound.value for cluster in self.clusters)
        return (
            f"ExperimentResult(clusters={len(self.clusters)}, "
            f"entangled={sum(cluster.entangled for cluster in self.clusters)}, "
            f"least_fidelity_bound={least:.4f}, shots={self.shots})"
        )

    def _repr_html_(self) -> str:
        header = ["cluster", "fidelity, at least", "verdict", _MITIGATED]
        columns = 4 if self.mitigated_stabilizers else 3
        rows = (
            [name_some(self._in_order(c)), c.fidelity_bound, c.verdict, c.mitigated_bound][:columns]
            for c in self.clusters
        )
        return html_table(f"Experiment: {self._heading()}", rows, header[:columns])


def _if_any(key: str, estimate: Estimate | None) -> dict[str, object]:
    return {key: asdict(estimate)} if estimate else {}


def _plot_points(axes: Any, x: int, raw: Estimate, mitigated: Estimate | None, colour: str) -> None:
    styles = ({"marker": "o"}, {"marker": "D", "markerfacecolor": "none"})
    for estimate, style in zip((raw, mitigated), styles, strict=True):
        if estimate is not None:
            axes.vlines(x, estimate.low, estimate.high, color=colour, linewidth=1)
            axes.plot(x, estimate.value, color=colour, markersize=4.5, **style)


def _short(qubit: Vertex) -> str:
    name = printable(qubit)
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
