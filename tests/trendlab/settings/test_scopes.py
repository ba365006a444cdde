import pytest

from app.pages import views
from tests.app.studies import Page, new_jobs, workspace
from trendlab.settings import per_series as own
from trendlab.settings import presentation, scopes
from trendlab.settings.kinds import Family, Switch
from trendlab.settings.scopes import declaration, declared, scope_of, unusable, without_view
from trendlab.study.keywords import KEYWORDS
from trendlab.study.switching import changed


@pytest.mark.parametrize(
    ("scope", "keys"),
    [
        ("study", "trend1 cycle8-hidden rule rule-k benchmark question own-0123456789-trend2"),
        ("series", "shocks adjust title units start end growth log title--growth-year own-all-shocks"),
        ("view", "asof years briefed shown many-page never-declared"),
    ],
)
def test_scopes(scope, keys):
    assert {scope_of(key) for key in keys.split()} == {scope}


def test_the_views_settings_are_dropped_but_not_the_open_view():
    kept = {"v": "1", "series": "us-gdp", "view": "brief", "trend1": "hp", "own-0123456789-title": "A"}
    assert without_view(kept | {"asof": "2009-08", "briefed": "2"}) == kept


def test_unknown_names_and_unusable_values_are_noted():
    good = {"log": "Yes", "adjust": "on", "growth": "", "vintages": "40", "own-0123456789-adjust": "each"}
    bad = {"growth": "yearly", "lgo": "true", "outliers": "maybe", "own-0123456789-to": "W", "vintages": "x"}
    assert list(unusable(good)) == []
    assert [note.code for note in unusable(bad)] == [
        "unusable-setting",
        "unknown-setting",
        *["unusable-setting"] * 3,
    ]


def test_no_key_is_declared_twice_and_no_keyword_is_the_views():
    families = [each for each in declared() if isinstance(each, Family)]
    for setting in KEYWORDS.values():
        assert declaration(setting.key) is setting and setting.scope != "view"
    assert len({each.key for each in declared()}) == len(declared()) > len(families)


@pytest.mark.slow
@pytest.mark.parametrize("question", ["trend", "cycle"])
def test_every_control_of_every_view_is_declared(question):
    more = ("gain-details", "revision-details", "turn-details", "phases", "other-benchmark", "gap-range")
    jobs, keys, given = new_jobs(), set(), dict.fromkeys(more, "true") | {"start": "2012", "vintages": "40"}
    for view in views().keys() - {"many"}:
        keys |= (
            Page(workspace("signal", view=view, question=question, **given), jobs).reply["controls"].keys()
        )
    assert {"briefed", "years", "shocks"} <= keys
    assert [key for key in keys if declaration(key.partition(".")[0]) is None] == []


@pytest.fixture
def new_setting(monkeypatch):
    def forget():
        scopes.declared.cache_clear()
        scopes.declaration.cache_clear()

    monkeypatch.setattr(presentation, "EASTER", Switch("easter", "", False, scope="series"), raising=False)
    forget()
    yield "easter"
    forget()


def test_a_declaration_is_all_that_a_new_setting_needs(new_setting):
    first = {"series": "us-unemployment", new_setting: "true"}
    other = changed(first, {"series": "us-housing-starts"}, file_held=False)
    assert new_setting not in other
    assert new_setting not in own.shared(changed(first, {"view": "many"}, file_held=True))
    assert changed(other, {"series": "us-unemployment"}, file_held=False) == first
    assert own.can_own(new_setting) and not list(unusable(first))
