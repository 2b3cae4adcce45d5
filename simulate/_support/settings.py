"""Named numbers in a frozen model, as people type them, with exceptions for one party or fibre."""

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from numbers import Real
from typing import Any, Literal, TypeVar

import numpy as np

from simulate._support.errors import InputError
from simulate._support.graphs import Graph, Vertex
from simulate._support.vertex_names import find_parties

_Model = TypeVar("_Model")
Range = Literal[
    "probability", "positive", "not negative", "finite", "count", "limit", "rounds", "switch"
]
#: Each round at least doubles the pairs, so more could never be sampled.
MAX_ROUNDS = 20
_MOST_COUNTED = 10**9
_UNITS = {"_db_per_km": "dB/km", "_km_per_ms": "km/ms", "_km": "km", "_ms": "ms"}


def setting_names(model: Any) -> tuple[str, ...]:
    """The fields of a dataclass that hold one value. Its tables are those without a hash."""
    return tuple(entry.name for entry in fields(model) if entry.hash is not False)


def plain_name(typed: object) -> str:
    """A setting's name, typed in any case and with hyphens or spaces for underscores."""
    name = str(typed).strip().lower().replace("-", "_").replace(" ", "_")
    return name.replace("ising", "izing").replace("fiber", "fibre")


def setting_name(typed: object, known: Iterable[str], kind: str = "noise") -> str:
    """The known setting that is meant."""
    name, names = plain_name(typed), list(known)
    if name in names:
        return name
    close = difflib.get_close_matches(name[:80], names, n=1)
    hint = f"did you mean {close[0]}?" if close else f"use {', '.join(names)}"
    raise InputError(f"{typed!r:.80} is no {kind} setting; {hint}")


def with_unit(name: str) -> str:
    """A setting's name as the label of an axis.

    >>> with_unit("hold_ms"), with_unit("success")
    ('hold (ms)', 'success')
    """
    for ending, unit in _UNITS.items():
        if name.endswith(ending):
            return f"{name.removesuffix(ending)} ({unit})"
    return name


def by_setting(
    values: Mapping[Any, object], known: Iterable[str], kind: str = "noise"
) -> dict[str, Any]:
    """The values under the names of the settings that are meant."""
    result: dict[str, Any] = {}
    for typed, value in values.items():
        name = setting_name(typed, known, kind)
        if name in result:
            raise InputError(f"{name} is set twice; keep one")
        result[name] = value
    return result


def by_party(own: Mapping[Any, Any], resource: Graph) -> dict[Vertex, Any]:
    """The parties' own values under the names of the qubits that are meant."""
    result: dict[Vertex, Any] = {}
    for party, values in zip(find_parties(own, resource), own.values(), strict=True):
        if party in result:
            raise InputError(f"the party {party!r} has two sets of values; merge them")
        result[party] = values
    return result


def checked_value(name: str, value: object, allowed: Range) -> Any:
    """A float, a whole number, a switch, or None for a count that is left open."""
    if allowed == "switch":
        if not (isinstance(value, Real | np.bool_) and value in (0, 1)):
            raise InputError(f"{name} is {value!r:.40}; give true or false")
        return bool(value)
    if allowed not in ("count", "limit", "rounds"):
        return checked_number(name, value, allowed)
    if (value is None and allowed != "rounds") or (allowed == "limit" and value == math.inf):
        return None
    least, most = int(allowed == "count"), MAX_ROUNDS if allowed == "rounds" else _MOST_COUNTED
    number = (
        float(value) if isinstance(value, Real) and not value < 0 and value <= most else math.nan
    )
    if isinstance(value, bool) or not (number >= least and number.is_integer()):
        raise InputError(f"{name} is {value!r:.40}; give a whole number from {least} to {most:,}")
    return int(number)


def checked_number(name: str, value: object, allowed: Range) -> float:
    """The value as a float, if it is a number in that range."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} is {value!r:.40}; give a plain number, with no quotes or unit")
    try:
        number = float(value)
    except OverflowError:
        raise InputError(f"{name} has hundreds of digits; give a smaller number") from None
    valid, remedy = {
        "probability": (0 <= number <= 1, "a probability from 0 to 1"),
        "positive": (number > 0, "a number above 0, or inf"),
        "not negative": (number >= 0, "a number, at least 0, or inf"),
        "finite": (0 <= number < math.inf, "a finite number, at least 0"),
    }[allowed]
    if not valid:
        raise InputError(f"{name} is {number!r}; give {remedy}")
    return number


def with_value(
    model: _Model, name: str, value: object, owner: Any = None, table: str = "parties"
) -> _Model:
    """The model with one value replaced: that of `owner` in its `table`, or else the common one."""
    changes = {name: value}
    if owner is not None:
        own = dict(getattr(model, table))
        own[owner] = {**own.pop(owner, {}), **changes}  # Last, to win over another spelling.
        changes = {table: own}
    return replace(model, **changes)  # type: ignore[type-var]
