"""JSON, and what people paste from Python or MATLAB, which is respelt as JSON."""

import json
import re

from simulate._support.errors import InputError
from simulate._support.json_parsing import parse_json

_ASSIGNMENT = re.compile(r"\A(?:\s*+#.*+)*+\s*+(?:[\w.]++ *+= *+)?")
_CALL = re.compile(r"[^\W\d][\w.]*+\(\s*+")
_CALL_END = re.compile(r"(?:,\s*+\w++ ?= ?(?:\([\d, ]*+\)|[^\s,()]++))*+,?\s*+\)\s*+\Z")
_STRING = r""""(?:[^"\\]|\\.)*+"?|'[^'\\\n]*+'"""
_SCALAR = re.compile(rf"({_STRING})|np\.\w++\(([^()]*+)\)")
_TOKEN = re.compile(rf"{_STRING}|\([^()]*+\)(?=:)|#.*|[-+.\w]++|\S")
_WORDS = {"True": "true", "False": "false", "None": "null", "inf": "Infinity", "nan": "NaN"}


def parse_literal(text: str, source: str) -> tuple[str, object]:
    """Whether the text is "json" or "python", and its value. Nothing in it is run."""
    try:
        return "json", parse_json(text, source)
    except InputError as error:
        if "not valid JSON" not in str(error):
            raise
        fault = error
    if re.search(r"[\s,]\.\.\.[\s,]", text):
        raise InputError(f"{source}: '...' stands for rows that were not printed; use numpy.save")
    literal = _without_calls(text)
    try:
        return "python", parse_json(_as_json(literal), source)
    except InputError as error:
        if "the limit" in str(error).removeprefix(source):
            raise
    if literal == text.strip():
        raise fault
    raise InputError(f"{source}: is not one Python list, dict or array; paste only the value")


def _without_calls(text: str) -> str:
    """The value in `edges = EdgeView([...])` or `np.array([...], dtype=int)`."""
    text = _ASSIGNMENT.sub("", text).strip().removesuffix(";")
    for _ in range(3):
        start = _CALL.match(text)
        if start and (end := _CALL_END.search(text, max(len(text) - 200, start.end()))):
            text = text[start.end() : end.start()]
    if re.fullmatch(r"\[\s*+[-+.\d][-+.,;\d\s]*+\]", text):  # MATLAB: a semicolon ends a row.
        rows = (row for row in re.split(r"[;\n]", text[1:-1]) if row.strip(" \t,"))
        return "[[" + "] [".join(rows).replace(",", " ") + "]]"
    return _SCALAR.sub(lambda found: found[1] or found[2], text) if "np." in text else text


def _as_json(text: str) -> str:
    # numpy prints no commas, so where there is none, every gap between two values is one.
    syntax = re.sub(rf"{_STRING}|#.*", "", text)
    has_commas = "," in syntax
    brackets = {"(": "[", ")": "]"} | ({} if ":" in syntax else {"{": "[", "}": "]"})
    text = text if ":" in syntax else re.sub(r",\s*+\{\}(?=\))", "", text)  # No attributes.
    pieces = ["["]
    for token in _TOKEN.finditer(text):
        if token[0].startswith("#"):
            continue
        piece = brackets.get(token[0]) or _spelt(token[0], text.startswith(":", token.end()))
        if piece in ("]", "}") and pieces[-1] == ",":
            pieces.pop()
        elif not has_commas and pieces[-1] not in ("[", "{", ":") and piece not in ("]", "}", ":"):
            pieces.append(",")
        pieces.append(piece)
    return " ".join(pieces[1:])


def _spelt(token: str, is_key: bool) -> str:
    if len(token) > 1 and token[0] == "'":
        return json.dumps(token[1:-1])
    if is_key and token[0] != '"':
        return json.dumps(token)
    return _WORDS.get(token) or re.sub(r"\A([-\d]++\.)(?!\d)", r"\g<1>0", token)
