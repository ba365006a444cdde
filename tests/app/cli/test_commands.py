import io
import subprocess
import sys
import types
from pathlib import Path
from typing import get_args, get_type_hints

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.filters.hp_filter import hpfilter

import filters
from app.cli import main
from app.cli.source import Source
from filters.methods import registry
from trendlab.data.examples import EXAMPLES, load_example
from trendlab.reading import ReadOptions

ROOT = Path(__file__).resolve().parents[3]
GDP = load_example("us-gdp").series.values


@pytest.fixture
def trendlab(capsys):
    """Runs a command. Gives its table, or its message if it is expected to refuse."""

    def run(*arguments, status=0):
        with pytest.raises(SystemExit) as stop:
            main([str(each) for each in arguments])
        out, error = capsys.readouterr()
        assert stop.value.code == status, error
        if status:
            assert not out
            return error
        return pd.read_csv(io.StringIO(out)) if out else None

    return run


def test_a_bad_choice_is_refused_in_plain_words(trendlab):
    assert "'--decimal': 'dot' is not one of" in trendlab("read", "x.csv", "--decimal", "dot", status=2)


def test_catalogues(trendlab):
    assert list(trendlab("methods")["method"]) == list(registry())
    assert "lambda" in list(trendlab("methods", "hp")["parameter"])
    assert list(trendlab("examples")["name"]) == list(EXAMPLES)


def test_read_lists_safe_names_that_pick_their_series(trendlab, tmp_path):
    file = tmp_path / "two.csv"
    file.write_text("date,=1+1,b\n2020-01,0.1,3\n2020-02,,4\n2020-03,0.30000000000000004,5\n")
    listed = trendlab("read", file, "--list")
    assert listed.to_numpy().tolist()[0] == ["'=1+1", "M", "2020-01-01", "2020-03-01"]
    assert "--series" in trendlab("read", file, status=2)
    assert "--fill" in trendlab("read", file, "--series", "'=1+1", status=2)
    assert list(trendlab("read", file, "--series", "'=1+1", "--fill")["value"]) == [0.1, 0.2, 0.1 + 0.2]
    assert list(trendlab("read", file, "--series", "b", "--start", "2020-02")["value"]) == [4, 5]


