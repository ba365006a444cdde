"""The latest figures taken apart: calendar, seasons, trend and irregular, with the effects and the tests."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filters.calendars.public_holidays import parse_holidays
from filters.calendars.regressors import WEEKDAYS
from filters.combination import NOT_DIRECT
from filters.errors import Note, TrendlabError
from filters.method import Method
from filters.prepare.adjusting import Components
from filters.prepare.likely_shocks import LikelyShock, likely_shocks
from filters.prepare.seasonal import seasonality
from filters.series import Floats, Series
from filters.spec import parse
from trendlab.reading.frames import Labeller, own_dates
from trendlab.settings import data as chosen
from trendlab.study.analysis import Analysis, finished
from trendlab.study.calendar_notice import adjusting
from trendlab.study.results import Results
from trendlab.study.shaping import adjustment_of

USUAL_TREND = "henderson"


@dataclass(frozen=True)
class Effect:
    """In per cent where the parts multiply, and else in the series' units."""

    name: str
    size: float
    standard_error: float


@dataclass(frozen=True, eq=False)
class Decomposition:
    """In the series' own periods and units, before any lower frequency or growth rate."""

    study: Analysis
    method: Method

    @classmethod
    def of(cls, study: Analysis, method: Method | None = None) -> Decomposition:
        """The trend is that of `method`, or of the first filter; in a study of cycles, Henderson's."""
        if study.dataset.combination:
            raise TrendlabError(
                "Each component of a total or a composite is adjusted on its own, so the whole has no "
                "factors. Take one component apart instead.",
                NOT_DIRECT,
            )
        if study[chosen.TO] or study[chosen.GROWTH] or study.question == "cycle":
            plain = {chosen.TO.key: "", chosen.GROWTH.key: "", chosen.QUESTION.key: "trend"}
            return cls(study.changed(plain), parse(USUAL_TREND))
        return cls(study, method or next(iter(study.methods.values()), None) or parse(USUAL_TREND))

    @property
    def raw(self) -> Series:
        return self.study.prepared.source

    @cached_property
    def parts(self) -> Components:
        how = self.study.prepared.shaping.adjusting
        once = adjustment_of(self.raw, how, self.study.cached) if how.adjust is True else None
        return how.components(self.raw, once)

    @cached_property
    def trend(self) -> Floats:
        return finished(self.study.replayed(self.method, 1), "The trend").latest

    @property
    def form(self) -> Note:
        sign = " × " if self.parts.multiplicative else " + "
        identity = (
            f"value = {sign.join(['calendar', 'seasonal', 'adjusted'])}, and adjusted = trend{sign}irregular"
        )
        return Note(
            "scope",
            f"The form is {'multiplicative' if self.parts.multiplicative else 'additive'}: {identity}.",
        )

    def frame(self, next_year: bool = False, labeller: Labeller = own_dates) -> pd.DataFrame:
        """A row a period. Those of `next_year` hold only the factors."""
        parts, ahead = self.parts, self.raw.per_year * next_year
        with np.errstate(divide="ignore", invalid="ignore"):
            irregular = parts.adjusted / self.trend if parts.multiplicative else parts.adjusted - self.trend
        blank, series = np.full(ahead, np.nan), self.raw.extended(np.zeros(ahead)) if ahead else self.raw
        columns = {
            "value": np.append(parts.values, blank),
            "calendar": parts.calendar[: len(series)],
            "seasonal": parts.seasonal[: len(series)],
            "adjusted": np.append(parts.adjusted, blank),
            "trend": np.append(self.trend, blank),
            "irregular": np.append(irregular, blank),
        }
        table = pd.DataFrame(columns, labeller(series))
        table.attrs["form"] = "multiplicative" if parts.multiplicative else "additive"
        return table

    @cached_property
    def effects(self) -> list[Effect]:
        """That of a working day first, then each regressor's. None where nothing was fitted."""
        fit = self.parts.fit
        if fit is None:
            return []
        found = []
        for name, weights in self._contrasts([each.name for each in fit.regressors]):
            size, error = weights @ fit.coefficients, np.sqrt(weights @ fit.covariance @ weights)
            if fit.multiplicative:
                size, error = 100 * np.expm1(size), 100 * np.exp(size) * error
            found.append(Effect(name, float(size), float(error)))
        return found

    def _contrasts(self, names: list[str]) -> Iterator[tuple[str, Floats]]:
        """Weekdays' effects add up to zero, which gives that of the week's last day."""
        own = dict(zip(names, np.eye(len(names)), strict=True))
        days = {name: own.pop(name) for name in WEEKDAYS if name in own}
        if days:
            days[WEEKDAYS[self.raw.calendar.week.rindex("1")]] = -np.sum(list(days.values()), axis=0)
            week = parse_holidays(self.study.prepared.shaping.holidays).week
            on, off = ([days[day] for day in days if week[WEEKDAYS.index(day)] == flag] for flag in "10")
            if on and off:
                yield "Working day", np.mean(on, axis=0) - np.mean(off, axis=0)
        yield from own.items()
        yield from days.items()


def is_adjusted(study: Analysis) -> bool:
    """Whether the study has factors of its own to show."""
    shaping = study.prepared.shaping
    return bool(shaping.adjust or shaping.calendar) and not study.dataset.combination


def decomposition_frame(results: Results, next_year: bool, adjust: bool = False) -> pd.DataFrame:
    """The table that Python and the command line give. Its form joins the notes.

    With `adjust`, `results` pass to a study that is adjusted once, unless theirs is adjusted already.
    """
    if adjust and not results.study[chosen.ADJUST]:
        results.study = results.study.changed({chosen.ADJUST.key: "true"})
    study = results.study
    found = Decomposition.of(study, results.method if study.question == "trend" and study.asked else None)
    results.tell(found.form)
    if found.study is not study:
        text = "The parts are those of the series' own levels and periods, with Henderson's trend."
        results.tell(Note("decomposed-level", text))
    return found.frame(next_year, results.labeller)


def shocks_to_offer(study: Analysis) -> tuple[Series, list[LikelyShock]]:
    """Found with nothing marked, so that the list stays as it is ticked; and without any seasons."""
    plain = study.changed({chosen.SHOCKS.key: ""})
    if not plain[chosen.ADJUST] and (test := seasonality(plain.series)).seasonal and test.adjustable:
        plain = plain.changed(adjusting(plain))
    return plain.series, likely_shocks(plain.series)
