"""Sweeps, against the scoreboard of the same filters."""

import io

import numpy as np
import pandas as pd
import pytest

import trendlab
from app.cli import main
from filters.methods import registry
from filters.parameter_ranges import slider_range, spread_values
from filters.series import Series
from tests.app.studies import Page, workspace
from trendlab.study.sweep import numeric_parameters, typed_values

STARTS = "example:us-housing-starts"


def told(table):
    return " ".join(note["text"] for note in table.attrs["notes"])


@pytest.mark.parametrize(
    ("spec", "parameter", "values", "written", "options"),
    [
        ("henderson", "length", [23, 9, 13], "henderson:length={}", {"log": True}),
        ("hp:cutoff=24", "lambda", [10.0, 1600.0], "hp:lambda={}", {"benchmark": "rkhs", "end": "2015"}),
        ("cf:low=18", "high", [60.0, 96.0], "cf:low=18,high={}", {"rule": "bry-boschan:phase=6"}),
    ],
)
def test_the_rows_are_the_scoreboard_s(spec, parameter, values, written, options):
    found = trendlab.sweep(STARTS, spec, parameter, values, **options)
    board = trendlab.compare(STARTS, [written.format(value) for value in values], **options)
    pd.testing.assert_frame_equal(found, board.set_axis(pd.Index(values, name=parameter)))


def test_a_long_replay_that_is_kept_in_part_scores_the_same(monkeypatch):
    whole = trendlab.sweep(STARTS, "henderson", "length", [9, 23])
    monkeypatch.setattr("trendlab.study.sweep._WHOLE_CELLS", 1000)
    pd.testing.assert_frame_equal(trendlab.sweep(STARTS, "henderson", "length", [9, 23]), whole)


def test_a_value_that_cannot_run_is_left_out_with_its_reason():
    data = trendlab.read(STARTS)[-120:]
    with pytest.warns(trendlab.TrendlabWarning) as caught:
        found = trendlab.sweep(data, "henderson:length=401", "length", [9, 12, 13, 101, 151, "many"])
    reasons = found.attrs["left_out"]
    assert found.index.tolist() == [9, 13] and list(reasons) == ["12", "101", "151", "many"]
    assert "odd" in reasons["12"] and "no date" in reasons["101"] and "151 observations" in reasons["151"]
    assert [each.message.note.code for each in caught].count("value-left-out") == 4
    pd.testing.assert_frame_equal(found, trendlab.sweep(data, "henderson", "length", [9, 13]))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(("ends",), "Choose from length"), (("length", []), "1 to 100"), (("length", [4, 6]), "No value")],
)
def test_refusals(arguments, words):
    with pytest.raises(trendlab.TrendlabError, match=words):
        trendlab.sweep(STARTS, "henderson", *arguments)


def test_the_head_start_is_told_and_other_benchmarks_are_on_offer():
    lengths, span = [9, 13, 23], {"start": "2005", "end": "2015"}
    assert "head start" in told(trendlab.sweep(STARTS, "henderson", "length", lengths))
    own = trendlab.sweep(STARTS, "henderson", "length", lengths, benchmark="own", **span)
    assert "head start" not in told(own)
    for length in lengths:
        spec = f"henderson:length={length}"
        alone = trendlab.compare(STARTS, [spec], benchmark=spec, **span).iloc[0]
        for key in ("error", "fair_delay", "false_turns", "missed_turns"):
            assert own.loc[length, key] == pytest.approx(alone[key])
    with pytest.raises(trendlab.TrendlabError, match="not known"):
        trendlab.sweep(STARTS, "henderson", "length", lengths, benchmark="truth")


def test_against_a_true_trend_the_error_is_that_of_the_first_estimates():
    truth = pd.Series(10 * np.sin(np.arange(240) / 12), pd.date_range("2000-01", periods=240, freq="MS"))
    data = truth + np.random.default_rng(0).normal(size=240)
    found = trendlab.sweep(data, "moving-average", "length", [2, 6], benchmark=truth, start="2003")
    for length in found.index:
        errors = (data.rolling(length).mean() - truth)["2003":]
        assert found.loc[length, "error"] == pytest.approx(np.sqrt((errors**2).mean()))


@pytest.mark.slow
@pytest.mark.parametrize("frequency", ["A", "Q", "M", "D"])
def test_the_usual_values_span_every_slider(frequency):
    series = Series.regular([0.0], frequency=frequency)
    for kind in registry().values():
        for item in numeric_parameters(kind).values():
            values, (low, high) = spread_values(item, series), slider_range(item, series) or item.bounds
            assert 2 <= len(values) <= 18 and all(map(item.allows, values)), (kind.name, item.name)
            assert values[-1] - values[0] >= 0.85 * (high - low), (kind.name, item.name)


def test_lists_of_values():
    assert typed_values("10,100") == typed_values("10, 100") == typed_values(" 10;100 ") == ["10", "100"]
    assert typed_values("1,600 14,400") == ["1600", "14400"] and typed_values("1,000") == ["1000"]


@pytest.mark.slow
def test_python_the_command_and_the_dashboard_agree(capsys):
    found = trendlab.sweep(STARTS, "henderson", "length")
    assert len(found) == 16 and {5, 13, 49} <= set(found.index)
    with pytest.raises(SystemExit, match="0"):
        main(["sweep", STARTS, "length", "-f", "henderson"])
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col=0)
    assert printed["error"].to_dict() == pytest.approx(found["error"].to_dict())
    # A slower filter beside it does not change its dates.
    pd.testing.assert_frame_equal(trendlab.Study(STARTS, ["henderson", "hp"]).table("sweep"), found)
    page = Page(workspace(view="compare", sweep="length", advice_paused="true"))
    lines = {each["name"]: each for each in page.charts["sweep"]["data"] if "customdata" in each}
    assert lines["False turns"]["y"] == pytest.approx(found["false_turns"].tolist())
    assert lines["First seen"]["customdata"][0] == "henderson:length=5"
    assert "head start" in page.text("sweep-body") and "known true trend" in page.text("sweep-body")


def test_other_filters_are_scored_on_the_sweep_s_dates():
    specs = ["henderson:length=9", "henderson:length=23", "rkhs"]
    figure = trendlab.Study(STARTS, ["henderson", "rkhs"]).plot("trade-off", values=[9, 23])
    board = trendlab.compare(STARTS, specs)
    for axis, key in (("x", "fair_delay"), ("y", "false_turns")):
        assert [*figure.data[0][axis], *figure.data[-1][axis]] == pytest.approx(board[key].tolist())
