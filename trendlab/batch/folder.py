"""The folder that a batch writes to, and resumes from.

The journal is the record: a checked line for each finished series, by its number in the file. The CSV
files are written from it, so whatever a killed run left of them does not matter.
"""

from __future__ import annotations

import base64
import contextlib
import errno
import hashlib
import json
import os
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

from filters.errors import TrendlabError
from trendlab.batch import tables
from trendlab.batch.plan import Plan, packed
from trendlab.batch.pooled import FRAMES, Pooled
from trendlab.batch.scores import Scores
from trendlab.reading import FoundSeries
from trendlab.text.csv_rows import csv_rows

SCORES, FAILURES, SUMMARY = "scores.csv", "failures.csv", "summary.csv"
MANIFEST, JOURNAL = "batch.json", "batch.journal"
_GROWING = {
    SCORES: (tables.SCORE_HEADER, tables.score_rows),
    FAILURES: (tables.FAILURE_HEADER, tables.failure_rows),
}
_DIFFERENCES = {
    "specs": "filters",
    "version": "Trendlab version",
    "journal": "Trendlab version",
    "last": "number of vintages",
}
_JOURNAL_FORMAT = 2


class Folder:
    """Use `Folder.opened`."""

    def __init__(self, path: Path, panel: Sequence[FoundSeries], plan: Plan) -> None:
        self._path, self._panel, self._plan = path, panel, plan
        #: Without what they add to the pooled tables, which is read from the journal when it is wanted.
        self._done: dict[int, Scores] = {}
        #: Where each finished series' line starts in the journal.
        self._offsets: dict[int, int] = {}

    @classmethod
    @contextlib.contextmanager
    def opened(cls, path: Path, panel: Sequence[FoundSeries], plan: Plan) -> Iterator[Folder]:
        """A new folder, or one that the same data and plan began."""
        folder = cls(path, panel, plan)
        try:
            path.mkdir(parents=True, exist_ok=True)
            folder._claim()
            with _locked(path / JOURNAL):
                folder._recover()
                yield folder
        except OSError as error:
            # Windows refuses a file that a spreadsheet has open.
            hint = ", or one of its files is open elsewhere" if isinstance(error, PermissionError) else ""
            raise TrendlabError(
                f"Cannot write to '{path}': {(error.strerror or 'unknown fault').lower()}{hint}. "
                "Put that right and run the same command again, or give another folder.",
                "cannot-write",
            ) from None

    @property
    def remaining(self) -> dict[int, FoundSeries]:
        return {number: found for number, found in enumerate(self._panel) if number not in self._done}

    def add(self, number: int, scores: Scores) -> None:
        record = b"%d %s" % (number, base64.b64encode(zlib.compress(scores.to_bytes(), 1)))
        self._offsets[number] = (self._path / JOURNAL).stat().st_size
        self._append(JOURNAL, b"%08x %s\n" % (zlib.crc32(record), record))
        self._done[number] = scores.of_series([0])
        for name, (_, rows) in _GROWING.items():
            self._append(name, tables.csv_bytes(rows([self._panel[number]], scores, self._plan)))

    def finish(self) -> Scores:
        """Put the rows in the file's order, and add the summary and the pooled tables."""
        self._write_tables()
        scores = Scores.joined([self._done[number] for number in range(len(self._panel))])
        self._write_csv(SUMMARY, tables.SUMMARY_HEADER, tables.summary_rows(self._panel, scores, self._plan))
        self._write_pooled()
        return scores

    def _write_pooled(self) -> None:
        """A file a table, in which each frequency has its own rows."""
        rows: dict[str, list[tables.Row]] = {}
        cycles = self._plan.methods()[0].question == "cycle"
        for frequency, numbers in tables.by_frequency(self._panel, self._plan).items():
            pooled = Pooled([self._panel[at] for at in numbers], self._journalled(numbers), self._plan)
            for name in (name for name in FRAMES if not (cycles and name == "criteria")):
                header, *body = csv_rows(FRAMES[name](pooled))
                rows.setdefault(name, [("frequency", *header)]).extend((frequency, *row) for row in body)
        for name, (heading, *lines) in rows.items():
            self._write_csv(f"{name}.csv", heading, lines)

    def _journalled(self, numbers: Sequence[int]) -> Scores:
        """Summed in the file's order, so that the order in which series finished leaves no trace."""
        with (self._path / JOURNAL).open("rb") as journal:

            def read(number: int) -> Scores:
                journal.seek(self._offsets[number])
                return _unpacked(journal.readline().split()[2])

            return Scores.joined(map(read, numbers))

    def _claim(self) -> None:
        digest = hashlib.sha256()
        for found in self._panel:
            digest.update(packed(found))
        wanted = {
            "data": digest.hexdigest(),
            "journal": _JOURNAL_FORMAT,
            **self._plan.model_dump(mode="json"),
        }
        if not (self._path / MANIFEST).exists():
            for name in (SCORES, FAILURES, SUMMARY, JOURNAL, *(f"{table}.csv" for table in FRAMES)):
                if (self._path / name).exists():
                    raise self._refusal(f"a {name} of unknown origin")
            self._replace(MANIFEST, [json.dumps(wanted, indent=1).encode()])
        try:
            stored: dict[str, Any] = dict(json.loads((self._path / MANIFEST).read_bytes()))
        except (ValueError, TypeError):
            raise self._refusal(f"a damaged {MANIFEST}") from None
        if changed := {_DIFFERENCES.get(key, key): 0 for key in wanted if stored.get(key) != wanted[key]}:
            raise self._refusal(f"a batch that differs from this one in its {' and '.join(changed)}")

    def _refusal(self, content: str) -> TrendlabError:
        return TrendlabError(
            f"'{self._path}' holds {content}. Give another folder, or empty this one.", "cannot-write"
        )

    def _recover(self) -> None:
        """A torn or damaged line is passed over, and its series is scored again."""
        line, offset = b"\n", 0
        with (self._path / JOURNAL).open("rb") as journal:
            for line in journal:
                check, _, record = line.rstrip(b"\n").partition(b" ")
                if record and check == b"%08x" % zlib.crc32(record):
                    number, content = record.split()
                    self._done[int(number)] = _unpacked(content).of_series([0])
                    self._offsets[int(number)] = offset
                offset += len(line)
        if not line.endswith(b"\n"):
            self._append(JOURNAL, b"\n")
        if self.remaining:
            self._write_tables()

    def _write_tables(self) -> None:
        done = sorted(self._done.items())
        for name, (header, rows) in _GROWING.items():
            parts = (rows([self._panel[number]], scores, self._plan) for number, scores in done)
            self._write_csv(name, header, chain.from_iterable(parts))

    def _write_csv(self, name: str, header: tables.Row, rows: Iterable[tables.Row]) -> None:
        lines = chain([header], rows)
        self._replace(name, iter(lambda: tables.csv_bytes(islice(lines, 1000)), b""))

    def _replace(self, name: str, pieces: Iterable[bytes]) -> None:
        draft = self._path / f".{name}.part"
        with draft.open("wb") as file:
            file.writelines(pieces)
        draft.replace(self._path / name)

    def _append(self, name: str, content: bytes) -> None:
        with (self._path / name).open("ab") as file:
            file.write(content)


def _unpacked(content: bytes) -> Scores:
    return Scores.from_bytes(zlib.decompress(base64.b64decode(content)))


@contextlib.contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system lifts the lock when its process ends, however that happens."""
    with path.open("ab") as file:
        try:
            _lock(file.fileno())
        except OSError as error:
            # Any other error is a network file system that has no locks.
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise TrendlabError(
                    f"Another batch is writing to '{path.parent}'. Wait for it, or give another folder.",
                    "cannot-write",
                ) from None
        yield


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        # Windows keeps even this process from locked bytes, so the one taken is far past the end.
        os.lseek(descriptor, 2**31 - 2, os.SEEK_SET)
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
