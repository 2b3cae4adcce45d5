"""The parameters of a noisy network, and their values at each party."""

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any, Self

from simulate._model.instruction_sheets import find_parties
from simulate._model.protocol_data import ProtocolData
from simulate._noise.settings import read_settings
from simulate._support.errors import InputError
from simulate._support.files import FilePath
from simulate._support.graphs import Vertex
from simulate._support.messages import source_name

_CHANNEL = ("depolarizing", "pauli_x", "pauli_y", "pauli_z")
_LINK = ("length_km", "loss_db_per_km", "speed_km_per_ms", *_CHANNEL)
_PROBABILITIES = (*_CHANNEL, "gate_error", "cz_error", "measurement_error")
_POSITIVE = ("t2_ms", "speed_km_per_ms")
_NETWORK_WIDE = ("cz_error", "hold_ms")
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class NoiseModel:
    """A provider who prepares the state and keeps the ancillas, with a link to each party.

    Each value holds everywhere, unless `parties` gives a party its own. The defaults are free of
    noise. docs/guide/noise.md says where each error strikes.

    >>> model = NoiseModel(length_km=10, depolarizing=0.01, parties={"c": {"length_km": 50}})
    >>> model.parties["c"]
    {'length_km': 50.0}
    """

    length_km: float = 0.0
    loss_db_per_km: float = 0.2
    speed_km_per_ms: float = 200.0
    depolarizing: float = 0.0
    pauli_x: float = 0.0
    pauli_y: float = 0.0
    pauli_z: float = 0.0
    gate_error: float = 0.0
    cz_error: float = 0.0
    measurement_error: float = 0.0
    t2_ms: float = math.inf
    hold_ms: float = 0.0
    parties: Mapping[Any, Mapping[str, float]] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        for name in PARAMETERS:
            object.__setattr__(self, name, _checked(name, getattr(self, name)))
        total = sum(getattr(self, name) for name in _CHANNEL)
        if total > 1 + _ROUNDING:
            raise InputError(f"{', '.join(_CHANNEL)} add up to {total:g}; keep their sum within 1")
        if not isinstance(self.parties, Mapping):
            raise InputError("parties must map each name to its settings, as in [parties.NAME]")
        own = {party: self._own_values(party, values) for party, values in self.parties.items()}
        object.__setattr__(self, "parties", own)

    @classmethod
    def load(cls, path: FilePath, *, encoding: str | None = None) -> Self:
        """Read a TOML file: the values on top, then a table `[parties.NAME]` for each exception."""
        settings = read_settings(path, encoding)
        try:
            return cls(**_by_parameter(settings, [*PARAMETERS, "parties"]))
        except InputError as error:
            raise InputError(f"{source_name(path)}: {error}") from None

    def _own_values(self, party: Vertex, values: object) -> dict[str, float]:
        try:
            if not isinstance(values, Mapping):
                raise InputError("give it a table of settings, such as length_km = 10")
            own = _by_parameter(values, PARAMETERS)
            for name in _NETWORK_WIDE:
                if name in own:
                    raise InputError(f"{name} is one value for all; set it above the parties")
            local = replace(self, parties={}, **own)
        except InputError as error:
            raise InputError(f"party {party!r:.80}: {error}") from None
        return {name: getattr(local, name) for name in own}


PARAMETERS = tuple(entry.name for entry in fields(NoiseModel) if entry.name != "parties")


def parameter_name(typed: object, known: Iterable[str] = PARAMETERS) -> str:
    """The parameter that is meant, in any case and with hyphens or spaces for underscores."""
    name = str(typed).strip().lower().replace("-", "_").replace(" ", "_").replace("ising", "izing")
    names = list(known)
    if name in names:
        return name
    close = difflib.get_close_matches(name[:80], names, n=1)
    hint = f"did you mean {close[0]}?" if close else f"use {', '.join(names)}"
    raise InputError(f"{typed!r:.80} is no noise setting; {hint}")


def _by_parameter(values: Mapping[Any, object], known: Iterable[str]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for typed, value in values.items():
        name = parameter_name(typed, known)
        if name in result:
            raise InputError(f"{name} is set twice; keep one")
        result[name] = value
    return result


def _checked(name: str, value: object) -> float:
    if isinstance(value, Mapping):
        raise InputError(f"{name} takes one number; put a party's own value under parties")
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} is {value!r:.40}; give a plain number, with no quotes or unit")
    try:
        number = float(value)
    except OverflowError:
        raise InputError(f"{name} has hundreds of digits; give a smaller number") from None
    if name in _PROBABILITIES:
        valid, remedy = 0 <= number <= 1, "a probability from 0 to 1"
    elif name in _POSITIVE:
        valid, remedy = number > 0, "a number above 0, or inf"
    else:
        valid, remedy = 0 <= number < math.inf, "a finite number, at least 0"
    if not valid:
        raise InputError(f"{name} is {number!r}; give {remedy}")
    return number


def named_as_in(model: NoiseModel, protocol: ProtocolData) -> NoiseModel:
    """The same model, with its parties under the protocol's own names."""
    return replace(model, parties=_own_values_by_qubit(model, protocol))


def _own_values_by_qubit(model: NoiseModel, protocol: ProtocolData) -> dict[Vertex, Any]:
    if not isinstance(model, NoiseModel):
        raise InputError("the noise must be a NoiseModel; use NoiseModel(...) or NoiseModel.load")
    own: dict[Vertex, Any] = {}
    parties = find_parties(model.parties, protocol)
    for party, values in zip(parties, model.parties.values(), strict=True):
        if party in own:
            raise InputError(f"the party {party!r} has two sets of values; merge them")
        own[party] = values
    return own


def local_models(model: NoiseModel, protocol: ProtocolData) -> dict[Vertex, NoiseModel]:
    """The values that hold at each qubit. An ancilla stays with the provider, so it has no link."""
    own = _own_values_by_qubit(model, protocol)
    shared = replace(model, parties={})
    no_link: dict[str, Any] = dict.fromkeys(("length_km", *_CHANNEL), 0.0)
    provider = replace(shared, **no_link)
    local = dict.fromkeys(protocol.resource, shared) | dict.fromkeys(protocol.ancillas, provider)
    for party, values in own.items():
        if local[party] is provider and (link := [name for name in values if name in _LINK]):
            raise InputError(f"{party!r} is an ancilla and has no link; remove its {link[0]}")
        local[party] = replace(local[party], **values)
    return local


def with_value(model: NoiseModel, name: str, value: Any, party: Vertex | None) -> NoiseModel:
    """The model with one value replaced: the party's own, or else the common one."""
    if party is None:
        return replace(model, **{name: value})
    own = {**model.parties.get(party, {}), name: value}
    return replace(model, parties={**model.parties, party: own})
