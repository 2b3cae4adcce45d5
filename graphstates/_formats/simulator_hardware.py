"""A link's hardware in NetQASM, SquidASM and SeQUeNCe, as our settings.

The units are those of netqasm 2.3, squidasm 0.13 and sequence 0.8.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from simulate._support.link_fields import Given, given, physical_fields, settings_in

Members = dict[str, Any]
Settings = dict[str, Given]

#: Linear optics tells apart two of the four Bell states.
_BELL_MEASUREMENT = 0.5
_PERFECT = {"pair_fidelity": 1.0, "success": 1.0, "loss_db_per_km": 0.0}


class Hardware:
    """Converts the fields of links, and remembers the physical ones that nothing took."""

    def __init__(self, members: Members) -> None:
        self._members = members
        self._taken: set[tuple[int, str]] = set()

    def of_link(self, link: Members) -> Settings:
        """What the entry of a link, or of a hub or chain for all its links, says."""
        inner = (link.get(key) for key in ("cfg", "qlink_cfg", "link_cfg"))
        fields = next((value for value in inner if isinstance(value, dict)), link)
        kind = str(next((link[k] for k in ("typ", "qlink_typ", "link_typ") if k in link), ""))
        own = settings_in(fields)
        self._taken.update((id(fields), key) for key in fields if settings_in({key: fields[key]}))
        found = {
            "loss_db_per_km": self._take(fields, "attenuation", "dB/m", 1e3)
            or self._take(fields, "p_loss_length", "dB/km"),
            "attempt_ms": self._take(fields, "t_cycle", "ns", 1e-6),
        }
        if "prob_success" in fields:
            found["loss_db_per_km"] = Given(0.0, "'prob_success', which includes it")
        if kind.startswith("heralded") and "single" not in kind:
            found["success"] = self._two_photon_success(fields)
        if kind.startswith("heralded") or link.get("type") == "meet_in_the_middle":
            found["midpoint"] = Given(1.0, "the type of link")
        if kind == "perfect":
            own |= {name: Given(value, "the type 'perfect'") for name, value in _PERFECT.items()}
        if (noise := link.get("noise_type")) in ("NoNoise", "Depolarise", "DiscreteDepolarise"):
            self._taken.add((id(link), "noise_type"))
            own |= {"pair_fidelity": Given(1.0, "'NoNoise'")} if noise == "NoNoise" else {}
        return {name: value for name, value in found.items() if value} | own

    def _two_photon_success(self, fields: Members) -> Given | None:
        chances = []
        for side in ("_A", "_B"):
            for key in ("p_loss_init", "collection_efficiency", "detector_efficiency"):
                found = self._take(fields, key + side) or self._take(fields, key)
                if found and key == "p_loss_init" and isinstance(found.value, float):
                    found = found._replace(value=1 - found.value)
                chances.append(found)
        return _success(chances)

    def of_templates(self, ends: tuple[Members, Members], station: Members) -> Settings:
        """SeQUeNCe describes memories and detectors in templates, which nodes and links name."""
        memories = [_inner(self._template(end), "MemoryArray") for end in ends]
        parts = (_inner(self._template(station), k) for k in ("SingleAtomBSM", "SingleHeraldedBSM"))
        detectors = [one for part in parts for one in _entries(part.get("detectors"))][:2]
        rate = _least([self._take(memory, "frequency", "Hz") for memory in memories])
        if rate and isinstance(rate.value, float):
            rate = rate._replace(value=1e3 / rate.value if rate.value > 0 else 0.0)
        found = {
            "pair_fidelity": _least([self._take(memory, "fidelity") for memory in memories]),
            "attempt_ms": rate,
            "success": _success([self._take(part, "efficiency") for part in memories + detectors]),
        }
        return {name: value for name, value in found.items() if value}

    def ignored(self) -> list[str]:
        """The physical fields that were not taken, anywhere but in the classical links."""
        classical = ("clinks", "cchannels", "cconnections")
        rest = [value for key, value in self._members.items() if key not in classical]
        return list(dict.fromkeys(self._left_in(rest, set())))

    def _left_in(self, value: object, seen: set[int]) -> Iterator[str]:
        if not isinstance(value, dict | list) or id(value) in seen:  # YAML's aliases share values.
            return
        seen.add(id(value))
        if isinstance(value, dict):
            plain = (key for key, item in value.items() if not isinstance(item, dict | list))
            left = (key for key in plain if (id(value), key) not in self._taken)
            yield from physical_fields(left, of_link=False)
        for item in value.values() if isinstance(value, dict) else value:
            yield from self._left_in(item, seen)

    def _template(self, user: Members) -> Members:
        return _inner(_inner(self._members, "templates"), str(user.get("template")))

    def _take(self, fields: Members, key: str, unit: str = "", factor: float = 1) -> Given | None:
        self._taken.add((id(fields), key))
        return given(fields.get(key), key, unit, factor)


def _inner(members: Mapping[str, Any], key: str) -> Members:
    return value if isinstance(value := members.get(key), dict) else {}


def _entries(value: object) -> list[Members]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _least(values: list[Given | None]) -> Given | None:
    """A faulty value comes first, so that it is seen."""
    found = filter(None, values)
    return min(
        found, key=lambda x: -math.inf if isinstance(x.value, str) else x.value, default=None
    )


def _success(chances: list[Given | None]) -> Given | None:
    """Both photons must pass every stage that the file mentions, and then the measurement."""
    found = list(filter(None, chances))
    if not found or any(isinstance(chance.value, str) for chance in found):
        return _least(chances)
    fields = " and ".join(dict.fromkeys(chance.source for chance in found))
    return Given(_BELL_MEASUREMENT * math.prod(float(chance.value) for chance in found), fields)
