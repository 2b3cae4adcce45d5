"""The networks that configure NetQASM, SquidASM and SeQUeNCe. Classical links are left out."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from graphstates._formats.declared_graph import DeclaredGraph
from graphstates._formats.listing import Listing
from graphstates._formats.names import name_of
from graphstates._formats.simulator_hardware import Hardware, Settings
from simulate._support.errors import InputError
from simulate._support.geography import Length, is_length, length_in, length_of
from simulate._support.link_fields import Given
from simulate._support.messages import counted, quoted

_SITE_LISTS = ("nodes", "stacks", "processing_nodes", "hubs")
#: Each with the unit of its lengths.
_LINK_LISTS = {"links": "km", "qlinks": "km", "qconnections": "m", "qchannels": "m"}
_END_KEYS = (
    ("node_name1", "node_name2"),
    ("stack1", "stack2"),
    ("node1", "node2"),
    ("source", "destination"),
    ("metro_hub1", "metro_hub2"),
)
_Members = dict[str, Any]


class _Link(NamedTuple):
    first: str
    second: str
    length: Length | None
    place: str
    entry: _Members
    """The link's entry, or that of its hub or chain."""


def is_simulator_network(members: _Members) -> bool:
    if not members.keys().isdisjoint(("stacks", "processing_nodes", "qconnections", "qchannels")):
        return "edges" not in members and any(key in members for key in _SITE_LISTS)
    links = members.get("links")
    first = links[0] if isinstance(links, list) and links else None
    return isinstance(first, dict) and "node_name1" in first and "nodes" in members


def read_simulator_network(members: _Members, source: str) -> Listing:
    declared, hardware = DeclaredGraph(source), Hardware(members)
    sites = [item for key in _SITE_LISTS for item in _items(members, key, source)]
    for chain, _ in _items(members, "repeater_chains", source):
        sites += _items(chain, "repeater_nodes", source)
    entries, midpoints = {}, set()
    for site, place in sites:
        name = name_of(site.get("name"), source, place)
        entries[name] = site
        if str(site.get("type")).strip().lower().startswith("bsm"):
            midpoints.add(name)
        else:
            declared.add_vertex(name, {str(k).lower(): v for k, v in site.items()}, place)

    def add(link: _Link, settings: Settings) -> None:
        number = declared.add_edge(link.first, link.second, {}, link.place)
        ends = entries.get(link.first, {}), entries.get(link.second, {})
        declared.details.settings[number] = hardware.of_templates(ends, link.entry) | settings
        if link.length:
            declared.details.lengths[number] = link.length

    halves: dict[str, list[_Link]] = defaultdict(list)
    for link in _links(members, source):
        if link.second in midpoints:
            halves[link.second].append(link)
        elif link.first in midpoints:
            halves[link.first].append(link._replace(first=link.second))
        else:
            add(link, hardware.of_link(link.entry))
    for name, links in halves.items():
        if len(links) != 2:
            raise InputError(
                f"{source}, {links[0].place}: the midpoint {quoted(name)} has "
                f"{counted(len(links), 'channel')}; give it one from each of two nodes"
            )
        left, right = links
        whole = _Link(
            left.first, right.first, _sum(left.length, right.length), left.place, entries[name]
        )
        add(whole, _of_both_halves(links, [hardware.of_link(half.entry) for half in links]))
    if halves:
        declared.notes.append(f"read {counted(len(halves), 'BSM node')} as the middle of a link")
    declared.details.ignored = dict.fromkeys(hardware.ignored())
    return declared.listing()


def _of_both_halves(halves: list[_Link], settings: list[Settings]) -> Settings:
    """The loss of each half counts by its length."""
    merged = settings[1] | settings[0] | {"midpoint": Given(1.0, "the BSM nodes")}
    losses = [own["loss_db_per_km"] for own in settings if "loss_db_per_km" in own]
    kms = [float(half.length.km) for half in halves if half.length and is_length(half.length.km)]
    if faulty := [loss for loss in losses if not is_length(loss.value)]:
        merged["loss_db_per_km"] = faulty[0]
    elif len(losses) == len(kms) == 2 and losses[0] != losses[1] and max(kms) > 0:
        total = sum(float(loss.value) * km for loss, km in zip(losses, kms, strict=True))
        merged["loss_db_per_km"] = Given(total / sum(kms), losses[0].source)
    return merged


def _items(members: _Members, key: str, source: str) -> list[tuple[_Members, str]]:
    """The entries of a list that may be absent, each with its place."""
    items = members.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{source}: {key!r} is {quoted(items)}; give a list of entries with keys")
    return [(item, f"entry {number} of {key!r}") for number, item in enumerate(items, start=1)]


def _links(members: _Members, source: str) -> Iterator[_Link]:
    for key, unit in _LINK_LISTS.items():
        for link, place in _items(members, key, source):
            yield _Link(*_ends(link, source, place), _length(link, unit), place, link)
    for hub, place in _items(members, "hubs", source):
        for spoke, _ in _items(hub, "connections", source):
            ends = name_of(hub["name"], source, place), name_of(spoke.get("node"), source, place)
            yield _Link(*ends, _length(spoke, "km"), place, hub)
    for chain, place in _items(members, "repeater_chains", source):
        first, last = _ends(chain, source, place)
        repeaters = _items(chain, "repeater_nodes", source)
        stops = [first, *(name_of(node["name"], source, at) for node, at in repeaters), last]
        lengths = chain.get("lengths")
        if not isinstance(lengths, list) or len(lengths) != len(stops) - 1:
            raise InputError(f"{source}, {place}: give 'lengths' one entry for each link")
        for ends, length in zip(pairwise(stops), lengths, strict=True):
            yield _Link(*ends, length_of(length, "lengths", "km"), place, chain)


def _ends(link: _Members, source: str, place: str) -> tuple[str, str]:
    for first, second in _END_KEYS:
        if first in link:
            return name_of(link[first], source, place), name_of(link.get(second), source, place)
    raise InputError(f"{source}, {place}: {quoted(link)} has no ends; add 'node1' and 'node2'")


def _length(link: _Members, unit: str) -> Length | None:
    """SquidASM keeps it in `cfg`, whole or as the two sides of the midpoint."""
    settings = link["cfg"] if isinstance(link.get("cfg"), dict) else link
    sides = (length_of(settings.get(key), key, unit) for key in ("length_A", "length_B"))
    return _sum(*sides) or length_in(settings, unit) or length_in(link, unit)


def _sum(first: Length | None = None, second: Length | None = None) -> Length | None:
    """The length of a link in two halves. One half alone says nothing of the whole."""
    if first is None or second is None:
        return None
    if is_length(first.km) and is_length(second.km):
        return Length(first.km + second.km, f"{first.source}, summed over a link's two halves")
    return second if is_length(first.km) else first
