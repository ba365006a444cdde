"""The brief's settings, and the frames that they call for. The page and the report both start here."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from filters.core.vintages import Question
from filters.errors import TrendlabError
from filters.methods.none import Unfiltered
from filters.series import by_frequency
from trendlab.brief.episodes import Episode, episodes
from trendlab.brief.evidence import Judge
from trendlab.brief.figures_alone import while_waiting, without_filter
from trendlab.brief.frames import MOST_SHOWN, Frame, frames_of, packed, unpacked
from trendlab.brief.sentences import LEADS
from trendlab.figures.brief import brief_figure, brief_film
from trendlab.figures.style import Chart
from trendlab.settings.as_of import AS_OF
from trendlab.settings.kinds import Choice, Number, Setting, Text
from trendlab.settings.presentation import TEXTS
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pending
from trendlab.study.caption import caption, credit
from trendlab.study.cards import Run
from trendlab.study.notes import cautions_of
from trendlab.text.likelihood import scale_in_words
from trendlab.text.words import counted
from trendlab.views.common import Plot

#: In older links, the brief's own date. It is kept until the shared one is moved.
THEN = "then"
DATE = replace(AS_OF, replaces=(THEN,), placeholder="latest")
REPLAY_FROM = Text(
    "replay-from",
    "Replay from",
    "",
    "The first date of the replay, such as 2007-06.",
    replaces=(THEN, DATE.key),
    placeholder="recent past",
)
REPLAY_TO = Text("replay-to", "Replay to", "", replaces=(THEN, DATE.key), placeholder="auto")
_USUAL_SHOWN = {
    "trend": by_frequency({"M": 15, "Q": 12, "A": 15, "W": 26, "D": 30}),
    # A swing of the cycle takes years.
    "cycle": by_frequency({"M": 60, "Q": 24, "A": 30, "W": 104, "D": 90}),
}
_MEANINGS = {
    "trend": "The trend is the figures with their {} smoothed away.",
    "cycle": "The cycle is how far the figures stood above or below their slowly changing long-run level.",
}
_USUAL_FRAMES = by_frequency({"M": 37, "Q": 21, "A": 21, "W": 27, "D": 31})
_MOST_FRAMES = 72


@dataclass(frozen=True, eq=False)
class Briefing:
    study: Analysis

    @property
    def filter_control(self) -> Choice:
        options = {str(run.slot): run.label for run in self.study.runs}
        return Choice("briefed", "Filter", next(iter(options), ""), options=options, menu=True)

    @property
    def shown_control(self) -> Number:
        series = self.study.series
        label, usual = f"{series.unit.capitalize()}s shown", _USUAL_SHOWN[self.question][series.frequency]
        return Number("shown", label, usual, bounds=(6, MOST_SHOWN), whole=True)

    @property
    def text_controls(self) -> list[Text]:
        """Title, units and source. An empty box stands for the series' own."""
        prepared = self.study.prepared
        own = {"title": prepared.title, "units": prepared.dataset.units, "source": credit(self.study)}
        return [replace(each, placeholder=own[each.key]) for each in TEXTS]

    @property
    def units(self) -> str:
        """Those of the chart."""
        return self.study.units if self.run else self.study.prepared.dataset.units

    @property
    def shown(self) -> int:
        return int(self.study[self.shown_control])

    @cached_property
    def run(self) -> Run | None:
        chosen = self.study[self.filter_control]
        return next((run for run in self.study.runs if str(run.slot) == chosen), None)

    @property
    def question(self) -> Question:
        """Without a filter, the figures stand in their own units."""
        return self.study.question if self.run else "trend"

    @property
    def centre(self) -> float | None:
        """The level that a cycle swings about."""
        return self.run.vintages.centre if self.run and self.question == "cycle" else None

    def footnote(self, past: bool) -> str:
        """What the line means, the source, and any caveat. `past` is whether earlier dates can be seen."""
        study, run = self.study, self.run
        parts = [self._meaning(run)] if run else []
        parts.append(caption(study).note)
        if past and study.prepared.released and (record := study.dataset.record) and record.own:
            first = study.dataset.series.calendar.label(record.replayed[0].dates[-1])
            parts.append(f"Past dates show the figures as published then, but only from {first}.")
        elif past and study.prepared.released:
            parts.append("Past dates show the figures as published then.")
        elif past:
            parts.append("Past dates use today's figures up to that date.")
        if run and not run.vintages.settling:
            parts.append(f"This line is never revised, so the odds are for a settled {self.question} line.")
        return " ".join(filter(None, [*parts, scale_in_words() if run else ""]))

    def cautions(self, past: bool) -> list[str]:
        """What the reader must be told besides. The sentences themselves say where odds are rough."""
        return [note.text for note in cautions_of(self.study, self.run, past)]

    def _meaning(self, run: Run) -> str:
        if isinstance(run.method, Unfiltered):
            return f"No filter was applied: the {self.question} is the figures themselves."
        return _MEANINGS[self.question].format(self._removed(run))

    def _removed(self, run: Run) -> str:
        """The time scale: the longest swing of which the final filter keeps under half."""
        series, method = self.study.filter_input, run.method
        weights = None if method.slow else method.weights(method.reach(series), series)
        lengths = np.geomspace(2, max(len(series), 3), 200)
        removed = lengths[weights.gain(2 * np.pi / lengths) < 0.5] if weights else lengths[:0]
        if not removed.size:
            return "short-lived ups and downs"
        longest, years = float(removed.max()), float(removed.max()) / series.per_year
        span = counted(years, "year") if years >= 2 else counted(longest, series.unit)
        return f"ups and downs of less than about {span}"

    @cached_property
    def earliest(self) -> int:
        """The first period at which the filter can speak."""
        series, published = self.study.series, self.study.prepared.published
        if self.run is None:
            return len(series) - 1
        first_move = int((series.values != series.values[0]).argmax())
        return (
            max(self.run.method.shortest(series), published.shortest if published else 0, first_move + 1) - 1
        )

    @cached_property
    def episodes(self) -> list[Episode]:
        return episodes(self.study.series, self.earliest) if self.run else []

    @cached_property
    def _asked(self) -> tuple[str, int | None]:
        """The date that the settings name and, if it can be read, its period, in the series or not."""
        text = self.study.settings.get(THEN, "").strip() or self.study[DATE]
        try:
            return text, self.study.series.position(text) if text else None
        except TrendlabError:
            return text, None

    @cached_property
    def _wanted(self) -> int | None:
        position = self._asked[1]
        return None if position is None else int(np.clip(position, self.earliest, len(self.study.series) - 1))

    @property
    def date_notice(self) -> str:
        """Why the date on screen is not the one asked for, if it is not."""
        (text, position), series = self._asked, self.study.series
        if not text or position == self.end:
            return ""
        span = f"The brief can be given from {series.label(self.earliest)} to {series.label(-1)}"
        return f"{span}, not for '{text[:40]}', so {series.label(self.end)} is shown."

    @cached_property
    def _replay(self) -> range:
        """The dates asked for as a replay; none if the date on screen lies outside them."""
        study = self.study
        if (first := study.position(REPLAY_FROM.key, -1)) < 0:
            return range(0)
        first, last = max(first, self.earliest), study.position(REPLAY_TO.key, -1)
        stop = last + 1 if last >= first else first + _USUAL_FRAMES[study.series.frequency]
        ends = range(first, min(stop, first + _MOST_FRAMES, len(study.series)))
        return ends if self._wanted is None or self._wanted in ends else range(0)

    @property
    def replaying(self) -> bool:
        return bool(self._replay)

    @cached_property
    def ends(self) -> range:
        """The dates that the slider covers: a replay, or else the stretch that holds the date on screen.

        Stretches are counted back from the series' end, so the slider stays put while the date moves on it.
        Past ones overlap, so that there is room to step either way.
        """
        size, usual = len(self.study.series), _USUAL_FRAMES[self.study.series.frequency]
        stop = size if self._wanted is None else size - (size - 1 - self._wanted) // usual * usual
        more = usual // 3 * (stop < size)
        return self._replay or range(max(stop - usual - more, self.earliest), stop + more)

    @property
    def end(self) -> int:
        """The date on screen."""
        return self.ends[-1] if self._wanted is None else self._wanted

    def frames(self, ends: range) -> list[Frame] | Pending:
        if self.run is None:
            return [self.bare()]
        judge = self.judge(self.run)
        methods = [each and each.spec for each in (judge.method, judge.benchmark)]
        words = judge.units, judge.adjusted, judge.current
        parts = "brief", methods, judge.rule.spec, judge.memory, words, ends.start, ends.stop
        stored = self.study.computed(parts, lambda: packed(frames_of(judge, ends)), judge.method.slow)
        return stored if isinstance(stored, Pending) else unpacked(stored)

    def bare(self) -> Frame:
        """The figures alone: there is no filter, or its odds are on their way."""
        series, story = self.study.series, while_waiting if self.run else without_filter
        return Frame.bare(series, story(series, self.study.prepared.dataset.units))

    def latest(self) -> Frame:
        """The last date's frame, which needs no further replay."""
        if self.run is None:
            return self.bare()
        size = len(self.study.series)
        return frames_of(self.judge(self.run), range(size - 1, size), self.run.vintages)[0]

    def on_screen(self) -> Frame:
        """For a download, which cannot come back later for a result."""
        if self.run is None or self.end == len(self.study.series) - 1:
            return self.latest()
        if not self.run.method.slow:
            return frames_of(self.judge(self.run), range(self.end, self.end + 1))[0]
        frames = self.frames(self.ends)
        if isinstance(frames, Pending):
            raise TrendlabError("The replay is still being prepared. Wait for it and try again.", "pending")
        return frames[max(self.end - frames[0].end, 0)]

    def chart(self, frame: Frame, width: int) -> Chart:
        """One date's picture and headline."""
        film = brief_film(self.study.series, [frame], self.question, self.shown, {})
        return Chart(frame.headline, brief_figure(film, 0, self.units, self.centre, width), "100%")

    def judge(self, run: Run) -> Judge:
        return Judge.of(self.study, run.method)


def _plot(study: Analysis) -> Chart:
    briefing = Briefing(study)
    frame = briefing.on_screen()
    # An answer such as "Probably not" would read as denying the headline, but for its question.
    answers = (f"{lead} {text}" for lead, text in zip(LEADS, frame.sentences, strict=False))
    remarks = filter(
        None, [briefing.date_notice, *answers, *briefing.cautions(frame.end < len(study.series) - 1)]
    )
    return replace(briefing.chart(frame, study.width), remarks=tuple(remarks))


def _settings(study: Analysis) -> list[Setting[Any]]:
    briefing = Briefing(study)
    return [briefing.filter_control, briefing.shown_control, DATE]


RANK = 60
PLOTS = {"brief": Plot(_plot, _settings)}
