"""Which format a text is in: by its content first, then by the name of the file."""

import re
import warnings
from pathlib import PurePath

from graphstates._formats.graph6 import looks_like_graph6
from simulate._support.errors import InputError, InputNote

_TABLES = ("edgelist", "adjlist", "matrix")
FORMATS = (*_TABLES, "graph6", "gml", "graphml", "json", "dimacs")

_ALIASES = {"csv": "edgelist", "tsv": "edgelist", "edges": "edgelist", "node-link": "json"}
_EXTENSIONS = {
    "edgelist": "edgelist",
    "adjlist": "adjlist",
    "g6": "graph6",
    "s6": "graph6",
    "graph6": "graph6",
    "sparse6": "graph6",
    "gml": "gml",
    "graphml": "graphml",
    "json": "json",
    "dimacs": "dimacs",
    "pace": "dimacs",
    "gr": "dimacs",
    "col": "dimacs",
    "clq": "dimacs",
    "npy": "matrix",
}
_COMMENTS = re.compile(r"\A(?:(?:#|%|//).*+\s*+)+")
# Patterns for the start of the text, once comments are gone.
_SIGNATURES = {
    "graphml": r"<[?!a-z]",
    "gml": r"(?:.*+\n){0,20}?(?:.*?[\s\"])??graph\s*+\[",
    "dimacs": r"(?:c.*+\s++)*+(?:.*+\s++){0,3}?(?:p[ \t]++"
    r"(?:edges?|col|tww?|td|sp|ds|cep|mat|w?cnf|hs|max|min)"
    r"[ \t]++\d++[ \t]++\d|(?:e \d++ \d++\s++){3})",
    "adjlist": r"(?:(?:\d++:.*+|[\w .'-]++:(?:[ \t\[].*+)?)(?:\s++|\Z)){2,}+\Z",
}
_OTHER_FORMATS = {
    "DOT (Graphviz)": (
        r"(?:/\*(?s:.*?)\*/\s*+)?(?:strict\s++)?(?:di)?graph\b[^\n{,;]*+\s*+\{",
        "dot gv",
    ),
    "GEXF": (r"(?:<[?!][^>]*+>\s*+)*+<gexf", "gexf"),
    "a web page, not the file that it shows": (r"<(?:!doctype\s++)?html", ""),
    "a Git LFS pointer, not the file itself": (r"version https://git-lfs", ""),
    "Pajek": (r"\*(?:vertices|network)\b", "paj"),
    "Matrix Market": (r"%%matrixmarket", "mtx"),
    "LEDA": (r"leda\.graph", "gw lgr leda"),
    "UCINET DL": (r"dl[\s,]++n\s*+=", "dl"),
    "GDF": (r"nodedef>", "gdf"),
    "Tulip": (r"\(tlp\s", "tlp"),
    "SNDlib's own format": (r"\?sndlib", ""),
    "Mermaid": (r"(?:graph|flowchart) (?:TD|TB|LR|RL|BT)\b", "mmd"),
    "TGF": (r"(?:\d++.*+\n)++#\n\d", "tgf"),
    "networkx's multiline adjacency list": (r"(?:.++(?<= 0)\n)*+.++(?<=\d)\n\S++ \{", ""),
    "METIS": (r"(?!)", "metis chaco"),
    "LGL": (r"(?!)", "lgl"),
    "SIF": (r"(?!)", "sif"),
    "YAML": (r"---\n|(?:nodes|edges|links):\s*+\n\s*+- ", "yaml yml"),
    "an OpenQASM circuit": (r"openqasm\s++\d", "qasm"),
    "a stim circuit": (r"(?-i:(?:RX|R|H)(?: \d++){3,}+\n(?:TICK\n)?C[ZX] \d)", "stim"),
}


def canonical_format(name: str) -> str:
    """The format that a user means, who may give an extension for it."""
    key = str(name).lower().lstrip(".")
    key = _ALIASES.get(key) or _EXTENSIONS.get(key, key)
    if key not in FORMATS:
        raise InputError(f"--format {name!r} is not read; choose from {', '.join(FORMATS)}")
    return key


def is_json(text: str) -> bool:
    """Rows in brackets, such as "[0, 1]" on each line or a printed array, are tables instead."""
    start = _COMMENTS.sub("", text[:10_000].lstrip())
    if not re.match(r"\s*+(?:\[\s*+[\[({\]]|\{)", start):
        return False
    return not re.match(r"\s*+(?:\[\[\s*+[\w.]++ ++\w|\{\w++, ?\w++\},?\n)", start)


def choose_format(text: str, source: str, given: str | None) -> str | None:
    """The format, or None for a table, whose shape must tell. Other formats are refused."""
    by_name = _by_extension(source)
    if given is None:
        found = _by_content(text) or by_name
    elif given in _TABLES and by_name not in (None, "json", *_TABLES):
        # Any text passes for a table, and one --format may be meant for only some of many files.
        found = by_name if by_name == _by_content(text) else given
    else:
        found = given
    if found in _OTHER_FORMATS:
        raise _refusal(source, found)
    if given not in (None, found):
        note = f"{source}: is {found} by its name and content, so it was not read as {given}"
        warnings.warn(note, InputNote, stacklevel=2)
    return found


def _by_extension(source: str) -> str | None:
    extension = PurePath(source.lower().removesuffix(".gz")).suffix.lstrip(".")
    others = (name for name, (_, ends) in _OTHER_FORMATS.items() if extension in ends.split())
    return next(others, _EXTENSIONS.get(extension))


def _by_content(text: str) -> str | None:
    if looks_like_graph6(text):
        return "graph6"
    top = text[:1_000_000].lstrip()
    start = _COMMENTS.sub("", top)
    for name, (signature, _) in _OTHER_FORMATS.items():
        if any(re.match(signature, part, re.IGNORECASE) for part in (top, start)):
            return name
    if is_json(text):
        return "json"
    signed = (name for name, sign in _SIGNATURES.items() if re.match(sign, start, re.IGNORECASE))
    return next(signed, None)


def _refusal(source: str, name: str) -> InputError:
    return InputError(
        f"{source}: is {name}, which is not read; "
        "save the graph as GraphML, GML or an edge list, or name the right --format"
    )
