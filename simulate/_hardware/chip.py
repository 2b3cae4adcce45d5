"""What each step costs on a chip.

A cost is minus the logarithm of the chance that the step has no error, so costs add.
"""

import math
from statistics import median
from typing import Any

import numpy as np

from simulate._support.backends import error_rate
from simulate._support.extras import require
from simulate._support.graphs import Graph, positions

#: Costs that differ by less are equal.
TINY = 1e-9
# Without it, a backend that has no calibration would make every route free.
_LEAST_GATE_COST = 1e-5
_WORST_ERROR = 0.999


def cost_of(error: float) -> float:
    """The cost of a step with this error rate."""
    return -math.log1p(-min(error, _WORST_ERROR))


class Chip:
    """A connected working part of a backend. Its sites count from 0, in the order of `physical`.

    `gate[a][b]` is the cost of one gate on a coupler, and `edge[a][b]` that of an edge between any
    two sites, if the qubits in between are fresh: one gate, and two for each move. `near[a]` holds
    the sites for which the coupler itself is the cheapest way.
    """

    def __init__(self, couplers: Graph, target: Any) -> None:
        self.physical: list[int] = list(couplers)
        self._target = target
        site = positions(couplers)
        self.pulse = [cost_of(error_rate(target, "sx", qubit)) for qubit in couplers]
        self.gate: list[dict[int, float]] = [{} for _ in couplers]
        for u, v in couplers.edges:
            a, b = site[u], site[v]
            cost = cost_of(couplers[u][v]["error"]) + (self.pulse[a] + self.pulse[b]) / 2
            self.gate[a][b] = self.gate[b][a] = max(cost, _LEAST_GATE_COST)
        self.typical_gate = median([c for row in self.gate for c in row.values()] or [0.0])
        self.edge = self._edge_costs()
        self.near = [
            {b for b, cost in row.items() if cost <= self.edge[a][b] + TINY}
            for a, row in enumerate(self.gate)
        ]

    def __len__(self) -> int:
        return len(self.physical)

    def readout(self, instruction: str) -> list[float]:
        """The cost of this kind of measurement at each site."""
        return [cost_of(error_rate(self._target, instruction, qubit)) for qubit in self.physical]

    def _edge_costs(self) -> list[list[float]]:
        """Shortest paths through two copies of the chip: before the gate, and after it."""
        once = np.zeros((len(self), len(self)))
        for a, row in enumerate(self.gate):
            once[a, list(row)] = list(row.values())
        both = np.block([[2 * once, once], [0 * once, 2 * once]])
        paths = require("scipy.sparse.csgraph", "qiskit").dijkstra(both, indices=range(len(self)))
        costs: list[list[float]] = paths[:, len(self) :].tolist()
        return costs
