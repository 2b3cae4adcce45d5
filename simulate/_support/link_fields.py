"""The fields of a map that give a fibre's own settings, and the physical ones that give none."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from simulate._support.geography import is_left_open, number_in
from simulate._support.messages import quoted

#: How each setting may be spelt, in lower case and without punctuation. A unit must be stated.
_SPELLINGS = {
    "loss_db_per_km": "(?:fib(?:re|er))?(?:loss|attenuation)(?:in)?db(?:per)?km",
    "pair_fidelity": "(?:pair|link)?fidelity",
    "success": "(?:p|prob)?success|successprob(?:ability)?",
    "attempt_ms": "attempt(?:time)?(?:in)?ms",
    "lifetime_ms": "lifetime(?:in)?ms",
    "swap_success": "swapsuccess",
    "cutoff_ms": "cutoff(?:in)?ms",
    "repeater_km": "repeater(?:in)?km",
    "modes": "modes",
    "purify": "purify",
    "midpoint": "midpoint",
    "nested_swaps": "nestedswaps",
}
_OF_SITES = {"memories": "memories", "lifetimems": "lifetime_ms"}
_SWITCHES = {"true": "1", "yes": "1", "false": "0", "no": "0"}
_PHYSICAL = re.compile(
    r"loss|attenuat|fidelity|success|efficien|coheren|lifetime|cutoff|attempt|cycle|noise|depolar"
    r"|dephas|darkcount|visibility|transmi(?:ss|tt)|frequency|memo(?:r|size)|qubits|error|delay"
    r"|latency|speedoflight|lightspeed|wavelength|^t[12](?:[mun]?s)?$|db$"
)


class Given(NamedTuple):
    """A setting's value as a map gives it, even a faulty one, and a phrase on its field."""

    value: float | str
    """Text if it is no number."""
    source: str


def settings_in(attributes: Mapping[Any, object]) -> dict[str, Given]:
    """The settings among a fibre's attributes."""
    found = ((name, given(attributes[key], key)) for key, name in setting_fields(tuple(attributes)))
    return {name: value for name, value in found if value}


def site_settings_in(attributes: Mapping[Any, object]) -> dict[str, Given]:
    """The settings among a site's attributes."""
    found = ((name, given(attributes[key], key)) for key, name in _site_fields(tuple(attributes)))
    return {name: value for name, value in found if value}


@lru_cache(maxsize=256)
def _site_fields(keys: tuple[Any, ...]) -> tuple[tuple[str, str], ...]:
    return tuple((key, _OF_SITES[_bare(str(key))]) for key in keys if _bare(str(key)) in _OF_SITES)


@lru_cache(maxsize=256)
def setting_fields(keys: tuple[Any, ...]) -> tuple[tuple[str, str], ...]:
    """The keys that name a setting, each with it. The exact name comes last, so that it wins."""
    found = [
        (key, name)
        for key in keys
        for name, spelling in _SPELLINGS.items()
        if isinstance(key, str) and re.fullmatch(spelling, _bare(key))
    ]
    return tuple(sorted(found, key=lambda item: item[0] == item[1]))


def given(value: object, field: str, unit: str = "", factor: float = 1.0) -> Given | None:
    """The field's value times `factor`, which converts from `unit`; None if it is left open."""
    text = unicodedata.normalize("NFKC", str(value)).strip()
    if is_left_open(text):
        return None
    if text.endswith("%") or "%" in field:
        text, factor = text.removesuffix("%").strip(), factor / 100
    number = math.inf if text.lower() == "inf" else number_in(_SWITCHES.get(text.lower(), text))
    source = quoted(field) + f", in {unit}" * bool(unit)
    return Given(text if number is None else float(f"{number * factor:.15g}"), source)


def physical_fields(keys: Iterable[Any], *, of_link: bool) -> list[str]:
    """The keys that seem to describe hardware, but give no setting."""
    return list(_physical_fields(tuple(keys), of_link))


@lru_cache(maxsize=256)
def _physical_fields(keys: tuple[Any, ...], of_link: bool) -> tuple[str, ...]:
    used = dict(setting_fields(keys) if of_link else _site_fields(keys))
    texts = (key for key in keys if isinstance(key, str) and key not in used)
    return tuple(key for key in texts if _PHYSICAL.search(_bare(key)))


def _bare(key: str) -> str:
    return re.sub(r"[\W_]", "", key.lower())
