import re

import numpy as np
import pytest

from filters import pipeline
from filters.analysis.trumpet import coverage, trumpet
from filters.analysis.turn_history import turn_history
from filters.analysis.turning import parse_rule
from filters.prepare.noise import cyclical_dominance
from filters.series import Series
from tests.app.studies import study
from tests.samples import wavy
from trendlab.brief.episodes import episodes
from trendlab.brief.frames import DASHED, DATA, LOWER, SOLID, UPPER
from trendlab.data.examples import load_example
from trendlab.views.briefing import Briefing

TIME = np.arange(120.0)
NOISE = np.random.default_rng(1).normal(size=120)
JARGON = re.compile(
    r"vintage|trumpet|henderson|filter|mcd|trough|\bnan\b|\binf\b|None|\b(is|are|has|will)\b", re.I
)


def briefing(series, spec="henderson", **settings):
    series = Series.regular(series) if isinstance(series, np.ndarray) else series
    return Briefing(study(series, **{f"{settings.get('question', 'trend')}1": spec}, **settings))


def numbers(text):
    """Those that are neither years nor percentages."""
    found = re.findall(
        r"(?<![\dQ])−?\d[\d,]*(?:\.\d+)?(?![\d%])", re.sub(r"\b(19|20)\d\d\b(?!\.\d)", "", text)
    )
    return [float(each.replace(",", "").replace("−", "-")) for each in found]


@pytest.mark.parametrize(
    ("values", "headline", "verb"),
    [
        (100 + TIME + 0.3 * NOISE, "rising", "rose"),
        (300 - TIME + 0.3 * NOISE, "falling", "fell"),
        (-300 + TIME + 0.3 * NOISE, "rising", "rose"),
        (-5 - TIME + 0.3 * NOISE, "falling", "fell"),
    ],
)
def test_a_steady_move_is_told_with_the_trends_own_numbers(values, headline, verb):
    brief = briefing(values)
    frame, trend = brief.on_screen(), brief.run.vintages.latest
    assert frame.headline == f"The trend was {headline} in December 2009"
    assert re.fullmatch(
        rf"The trend {verb} from \S+ to \S+ in the 12 months to December 2009\.", frame.sentences[0]
    )
    assert numbers(frame.sentences[0])[:2] == pytest.approx(trend[[-13, -1]], abs=0.05)
    assert frame.sentences[1] == "It had shown no clear turn."
    band = trumpet(brief.run.vintages)
    assert numbers(frame.sentences[2]) == pytest.approx([band.lower[-1], band.upper[-1]], abs=0.05)


@pytest.mark.parametrize(("sign", "way", "name"), [(1, "down", "peak"), (-1, "up", "low point")])
def test_a_turn_is_dated_and_given_its_record(sign, way, name):
    brief = briefing(100 + sign * 10 * np.cos(2 * np.pi * (TIME - 114) / 24) + 0.05 * NOISE)
    frame, vintages = brief.on_screen(), brief.run.vintages
    record = turn_history(vintages, parse_rule(None, "trend", vintages.series)).survival()
    assert record.stood == record.count > 5
    assert frame.headline == f"The trend had turned {way} by December 2009"
    assert frame.sentences[1] == (
        f"It turned {way} after a {name} in July 2009. Of {record.count} earlier turns seen at this "
        "stage, all had held."
    )


def test_noise_round_a_level_is_flat():
    frame = briefing(100 + NOISE).on_screen()
    assert frame.headline == "The trend was broadly flat in December 2009"
    assert frame.sentences[0].startswith("The trend stayed between")


def test_a_series_that_stopped_moving_is_unchanged():
    frame = briefing(np.minimum(TIME, 90)).on_screen()
    assert frame.sentences[0] == "The trend was unchanged at 90.0 in the 12 months to December 2009."
    assert frame.sentences[3].startswith("A figure of 91 or more for January 2010 (the last was 90)")


def test_a_constant_series_has_a_brief_though_no_filter_takes_it():
    frame = briefing(np.full(40, -2.5)).on_screen()
    assert frame.headline == "The figures were flat up to April 2003"
    assert frame.sentences[0] == "The figure was −2.5 in every month from January 2000 to April 2003."


