"""The settings of a network's links, common or for one fibre or site."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from simulate._support.errors import InputError
from simulate._support.files import FilePath
from simulate._support.network_settings import FIBRE_SETTINGS, SITE_SETTINGS, hardware_values
from simulate._support.settings import Range, by_setting, checked_value, setting_names
from simulate._support.settings_file import SettingsFile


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
        modes: The attempts that a link makes in each slot, for all its routes together. With None,
            each route has a link of its own.
        purify: The rounds of DEJMPS purification on each link.
        midpoint: Whether photons meet half way, which halves the round trip.
        nested_swaps: Whether routes swap in a balanced binary order, and not as soon as they can.
        memories: The most qubits that a site holds at once, or None for no limit.
        fibres: For some fibres, named `(site, site)` or "site -- site", a mapping from these names
            (but `memories`), `length_km` and `loss_db_per_km` to their own values.
        sites: For some sites, a mapping from `memories` and `lifetime_ms` to their own values.

    Raises:
        InputError: If a value is out of range, or a fibre's or site's setting is unknown.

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
    modes: int | None = None
    purify: int = 0
    midpoint: bool = False
    nested_swaps: bool = False
    memories: int | None = None
    fibres: Mapping[Any, Mapping[str, float]] = field(default_factory=dict, hash=False)
    sites: Mapping[Any, Mapping[str, float]] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        for name in LINK_SETTINGS:
            value = checked_value(name, getattr(self, name), (FIBRE_SETTINGS | SITE_SETTINGS)[name])
            object.__setattr__(self, name, value)
        for kind, example, known in (
            ("fibre", '"A -- B"', FIBRE_SETTINGS),
            ("site", "A", SITE_SETTINGS),
        ):
            if not isinstance(table := getattr(self, f"{kind}s"), Mapping):
                raise InputError(
                    f"{kind}s must map each {kind} to its settings, as in [{kind}s.{example}]"
                )
            own = {name: _own_values(kind, name, values, known) for name, values in table.items()}
            object.__setattr__(self, f"{kind}s", own)

    @classmethod
    def of_hardware(cls, name: str, **changes: Any) -> Self:
        """The links of a generation of hardware: round figures, which model no one device.

        `NoiseModel.of_hardware` has its gate and measurement errors.

        Args:
            name: "nv", "siv", "ion" or "near-term".
            **changes: Settings that replace or add to its own.

        Returns:
            The model, with defaults for what the hardware leaves open.

        Raises:
            InputError: If the hardware is unknown, or a value is out of range.

        Example:
            >>> LinkModel.of_hardware("ion", modes=100).pair_fidelity
            0.96
        """
        return cls(**hardware_values(name, LINK_SETTINGS) | changes)

    @classmethod
    def load(cls, path: FilePath, *, encoding: str | None = None) -> Self:
        """Read the tables `[links]`, `[fibres."A -- B"]` and `[sites.A]` of a TOML file.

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


def _own_values(
    kind: str, owner: object, values: object, known: Mapping[str, Range]
) -> dict[str, float]:
    try:
        if not isinstance(values, Mapping):
            raise InputError(f"give it a table of settings, such as {next(iter(known))} = 1")
        own = by_setting(values, known, kind)
        return {name: checked_value(name, own[name], known[name]) for name in own}
    except InputError as error:
        raise InputError(f"{kind} {owner!r:.80}: {error}") from None
