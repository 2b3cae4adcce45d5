"""Which format a text is in: a signature decides, or else the extension."""

import re
from pathlib import PurePath

from graphstates._formats.graph6 import looks_like_graph6
from graphstates._formats.stabilizer_files import looks_like_stabilizers
from simulate._circuit_import.signatures import CIRCUIT_SIGNATURE
from simulate._support.errors import InputError

#: Any text can be cut into rows, so these are read only on evidence or on request.
TABLES = ("edgelist", "adjlist", "matrix")
#: The formats that are read, with their extensions.
_READ = {
    "edgelist": "edgelist",
    "adjlist": "adjlist",
    "matrix": "npy",
    "graph6": "g6 s6 graph6 sparse6",
    "gml": "gml",
    "graphml": "graphml",
    "gexf": "gexf",
    "dot": "dot gv",
    "pajek": "paj",
    "mtx": "mtx",
    "dimacs": "dimacs pace gr col clq",
    "json": "json geojson",
    "yaml": "yaml yml",
    "python": "",
    "stabilizers": "",
    "circuit": "stim qasm qasm3 qpy",
}
FORMATS = tuple(_READ)
_NED = "NED, the language of OMNeT++ and QuISP"
_CHECK_MATRIX = "a check matrix"
_NOT_READ = {
    "LEDA": "gw lgr leda",
    "UCINET DL": "dl",
    "GDF": "gdf",
    "Tulip": "tlp",
    "Mermaid": "mmd",
    "TGF": "tgf",
    "METIS": "metis chaco",
    "LGL": "lgl",
    "SIF": "sif",
    _NED: "ned",
    "an alist of parity checks": "alist",
}
_EXTENSIONS = {end: name for name, ends in (_READ | _NOT_READ).items() for end in ends.split()}
_ALIASES = {"csv": "edgelist", "tsv": "edgelist", "edges": "edgelist", "node-link": "json"}
_COMMENTS = re.compile(r"(?i)\A\s*+(?:(?!%+matrixmarket)(?:#|%|//).*+\s*+)*+")
# How each format starts, once comments are gone. The first that fits decides.
_SIGNATURES = {
    "dot": r"(?:/\*(?s:.*?)\*/\s*+)?(?:strict\s++)?(?:di)?graph\b[^\n{,;]*+\s*+\{",
    "gexf": r"(?:<[?!][^>]*+>\s*+)*+<gexf",
    "pajek": r"\*(?:vertices|network)\b",
    "mtx": r"%+matrixmarket",
    "a web page, not the file that it shows": r"<(?:!doctype\s++)?html",
    "a Git LFS pointer, not the file itself": r"version https://git-lfs",
    "LEDA": r"leda\.graph",
    "UCINET DL": r"dl[\s,]++n\s*+=",
    "GDF": r"nodedef>",
    "Tulip": r"\(tlp\s",
    "SNDlib's own format": r"\?sndlib",
    _NED: r"(?:(?:package|import) [\w.*]++;\s*+)*+network \w++(?: extends \w++)?\s*+\{"
    r"|package [\w.]++;\s++(?s:.*?)\bsubmodules:",
    _CHECK_MATRIX: r"(?:[\[ ]*+(?:[01][ ,]*+){2,}+\|(?:[ ,]*+[01]){2,}+[\] ]*+(?:\s++|\Z))++\Z",
    "Mermaid": r"(?:graph|flowchart) (?:TD|TB|LR|RL|BT)\b",
    "TGF": r"(?:\d++.*+\n)++#\n\d",
    "networkx's multiline adjacency list": r"(?:.++(?<= 0)\n)*+.++(?<= \d)\n.+ \{.*\}\n",
    "circuit": f"(?-i:{CIRCUIT_SIGNATURE})",
    # Rows in brackets, as numpy prints them or with one pair on each line, are tables.
    "json": r"(?!\[\[\s*+[\d.]++ ++\d.*\]|\{\w++, ?\w++\},?\n)(?:\[\s*+[\[({\]]|\{)",
    "python": r"(?:[\w.]++ *+= *+\(?|[a-z][\w.]*+\()++\s*+[\[({]|\[[-+.,;\d\s]*+\];?\s*+\Z",
    "graphml": r"<[?!a-z]",
    "gml": r"(?:.*+\n){0,20}?(?:.*?[\s\"])??graph\s*+\[",
    "yaml": r"---\s*?\n|(?:nodes|edges|links|stacks):\s*+\[\s*+[\[{]|(?:[\w -]++:.*+\n++){0,30}?"
    r"[a-z]\w{2,}+: *+(?:&\w++ *+)?\n(?:\s*+#.*+\n)*+\n*+(?: *+- | ++[a-z]\w*+:)",
    "dimacs": r"(?:c.*+\s++)*+(?:.*+\s++){0,3}?(?:p[ \t]++"
    r"(?:edges?|col|tww?|td|sp|ds|cep|mat|w?cnf|hs|max|min)"
    r"[ \t]++\d++[ \t]++\d|(?:e \d++ \d++\s++){3})",
    "adjlist": r"(?:(?:\d++:.*+|[\w .'-]++:(?:[ \t\[].*+)?)(?:\s++|\Z)){2,}+\Z",
}


def canonical_format(name: str) -> str:
    """The format that a user means, who may give an extension for it."""
    key = str(name).lower().lstrip(".")
    key = _ALIASES.get(key) or _EXTENSIONS.get(key, key)
    if key not in FORMATS:
        raise InputError(f"--format {name!r} is not read; choose from {', '.join(FORMATS)}")
    return key


def choose_format(text: str, source: str, given: str | None, notes: list[str]) -> str | None:
    """The format, or None for loose text, whose rows must tell. Other formats are refused."""
    by_name = _EXTENSIONS.get(PurePath(source.lower().removesuffix(".gz")).suffix.lstrip("."))
    found = given or format_by_signature(text) or by_name
    # One --format may be meant for only some of many files.
    may_yield = given in TABLES and by_name not in (None, "json", *TABLES)
    if may_yield and by_name == format_by_signature(text):
        found = by_name
        notes.append(f"is {found} by its name and content, so it was not read as {given}")
    if found not in (None, *FORMATS):
        remedy = "write Pauli strings" if found == _CHECK_MATRIX else "save the graph as GraphML"
        raise InputError(f"{source}: is {found}, which is not read; {remedy}")
    return found


def format_by_signature(text: str) -> str | None:
    if looks_like_graph6(text):
        return "graph6"
    start = _COMMENTS.sub("", text[:1_000_000])
    signed = (name for name, sign in _SIGNATURES.items() if re.match(sign, start, re.IGNORECASE))
    found = next(signed, None)
    # A list of Pauli strings may be written as JSON or Python, or with a name before each.
    may_be_strings = found in (None, "json", "python", "adjlist")
    return "stabilizers" if may_be_strings and looks_like_stabilizers(text) else found
