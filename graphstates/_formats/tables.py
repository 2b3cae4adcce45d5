"""Cutting text into rows of cells, whatever the separator, quotes and comments."""

import csv
import re
import sys
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from graphstates._formats.names import NUMBER, tidy
from graphstates._graphs.size_limits import MAX_EDGES, MAX_TABLE_CELLS, MAX_VERTICES
from simulate._support.errors import InputError
from simulate._support.messages import counted, error_at, quoted

Row = tuple[str, ...]

SPACES = " "
_ARROW = "--"
_DASH = "-"
_GAPS = "  "
_SPLITTERS = {
    _ARROW: re.compile(r"<->|--?>|--|[→↔]|(?<=\s)[-–—](?=\s)"),
    _DASH: re.compile("[-–]"),
    _GAPS: re.compile(r"(?<=\S)  +(?=\S)"),
}
_COMMENT_MARKS = ("#", "%", "//")
_SEPARATOR_LINE = re.compile(r'(?i)\s*+"?sep=(.)"?[,;]*$', re.MULTILINE)
_MARKDOWN_RULE = re.compile(r"(?m)^(?=.*---)[-|:, \t]+$")
_QUOTATION = re.compile(r'"[^"]*"')
_WORD = re.compile(r""""((?:[^"]|"")*+)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")
_ATTRIBUTE_DICT = re.compile(r"\{(?:['\"].*)?\}$")
_TUPLE_PAIR = re.compile(r"(\([^()]*\))([\s,;]+)(\([^()]*\))")
_TRAILING_COMMENT = re.compile(r'"[^"]*"|(\s(?:#|//\s|%\s).*)')
_NUMBERED_NAME = re.compile(r"(?<=[^\W\d_])\s#\s?\d+\s*(?:[,;|\t]|$)")


@dataclass(frozen=True)
class TextTable:
    source: str
    rows: list[Row]
    line_numbers: Sequence[int]
    separator: str
    notes: list[str] = field(default_factory=list)
    comment_above: Row = ()
    """The last comment before the rows, where numpy and SNAP put the names of the columns."""

    def error(self, row: int, problem: str) -> InputError:
        return error_at(self.source, self.line_numbers[row], problem)

    def describe(self, row: int) -> str:
        return quoted(" ".join(filled(self.rows[row])))

    def below(self, count: int, role: str | None = None) -> "TextTable":
        """The table without its first rows. If that is a guess, `role` says what they seem."""
        notes = [
            f"skipped line {self.line_numbers[row]}, {self.describe(row)}, as a {role}"
            for row in range(count if role else 0)
        ]
        rest = replace(self, rows=self.rows[count:], line_numbers=self.line_numbers[count:])
        return replace(rest, notes=self.notes + notes)


def filled(row: Row) -> Row:
    return tuple(filter(None, row))


def split_table(text: str, source: str) -> TextTable:
    _check_table_size(text, source)
    if matlab := re.fullmatch(r"(\s*+)\[([-+.,;\d\s]*+)\];?\s*", text):
        text = matlab[1] + re.sub(r";[ \t]*\n?", "\n", matlab[2])
    text = _MARKDOWN_RULE.sub("", text, count=1) if "--" in text[:2000] else text
    declared = _SEPARATOR_LINE.match(text)
    start = declared.end() if declared else 0
    content = (line for _, line in _lines(text, start) if not _is_comment(line))
    sample = [line[:10_000] for line in islice(content, 200)]
    notes: list[str] = []
    separator = declared[1] if declared else _choose_separator(sample, notes)
    cutter = _Cutter(source, separator, text)
    rows: list[Row] = []
    line_numbers = array("l")
    comments: list[tuple[int, str]] = []
    for number, line in (lines := _lines(text, start)):
        if _is_comment(line):
            comments.append((number, line.strip()))
        elif any(row := cutter.cut(line, number, lines)):
            rows.append(row)
            line_numbers.append(number)
    if not rows:
        raise InputError(f"{source}: holds only blank rows and comments; give a file with a graph")
    if separator == "\t":
        rows = _without_indents(rows)
    elif all(len(row) == 1 and "," in row[0] for row in rows):
        # A spreadsheet that expects semicolons saves each comma-separated line as one cell.
        rows = [tuple(map(tidy, row[0].split(","))) for row in rows]
        separator = ","
        notes.append("split quoted lines at their commas")
    notes += cutter.notes + _comment_notes(comments, cutter, len(rows[-1]))
    above = [line for number, line in comments if number < line_numbers[0]]
    comment_above = cutter.cut_comment(above[-1]) if above else ()
    return TextTable(source, _without_margins(rows), line_numbers, separator, notes, comment_above)


def _check_table_size(text: str, source: str) -> None:
    most_lines = MAX_EDGES + MAX_VERTICES
    if text.count("\n") > most_lines or sum(map(text.count, ",;|\t ")) > MAX_TABLE_CELLS:
        raise InputError(
            f"{source}: has more than the limit of {most_lines:,} lines or "
            f"{MAX_TABLE_CELLS:,} cells; give a smaller graph, or use sparse6"
        )


def _lines(text: str, start: int) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not blank, cut a block at a time to save memory."""
    number = text.count("\n", 0, start)
    while start < len(text):
        stop = text.find("\n", start + 100_000)
        stop = len(text) if stop < 0 else stop
        for line in text[start:stop].split("\n"):
            number += 1
            if line and not line.isspace():
                yield number, line
        start = stop + 1


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(_COMMENT_MARKS)


def _choose_separator(sample: list[str], notes: list[str]) -> str:
    lines = [line for line in map(_skeleton, sample) if line]
    plain = [line for line in lines if not re.search(r"[,;|\t]", line)]
    if len(plain) < len(lines) and all(map(_is_spaced_with_decimal_commas, lines[1:] or lines)):
        return SPACES
    votes = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
    for mark in [mark for mark in votes if votes[mark]]:  # An isolated vertex, as in "Den Haag,".
        padded = {_skeleton(line) for line in sample if line.rstrip(" ").endswith(mark)}
        plain = [line for line in plain if line not in padded or line[0].isdigit()]
    votes[_ARROW] = sum(bool(_SPLITTERS[_ARROW].search(line)) for line in plain)
    votes[SPACES] = sum(" " in line for line in plain) - votes[_ARROW]
    votes[_DASH] = sum(bool(re.fullmatch(r"\w+[-–]\w+", line)) for line in plain)
    # Ties go to the separator of the last line, because titles come first.
    best = max(votes, key=lambda mark: (votes[mark], bool(lines) and mark in lines[-1]))
    if not votes[best]:
        return next((mark for mark in ";,\t" if any(mark in line for line in sample)), SPACES)
    if best == SPACES and _is_aligned(sample):
        return _GAPS
    if best == "\t" and _tabs_are_spaces(lines, plain):
        return SPACES
    if best in ";|" and all("," in line.partition(best)[0] for line in lines):
        notes.append(f"split the lines at {best!r}; to split at commas, add a first line 'sep=,'")
    return best


def _skeleton(line: str) -> str:
    """The line without the parts whose punctuation separates nothing."""
    line = _QUOTATION.sub("q", line).strip()
    line = _TUPLE_PAIR.sub(r"q\2q", _ATTRIBUTE_DICT.sub("", line))
    line = re.sub(r"\s#\s.*", "", " ".join(filter(None, line.replace("\xa0", " ").split(" "))))
    return re.sub(r"\s?([,;|])\s?", r"\1", line).strip(",;|\t ")


def _is_spaced_with_decimal_commas(line: str) -> bool:
    words = line.split(" ")
    if len(words) < 3 or re.search(r"[;|\t]", line) or not all(map(NUMBER.fullmatch, words[2:])):
        return False
    return all("," not in word or NUMBER.fullmatch(word) for word in words[:2])


def _is_aligned(sample: list[str]) -> bool:
    """Whether wide gaps part the columns, and single spaces only the words of a name."""
    rows = [_SPLITTERS[_GAPS].split(line.strip()) for line in sample]
    if len({len(row) for row in rows}) > 1 or len(rows[0]) < 2 or len(rows) < 2:
        return False
    if any(re.search(r"[\"#{]", line) for line in sample):
        return False
    if len({len(line.split()) for line in sample}) == 1:
        return all(" " in name for row in rows for name in row[:2])
    return any(" " in name for row in rows for name in row[:2])


def _tabs_are_spaces(lines: list[str], plain: list[str]) -> bool:
    """Whether tabs and spaces are mixed freely, as opposed to names that hold spaces."""
    cells = [cell.strip() for line in lines if "\t" in line for cell in line.split("\t")[:2]]
    spaced = [cell for cell in cells if " " in cell]
    if spaced:
        return all(NUMBER.fullmatch(word) for cell in spaced for word in cell.split())
    return any("\t\t" in line for line in lines[:1]) or any(
        " " in line for line in plain if line is not lines[0]
    )


class _Cutter:
    """Cuts lines into cells. Each step runs only if the text has the marks that call for it."""

    def __init__(self, source: str, separator: str, text: str) -> None:
        self.source = source
        self.separator = separator
        self.notes: list[str] = []
        self.has_mark = re.compile(r"""["'“‘#%{(\[\]]|//|;\s*$""").search
        self.tidy = str.strip if text.isascii() else tidy

    def cut(self, line: str, number: int, following: Iterator[tuple[int, str]]) -> Row:
        if not self.has_mark(line):
            return tuple(map(sys.intern, map(self.tidy, self._split_plain(line))))
        line = self._unwrap(self._drop_comment(line, number))
        try:
            cells = self._split_quoted(line, following)
        except csv.Error:
            raise error_at(
                self.source, number, 'a quotation is not closed; close it, and double any " inside'
            ) from None
        return tuple(map(sys.intern, map(self.tidy, cells)))

    def cut_comment(self, line: str) -> Row:
        return tuple(map(self.tidy, self._split_plain(line.lstrip("#%/"))))

    def _split_plain(self, line: str) -> list[str]:
        if self.separator in _SPLITTERS:
            return _SPLITTERS[self.separator].split(line)
        return line.split(None if self.separator == SPACES else self.separator)

    def _split_quoted(self, line: str, following: Iterator[tuple[int, str]]) -> list[str]:
        if self.separator == SPACES:
            words = _WORD.findall(line)
            if any(bare.startswith('"') for _, _, bare in words):
                raise csv.Error
            return [double.replace('""', '"') or single or bare for double, single, bare in words]
        if self.separator in _SPLITTERS or '"' not in line:
            return [_unquote(cell) for cell in self._split_plain(line)]
        # A spreadsheet cell may hold line breaks.
        for _ in range(20):
            if line.count('"') % 2 == 0 or not re.search(r'(?:^|[,;|\t])\s?"', line):
                return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
            line += " " + next(following, (0, ""))[1]
        raise csv.Error

    def _drop_comment(self, line: str, number: int) -> str:
        for match in _TRAILING_COMMENT.finditer(line):
            if not match[1]:
                continue
            kept = line[: match.start()]
            if self.separator == SPACES:
                is_certain = len(kept.split()) > 1
            elif _NUMBERED_NAME.match(line, match.start()) or len(self._split_plain(kept)) < 2:
                return line  # As in "Router #2".
            else:
                is_certain = kept.rstrip()[-1:].isdigit()
            if not is_certain and not self.notes:
                self.notes.append(
                    f"took {quoted(match[1].strip())} on line {number} as a comment; "
                    "if it is part of a name, quote the name"
                )
            return kept
        return line

    def _unwrap(self, line: str) -> str:
        """Undo what printing from Python or MATLAB adds to a row."""
        if self.separator != ";":
            line = line.rstrip(" ;")
        if line.endswith("}"):
            line = _ATTRIBUTE_DICT.sub(lambda found: "" if found[0] == "{}" else "1", line)
        if pair := _TUPLE_PAIR.match(line):
            return f'"{pair[1]}"{pair[2]}"{pair[3]}"{line[pair.end() :]}'
        wrapped = re.fullmatch(r"\s*+[(\[{]++([^()\[\]{}]*+)[)\]}]++,?\s*", line)
        return wrapped[1] if wrapped else line


def _unquote(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1] if len(cell) > 1 and cell[0] + cell[-1] in ("''", '""', "“”", "‘’") else cell


def _comment_notes(comments: list[tuple[int, str]], cutter: _Cutter, width: int) -> list[str]:
    """A name such as #1 or #physics at the start of a row looks just like a comment."""
    suspects = [
        (number, line)
        for number, line in comments
        if re.match(r"[#%]\w", line) and len(cutter.cut_comment(line)) == width
    ]
    if not suspects:
        return []
    number, line = suspects[0]
    return [
        f"skipped {counted(len(suspects), 'comment')} shaped like a row (line {number}: "
        f"{quoted(line)}); quote a name that starts with {line[0]}"
    ]


def _without_indents(rows: list[Row]) -> list[Row]:
    """Pairs that are lined up with varying numbers of tabs."""
    if len(set(map(len, rows))) > 1 and all(len(filled(row)) <= 2 for row in rows):
        return list(map(filled, rows))
    return rows


def _without_margins(rows: list[Row]) -> list[Row]:
    """Drop the empty columns that a spreadsheet leaves on either side."""
    if all(not row[0] for row in rows):
        left = min(row.index(filled(row)[0]) for row in rows)
        rows = [row[left:] for row in rows]
    if all(not row[-1] for row in rows if len(row) == len(rows[-1])):
        right = max(len(row) - row[::-1].index(filled(row)[-1]) for row in rows)
        rows = [row[:right] for row in rows]
    return rows
