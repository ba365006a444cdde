"""The estimation history: when each filter saw each turn, how it dated it, and when it stayed put."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from functools import cached_property

from filters.analysis.turns.turning import Turns as Marks
from filters.analysis.turns.turning import find_turns, turn_matrix
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.series import Floats
from trendlab.figures.style import Chart, empty
from trendlab.figures.turn_rows import Grid, rows_chart, turn_title, vintages_chart
from trendlab.settings.history import TURN, WHICH
from trendlab.study.evaluation import benchmark_of
from trendlab.study.sequel import Sequel
from trendlab.study.turn_rows import TurnRow, deepest, largest, turn_rows
from trendlab.views.common import Plot, remarked
from trendlab.views.turns import Turns

_MOST_ROWS = 150


@dataclass(frozen=True, eq=False)
class History:
    """A study's turns, a row each, set against the benchmark on which their delays rest."""

    turns: Turns

    @cached_property
    def _reference(self) -> tuple[Floats, Marks, str]:
        """The line that dates the rows, its turns and its name. Without a benchmark, the first filter's."""
        turns, control = self.turns, self.turns.benchmark_setting
        choice, found = turns.study[control], None
        with contextlib.suppress(TrendlabError):
            found = benchmark_of(turns.evaluation, choice)
        if found is None:
            run, history = turns.histories[0]
            return run.vintages.latest, history.latest, f"Final {run.label}"
        if isinstance(found, Vintages):
            return found.latest, turn_matrix(found.newest, turns.rule)[0], control.options[choice]
        return found, find_turns(found, turns.rule), control.options[choice]

    @cached_property
    def rows(self) -> list[TurnRow]:
        return turn_rows([history for _, history in self.turns.histories], self._reference[1])

    @cached_property
    def _grid(self) -> Grid:
        return Grid(len(self.turns.study.runs), self.turns.study.width)

    @cached_property
    def _largest(self) -> list[TurnRow]:
        return largest(self.rows, self._reference[0], self._grid.count)

    @cached_property
    def _asked(self) -> int | None:
        """The period that the turn's setting names, which may lie beyond the series."""
        study = self.turns.study
        try:
            return study.series.position(study[TURN]) if study[TURN] else None
        except TrendlabError:
            return None

    @cached_property
    def picked(self) -> TurnRow | None:
        """The turn nearest to the date asked for; by default the one before the deepest fall."""
        if not self.rows:
            return None
        if (asked := self._asked) is None:
            return deepest(self._largest or self.rows, self._reference[0])
        row = min(self.rows, key=lambda row: (abs(row.position - asked), not row.confirmed))
        near = abs(row.position - asked) <= self.turns.rule.tolerance
        return row if near and asked < len(self.turns.study.series) else None

    @cached_property
    def shown(self) -> list[TurnRow]:
        which, count = self.turns.study[WHICH], self._grid.count
        if which != "largest":
            return self.rows[-(count if which == "latest" else _MOST_ROWS) :]
        standing = [row for row in self.rows if row.confirmed or row.first_seen is not None]
        chosen = dict.fromkeys(filter(None, [self.picked, *standing[-1:]]))
        others = [row for row in self._largest if row not in chosen]
        if len(chosen) + len(others) > count:
            others = largest(self.rows, self._reference[0], count - len(chosen))
        chosen |= dict.fromkeys(others)
        return sorted(chosen, key=lambda row: row.position)

    def chart(self) -> Chart:
        study, shown = self.turns.study, self.shown
        subject = self.picked if self.picked in shown else shown[-1] if shown else None
        since = study.series.label(max(run.vintages.first_end for run in study.runs))
        title = turn_title(subject, study.runs) if subject else f"No filter has shown a turn since {since}"
        chart = rows_chart(title, shown, study.runs, self._grid, subject, self._fates())
        basis = (
            f"{len(shown):,} of the {len(self.rows):,} turns shown since {since}. Their dates are the "
            f"benchmark's ({self._reference[2]}); a question mark is a turn that it does not have."
        )
        return remarked(chart, [basis] * bool(self.rows))

    def vintages(self) -> Chart:
        study, row = self.turns.study, self.picked
        series, position = study.series, row.position if row else self._asked
        if position is None:
            return empty("No filter has shown a turn")
        if position < max(run.vintages.first_end for run in study.runs):
            return empty("That date lies before the replayed vintages. Move “As of” back to see it")
        title = f"By {series.label(-1)} no filter had shown a turn near that date"
        span = max(row.last_change - position + 1 if row else 0, min(series.per_year, 12), 4)
        chart = vintages_chart(
            turn_title(row, study.runs) if row else title,
            self.turns.histories,
            position,
            row.kind if row else 0,
            min(span, max(3 * series.per_year, 12)),
            study.units,
            study.columns,
            Sequel.of(study),
        )
        unread = f"'{study[TURN][:40]}' is no date such as 2007-12, so the largest turn is shown."
        return remarked(chart, [unread] * bool(study[TURN] and self._asked is None))

    def _fates(self) -> dict[TurnRow, str]:
        """What today's benchmark makes of each turn, if the reader asked what happened next."""
        if (sequel := Sequel.of(self.turns.study)) is None or not sequel.past.present.runs:
            return {}
        today, reach = History(Turns(sequel.past.present))._reference[1], self.turns.rule.tolerance
        fates = {}
        for row in self.shown:
            at = sequel.position(row.position)
            near = range(max(at - reach, 0), min(at + reach + 1, len(today)))
            date = min(
                (each for each in near if today[each] == row.kind),
                key=lambda each: abs(each - at),
                default=None,
            )
            fates[row] = (
                "proved false"
                if date is None
                else "stood"
                if date == at
                else f"now {sequel.series.label(date)}"
            )
        return fates


RANK = 38
PLOTS = {
    "turn-rows": Plot(
        lambda study: History(Turns(study)).chart(),
        lambda study: [WHICH, TURN, Turns(study).benchmark_setting],
    ),
    "turn-vintages": Plot(lambda study: History(Turns(study)).vintages(), lambda study: [TURN]),
}
