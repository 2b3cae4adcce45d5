"""The keywords of `simulate_network` as a settings file, which `graphstates network` reads."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from simulate import InputError
from simulate._support.settings import setting_names


def settings_text(arguments: Mapping[str, Any]) -> str:
    """All values of the models are written out, so the file does not depend on any default."""
    links, noise = arguments["links"], arguments["noise"]
    run = {name: arguments[name] for name in ("scheme", "provider", "request_hz", "shares")}
    run["provider"] = None if run["provider"] is None else str(run["provider"])
    run["routes"] = [list(map(str, route)) for route in arguments["routes"]] or None
    homes = {str(q): str(site) for q, site in arguments["sites"].items() if str(q) != str(site)}
    if clash := [site for site in links.sites if str(site) in homes]:
        raise InputError(
            f"a settings file cannot both move the qubit {clash[0]!r} and give the site of that "
            "name its own values; rename the qubit"
        )
    lines = [*_lines(_common(noise)), "", "[network]", *_lines(run)]
    lines += ["", "[links]", *_lines(_common(links))]
    lines += ["", "[sites]", *_lines(homes)] * bool(homes)
    for kind, table in (
        ("sites", links.sites),
        ("fibres", links.fibres),
        ("parties", noise.parties),
    ):
        merged: dict[str, dict[str, Any]] = {}
        for owner, values in table.items():
            is_pair = kind == "fibres" and not isinstance(owner, str)
            name = " -- ".join(map(str, owner)) if is_pair else str(owner)
            merged[name] = merged.pop(name, {}) | dict(values)
        for name, own in merged.items():
            limits = {"memories": float("inf")} if own.get("memories", 0) is None else {}
            lines += ["", f"[{kind}.{_value(name)}]", *_lines(own | limits)]
    return "\n".join(lines) + "\n"


def _common(model: object) -> dict[str, Any]:
    return {name: getattr(model, name) for name in setting_names(model)}


def _lines(values: Mapping[Any, Any]) -> Iterator[str]:
    for name, value in values.items():
        if value is not None:
            is_bare = re.fullmatch(r"[A-Za-z_]\w*", str(name), re.ASCII)
            yield f"{name if is_bare else _value(str(name))} = {_value(value)}"


def _value(value: object) -> str:
    if isinstance(value, str):
        text = json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
        # The reader takes a quoted number for that number, which would turn "007" into 7.
        return re.sub(r'^"0(?=\d)', r'"\\u0030', text)
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_lines(value))} }}"
    if isinstance(value, list) and isinstance(value[0], list):
        return "[\n" + "".join(f"    {_value(row)},\n" for row in value) + "]"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return str(value).lower()
