import re
from types import SimpleNamespace

import numpy as np
import pytest

import trendlab
from filters import pipeline
from filters.analysis.odds.odds import odds
from filters.analysis.revisions.trumpet import coverage, trumpet
from filters.analysis.turns.turning import parse_rule
from filters.prepare.noise import cyclical_dominance
from filters.series import Series
from filters.spec import parse
from tests.app.studies import study
from tests.samples import wavy
from trendlab.brief.episodes import episodes
from trendlab.brief.facts import Facts
from trendlab.brief.frames import DASHED, DATA, LOWER, SOLID, UPPER
from trendlab.brief.sentences import Telling
from trendlab.brief.verdict import Verdict, VintageOdds
from trendlab.data.examples import EXAMPLES, load_example
from trendlab.study.example_settings import example_settings, on_choosing
from trendlab.study.workspace import OPENING
from trendlab.text.likelihood import stated
from trendlab.views.briefing import Briefing
from trendlab.views.position import Position

TIME = np.arange(120.0)
NOISE = np.random.default_rng(1).normal(size=120)
JARGON = re.compile(
    r"vintage|trumpet|henderson|filter|mcd|trough|\bnan\b|\binf\b|None|\b(is|are|has|will)\b", re.I
)


def briefing(series=None, spec="henderson", **settings):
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
    assert re.match(
        rf"The trend {verb} from \S+ to \S+ in the 12 months to December 2009", frame.sentences[0]
    )
    assert numbers(frame.sentences[0])[:2] == pytest.approx(trend[[-13, -1]], abs=0.05)
    shares = [float(each) for each in re.findall(r"([\d.]+)%", frame.sentences[0])]
    wanted = np.abs(100 * (trend[-1] / trend[[-13, -61]] - 1)) if values.min() > 0 else []
    assert shares == pytest.approx(wanted, rel=0.03)
    assert frame.sentences[1].startswith(f"Almost certainly not: it had been {headline} since")
    band = trumpet(brief.run.vintages)
    told = frame.sentences[2].partition("settling")[2]
    assert numbers(told) == pytest.approx([band.lower[-1], band.upper[-1]], abs=0.05)


@pytest.mark.parametrize(("sign", "way", "name"), [(1, "down", "peak"), (-1, "up", "low point")])
def test_a_turn_is_dated_and_set_beside_the_noise(sign, way, name):
    frame = briefing(100 + sign * 10 * np.cos(2 * np.pi * (TIME - 115) / 26) + 0.05 * NOISE).on_screen()
    assert frame.headline == f"The trend had turned {way} by December 2009"
    assert f"a {name} in or near August 2009. " in frame.sentences[1]
    assert "a typical month’s change in the figures" in frame.sentences[1]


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
    assert frame.sentences[0] == "The figure for February 2000 was 2.5, down 17% from 3.0 in January 2000."
    assert "too early to tell how far" in briefing(TIME[:14] ** 1.5).on_screen().sentences[2]


def test_every_headline_follows_the_odds():
    brief = briefing(replay_from="2005-01", replay_to="2010-12")
    series, seen = brief.study.series, set()
    found = odds(series.head(brief.ends.stop), brief.run.method, last=len(brief.ends))
    for frame, rising in zip(brief.frames(brief.ends), found.rising, strict=True):
        sure = max(rising, 1 - rising)
        said = re.search(r"(probably )?(rising|turned up|falling|turned down)", frame.headline)
        if said:
            assert (said[2] in ("rising", "turned up")) == (rising > 0.5)
            assert sure >= (2 / 3 if said[1] else 0.9)
            assert f"({stated(sure)})" in frame.sentences[2]
        if "too early" in frame.headline:
            assert sure < 2 / 3
        seen.add(bool(said[1]) if said else None)
    assert seen == {True, False, None}


def test_a_dip_is_no_news_beside_fifty_years_of_rise():
    frame = briefing("global-temperature").on_screen()
    assert frame.headline.endswith("a small dip in 2022, within a long rise")
    assert frame.sentences[0].endswith("Over 50 years it was up 0.83°C.")
    assert frame.sentences[1].startswith("The move was still too small to count as a turn.")


def test_the_long_run_never_starts_in_a_shock():
    assert "Over five years" in briefing("us-employment", asof="2024-04").on_screen().sentences[0]
    assert "Over six years" in briefing("us-employment", asof="2025-04").on_screen().sentences[0]


