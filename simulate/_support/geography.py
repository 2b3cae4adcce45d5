"""The fields that give a site's coordinates and a fibre's length, in files and in graphs."""

import math
import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeGuard

from simulate._support.messages import quoted

_DEGREE_FIELDS = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
_LENGTH_FIELDS = ("dist", "distance", "length")
_UNITS = {"km": "km|kilomet(?:er|re)s?", "m": "m|met(?:er|re)s?", "mi": "mi|miles?"}
UNITS_PER_KM = {"km": 1.0, "m": 1000.0, "mi": 1 / 1.609344}
_UNIT = "|".join(f"(?P<{unit}>{spelling})" for unit, spelling in _UNITS.items())
_LENGTH_FIELD = re.compile(
    rf"(?:link|fib(?:re|er)|edge)?(?P<field>{'|'.join(_LENGTH_FIELDS)}|(?=km))(?:in)?(?:{_UNIT})?"
)
_QUANTITY = re.compile(rf"(?P<number>[-+.,\de ]++)(?:{_UNIT})?")
_GROUPED = re.compile(r"\d{1,3}([ .,])\d{3}(?:\1\d{3})*((?!\1)[.,]\d+)?")
_NO_VALUE = frozenset({"", "-", "?", "na", "n/a", "#n/a", "<na>", "nan", "none", "null"})


class Length(NamedTuple):
    """A fibre's length as given, even a faulty one, and a phrase on its field and unit."""

    km: float | str
    """Text if it is no number."""
    source: str


def is_length(km: object) -> TypeGuard[float]:
    return isinstance(km, float) and 0 <= km < math.inf


def shorter(first: float | str, second: float | str) -> float | str:
    """The length that counts of two parallel fibres. A faulty one stays, so that it is seen."""
    if is_length(first) and is_length(second):
        return min(first, second)
    return second if is_length(first) else first


def degrees_in(attributes: Mapping[Any, object]) -> tuple[float, float] | None:
    """Longitude and latitude, unchecked. Plane coordinates (`x`, `y`, `pos`) are not degrees."""
    lowered = {str(key).lower(): value for key, value in attributes.items()}
    points = (point_of(lowered[x], lowered.get(y)) for x, y in _DEGREE_FIELDS if x in lowered)
    return next(filter(None, points), None)


def point_of(x: object, y: object) -> tuple[float, float] | None:
    """The two values as finite numbers, if they are."""
    try:
        point = float(str(x).replace(",", ".")), float(str(y).replace(",", "."))
    except ValueError:
        return None
    return point if all(map(math.isfinite, point)) else None


def length_in(attributes: Mapping[Any, object], unit: str | None = None) -> Length | None:
    """The length among a fibre's attributes. `unit` is the one that its format prescribes."""
    for key in length_fields(tuple(attributes)):
        if length := length_of(attributes[key], key, unit):
            return length
    return None


@lru_cache(maxsize=256)
def length_fields(keys: tuple[Any, ...]) -> tuple[str, ...]:
    """The keys that name a length: first those that state their unit, as `length_km` does."""
    found = [(key, match) for key in keys if isinstance(key, str) and (match := _field(key))]
    order = (*_LENGTH_FIELDS, "")
    found.sort(key=lambda item: (not item[1]["km"], not _unit(item[1]), order.index(item[1][1])))
    return tuple(key for key, _ in found)


def length_of(value: object, field: str, unit: str | None = None) -> Length | None:
    """The length that this value of the field gives, or None if the value is left open."""
    text = unicodedata.normalize("NFKC", str(value)).strip()
    if text.lower() in _NO_VALUE:
        return None
    quantity = _QUANTITY.fullmatch(text.lower())
    unit, source = _unit_and_source(field, _unit(quantity), unit)
    number = _number(quantity["number"].strip()) if quantity else None
    return Length(text if number is None else number / UNITS_PER_KM[unit], source)


def _number(text: str) -> float | None:
    """With a decimal point or comma. 1,200 is neither 1200 nor 1.2: half the world means each."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "") if grouped[1] == " " or grouped[2] else text
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


@lru_cache(maxsize=256)
def _unit_and_source(field: str, of_value: str | None, of_format: str | None) -> tuple[str, str]:
    unit = of_value or _unit(_field(field)) or of_format
    return unit or "km", f"{quoted(field)}, {f'in {unit}' if unit else 'taken as km'}"


def unit_in(title: str) -> str | None:
    """The unit in a title such as "m" or "Distance (km)"."""
    return _unit(_field(title) or _field(f"length {title}"))


def _field(key: str) -> re.Match[str] | None:
    return _LENGTH_FIELD.fullmatch(re.sub(r"[\W_]", "", key.lower()))


def _unit(match: re.Match[str] | None) -> str | None:
    return next((unit for unit in _UNITS if match and match[unit]), None)
