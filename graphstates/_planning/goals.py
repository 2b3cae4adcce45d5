"""What a plan is judged by."""

from dataclasses import dataclass
from typing import NamedTuple

from simulate import Estimate, NetworkReport

GOALS = ("fidelity", "rate", "key")


class Figures(NamedTuple):
    """The worst cluster's fidelity, the rate, and the least key of a GHZ state."""

    fidelity: float
    rate_hz: float
    key_bits_per_s: float


def worst_fidelity(report: NetworkReport) -> Estimate:
    """Qubits left alone do not count."""
    entangled = (cluster.fidelity for cluster in report.clusters if len(cluster.qubits) > 1)
    return min(entangled, key=lambda estimate: estimate.value)


def rate(report: NetworkReport) -> Estimate:
    """That of whole cycles. A stream of requests fixes it, so there that of deliveries counts."""
    return report.rate_hz if report.request_hz else report.cycle_rate_hz


def least_key(report: NetworkReport) -> Estimate | None:
    """None if no cluster is a GHZ state."""
    keys = (cluster.key_bits_per_s for cluster in report.clusters if cluster.key_bits_per_s)
    return min(keys, key=lambda estimate: estimate.value, default=None)


def figures_of(report: NetworkReport, end: str = "value") -> Figures:
    """The figures, or the "low" or "high" ends of their intervals."""
    estimates = worst_fidelity(report), rate(report), least_key(report)
    return Figures(*(getattr(estimate, end, 0.0) for estimate in estimates))


@dataclass(frozen=True)
class Goal:
    """One figure to raise, and the least that each may be."""

    name: str
    least: Figures
    keeps_rate: bool = False
    """Whether the least rate is yet to be set, as a share of the quickest plan's."""

    def shortfall(self, figures: Figures) -> float:
        """The shares by which the figures miss their least values, added up."""
        return sum(1 - x / least for x, least in zip(figures, self.least, strict=True) if x < least)

    def merit(self, figures: Figures, surely: Figures | None = None) -> tuple[float, ...]:
        """More is better. The limits must hold for the figures that are `surely` reached."""
        own = figures[GOALS.index(self.name)]
        return -self.shortfall(surely or figures), own, figures.fidelity, figures.rate_hz
