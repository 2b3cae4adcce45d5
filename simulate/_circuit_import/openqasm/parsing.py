"""From the text of a program to the reference parser's trees, one statement at a time.

The parser takes about a millisecond a statement. Long programs repeat a few statements with other
indices, so the indices are taken out, and each shape is parsed once.
"""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import redirect_stderr
from typing import NamedTuple

import openqasm3
from openqasm3 import ast

from simulate._circuit_import.marks import resembles_mark
from simulate._circuit_import.recorder import PlacedError
from simulate._circuit_import.signatures import without_comments
from simulate._support.messages import printable

#: A letter that the language allows and nobody uses. It begins the names that we put in.
STAND_IN = "ǂ"
#: Such a name, as a barrier's first operand, stands for the comment after it.
LABEL = f"{STAND_IN}label"
_VERSION = re.compile(r"\s*+OPENQASM\s++([\w.]++)\s*+;")
_VERSIONS = {"2": 2, "2.0": 2, "3": 3, "3.0": 3, "3.1": 3}
_STRING = r"\"[^\"\n]*+\"|'[^'\n]*+'"
# Braces after these words and signs hold a set or an array, and so end no statement.
_BOUNDARY = re.compile(
    rf"{_STRING}|^[ \t]*+(?:#?pragma\b|@\w).*|(?P<set>(?:\bin|[=(\[])\s*+\{{)|[;{{}}]", re.MULTILINE
)
_ELSE = re.compile(r"\s*+else\b")
_INDEX = re.compile(r"(?<=\[)[0-9]{1,9}(?=\])|\$[0-9]{1,9}\b")
_DEFINITION = re.compile(r"\b(?:gate|def|include|pragma)\b")
_COMMENTED_BARRIER = re.compile(r"\bbarrier\b([^;\n]*+);[ \t]*+//(.*)")
# Version 3 reserves these words, and version 2 leaves them free as names.
_NEW_KEYWORDS = re.compile(
    rf"{_STRING}|\b(angle|array|bit|bool|box|break|cal|case|complex|const|continue|ctrl|def|defcal"
    r"|defcalgrammar|default|delay|duration|durationof|else|end|extern|false|float|for|im|in|input"
    r"|int|inv|let|mutable|negctrl|nop|output|pow|pragma|qubit|readonly|return|stretch|switch|true"
    r"|uint|void|while)\b"
)
_ASSIGNMENT = re.compile(r"(?<![=!<>])=(?!=)")
_OPAQUE = re.compile(r"opaque\b([^;]*+);")
#: What we put in the body of a gate that version 2 declares without one.
OPAQUE = f"{STAND_IN}opaque"


class Origin(NamedTuple):
    """Where a tree's first line is. `file` is empty unless it is an included one."""

    file: str
    line: int

    def place(self, line: int = 1) -> str:
        """Such as "line 5", for a line of the tree."""
        return f"line {self.line + line - 1}" + f" of {self.file}" * bool(self.file)


class Parsed(NamedTuple):
    """Outermost statements, and the text of each index or label that a name stands in for."""

    statements: Sequence[ast.Statement | ast.Pragma]
    origin: Origin
    stand_ins: Mapping[str, str]


def version_of(text: str) -> int:
    """2 or 3. Without a version line, only qelib1.inc tells of version 2."""
    code = without_comments(text)
    if (found := _VERSION.match(code)) is None:
        return 2 if "qelib1.inc" in code else 3
    if found[1] not in _VERSIONS:
        place = Origin("", 1).place(found[0].count("\n") + 1)
        raise PlacedError(f"{place}: OpenQASM {found[1]:.20} is not read; use version 2 or 3")
    return _VERSIONS[found[1]]


