"""What a clustering solver was asked, which is the condition under which its bound holds."""

from dataclasses import dataclass
from typing import Literal

from simulate._support.graphs import Vertex


@dataclass(frozen=True, kw_only=True)
class Question:
    """It has a `budget`, and asks for small clusters, or a `limit` or `groups`, to meet cheaply."""

    #: What is spent. Deletions and measurements use up the network's own qubits.
    spends: Literal["ancillas", "rank", "deletions", "measurements"] = "ancillas"
    budget: int | None = None
    #: The largest size that a cluster may have.
    limit: int | None = None
    #: The sets of qubits to set apart. With `whole`, each must stay one cluster.
    groups: tuple[frozenset[Vertex], ...] | None = None
    whole: bool = False
    keep_entangled: bool = False
