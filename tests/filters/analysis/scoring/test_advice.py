from dataclasses import replace

import numpy as np
import pytest

from filters.analysis.scoring import advice as advising
from filters.analysis.scoring.advice import advise
from filters.analysis.scoring.advice_result import GOAL_MEASURES, PRIORITIES, Advice
from filters.analysis.scoring.candidates import SharedReplay, usual_candidates
from filters.analysis.scoring.scoreboard import Scoring, compare
from filters.core.history import History
from filters.core.progress import reporting
from filters.errors import TrendlabError
from filters.pipeline import ready, replay
from filters.prepare.preparation import Preparation
from filters.prepare.ridge import fit_ridge
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy

SERIES = wavy(300)
RIDGE = "henderson:forecast=6,forecaster=ridge"


@pytest.fixture(scope="module")
def advice():
    return advise(SERIES)


def test_the_search_spans_families_and_forecasters_and_survives_json(advice):
    assert not advice.skipped and advice.baseline.spec == "henderson"
    assert len({each.family for each in advice.candidates}) >= 6
    assert {RIDGE, "henderson:forecast=6"} <= {each.spec for each in advice.candidates}
    assert len({each.label for each in advice.candidates}) == len(advice.candidates)
    assert Advice.model_validate_json(advice.model_dump_json()) == advice


def contest(advice, choosing, held_out, better=()):
    """The baseline, the starting point and a rival, with these ratios of error and all else equal."""
    base = advice.baseline

    def entry(spec, earlier, later, wins=()):
        spans = {"choosing": (base.choosing, earlier), "held_out": (base.held_out, later)}
        scores = {key: own.model_copy(update={"error": k * own.error}) for key, (own, k) in spans.items()}
        return base.model_copy(update={"spec": spec, "label": spec, "better": wins, **scores})

    entries = entry(RIDGE, choosing[0], held_out[0]), entry("rival", choosing[1], held_out[1], better)
    return advice.model_copy(update={"candidates": (base, *entries), "usual": RIDGE}).verdict("error")


@pytest.mark.parametrize(
    ("choosing", "held_out", "recommended", "words"),
    [
        ((0.9, 0.85), (0.9, 0.5), RIDGE, "Start with"),
        ((0.9, 0.7), (0.9, 0.5), "rival", "rival beats Henderson 13 on error"),
        ((0.9, 0.7), (0.8, 0.85), RIDGE, "its lead did not hold"),
        ((1.05, 1), (0.9, 1), RIDGE, "Start with"),
        ((1.05, 1), (1.05, 1), "henderson", "Nothing reliably beats"),
    ],
)
def test_advice_leaves_its_starting_point_only_on_evidence(advice, choosing, held_out, recommended, words):
    verdict = contest(advice, choosing, held_out, ("error",))
    assert verdict.recommended.spec == recommended and words in verdict.headline + verdict.detail


def test_the_starting_point_is_one_ridge_forecast_for_a_trend_and_many_for_a_cycle(advice):
    assert advice.start().spec == "henderson:forecast=1,forecaster=ridge"
    assert advice.start("false_turns") is advice.baseline
    cycles = advise(wavy(160, frequency="Q"), question="cycle")
    assert cycles.start().spec == "double-hp:forecast=4,forecaster=ridge"


def test_held_out_data_has_no_part_in_the_choice(advice):
    values = SERIES.values.copy()
    values[advice.held_out.first :] += np.random.default_rng(0).normal(0, 20, 300 - advice.held_out.first)
    other = advise(SERIES.with_values(values))
    assert other.baseline.held_out != advice.baseline.held_out
    for before, after in zip(advice.ranked(), other.ranked(), strict=True):
        assert (after.spec, after.choosing.model_dump()) == (
            before.spec,
            pytest.approx(before.choosing.model_dump()),
        )


def test_held_out_scores_are_the_scoreboards():
    advice = advise(SERIES, specs=[RIDGE])
    scoring = Scoring(start=str(SERIES.dates[advice.held_out.first]))
    board = compare(SERIES, [parse("henderson"), parse(RIDGE)], scoring=scoring)
    for goal in GOAL_MEASURES.values():
        assert [getattr(each.held_out, goal) for each in advice.candidates] == pytest.approx(board[goal])


@pytest.mark.parametrize(
    ("question", "preparation"),
    [("trend", Preparation(log=True, outliers=True)), ("cycle", Preparation(normalise=True))],
)
def test_shared_forecasts_give_each_candidates_own_replay(question, preparation):
    series = wavy(110)
    specs = usual_candidates(parse("henderson" if question == "trend" else "double-hp"), series)
    methods = [ready(parse(spec), series, preparation) for spec in specs if "forecast" in spec]
    history = History(series, 90)
    shared = SharedReplay(history, preparation, methods)
    for method in methods[::2]:
        np.testing.assert_allclose(shared(method).rows, replay(history, method, preparation).rows, rtol=1e-10)


