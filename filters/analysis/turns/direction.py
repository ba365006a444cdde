"""How often the newest estimate pointed the wrong way, and why (Wildi, 2006)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from filters.analysis.averages import quotient, signs
from filters.analysis.turns.turning import line_noise, rounding_noise
from filters.core.vintages import Vintages
from filters.errors import Note
from filters.method import Method
from filters.series import Bools, Floats


@dataclass(frozen=True, eq=False)
class WrongDirection:
    """Marks by period. Each wrong period is a delay, an anticipation or a random alarm."""

    judged: Bools
    #: The benchmark has turned and the signal still points the old way.
    delays: Bools
    #: The signal has turned, and holds until the benchmark follows.
    anticipations: Bools
    #: The signal turns and turns back while the benchmark carries on.
    alarms: Bools

    @property
    def wrong(self) -> Bools:
        return self.delays | self.anticipations | self.alarms

    @property
    def count(self) -> int:
        return int(self.judged.sum())

    @property
    def rates(self) -> dict[str, float]:
        """Percentages of the judged periods: `total`, `delays`, `anticipations` and `alarms`."""
        marks = {
            "total": self.wrong,
            "delays": self.delays,
            "anticipations": self.anticipations,
            "alarms": self.alarms,
        }
        return {name: float(quotient(100 * marked.sum(), self.count)) for name, marked in marks.items()}


def real_time_directions(vintages: Vintages) -> Floats:
    """At each period, the way that the filter pointed when the data ended there; NaN before the oldest.

    That is the sign of the newest change in that vintage's line. A filter that gives up the level has end
    filters on different scales, so it takes the sign of the change between successive first estimates, both
    made with one fit, as Wildi does. Whatever scores or states a direction at the time reads it from here.
    """
    if vintages.successive is not None:
        said = vintages.successive[vintages.ends]
    else:
        ends, size = vintages.tails(vintages.blank_end + 2), len(vintages.series)
        noise = np.broadcast_to(rounding_noise(vintages), (len(ends), size))[
            np.arange(len(ends)), vintages.ends
        ]
        said = signs(ends[:, 1] - ends[:, 0], noise)
    return np.append(np.full(vintages.first_end, np.nan), said)


def direction_notes(filters: Iterable[tuple[str, Method]]) -> list[Note]:
    """What must be said beside directions, if any of these labelled filters gives up the level."""
    labels = [label for label, method in filters if method.gives_up_level]
    names = " and ".join(filter(None, [", ".join(labels[:-1]), *labels[-1:]]))
    gives, its = ("gives", "its") if len(labels) == 1 else ("give", "their")
    text = (
        f"{names} {gives} up the level, so {its} direction is that of successive first estimates, both made "
        "with one fit, as in Wildi's paper."
    )
    return [Note("successive-directions", text)] * bool(labels)


def wrong_direction(directions: Floats, benchmark: Floats, periods: Bools | None = None) -> WrongDirection:
    """Compare real-time signals with the changes of a `benchmark` line, such as `Vintages.final`.

    `directions` has a value a period: positive for up, negative for down, NaN for no signal. A spell of
    wrong signals that lasts a whole phase of the benchmark counts as a delay.
    """
    said = np.sign(np.asarray(directions, dtype=np.float64))
    true = signs(np.diff(benchmark, prepend=np.nan), line_noise(benchmark))
    judged = np.isfinite(said) & np.isfinite(true)
    if periods is not None:
        judged &= periods
    opens = np.append(True, (said[1:] != said[:-1]) | (true[1:] != true[:-1]))
    spell, starts = np.cumsum(opens) - 1, np.flatnonzero(opens)
    padded = np.concatenate([[np.nan], true, [np.nan]])
    late = (padded[starts] == said[starts])[spell]
    early = (padded[np.append(starts[1:], len(true)) + 1] == said[starts])[spell]
    wrong = judged & (said != true)
    return WrongDirection(judged, wrong & late, wrong & early & ~late, wrong & ~early & ~late)