def test_very_short_series():
    frame = briefing(np.array([3.0, 2.5])).on_screen()
    assert "too early to tell" in frame.headline
    assert frame.sentences[0] == "The figure for February 2000 was 2.5, down from 3 in January 2000."
    assert "too early to tell how far" in briefing(TIME[:14] ** 1.5).on_screen().sentences[2]


def test_too_early_exactly_when_the_move_is_within_its_usual_revision():
    brief = briefing(wavy(200, seed=3), replay_from="2010-01", replay_to="2015-12")
    said = []
    for frame in brief.frames(brief.ends):
        then = brief.run.vintages.as_of(frame.end)
        moves = np.sign(np.diff(then.latest))
        run = int((moves[::-1] != moves[-1]).argmax())
        usual = trumpet(then, 0.5)
        small = abs(then.latest[-1] - then.latest[-1 - run]) <= usual.upper[-1] - usual.estimate[-1]
        if "flat" not in frame.headline:
            assert ("so small a move" in frame.sentences[1]) == (small and run > 1)
            assert "too early" in frame.headline or not (small or run == 1)
            said.append("too early" in frame.headline)
    assert 3 < sum(said) < len(said) / 2


@pytest.mark.parametrize(
    ("frequency", "ending"),
    [
        ("Q", "in the four quarters to 1929 Q4."),
        ("A", "in the five years to 2019."),
        ("W", "in the 13 weeks to 14 April 1902."),
        ("D", "in the 20 days to 30 April 1900."),
    ],
)
def test_each_frequency_has_its_own_words(frequency, ending):
    frame = briefing(Series.regular(100 + TIME + 0.1 * NOISE, "1900-01-01", frequency)).on_screen()
    assert frame.sentences[0].endswith(ending)
    assert "month" not in " ".join(frame.sentences)


def test_filters_that_never_revise_or_stop_short_say_so():
    trailing = briefing(wavy(), "moving-average").on_screen()
    assert trailing.sentences[2].startswith(
        "New figures were not expected to move the estimate for April 2013"
    )
    assert np.isnan(trailing.lines[LOWER]).all()
    blank = briefing(wavy(frequency="Q"), "bk", question="cycle").on_screen()
    assert "2036 Q4" in blank.headline
    assert blank.sentences[2].endswith("There was no estimate yet for the latest 12 quarters.")
    assert np.isfinite(blank.lines[DASHED, -1])


def test_a_cycle_is_put_on_one_side_only_if_its_whole_range_is():
    brief = briefing("us-gdp", "hp", question="cycle", replay_from="2005-01", replay_to="2012-12")
    told = {frame.sentences[0].split("when it ")[1]: frame for frame in brief.frames(brief.ends)}
    either = told["could have been either side of its long-run level."].lines[:, -1]
    assert either[LOWER] < 0 < either[UPPER]
    assert told["stood below its long-run level."].lines[UPPER, -1] < 0


def test_no_odds_are_given_just_after_a_shock():
    def firmness(months_ago):
        values = 100 + TIME + 0.3 * NOISE - 20 * (months_ago >= TIME[::-1])
        return briefing(values).on_screen().sentences[2]

    assert firmness(0).endswith("the exceptional change in December 2009 made past form a weak guide.")
    assert "change in July 2009" in firmness(5) and "90%" not in firmness(5)
    assert "90% chance" in firmness(6)


def test_ranges_with_a_poor_record_are_told_with_that_record():
    brief = briefing(load_example("brazil-gdp").series, "double-hp", question="cycle")
    held = coverage(brief.run.vintages, 0.9).by_age[0]
    assert held < 0.8
    assert brief.on_screen().sentences[2].endswith(f"only {held:.0%} of such ranges had proved right.")


def test_an_unadjusted_series_gets_a_warning_unless_the_filter_adjusts_it():
    warning = "not adjusted for the time of year"
    assert warning in briefing("us-drinks-sales").on_screen().sentences[1]
    assert warning not in briefing("us-drinks-sales", "x11", vintages="60").on_screen().sentences[1]


CASES = [
    ("us-housing-starts", "henderson", {}),
    ("us-unemployment", "hp:lambda=1600", {}),
    ("us-retail-sales", "moving-average", {"log": "true"}),
    ("us-industrial-production", "henderson:forecast=3,forecaster=ridge", {}),
    ("us-housing-starts", "henderson", {"outliers": "true", "shocks": "shift:2009-01"}),
    ("brazil-gdp", "henderson", {}),
    ("us-gdp", "bk", {"question": "cycle"}),
    ("us-gdp", "cf", {"question": "cycle", "log": "true", "normalise": "true"}),
    ("us-petrol", "moving-average:centred=true", {}),
]


