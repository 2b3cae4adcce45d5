"""The bits in Qiskit's results: a Sampler's, those of `backend.run`, or plain counts."""

import re
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simulate._support.backends import MAX_DEVICE_SHOTS, first_line
from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.messages import quoted

_REMEDY = (
    "give the result of this protocol's circuit, such as job.result()[0], or the counts of all "
    "its registers, such as job.result()[0].join_data().get_counts()"
)


class _Counted(NamedTuple):
    """One circuit's part of the result of `backend.run`."""

    counts: Mapping[str, int]
    metadata: object


def circuit_results(results: Any) -> list[Any]:
    """One result for each circuit of a job."""
    if hasattr(results, "get_counts") and hasattr(results, "results"):
        return _counted(results)
    if isinstance(results, Mapping) or hasattr(results, "data"):
        return [results]
    return list(results) if isinstance(results, Iterable) else []


def _counted(result: Any) -> list[_Counted]:
    try:
        return [
            _Counted(result.get_counts(index), (part.header or {}).get("metadata"))
            for index, part in enumerate(result.results)
        ]
    except require("qiskit", "qiskit").QiskitError as error:
        raise InputError(
            f"the result holds no counts ({first_line(error)}); mend that and run it again"
        ) from None


def circuit_metadata(result: Any) -> Mapping[str, Any]:
    """What the circuit's metadata was, if its result says."""
    metadata = getattr(result, "metadata", None)
    if isinstance(metadata, Mapping) and not isinstance(result, _Counted):
        metadata = metadata.get("circuit_metadata")
    return metadata if isinstance(metadata, Mapping) else {}


def recorded_bits(result: Any, sizes: Mapping[str, int]) -> NDArray[np.bool_]:
    """A column for each shot, and a row for each bit. The registers come in the circuit's order."""
    if isinstance(result, _Counted):
        result = result.counts
    if isinstance(result, Mapping):
        rows = _counted_bits(result, sizes)
    else:
        rows = np.concatenate([_sampled_bits(result, *register) for register in sizes.items()])
    if not rows.size:
        raise InputError(f"the result holds no shots; {_REMEDY}")
    return rows


def _sampled_bits(result: Any, name: str, size: int) -> NDArray[np.bool_]:
    """Qiskit packs the highest bit first."""
    packed = getattr(getattr(result, "data", None), name, None)
    if getattr(packed, "num_bits", None) != size or packed is None or packed.array.ndim != 2:
        raise InputError(f"the result has no register {name!r} of {size:,} bits; {_REMEDY}")
    return np.unpackbits(packed.array, axis=1)[:, ::-1][:, :size].T.astype(np.bool_, order="C")


def _counted_bits(counts: Mapping[Any, Any], sizes: Mapping[str, int]) -> NDArray[np.bool_]:
    """A key ends in the first register's first bit.

    Numbers are refused as keys, since they would hide that a register is missing.
    """
    shape = re.compile(" ?".join(f"[01]{{{size}}}" for size in reversed(list(sizes.values()))))
    for key, shots in counts.items():
        if not (isinstance(key, str) and shape.fullmatch(key)):
            parts = [f"{size:,} of {name!r}" for name, size in sizes.items()]
            raise InputError(
                f"the counts have the key {quoted(key)}, but its bits should be "
                f"{' and then '.join(reversed(parts))}; {_REMEDY}"
            )
        if not isinstance(shots, Integral) or int(shots) < 0:
            raise InputError(
                f"the count of {quoted(key)} is {quoted(shots)}; give whole numbers of shots"
            )
    if sum(map(int, counts.values())) > MAX_DEVICE_SHOTS:
        raise InputError(f"the counts hold over {MAX_DEVICE_SHOTS:,} shots; give at most that many")
    digits = np.frombuffer("".join(counts).replace(" ", "").encode(), np.uint8)
    patterns = (digits == ord("1")).reshape(len(counts), sum(sizes.values()))[:, ::-1].T
    return np.repeat(patterns, np.array(list(counts.values()), np.int64), axis=1)
