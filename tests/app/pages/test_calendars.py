"""Every method and every view on the calendars beyond months, quarters, years, weeks and days."""

from dataclasses import replace

import numpy as np
import pytest

from filters import pipeline
from filters.calendars.calendar import Calendar
from filters.errors import TrendlabError
from filters.methods import registry
from filters.series import Series
from filters.spec import parse
from tests.app.pages.test_views import VIEWS, assert_sound
from tests.app.studies import Page, new_jobs, workspace
from tests.samples import wavy

CALENDARS = {
    **{frequency: Calendar(frequency) for frequency in ("H", "2M", "4M", "2W", "4W")},
    "fiscal quarters": Calendar("Q", 4, "end"),
    "split years": Calendar("A", 7, "both"),
    "quarters to January": Calendar("Q", 2, dated="end"),
    "13 weeks": Calendar("Q", dated="weeks"),
    "Sunday to Thursday": Calendar("D", week="1111001"),
}


def on(calendar):
    size = min(max(14 * calendar.per_year, 70), 400)
    return replace(Series.regular(wavy(size).values, "1990-01-06", calendar), name="Sales")


@pytest.mark.slow
@pytest.mark.parametrize("name", CALENDARS)
def test_every_method_estimates_or_says_why_not(name):
    series = on(CALENDARS[name])
    for method in registry():
        try:
            assert np.isfinite(pipeline.replay(series, parse(method), last=2).latest).any(), method
        except TrendlabError as error:
            assert error.code in ("wrong-frequency", "too-short", "x13"), (method, error)


@pytest.mark.slow
@pytest.mark.parametrize("name", CALENDARS)
def test_every_view_draws(name):
    jobs, series = new_jobs(), on(CALENDARS[name])
    for view in VIEWS:
        page = Page(workspace(series, view=view, vintages="30", advice_paused="true"), jobs)
        assert_sound(page)
        assert series.label(-1) in page.text("series-facts")