def test_each_priority_favours_its_goal_and_the_frontier_is_unbeaten(advice):
    picks = {priority: advice.ranked(priority)[0].choosing for priority in PRIORITIES}
    for goal, key in GOAL_MEASURES.items():
        assert getattr(picks[goal], key) <= getattr(picks["balanced"], key)
    goals = {
        each.spec: [getattr(each.choosing, goal) for goal in GOAL_MEASURES.values()]
        for each in advice.candidates
    }
    unbeaten = {
        spec
        for spec, own in goals.items()
        if not any(
            other != own and all(a <= b for a, b in zip(other, own, strict=True)) for other in goals.values()
        )
    }
    assert {each.spec for each in advice.frontier()} == unbeaten != set(goals)
    with pytest.raises(TrendlabError, match="priority"):
        advice.ranked("speed")


def test_forecasts_reliably_win_on_a_steady_climb():
    climb = Series.regular(np.cumsum(1 + 0.5 * np.random.default_rng(0).normal(size=240)))
    verdict = advise(climb, specs=[RIDGE, "moving-average"]).verdict()
    assert verdict.reliable and verdict.recommended.spec == RIDGE and "on error" in verdict.headline


def test_a_winner_that_fails_on_later_data_is_not_recommended():
    noise = np.random.default_rng(0).normal(size=300)
    climb_then_flat = Series.regular(np.minimum(np.arange(300.0), 195) * 2 + noise)
    verdict = advise(climb_then_flat, specs=["local-polynomial:ends=ql"]).verdict()
    assert verdict.choice.family == "local-polynomial" and verdict.choice.held_out.error_ratio > 1
    assert not verdict.reliable and verdict.recommended.spec == "henderson"
    assert verdict.headline == "Nothing reliably beats Henderson 13 on this series."


@pytest.mark.parametrize(
    ("frequency", "size", "question"),
    [("Q", 80, "trend"), ("A", 50, "trend"), ("M", 60, "trend"), ("Q", 160, "cycle")],
)
def test_other_frequencies_short_series_and_cycles(frequency, size, question):
    advice = advise(wavy(size, frequency=frequency), question=question)
    assert len(advice.candidates) > 5 and advice.choosing.last < advice.held_out.first
    assert advice.baseline.held_out.error_ratio == 1 and advice.verdict().detail.endswith(".")


def test_the_end_limits_the_dates_scored_and_progress_is_reported():
    seen = []
    with reporting(seen.append):
        cut = advise(SERIES, scoring=Scoring(end="2019"), specs=[RIDGE, "cf", "nonsense"])
    assert cut.held_out.last == 239 and cut.choosing.last < cut.held_out.first < 200
    assert set(cut.skipped) == {"cf", "nonsense"}
    assert seen[0] == 0 and seen[-1] > 0.9


def test_too_short_a_series_is_refused():
    with pytest.raises(TrendlabError, match="needs about 45 vintages"):
        advise(wavy(40))


def test_ridge_carries_on_a_line_and_a_constant():
    for values in (3 + 0.5 * np.arange(66), np.full(66, 7.0)):
        model = fit_ridge(Series.regular(values[:60]), 6)
        np.testing.assert_allclose(model.forecast(values[:60], 6), values[60:], rtol=1e-9)


def test_ridge_recovers_an_autoregression_despite_outliers():
    shocks = np.random.default_rng(0).normal(size=2400)
    shocks[::200] += 40
    changes = np.convolve(shocks, 0.6 ** np.arange(40))[:2400]
    series = Series.regular(changes.cumsum(), "1800-01-01")
    model = fit_ridge(series, 3)
    np.testing.assert_allclose(model.slopes[:, -1], [0.6, 0.36, 0.216], atol=0.05)
    np.testing.assert_allclose(model.slopes[:1], fit_ridge(series, 1).slopes, atol=1e-12)
    linear = model.loadings(2400, 3) @ series.values + model.drifts.cumsum()
    np.testing.assert_allclose(linear, model.forecast(series.values, 3))


@pytest.mark.slow
@pytest.mark.parametrize("awkward", [False, True])
def test_leaving_out_a_long_settled_past_changes_no_score(awkward, monkeypatch):
    series, preparation = wavy(1200), Preparation()
    if awkward:
        series = replace(series, filled=tuple(series.dates[[1080, 1081, 1150]].astype(str)))
        preparation = Preparation(log=True, shocks=(f"shift:{series.dates[1100]}",))
    specs = [
        RIDGE,
        "hp:cutoff=12",
        "hp:cutoff=9,forecast=2",
        "moving-average",
        "henderson:ic=local",
        "ats",
        "cascade",
    ]
    firsts, needed = [], advising._first_needed
    monkeypatch.setattr(advising, "_first_needed", lambda *given: firsts.append(needed(*given)) or firsts[0])
    short = advise(series, preparation, last=140, specs=specs)
    monkeypatch.setattr(advising, "_first_needed", lambda *_: 0)
    whole = advise(series, preparation, last=140, specs=specs)
    assert firsts[0] > 900 and not short.skipped
    assert (short.choosing, short.held_out) == (whole.choosing, whole.held_out)
    for one, other in zip(short.candidates, whole.candidates, strict=True):
        assert (one.spec, one.better, one.worse) == (other.spec, other.better, other.worse)
        for span in ("choosing", "held_out"):
            assert dict(getattr(one, span)) == pytest.approx(dict(getattr(other, span)), rel=1e-9)
