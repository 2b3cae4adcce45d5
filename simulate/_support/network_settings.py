"""Which settings a fibre or a site may have of its own, and the named generations of hardware."""

import re
from typing import Any

from simulate._support.errors import InputError
from simulate._support.settings import Range, plain_name

FIBRE_SETTINGS: dict[str, Range] = {
    "success": "probability",
    "attempt_ms": "finite",
    "pair_fidelity": "probability",
    "lifetime_ms": "positive",
    "swap_success": "probability",
    "cutoff_ms": "not negative",
    "repeater_km": "positive",
    "modes": "count",
    "purify": "rounds",
    "midpoint": "switch",
    "nested_swaps": "switch",
    "length_km": "finite",
    "loss_db_per_km": "finite",
}
SITE_SETTINGS: dict[str, Range] = {"memories": "limit", "lifetime_ms": "positive"}

_OF_HARDWARE = (
    "success",
    "attempt_ms",
    "pair_fidelity",
    "lifetime_ms",
    "cz_error",
    "measurement_error",
)
#: Round figures near published experiments, and one hoped-for generation.
HARDWARE = {
    "nv": (0.001, 0.005, 0.85, 1000, 0.02, 0.01),
    "siv": (0.01, 0.01, 0.90, 2000, 0.02, 0.005),
    "ion": (0.05, 0.3, 0.96, 10_000, 0.005, 0.001),
    "near-term": (0.3, 0.01, 0.99, 10_000, 0.001, 0.001),
}


def hardware_values(name: object, wanted: tuple[str, ...]) -> dict[str, Any]:
    """Those of the wanted settings that this hardware fixes."""
    key = plain_name(name).replace("_", "-")
    if key not in HARDWARE:
        raise InputError(f"the hardware is {name!r:.40}; choose from {', '.join(HARDWARE)}")
    values = zip(_OF_HARDWARE, HARDWARE[key], strict=True)
    return {setting: value for setting, value in values if setting in wanted}


def owners_table(name: str, owner: object) -> str:
    """Whether the owner of a setting is among the "fibres", the "sites" or the "parties"."""
    is_pair = isinstance(owner, tuple | frozenset) or re.search("--|–", str(owner))
    if name in SITE_SETTINGS and not (name in FIBRE_SETTINGS and is_pair):
        return "sites"
    return "fibres" if name in FIBRE_SETTINGS else "parties"
