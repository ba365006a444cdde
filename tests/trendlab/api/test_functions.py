"""The public functions, on data as people hold it."""

import ast
import datetime
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import app
import filters
import trendlab
from tests.samples import wavy
from tests.serving import ROOT

GDP = trendlab.read("example:us-gdp")
VALUES = wavy(80).values
FRIDAYS = pd.date_range("2020-01-03", periods=80, freq="W-FRI")


def test_it_has_every_function_of_filters():
    assert set(filters.__all__) <= set(trendlab.__all__)
    assert all(getattr(trendlab, name) for name in trendlab.__all__)
    pd.testing.assert_series_equal(app.read("example:us-gdp"), GDP)


@pytest.mark.parametrize(
    ("name", "arguments", "keywords"),
    [
        ("estimate", (GDP, "cf"), {"log": True, "normalise": True}),
        ("replay", (GDP, "hp"), {"last": 5, "shocks": ["outlier: 2020-Q2"]}),
        ("turning_points", (GDP, "henderson"), {"rule": "run:k=2", "last": 9}),
        ("trumpet", (GDP, "henderson"), {"level": 0.8, "outliers": True}),
        ("revisions", (GDP, "hp"), {}),
        ("filter_weights", ("henderson", GDP), {"q": 1}),
        ("frequency_response", ("hp", GDP), {"q": None, "lengths": [8, 40]}),
        ("compare", (GDP, ["hp", "cf"]), {"baseline": 1, "benchmark": "bk", "start": "1990", "log": True}),
        ("compare", (GDP, ["hp", "henderson"]), {"benchmark": GDP, "without_2020": True}),
        ("advise", (GDP,), {"priority": "error", "last": 120}),
    ],
)
@pytest.mark.filterwarnings("ignore:These filters cut off far apart")
def test_it_gives_what_filters_gives(name, arguments, keywords):
    ours, theirs = (getattr(package, name)(*arguments, **keywords) for package in (trendlab, filters))
    pd.testing.assert_frame_equal(pd.DataFrame(ours), pd.DataFrame(theirs), check_freq=False)


def test_several_series_give_a_column_each():
    table = pd.DataFrame({"gdp": GDP, 7: GDP[4:] / 100})
    trends = trendlab.estimate(table, "hp")
    assert list(trends) == ["gdp", 7]
    assert trends.gdp.iloc[-1] == pytest.approx(24378.33, abs=0.01)
    np.testing.assert_allclose(trends[7][4:], trendlab.estimate(GDP[4:], "hp") / 100)
    assert trendlab.trumpet(table, "henderson")["gdp"].equals(trendlab.trumpet(GDP, "henderson"))
    assert set(trendlab.turning_points(table, "henderson", last=1).series) == {"gdp", 7}
    assert isinstance(trendlab.estimate(table[["gdp"]], "hp"), pd.Series)
    with pytest.raises(filters.TrendlabError, match="separate series"):
        filters.estimate(table, "hp")
    with pytest.raises(trendlab.TrendlabError, match=r"'7': Logs need"):
        trendlab.estimate(table - 100, "hp", log=True)


