"""Revisions: how far might the latest estimate move?"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from filters import pipeline
from filters.analysis.revisions.revision_split import RevisionSplit, split_vintages
from filters.analysis.revisions.revisions import AGE_MEASURES, revisions_by_age
from filters.analysis.revisions.trumpet import Coverage, Trumpet
from filters.analysis.revisions.what_if import Fan, next_values, what_if
from filters.errors import TrendlabError
from filters.series import Floats
from trendlab.figures.revisions import (
    by_age_chart,
    past_vintages_chart,
    path_chart,
    split_chart,
    trumpet_chart,
    what_if_chart,
)
from trendlab.figures.style import Chart, empty
from trendlab.settings.kinds import Choice, Text
from trendlab.study.analysis import Analysis, finished
from trendlab.study.cards import Run
from trendlab.study.ranges import ranges_of
from trendlab.study.sequel import Sequel
from trendlab.text.typed_numbers import typed_values
from trendlab.text.units import is_per_cent
from trendlab.text.words import amount, listed, percent
from trendlab.views.common import Plot, for_each, remarked, window, years_setting
from trendlab.views.position import withheld

LEVEL = Choice("level", "Range", "0.9", options={"0.5": "50%", "0.8": "80%", "0.9": "90%", "0.95": "95%"})
NEXT = Text(
    "next",
    "Next figure",
    "",
    "Type up to five values, with spaces between.",
    placeholder="low, central, high",
)
DATE = Text(
    "date",
    "Date",
    "",
    "Click a date in the chart above, or type one such as 2020-04.",
    placeholder="the most revised",
)
MEASURE = Choice(
    "measure", "Measure", "mean_absolute", options={item.key: item.title for item in AGE_MEASURES}, menu=True
)
_MOST_SCENARIOS = 5


@dataclass(frozen=True, eq=False)
class Trumpets:
    study: Analysis
    level: float
    bands: list[tuple[Run, Trumpet]]
    #: How past bands held, for the filters that have one.
    records: dict[Run, Coverage]
    refusals: list[str]

    @classmethod
    def of(cls, study: Analysis) -> Trumpets:
        level = float(study[LEVEL])
        found, refusals = for_each(study.runs, lambda run: ranges_of(study, run.method, level))
        bands = [(run, band) for run, (band, _) in found]
        records = {run: record for run, (band, record) in found if band.positions.size}
        return cls(study, level, bands, records, refusals)

    def chart(self) -> Chart:
        study, level, remarks = self.study, self.level, [*self.refusals]
        short = "Too few revisions are complete to give a likely range"
        short = "Working out the likely range" if any("Wait a moment" in text for text in remarks) else short
        sequel = Sequel.of(study)
        chart = trumpet_chart(self.bands, study.units, study.columns, sequel) if self.bands else empty(short)
        if self.refusals and not self.records:
            chart = replace(chart, title=short)
        if study.prepared.revises:
            remarks.append("A range ends when its filter settles. The data may be revised again after that.")
        narrow = [
            (float(tested.by_age[0]), run.label)
            for run, tested in self.records.items()
            if tested.falls_short(level)
        ]
        if narrow:
            share, label = min(narrow)
            record = f"{percent(level)} ranges from {label} held only {percent(share)} of the time"
            chart = replace(chart, title=f"The latest estimate may move further than this: past {record}")
        if self.records and withheld(study, next(iter(self.records))) == "shock":
            title = "The series ends in a shock, so the latest estimate may move further than this"
            chart = replace(chart, title=title)
        if sequel and (outcome := self._outcome(sequel)):
            chart, remarks = replace(chart, title=outcome), [f"At the time: {chart.title}.", *remarks]
            remarks += sequel.remarks
        warnings = (tested.warning(level, run.label) for run, tested in self.records.items())
        remarks += [f"{note.text} {note.remedy}." for note in warnings if note]
        return remarked(chart, remarks)

    def _outcome(self, sequel: Sequel) -> str:
        """Whether each trumpet's mouth caught today's estimate of its date."""
        caught, missed, settled = [], [], True
        for run, band in self.bands:
            if not band.positions.size or run.slot not in sequel.lines:
                continue
            final = float(sequel.lines[run.slot][sequel.position(int(band.positions[-1]))])
            settled &= sequel.is_settled(run.vintages.settling)
            beyond = max(float(band.lower[-1]) - final, final - float(band.upper[-1]))
            if beyond > 0:
                missed.append(f"{run.label} (by {amount(beyond)})")
            elif beyond <= 0:
                caught.append(run.label)
        if not caught and not missed:
            return ""
        estimate = f"{'The final' if settled else 'Today’s'} estimate for {self.study.series.label(-1)}"
        parts = [f"inside the {percent(self.level)} range for {listed(caught)}"] * bool(caught)
        outside = "it" if caught else f"the {percent(self.level)} range"
        parts += [f"outside {outside} for {listed(missed)}"] * bool(missed)
        return f"{estimate} fell {', and '.join(parts)}"


def past(study: Analysis) -> Chart:
    published = study.prepared.revises
    return past_vintages_chart(
        study.runs, window(study), _picked(study), study.units, study.columns, published
    )


def path(study: Analysis) -> Chart:
    period = _picked(study)
    oldest = max(max(run.vintages.settling for run in study.runs) + 3, 12)
    paths, refusals = for_each(study.runs, lambda run: _path(study, run, period, oldest))
    chart = remarked(path_chart(paths, study.series, period, study.units), refusals)
    if not study[DATE] or study.position(DATE.key, -1) >= 0:
        return chart
    first, last = (str(date)[:7] for date in study.series.dates[[0, -1]])
    return remarked(chart, [f"Give a date from {first} to {last}. The most revised date is shown instead."])


def _path(study: Analysis, run: Run, period: int, oldest: int) -> Floats:
    """A period's estimate at each age up to `oldest`. Vintages before those replayed are made for it."""
    vintages, history = run.vintages, study.prepared.history
    ends = np.arange(period, min(period + oldest + 1, len(study.series)))
    found = vintages.cells(ends - vintages.first_end, np.array([period]))
    size = min(vintages.first_end, int(ends[-1]) + 1)
    if size <= period or size < max(history.shortest, run.method.shortest(study.series)):
        return found

    def earlier() -> bytes:
        replay = pipeline.replay(history.until(size), run.method, study.preparation, size - period)
        return replay.rows[:, period].tobytes()

    stored = study.computed(("path", run.method.spec, period, size), earlier, run.method.slow)
    values = np.frombuffer(finished(stored, "The path"))
    found[size - period - len(values) : size - period] = values
    return found


