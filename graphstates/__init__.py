"""Graph states in quantum networks: cluster them, convert them, and prove it in stim."""

from graphstates._conversion.equivalence import LocalEquivalence, local_equivalence
from graphstates._conversion.minors import extract_bell_pair, extract_ghz, vertex_minor
from graphstates._conversion.orbit import lc_orbit
from graphstates._conversion.perturbations import (
    Perturbation,
    flip_distance,
    minimum_rank,
    rank_distance,
)
from graphstates._conversion.resources import SharedResource, distance, shared_resource
from graphstates._cuts.balanced import most_balanced_cut
from graphstates._cuts.cut import Cut, most_balanced_split
from graphstates._cuts.rank import cut_rank
from graphstates._cuts.split_decomposition import (
    SplitDecomposition,
    SplitLeaf,
    SplitNode,
    SplitTree,
    split_decomposition,
)
from graphstates._formats.backends import backend_graph
from graphstates._formats.families import graph_family
from graphstates._formats.reading import read_graph
from graphstates._integrity.clustering import Clustering
from graphstates._integrity.order import order_integrity
from graphstates._integrity.partition import ancillas_needed
from graphstates._integrity.persistency import pauli_persistency
from graphstates._integrity.solvers import (
    ancilla_integrity,
    ancillas_for_size,
    flip_integrity,
    integrity_curve,
    rank_integrity,
)
from graphstates._search import TimeLimitError
from graphstates._states.graph_state import GraphState
from graphstates._view.drawing import (
    draw_clustering,
    draw_curve,
    draw_graph,
    draw_matrices,
    draw_protocol,
    draw_split_tree,
)
from simulate import (
    BackendFit,
    ClusterFidelity,
    ClusterWitness,
    Correction,
    Estimate,
    Experiment,
    ExperimentResult,
    Failure,
    InputError,
    InputNote,
    InstructionSheet,
    MissingExtraError,
    NoiseModel,
    NoiseReport,
    NoiseSweep,
    Progress,
    Protocol,
    Verification,
    VerificationError,
    fit_backend,
    noise_sweep,
    noisy_fidelity,
    stabilizer_experiment,
    verify,
    verify_circuit,
)

__all__ = [
    "BackendFit",
    "ClusterFidelity",
    "ClusterWitness",
    "Clustering",
    "Correction",
    "Cut",
    "Estimate",
    "Experiment",
    "ExperimentResult",
    "Failure",
    "GraphState",
    "InputError",
    "InputNote",
    "InstructionSheet",
    "LocalEquivalence",
    "MissingExtraError",
    "NoiseModel",
    "NoiseReport",
    "NoiseSweep",
    "Perturbation",
    "Progress",
    "Protocol",
    "SharedResource",
    "SplitDecomposition",
    "SplitLeaf",
    "SplitNode",
    "SplitTree",
    "TimeLimitError",
    "Verification",
    "VerificationError",
    "ancilla_integrity",
    "ancillas_for_size",
    "ancillas_needed",
    "backend_graph",
    "cut_rank",
    "distance",
    "draw_clustering",
    "draw_curve",
    "draw_graph",
    "draw_matrices",
    "draw_protocol",
    "draw_split_tree",
    "extract_bell_pair",
    "extract_ghz",
    "fit_backend",
    "flip_distance",
    "flip_integrity",
    "graph_family",
    "integrity_curve",
    "lc_orbit",
    "local_equivalence",
    "minimum_rank",
    "most_balanced_cut",
    "most_balanced_split",
    "noise_sweep",
    "noisy_fidelity",
    "order_integrity",
    "pauli_persistency",
    "rank_distance",
    "rank_integrity",
    "read_graph",
    "shared_resource",
    "split_decomposition",
    "stabilizer_experiment",
    "verify",
    "verify_circuit",
    "vertex_minor",
]
