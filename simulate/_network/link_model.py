"""The settings of a network's links, common or for one fibre."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from simulate._support.errors import InputError
from simulate._support.files import FilePath
from simulate._support.settings import Range, by_setting, checked_number, setting_names
from simulate._support.settings_file import SettingsFile

#: What a fibre may have of its own.
FIBRE_SETTINGS: dict[str, Range] = {
    "success": "probability",
    "attempt_ms": "finite",
    "pair_fidelity": "probability",
    "lifetime_ms": "positive",
    "swap_success": "probability",
    "cutoff_ms": "not negative",
    "repeater_km": "positive",
    "length_km": "finite",
    "loss_db_per_km": "finite",
}


@dataclass(frozen=True, kw_only=True)
class LinkModel:
    """Heralded links that retry until they hold a pair, with their memories and repeaters.

    By default the pairs are imperfect, and the memories and swaps are perfect. Loss, signal speed
    and all other errors belong to the `NoiseModel`. See docs/reference/network-model.md.

    Attributes:
        success: The chance of an attempt apart from the fibre's loss. A fibre with 0 is avoided.
        attempt_ms: The duration of an attempt, unless the link's round trip takes longer.
        pair_fidelity: The fidelity of a new pair, which is a Werner state.
        lifetime_ms: The time in which a stored qubit depolarizes by a factor of e.
        swap_success: The chance that a swap joins two pairs. Otherwise both are lost.
        cutoff_ms: A pair older than this is dropped and made anew.
        repeater_km: A longer fibre is cut into equal links, with repeaters between them.
        fibres: For some fibres, named `(site, site)` or "site -- site", a mapping from these
            names, `length_km` and `loss_db_per_km` to their own values.

    Raises:
        InputError: If a value is out of range, or a fibre's setting is unknown.

    Example:
        >>> links = LinkModel(lifetime_ms=500, fibres={("Delft", "Leiden"): {"success": 0.1}})
        >>> links.success, links.fibres["Delft", "Leiden"]
        (0.5, {'success': 0.1})
    """

    success: float = 0.5
    attempt_ms: float = 1.0
    pair_fidelity: float = 0.999
    lifetime_ms: float = math.inf
    swap_success: float = 1.0
    cutoff_ms: float = math.inf
    repeater_km: float = math.inf
    fibres: Mapping[Any, Mapping[str, float]] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        for name in LINK_SETTINGS:
            value = checked_number(name, getattr(self, name), FIBRE_SETTINGS[name])
            object.__setattr__(self, name, value)
        if not isinstance(self.fibres, Mapping):
            raise InputError('fibres must map each fibre to its settings, as in [fibres."A -- B"]')
        own = {fibre: _own_values(fibre, values) for fibre, values in self.fibres.items()}
        object.__setattr__(self, "fibres", own)

    @classmethod
    def load(cls, path: FilePath, *, encoding: str | None = None) -> Self:
        """Read the tables `[links]` and `[fibres."A -- B"]` of a TOML file.

        `NoiseModel.load` reads the noise from the same file.

        Args:
            path: The file, or "-" for standard input.
            encoding: The file's encoding, if it is not recognised.

        Returns:
            The model, with defaults for what the file leaves out.

        Raises:
            InputError: If the file is no TOML, is empty, or has an unknown or faulty link setting.

        Example:
            >>> import pathlib, tempfile
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     path = pathlib.Path(folder, "network.toml")
            ...     _ = path.write_text("links.cutoff_ms = 20")
            ...     LinkModel.load(path).cutoff_ms
            20.0
        """
        return SettingsFile(path, encoding).links(cls)


LINK_SETTINGS = setting_names(LinkModel)


def _own_values(fibre: object, values: object) -> dict[str, float]:
    try:
        if not isinstance(values, Mapping):
            raise InputError("give it a table of settings, such as success = 0.1")
        own = by_setting(values, FIBRE_SETTINGS, "fibre")
        return {name: checked_number(name, own[name], FIBRE_SETTINGS[name]) for name in own}
    except InputError as error:
        raise InputError(f"fibre {fibre!r:.80}: {error}") from None