def _revision_units(study: Analysis) -> str:
    """Those of a difference between two estimates."""
    if study.question == "cycle" and study.preparation.normalise:
        return "Index points"
    own = study.prepared.dataset.units or "Value"
    return "Percentage points" if is_per_cent(study.units) else own


def _picked(study: Analysis) -> int:
    return study.position(DATE.key, _most_revised(study))


def _most_revised(study: Analysis) -> int:
    misses = np.nan_to_num([np.abs(run.vintages.latest - run.vintages.first) for run in study.runs]).max(
        axis=0
    )
    shown = misses[-window(study) :]
    return len(misses) - 1 - int(shown[::-1].argmax())


def _next_figures(study: Analysis) -> list[float]:
    """Those that the user typed. A likely figure is within the last five years' range of their level."""
    recent = study.series.values[-5 * max(study.series.per_year, 4) :]
    spread = float(np.ptp(recent))
    values = typed_values(study[NEXT], (float(recent.min()) - spread, float(recent.max()) + spread))
    if len(values) > _MOST_SCENARIOS:
        raise TrendlabError(f"Type {_MOST_SCENARIOS} values at most.", "bad-option")
    return values


def what_if_fans(study: Analysis) -> Chart:
    series, preparation = study.series, study.preparation

    def fan(run: Run) -> Fan:
        stored = study.computed(
            ("what-if", run.method.spec, values),
            lambda: what_if(series, run.method, preparation, values).estimates.tobytes(),
        )
        dates = np.append(series.dates, series.future_dates(1))
        return Fan(np.array(values)[:, None], dates, np.frombuffer(finished(stored)).reshape(len(values), -1))

    def likely(level: float) -> list[float]:
        stored = study.computed(("next", level), lambda: next_values(series, preparation, level).tobytes())
        return list(np.frombuffer(finished(stored)).tolist())

    try:
        values = _next_figures(study) or likely(float(study[LEVEL]))
        fans, refusals = for_each(study.runs, fan)
    except TrendlabError as error:
        fans, refusals = [], [error.text]
    chart = what_if_chart(fans, study.units, study.columns) if fans else empty("No fan can be drawn", 300)
    return remarked(chart, refusals)


def by_age(study: Analysis) -> Chart:
    measure = next(item for item in AGE_MEASURES if item.key == study[MEASURE])
    oldest = max(max(run.vintages.settling for run in study.runs), 6)
    results, refusals = for_each(study.runs, lambda run: revisions_by_age(run.vintages, oldest))
    return remarked(
        by_age_chart(results, measure, study.series, _revision_units(study)), [measure.help, *refusals]
    )


def sources(study: Analysis) -> Chart:
    def split(run: Run) -> RevisionSplit:
        return split_vintages(
            run.vintages, finished(study.replayed(run.method, len(run.vintages), hindsight=True))
        )

    splits, refusals = for_each(study.runs, split)
    chart = (
        split_chart(splits, _revision_units(study), study.columns)
        if splits
        else empty("No revision is complete yet")
    )
    return remarked(chart, refusals)


RANK = 30
PLOTS = {
    "trumpet": Plot(lambda study: Trumpets.of(study).chart(), lambda study: [LEVEL]),
    "what-if": Plot(what_if_fans, lambda study: [NEXT, LEVEL]),
    "vintages": Plot(past, lambda study: [years_setting(study), DATE]),
    "path": Plot(path, lambda study: [DATE]),
    "by-age": Plot(by_age, lambda study: [MEASURE]),
    "sources": Plot(sources, applies=lambda study: study.prepared.revises),
}
