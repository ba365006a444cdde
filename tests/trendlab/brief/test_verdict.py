import io
import re
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pptx
import pytest

import trendlab
from filters.analysis.odds.odds import odds
from filters.series import Series
from filters.spec import parse
from tests.app.studies import study
from tests.shared import shared_path
from trendlab.brief.evidence import Judge
from trendlab.data.examples import load_example
from trendlab.export.reports import pack
from trendlab.panel.whole_file import WholeFile
from trendlab.reading.sources import read_source
from trendlab.views.briefing import Briefing
from trendlab.views.latest import Glance, by_attention, latest_table
from trendlab.views.odds_title import odds_title
from trendlab.views.position import Position

# The NBER's peaks and troughs, less the pandemic's, which the Brief tells as a shock.
RECESSIONS = [
    ("1969-12", "1970-11"),
    ("1973-11", "1975-03"),
    ("1980-01", "1980-07"),
    ("1981-07", "1982-11"),
    ("1990-07", "1991-03"),
    ("2001-03", "2001-11"),
    ("2007-12", "2009-06"),
]


def analysis(name, spec="henderson", **settings):
    return study(name, **{f"{settings.get('question', 'trend')}1": spec}, **settings)


def brief(name, spec="henderson", **settings):
    return Briefing(analysis(name, spec, **settings)).on_screen()


@cache
def replayed(name):
    found = analysis(name, log="true", end="2012", vintages="1")
    judge = Judge.of(found, found.runs[0].method)
    return found, judge, list(judge.verdicts(range(found.series.position("1968-01"), len(found.series))))


def said(text):
    """The direction that a headline or a tile gives."""
    text = text.partition(",")[0]
    up, down = (bool(re.search(words, text)) for words in ("rising|turned up", "falling|turned down"))
    return up - down or ("probably in a small uptick" in text) - ("probably in a small dip" in text)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fred_md_2026_01", "uk_retail_sales"])
def test_the_tile_the_brief_the_slide_and_the_overview_agree(name):
    settings = {"trend1": "henderson", "vintages": "24", "many-read-fill": "true"}
    whole = WholeFile(read_source(str(shared_path(f"series/{name}.csv"))).series, settings)
    order = by_attention([Glance.of(whole, found).alert for found in whole.series])
    table = latest_table(whole)[0]
    assert list(table.index[: len(order)]) == [whole.series[at].name for at in order]

    slides = list(pptx.Presentation(io.BytesIO(pack(whole, ".pptx")[0])).slides)[-len(order) :]
    page = pack(whole, ".html")[0].decode()
    overview = ElementTree.fromstring(re.search("<tbody>.*?</tbody>", page)[0])
    for at, line, row in zip(order, overview, table.itertuples(), strict=False):
        tile = Position.of(whole.study(whole.series[at]))
        frame, slide = Briefing(tile.study).on_screen(), slides[sorted(order).index(at)]
        title, _, finding, listed = ("".join(cell.itertext()) for cell in line)
        words = next(each.text_frame.text for each in slide.shapes if each.name == "In words")
        assert title == tile.study.prepared.title
        assert row.headline == frame.headline == slide.shapes.title.text == finding
        assert said(row.direction) == said(tile.direction) == said(frame.headline)
        assert frame.sentences[1] in words
        yes = re.match(r"[\w ]+ \(.*?\): a (peak|low point) in or near (\w+ \d+)", frame.sentences[1])
        assert bool(yes) == bool(row.turn) == ("had" in finding and "turned" in finding)
        assert bool(yes) == ("in or near" in tile.news) == ("in or near" in odds_title(tile, "turn"))
        if yes:
            label = f"{row.turn_date:%b %Y}"
            assert (yes[1].replace("low point", "trough"), pd.Timestamp(yes[2])) == (row.turn, row.turn_date)
            assert tile.news.endswith(f"a {row.turn} in or near {label}")
            assert listed.endswith(f"({row.turn}, {label})")
        else:
            assert pd.isna(row.turn_date) and not re.search(r"\((peak|trough),", listed)
    assert name != "fred_md_2026_01" or (table.turn != "").sum() >= 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "least", "count"),
    [("us-gdp", 0.015, 3), ("us-industrial-production", 0.03, 7), ("us-employment", 0.008, 7)],
)
def test_each_large_peak_of_a_recession_is_reported_at_some_date(name, least, count):
    found, _, verdicts = replayed(name)
    series, line = found.series, found.runs[0].vintages.latest
    peaks = {each.reported.at for each in verdicts if each.reported and each.reported.name == "peak"}
    half, large = series.per_year // 2, 0
    for start, stop in (map(series.position, dates) for dates in RECESSIONS):
        top = start - half + int(line[start - half : start + half + 1].argmax())
        if 1 - line[top : stop + 1].min() / line[top] >= least:
            large += 1
            assert any(abs(at - top) <= half for at in peaks), series.label(top)
    assert large >= count


