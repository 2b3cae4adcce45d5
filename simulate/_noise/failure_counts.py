"""Counting the shots in which each cluster comes out right.

Pauli noise turns a graph state into an orthogonal one or leaves it alone, so the fidelity is the
share of shots in which no stabilizer flips. stim's flip simulator keeps a row of bits for each
stabilizer; joining and counting those rows spares the transposition that dominates its samplers.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import stim
from numpy.typing import NDArray

_BATCH_SHOTS = 1 << 14
_BATCH_BITS = 1 << 27
_BATCHES_PER_PIECE = 16
_WORD_SHOTS = 256


class Piece(NamedTuple):
    """Some shots of one circuit. Its seed does not depend on who runs it."""

    circuit: str
    cluster_sizes: Sequence[int]
    shots: int
    batch: int
    seed: tuple[int, ...]


def shot_pieces(
    circuit: str, qubits: int, cluster_sizes: Sequence[int], shots: int, seed: tuple[int, ...]
) -> Iterator[Piece]:
    """The shots in pieces of bounded time and memory."""
    words = min(_BATCH_SHOTS, _BATCH_BITS // max(qubits, 1), shots + _WORD_SHOTS - 1) // _WORD_SHOTS
    batch = max(words, 1) * _WORD_SHOTS
    size = batch * _BATCHES_PER_PIECE
    for index, start in enumerate(range(0, shots, size)):
        yield Piece(circuit, cluster_sizes, min(size, shots - start), batch, (*seed, index))


def count_failures(piece: Piece) -> NDArray[np.int64]:
    """The shots that spoil each cluster, and last those that spoil any."""
    failures = np.zeros(len(piece.cluster_sizes) + 1, dtype=np.int64)
    if not piece.cluster_sizes:
        return failures
    circuit = stim.Circuit(piece.circuit)
    starts = np.cumsum([0, *piece.cluster_sizes[:-1]])
    simulator = stim.FlipSimulator(
        batch_size=piece.batch,
        disable_stabilizer_randomization=True,  # The protocol is verified for every outcome.
        seed=int(np.random.SeedSequence(piece.seed).generate_state(1, np.uint64)[0]),
    )
    for done in range(0, piece.shots, piece.batch):
        simulator.clear()
        simulator.do(circuit)
        flips = np.ascontiguousarray(simulator.get_detector_flips(bit_packed=True)).view(np.uint64)
        counted = np.packbits(np.arange(piece.batch) < piece.shots - done).view(np.uint64)
        spoilt = np.bitwise_or.reduceat(flips, starts) & counted
        failures[:-1] += np.bitwise_count(spoilt).sum(axis=1, dtype=np.int64)
        failures[-1] += np.bitwise_count(np.bitwise_or.reduce(spoilt)).sum(dtype=np.int64)
    return failures
