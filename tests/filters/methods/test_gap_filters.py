"""The output-gap filters against their authors' results, and the trend that every cycle leaves."""

import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.algorithms.whittaker import bending_eigenvalues
from filters.core.history import History
from filters.errors import TrendlabError
from filters.methods import registry
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy
from tests.shared import reference

LOGS = Preparation(log=True)


def dated(table, column):
    return Series.from_pandas(pd.Series(table[column].to_numpy(), pd.to_datetime(table["date"])))


def test_bn_matches_its_authors_program():
    table = reference("bn_filter_us")
    series = dated(table, "gdp")
    np.testing.assert_allclose(pipeline.estimate(series, parse("bn"), LOGS), table["cycle"], atol=1e-6)
    (note,) = parse("bn").resolved(series).notes(LOGS.transformed(series))
    assert note.text == "Chose δ = 0.0295."


def test_bn_weights_give_its_cycle_and_ignore_a_line():
    series = wavy(240, frequency="Q")
    method = parse("bn").resolved(series)
    weights, cycle = method.weights(0, series), method.estimate(series)
    assert weights.values @ series.values == pytest.approx(cycle[-1], abs=0.01 * cycle.std())
    tilted = series.with_values(7 * series.values + np.arange(240))
    np.testing.assert_allclose(method.estimate(tilted), 7 * cycle, atol=1e-8)


@pytest.mark.parametrize("name", ["bn", "boosted-hp", "modified-hamilton", "one-sided-hp"])
def test_degenerate_series_have_a_cycle(name):
    time = np.arange(80.0)
    for values in (0.1 * time, np.sin(time), time % 2, time**2, 1.0 * (time > 70)):
        cycle = pipeline.estimate(Series.regular(values, frequency="Q"), parse(name))
        assert np.abs(cycle[20:]).max() <= 2 * np.ptp(values)
    assert abs(pipeline.estimate(Series.regular(0.1 * time, frequency="Q"), parse(name))[-1]) < 1e-9


def test_boosted_hp_matches_phillips_and_shi():
    series, path = dated(reference("bhp_ireland"), "log_gdp"), reference("bhp_ireland_paths")["bic"].dropna()
    method = parse("boosted-hp:lambda=100").resolved(series)
    steps = method.criteria(History(series, len(series)))
    np.testing.assert_allclose([next(steps)[1][0] for _ in path], path, atol=1e-5)
    assert method.passes_on(series) == 5


def test_boosted_hp_is_a_power_of_the_dense_matrix():
    series = wavy(60, frequency="Q")
    bends = np.diff(np.eye(60), 2, axis=0)
    remover = np.eye(60) - np.linalg.inv(np.eye(60) + 1600 * bends.T @ bends)
    expected = np.linalg.matrix_power(remover, 4) @ series.values
    np.testing.assert_allclose(pipeline.estimate(series, parse("boosted-hp:passes=4")), expected, atol=1e-8)


@pytest.mark.parametrize("size", [3, 4, 5, 36, 201])
def test_bending_eigenvalues(size):
    bends = np.diff(np.eye(size), 2, axis=0)
    np.testing.assert_allclose(bending_eigenvalues(size), np.linalg.eigvalsh(bends @ bends.T), atol=1e-12)


def test_the_credit_gap_matches_the_bis():
    for _, table in reference("bis_credit_gap").groupby("country"):
        for output, column in (("cycle", "gap"), ("trend", "trend")):
            found = pipeline.estimate(
                dated(table, "ratio"), parse(f"one-sided-hp:preset=bis,output={output}")
            )
            np.testing.assert_allclose(found, table[column], rtol=0, atol=1e-4)


def test_one_sided_hp_is_the_first_estimate_of_hp():
    series = wavy(90, frequency="Q")
    first = pipeline.replay(series, parse("hp:output=cycle")).first
    np.testing.assert_allclose(pipeline.estimate(series, parse("one-sided-hp"))[3:], first[3:], atol=1e-9)


def test_modified_hamilton_is_plain_least_squares_in_mid_year_too():
    series = wavy(102, frequency="Q")
    data, cycles = pd.Series(series.values), []
    for horizon in range(4, 13):
        lagged = pd.concat([data.shift(horizon + lag) for lag in range(4)], axis=1).dropna().assign(one=1)
        cycles.append(data - lagged @ np.linalg.lstsq(lagged, data[lagged.index])[0])
    expected = pd.concat(cycles, axis=1).mean(axis=1, skipna=False)
    np.testing.assert_allclose(pipeline.estimate(series, parse("modified-hamilton")), expected, atol=1e-8)


@pytest.mark.parametrize("name", [name for name, kind in registry().items() if "cycle" in kind.answers])
def test_trend_and_cycle_add_up_to_the_series(name):
    series, method = wavy(80, frequency="Q"), parse(f"{name}:output=cycle")
    cycle = pipeline.replay(series, method, LOGS, last=3)
    if name == "none":
        assert method.beneath() is None
        np.testing.assert_array_equal(pipeline.estimate(series, method), series.values)
        return
    trend = pipeline.replay(series, method.beneath(), LOGS, last=3)
    assert (trend.question, cycle.question) == ("trend", "cycle")
    np.testing.assert_allclose(trend.rows, series.values / np.exp(cycle.rows / 100))


def test_a_gap_filter_gives_its_trend_only_when_asked_by_name():
    with pytest.raises(TrendlabError, match="estimates a cycle"):
        parse("cf").answering("trend")
    assert parse("cf:output=trend").answering("trend").resolved(wavy()).full_label == "CF 12–120 trend"
    assert parse("cf:output=trend").answering("cycle") == parse("cf:output=cycle")
