"""The cached functions through which Python calls the kernels."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numba

from graphstates._kernels import cluster_decision as clusters
from graphstates._kernels import cut_enumeration as cuts
from graphstates._kernels import separator_annealing as separators
from graphstates._kernels import state_arrays as layout
from graphstates._kernels.state_arrays import ClusterState, CutState, Words


class Kernels(NamedTuple):
    """The compiled searches. They release the interpreter lock, and stop when out of fuel."""

    search_clusters: Callable[[ClusterState, CutState], int]
    next_cut: Callable[[CutState, Words, Words, Words], int]
    anneal: Callable[..., None]


def build(*, cache: bool) -> Kernels:
    """Load the kernels from numba's cache, or compile them."""
    # numba checks only an entry point's own file and closure, so the closures hold this digest.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    digest = int(hashlib.sha256(sources).hexdigest()[:15], 16)

    def search_clusters(state: ClusterState, cut_state: CutState) -> int:
        _ = digest
        return clusters.search_clusters(state, cut_state)

    def next_cut(state: CutState, rows: Words, twinned: Words, left: Words) -> int:
        _ = digest
        return cuts.next_cut(state, numba.int64(0), rows, twinned, left)

    def anneal(state: layout.AnnealingState, temperature: float, fuel: int) -> None:
        _ = digest
        separators.anneal(state, temperature, fuel)

    def compiled(function: Callable[..., Any], *examples: object) -> Any:
        signature = tuple(map(numba.typeof, examples))
        return numba.njit([signature], cache=cache, nogil=True)(function)

    cut_state, row = layout.new_cut_state(1, 1, 1), layout.zeros(1)
    return Kernels(
        compiled(search_clusters, layout.new_cluster_state(1, 1, 1), cut_state),
        compiled(next_cut, cut_state, layout.zeros(1, 1), row, row),
        compiled(anneal, layout.AnnealingState(*[row] * 8), 1.0, 1),
    )
