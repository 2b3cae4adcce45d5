"""Run, check and export protocols on graph states.

This package never imports `graphstates`, so the checker shares no logic with the solvers.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from simulate._delivery.builder import DeliveryBuilder
    from simulate._delivery.delivery import Delivery
    from simulate._hardware.device_run import DeviceRun
    from simulate._hardware.experiment import Experiment, stabilizer_experiment
    from simulate._hardware.experiment_result import ClusterWitness, ExperimentResult
    from simulate._hardware.fitting import BackendFit, fit_backend
    from simulate._model.instruction_sheets import InstructionSheet
    from simulate._model.protocol_data import Correction
    from simulate._network.link_model import LinkModel
    from simulate._network.network_report import (
        DeliveredCluster,
        FibreLoad,
        NetworkReport,
        Route,
        SiteNeeds,
    )
    from simulate._network.simulate_network import network_sweep, simulate_network
    from simulate._network.sweep_result import NetworkSweep
    from simulate._noise.noise_model import NoiseModel
    from simulate._noise.noisy_fidelity import noise_sweep, noisy_fidelity
    from simulate._noise.results import ClusterFidelity, NoiseReport, NoiseSweep
    from simulate._protocol import Protocol
    from simulate._support.errors import InputError, InputNote, MissingExtraError, VerificationError
    from simulate._support.estimates import Estimate
    from simulate._support.progress import Progress
    from simulate._verify.circuit_verifier import verify_circuit
    from simulate._verify.verification import Failure, Verification
    from simulate._verify.verifier import verify
else:
    from simulate._support.public_names import lazy_exports as _lazy_exports

    __getattr__, __dir__ = _lazy_exports(__name__, __file__)

__all__ = [
    "BackendFit",
    "ClusterFidelity",
    "ClusterWitness",
    "Correction",
    "DeliveredCluster",
    "Delivery",
    "DeliveryBuilder",
    "DeviceRun",
    "Estimate",
    "Experiment",
    "ExperimentResult",
    "Failure",
    "FibreLoad",
    "InputError",
    "InputNote",
    "InstructionSheet",
    "LinkModel",
    "MissingExtraError",
    "NetworkReport",
    "NetworkSweep",
    "NoiseModel",
    "NoiseReport",
    "NoiseSweep",
    "Progress",
    "Protocol",
    "Route",
    "SiteNeeds",
    "Verification",
    "VerificationError",
    "fit_backend",
    "network_sweep",
    "noise_sweep",
    "noisy_fidelity",
    "simulate_network",
    "stabilizer_experiment",
    "verify",
    "verify_circuit",
]
