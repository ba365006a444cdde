"""The Compare view's sweep: one filter at every value of a slider. A card's button opens it."""

from __future__ import annotations

from dataclasses import replace

from dash import html

from app.ui.panel import Panel
from app.ui.tables import table_body
from app.ui.text import Node, button, progress, remark, sets
from filters.errors import TrendlabError
from trendlab.figures.sweep import sweep_chart, trade_off_chart
from trendlab.settings.data import SIGNAL
from trendlab.settings.sweep import SWEEP_BENCHMARK, SWEPT, SWEPT_FILTER, SWEPT_VALUES
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pending
from trendlab.study.evaluation import Evaluation, benchmark_keyword
from trendlab.study.sweep import Sweep, sweep_settings
from trendlab.tables.sweep import sweep_table

_CLOSED = dict.fromkeys(each.key for each in (SWEPT, SWEPT_FILTER, SWEPT_VALUES, SWEEP_BENCHMARK))
_NOTES = {
    "sweep": (
        "Each point is the filter at one value, replayed and scored as on the scoreboard. Lower is better in "
        "all four charts. First seen is a mean over the turns that were found, so mind how many were missed; "
        "stays put charges for those. Click a point to put its value on the filter's card."
    ),
    "trade-off": (
        "The curve joins the values in order. Further left sees turns sooner, and lower gives fewer false "
        "ones. Another filter that lies below and to the left of the curve does what no value can, unless it "
        "misses more turns. All are scored on the same dates. Click a point of the curve to use its value."
    ),
}


def sweep_panels(study: Analysis) -> list[Panel]:
    """Nothing, unless a sweep was asked for."""
    if SWEPT.key not in study.settings:
        return []
    controls, close = sweep_settings(study), button("Close the sweep", sets(_CLOSED), "quiet")
    try:
        swept = Sweep.of(study).scored()
    except TrendlabError as error:
        return [Panel("sweep", "This sweep cannot be scored", "Sweep", [remark(str(error)), close], controls)]
    if isinstance(swept, Pending):
        return [Panel("sweep", "Scoring each value", "Sweep", progress(swept, "Sweeping", _CLOSED), controls)]
    table = table_body("sweep", replace(sweep_table(swept), notes=()))
    body = [
        *(remark(note.text) for note in swept.notes),
        html.Div([*_other_benchmarks(swept.sweep), close], className="row"),
        html.Details([html.Summary("Each value's scores"), *table]),
    ]
    return [
        Panel("sweep", sweep_chart(swept), "Sweep", body, controls, _NOTES["sweep"], click="sweep"),
        Panel(
            "trade-off",
            trade_off_chart(swept),
            "Speed against false turns",
            note=_NOTES["trade-off"],
            click="sweep",
        ),
    ]


def _other_benchmarks(sweep: Sweep) -> list[Node]:
    """The ways round a benchmark's head start that are not in use."""
    study = sweep.study
    truth = f"true {study.question}"
    offers: dict[str, tuple[str, dict[str, str | None]]] = {"own": ("Use each value's own final line", {})}
    if study.truth is not None:
        offers["truth"] = f"Use the {truth}", {}
    elif study.settings.get("series") != SIGNAL:
        offers["truth"] = f"Try a generated series with a known {truth}", {"series": SIGNAL}
    return [
        button(label, sets({**more, SWEEP_BENCHMARK.key: choice}))
        for choice, (label, more) in offers.items()
        if choice != sweep.choice
    ]


def sweep_python(study: Analysis) -> str:
    """Python for the sweep on screen, if there is one."""
    if SWEPT.key not in study.settings:
        return ""
    sweep, evaluation = Sweep.of(study), Evaluation.of(study)
    scoring, method = evaluation.scoring, evaluation.benchmark_method(sweep.choice)
    benchmark = method.spec if method else "own" if sweep.choice == "own" else benchmark_keyword(evaluation)
    given = {
        "values": sweep.given and " ".join(sweep.specs),
        "benchmark": benchmark,
        "rule": scoring.rule,
        "start": scoring.start,
        "end": scoring.end,
        "without_2020": scoring.without_2020,
    }
    arguments = "".join(f"{name}={value!r}, " for name, value in given.items() if value)
    if sweep.choice == "truth" and study.truth is not None:
        arguments += f"benchmark=series * 0 + {study.truth.tolist()}, "
    swept = f"{sweep.card.spec!r}, {sweep.parameter.name!r}"
    return f"sweep = trendlab.sweep(series, {swept}, {arguments}**options)\n"
