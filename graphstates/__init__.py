"""Graph states in quantum networks: cluster them, convert them, and prove it in stim.

Where to start, by task. `help(graphstates.NAME)` describes each name.

Get a state
    `read_graph`, `graph_family`, `backend_graph`, `GraphState`
Break it into small clusters, or into given groups
    `ancilla_integrity`, `ancillas_for_size`, `ancillas_needed`, `clustering_menu`
Turn it into another state
    `local_equivalence`, `fewest_edges`, `distance`, `vertex_minor`, `extract_ghz`
Build it from Bell pairs, on a map or across the modules of a machine
    `fewest_pairs`, `place_on_modules`
Find its rate and its fidelity
    `simulate_network`, `LinkModel`, `noisy_fidelity`, `NoiseModel`
Plan its delivery with the hardware at hand
    `plan_network`, `hardware_needs`
Check a protocol or a circuit
    `verify`, `Protocol`
Run it on a chip
    `fit_backend`, `stabilizer_experiment`
Draw a result
    `draw_graph`, `draw_clustering`, `draw_network`
"""

from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from graphstates._clustering.ancillas_for_size import ancillas_for_size
    from graphstates._clustering.ancillas_needed import ancillas_needed
    from graphstates._clustering.integrity import (
        ancilla_integrity,
        flip_integrity,
        rank_integrity,
    )
    from graphstates._clustering.integrity_curve import integrity_curve
    from graphstates._clustering.menu.clustering_menu import ClusteringMenu, clustering_menu
    from graphstates._clustering.order_integrity import order_integrity
    from graphstates._clustering.pauli_persistency import pauli_persistency
    from graphstates._clustering.result import Clustering
    from graphstates._conversion.distance.distance import distance
    from graphstates._conversion.distance.shared_resource import SharedResource, shared_resource
    from graphstates._conversion.equivalence.lc_orbit import lc_orbit
    from graphstates._conversion.equivalence.local_equivalence import (
        LocalEquivalence,
        local_equivalence,
    )
    from graphstates._conversion.fewest_edges.fewest_edges import FewestEdges, fewest_edges
    from graphstates._conversion.fewest_edges.with_fewest_gates import with_fewest_gates
    from graphstates._conversion.minimum_rank.flip_distance import flip_distance
    from graphstates._conversion.minimum_rank.minimum_rank import minimum_rank
    from graphstates._conversion.minimum_rank.perturbation import Perturbation
    from graphstates._conversion.minimum_rank.rank_distance import rank_distance
    from graphstates._conversion.vertex_minor.extract_bell_pair import extract_bell_pair
    from graphstates._conversion.vertex_minor.extract_ghz import extract_ghz
    from graphstates._conversion.vertex_minor.vertex_minor import vertex_minor
    from graphstates._cuts.cut_rank import cut_rank
    from graphstates._cuts.most_balanced_cut import most_balanced_cut
    from graphstates._cuts.most_balanced_split import Cut, most_balanced_split
    from graphstates._distribution.fewest_pairs import fewest_pairs
    from graphstates._distribution.place_on_modules import place_on_modules
    from graphstates._distribution.result import Distribution
    from graphstates._formats.backend_graph import backend_graph
    from graphstates._formats.graph_family import graph_family
    from graphstates._formats.read_graph import read_graph
    from graphstates._planning.changes import PlanChange
    from graphstates._planning.hardware_needs import HardwareNeed, hardware_needs
    from graphstates._planning.network_plan import NetworkPlan
    from graphstates._planning.plan_network import plan_network
    from graphstates._search.bounds import Bounded
    from graphstates._search.clock import TimeLimitError
    from graphstates._splits.split_decomposition import (
        SplitDecomposition,
        SplitLeaf,
        SplitNode,
        SplitTree,
        split_decomposition,
    )
    from graphstates._states.graph_state import GraphState
    from graphstates._states.own_gates import Extraction
    from graphstates._view.curve_tables import curve_table
    from graphstates._view.drawing import (
        draw_clustering,
        draw_curve,
        draw_graph,
        draw_matrices,
        draw_network,
        draw_protocol,
        draw_split_tree,
    )
    from graphstates._view.pair_map import draw_distribution
    from simulate import (
        BackendFit,
        ClusterFidelity,
        ClusterWitness,
        Correction,
        DeliveredCluster,
        Delivery,
        DeliveryBuilder,
        DeviceRun,
        Estimate,
        Experiment,
        ExperimentResult,
        Failure,
        FibreLoad,
        InputError,
        InputNote,
        InstructionSheet,
        LinkModel,
        MissingExtraError,
        NetworkReport,
        NetworkSweep,
        NoiseModel,
        NoiseReport,
        NoiseSweep,
        Progress,
        Protocol,
        Route,
        SiteNeeds,
        Verification,
        VerificationError,
        fit_backend,
        network_sweep,
        noise_sweep,
        noisy_fidelity,
        simulate_network,
        stabilizer_experiment,
        verify,
        verify_circuit,
    )
else:
    from graphstates._startup.name_clash import import_own_simulate as _import_own_simulate

    _import_own_simulate()
    from simulate._support.public_names import lazy_exports as _lazy_exports

    __getattr__, __dir__ = _lazy_exports(__name__, __file__)

    from simulate._support.scheme_searches import SEARCHES as _SEARCHES

    # `simulate` never imports this package, so the network model is handed its search.
    _SEARCHES["fewest_pairs"] = lambda *given, **options: __getattr__("fewest_pairs")(
        *given, **options
    )

__all__ = [
    "BackendFit",
    "Bounded",
    "ClusterFidelity",
    "ClusterWitness",
    "Clustering",
    "ClusteringMenu",
    "Correction",
    "Cut",
    "DeliveredCluster",
    "Delivery",
    "DeliveryBuilder",
    "DeviceRun",
    "Distribution",
    "Estimate",
    "Experiment",
    "ExperimentResult",
    "Extraction",
    "Failure",
    "FewestEdges",
    "FibreLoad",
    "GraphState",
    "HardwareNeed",
    "InputError",
    "InputNote",
    "InstructionSheet",
    "LinkModel",
    "LocalEquivalence",
    "MissingExtraError",
    "NetworkPlan",
    "NetworkReport",
    "NetworkSweep",
    "NoiseModel",
    "NoiseReport",
    "NoiseSweep",
    "Perturbation",
    "PlanChange",
    "Progress",
    "Protocol",
    "Route",
    "SharedResource",
    "SiteNeeds",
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
    "clustering_menu",
    "curve_table",
    "cut_rank",
    "distance",
    "draw_clustering",
    "draw_curve",
    "draw_distribution",
    "draw_graph",
    "draw_matrices",
    "draw_network",
    "draw_protocol",
    "draw_split_tree",
    "extract_bell_pair",
    "extract_ghz",
    "fewest_edges",
    "fewest_pairs",
    "fit_backend",
    "flip_distance",
    "flip_integrity",
    "graph_family",
    "hardware_needs",
    "integrity_curve",
    "lc_orbit",
    "local_equivalence",
    "minimum_rank",
    "most_balanced_cut",
    "most_balanced_split",
    "network_sweep",
    "noise_sweep",
    "noisy_fidelity",
    "order_integrity",
    "pauli_persistency",
    "place_on_modules",
    "plan_network",
    "rank_distance",
    "rank_integrity",
    "read_graph",
    "shared_resource",
    "simulate_network",
    "split_decomposition",
    "stabilizer_experiment",
    "verify",
    "verify_circuit",
    "vertex_minor",
    "with_fewest_gates",
]
