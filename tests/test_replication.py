"""The replication's own arithmetic, and that its page holds what it prints."""

from pathlib import Path

import numpy as np
import pytest

import trendlab
from benchmarks.replication import dagum, oecd, ons, quartier_ladiray, wildi
from benchmarks.replication.findings import markdown, panel, replayed
from filters.errors import TrendlabError
from filters.prepare import census
from filters.series import Series
from tests.shared import shared_path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "replication.md"


def test_revision_measures_match_a_calculation_by_hand():
    values = 100 + np.random.default_rng(0).normal(size=120).cumsum()
    vintages = replayed(Series.regular(values, "2000-01"), "moving-average:length=3,centred=true")
    # Both from the third month to the last but one.
    first = (values[1:-2] + values[2:-1]) / 2
    final = (values[1:-2] + values[2:-1] + values[3:]) / 3
    assert dagum.mspe(vintages) == pytest.approx(np.mean(((final - first) / final) ** 2))
    assert wildi.mse(vintages) == pytest.approx(np.mean((final - first) ** 2))
    assert ons.mape(vintages) == pytest.approx(100 * np.mean(np.abs((final - first) / final)[10:58]))


@pytest.mark.slow
@pytest.mark.parametrize("paper", [dagum, ons, oecd], ids=lambda paper: paper.TITLE)
def test_the_page_holds_the_current_figures(paper):
    printed = markdown(paper.TITLE, paper.findings(shared_path("series")))
    assert printed.split("\n\n")[1] in PAGE.read_text(encoding="utf-8")


def test_false_signals_add_up_from_their_three_kinds():
    survey = panel(shared_path("series"), "survey_balances", end="2019-12")["EA.INDU"]
    rates = wildi.false_signals(survey, wildi.dfa(survey))
    assert len(rates) == 6
    for total, *kinds in rates.values():
        assert 0 < total < 50 and total == pytest.approx(sum(kinds))


def test_the_page_holds_the_figures_on_wildis_own_series():
    rows = wildi.on_barometer(panel(shared_path("series"), "kof_barometer_2006")["barometer"])
    # The recursive filter's search ends a little differently from one processor to the next.
    printed = markdown("", (each for each in rows if "recursive" not in each.measure))
    assert set(printed.splitlines()[2:]) <= set(PAGE.read_text(encoding="utf-8").splitlines())


@pytest.mark.slow
def test_the_scoreboard_gives_the_replications_rates():
    survey = panel(shared_path("series"), "survey_balances", end="2019-12")["EA.ESI"]
    rates = wildi.false_signals(survey, wildi.dfa(survey))
    presets = [name for name in rates if name != "logit"]
    specs = [f"dfa:preset={name},series=bounded,window=120" for name in presets]
    board = trendlab.compare(survey.to_pandas(), specs, benchmark="dfa", last=173)
    np.testing.assert_allclose(board.loc[specs, "wrong_direction"], [rates[name][0] for name in presets])


def test_linearising_takes_out_the_lockdown():
    try:
        census.program()
    except TrendlabError as error:
        pytest.skip(str(error))
    france = panel(shared_path("series"), quartier_ladiray.PANEL, "2000-01")["FR"]
    cleaned = quartier_ladiray.linearised(france)
    raw, linear = (each.to_pandas().pct_change(12)["2020-04-01"] for each in (france, cleaned))
    assert raw < -0.3 and abs(linear) < 0.1
    assert len(list(quartier_ladiray.turn_delays([cleaned]))) == 17
