"""The versioned JSON file of a device run. docs/guide/hardware.md describes it."""

import base64
import binascii
import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from simulate._hardware.experiment_plan import ExperimentPlan
from simulate._hardware.qiskit_export import Bits
from simulate._model.protocol_data import ProtocolData
from simulate._model.saved_format import from_json, to_json
from simulate._support.errors import InputError
from simulate._support.json_parsing import parse_json

_FORMAT = "graphstates-run"
_VERSION = 1
_REMEDY = "restore the file, or move it away and pick the job up by its id and its protocol"


class RunRecord(NamedTuple):
    """What the file holds. `cost` has the figures of the fit, and `bits` is None at first."""

    job_id: str
    backend: str | None
    cost: Mapping[str, float]
    plan: ExperimentPlan
    bits: Sequence[Bits] | None


def run_text(record: RunRecord) -> str:
    """The file's text, one field a line."""
    plan = record.plan
    document = {
        "format": _FORMAT,
        "version": _VERSION,
        "job": record.job_id,
        "backend": record.backend,
        "protocol": json.loads(to_json(plan.protocol)),
        "settings": ["".join(bases.values()) for bases in plan.settings],
        "feed_forward": plan.feed_forward,
        "fingerprints": plan.fingerprints(),
        "layout": plan.layout,
        "readout_errors": plan.readout_errors,
        "cost": dict(record.cost),
        "bits": [_packed(bits, plan.protocol) for bits in record.bits] if record.bits else None,
    }
    lines = (f'  "{key}": {json.dumps(value)}' for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _packed(bits: Bits, protocol: ProtocolData) -> dict[str, object]:
    rows = [bits[qubit] for qubit in protocol.resource]
    texts = [base64.b64encode(np.packbits(row).tobytes()).decode() for row in rows]
    return {"shots": len(rows[0]), "qubits": texts}


def read_run(text: str, source: str) -> RunRecord:
    """The record in a file's text."""
    document = parse_json(text, source)
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise InputError(f"{source}: not a graphstates run; give a job's id or its job-ID.json")
    fields = _Fields(document, source)
    if (version := fields.one("version", int)) > _VERSION:
        raise InputError(
            f"{source}: run format {version} is newer than version {_VERSION}, the last that this "
            "release reads; upgrade graphstates"
        )
    protocol = from_json(ProtocolData, json.dumps(fields.one("protocol", dict)), source)
    settings, size = fields.many("settings", str), len(protocol.resource)
    fields.check("settings", all(0 < len(text) == len(protocol.target) for text in settings))
    plan = ExperimentPlan(
        protocol,
        [dict(zip(protocol.target, text, strict=True)) for text in settings],
        fields.one("feed_forward", bool),
        fields.optional("layout", size, int),
        fields.optional("readout_errors", size, float, int),
    )
    if fields.many("fingerprints", str) != plan.fingerprints():
        raise InputError(f"{source}: the plan was changed after the job was sent; {_REMEDY}")
    cost = fields.one("cost", dict)
    fields.check("cost", all(type(value) in (int, float) for value in cost.values()))
    packed = fields.optional("bits", len(settings), dict)
    return RunRecord(
        job_id=fields.one("job", str),
        backend=fields.one("backend", str, type(None)),
        cost=cost,
        plan=plan,
        bits=packed and [_unpacked(_Fields(entry, source), protocol) for entry in packed],
    )


def _unpacked(fields: "_Fields", protocol: ProtocolData) -> Bits:
    shots, texts = fields.one("shots", int), fields.many("qubits", str)
    try:
        rows = [base64.b64decode(text.encode(), validate=True) for text in texts]
    except binascii.Error:
        rows = []
    sizes = [len(row) for row in rows]
    fields.check("bits", shots > 0 and sizes == [(shots + 7) // 8] * len(protocol.resource))
    return {
        qubit: np.unpackbits(np.frombuffer(row, np.uint8), count=shots).astype(np.bool_)
        for qubit, row in zip(protocol.resource, rows, strict=True)
    }


class _Fields:
    """The members of a JSON object, by type."""

    def __init__(self, members: dict[str, Any], source: str) -> None:
        self._members, self._source = members, source

    def check(self, key: str, is_right: bool) -> None:
        if not is_right:
            raise InputError(f"{self._source}: the field {key!r} is missing or damaged; {_REMEDY}")

    def one(self, key: str, *kinds: type) -> Any:
        self.check(key, key in self._members and type(self._members[key]) in kinds)
        return self._members[key]

    def many(self, key: str, *kinds: type) -> list[Any]:
        items: list[Any] = self.one(key, list)
        self.check(key, bool(items) and all(type(item) in kinds for item in items))
        return items

    def optional(self, key: str, length: int, *kinds: type) -> list[Any] | None:
        if self.one(key, list, type(None)) is None:
            return None
        self.check(key, len(self._members[key]) == length)
        return self.many(key, *kinds)
