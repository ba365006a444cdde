"""The brief's settings, and the frames that they call for. The page and the report both start here."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from filters.core.history import History
from filters.core.vintages import Question
from filters.errors import TrendlabError
from filters.series import by_frequency
from trendlab.brief.episodes import Episode, episodes
from trendlab.brief.frames import MOST_SHOWN, Frame, Narrator, packed, unpacked
from trendlab.engine.cards import Run
from trendlab.engine.judging import rule_of
from trendlab.engine.recall import Pending
from trendlab.engine.workings import Workings
from trendlab.figures.brief import brief_figure, brief_film
from trendlab.figures.style import Chart
from trendlab.settings.data import ADJUST
from trendlab.settings.kinds import Choice, Number, Text
from trendlab.settings.presentation import TEXTS
from trendlab.text.words import counted
from trendlab.views.common import Plot

REPLAY_FROM = Text(
    "replay-from",
    "Replay from",
    "",
    "The first date of the replay, such as 2007-06.",
    replaces=("then",),
    placeholder="recent past",
)
REPLAY_TO = Text("replay-to", "Replay to", "", replaces=("then",), placeholder="auto")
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
    study: Workings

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
        study = self.study
        own = {
            "title": study.subject.title,
            "units": study.units if self.run else study.subject.dataset.units,
            "source": study.subject.dataset.source,
        }
        return [replace(each, placeholder=own[each.key]) for each in TEXTS]

    @cached_property
    def texts(self) -> dict[str, str]:
        return {control.key: self.study[control] or control.placeholder for control in self.text_controls}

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
        study, source = self.study, self.texts["source"].rstrip(".")
        parts = [_MEANINGS[self.question].format(self._removed(self.run))] if self.run else []
        if source:
            parts.append(f"Source: {source}.")
        if study[ADJUST]:
            parts.append("Adjusted for the time of year using the whole series.")
        if study.subject.dataset.filled:
            parts.append("Missing figures were filled in.")
        if past and study.subject.published is not None:
            parts.append("Past dates show the figures as published then.")
        elif past:
            parts.append("Past dates use today's figures up to that date.")
        return " ".join(parts)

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
        series, published = self.study.series, self.study.subject.published
        if self.run is None:
            return len(series) - 1
        first_move = int((series.values != series.values[0]).argmax())
        return (
            max(self.run.method.shortest(series), published.shortest if published else 0, first_move + 1) - 1
        )

    @cached_property
    def episodes(self) -> list[Episode]:
        return episodes(self.study.series, self.earliest) if self.run else []

    @property
    def replaying(self) -> bool:
        return self.study.position(REPLAY_FROM.key, -1) >= 0

    @cached_property
    def ends(self) -> range:
        """The dates that the slider covers: those asked for, or else the recent past."""
        study, size = self.study, len(self.study.series)
        usual = _USUAL_FRAMES[study.series.frequency]
        first = max(study.position(REPLAY_FROM.key, size - usual), self.earliest)
        last = study.position(REPLAY_TO.key, -1) if self.replaying else -1
        return range(first, min(last + 1 if last >= first else first + usual, first + _MOST_FRAMES, size))

    @property
    def end(self) -> int:
        """The date on screen."""
        return int(np.clip(self.study.position("then", self.ends[-1]), self.ends[0], self.ends[-1]))

    def frames(self, ends: range) -> list[Frame] | Pending:
        if self.run is None:
            return [Frame.bare(self.study.series)]
        narrator = self._narrator(self.run)
        parts = "brief", narrator.method.spec, narrator.rule.spec, narrator.memory, ends.start, ends.stop
        stored = self.study.computed(parts, lambda: packed(narrator.frames(ends)), narrator.method.slow)
        return stored if isinstance(stored, Pending) else unpacked(stored)

    def latest(self, solve: bool) -> Frame:
        """The last date's frame, which needs no further replay."""
        if self.run is None:
            return Frame.bare(self.study.series)
        size = len(self.study.series)
        return self._narrator(self.run).told(self.run.vintages, range(size - 1, size), solve)[0]

    def on_screen(self) -> Frame:
        """For a download, which cannot come back later for a result."""
        if self.end == len(self.study.series) - 1:
            return self.latest(solve=True)
        frames = self.frames(self.ends)
        if isinstance(frames, Pending):
            raise TrendlabError("The replay is still being prepared. Wait for it and try again.", "pending")
        return frames[max(self.end - frames[0].end, 0)]

    def chart(self, frame: Frame, width: int) -> Chart:
        """One date's picture and headline."""
        film = brief_film(self.study.series, [frame], self.question, self.shown, {})
        return Chart(frame.headline, brief_figure(film, 0, self.texts["units"], self.centre, width), "100%")

    def _narrator(self, run: Run) -> Narrator:
        study = self.study
        data = study.subject.published or History(study.series)
        return Narrator(data, run.method, study.preparation, rule_of(study), study.vintage_count(run.method))


def _plot(study: Workings) -> Chart:
    briefing = Briefing(study)
    frame = briefing.on_screen()
    return replace(briefing.chart(frame, study.width), remarks=tuple(frame.sentences))


RANK = 60
PLOTS = {"brief": Plot(_plot, lambda study: [Briefing(study).filter_control, Briefing(study).shown_control])}
