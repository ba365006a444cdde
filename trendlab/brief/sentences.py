"""The headline and the sentences: in the past tense, as the ONS asks, but for a period still to come."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trendlab.brief.facts import LEVEL, Facts
from trendlab.brief.figures_alone import Story, in_shock, too_early, with_seasons
from trendlab.brief.next_figure import NextFigure
from trendlab.brief.quantities import Quantities, per_cent, usual_step
from trendlab.brief.verdict import Turn, Verdict
from trendlab.text.likelihood import FIRM, PROBABLE, TOO_EARLY, leaning, likelihood, stated
from trendlab.text.words import fixed, sentence, spelled

#: The heading of each sentence.
LEADS = ("What happened?", "Did it turn?", "How firm was that?", "What would change it?")
_VERBS = {1: "rose", -1: "fell"}
_WAYS = {1: "up", -1: "down"}
_MOVING = {1: "rising", -1: "falling"}
_MOVES = {1: "rise", -1: "fall"}
_SIDES = {1: "above", -1: "below"}
_TIMES = (
    (1, "less than"),
    (1.25, "little more than"),
    (1.75, "about one and a half times"),
    (2.5, "about twice"),
)
_TURNS = {1: "low point", -1: "peak"}


@dataclass(frozen=True, eq=False)
class Telling:
    """A verdict in words."""

    verdict: Verdict
    #: Those of the figures.
    units: str = ""
    #: Whether the next period is still to come.
    current: bool = False

    @property
    def facts(self) -> Facts:
        return self.verdict.facts

    def story(self, following: NextFigure | None) -> Story:
        if withheld := self.verdict.withheld:
            return (in_shock if withheld == "shock" else with_seasons)(self.facts, self._figures)
        turn = f"{self._turn()}{self._withdrawn()}"
        told = [self._movement(), turn, f"{self._odds()}{self._caveat()} {self._range()}".strip()]
        return self.headline, [*told, self._change(following)] if following else told

    @property
    def _noun(self) -> str:
        return self.facts.vintages.question

    @property
    def _told_run(self) -> int:
        return min(self.facts.run, self.facts.recent)

    @cached_property
    def _figures(self) -> Quantities:
        return Quantities(self.facts.series, self.units)

    @cached_property
    def _say(self) -> Quantities:
        """For the line, which is in the figures' units only if it is a trend."""
        facts, vintages = self.facts, self.facts.vintages
        if self._noun == "trend":
            return self._figures
        units = "" if vintages.centre else "%" if vintages.logged else self._figures.units_of_a_gap
        size = max(usual_step(facts.line, facts.recent), float(np.std(facts.line)) / 2, facts.noise)
        return Quantities(facts.series, units, min(max(size, 1.0), 9.0) if units == "%" else size)

    @property
    def headline(self) -> str:
        facts, verdict = self.facts, self.verdict
        if verdict.withheld:
            return self.story(None)[0]
        say, noun, hedge = self._say, self._noun, "" if verdict.firm else "probably "
        when = say.during(facts.end)
        match verdict.kind:
            case "turned":
                return f"The {noun} had {hedge}turned {_WAYS[verdict.direction]} by {say.period(facts.end)}"
            case "moving":
                why = f", {self.difference}" * bool(self.difference)
                return f"The {noun} was {hedge}{_MOVING[verdict.direction]} {when}{why}"
            case "flat":
                return f"The {noun} was {'broadly ' * bool(facts.direction)}flat {say.during(facts.last)}"
            case "ripple":
                setback = f"a small {'dip' if facts.direction < 0 else 'uptick'} {say.during(facts.last)}"
                verb = "was probably in" if verdict.direction else "showed only"
                return f"The {noun} {verb} {setback}, within a long {_MOVES[-facts.direction]}"
        if facts.combined and verdict.odds is None and facts.direction:
            return f"The combined {noun} {_VERBS[facts.direction]} {say.during(facts.last)}, as now estimated"
        return too_early(noun, when)

    @property
    def difference(self) -> str:
        """Why the direction that is claimed is not the one on the chart; blank where it is."""
        facts, way = self.facts, self.verdict.direction
        if way and facts.last < facts.end:
            return f"judging by the figures since the line ended {self._say.during(facts.last)}"
        if way and way != facts.direction:
            return f"though the line, lagging the figures, still {_VERBS[facts.direction]}"
        return ""

    def _movement(self) -> str:
        facts, say, line, noun = self.facts, self._say, self.facts.line, self._noun
        run, latest = self._told_run, say.level(line[-1]) + say.in_units
        if len(line) < 2:
            only = f"the only {facts.series.unit} with an estimate"
            return f"The {noun} stood at {latest} {say.during(facts.last)}, {only}."
        when = say.up_to(facts.last, run)
        if not facts.direction:
            return f"The {noun} was unchanged at {latest} {when}."
        if facts.flat:
            low, high = say.pair(line[-facts.recent - 1 :].min(), line[-facts.recent - 1 :].max())
            when = say.up_to(facts.last, facts.recent)
            return f"The trend stayed between {low} and {high}{say.in_units} {when}.{self._long_run()}"
        start, end = say.pair(line[-1 - run], line[-1])
        moved = f"The {noun} {_VERBS[facts.direction]} from {start} to {end}{say.in_units} {when}"
        if noun == "cycle":
            return moved + self._gap()
        if say.proportional:
            moved += f", or by {say.size(line[-1] - line[-1 - run], line[-1 - run])}"
        return f"{moved}.{self._long_run()}"

    def _long_run(self) -> str:
        facts = self.facts
        if not facts.long_run:
            return ""
        start, years = facts.line[-1 - facts.long_run], facts.long_run // facts.series.per_year
        change, over = facts.line[-1] - start, "a year" if years == 1 else f"{spelled(years)} years"
        if abs(change) <= facts.typical_step / 2:
            return f" Over {over} it was little changed."
        return f" Over {over} it was {_WAYS[int(np.sign(change))]} {self._say.size(change, start)}."

    def _gap(self) -> str:
        """Where the cycle stands, in per cent if that suits, beside its usual distance from the centre."""
        facts, vintages = self.facts, self.facts.vintages
        gaps = (facts.line - vintages.centre)[-max(4 * facts.long_run, facts.recent) :]
        if abs(gaps[-1]) <= facts.noise:
            return "."
        side, levels = (
            _SIDES[int(np.sign(gaps[-1]))],
            facts.series.values[: facts.last + 1][-len(gaps) :] - gaps,
        )
        if self._figures.proportional and levels.min() > 0 and not (vintages.logged or vintages.centre):
            sizes = 100 * np.abs(gaps) / levels
            side, usual = f"{per_cent(sizes[-1])} {side}", per_cent(float(np.median(sizes)))
        else:
            usual = self._say.level(float(np.median(np.abs(gaps))))
        side = "close to" if abs(gaps[-1]) < np.median(np.abs(gaps)) / 8 else side
        return f", leaving it {side} the long-run level. A typical gap either way was {usual}."

    def _turn(self) -> str:
        """Only a turn that the verdict reports gets a yes, and each no names the turn that it is about."""
        facts, say, verdict = self.facts, self._say, self.verdict
        if not facts.direction:
            return "It showed no turn."
        if verdict.odds is None and facts.combined:
            since = f"The line had been {_MOVING[facts.direction]} since {say.period(facts.last - facts.run)}"
            return f"{since}. No odds are given: they would have to foresee every component together."
        if verdict.odds is None:
            return f"It was {TOO_EARLY}: this record could give no odds."
        turn, noise = verdict.turn, self._beside_noise()
        if turn and verdict.reported:
            late = "" if verdict.is_recent else f" It took until {say.period(facts.end)} to stand out."
            lead = f"{sentence(self._likely(turn.odds))} ({self._stated(turn.odds)})"
            return f"{lead}: {self._dated(turn)}.{late}{noise}"
        if verdict.kind in ("flat", "ripple"):
            named = f" It would have been {self._dated(turn)}." if turn and facts.run <= facts.recent else ""
            return f"The move was still too small to count as a turn.{named}{noise}"
        if verdict.is_recent and (shock := facts.shock_near(facts.last - facts.run)):
            began = f"the shock that began {say.during(shock.first)}"
            return f"It was {TOO_EARLY}: any turn so soon could be only the work of {began}."
        if turn and verdict.is_recent and verdict.direction != -turn.way:
            return f"{self._unreported(turn)}{noise}"
        return self._next_turn()

    def _dated(self, turn: Turn) -> str:
        """Such as "a peak in or near June 2008", and where the line has it if that is elsewhere."""
        say = self._say
        elsewhere = f", which this line showed {say.during(turn.drawn_at)}" * (turn.drawn_at != turn.at)
        return f"a {_TURNS[turn.way]} in or near {say.period(turn.at)}{elsewhere}"

    def _stated(self, turn_odds: float) -> str:
        odds = self.verdict.odds
        rough = self.facts.calendar_left or (odds and odds.rough_turns and not odds.rough)
        return stated(turn_odds) + ", a rough guide" * bool(rough)

    def _likely(self, odds: float) -> str:
        """No more than "probably" while the calendar may be what moves the line."""
        return likelihood(min(odds, PROBABLE) if self.facts.calendar_left else odds)

    def _denial(self, odds: float, back: str = "") -> str:
        """`back` is the way of a turn that would undo an earlier one, which is not in doubt."""
        if leaning(odds):
            return f"{sentence(self._likely(1 - odds))} not" + f" back {back}" * bool(back)
        return f"It was {TOO_EARLY}" + f" whether it had turned back {back}" * bool(back)

    def _unreported(self, turn: Turn) -> str:
        """A recent turn of the line that is too doubtful or too small."""
        odds = self._stated(turn.odds)
        if turn.odds < PROBABLE and turn.at == turn.drawn_at:
            line = f"the line showed a {_TURNS[turn.way]} {self._say.during(turn.at)}"
            return f"{self._denial(turn.odds)}: {line}, but the odds that it was a real turn were {odds}."
        told = f"the odds were {odds} for {self._dated(turn)}"
        if turn.odds < PROBABLE:
            return f"{self._denial(turn.odds)}: {told}."
        move = f"the {_MOVES[turn.way]} since"
        why = "might already have ended" if turn.large else "was still too small to count as a turn"
        return f"Not clearly: {told}, but {move} {why}."

    def _next_turn(self) -> str:
        """The turn that would end the present run, which the line does not show."""
        facts, say, verdict, odds = self.facts, self._say, self.verdict, self.verdict.odds
        assert odds is not None
        way = (verdict.direction if facts.last < facts.end else 0) or facts.direction
        chance, name = odds.recent[-way], _TURNS[-way]
        if chance >= PROBABLE:
            dated = f"a {name} in or near {say.period(odds.recent_at[-way])}"
            return f"Not on the line yet, but the odds of {dated} were {self._stated(chance)}."
        recent = f"the odds of a {name} in the last {say.span(facts.turn_window)} were {self._stated(chance)}"
        if verdict.is_recent or facts.last < facts.end:
            return f"{self._denial(chance)}: {recent}.{self._beside_noise()}"
        start = facts.last - facts.run
        shock, since = facts.shock_near(start), say.period(start)
        if shock and start < shock.first:
            since = f"the shock that began {say.during(shock.first)}"
        denial = self._denial(chance, _WAYS[-way] * (verdict.turn is not None))
        return f"{denial}: it had been {_MOVING[way]} since {since}, and {recent}."

    def _withdrawn(self) -> str:
        if (turn := self.verdict.withdrawn) is None:
            return ""
        named = f"The {_TURNS[turn.way]} of {self._say.period(turn.at)}"
        return f" {named}, reported earlier, had gone from the line."

    def _beside_noise(self) -> str:
        facts = self.facts
        if self._noun == "cycle" or facts.seasonal or not facts.typical_step:
            return ""
        # The move is the one that was told, which a long run exceeds.
        base = facts.line[-1 - self._told_run]
        moved = abs(facts.line[-1] - base)
        step, times = self._say.size(facts.typical_step, base), moved / facts.typical_step
        typical = f"a typical {facts.series.unit}’s change in the figures ({step})"
        if facts.flat:
            return f" Its whole range was less than {typical}."
        size = next((words for limit, words in _TIMES if times < limit), f"{fixed(times, 0)} times")
        return f" The {_MOVES[facts.direction]} was {size} {typical}."

    def _odds(self) -> str:
        facts, odds = self.facts, self.verdict.odds
        if facts.calendar_left:
            cause = "the day of the week" if facts.series.frequency == "D" else "the number of working days"
            cause = "the time of year" if facts.calendar_left == "seasons" else cause
            return f"Not firm: the figures still rose and fell with {cause}, and so could the line."
        if odds is None:
            return ""
        if not (way := leaning(odds.rising)):
            return f"Rising or falling was a close call ({stated(odds.rising)} for rising).{self._side()}"
        chance = max(odds.rising, 1 - odds.rising)
        told = f"It was {likelihood(chance)} {_MOVING[way]} ({stated(chance)})"
        if way == -facts.direction and facts.last == facts.end:
            told += f", though the line as drawn pointed {_WAYS[-way]}"
        elif self.verdict.kind in ("flat", "ripple") or (chance >= FIRM and not self.verdict.clear):
            told += ", but only slightly"
        return f"{told}.{self._side()}"

    def _side(self) -> str:
        """Which side of its long-run level a cycle will prove to be on. Its range has the last word."""
        facts, odds, band, centre = (
            self.facts,
            self.verdict.odds,
            self.facts.band,
            self.facts.vintages.centre,
        )
        if odds is None or not np.isfinite(odds.above):
            return ""
        side, drawn = leaning(odds.above), int(np.sign(facts.line[-1] - centre))
        chance = max(odds.above, 1 - odds.above)
        spanned = band is not None and band.lower[-1] < centre < band.upper[-1]
        if band is not None and not spanned and (side != drawn or chance < FIRM):
            return ""
        if not side:
            return " It could have been either side of its long-run level."
        told = f"{_SIDES[side]} its long-run level ({stated(chance)})"
        if spanned and chance > (1 + LEVEL) / 2:
            told += ", though past revisions alone allowed either side"
        if side == drawn or facts.last < facts.end:
            return f" It was {likelihood(chance)} {told}."
        if not facts.revised:
            return f" A settled cycle line would {likelihood(chance)} be {told}."
        return f" Later figures would {likelihood(chance)} move it {told}."

    def _caveat(self) -> str:
        odds = self.verdict.odds
        return " For this line the odds were only a rough guide." if odds and odds.rough else ""

    def _range(self) -> str:
        facts, say, band = self.facts, self._say, self.facts.band
        if blank := facts.vintages.blank_end:
            latest = facts.series.unit if blank == 1 else say.span(blank)
            return f"The line had no estimate yet for the latest {latest}."
        if not facts.revised:
            return "This line was not expected to be revised, but it could be slow to show a change."
        if band is None:
            return f"It was {TOO_EARLY} how far the latest estimate might move: the record was too short."
        low, high = say.pair(band.lower[-1], band.upper[-1])
        place = f"at about {low}" if low == high else f"between {low} and {high}"
        if facts.poor_coverage is not None:
            held = f"{facts.poor_coverage:.0%}"
            return f"The estimate was expected to settle {place}, but only {held} of such ranges had held."
        return f"The estimate had a {LEVEL:.0%} chance of settling {place}."

    def _change(self, following: NextFigure) -> str:
        say, noun, way = self._figures, self._noun, _WAYS[following.direction]
        value = say.level(following.value, following.places)
        last = f"the last was {say.figure(-1)}"
        if say.is_filled(-1):
            last = f"{say.period(-1)} had no figure, and was filled in as {say.figure(-1)}"
        date = f"for {say.period(len(say.series))} ({last})"
        # The odds may lean against the line as drawn, so it is the line that the figure is said to move.
        line = (
            f"the {noun}"
            if self.verdict.direction != following.direction or not following.found
            else "the line"
        )
        if following.found:
            beyond = {1: " or more", -1: " or less"}.get(following.side, "")
            verb = "will point" if self.current else "would have pointed"
            return f"A figure of {value}{beyond} {date} {verb} {line} {way}."
        extreme, verb = (
            "high" if following.side > 0 else "low",
            "will leave" if self.current else "would have left",
        )
        return f"Even a figure as {extreme} as {value} {date} {verb} {line} pointing {way}."