def parse(text: str, version: int, file: str = "") -> Iterator[Parsed]:
    """The outermost statements in their order."""
    if STAND_IN in text and STAND_IN in (bare := without_comments(text)):
        line = bare.partition(STAND_IN)[0].count("\n") + 1
        raise PlacedError(f"{Origin(file, line).place()}: {STAND_IN} is not read; use another name")
    labels: dict[str, str] = {}
    code = without_comments(_with_labels_as_operands(text, labels))
    if header := _VERSION.match(code):
        code = "\n" * header[0].count("\n") + code[header.end() :]
    if version == 2:
        code = _NEW_KEYWORDS.sub(lambda found: found[0] + "_" * bool(found[1]), code)
    trees: dict[str, Sequence[ast.Statement | ast.Pragma]] = {}
    for line, statement in _outermost_statements(code):
        origin = Origin(file, line)
        statement = _in_version_3(statement) if version == 2 else statement
        shape, indices = _without_indices(statement)
        if shape not in trees:
            try:
                trees[shape] = _tree(shape, origin)
            except PlacedError:
                _tree(statement, origin)  # This names the user's own token.
                raise
        yield Parsed(trees[shape], origin, labels | indices)


def _with_labels_as_operands(text: str, labels: dict[str, str]) -> str:
    """The parser drops comments, and one after a barrier may mark distribution."""

    def labelled(found: re.Match[str]) -> str:
        if not resembles_mark(found[2]):
            return found[0]
        labels[name := f"{LABEL}{len(labels)}"] = found[2].strip()
        return f"barrier {name},{found[1]}; //{found[2]}"

    return _COMMENTED_BARRIER.sub(labelled, text)


def _outermost_statements(code: str) -> Iterator[tuple[int, str]]:
    line = 1
    start = 0
    for end in (*_statement_ends(code), len(code)):
        statement = code[start:end].lstrip()
        line += code.count("\n", start, end - len(statement))
        if statement not in ("", ";"):
            yield line, statement.rstrip()
        line, start = line + statement.count("\n"), end


def _statement_ends(code: str) -> Iterator[int]:
    is_block: list[bool] = []
    for token in _BOUNDARY.finditer(code):
        if token["set"] or token[0] == "{":
            is_block.append(not token["set"])
            continue
        may_end = token[0] == ";" or (token[0] == "}" and bool(is_block) and is_block.pop())
        if may_end and not is_block and not _ELSE.match(code, token.end()):
            yield token.end()


def _in_version_3(statement: str) -> str:
    """In version 2, ^ is a power, except in the assignments that pytket adds to it."""
    if opaque := _OPAQUE.fullmatch(statement):
        return f"gate{opaque[1]} {{ {OPAQUE} {OPAQUE}; }}"
    return statement if _ASSIGNMENT.search(statement) else statement.replace("^", "**")


def _without_indices(statement: str) -> tuple[str, dict[str, str]]:
    """A definition keeps its own, since it runs after its statement has ended."""
    indices: dict[str, str] = {}

    def stand_in(found: re.Match[str]) -> str:
        indices[name := f"{STAND_IN}{len(indices)}"] = found[0]
        return f" {name}"

    return statement if _DEFINITION.search(statement) else _INDEX.sub(stand_in, statement), indices


def _tree(statement: str, origin: Origin) -> Sequence[ast.Statement | ast.Pragma]:
    try:
        with redirect_stderr(io.StringIO()):  # The parser prints what it then raises.
            program = openqasm3.parse(statement, ignore_version=True)
    except RecursionError:
        raise PlacedError(f"{origin.place()}: the statement nests too deep; split it") from None
    except Exception as error:  # Its visitor meets some faults with errors of any kind.
        line, problem = _fault(error)
        raise PlacedError(
            f"{origin.place(line)}: this is not OpenQASM ({printable(problem):.200}); correct it, "
            "or save the circuit again"
        ) from None
    if program.version is not None:
        raise PlacedError(f"{origin.place()}: a second program begins; give each its own file")
    return program.statements


def _fault(error: BaseException) -> tuple[int, str]:
    """The parser leaves the place of a syntax error only among the causes of its own."""
    cause: BaseException | None = error
    while cause is not None:
        if token := getattr(next(iter(cause.args), None), "offendingToken", None):
            is_end = token.text == "<EOF>"
            return token.line, "it ends too early" if is_end else f"unexpected {token.text!r}"
        cause = cause.__cause__
    found = re.match(r"L(\d+)(?::C\d+)?: (.*)", str(error))
    return (int(found[1]), found[2]) if found else (1, str(error) or "a syntax error")
