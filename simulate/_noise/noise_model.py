"""The parameters of a noisy network, and their values at each party."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from simulate._model.protocol_data import ProtocolData
from simulate._support.errors import InputError
from simulate._support.files import FilePath
from simulate._support.graphs import Vertex
from simulate._support.network_settings import hardware_values
from simulate._support.settings import by_party, by_setting, checked_number, setting_names
from simulate._support.settings_file import SettingsFile

_CHANNEL = ("depolarizing", "pauli_x", "pauli_y", "pauli_z")
LINK_NOISE = ("length_km", "loss_db_per_km", "speed_km_per_ms", *_CHANNEL)
_PROBABILITIES = (*_CHANNEL, "gate_error", "cz_error", "measurement_error")
_POSITIVE = ("t2_ms", "speed_km_per_ms")
_NETWORK_WIDE = ("cz_error", "hold_ms")
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class NoiseModel:
    """A provider who prepares the state and keeps the ancillas, with a link to each party.

    Each value holds everywhere, unless `parties` gives a party its own. The defaults are free of
    noise. docs/guide/noise.md says where each error strikes.

    Attributes:
        length_km: The length of a party's link.
        loss_db_per_km: The fibre's loss, which is heralded.
        speed_km_per_ms: The speed of photons and messages.
        depolarizing: The chance of a random Pauli on a link.
        pauli_x: The chance of X on a link.
        pauli_y: The chance of Y on a link.
        pauli_z: The chance of Z on a link.
        gate_error: The chance of a random Pauli after a preparation or a correction.
        cz_error: The chance of a random two-qubit Pauli after a CZ. It is always common.
        measurement_error: The chance of a wrong outcome.
        t2_ms: The dephasing time of a memory.
        hold_ms: The wait between delivery and the provider's choice. It is always common.
        parties: For some qubits, a mapping from these names to their own values.

    Raises:
        InputError: If a value is out of range, or a party's setting is unknown.

    Example:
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
    def of_hardware(cls, name: str, **changes: Any) -> Self:
        """The gates of a generation of hardware: round figures, which model no one device.

        `LinkModel.of_hardware` has its links and memories.

        Args:
            name: "nv", "siv", "ion" or "near-term".
            **changes: Settings that replace or add to its own.

        Returns:
            The model, with defaults for what the hardware leaves open.

        Raises:
            InputError: If the hardware is unknown, or a value is out of range.

        Example:
            >>> NoiseModel.of_hardware("ion", hold_ms=100).cz_error
            0.005
        """
        return cls(**hardware_values(name, PARAMETERS) | changes)

    @classmethod
    def load(cls, path: FilePath, *, encoding: str | None = None) -> Self:
        """Read a TOML file: the values on top, then a table `[parties.NAME]` for each exception.

        The tables of a network, such as `[links]`, are passed over, but its `hardware` counts.

        Args:
            path: The file, or "-" for standard input.
            encoding: The file's encoding, if it is not recognised.

        Returns:
            The model, with defaults for what the file leaves out.

        Raises:
            InputError: If the file is no TOML, is empty, or has an unknown or faulty setting.

        Example:
            >>> import pathlib, tempfile
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     path = pathlib.Path(folder, "noise.toml")
            ...     _ = path.write_text("t2_ms = 20")
            ...     NoiseModel.load(path).t2_ms
            20.0
        """
        return SettingsFile(path, encoding).noise(cls)

    def _own_values(self, party: Vertex, values: object) -> dict[str, float]:
        try:
            if not isinstance(values, Mapping):
                raise InputError("give it a table of settings, such as length_km = 10")
            own = by_setting(values, PARAMETERS)
            for name in _NETWORK_WIDE:
                if name in own:
                    raise InputError(f"{name} is one value for all; set it above the parties")
            local = replace(self, parties={}, **own)
        except InputError as error:
            raise InputError(f"party {party!r:.80}: {error}") from None
        return {name: getattr(local, name) for name in own}


PARAMETERS = setting_names(NoiseModel)


def _checked(name: str, value: object) -> float:
    if isinstance(value, Mapping):
        raise InputError(f"{name} takes one number; put a party's own value under parties")
    if name in _PROBABILITIES:
        return checked_number(name, value, "probability")
    return checked_number(name, value, "positive" if name in _POSITIVE else "finite")


def named_as_in(model: NoiseModel, protocol: ProtocolData) -> NoiseModel:
    """The same model, with its parties under the protocol's own names."""
    return replace(model, parties=_own_values_by_qubit(model, protocol))


def _own_values_by_qubit(model: NoiseModel, protocol: ProtocolData) -> dict[Vertex, Any]:
    if not isinstance(model, NoiseModel):
        raise InputError("the noise must be a NoiseModel; use NoiseModel(...) or NoiseModel.load")
    return by_party(model.parties, protocol.resource)


def local_models(model: NoiseModel, protocol: ProtocolData) -> dict[Vertex, NoiseModel]:
    """The values that hold at each qubit. An ancilla stays with the provider, so it has no link."""
    own = _own_values_by_qubit(model, protocol)
    shared = replace(model, parties={})
    no_link: dict[str, Any] = dict.fromkeys(("length_km", *_CHANNEL), 0.0)
    provider = replace(shared, **no_link)
    local = dict.fromkeys(protocol.resource, shared) | dict.fromkeys(protocol.ancillas, provider)
    for party, values in own.items():
        if local[party] is provider and (link := [name for name in values if name in LINK_NOISE]):
            raise InputError(f"{party!r} is an ancilla and has no link; remove its {link[0]}")
        local[party] = replace(local[party], **values)
    return local