def test_a_rate_moves_in_points_and_an_amount_in_per_cent():
    rate, amount = (
        briefing(name, asof="2009-06").on_screen() for name in ("us-unemployment", "us-employment")
    )
    assert re.search(r"to 9\.\d+% in .* up \d\.\d points\.$", rate.sentences[0])
    assert re.search(r"\(thousands of jobs\) .* or by 4\.\d%", amount.sentences[0])


def test_only_a_period_still_to_come_has_the_future_tense():
    assert " will point " in briefing().on_screen().sentences[3]
    assert " would have pointed " in briefing(asof="2019-06").on_screen().sentences[3]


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
    assert ending.removesuffix(".") in frame.sentences[0]
    assert "month" not in " ".join(frame.sentences)


def test_filters_that_never_revise_or_stop_short_say_so():
    trailing = briefing(wavy(), "moving-average").on_screen()
    assert "not expected to be revised" in trailing.sentences[2]
    assert trailing.rising == briefing(wavy()).on_screen().rising
    assert np.isnan(trailing.lines[LOWER]).all()
    blank = briefing(wavy(frequency="Q"), "bk", question="cycle").on_screen()
    assert "2036 Q4" in blank.sentences[0]
    assert blank.sentences[2].endswith("no estimate yet for the latest 12 quarters.")
    assert np.isfinite(blank.lines[DASHED, -1])


def test_a_falling_cycle_is_told_in_per_cent_and_with_no_turn_against_it():
    brief = briefing("us-gdp", "double-hp", question="cycle", end="2008")
    frame, gap = brief.on_screen(), brief.run.vintages.latest[-1]
    share = -100 * gap / (brief.study.series.values[-1] - gap)
    assert f"leaving it {share:.1f}% below the long-run level" in frame.sentences[0]
    assert "(billions of 2017 dollars a year)" in frame.sentences[0]
    assert "it had been falling since 2007" in frame.sentences[1]


def test_a_cycle_that_could_go_either_way_is_hedged():
    headline = briefing("us-retail-sales", "double-hp", question="cycle").on_screen().headline
    assert "too early" in headline or "probably" in headline


@pytest.mark.parametrize("marked", ["", "outlier:2020-03..2020-06"])
def test_in_a_shock_the_figures_are_told_and_no_odds_are_given(marked):
    frame = briefing(
        "us-employment", "double-hp", question="cycle", asof="2020-04", shocks=marked
    ).on_screen()
    assert frame.headline == "A shock: the figures fell 14% in the two months to April 2020"
    assert "from 152,293 in February 2020 to 130,426" in frame.sentences[0]
    assert frame.rising is None and np.isnan(frame.lines[UPPER]).all()
    assert (frame.shock is None) == bool(marked)


def test_a_shock_draws_no_turn_before_itself():
    brief = briefing("us-unemployment", replay_from="2020-03", replay_to="2021-12")
    frames = brief.frames(brief.ends)
    assert not [each for each in frames if re.search(r"(point|peak) in .*2019", each.sentences[1])]
    before = briefing("us-unemployment", end="2020-02").run.vintages.latest[-1]
    np.testing.assert_allclose(frames[1].lines[DASHED, -3:], [before, np.nan, np.nan])


def test_one_date_serves_the_brief_and_the_trend_view():
    def shown(**settings):
        brief = briefing(**settings)
        assert brief.end in brief.ends
        return brief.study.series.label(brief.end), brief.date_notice

    assert shown(asof="2008-10") == ("Oct 2008", "")
    assert shown(asof="2008-10", then="2025-01") == ("Jan 2025", "")
    assert shown(asof="2008-10", replay_from="2020-01") == ("Oct 2008", "")
    for date, label in (("2090-01", "Jul 2026"), ("1900", "Jan 1960"), ("soon", "Jul 2026")):
        assert shown(asof=date)[1].endswith(f"not for '{date}', so {label} is shown.")


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_opens_on_a_trend_that_can_be_read(name):
    brief = Briefing(study(**example_settings(name) | {"vintages": "40"}))
    assert len(brief.study.runs) == 3
    assert brief.on_screen().rising is not None


def test_choosing_an_example_replaces_only_filters_that_nobody_set():
    changes = {"log": "true", "adjust": "each", "trading-days": None, "holidays": None}
    assert on_choosing("us-petrol", OPENING) == changes
    assert on_choosing("global-temperature", OPENING)["trend1"] == "hp:cutoff=30"
    assert on_choosing("us-gdp", example_settings("global-temperature"))["trend1"] == OPENING["trend1"]
    assert "trend1" not in on_choosing("global-temperature", OPENING | {"trend2": "cascade"})


