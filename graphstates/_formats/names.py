"""From the text in a file to the names of vertices."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from graphstates._formats.listing import Listing
from simulate._support.errors import InputError
from simulate._support.graphs import Vertex
from simulate._support.messages import counted, quoted

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,29}")
NUMBER = re.compile(r"[-+]?(?:[0-9]++[.,]?+[0-9]*+|[.,][0-9]++)(?:[eE][-+]?[0-9]++)?")
_WHOLE_FLOAT = re.compile(r"-?(?:0|[1-9][0-9]{0,14})\.0+|-?[0-9](?:\.[0-9]+)?[eE]\+[01][0-9]")
_PLAIN_CHARACTERS = str.maketrans("０１２３４５６７８９\xa0", "0123456789 ", "\u200b")


def tidy(text: str) -> str:
    """Trim, and spell accents one way, so that names that look alike are alike."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_PLAIN_CHARACTERS).strip())


def typed_names(texts: Sequence[str]) -> list[Vertex]:
    """Integers if every name is one, spelt the usual way; "007" keeps them all as text."""
    return list(map(int, texts)) if all(map(INTEGER.fullmatch, texts)) else list(texts)


def unique_names(labels: Sequence[str], notes: list[str]) -> list[Vertex]:
    """The labels, with "(1)", "(2)" and so on after those that repeat."""
    counts, taken = Counter(labels), set(labels)
    last_number: Counter[str] = Counter()
    names = []
    for label in labels:
        name = label
        while counts[label] > 1 and name in taken:
            last_number[label] += 1
            name = f"{label} ({last_number[label]})"
        taken.add(name)
        names.append(name)
    if renamed := [name for name, label in zip(names, labels, strict=True) if name != label]:
        notes.append(f"numbered {len(renamed):,} vertices that share labels: {quoted(renamed[0])}")
    return typed_names(names)


def listing_of_pairs(mentions: Sequence[str], ends: Sequence[str], notes: list[str]) -> Listing:
    """Vertices known only by mention: ascending if integers, else in order of first mention."""
    texts = list(dict.fromkeys(mentions))
    number_of = _whole_numbers(texts)
    if number_of is None:
        names: list[Vertex] = list(texts)
        index = {text: position for position, text in enumerate(texts)}
        notes += _lookalike_notes(texts)
    else:
        names = list(sorted(set(number_of.values())))  # noqa: C413 - widens the element type
        rank = {name: position for position, name in enumerate(names)}
        index = {text: rank[name] for text, name in number_of.items()}
    return Listing(names, [index[text] for text in ends], notes)


def _whole_numbers(texts: list[str]) -> dict[str, int] | None:
    """Integers, also as numpy and pandas write them from a column of floats."""
    values = {text: int(text) for text in texts if INTEGER.fullmatch(text)}
    has_plain_integers = bool(values)
    for text in texts:
        if text in values:
            continue
        may_be_thousands = has_plain_integers and text.endswith(".000")
        if may_be_thousands or not _WHOLE_FLOAT.fullmatch(text) or not float(text).is_integer():
            return None
        values[text] = int(float(text))
    return values


def _lookalike_notes(texts: list[str]) -> list[str]:
    seen: dict[str, str] = {}
    alike = []
    for text in texts:
        key = text.lstrip("+0") if NUMBER.fullmatch(text) else _loosely(text)
        if seen.setdefault(key, text) != text:
            alike.append(f"{quoted(seen[key])} and {quoted(text)}")
    if not alike:
        return []
    return [f"kept {counted(len(alike), 'pair')} of similar names apart: {alike[0]}"]


def _loosely(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".")


def listing_of_neighbours(
    rows: list[tuple[str, ...]], first_mentions: list[str], notes: list[str]
) -> Listing:
    """Each edge may be listed from one end or from both."""
    arcs = dict.fromkeys((row[0], neighbour) for row in rows for neighbour in row[1:])
    ends = [end for u, v in arcs if u <= v or (v, u) not in arcs for end in (u, v)]
    return listing_of_pairs(first_mentions + ends, ends, list(notes))


def name_of(value: object, source: str, place: str) -> str:
    """The name that a value of JSON or YAML stands for."""
    if isinstance(value, list) and value and not any(isinstance(part, dict) for part in value):
        return str(_as_tuple(value))  # networkx writes the vertex (0, 1) of a grid as [0, 1].
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    is_name = (
        isinstance(value, str | int | float) and not isinstance(value, bool) and value == value
    )
    if is_name and (name := tidy(str(value))):
        return name
    raise InputError(f"{source}, {place}: {quoted(value)} is no name; use a string or an integer")


def _as_tuple(value: object) -> object:
    return tuple(map(_as_tuple, value)) if isinstance(value, list) else value
