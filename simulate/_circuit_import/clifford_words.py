"""Unitary matrices as stim gates, told by what they do and not by their names."""

from typing import Literal

import numpy as np
import stim
from numpy.typing import NDArray

from simulate._support.cliffords import NAMES
from simulate._support.stim_text import flat_steps

Matrix = NDArray[np.complex128]
#: stim gates, each with places in the operation's list of qubits.
Word = list[tuple[str, tuple[int, ...]]]

#: Wider gates are read part by part, as their matrices grow too fast.
MATRIX_QUBITS = 4
# stim gives its matrices in single precision.
TOLERANCE = 1e-6
_NAMED = {str(stim.Tableau.from_named_gate(g)): g for g in (*NAMES, "CZ", "CX", "CY", "SWAP")}


def word_of_matrix(matrix: Matrix, endian: Literal["little", "big"]) -> Word | None:
    """The matrix up to a phase, or None if it is no Clifford."""
    if len(matrix) == 1:
        return []
    try:
        tableau = stim.Tableau.from_unitary_matrix(matrix, endian=endian)
    except ValueError:
        return None
    # stim rounds to a nearby Clifford, so the angle is checked here.
    rounded = tableau.to_unitary_matrix(endian=endian)
    overlap = np.vdot(rounded, matrix)
    if not np.abs(matrix * abs(overlap) - rounded * overlap).max() < TOLERANCE * abs(overlap):
        return None
    if name := _NAMED.get(str(tableau)):
        return [(name, tuple(range(len(tableau))))]
    return [
        (step.name, tuple(target.value for target in group))
        for step in flat_steps(tableau.to_circuit())
        for group in step.target_groups()
    ]
