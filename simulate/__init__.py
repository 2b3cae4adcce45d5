"""Run, check and export protocols on graph states.

This package never imports `graphstates`, so the checker shares no logic with the solvers.
"""

from simulate._hardware.experiment import Experiment, stabilizer_experiment
from simulate._hardware.fitting import BackendFit, fit_backend
from simulate._hardware.witness import ClusterWitness, ExperimentResult
from simulate._model.instruction_sheets import InstructionSheet
from simulate._model.protocol_data import Correction
from simulate._noise.noise_model import NoiseModel
from simulate._noise.noisy_fidelity import noise_sweep, noisy_fidelity
from simulate._noise.results import ClusterFidelity, NoiseReport, NoiseSweep
from simulate._protocol import Protocol
from simulate._support.errors import InputError, InputNote, MissingExtraError, VerificationError
from simulate._support.estimates import Estimate
from simulate._support.progress import Progress
from simulate._support.public_names import claim_public_classes as _claim_public_classes
from simulate._verify.verification import Failure, Verification
from simulate._verify.verifier import verify, verify_circuit

__all__ = [
    "BackendFit",
    "ClusterFidelity",
    "ClusterWitness",
    "Correction",
    "Estimate",
    "Experiment",
    "ExperimentResult",
    "Failure",
    "InputError",
    "InputNote",
    "InstructionSheet",
    "MissingExtraError",
    "NoiseModel",
    "NoiseReport",
    "NoiseSweep",
    "Progress",
    "Protocol",
    "Verification",
    "VerificationError",
    "fit_backend",
    "noise_sweep",
    "noisy_fidelity",
    "stabilizer_experiment",
    "verify",
    "verify_circuit",
]

_claim_public_classes(__name__)
