"""Sampled results as the plain data that JSON takes."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from simulate._support.vertex_names import encode_name


def plain_data(value: Any, **replaced: object) -> Any:
    """Dicts, lists, names and numbers. JSON has no infinity, so that is the text "inf".

    A dataclass gives its public fields, among which `replaced` stand in for their namesakes.
    """
    if is_dataclass(value):
        public = (entry.name for entry in fields(value) if not entry.name.startswith("_"))
        value = {name: getattr(value, name) for name in public} | replaced
    if isinstance(value, Mapping):
        return {str(key): plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain_data, value))
    return "inf" if isinstance(value, float) and not math.isfinite(value) else encode_name(value)
