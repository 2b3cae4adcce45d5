"""What a file says about its links beyond their ends: lengths, settings and the ends' places."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from graphstates._formats.headers import named_columns
from graphstates._formats.listing import Listing, Position
from simulate._support.geography import SAME_PLACE_KM, Length, arc_km, length_in, point_of
from simulate._support.link_fields import Given, physical_fields, settings_in
from simulate._support.messages import quoted

_COORDINATE = re.compile(r"(.*?)(?:(?P<north>lat(?:itude)?)|lon(?:g(?:itude)?)?|lng)(.*?)(?:deg)?")


class LinkDetails:
    """Collects the details of links by their place in the listing."""

    def __init__(self) -> None:
        self.lengths: dict[int, Length] = {}
        self.settings: dict[int, dict[str, Given]] = {}
        self.ignored: dict[str, None] = {}
        self._end_degrees: dict[int, Position] = {}

    def take(self, place: int, attributes: Mapping[Any, object]) -> None:
        """Keep what the attributes of one link say."""
        if length := length_in(attributes):
            self.lengths[place] = length
        if settings := settings_in(attributes):
            self.settings[place] = settings
        self.ignored.update(dict.fromkeys(physical_fields(attributes, of_link=True)))
        for end, (east, north) in enumerate(coordinate_fields(tuple(attributes))):
            if point := point_of(attributes[east], attributes[north]):
                self._end_degrees[2 * place + end] = point

    def added_to(self, listing: Listing) -> Listing:
        """The listing with these details. A site's own coordinates win over those of its links."""
        degrees, moved = dict(listing.degrees), []
        ends = np.ravel(listing.ends).tolist() if self._end_degrees else []
        for slot, point in self._end_degrees.items():
            if arc_km(degrees.setdefault(ends[slot], point), point) > SAME_PLACE_KM:
                moved.append(quoted(listing.names[ends[slot]]))
        notes = [f"kept the first of several coordinates of {name}" for name in moved[:1]]
        return replace(
            listing,
            notes=[*listing.notes, *notes],
            positions=listing.positions | degrees,
            degrees=degrees,
            lengths=self.lengths,
            settings=self.settings,
            ignored=list(self.ignored),
        )


@lru_cache(maxsize=256)
def coordinate_fields(keys: tuple[Any, ...]) -> tuple[tuple[str, str], ...]:
    """The keys of longitude and latitude at each end, such as `source_lon` or `lat2`, or none."""
    words = {key: re.sub(r"[\W_]", "", key.lower()) for key in keys if isinstance(key, str)}
    east: dict[str, str] = {}
    north: dict[str, str] = {}
    for key, word in words.items():
        if found := _COORDINATE.fullmatch(word):
            (north if found["north"] else east)[found[1] + found[3]] = key
    owners = [owner for owner in east if owner in north]
    order = named_columns(tuple(owners)) or named_columns(tuple(f"node{x}" for x in owners))
    # Columns such as `left_lat` go by the titles of the ends.
    ends = [owners[i] for i in order] if order else [w for w in words.values() if w in owners]
    return tuple((east[end], north[end]) for end in ends) if len(ends) == 2 else ()
