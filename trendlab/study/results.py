"""A study's numbers as tables, for Python and the command line alike."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from filters import pipeline
from filters.analysis import frames
from filters.analysis.odds.odds import COLUMNS
from filters.analysis.scoring.advice_result import Priority
from filters.analysis.scoring.tables import advice_table
from filters.core.vintages import Vintages
from filters.errors import Note, TrendlabError
from filters.method import Method
from filters.series import Floats
from filters.spec import parse
from trendlab.reading.frames import Labeller, own_dates
from trendlab.settings.data import PUBLISHED
from trendlab.study.analysis import Analysis, finished
from trendlab.study.evaluation import Evaluation, advice_of, rule_of
from trendlab.study.notes import notes_of
from trendlab.study.odds import odds_of
from trendlab.study.ranges import ranges_of
from trendlab.study.reference_dates import Dating, phase_table
from trendlab.study.scores import Scores
from trendlab.text.words import counted


@dataclass(eq=False)
class Results:
    """A table is for the first filter unless it says otherwise. Making one may add to `notes`."""

    study: Analysis
    labeller: Labeller = own_dates
    #: The filter that tables are for, if not the first.
    spec: str | None = None
    _found: list[Note] = field(default_factory=list)

    @property
    def notes(self) -> list[Note]:
        return list(dict.fromkeys([*notes_of(self.study), *self._found]))

    @cached_property
    def index(self) -> pd.Index[Any]:
        return self.labeller(self.study.series)

    @property
    def methods(self) -> dict[int, Method]:
        """By slot. A refusal if no filter can take the series."""
        study = self.study
        if not study.methods:
            problems = (card.problem for card in study.filters if card.problem and card.active)
            raise next(problems, TrendlabError("There is no filter to apply. Give one.", "no-filter"))
        return study.methods

    @property
    def specs(self) -> dict[int, str]:
        """By slot, as they were given."""
        return {card.slot: card.spec for card in self.study.filters if card.slot in self.methods}

    @cached_property
    def slot(self) -> int:
        if self.spec is None:
            return next(iter(self.methods))
        wanted = parse(str(self.spec))
        for slot, spec in self.specs.items():
            if parse(spec) == wanted:
                return slot
        raise TrendlabError(
            f"This study has no filter '{str(self.spec)[:60]}'. "
            f"Choose from {', '.join(self.specs.values())}.",
            "bad-option",
        )

    @property
    def method(self) -> Method:
        return self.methods[self.slot]

    def prepared_series(self) -> pd.Series[float]:
        """The data as charts show it, with what a later call needs to read it the same way."""
        series, dataset = self.study.series, self.study.prepared.dataset
        data = pd.Series(series.values, self.index, name=series.name or None, copy=True)
        about = {"units": dataset.units, "source": dataset.source, "filled": list(series.filled)}
        data.attrs = series.to_pandas().attrs | about | {"frequency": series.frequency}
        return data

    def replayed(self) -> Analysis:
        """The study, once every filter that can take the series is known to replay."""
        for card in self.study.cards:
            if card.problem and card.slot in self.methods:
                raise card.problem.led_by(f"{card.spec}:")
        return self.study

    def estimate(self, method: Method) -> Floats:
        """From the whole series."""
        return self._replay(method, 1).latest

    def first_estimate(self, method: Method) -> Floats:
        """What each period's own vintage said of it. A long series is replayed in stretches."""
        key = "first estimates", method.spec, self.study.last
        stored = self.study.computed(key, lambda: self._first_estimate(method).tobytes())
        return np.frombuffer(finished(stored))

    def _first_estimate(self, method: Method) -> Floats:
        study, first = self.study, np.full(len(self.study.series), np.nan)
        history = study.prepared.history
        left = min(study.last or len(history), len(history))
        while True:
            result = pipeline.replay(history, method, study.preparation, left)
            first[result.first_end : len(result.series)] = result.at_age(0)[result.first_end :]
            room, left = pipeline.MOST_CELLS // len(result.series), left - len(result)
            if not left or len(result) < room or result.first_end < method.shortest(study.series):
                return first
            history = history.until(result.first_end)

    def run(self, first: bool = False, whole: bool = False) -> pd.DataFrame:
        """`value` and `estimate` for every date, and if asked `first_estimate`.

        A replay of releases starts where all of them do. `whole` takes all of the latest release instead.
        """
        latest = self
        if whole and self.study.prepared.published is not None:
            latest = Results(self.study.changed({PUBLISHED.key: "no"}), self.labeller)
        columns = {"value": latest.study.series.values, "estimate": latest.estimate(latest.method)}
        table = pd.DataFrame(columns, latest.index)
        if first:
            table["first_estimate"] = pd.Series(self.first_estimate(self.method), self.index)
        return table

    def vintages(self) -> Vintages:
        """Every vintage that the filter can take, unless fewer were asked for."""
        last = self.study.last
        result = self._replay(self.method, last)
        if last is not None and len(result) < last:
            self._note(f"Only {len(result):,} vintages could be replayed.")
        elif last is None and len(result) == pipeline.MOST_CELLS // len(result.series):
            self._note(f"Only the last {len(result):,} vintages fit in memory.")
        return result

    def replay(self) -> pd.DataFrame:
        # The cache's own numbers cannot be written to.
        return frames.vintage_frame(self.vintages(), self.index).copy()

    def turning_points(self) -> pd.DataFrame:
        rule = rule_of(self.study)
        self._note(rule.description)
        vintages = self.vintages()
        table = frames.turn_frame(vintages, rule, self.index)
        if (dating := Dating.of(self.study)) is None:
            return table
        label = self.study.labels[self.slot]
        self.tell(*dating.notes, dating.account(label, dating.pairing(vintages)))
        return dating.beside_turns(vintages, table, self.index)

    def turn_history(self) -> pd.DataFrame:
        rule = rule_of(self.study)
        self._note(rule.description)
        return frames.track_frame(self.vintages(), rule, self.index)

    def dropped_turns(self) -> pd.DataFrame:
        return frames.dropped_frame(self.vintages(), rule_of(self.study), self.index)

    def phases(self) -> pd.DataFrame:
        rule = rule_of(self.study)
        self._note(rule.description)
        return phase_table(self._replay(self.method, 1), rule, self.index)

    def trumpet(self, level: float) -> pd.DataFrame:
        band, record = ranges_of(self.study, self.method, level)
        if not band.positions.size:
            self._note("This filter never revises an estimate, so it has no provisional end.")
        elif record.count:
            rough = " So few revisions are independent that this is a rough guide." * record.is_rough
            held = f"{record.overall:.1%} of {record.count:,} final estimates"
            self._note(f"Past {level:.0%} ranges held {held}.{rough}")
        if warning := record.warning(level, self.method.full_label):
            self._found.append(warning)
        return frames.trumpet_frame(band, record, self.index)

    def odds(self) -> pd.DataFrame:
        found, last = finished(odds_of(self.study, self.method)), self.study.last
        self._found += found.notes
        self._note(
            f"The odds of a peak or trough cover the last {counted(found.recent, found.series.unit)}. "
            f"{found.rule.description}"
        )
        if last is not None and len(found) < last:
            self._note(f"Odds can be given for only the last {counted(len(found), 'vintage')}.")
        columns = {name: found[name] for name in COLUMNS}
        return pd.DataFrame(columns, self.index[found.ends].rename("vintage"))

    def revisions(self) -> pd.DataFrame:
        return frames.revision_frame(self._usual_replay())

    def compare(self, truth: Floats | None = None) -> pd.DataFrame:
        """A row a filter."""
        scores = Scores(replace(Evaluation.before_replay(self.study), methods=self.methods), truth)
        self.tell(*scores.notes)
        return scores.frame

    def advise(self, priority: Priority) -> pd.DataFrame:
        evaluation = Evaluation.before_replay(self.study)
        table = advice_table(finished(advice_of(evaluation)), priority)
        self._note(table.attrs["verdict"])
        self.tell(*evaluation.benchmark_notes)
        return table

    def tell(self, *notes: Note) -> None:
        self._found += notes

    def _replay(self, method: Method, last: int | None) -> Vintages:
        return finished(self.study.replayed(method, last or len(self.study.series)))

    def _usual_replay(self) -> Vintages:
        return self._replay(self.method, self.study.vintage_count(self.method))

    def _note(self, text: str) -> None:
        self._found.append(Note("scope", text))
