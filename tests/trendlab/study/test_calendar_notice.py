import pytest

import trendlab
from tests.app.studies import study
from tests.filters.working_days import plain_months, with_weekdays
from tests.shared import real_series
from trendlab.brief.evidence import Judge
from trendlab.brief.sentences import Telling
from trendlab.study.calendar_notice import adjusting
from trendlab.study.caption import caption
from trendlab.study.notes import cautions_of, data_notes

RAW = with_weekdays(plain_months(noise=0.001))


def notes(series=RAW, **settings):
    return {note.code: note for note in data_notes(study(series, **settings))}


def test_each_step_of_the_remedy_leads_to_the_next():
    assert list(notes()) == ["seasonal"]
    assert adjusting(study(RAW)) == {"adjust": "each", "trading-days": "true"}
    assert adjusting(study(plain_months())) == {"adjust": "each"}
    assert notes(adjust="each")["calendar-effects"].remedy.setting == "trading-days"
    assert list(notes(adjust="each", trading_days="true")) == ["adjusted-each", "calendar", "no-holidays"]
    for answer in ("DE", "none"):
        assert list(notes(adjust="each", trading_days="true", holidays=answer)) == [
            "adjusted-each",
            "calendar",
        ]


def test_only_a_filter_that_removes_weekdays_itself_is_spared_the_caution():
    for spec, told in (("x11", True), ("x13", False)):
        assert ("calendar-effects" in notes(trend1=spec, trend2="", trend3="")) == told


def test_adjusting_a_series_without_seasons_is_noted():
    assert notes("us-housing-starts", adjust="each")["no-seasons"].remedy.value == ""
    assert "no-seasons" not in notes(adjust="each")


def test_holidays_that_stop_before_the_series_are_a_caution():
    found = study(RAW, holidays="2001-05-01 2005-05-02")
    assert "holidays-end" in [note.code for note in cautions_of(found, None)]


def test_a_caption_names_the_calendar_and_the_new_shocks():
    told = caption(study(RAW, adjust="each", holidays="DE-BY", shocks="ramp:2010-01..2010-04")).note
    assert "public holidays (Germany, BY)" in told and "(a gradual shift)" in told


def verdict(found):
    return Judge.of(found, found.runs[0].method).latest(found.runs[0].vintages)


def test_the_brief_makes_no_firm_claim_until_the_calendar_is_removed():
    rising = RAW.with_values(RAW.values * 1.03 ** (RAW.index.year * 12 + RAW.index.month - 24_000).to_numpy())
    left, removed = (verdict(study(rising, adjust="each", trading_days=on)) for on in ("false", "true"))
    assert (left.direction, left.firm, removed.firm) == (1, False, True)
    headline, sentences = Telling(left).story(None)
    assert "probably" in headline and "certainly" not in " ".join(sentences).lower()


def test_a_short_june_in_germany_gets_the_caution_and_a_smaller_fall_with_the_calendar():
    data = real_series("eurostat_ipi_manufacturing_nsa")["DE"].dropna()[:"2019-06"]
    with pytest.warns(trendlab.TrendlabWarning) as told:
        seasons_only = trendlab.estimate(data, "henderson", adjust="each")
    assert [each.message.note.code for each in told] == ["calendar-effects"]
    whole = trendlab.estimate(data, "henderson", adjust="each", holidays="DE")
    falls = [1 - line.iloc[-1] / line.iloc[-13:].max() for line in (seasons_only, whole)]
    # Eurostat, with hindsight and its own calendar, has 2.9%.
    assert 0.029 < falls[1] < 0.8 * falls[0]
