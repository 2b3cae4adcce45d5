"""Cutting text into rows of cells, whatever the separator, quotes and comments."""

import csv
import re
import sys
from array import array
from collections.abc import Iterable, Iterator, MutableSequence
from dataclasses import dataclass, field, replace
from itertools import islice

from graphstates._formats.names import NUMBER, tidy
from graphstates._graphs.size_limits import MAX_EDGES, MAX_TABLE_CELLS, MAX_VERTICES
from simulate._support.errors import InputError
from simulate._support.messages import error_at, quoted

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
_IN_QUOTES = re.compile(r"""\A(?:'.*'|".*"|“.*”|‘.*’)\Z""")
_WORD = re.compile(r""""((?:[^"]|"")*+)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")
_ATTRIBUTE_DICT = re.compile(r"\{((?:['\"].*)?)\}$")
_TUPLE = r"\((?=[^(),\n]*+[,(])(?:[^()\"\n]++|\([^()\"\n]*+\))++\)"
_TUPLE_CELL = re.compile(rf'"[^"\n]*+"|[{{#].*|(?<![^\s,;|])({_TUPLE})(?![^\s,;|])')
_TRAILING_COMMENT = re.compile(r'(?>[^"\s]++|"[^"]*+"|.)*?(\s(?:#|//\s|%\s).*)')
_NUMBERED_NAME = re.compile(r"(?<=[^\W\d_])\s#\s?\d+\s*(?:[,;|\t]|$)")


@dataclass(frozen=True)
class TextTable:
    source: str
    rows: list[Row]
    line_numbers: MutableSequence[int]
    separator: str
    notes: list[str] = field(default_factory=list)
    comment_above: Row = ()
    """The last comment before the rows, where numpy and SNAP put the names of the columns."""
    attributes: dict[int, str] = field(default_factory=dict)
    """By line, what networkx printed in braces after an edge."""

    def error(self, row: int, problem: str) -> InputError:
        return error_at(self.source, self.line_numbers[row], problem)

    def describe(self, row: int) -> str:
        return quoted(" ".join(filled(self.rows[row])))

    def names_in(self, columns: Iterable[int], but: Row = ()) -> set[str]:
        rows = [row for row in self.rows if row != but]
        return {row[column] for column in columns for row in rows if column < len(row)} - {""}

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


def split_table(text: str, source: str, *, list_marks: str = "") -> TextTable:
    """`list_marks` is for adjacency lists: the separators that outvote their many lone names."""
    _check_table_size(text, source)
    # Alone on its line, (0, 1) is an edge, except in an adjacency list.
    beside = "" if list_marks else r"[ \xa0\t,;|]++[^\s,;|#%/]"
    if "(" in text and re.search(rf"(?m)^ *+{_TUPLE}{beside}", text):
        text = _TUPLE_CELL.sub(lambda cell: f'"{cell[1]}"' if cell[1] else cell[0], text)
    text = _MARKDOWN_RULE.sub("", text, count=1) if "--" in text[:2000] else text
    declared = _SEPARATOR_LINE.match(text)
    start = declared.end() if declared else 0
    content = (line[:10_000] for _, line in numbered_lines(text, start))
    sample = list(islice((x for x in content if not x.lstrip().startswith(_COMMENT_MARKS)), 200))
    notes: list[str] = []
    if list_marks and set(list_marks) & set(_QUOTATION.sub("", "".join(sample))):
        sample = [line for line in sample if re.search("[,;|\t]", line)]
    separator = declared[1] if declared else _choose_separator(sample, notes)
    if list_marks and separator == _DASH:  # Lone names such as r-1 are no edges beside longer rows.
        separator = next((mark for mark in ", " if mark in "".join(map(str.strip, sample))), _DASH)
    table = TextTable(source, [], array("l"), separator, notes)
    cutter, comments = _Cutter(table, text), []
    for number, line in (lines := numbered_lines(text, start)):
        if line.lstrip().startswith(_COMMENT_MARKS):
            comments.append((number, line.strip(), cutter.cut_plain(line.strip().lstrip("#%/"))))
        elif any(row := cutter.cut(line, number, lines)):
            table.rows.append(row)
            table.line_numbers.append(number)
    if not (rows := table.rows):
        raise InputError(f"{source}: holds only blank rows and comments; give a file with a graph")
    if separator == "\t" and len({*map(len, rows)}) > 1 and max(map(len, map(filled, rows))) <= 2:
        rows = list(map(filled, rows))  # Pairs, lined up with varying numbers of tabs.
    elif separator != "\t" and all(len(row) == 1 and "," in row[0] for row in rows):
        # A spreadsheet that expects semicolons saves each comma-separated line as one cell.
        rows, separator = [tuple(map(tidy, row[0].split(","))) for row in rows], ","
        notes.append("split quoted lines at their commas")
    for number, line, cells in comments:
        if re.match(r"[#%]\w", line) and len(cells) == len(rows[-1]):  # Such as #1 or #physics.
            remedy = f"quote a name that starts with {line[0]}"
            notes.append(f"skipped a comment shaped like a row (line {number}); {remedy}")
            break
    above = next((c for number, _, c in reversed(comments) if number < table.line_numbers[0]), ())
    return replace(table, rows=_without_margins(rows), separator=separator, comment_above=above)


def _check_table_size(text: str, source: str) -> None:
    most_lines = MAX_EDGES + MAX_VERTICES
    if text.count("\n") > most_lines or sum(map(text.count, ",;|\t ")) > MAX_TABLE_CELLS:
        raise InputError(
            f"{source}: has more than the limit of {most_lines:,} lines or "
            f"{MAX_TABLE_CELLS:,} cells; give a smaller graph, or use sparse6"
        )


def numbered_lines(text: str, start: int = 0) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not blank, without holding them all."""
    lines = map(re.Match.group, re.compile(r"(?m)^.*").finditer(text, start))
    numbered = enumerate(lines, text.count("\n", 0, start) + 1 + bool(start))
    return ((number, line) for number, line in numbered if line and not line.isspace())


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
    line = _QUOTATION.sub("q", _ATTRIBUTE_DICT.sub("", line.strip()))
    line = re.sub(r"\s#\s.*", "", " ".join(filter(None, line.replace("\xa0", " ").split(" "))))
    return re.sub(r"\s?([,;|])\s?", r"\1", line).strip(",;|\t ")


def _is_spaced_with_decimal_commas(line: str) -> bool:
    words = line.split(" ")
    numbers = [word for word in words[:2] if "," in word] + words[2:]
    return len(words) > 2 and not re.search(r"[;|\t]", line) and all(map(NUMBER.fullmatch, numbers))


def _is_aligned(sample: list[str]) -> bool:
    """Whether wide gaps part the columns, and single spaces only the words of a name."""
    rows = [_SPLITTERS[_GAPS].split(line.strip()) for line in sample]
    if len(rows) < 2 or len({*map(len, rows)}) > 1 or len(rows[0]) < 2:
        return False
    quantifier = all if len({len(line.split()) for line in sample}) == 1 else any
    has_marks = re.search(r"[\"#{]", "".join(sample))
    return not has_marks and quantifier(" " in name for row in rows for name in row[:2])


def _tabs_are_spaces(lines: list[str], plain: list[str]) -> bool:
    """Whether tabs and spaces are mixed freely, as opposed to names that hold spaces."""
    cells = [cell.strip() for line in lines if "\t" in line for cell in line.split("\t")[:2]]
    spaced = [cell for cell in cells if " " in cell]
    if spaced:
        return all(map(NUMBER.fullmatch, " ".join(spaced).split()))
    return "\t\t" in lines[0] or any(" " in line for line in plain if line is not lines[0])


class _Cutter:
    """Cuts lines into cells. Each step runs only if the text has the marks that call for it."""

    def __init__(self, table: TextTable, text: str) -> None:
        self.table, self.separator = table, table.separator
        self.has_mark = re.compile(r"""["'“‘#%{(\[\]]|//|;\s*$""").search
        self.tidy = str.strip if text.isascii() else tidy

    def cut(self, line: str, number: int, following: Iterator[tuple[int, str]]) -> Row:
        if not self.has_mark(line):
            return self.cut_plain(line)
        line = self._unwrap(self._drop_comment(line, number), number)
        try:
            cells = self._split_quoted(line, following)
        except csv.Error:
            problem = 'a quotation is not closed; close it, and double any " inside'
            raise error_at(self.table.source, number, problem) from None
        if number in self.table.attributes and cells[2:] and not all(map(NUMBER.fullmatch, cells)):
            problem = "has more than two names; quote names that hold the separator"
            raise error_at(self.table.source, number, f"{quoted(line)} {problem}")
        return tuple(map(sys.intern, map(self.tidy, cells)))

    def cut_plain(self, line: str) -> Row:
        return tuple(map(sys.intern, map(self.tidy, self._split_plain(line))))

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
            return [
                _IN_QUOTES.sub(lambda q: q[0][1:-1], c.strip()) for c in self._split_plain(line)
            ]
        # A spreadsheet cell may hold line breaks.
        for _ in range(20):
            if line.count('"') % 2 == 0 or not re.search(r'(?:^|[,;|\t])\s?"', line):
                return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
            line += " " + next(following, (0, ""))[1]
        raise csv.Error

    def _drop_comment(self, line: str, number: int) -> str:
        if not (match := _TRAILING_COMMENT.match(line)):
            return line
        kept, is_spaced = line[: match.start(1)], self.separator == SPACES
        is_first_name = len(self._split_plain(kept)) < 2
        if not is_spaced and (is_first_name or _NUMBERED_NAME.match(line, match.start(1))):
            return line  # As in "Router #2".
        is_doubtful = is_first_name if is_spaced else not kept.rstrip()[-1:].isdigit()
        if is_doubtful and not any("as a comment" in note for note in self.table.notes):
            comment = f"{quoted(match[1].strip())} on line {number}"
            self.table.notes.append(f"took {comment} as a comment; quote a name that holds it")
        return kept

    def _unwrap(self, line: str, number: int) -> str:
        """Undo what printing from Python or MATLAB adds to a row."""
        if self.separator != ";":
            line = line.rstrip(" ;")
        if line.endswith("}") and (found := _ATTRIBUTE_DICT.search(line)):
            line, self.table.attributes[number] = line[: found.start()], found[1]
            line = line.rstrip(" ").removesuffix(self.separator)
        wrapped = re.fullmatch(r"\s*+[(\[{]++([^()\[\]{}]*+)[)\]}]++,?\s*", line)
        return wrapped[1] if wrapped else line


def _without_margins(rows: list[Row]) -> list[Row]:
    """Drop the empty columns that a spreadsheet leaves on either side."""
    if all(not row[0] for row in rows):
        left = min(row.index(filled(row)[0]) for row in rows)
        rows = [row[left:] for row in rows]
    if all(not row[-1] for row in rows if len(row) == len(rows[-1])):
        right = max(len(row) - row[::-1].index(filled(row)[-1]) for row in rows)
        rows = [row[:right] for row in rows]
    return rows
