from trendlab.data.examples import EXAMPLES
from trendlab.panel.whole_file import WholeFile
from trendlab.settings import per_series as own
from trendlab.study.example_settings import example_settings
from trendlab.study.switching import changed, opened

FUEL, SHIFT = own.identity("M", "Fuel"), "shift:2005-04"


def after(settings, *steps, held=False):
    for changes in steps:
        settings = changed(settings, changes, held)
    return settings


def test_looking_through_the_examples_leaves_nothing_behind():
    settings = example_settings("us-housing-starts")
    for name in EXAMPLES:
        settings = after(settings, {"series": name})
        assert settings == example_settings(name)


def test_an_examples_usual_logs_stay_off_once_turned_off():
    settings = after({"series": "us-gdp"}, {"series": "us-unemployment"}, {"series": "us-gdp"})
    assert "log" not in settings


def test_a_growth_rate_for_all_the_examples_is_not_put_in_logs():
    steps = {"growth": "year"}, {"view": "trend"}, {"series": "us-retail-sales"}
    settings = after({"view": "many"}, *steps)
    assert (settings["growth"], settings.get("log")) == ("year", None)


def test_an_example_takes_nothing_that_was_applied_to_a_file():
    many = {"view": "many", "series": "us-unemployment", "shocks": SHIFT}
    trend = after(many, {"view": "trend"}, {"start": "2001"}, held=True)
    assert "shocks" not in trend
    shared = own.shared(own.left(trend))
    assert (shared["shocks"], shared.get("start")) == (SHIFT, None)


def test_each_question_keeps_its_benchmark():
    first = {"question": "trend", "benchmark": "hp:lambda=9"}
    cycle = after(first, {"question": "cycle"})
    assert "benchmark" not in cycle
    assert first.items() <= after(cycle, {"benchmark": "bk"}, {"question": "trend"}).items()


def test_dates_on_screen_go_with_the_series_and_the_years_shown_stay():
    settings = after({"asof": "2009-08", "next": "1200", "years": "5"}, {"series": "us-unemployment"})
    assert settings == {"years": "5", "series": "us-unemployment"}


def test_another_file_takes_nothing_that_was_applied_to_the_last():
    many = {"view": "many", "shocks": SHIFT}
    assert opened(many, "upload:a", "trend", {own.OWNER: FUEL})["shocks"] == SHIFT
    assert "shocks" not in opened(many, "upload:a", "trend", {own.OWNER: FUEL}, fresh=True)


def test_what_a_released_workspace_shared_stays_shared():
    saved = {"view": "trend", "series": "upload:a", "many-release": "b", "shocks": SHIFT, "title": "Mine"}
    many = after(saved, {"view": "many"}, held=True)
    assert (many["shocks"], many.get("title")) == (SHIFT, None)
    assert saved.items() <= after(many, {"view": "trend"}, held=True).items()

    with_one_open = {"member": FUEL, "score-from": "2003", "start": "2001", "own-all-log": "true"}
    whole = WholeFile((), own.left(with_one_open))
    assert own.shared(whole.settings) == {"score-from": "2003", "log": "true"}
    assert own.owners(whole.settings) == {FUEL: {"start": "2001", "log": ""}}
