"""The papers' tables pooled over many series, as numbers.

Each has the columns that it has for one series, then the number of `series` behind the row, and in
`could_be_chance` the names of the columns whose gap to the baseline could be chance.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filters.analysis.averages import known_mean, quotient
from filters.analysis.paired import gaps_differ, means_differ
from filters.analysis.revisions.revisions import AGE_MEASURES, RATED, Scorecard
from filters.analysis.turns.lags import DECILE_LABELS, LAG_LABELS, Deciles, LagTable
from filters.series import Bools, Floats, Ints
from trendlab.batch.plan import Plan
from trendlab.batch.pool import ABOUT, CRITERIA, IN_UNITS, TURN
from trendlab.batch.scores import Scores
from trendlab.reading import FoundSeries

LAG_COLUMNS = ("lag_1", "lag_2", "lag_3", "lag_4_or_more", "missed")
SIGNAL_COLUMNS = ("wrong_direction", "wrong_delays", "wrong_anticipations", "wrong_alarms")
CHANCE = "could_be_chance"
_RATED_IN_UNITS = np.array([measure.unit == "units" for measure in RATED])


@dataclass(frozen=True, eq=False)
class Pooled:
    """The series of one frequency. Each filter is pooled over those on which it could be scored."""

    panel: Sequence[FoundSeries]
    scores: Scores
    plan: Plan
    #: Whether each filter is timed on the turns of its own final line, and not on the benchmark's.
    own_turns: bool = False

    @cached_property
    def scored(self) -> Bools:
        """Series × filters."""
        return np.isfinite(self.scores["rank"])

    @property
    def revised(self) -> Bools:
        """By filter, whether it revised an estimate of any series."""
        return np.asarray((self.scores.pool.cards[..., -1] > 0).any(axis=0))

    @property
    def rows(self) -> range:
        return range(len(self.plan.specs))

    @cached_property
    def turns(self) -> dict[str, Ints]:
        """The columns `TURN`, and the number of each turn's `series`."""
        pool = self.scores.pool
        kept = pool.turns[:, TURN.index("own")] == self.own_turns
        series = np.repeat(np.arange(len(self.scores), dtype=np.int32), pool.turn_rows)[kept]
        return {"series": series, **dict(zip(TURN, pool.turns[kept].T, strict=True))}

    def turns_differ(self, values: Floats | Bools | Ints, row: int, other: int) -> bool:
        """Whether two filters' means of a figure a turn differ clearly, on the series that both have."""
        turns, both = self.turns, self.scored[:, row] & self.scored[:, other]
        used = np.isin(turns["filter"], (row, other)) & both[turns["series"]]
        groups = turns["series"][used], turns["year"][used]
        given = values[used].astype(np.float64)
        return means_differ(given, np.ones_like(given), turns["filter"][used] == row, *groups)

    def series_differ(self, values: Floats, cases: Floats, row: int, other: int) -> bool:
        """The same for a sum of `values` over a sum of `cases`, which are series × filters."""
        both = np.isfinite(values[:, other] + values[:, row])
        pairs = [each[both][:, [other, row]].ravel() for each in (values, cases)]
        places = np.arange(len(pairs[0]))
        return means_differ(pairs[0], pairs[1], places % 2 == 1, places // 2)

    def lags(self) -> pd.DataFrame:
        lag, which = self.turns["lag"], self.turns["filter"]
        found = [LagTable(np.bincount(lag[which == row], minlength=len(LAG_LABELS))) for row in self.rows]
        return self._frame(
            [(each.total, *each.percentages) for each in found],
            ["turns", *LAG_COLUMNS],
            LAG_COLUMNS,
            lambda at, row, other: self.turns_differ(lag == at, row, other),
        )

    def deciles(self) -> pd.DataFrame:
        delay, missed = self.turns["delay"], self.turns["missed"]
        masks = (self.turns["filter"] == row for row in self.rows)
        found = [Deciles.of(delay[each].astype(np.float64), int(missed[each].sum())) for each in masks]
        return self._frame(
            [(*each.values, each.mean, each.count, each.missed) for each in found],
            [*(label.lower() for label in DECILE_LABELS), "mean", "turns", "missed"],
            ["mean"],
            lambda _, row, other: self.turns_differ(delay, row, other),
        )

    @cached_property
    def wrong(self) -> tuple[Floats, Floats]:
        """The periods judged, as series × filters; and the wrong ones, with `SIGNAL_COLUMNS` first."""
        judged, *parts = np.moveaxis(self.scores.pool.signals, -1, 0)
        return judged, np.array([np.sum(parts, axis=0), *parts])

    def false_signals(self) -> pd.DataFrame:
        judged, wrong = self.wrong
        periods = np.nansum(judged, axis=0)
        rates = quotient(100 * np.nansum(wrong, axis=1), periods).T
        return self._frame(
            [(*each, int(count)) for each, count in zip(rates, periods, strict=True)],
            [*SIGNAL_COLUMNS, "periods"],
            SIGNAL_COLUMNS,
            lambda at, row, other: self.series_differ(wrong[at], judged, row, other),
        )

    def by_age(self) -> pd.DataFrame:
        """The mean of the series' figures. Unless they share their units, sizes are also given `_scaled`."""
        pool, frames = self.scores.pool, []
        for row in self.rows:
            known, total, scaled = np.moveaxis(pool.ages[:, row], -1, 0)
            series, count, *gaps = pool.age_counts[:, row].T
            frame = pd.DataFrame(quotient(total, known), columns=[each.key for each in AGE_MEASURES])
            frame.insert(0, "count", count.astype(np.int64))
            unclear = (gaps[0] > 0) & ~gaps_differ(*gaps) & (row != self.plan.scoring.baseline)
            frame["series"], frame[CHANCE] = series.astype(np.int64), np.where(unclear, "mean_absolute", "")
            for at in np.flatnonzero(IN_UNITS & self.plan.scaled).tolist():
                frame[f"{AGE_MEASURES[at].key}_scaled"] = quotient(scaled[:, at], known[:, at])
            frames.append(frame.set_axis(pd.Index(np.arange(1, len(frame) + 1), name="age"))[series > 0])
        whole: pd.DataFrame = pd.concat(frames, keys=self.index)
        return whole

    @cached_property
    def scaled_cards(self) -> Floats:
        """Series × filters × `RATED`."""
        pool = self.scores.pool
        scale = pool.about[:, ABOUT.index("scale"), None, None]
        return quotient(pool.cards[..., :-1], np.where(_RATED_IN_UNITS, scale, 1.0))

    @cached_property
    def card(self) -> Scorecard:
        """Rated on the scaled means, so that no series counts for more because of its units."""
        return Scorecard.of(known_mean(np.moveaxis(self.scaled_cards, 0, -1)), self.revised)

    def scorecard(self) -> pd.DataFrame:
        card, each = self.card, self.scaled_cards
        means = known_mean(np.moveaxis(self.scores.pool.cards, 0, -1))
        columns = {"total": np.where(card.totals, card.totals, np.nan)}
        for at, measure in enumerate(RATED):
            columns[f"{measure.key}_points"] = np.where(card.points[:, at], card.points[:, at], np.nan)
            columns[measure.key] = means[:, at]
        frame = self._frame(
            np.column_stack(list(columns.values())).tolist(),
            list(columns),
            [measure.key for measure in RATED],
            lambda at, row, other: self.series_differ(each[..., at], np.ones(each.shape[:2]), row, other),
        )
        sizes = np.flatnonzero(_RATED_IN_UNITS & self.plan.scaled).tolist()
        return frame.assign(**{f"{RATED[at].key}_scaled": card.figures[:, at] for at in sizes})

    def criteria(self) -> pd.DataFrame:
        """Each criterion's median figure and the number of series that meet it; then all three together."""
        figures, met = np.moveaxis(self.scores.pool.criteria, -1, 0)
        frame = pd.DataFrame(index=self.index)
        for at, key in enumerate(CRITERIA):
            frame[key] = pd.DataFrame(figures[..., at]).median().to_numpy()
            frame[f"{key}_met"] = (met[..., at] == 1).sum(axis=0)
        passed = np.where(self.scored, (met == 1).all(axis=-1), np.nan)
        frame["all_met"] = (passed == 1).sum(axis=0)
        return self._frame(
            frame.itertuples(index=False),
            list(frame.columns),
            ["all_met"],
            lambda _, row, other: self.series_differ(passed, np.ones_like(passed), row, other),
        )

    def series(self) -> pd.DataFrame:
        """A row for each series, failed ones too: its span and noise, the turns timed, and any `problem`."""
        about = dict(zip(ABOUT, self.scores.pool.about.T, strict=True))
        days = {key: pd.to_datetime(about[key], unit="D") for key in ("start", "end")}
        problems = [""] * len(self.scores)
        for number, row, reason in self.scores.failures():
            whose = "" if row is None else f"{self.plan.specs[row]}: "
            problems[number] = f"{problems[number]} {whose}{reason}".strip()
        columns = {
            **days,
            "observations": pd.array(about["observations"], "Int64"),
            "ic_ratio": about["ic_ratio"],
            "mcd": pd.array(about["mcd"], "Int64"),
            "turns": pd.array(np.fmax.reduce(self.scores["benchmark_turns"], axis=1), "Int64"),
            "problem": problems,
        }
        return pd.DataFrame(columns, pd.Index([found.name for found in self.panel], name="series"))

    @property
    def index(self) -> pd.Index[str]:
        return pd.Index(self.plan.specs, dtype=str, name="filter")

    def _frame(
        self,
        records: Iterable[Sequence[object]],
        columns: Sequence[str],
        tested: Sequence[str],
        differ: Callable[[int, int, int], bool],
    ) -> pd.DataFrame:
        """`differ` takes a place in `tested` and the rows of two filters."""
        frame, baseline = pd.DataFrame(list(records), self.index, list(columns)), self.plan.scoring.baseline
        known = frame[list(tested)].notna().to_numpy() & (self.scored.sum(axis=0) > 0)[:, None]
        unclear = [
            " ".join(
                key
                for at, key in enumerate(tested)
                if row != baseline and known[[row, baseline], at].all() and not differ(at, row, baseline)
            )
            for row in self.rows
        ]
        return frame.assign(series=self.scored.sum(axis=0), **{CHANCE: unclear})


#: By the table's name. There are no criteria for publishing a cycle.
FRAMES: dict[str, Callable[[Pooled], pd.DataFrame]] = {
    "series": Pooled.series,
    "lags": Pooled.lags,
    "deciles": Pooled.deciles,
    "false-signals": Pooled.false_signals,
    "by-age": Pooled.by_age,
    "scorecard": Pooled.scorecard,
    "criteria": Pooled.criteria,
}
