"""The scoreboards of any number of series, as one block of numbers."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from filters.analysis.scoring.scoreboard import Scoreboard
from filters.analysis.scoring.tally import KEYS
from filters.series import Bools, Floats, Series
from trendlab.batch.pool import Pool

#: `could_be_chance` has a bit for each measure, and the two dates count days from 1970.
COLUMNS = (
    *("rank", "overall", *KEYS, "error_ratio", "revision_ratio", "could_be_chance"),
    *("scored_from", "scored_to", "scored_periods", "benchmark_turns"),
)


@dataclass(frozen=True, eq=False)
class Scores:
    #: Series × filters × `COLUMNS`; all NaN for a filter that failed.
    values: Floats
    #: For each series and filter, why it failed; empty if it did not.
    reasons: list[list[str]]
    #: What the pooled tables rest on.
    pool: Pool

    @classmethod
    def failed(cls, filters: int, reason: str) -> Scores:
        return cls(np.full((1, filters, len(COLUMNS)), np.nan), [[reason] * filters], Pool.blank(filters))

    @classmethod
    def joined(cls, parts: Iterable[Scores]) -> Scores:
        """A few at a time, since the sums by age of many series take no more room than those of one."""
        waiting = iter(parts)
        return cls._joined(list(map(cls._joined, iter(lambda: list(islice(waiting, 64)), []))))

    @classmethod
    def _joined(cls, parts: Sequence[Scores]) -> Scores:
        values = np.concatenate([part.values for part in parts])
        reasons = [reasons for part in parts for reasons in part.reasons]
        return cls(values, reasons, Pool.joined([part.pool for part in parts]))

    def of_series(self, numbers: Sequence[int]) -> Scores:
        """The scores of some series, with nothing to pool."""
        blank = Pool.blank(self.values.shape[1], len(numbers))
        return Scores(self.values[list(numbers)], [self.reasons[at] for at in numbers], blank)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, column: str) -> Floats:
        """Series × filters."""
        return self.values[:, :, COLUMNS.index(column)]

    @property
    def scored(self) -> Bools:
        """The series on which at least one filter has scores."""
        return np.asarray(np.isfinite(self["rank"]).any(axis=1))

    def failures(self) -> Iterator[tuple[int, int | None, str]]:
        """Series, filter and reason. The filter is None where all failed for the one reason."""
        for series, reasons in enumerate(self.reasons):
            if reasons[0] and len(set(reasons)) == 1:
                yield series, None, reasons[0]
            else:
                yield from ((series, row, reason) for row, reason in enumerate(reasons) if reason)

    def to_bytes(self) -> bytes:
        """A line of JSON, padded to keep the numbers after it aligned."""
        head = json.dumps(self.reasons).encode()
        padding = b" " * (7 - len(head) % 8) + b"\n"
        return b"".join([head, padding, self.values.astype("<f8").tobytes(), self.pool.to_bytes()])

    @classmethod
    def from_bytes(cls, content: bytes) -> Scores:
        offset = content.index(b"\n") + 1
        reasons = json.loads(content[:offset])
        values = np.frombuffer(content, "<f8", len(reasons) * len(reasons[0]) * len(COLUMNS), offset)
        pool = Pool.from_bytes(content, offset + values.nbytes)
        return cls(values.reshape(len(reasons), -1, len(COLUMNS)), reasons, pool)


def board_values(board: Scoreboard, series: Series, has_baseline: bool) -> Floats:
    """Filters × `COLUMNS`. Whatever refers to the baseline is blank if that filter failed."""
    count, known = len(board.labels), 1.0 if has_baseline else np.nan
    chance = np.zeros(count) if board.chance is None else board.chance @ 2.0 ** np.arange(len(KEYS))
    ratios = [known * board.ratio(key) for key in ("error", "revision")]
    days = series.dates[board.positions[[0, -1]]].astype(np.int64)
    scope = np.tile([*days, len(board.positions), board.turn_count], (count, 1))
    return np.column_stack([board.ranks, known * board.overall, board.values, *ratios, chance, scope])