def test_releases_are_told_from_series():
    ragged = pd.DataFrame(
        {name: GDP[: len(GDP) - cut] + cut for name, cut in zip("abc", (2, 1, 0), strict=True)}
    )
    with pytest.warns(trendlab.TrendlabWarning, match="Pass releases=False") as told:
        vintages = trendlab.replay(ragged, "hp")
    assert told[0].filename == __file__
    np.testing.assert_allclose(vintages.iloc[:-2, 0], trendlab.estimate(GDP[:-2] + 2, "hp"))
    assert vintages.equals(filters.replay(ragged, "hp"))
    assert list(trendlab.estimate(ragged, "hp", releases=False)) == ["a", "b", "c"]
    dated = ragged.set_axis(["2025-11", "2026-02", "2026-05"], axis=1)
    for table, options in ((dated, {}), (dated.iloc[:, ::-1], {}), (ragged, {"releases": True})):
        study = trendlab.Study(table, "hp", **options)
        assert [note.code for note in study.notes] == ["published"]
        np.testing.assert_allclose(study.estimates.hp, vintages.iloc[:, -1])


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(range(1940, 2020)),
        pd.Index([datetime.date(2000 + at // 12, at % 12 + 1, 1) for at in range(80)]),
        pd.Index(pd.period_range("2000-01", periods=80, freq="M").astype(str)),
        pd.Index(pd.period_range("2000Q1", periods=80, freq="Q").astype(str)),
        pd.period_range("2000Q1", periods=80, freq="Q"),
        pd.date_range("2000-01-31", periods=80, freq="ME"),
        FRIDAYS.where(FRIDAYS[14] != FRIDAYS, FRIDAYS[14] - pd.Timedelta(days=1)),
    ],
    ids=lambda index: str(index[14]),
)
def test_any_index_is_read_as_in_a_file_and_kept(index, tmp_path):
    series = pd.Series(VALUES, index, name="x").rename_axis("date")
    series.to_csv(tmp_path / "x.csv")
    ours, filed = (trendlab.estimate(data, "hp") for data in (series[::-1], tmp_path / "x.csv"))
    assert ours.attrs["notes"] == filed.attrs["notes"]
    assert ours.index.equals(index)
    np.testing.assert_allclose(ours, filed)


def test_holidays_gaps_and_dates_in_a_column():
    days = pd.Series(VALUES, pd.bdate_range("2024-01-01", periods=80))
    days.iloc[30] = np.nan
    assert trendlab.estimate(days, "hp").index.equals(days.dropna().index)
    gapped = GDP.drop(GDP.index[40])
    with pytest.raises(trendlab.TrendlabError, match=r"gap at 1969 Q1.*Pass fill=True"):
        trendlab.estimate(gapped, "hp")
    filled = trendlab.estimate(gapped, "hp", fill=True)
    assert filled.index.equals(GDP.index)
    assert filled.attrs["notes"] == [{"code": "filled", "text": "Filled by interpolation: 1969 Q1."}]
    np.testing.assert_allclose(trendlab.estimate(GDP.reset_index(), "hp"), trendlab.estimate(GDP, "hp"))


def test_a_bare_array_asks_for_its_dates():
    for bare in (VALUES, list(VALUES), pd.Series(VALUES)):
        with pytest.raises(trendlab.TrendlabError, match="start= and frequency="):
            trendlab.estimate(bare, "hp")
    trend = trendlab.estimate(VALUES, "hp", start="2001-Q2", frequency="Q")
    assert (str(trend.index[0].date()), len(trend)) == ("2001-04-01", 80)
    assert trendlab.estimate(np.c_[VALUES, VALUES], "hp", start="2001", frequency="M").shape == (80, 2)


@pytest.mark.parametrize("package", [trendlab, filters])
def test_a_wrong_keyword_shows_the_right_spelling(package):
    with pytest.raises(trendlab.TrendlabError, match='"hp:lambda='):
        package.estimate(GDP, "hp", lamb=1600)
    with pytest.raises(trendlab.TrendlabError, match="Write normalise"):
        package.estimate(GDP, "cf", normalize=True)


@pytest.mark.parametrize(
    "data",
    [None, 3, {}, GDP.astype(str) + "x", GDP * np.nan, GDP[:1], pd.concat([GDP, GDP[:1] + 1])],
    ids=range(7),
)
def test_unusable_data_is_refused(data):
    with pytest.raises(trendlab.TrendlabError):
        trendlab.estimate(data, "hp")


def test_a_whole_file_is_read_side_by_side(tmp_path):
    pd.DataFrame({"a": GDP[:-1], "b": GDP}).to_csv(tmp_path / "two.csv")
    assert list(trendlab.estimate(trendlab.read(tmp_path / "two.csv", all=True), "hp")) == ["a", "b"]


def python(code, folder):
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)


@pytest.mark.slow
def test_a_plot_needs_no_server_and_ignores_the_users_own_app(tmp_path):
    (tmp_path / "app.py").write_text("raise SystemExit('the wrong app')")
    code = (
        "import sys, trendlab; trendlab.Study(trendlab.read('example:us-gdp'), ['hp']).plot('trumpet')\n"
        "print({'app', 'dash', 'flask'} & set(sys.modules))"
    )
    assert python(code, tmp_path).stdout == "set()\n"
    (tmp_path / "filters.py").write_text("print('the wrong filters')")
    done = python("import trendlab", tmp_path)
    assert (done.stdout, "filters.py hides Trendlab's own package" in done.stderr) == ("", True)


@pytest.mark.slow
def test_every_refusal_has_a_code():
    uncoded = [
        f"{path.name}:{node.lineno}"
        for package in ("app", "filters", "trendlab")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") == "TrendlabError"
        and len(node.args) + len(node.keywords) < 2
    ]
    assert not uncoded
