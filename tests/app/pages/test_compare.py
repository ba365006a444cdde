"""The Compare view beside a past date or a sweep."""

from app.pages import compare
from tests.app.studies import Page, study, workspace
from tests.samples import wavy
from trendlab.study.evaluation import Evaluation
from trendlab.study.scores import Scores
from trendlab.tables.scores import scoreboard_table

QUICK = {"view": "compare", "vintages": "60", "advice_paused": "true"}


def test_it_says_that_it_does_not_follow_a_past_date():
    series = wavy(200)
    assert "as of" not in Page(workspace(series, **QUICK)).text("notices")
    told = Page(workspace(series, asof=str(series.dates[150]), **QUICK)).text("notices")
    assert f"to {series.label(-1)}, though the other views are as of {series.label(150)}" in told
    assert f"End the series at {series.label(150)}" in told


def test_its_main_chart_is_the_sweep_while_one_is_open():
    assert (compare.plot(study()), compare.plot(study(sweep="length"))) == ("advice", "sweep")


def test_unknown_units_are_not_named():
    assert "Units" not in scoreboard_table(Scores(Evaluation.of(study(wavy(200))))).remarks[0]
    assert "Units: Thousands" in scoreboard_table(Scores(Evaluation.of(study()))).remarks[0]
