"""Run, check and export protocols on graph states.

This package never imports `graphstates`, so the checker shares no logic with the solvers.
"""

from simulate._errors import InputError, InputNote, MissingExtraError, VerificationError
from simulate._estimates import Estimate
from simulate._hardware.experiment import Experiment, stabilizer_experiment
from simulate._hardware.fitting import BackendFit, fit_backend
from simulate._hardware.witness import ClusterWitness, ExperimentResult
from simulate._model import Correction
from simulate._noise.fidelity import noise_sweep, noisy_fidelity
from simulate._noise.model import NoiseModel
from simulate._noise.results import ClusterFidelity, NoiseReport, NoiseSweep
from simulate._parties import InstructionSheet
from simulate._progress import Progress
from simulate._protocol import Protocol
from simulate._verification import Failure, Verification
from simulate._verifier import verify, verify_circuit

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
