"""Any method, preparation, calendar and awkward series, through any result: a result, or a clear refusal."""

import os
import random

import numpy as np
import pandas as pd
import pytest

import trendlab
from filters.methods import registry

pytestmark = pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")

#: A longer search takes other seeds, as in TRENDLAB_SEEDS=1000..3000.
SEEDS = range(*map(int, os.environ.get("TRENDLAB_SEEDS", "0..120").split("..")))
CALENDARS = {"MS": 12, "QS": 4, "YS": 1, "W-FRI": 52, "D": 7, "B": 5, "6MS": 2, "QS-APR": 4}


def _with(values, at, value):
    values[at] = value
    return values


SHAPES = {
    "walk": lambda values, year: values,
    "seasonal": lambda values, year: (
        values + 8 * np.sin(2 * np.pi * np.arange(len(values)) / max(year, 2) + 1)
    ),
    "constant": lambda values, year: np.full(len(values), 5.0),
    "straight": lambda values, year: 1.0 + np.arange(len(values)),
    "round zero": lambda values, year: values - values.mean(),
    "steps": lambda values, year: np.round(values / 8),
    "huge": lambda values, year: values * 1e13,
    "tiny": lambda values, year: values * 1e-11,
    "last shock": lambda values, year: _with(values, -1, 1.0),
    "gap": lambda values, year: _with(values, -3, np.nan),
    "flat start": lambda values, year: _with(values, slice(len(values) // 2), 100.0),
}
FUNCTIONS = ["estimate", "replay", "trumpet", "odds", "revisions", "turning_points", "turn_history", "phases"]


def series_for(draw):
    frequency = draw.choice([*CALENDARS, "MS", "MS", "MS", "QS"])
    size, shape = draw.choice([4, 14, 40, 90, 150, 150]), draw.choice([*SHAPES, "walk", "walk", "seasonal"])
    values = 100 + np.random.default_rng(draw.randrange(99)).normal(size=size).cumsum()
    dates = pd.date_range(end="2022-10-01", periods=size, freq=frequency)
    return pd.Series(SHAPES[shape](values, CALENDARS[frequency]), dates, name=f"{shape} <{frequency}>")


def keywords_for(draw, series):
    one, other = (f"{date:%Y-%m-%d}" for date in series.index[sorted(draw.sample(range(len(series)), 2))])
    choices = {
        "log": [True],
        "outliers": [True],
        "normalise": [True],
        "adjust": [True, "each"],
        "growth": ["period", "year", "annualised", "change"],
        "to": ["Q", "A"],
        "trading_days": [True],
        "holidays": ["DE", "CN"],
        "shocks": [f"outlier:{other}", f"shift:{other}", f"temporary:{one}", f"ramp:{one}..{other}"],
        "rule": ["bbq", "bry-boschan", "run:k=1,m=0"],
        "reference": ["nber"],
        "without_2020": [True],
    }
    given = {
        name: draw.choice(choices[name]) for name in draw.sample(list(choices), draw.choice([0, 1, 1, 2]))
    }
    return given | {"fill": True, "last": draw.choice([1, 12, 40, 40])}


def attempt(draw, folder):
    """Makes one result. Slow methods are drawn as often as any, so the replays are short."""
    series = series_for(draw)
    keywords, spec = keywords_for(draw, series), draw.choice(sorted(registry()))
    kind = draw.choice(["function", "plot", "plot", "table", "table", "report", "other"])
    print(kind, spec, series.name, len(series), keywords)
    if kind == "function":
        name = draw.choice(FUNCTIONS)
        print(name)
        return getattr(trendlab, name)(series, spec, **keywords)
    combined = draw.random() < 0.15
    data = pd.DataFrame({"A": series, "B": series[::-1].to_numpy()}) if combined else series
    keywords |= {"combine": draw.choice(["sum", "composite"])} if combined else {}
    study = trendlab.Study(data, [spec, "hp"][: draw.choice([1, 2])], **keywords)
    if kind == "report":
        path, note = (
            folder / f"report.{draw.choice(['html', 'pptx', 'xlsx'])}",
            draw.choice(["brief", "methods"]),
        )
        print(path.name, note, combined)
        study.report(path, kind=note)
        return path.read_bytes()
    if kind == "other":
        study.save(folder / "saved.json")
        return (
            study.summary(),
            study.latest,
            study._repr_html_(),
            trendlab.Study.open(folder / "saved.json").notes,
        )
    # The advice and the papers run filters of their own.
    names = [
        each
        for each in (study.plots if kind == "plot" else study.tables)
        if not each.startswith(("advice", "paper"))
    ]
    name, then = (
        draw.choice(names),
        {"asof": f"{draw.choice(series.index[-30:]):%Y-%m-%d}"} if draw.random() < 0.3 else {},
    )
    print(name, then, combined)
    return study.plot(name, **then).to_json() if kind == "plot" else study.table(name, **then)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_result_or_a_clear_refusal(seed, tmp_path):
    try:
        result = attempt(random.Random(seed), tmp_path)
    except trendlab.TrendlabError as refusal:
        assert refusal.text.endswith((".", "?")), refusal.text
        assert refusal.remedy.text
        assert not {"nan", "None", "inf"} & set(refusal.text.replace(".", " ").split()), refusal.text
    else:
        assert result is not None
        if isinstance(result, pd.Series | pd.DataFrame):
            assert not np.isinf(pd.DataFrame(result).select_dtypes(float).to_numpy()).any()
