"""Carrying each shot's Pauli errors through the sites' circuits and the protocol."""

from typing import Any

from simulate._network.kernels import records as r
from simulate._network.kernels.draws import (
    any_but_identity,
    begin,
    compiled,
    inner,
    pauli,
    storage_error,
    strikes,
)


@inner
def _image(error: int, of_x: int, of_z: int) -> int:
    """An error with each X replaced by one Pauli and each Z by another, given as two bits each."""
    return pauli(of_x, error & r.ALL_SOURCES) ^ pauli(of_z, error // r.Z_BITS)


@compiled
def fill_flips(
    program: Any,
    times: Any,
    holds: Any,
    errors: Any,
    frame: Any,
    budget: Any,
    flips: Any,
    seed: int,
) -> float:
    """For each shot and stabilizer, the sources that flip it. Returns the time spent in memory."""
    begin(budget, seed)
    storage_ms = 0.0
    for shot in range(len(times)):
        frame[:] = 0
        for index in range(len(program)):
            op = program[index]
            kind, qubit, other = op.kind, op.qubit, op.other
            if kind == r.FEED:
                frame[qubit] ^= pauli(op.pauli, frame[other])
            elif kind in (r.CX, r.CZ):
                first, second = frame[qubit], frame[other]
                if kind == r.CX:
                    first, second = first ^ _image(second, 0, 2), second ^ _image(first, 1, 0)
                else:
                    first, second = first ^ _image(second, 2, 0), second ^ _image(first, 2, 0)
                fault = any_but_identity(16) if strikes(budget, op.hazard) else 0
                frame[qubit] = first ^ pauli(fault, r.GATES)
                frame[other] = second ^ pauli(fault >> 2, r.GATES)
            elif kind == r.MEASURE:
                # An X flips the outcome if the basis has a Z in it, and a Z if it has an X.
                wrong = _image(frame[qubit], op.pauli >> 1, op.pauli & 1)
                frame[qubit] = wrong ^ r.GATES * strikes(budget, op.hazard)
            elif kind == r.PAIR:
                frame[qubit] = errors[shot, other]
            elif kind == r.CLIFFORD:
                frame[qubit] = _image(frame[qubit], op.pauli, op.pauli >> 2)
            elif kind in (r.AGE, r.HOLD):
                ms = times[shot, op.stop] - times[shot, op.start]
                if kind == r.HOLD:
                    ms += max(holds[shot] + op.after_choice, op.at_least)
                frame[qubit] ^= storage_error(budget, ms * op.hazard, ms * op.dephasing)
                storage_ms += ms
            elif kind == r.READ:
                flips[shot, other] = frame[qubit] // r.Z_BITS
            elif strikes(budget, op.hazard):
                frame[qubit] ^= pauli(any_but_identity(4), r.GATES)
    return storage_ms