def test_ranges_with_a_poor_record_are_told_with_that_record():
    brief = briefing(load_example("brazil-gdp").series, "double-hp", question="cycle")
    held = coverage(brief.run.vintages, 0.9).by_age[0]
    assert held < 0.8
    assert brief.on_screen().sentences[2].endswith(f"only {held:.0%} of such ranges had held.")


def test_an_unadjusted_series_gets_a_warning_unless_the_filter_adjusts_it():
    warning = "not adjusted for the time of year"
    frame = briefing("us-drinks-sales").on_screen()
    assert warning in frame.sentences[1] and "in September 2016" in frame.sentences[0]
    assert np.isnan(frame.lines[[SOLID, DASHED, LOWER, UPPER]]).all()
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
    ("us-petrol", "moving-average:centred=true", {"adjust": "each", "start": "2004", "vintages": "60"}),
]


@pytest.mark.parametrize(("name", "spec", "settings"), CASES)
def test_the_next_figure_does_what_the_sentence_says(name, spec, settings):
    brief = briefing(name, spec, **settings)
    series, last = brief.study.series, -1 - brief.run.vintages.blank_end
    text = brief.on_screen().sentences[3]
    printed = re.search(r"(?:of|as low as|as high as) ([^\s%]+)", text)[1]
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


@pytest.mark.slow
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
            data = brief.study.prepared.published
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


def test_a_series_that_ends_in_a_shock_gets_a_note_whose_remedy_ends_it():
    def notes(**options):
        found = trendlab.Study("example:us-employment", "henderson", **options).notes
        return [note for note in found if note.code == "unmarked-shock"]

    (note,) = notes(end="2020-08")
    assert note.text.startswith("Mar 2020 to Jun 2020 looks like a shock")
    assert not notes(end="2020-08", shocks=note.remedy.value)
    assert not notes(end="2020-02") and not notes()


def facts_of(values, spec):
    return Facts(pipeline.replay(Series.regular(values), parse(spec)))


def told(facts, rising=0.5, above=np.nan):
    unlikely = dict.fromkeys((1, -1), [0.1] * len(facts.series))
    given = VintageOdds(rising, above, {1: 0.1, -1: 0.1}, {1: -1, -1: -1}, unlikely, unlikely)
    rule = parse_rule(None, facts.vintages.question, facts.series)
    evidence = SimpleNamespace(rule=rule, odds=lambda end: given, verdict=lambda end: None)
    return Telling(Verdict(facts, evidence)).story(None)


def test_a_slight_move_keeps_its_hedge_unless_it_is_almost_certain():
    values = 100 + np.minimum(TIME, 100) + NOISE
    every = (facts_of(values + (TIME > 115) * (TIME - 115) * k, "henderson") for k in np.arange(-1, 3, 0.05))
    rising = [each for each in every if each.direction > 0 and not each.flat]
    slight, plain = (next(each for each in rising if low < each.steps < low + 0.9) for low in (0.55, 1.55))
    headline, sentences = told(slight, 0.95)
    assert "was probably rising" in headline and "very likely rising (95%), but only slightly" in sentences[2]
    assert "was rising" in told(slight, 0.99)[0] and "was rising" in told(plain, 0.95)[0]


def test_the_odds_of_a_cycles_side_never_stand_unexplained_against_its_range():
    clear, near = (facts_of(100 + NOISE + (TIME == 119) * jump, "hp:output=cycle") for jump in (4, 0))
    near = facts_of(near.series.values - (TIME == 119) * (near.line[-1] - 0.05), "hp:output=cycle")
    assert clear.band.lower[-1] > 0 > near.band.lower[-1]
    for above in (0.2, 0.5, 0.8):
        assert "long-run level" not in told(clear, above=above)[1][2]
    assert "above its long-run level (97%). " in told(clear, above=0.97)[1][2]
    assert "above its long-run level (80%). " in told(near, above=0.8)[1][2]
    assert "(97%), though past revisions alone allowed either side. " in told(near, above=0.97)[1][2]


@pytest.mark.parametrize(("spec", "rough"), [("nldf", True), ("henderson", False)])
def test_rough_odds_are_called_so(spec, rough):
    brief = briefing(100 + TIME + 0.3 * NOISE, spec)
    assert ("only a rough guide" in brief.latest().sentences[2]) == rough
    assert Position.of(brief.study).odds_in_words.endswith("rough odds") == rough