@pytest.mark.slow
@pytest.mark.parametrize("name", ["us-gdp", "us-industrial-production"])
def test_a_verdict_is_that_of_the_series_cut_at_its_date(name):
    _, _, verdicts = replayed(name)
    late = [at for at, each in enumerate(verdicts) if each.reported and not each.is_recent]
    assert late
    for at in {*late[:5], *(each + 1 for each in late[:5]), *range(0, len(verdicts), 40)}:
        then = verdicts[at]
        cut = Position.of(analysis(name, log="true", end=str(then.facts.series.dates[-1]))).verdict
        for part in ("kind", "direction", "firm", "turn", "reported", "withdrawn", "alert"):
            assert getattr(cut, part) == getattr(then, part)


def test_a_late_turn_is_reported_once_and_a_denial_names_its_turn():
    small, first, after = (
        brief("us-gdp", log="true", asof=date) for date in ("2008-07", "2008-10", "2009-01")
    )
    assert "too small to count as a turn. It would have been a peak in or near " in small.sentences[1]
    assert first.headline == "The trend had turned down by 2008 Q4"
    assert "a peak in or near 2008 Q2. It took until 2008 Q4 to stand out." in first.sentences[1]
    assert (after.kind, after.turn) == ("moving", "")
    assert "whether it had turned back up: it had been falling since 2008 Q2" in after.sentences[1]
    row = trendlab.Study("example:us-gdp", "henderson", log=True, end="2008").latest.iloc[0]
    assert (row.headline, row.turn, row.turn_date) == (first.headline, "peak", pd.Timestamp("2008-04-01"))
    assert list(row.index[-4:]) == ["problem", "headline", "turn", "turn_date"]


@pytest.mark.slow
def test_a_slow_line_reports_a_peak_that_it_shows_only_long_after():
    found = analysis("us-industrial-production", "hp:lambda=14400", log="true", end="2009", vintages="1")
    verdicts = Judge.of(found, found.runs[0].method).verdicts(
        range(len(found.series) - 24, len(found.series))
    )
    dates = [found.series.label(each.reported.at) for each in verdicts if each.reported]
    assert dates and all(each.endswith(("2007", "2008")) for each in dates)


def test_a_reported_turn_that_goes_is_told_as_gone():
    series = Series.regular(100 + np.random.default_rng(1).standard_t(4, size=200).cumsum()[:177])
    position = Position.of(analysis(series))
    turn = position.verdict.withdrawn
    assert (position.verdict.alert, position.news) == ("withdrawn", f"the trough of {series.label(170)} went")
    assert turn in [Position.of(analysis(series.head(size))).verdict.reported for size in range(172, 177)]
    told = Briefing(position.study).latest().sentences[1]
    assert told.endswith("The low point of March 2014, reported earlier, had gone from the line.")


def test_the_benchmarks_odds_go_with_the_benchmarks_date():
    series = load_example("us-housing-starts").series
    found = odds(series, parse("henderson"), last=1)
    assert series.label(found.peak_at[-1]) == "Feb 2026"
    told = brief("us-housing-starts", "moving-average:length=5").sentences[1]
    assert "over 99% for a peak in or near February 2026, which this line showed in June 2026" in told


@pytest.mark.parametrize("spec", ["henderson", "hp:output=cycle", "hamilton"])
def test_dating_the_odds_changes_none_of_them(spec):
    series = Series.regular(100 + np.random.default_rng(3).normal(size=160).cumsum())
    plain, dated = (odds(series, parse(spec), last=4, dated=each) for each in (False, True))
    for name in ("rising", "peak", "trough", "peak_at"):
        np.testing.assert_array_equal(plain[name], dated[name])
    exact, near = dated.by_age[:, 0, 0], dated.by_age[:, 0, 1]
    assert (near >= exact).all()
    dates = plain.peak_at >= 0
    np.testing.assert_array_equal(
        (plain.ends - exact[:, : plain.recent].argmax(axis=1))[dates], plain.peak_at[dates]
    )


def test_a_headline_that_differs_from_its_line_says_why():
    short = brief("us-gdp", "bk", question="cycle")
    assert short.headline.endswith("in 2026 Q2, judging by the figures since the line ended in 2023 Q2")
    assert "a rough guide" in short.sentences[1]
    headline = brief("us-unemployment", asof="2010-01").headline
    assert headline.endswith("falling in January 2010, though the line, lagging the figures, still rose")


def test_a_move_and_a_typical_change_are_shares_of_one_base():
    told = brief("us-housing-starts", asof="2006-04").sentences
    assert "or by 7.8%" in told[0]
    assert "about one and a half times a typical month’s change in the figures (5.0%)" in told[1]


def test_a_filled_value_is_called_so():
    told = brief("us-unemployment", asof="2025-10").sentences[3]
    assert "(October 2025 had no figure, and was filled in as 4.4%)" in told
