"""The fields that give a site's coordinates and a fibre's length, in files and in graphs."""

import math
import re
import statistics
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeGuard

from simulate._support.messages import quoted

EARTH_RADIUS_KM = 6371.0
SAME_PLACE_KM = 1e-3
#: How the source of a length ends if nothing states its unit.
TAKEN_AS_KM = "taken as km"
METRES_NOTE = "took the lengths as metres, since kilometres do not fit the coordinates"
#: A length over the straight line. Coordinates are rounded, and a fibre may wind or lie coiled.
_LIKELY_DETOURS = (0.7, 30)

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


def on_earth(longitude: float, latitude: float) -> bool:
    return -180 <= longitude <= 360 and -90 <= latitude <= 90


def direction(longitude: float, latitude: float) -> tuple[float, float, float]:
    """A place as seen from the earth's centre. Means of these also hold across the date line."""
    east, north = math.radians(longitude), math.radians(latitude)
    return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)


def arc_km(first: tuple[float, float], second: tuple[float, float]) -> float:
    """The great circle between two places, each a longitude and a latitude."""
    chord = math.dist(direction(*first), direction(*second))
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, chord / 2))


def usual_detour(
    fibres: Iterable[tuple[object, tuple[float, float] | None, tuple[float, float] | None]],
) -> float | None:
    """The median of length over straight line, for fibres given as a length and two places."""
    detours = [
        km / arc
        for km, first, second in fibres
        if is_length(km) and first and second and on_earth(*first) and on_earth(*second)
        if km and (arc := arc_km(first, second)) >= SAME_PLACE_KM
    ]
    return statistics.median(detours) if detours else None


def are_metres(detour: float | None) -> bool:
    """Whether lengths with this `usual_detour` fit the coordinates as metres."""
    return detour is not None and _is_likely(detour / 1000)


def as_metres(length: Length) -> Length:
    """A length without a unit, read again."""
    source = length.source.replace(TAKEN_AS_KM, "taken as m to fit the coordinates")
    return Length(length.km / 1000 if is_length(length.km) else length.km, source)


def detour_doubt(detour: float | None) -> str | None:
    """A note if lengths with this `usual_detour` do not fit the coordinates."""
    if detour is None or _is_likely(detour):
        return None
    return (
        f"the fibres are typically {detour:,.4g} times as long as the straight lines between "
        "their sites; check the unit of the lengths"
    )


def _is_likely(detour: float) -> bool:
    return _LIKELY_DETOURS[0] <= detour <= _LIKELY_DETOURS[1]


def has_plane_degrees(graph_attributes: Mapping[Any, object]) -> bool:
    """Whether the graph says that `x` and `y` are degrees, as those from OpenStreetMap do."""
    crs = str(graph_attributes.get("crs", "")).lower()
    return bool(re.search(r"epsg:+4326|crs84|^wgs ?84$|proj=longlat", crs))


def degrees_in(attributes: Mapping[Any, object]) -> tuple[float, float] | None:
    """Longitude and latitude, unchecked. Plane coordinates (`x`, `y`, `pos`) are not degrees."""
    lowered = {str(key).lower(): value for key, value in attributes.items()}
    points = (point_of(lowered[x], lowered.get(y)) for x, y in _DEGREE_FIELDS if x in lowered)
    return next(filter(None, points), None)


def point_of(x: object, y: object) -> tuple[float, float] | None:
    """The two values as finite numbers, if they are."""
    try:
        point = _plain_float(x), _plain_float(y)
    except ValueError:
        return None
    return point if all(map(math.isfinite, point)) else None


def _plain_float(value: object) -> float:
    return float(unicodedata.normalize("NFKC", str(value)).replace(",", ".").replace("\u2212", "-"))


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
    if is_left_open(text):
        return None
    quantity = _QUANTITY.fullmatch(text.lower())
    unit, source = _unit_and_source(field, _unit(quantity), unit)
    number = number_in(quantity["number"].strip()) if quantity else None
    return Length(text if number is None else number / UNITS_PER_KM[unit], source)


def is_left_open(text: str) -> bool:
    return text.lower() in _NO_VALUE


def number_in(text: str) -> float | None:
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
    return unit or "km", f"{quoted(field)}, {f'in {unit}' if unit else TAKEN_AS_KM}"


def unit_in(title: str) -> str | None:
    """The unit in a title such as "m" or "Distance (km)"."""
    return _unit(_field(title) or _field(f"length {title}"))


def _field(key: str) -> re.Match[str] | None:
    return _LENGTH_FIELD.fullmatch(re.sub(r"[\W_]", "", key.lower()))


def _unit(match: re.Match[str] | None) -> str | None:
    return next((unit for unit in _UNITS if match and match[unit]), None)