@pytest.mark.parametrize(("name", "spec", "settings"), CASES)
def test_the_next_figure_does_what_the_sentence_says(name, spec, settings):
    brief = briefing(name, spec, **settings)
    series, last = brief.study.series, -1 - brief.run.vintages.blank_end
    text = brief.on_screen().sentences[3]
    printed = re.search(r"(?:of|as low as|as high as) (\S+)", text)[1]
    (value,) = numbers(printed)

    def move(figure):
        line = pipeline.estimate(
            series.extended(np.array([figure])), brief.run.method, brief.study.preparation
        )
        return np.sign(line[last] - line[last - 1])

    said, before = 1 if text.endswith("up.") else -1, np.sign(np.diff(brief.run.vintages.latest)[last])
    assert move(value) == said
    if text.startswith("A figure"):
        digits = printed.replace(",", "")
        grain = 10.0 ** (
            -len(digits.split(".")[1]) if "." in digits else len(digits) - len(digits.rstrip("0"))
        )
        assert said == -before
        assert move(value + (grain if "or less" in text else -grain)) == before


@pytest.mark.parametrize(("name", "spec", "settings"), CASES)
def test_a_frame_is_the_brief_of_the_series_cut_at_that_date(name, spec, settings):
    start, stop = ("2008-06-02", "2008-07-28") if name == "us-petrol" else ("2008-06", "2009-02")
    start, stop = ("2015-01", "2016-12") if name == "brazil-gdp" else (start, stop)
    brief = briefing(name, spec, replay_from=start, replay_to=stop, **settings)
    frames = brief.frames(brief.ends)
    for frame in (frames[0], frames[len(frames) // 2], frames[-1]):
        date = str(brief.study.series.dates[frame.end])
        if name == "brazil-gdp":
            # Only the releases that had come out, since today's has revised the past.
            data = brief.study.subject.published
            np.testing.assert_array_equal(
                frame.lines[DATA, -8:], data.vintage(frame.end + 1 - data.shortest).values[-8:]
            )
            np.testing.assert_allclose(
                frame.lines[UPPER, -1], trumpet(brief.run.vintages.as_of(frame.end), 0.9, data).upper[-1]
            )
            continue
        cut = briefing(name, spec, end=date, **settings).on_screen()
        assert (frame.headline, frame.sentences) == (cut.headline, cut.sentences)
        np.testing.assert_allclose(frame.lines, cut.lines, rtol=1e-7, atol=1e-7)
    assert not JARGON.search(
        " ".join(text for frame in frames for text in (frame.headline, *frame.sentences))
    )


def test_the_dashed_end_is_the_mcd_of_its_own_date():
    brief = briefing("us-housing-starts", replay_from="1961-01", replay_to="1966-12")
    lengths = set()
    for frame in brief.frames(brief.ends):
        dominance = cyclical_dominance(brief.study.series.head(frame.end + 1))
        assert np.isfinite(frame.lines[DASHED]).sum() == dominance + 1
        assert np.flatnonzero(np.isfinite(frame.lines[SOLID]))[-1] == frame.lines.shape[1] - 1 - dominance
        lengths.add(dominance)
    assert len(lengths) > 1


def test_episodes_are_the_largest_falls_in_the_series():
    steps = np.full(400, 0.2)
    steps[50:60], steps[200:206], steps[300:303] = -1, -4, -0.1
    series = Series.regular(100 + steps.cumsum())
    assert [(each.start, each.stop) for each in episodes(series)] == [(49, 59), (199, 205), (299, 302)]
    assert [each.label for each in episodes(series, earliest=100)] == ["2016–17 fall", "2025 fall"]
    assert episodes(Series.regular(100 + TIME)) == []


def test_recessions_are_found_in_output_and_in_unemployment():
    def labels(name):
        return {each.label for each in episodes(load_example(name).series)}

    assert {"2008–09 fall", "2020 fall"} <= labels("us-gdp")
    assert "2020 rise" in labels("us-unemployment")
