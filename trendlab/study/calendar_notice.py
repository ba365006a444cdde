"""What the calendar has left in a series, and what was taken out of it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Literal

import numpy as np

from filters.calendars.public_holidays import parse_holidays
from filters.errors import Note, Remedy
from filters.method import Method
from filters.prepare.calendar_effects import CalendarFit
from filters.prepare.seasonal import seasonality
from filters.prepare.weekdays import weekday_test
from filters.series import Series
from trendlab.settings.data import ADJUST, HOLIDAYS, TRADING_DAYS
from trendlab.study.analysis import Analysis
from trendlab.study.cache import content_key, needed
from trendlab.text.words import percent

CALENDAR_EFFECTS, NO_HOLIDAYS = "calendar-effects", "no-holidays"
Left = Literal["", "weekdays", "seasons"]


def left_in(series: Series, seasonal: bool, methods: Collection[Method]) -> Left:
    """What the tests find in a series that these methods would not remove themselves."""
    if seasonal and not (methods and all(method.adjusts_seasons for method in methods)):
        return "seasons"
    if methods and all(method.adjusts_calendar for method in methods):
        return ""
    return "weekdays" if weekday_test(series).found else ""


def adjusting(study: Analysis) -> dict[str, str]:
    """The settings that adjust a raw series: for seasons, and for working days where the test finds them.

    The seasonal adjustment of days removes their weekly pattern itself.
    """
    source = study.prepared.source
    weekdays = source.frequency != "D" and weekday_test(source).found
    return {ADJUST.key: "each"} | ({TRADING_DAYS.key: "true"} if weekdays else {})


def calendar_effects(study: Analysis, left: Left) -> Iterator[Note]:
    """The caution for what is `left` in the prepared series."""
    series, shaping = study.series, study.prepared.shaping
    if not left:
        return
    if left == "seasons":
        found = "A seasonal pattern is left after the adjustment"
    else:
        cause = "day of the week" if series.frequency == "D" else f"count of weekdays in each {series.unit}"
        found = f"The {cause} explains {percent(weekday_test(series).share)} of the figures' recent changes"
    text = f"{found}, so a move of the line may be only the calendar."
    if not shaping.calendar:
        remedy = Remedy("Adjust for working days", TRADING_DAYS.key, "true")
    elif not study[HOLIDAYS]:
        remedy = Remedy("Name the country", HOLIDAYS.key)
    else:
        text += " The pattern may have changed over the years: start the series later."
        remedy = Remedy("Start the series later")
    yield Note(CALENDAR_EFFECTS, text, remedy)


def calendar_record(study: Analysis) -> Iterator[Note]:
    """What the latest vintage's calendar adjustment did, and what it lacked."""
    prepared = study.prepared
    source, shaping = prepared.source, prepared.shaping
    if not shaping.calendar:
        return

    def compute() -> bytes:
        fit = shaping.adjusting.fit(source)
        assert fit is not None
        return _account(study, fit).encode()

    yield Note(
        "calendar", bytes(needed(study.cached, content_key("calendar", prepared.key), compute)).decode()
    )
    holidays = parse_holidays(shaping.holidays)
    if not study[HOLIDAYS]:
        text = "Public holidays are not removed until the country is named."
        yield Note(NO_HOLIDAYS, text, Remedy("Name the country", HOLIDAYS.key))
    if holidays:
        known = holidays.public_years if holidays.place else holidays.own_years
        first, last = (1970 + source.dates[[0, -1]].astype("datetime64[Y]").astype(np.int64)).tolist()
        if first < known.start or last >= known.stop:
            text = f"The holidays are known from {known.start} to {known[-1]} only. Other years keep theirs."
            # Only the latest figures make it a caution.
            yield Note("holidays-end" if last >= known.stop else "calendar", text)


def removed_words(study: Analysis) -> str:
    """Such as "working days, Easter and public holidays (Germany)"."""
    holidays = parse_holidays(study.prepared.shaping.holidays)
    return f"working days, Easter and {holidays.words}" if holidays else "working days and Easter"


def _account(study: Analysis, fit: CalendarFit) -> str:
    what, source = removed_words(study), study.prepared.source
    if np.isnan(fit.p_value):
        return f"The effects of {what} cannot be estimated from this data, so none is removed."
    if not fit.significant:
        return (
            f"The effects of {what} are not significant together (p = {fit.p_value:.2f}), so none is removed."
        )
    if study.prepared.shaping.adjust is True:
        return f"The effects of {what} are removed, as fitted once with the hindsight of the whole sample."
    return (
        f"The effects of {what} are removed, as fitted once a year to the data known then: "
        f"last to {source.label(fit.size - 1)}."
    )


def needless_adjustment(study: Analysis) -> Iterator[Note]:
    """An adjustment finds some pattern in any noise."""
    prepared = study.prepared
    source = prepared.source
    if not prepared.shaping.adjust or (test := seasonality(source)).seasonal or test.statistic is None:
        return
    if source.frequency == "D" and weekday_test(source).found:
        return
    moved = ""
    if not (prepared.shaping.to or prepared.shaping.growth) and source.values.min() > 0:
        moved = f", by up to {100 * np.abs(study.series.values / source.values - 1).max():.1f}%"
    text = (
        f"{test.verdict} The series may be adjusted already, and adjusting it still moves its figures{moved}."
    )
    yield Note("no-seasons", text, Remedy("Turn adjustment off", ADJUST.key, ""))
