"""A survey's output: one line a graph, in input order, so that the file is its own checkpoint."""

import csv
import json
import sys
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from graphstates._survey.entries import Entry
from graphstates._survey.rows import WORKER_DIED, SurveyRow
from simulate import InputError, InputNote
from simulate._support.files import try_lock, write_whole
from simulate._support.messages import printable
from simulate._support.spreadsheets import csv_text, guarded


class SurveyFile:
    """Writes rows as CSV or JSON Lines, and recognises those of an earlier run."""

    def __init__(self, columns: list[str], *, as_csv: bool) -> None:
        self._columns, self._as_csv = columns, as_csv
        self.header = csv_text([columns]).encode() if as_csv else b""
        #: The graphs whose rows from an earlier run say only that a worker died.
        self.lost: list[tuple[int, Entry]] = []
        self._retried: dict[int, bytes] = {}

    def lines(self, rows: Sequence[SurveyRow]) -> bytes:
        if self._as_csv:
            return csv_text(row.values() for row in rows).encode()
        return "".join(json.dumps(row) + "\n" for row in rows).encode()

    def write(self, file: IO[bytes], rows: Sequence[SurveyRow]) -> bool:
        """Append new rows, or hold retried ones for `put_retried`. Tell whether they are new."""
        if self.lost and rows[0]["index"] <= self.lost[-1][0]:
            self._retried |= {row["index"]: self.lines([row]) for row in rows}
            return False
        file.write(self.lines(rows))
        file.flush()
        return True

    def put_retried(self, file: IO[bytes]) -> None:
        """Put the retried rows in their places, by replacing the whole file in one step."""
        if self._retried:
            file.seek(len(self.header))
            lines = [self._retried.get(index, line) for index, line in enumerate(file)]
            if sys.platform == "win32":  # It replaces no open file, and holds no lock.
                file.close()
            write_whole(file.name, b"".join([self.header, *lines]))

    def resume(self, file: IO[bytes], pending: Iterator[tuple[int, Entry]]) -> int:
        """Skip the graphs that the file has whole rows for, cut off a torn row, and count them."""
        file.seek(0)
        if (header := file.read(len(self.header))) != self.header:
            self._check(file, self.header.startswith(header), "has other columns")
            file.truncate(0)
            file.write(self.header)
            return 0
        done = 0
        for line in file:
            if not line.endswith(b"\n"):
                opening = f"{done}," if self._as_csv else f'{{"index": {done},'
                torn = opening.encode().startswith(line[: len(opening)])
                self._check(file, torn, "ends in something else than a row")
                file.truncate(file.tell() - len(line))
                break
            item = next(pending, None)
            row = self._parsed(line)
            self._check(file, item and self._is_row_of(row, *item), f"differs in row {done + 1}")
            if item and row["error"] == WORKER_DIED:
                self.lost.append(item)
            done += 1
        return done

    def _parsed(self, line: bytes) -> SurveyRow:
        """The row in a line; empty if it is none."""
        try:
            if self._as_csv:
                return dict(zip(self._columns, next(csv.reader([line.decode()])), strict=True))
            row = json.loads(line)
            return row if isinstance(row, dict) and list(row) == self._columns else {}
        except (ValueError, RecursionError, csv.Error):
            return {}

    def _is_row_of(self, row: SurveyRow, index: int, entry: Entry) -> bool:
        label = printable(entry.label)
        expected = (str(index), guarded(label)) if self._as_csv else (index, label)
        return (row.get("index"), row.get("graph")) == expected

    @staticmethod
    def _check(file: IO[bytes], fits: Any, fault: str) -> None:
        if not fits:
            raise InputError(
                f"{file.name}: {fault}, so it is not the start of this survey; "
                "delete it or choose another file"
            )


def open_exclusively(path: Path) -> IO[bytes]:
    """Open for reading and appending. Two surveys in one file would repeat rows."""
    file = path.open("a+b")
    is_locked = try_lock(file)
    if is_locked is False:
        file.close()
        raise InputError(f"{path}: another survey is writing it; wait for that one")
    if is_locked is None and sys.platform != "win32":  # There it would come with every survey.
        message = f"{path}: this file system has no locks, so run only one survey on it at a time"
        warnings.warn(message, InputNote, stacklevel=2)
    return file
