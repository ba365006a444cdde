"""What a page or a slide says of one series, and the overview of a file's. The formats only lay these out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from filters.core.progress import tracked
from filters.errors import Note, TrendlabError
from trendlab.brief.frames import Frame
from trendlab.brief.quantities import Quantities
from trendlab.brief.sentences import LEADS
from trendlab.panel.loop import about
from trendlab.panel.whole_file import WholeFile
from trendlab.study.analysis import Analysis
from trendlab.text.likelihood import scale_in_words, stated
from trendlab.text.words import NOTHING, listed, spelled
from trendlab.views.briefing import Briefing
from trendlab.views.latest import FAILED, attention

HEADINGS = ("Series", "Latest figure", "Finding", "Odds of rising")
OVERVIEW_NOTE = f"Shocks, turns and seasonal swings come first; series left out come last. {scale_in_words()}"
_LEFT_OUT = "left out"


@dataclass(frozen=True, eq=False)
class Told:
    """One series' brief, for the date that is on screen."""

    briefing: Briefing
    frame: Frame

    @classmethod
    def of(cls, study: Analysis) -> Told:
        briefing = Briefing(study)
        return cls(briefing, briefing.on_screen())

    @property
    def title(self) -> str:
        return self.briefing.study.prepared.title

    @property
    def story(self) -> list[tuple[str, str]]:
        """Each sentence after its heading."""
        return list(zip(LEADS, self.frame.sentences, strict=False))

    @property
    def footnote(self) -> str:
        return self.briefing.footnote(self._past)

    @property
    def cautions(self) -> list[str]:
        return self.briefing.cautions(self._past)

    @property
    def cells(self) -> tuple[str, str, str]:
        """Its line of the overview, under the `HEADINGS` after the first."""
        frame, prepared = self.frame, self.briefing.study.prepared
        say = Quantities(prepared.series, prepared.dataset.units)
        figure = say.figure(frame.end) + " (filled in)" * say.is_filled(frame.end)
        odds = NOTHING if frame.rising is None else stated(frame.rising) + ", rough" * frame.rough
        return figure, frame.headline, odds + f" ({frame.turn})" * bool(frame.turn)

    @property
    def _past(self) -> bool:
        return self.frame.end < len(self.briefing.study.series) - 1


@dataclass(frozen=True)
class Row:
    """A line of the overview."""

    title: str
    #: Under the other `HEADINGS`.
    cells: tuple[str, str, str]
    kind: str = _LEFT_OUT
    direction: int = 0
    #: Which of the pack's pages is its own, from 1; 0 for a series that has none.
    number: int = 0
    alert: str = FAILED


@dataclass(frozen=True, eq=False)
class Pack:
    """The overview and the notes fill as `tellings` is read, so only one series' study is held at a time."""

    whole: WholeFile
    #: Why each series that was left out was.
    notes: list[Note] = field(default_factory=list)
    _rows: list[Row] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.whole.title or "Overview"

    def tellings(self) -> Iterator[tuple[int, Told]]:
        """Numbered from 1. A refusal if no series can be told."""
        number, results = 0, self.whole.each(_told)
        for _, (found, told) in zip(tracked(range(len(self.whole.series))), results, strict=False):
            if isinstance(told, TrendlabError):
                self.notes.append(about(found, told).led_by("Left out.").note)
                self._rows.append(Row(found.name, (NOTHING, f"Left out. {told.text}", NOTHING)))
                continue
            number, frame = number + 1, told.frame
            self._rows.append(Row(told.title, told.cells, frame.kind, frame.direction, number, frame.alert))
            yield number, told
        if not number:
            why = self.notes[0].text.removeprefix("Left out. ") if self.notes else "Choose another file."
            raise TrendlabError(f"No series could be reported. {why}", "no-series")

    @property
    def overview(self) -> list[Row]:
        return sorted(self._rows, key=lambda row: attention(row.alert))

    @property
    def headline(self) -> str:
        """Directions are counted from the odds at which a headline gives one, and so are hedged."""
        rows = self._rows
        ways, kinds = Counter(row.direction for row in rows), Counter(row.kind for row in rows)
        counts = {
            "probably rising": ways[1],
            "probably falling": ways[-1],
            "in a shock": kinds["shock"],
            "flat or unclear": ways[0] - kinds["shock"] - kinds[_LEFT_OUT],
            _LEFT_OUT: kinds[_LEFT_OUT],
        }
        (words, count), *rest = ((words, count) for words, count in counts.items() if count)
        parts = [f"{spelled(count)} {'was' if count == 1 else 'were'} {words}"]
        parts += [f"{spelled(count)} {words}" for words, count in rest]
        return f"Of {spelled(len(rows))} series, {listed(parts)}"


def _told(study: Analysis) -> Told:
    """Only one filter is told, so it alone must work."""
    briefing = Briefing(study)
    wanted = study.settings.get(briefing.filter_control.key)
    shown = [card for card in study.cards if card.active]
    if problem := next((card for card in shown if str(card.slot) == wanted), shown[0]).problem:
        raise problem
    return Told(briefing, briefing.on_screen())