def test_a_bare_column_from_standard_input(trendlab, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1.5\n2.5\n")))
    table = trendlab("read", "-", "--start", "2020-Q4", "--frequency", "Q")
    assert table.to_numpy().tolist() == [["2020-10-01", 1.5], ["2021-01-01", 2.5]]


def test_the_flags_offer_every_reading_option():
    flags = get_type_hints(Source)
    for name, field in ReadOptions.model_fields.items():
        assert get_args(flags[name]) == get_args(field.annotation)


def test_weights(trendlab):
    table = trendlab("weights", "henderson", "--frequency", "Q")
    assert list(table.columns) == ["q", "lag", "weight"]
    np.testing.assert_allclose(table.query("q == 2")["weight"], np.array([-21, 84, 160, 84, -21]) / 286)
    assert list(table.query("q == 0")["lag"]) == [-2, -1, 0]


def test_weights_that_depend_on_data_need_a_source(trendlab):
    spec = "henderson:forecast=2,order=(1 1 0)"
    assert "--source" in trendlab("weights", spec, status=2)
    last = trendlab("weights", spec, "--source", "example:us-gdp").query("q == 0")
    assert (last["lag"].max(), last["weight"].sum()) == (0, pytest.approx(1))


def test_run_and_vintages_agree_with_statsmodels(trendlab):
    table = trendlab("run", "example:us-gdp", "-f", "hp:lambda=1600", "--log")
    assert list(table["value"]) == list(GDP)
    np.testing.assert_allclose(table["estimate"], np.exp(hpfilter(np.log(GDP), 1600)[1]), rtol=1e-9)
    table = trendlab("vintages", "example:us-gdp", "-f", "hp:lambda=1600", "--last", 3)
    assert table["vintage"].nunique() == 3
    oldest = table[table["vintage"] == table["vintage"].min()]
    np.testing.assert_allclose(oldest["estimate"], hpfilter(GDP[:-2], 1600)[1], rtol=1e-9)


def test_vintages_use_the_data_as_published(trendlab):
    table = trendlab("vintages", "example:brazil-gdp", "-f", "hp:lambda=1600").query(
        "vintage == '2010-01-01'"
    )
    first_release = load_example("brazil-gdp").releases.iloc[:, 0].dropna()
    np.testing.assert_allclose(table["estimate"], hpfilter(first_release, 1600)[1], rtol=1e-9)


def test_turns_of_a_wave(trendlab, tmp_path):
    file = tmp_path / "wave.csv"
    pd.Series(np.cos(np.arange(60) * np.pi / 12), pd.period_range("2000-01", periods=60, freq="M")).to_csv(
        file
    )
    table = trendlab("turns", file, "-f", "henderson", "--last", 1)
    kinds = ["trough", "peak", "trough", "peak"]
    assert table.to_numpy().tolist() == [["2004-12-01", f"{2001 + at}-01-01", kinds[at]] for at in range(4)]


def test_trumpet_widens_with_its_level(trendlab):
    narrow, wide = (
        trendlab("trumpet", "example:us-housing-starts", "-f", "henderson", "--level", level)
        for level in (0.5, 0.95)
    )
    assert list(wide.columns) == ["date", "estimate", "lower", "upper"]
    assert len(wide) == 6
    assert ((wide["lower"] < narrow["lower"]) & (narrow["upper"] < wide["upper"])).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("read absent.csv", "Cannot open"),
        ("read example:nothing", "no example"),
        ("read example:us-gdp --start soon", "not a date"),
        ("read example:us-gdp --start " + "9" * 50, "start"),
        ("run example:us-gdp -f hendersen", "henderson"),
        ("run example:global-temperature -f hp --log", "positive"),
        ("vintages example:us-gdp -f hp --last 0", "1 or more"),
        ("trumpet example:us-gdp -f hp --level 2", "level"),
    ],
)
def test_a_refusal_is_one_line(trendlab, arguments, message):
    (line,) = trendlab(*arguments.split(), status=2).splitlines()
    assert message in line


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("", ("127.0.0.1", 8050, True)),
        ("--port 9000 --no-browser", ("127.0.0.1", 9000, False)),
        ("--port 9000 serve --host localhost", ("localhost", 9000, True)),
    ],
)
def test_serve_is_the_default(trendlab, monkeypatch, arguments, expected):
    calls = []
    monkeypatch.setitem(
        sys.modules, "app.web.listening", types.SimpleNamespace(serve=lambda *a: calls.append(a))
    )
    trendlab(*arguments.split())
    assert calls == [(*expected, None)]


def test_compare_passes_on_the_baseline_the_benchmark_and_the_period(trendlab):
    arguments = "-f henderson -f hp --baseline 2 --benchmark henderson:length=7 --score-from 1990 --last 200"
    table = trendlab("compare", "example:us-gdp", *arguments.split()).set_index("filter")
    series, scoring = load_example("us-gdp").series.to_pandas(), {"start": "1990", "last": 200}
    expected = filters.compare(series, ["henderson", "hp"], benchmark="henderson:length=7", **scoring)
    np.testing.assert_allclose(table.error, expected.error)
    np.testing.assert_allclose(table.error_ratio, expected.error / expected.error["hp"])


def test_advise_ranks_by_the_priority(trendlab):
    table = trendlab("advise", "example:us-gdp", "--priority", "false-turns", "--without-2020")
    series = load_example("us-gdp").series.to_pandas()
    expected = filters.advise(series, priority="false_turns", without_2020=True)
    assert table["filter"].tolist() == expected.index.tolist()
    np.testing.assert_allclose(table.error_ratio, expected.error_ratio)


def test_help_does_not_load_the_numerics():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "app", "run", "--help"], cwd=ROOT, capture_output=True
    )
    assert b"--normalise" in done.stdout
    assert b"numpy" not in done.stderr


@pytest.mark.slow
def test_a_closed_pipe_is_quiet():
    command = [sys.executable, "-m", "app", "vintages", "example:us-gdp", "-f", "hp"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"vintage,date,estimate")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
