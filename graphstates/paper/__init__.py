"""The paper's own algorithms and constructions, written to be read beside its text.

Bourneuf, Claudet, Kim, McCarty, Sullivan and Thomassé, "A combinatorial framework for clustering
graph states: Algorithms and hardness for rank-integrity". Docstrings cite its statements by their
numbers, and docs/proofs/paper.md lists them all. For real networks use the solvers of
`graphstates`, none of which imports this package.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from graphstates.paper._ancilla import ancilla_integrity
    from graphstates.paper._ancilla_hardness import ancilla_hardness_instance
    from graphstates.paper._deletions import clustering_from_deletion, deletion_from_perturbation
    from graphstates.paper._hardness import CliqueGadget, clique_gadget, sylvester_hadamard_graph
    from graphstates.paper._one_ancilla import (
        flip_integrity,
        most_balanced_split,
        one_ancilla_integrity,
    )
    from graphstates.paper._rank import rank_integrity
    from graphstates.paper._resources import (
        compose_resources,
        pauli_separation_graph,
        three_ways_to_remove,
    )
    from graphstates.paper._right_guess import Walkthrough, follow_guess
else:
    from simulate._support.public_names import lazy_exports as _lazy_exports

    __getattr__, __dir__ = _lazy_exports(__name__, __file__)

__all__ = [
    "CliqueGadget",
    "Walkthrough",
    "ancilla_hardness_instance",
    "ancilla_integrity",
    "clique_gadget",
    "clustering_from_deletion",
    "compose_resources",
    "deletion_from_perturbation",
    "flip_integrity",
    "follow_guess",
    "most_balanced_split",
    "one_ancilla_integrity",
    "pauli_separation_graph",
    "rank_integrity",
    "sylvester_hadamard_graph",
    "three_ways_to_remove",
]
