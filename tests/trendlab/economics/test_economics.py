"""Gaps, reference dates, phases and a second series, on every face."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.filters.hp_filter import hpfilter

import trendlab
from app.runtime.analysis import ServerAnalysis
from app.web.export_replies import python_for
from tests.app.studies import Page, new_jobs, workspace
from tests.serving import ROOT
from tests.shared import real_series, shared_path
from tests.test_docs import run_examples
from tests.test_interfaces_agree import command, page_of
from trendlab import TrendlabError, TrendlabWarning
from trendlab.data.reference import Reference
from trendlab.study.attachments import reference_in, reference_text
from trendlab.study.workspace import Workspace

HP = "hp:output=cycle"


def walk(seed, size=160, freq="QS", start="1970"):
    steps = np.random.default_rng(seed).normal(0.3, 1, size)
    return pd.Series(200 + steps.cumsum(), pd.date_range(start, periods=size, freq=freq), name=f"walk {seed}")


def said(result):
    return " ".join(note["text"] for note in result.attrs["notes"])


@pytest.fixture(scope="module")
def gdp():
    return trendlab.read("example:us-gdp")


# The trends beneath, and reliability.


def test_the_trend_over_the_data_is_the_series_less_its_cycle_even_if_normalised(gdp):
    study = trendlab.Study(gdp, ["hp", "hamilton"], question="cycle", log=True, normalise=True)
    data, trend, *_ = study.plot("trend-over-data", years="all").data
    np.testing.assert_allclose(data.y, gdp)
    np.testing.assert_allclose(trend.y, np.exp(hpfilter(np.log(gdp), 1600)[1]), rtol=1e-9)
    assert "trend-over-data" not in trendlab.Study(gdp, "hp").plots


def test_reliability_and_its_parts_by_a_plain_loop():
    latest, noise = walk(1, 100), np.random.default_rng(0)
    releases = {
        end: latest[:end] + noise.normal(0, 0.3, size) * (size < 100)
        for size, end in enumerate(latest.index, 1)
        if size >= 40
    }
    table = trendlab.reliability(pd.DataFrame(releases), "hp", releases=True).loc["hp"]
    dates = latest.index[39:-27]
    first = pd.Series({end: hpfilter(releases[end], 1600)[0].iloc[-1] for end in dates})
    middle = pd.Series({end: hpfilter(latest[:end], 1600)[0].iloc[-1] for end in dates})
    final = hpfilter(latest, 1600)[0][dates]
    for part, early, late in (("", first, final), ("data_", first, middle), ("filter_", middle, final)):
        assert table[f"{part}correlation"] == pytest.approx(early.corr(late))
        assert table[f"{part}noise_to_signal"] == pytest.approx((late - early).std() / final.std())
        assert table[f"{part}opposite_signs"] == pytest.approx((early * late < 0).mean())


def test_orphanides_and_van_norden(capsys):
    path = shared_path("series/vintages_us_gdp.csv")
    flags = ["-f", "hp", "--end", "1999-Q4", "--score-from", "1966", "--score-to", "1997", "--provisional"]
    table, told = command(capsys, "reliability", path, *flags, "--log")
    np.testing.assert_allclose(table.iloc[0, :3], [0.5, 1.1, 0.4], atol=0.05)
    assert "128 quarters" in told and "base year" not in told
    assert "Use --log" in command(capsys, "reliability", path, *flags, status=2)[1]


@pytest.mark.slow
def test_the_evidence_prints_its_tables_and_the_how_to_runs(capsys, monkeypatch):
    monkeypatch.chdir(shared_path("series/vintages_us_gdp.csv").parent)
    run_examples("docs/evidence/output-gaps.md")
    blocks = (ROOT / "docs/evidence/output-gaps.md").read_text("utf-8").split("```text\n")[1:]
    assert capsys.readouterr().out == "".join(block.partition("```")[0] for block in blocks)
    assert len(run_examples("docs/how-to/economist.md")["weights"]) == 17


def test_the_range_marks_the_dates_at_which_signs_differ(gdp):
    study = trendlab.Study(gdp, [HP, "hamilton"], log=True)
    for estimates, gaps in (("latest", study.estimates), ("first", study.first_estimates)):
        lowest, highest, *_, marks = study.plot("gap-range", years="all", estimates=estimates).data
        gaps = gaps.dropna()
        np.testing.assert_allclose([lowest.y, highest.y], [gaps.min(axis=1), gaps.max(axis=1)], atol=1e-7)
        assert list(pd.to_datetime(marks.x)) == list(gaps.index[gaps.prod(axis=1) < -1e-12])


def test_compare_shows_the_same_reliability():
    page = Page(workspace("brazil-gdp", question="cycle", view="compare", log="true", cycle2="", cycle3=""))
    row = trendlab.reliability("example:brazil-gdp", "double-hp", log=True).iloc[0]
    assert f"the data's part{row.data_correlation:.2f}{row.data_noise_to_signal:.2f}" in page.text(
        "reliability-body"
    )
    assert f"in {row.opposite_signs:.0%} of quarters" in page.text("reliability-title")


# Reference dates and phases.


def test_the_shipped_dates_are_the_nbers():
    path = shared_path("series/nber_turning_points_monthly.csv")
    assert Reference.from_text(reference_text(path)).turns == Reference.from_text("nber").turns
    assert len(Reference.from_text("nber").turns) == len(pd.read_csv(path))


@pytest.mark.parametrize(
    ("content", "text"),
    [
        ("date,turn\n1991-03-01,trough\n1990-07-01,peak\n2001-03-01,Peak\n", "1990-07..1991-03 2001-03.."),
        ("T;1991 Q1\nP;2001 Q1\nT;2001 Q4\n", "..1991-Q1 2001-Q1..2001-Q4"),
        ("peak,trough,months\n,1982-11-01,\nJuly 1990,March 1991,8\n", "..1982-11 1990-07..1991-03"),
        ("date,turn\n15/07/1990,peak\n20/03/1991,trough\n", "1990-07-15..1991-03-20"),
    ],
)
def test_files_of_reference_dates(content, text):
    assert reference_in(content.encode()) == text == reference_text(text)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("date,value\n1990-07-01,3\n", "No peaks or troughs"),
        ("date,turn\n1990-07-01,peak\n1991-03-01,peak\n", "peaks at 1990-07 and 1991-03"),
        ("date,turn\n1990-07-01,peak\n1991-03-01,through\n", "Row 3 .* no peak or trough"),
        ("date,turn\n1990-07-01,peak\nsoon,trough\n", "Row 3 .* no date"),
    ],
)
def test_bad_reference_dates_are_refused(content, cause):
    with pytest.raises(TrendlabError, match=cause):
        reference_in(content.encode())


def test_the_levels_turns_against_the_nbers(gdp, capsys):
    turns = trendlab.turning_points(gdp, "none", rule="bbq", reference="nber", last=1).set_index("date")
    assert turns.loc["2008-04-01", ["reference", "lead"]].tolist() == [pd.Timestamp("2007-10-01"), -2]
    assert "matched 16 of the NBER's 18 turns" in said(turns) and "Missed: 2001 Q1 and 2001 Q4" in said(turns)
    table, told = command(
        capsys, "compare", "example:us-gdp", "-f", "none", "--rule", "bbq", "--reference", "nber"
    )
    assert table.loc["none", ["reference_matched", "reference_missed", "reference_extra"]].tolist() == [
        16,
        2,
        0,
    ]
    assert "National Bureau" in told and "level of activity" not in told


@pytest.mark.parametrize(("spec", "options"), [(HP, {"log": True}), ("none", {"growth": "year"})])
def test_turns_of_a_cycle_or_of_growth_are_said_to_be_no_turns_of_the_level(gdp, spec, options):
    with pytest.warns(TrendlabWarning, match="turns in the level of activity"):
        trendlab.turning_points(gdp, spec, reference="nber", last=1, **options)


def test_unemployment_has_its_troughs_at_the_peaks():
    with pytest.warns(TrendlabWarning, match="troughs are set against their peaks"):
        turns = trendlab.turning_points(
            "example:us-unemployment", "henderson", rule="bbq", reference="nber", last=1
        )
    assert turns.set_index("reference").loc["2009-06-01", "kind"] == "peak"


def test_downturns_are_shaded_within_the_dates_drawn_and_saved(gdp, tmp_path):
    dates = pd.DataFrame({"date": pd.to_datetime(["1980-01", "1981-07", "2020-02", "2020-04", "2025-01"])})
    dates["turn"] = ["peak", "trough", "peak", "trough", "peak"]
    trendlab.Study(gdp, "hp", reference=dates).save(tmp_path / "work.json")
    shapes = trendlab.Study.open(tmp_path / "work.json").plot().layout.shapes
    expected = [("2020-01-01", "2020-04-01"), ("2025-01-01", str(gdp.index[-1].date()))]
    assert [(each.x0, each.x1) for each in shapes] == expected
    assert [
        (each["x0"], each["x1"])
        for each in page_of(tmp_path / "work.json").charts["trend"]["layout"]["shapes"]
    ] == expected


def test_phases(capsys, tmp_path):
    values = np.interp(np.arange(40), [0, 8, 12, 30, 39], [90, 100, 95, 130, 120])
    series = pd.Series(values, pd.period_range("2000Q1", periods=40, freq="Q"))
    table = trendlab.phases(series, "none", rule="bbq")
    assert table.drop(columns="percent").astype({"start": str, "end": str}).to_numpy().tolist() == [
        ["2002Q1", "2003Q1", "fall", 4, -5, True],
        ["2003Q1", "2007Q3", "rise", 18, 35, True],
        ["2007Q3", "2009Q4", "fall", 9, -10, False],
    ]
    series.to_csv(tmp_path / "level.csv")
    printed, _ = command(capsys, "phases", tmp_path / "level.csv", "-f", "none", "--rule", "bbq")
    np.testing.assert_allclose(printed["percent"], [-5, 3500 / 95, -1000 / 130])
    assert trendlab.phases(series[:8], "none", rule="bbq").empty


# A second series.


@pytest.mark.parametrize("shift", [1, 7, -4])
def test_a_shifted_series_is_found_to_lead_by_its_shift(shift):
    data = walk(2, 360, "MS")
    found = trendlab.lead(data, data.shift(shift, freq="MS"))
    assert found.correlation.idxmax() == found.lead == shift and found.leads == (shift > 0)
    assert list(found.turns) == ["date", "kind", "lead", "real_time_lead"]
    assert len(found.turns) > 8 and (found.turns["lead"] == shift).all() and found.extra_turns.empty
    assert (found.turns["real_time_lead"].dropna() < shift).all()


def test_unrelated_series_are_not_said_to_lead_in_any_sentence():
    found = trendlab.lead(walk(3), walk(5))
    assert not found.leads and found.p_value > 0.05 and "could be chance" in found.verdict
    assert "no sign of a lead" in repr(found) and "earlier" not in repr(found)


def test_the_higher_frequency_is_lowered_whichever_comes_first():
    months = walk(5, 480, "MS")
    quarters = months.resample("QS").mean().shift(2, freq="QS")["1975":]
    assert trendlab.lead(months, quarters).lead == 2 and trendlab.lead(quarters, months).lead == -2


def test_a_series_that_moves_the_other_way_is_inverted_on_request():
    data = walk(6)
    with pytest.warns(TrendlabWarning, match="invert=True"):
        assert trendlab.lead(-data, data.shift(2)).finding == "opposite"
    found = trendlab.lead(-data, data.shift(2), invert=True)
    assert found.leads and found.turns["lead"].median() == 2


@pytest.mark.parametrize(
    ("against", "options", "cause"),
    [
        (walk(1, start="1900"), {}, "share no dates"),
        (walk(1, start="2007"), {}, "share only 12 quarters"),
        (walk(1, freq="QS-FEB"), {}, "do not fall on the same dates"),
        (walk(1) * 0 + np.arange(160), {}, "no cycle to compare"),
        (walk(1).drop(pd.Timestamp("1980")), {}, "second series.*gap"),
        (pd.concat([walk(1), walk(2)], axis=1), {}, "against_series='walk 1'"),
        (walk(1), {"spec": "henderson"}, "estimates a trend"),
        (walk(1), {"max_lead": 90}, "no lead over 53"),
        ("example:nothing", {}, "no example"),
    ],
)
def test_what_cannot_be_compared_is_refused(against, options, cause):
    with pytest.raises(TrendlabError, match=cause):
        trendlab.lead(walk(0), against, **options)


def test_a_lead_is_the_same_on_every_face(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    both = pd.DataFrame({"orders": walk(7), "output": walk(7).shift(3) + walk(8) / 5}).dropna()
    both.to_csv("both.csv", index_label="date")
    found = trendlab.lead(both["orders"], both["output"])
    flags = ["--series", "orders", "--against-series", "output"]
    for more in (["--against", "both.csv"], []):
        table, told = command(capsys, "lead", "both.csv", *flags, *more)
        np.testing.assert_array_equal(table.iloc[:, 1:], found.turns.iloc[:, 2:])
    assert found.verdict == "Orders leads output by 3 quarters." and found.verdict in told
    trendlab.Study(both, "double-hp", series="orders", against_series="output").save("work.json")
    assert page_of(tmp_path / "work.json", view="turns").text("lead-title") + "." == found.verdict
    assert found.verdict in command(capsys, "lead", "work.json")[1]
    np.testing.assert_allclose(found.plot("lead-correlation").data[0].y, found.correlation)


@pytest.mark.parametrize("log", [False, True])
def test_a_trend_or_its_gap_is_the_benchmark(log):
    data = walk(9)
    potential = pd.Series(hpfilter(data, 1e5)[1], name="potential")["1975":]
    gap = (100 * np.log(data / potential) if log else data - potential).dropna()
    expected = trendlab.compare(data, [HP, "cf"], benchmark=gap, log=log)
    for against, taken in ((potential, "the series' trend"), (gap, "a cycle already")):
        table = trendlab.compare(data, [HP, "cf"], against=against, log=log)
        np.testing.assert_allclose(table["error"], expected["error"])
        assert f"taken as {taken}" in said(table)
    with pytest.raises(TrendlabError, match="other units or another base year"):
        trendlab.compare(data, [HP], against=potential * 1.5, log=log)


def test_the_cbos_gap_in_the_dashboard_and_its_python(tmp_path):
    cbo = real_series("cbo_potential_2020")
    options = {"series": "gdp", "against_series": "potential", "log": True, "benchmark": "against"}
    trendlab.Study(cbo, [HP], **options).save(tmp_path / "work.json")
    space = Workspace.from_file((tmp_path / "work.json").read_bytes())
    space = space.model_copy(
        update={"settings": space.settings | {"view": "compare", "advice-paused": "true"}}
    )
    error = trendlab.compare(
        cbo["gdp"], [HP], benchmark=100 * np.log(cbo["gdp"] / cbo["potential"]), log=True
    )["error"].iloc[0]
    assert f"off by {error:.2f}" in Page(space).text("scoreboard-title")
    names = {}
    exec(python_for(ServerAnalysis(space, new_jobs())), names)
    assert names["result"]["error"].iloc[0] == pytest.approx(error)


def test_a_link_without_its_second_series_keeps_the_rest_of_the_view():
    page = Page(
        workspace(
            "us-gdp", question="cycle", view="turns", against="upload:lost", phases="true", reference="nber"
        )
    )
    assert "links do not carry data" in page.text("lead-body")
    assert "of the NBER's" in page.text("reference-title") and "falls of" in page.text("phases-title")


def test_a_link_with_bad_reference_dates_offers_to_drop_them():
    notices = Page(workspace(reference="1990..soon")).text("notices")
    assert "'soon' is not a date" in notices and "Drop the reference dates" in notices
