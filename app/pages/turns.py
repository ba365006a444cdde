"""Turning points: when was each turn seen, and did it stay put?"""

from __future__ import annotations

import numpy as np

from app.pages.chronology import PHASES, chronology_panels
from app.pages.common import as_keywords, for_each_spec, manual_turn_panels, on_demand
from app.pages.odds import odds_panels
from app.ui.panel import Panel, View
from app.ui.text import Node, explained, remark, swatch, table
from filters.analysis.scoring.measures import MEASURES
from filters.analysis.turns.direction import real_time_directions, wrong_direction
from filters.analysis.turns.lags import DECILE_LABELS, LAG_LABELS, delay_deciles, lag_table
from filters.analysis.turns.logit import rise_probabilities
from filters.analysis.turns.turn_history import Delays, TurnHistory
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.series import Floats
from trendlab.figures.turns import KINDS
from trendlab.settings.data import END, START
from trendlab.settings.economics import AGAINST, INVERT, MAX_LEAD
from trendlab.settings.evaluation import WITHOUT_2020
from trendlab.settings.kinds import Switch
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.study.evaluation import Evaluation, benchmark_of, rule_of
from trendlab.text.words import NOTHING, counted, fixed, listed, percent, sentence
from trendlab.views.turns import Turns

Histories = list[tuple[Run, TurnHistory]]
MORE = Switch("turn-details", "Show the rule, and each filter's history of turns", False)
_NOTES = {
    "history": (
        "Read across: each line is one turning point, from the vintage that first showed it. An ideal "
        "filter gives straight lines that start close to the diagonal and run to the right edge. A line "
        "that stops and starts again a little higher or lower is a turn whose date moved. A cross marks "
        "one that was withdrawn: a false turn. The title counts a turn that wandered only once, and "
        "includes the latest years, which the Compare view leaves out as provisional."
    ),
    "latest": (
        "The record counts every earlier time that this filter showed a turn of exactly this age, and asks "
        "whether the latest vintage still has it. A small count makes the share unreliable."
    ),
    "delays": (
        "Each triangle is one turn: up for a peak, down for a trough. Two delays are shown: until the "
        "turn was first seen near its date, and until it stayed at its final date for good. The "
        "papers date the first period of the new direction; Trendlab dates the peak or trough itself, one "
        "period earlier."
    ),
    "lags": (
        "The first table is the ONS's: the share of turns first shown at each lag, counted from the first "
        "period of the new direction. The second gives deciles of the delay until a turn is shown for "
        "good. A missed turn is never dropped: it counts as a long delay."
    ),
    "direction": (
        "Wildi's false signals: periods in which the newest estimate rose while the benchmark fell, or the "
        "reverse. His logit model, which predicts the direction from the level and five changes, competes "
        "here; it is refitted each year on directions that were final by then."
    ),
}


def draw(study: Analysis) -> list[Panel]:
    turns = Turns(study)
    theirs = [turns.benchmark_setting, *turns.evaluation.rule_settings]
    return [
        *odds_panels(study),
        *manual_turn_panels(study),
        *chronology_panels(study),
        *on_demand(study, MORE, theirs, lambda: _details(study, turns)),
    ]


def _details(study: Analysis, turns: Turns) -> list[Panel]:
    return [
        Panel(
            "rule",
            "",
            "What counts as a turn",
            remark(turns.rule.description),
            turns.evaluation.rule_settings,
        ),
        Panel("history", turns.history_chart(), "Estimation history", note=_NOTES["history"]),
        Panel(
            "delays",
            turns.delay_chart(),
            "Each turn's delay",
            None,
            [turns.benchmark_setting],
            _NOTES["delays"],
        ),
        _latest(study, turns.histories),
        _lags(study, turns.delays, turns.rivals),
        _directions(study, turns),
    ]


def _latest(study: Analysis, histories: Histories) -> Panel:
    series, rows, newest = study.series, [], []
    for run, history in histories:
        found = history.survival()
        if found is None:
            rows.append([swatch(run.slot, run.label), "None", NOTHING, NOTHING, NOTHING])
            continue
        turn = f"{KINDS[found.kind]} in {series.label(found.position)}"
        record = [
            f"{count} of {found.count} ({percent(count / found.count)})" if found.count else "No record"
            for count in (found.stood, found.exactly)
        ]
        rows.append(
            [
                swatch(run.slot, run.label),
                sentence(turn),
                counted(found.age, series.unit),
                *record,
            ]
        )
        stood = (
            f"; of earlier turns shown at that age, {found.stood} of {found.count} stood"
            if found.count
            else ""
        )
        newest.append((not run.vintages.settling, found.age, f"{run.label} shows a {turn}{stood}"))
    headers = ["Filter", "Latest turn", "Age", "Turns of that age which stood", "At the very same date"]
    title = min(newest)[2] if newest else "No filter shows a turning point"
    return Panel(
        "latest",
        title,
        "Will the latest turn stand?",
        table("Latest turns", headers, rows),
        note=_NOTES["latest"],
    )


def _lags(study: Analysis, delays: list[tuple[Run, Delays]], rivals: list[Run]) -> Panel:
    lags = [(run, lag_table(found)) for run, found in delays]
    shares = [
        [swatch(run.slot, run.label), found.total, *(percent(share / 100) for share in found.percentages)]
        for run, found in lags
    ]
    deciles = [
        [swatch(run.slot, run.label), *(fixed(value) for value in delay_deciles(found).values)]
        for run, found in delays
    ]
    unit, title = study.series.unit, "No turn is final yet"
    # A median that falls on a missed turn would be the charge for it, and no delay at all.
    judged = [(run, found) for run, found in delays if len(found) and run in rivals]
    medians = [
        (float(np.median(found.charged(lasting=True))), run.label)
        for run, found in judged
        if found.missed.mean() < 0.5
    ]
    if medians:
        median = min(medians)[0]
        best = [label for each, label in medians if each == median]
        within = counted(median, unit, int(median % 1 > 0))
        title = f"{listed(best)} showed half of the turns for good within {within}"
    elif judged:
        title = "Half of the turns or more were missed"
    body = [
        table(
            "Lags",
            [
                "First shown",
                "Turns",
                *(label if label == "Missed" else f"Lag {label}" for label in LAG_LABELS),
            ],
            shares,
        ),
        table("Delay deciles", [f"Deciles: {unit}s until shown for good", *DECILE_LABELS], deciles),
        remark(
            "Both tables wait until a turn is shown at its very date, so they run later than the time to see "
            f"a turn. The ONS counts its lag from the {unit} after the top or bottom, which takes off 1."
        ),
    ]
    return Panel("lags", title, "Lags and deciles", body, note=_NOTES["lags"])


def _directions(study: Analysis, turns: Turns) -> Panel:
    control = turns.benchmark_setting
    choice = "usual" if study[control] == "own" else study[control]
    benchmark = benchmark_of(turns.evaluation, choice, replayed=True)
    assert benchmark is not None
    line = benchmark.final if isinstance(benchmark, Vintages) else benchmark
    signals: list[tuple[str, Node, Floats]] = [
        (run.label, swatch(run.slot, run.label), real_time_directions(run.vintages)) for run in study.runs
    ]
    body: list[Node] = []
    if isinstance(benchmark, Vintages) and study.question == "trend":
        try:
            chances = rise_probabilities(benchmark, study.prepared.published)
            name = explained("Logit model", "Wildi's rival to the filters: it predicts only the direction.")
            signals += [("The logit model", name, chances - 0.5)] * bool(np.isfinite(chances + line).any())
        except TrendlabError as error:
            body.append(remark(f"Logit model: {error}"))
    usable = [np.isfinite(signal) for *_, signal in signals if np.isfinite(signal).any()]
    common = np.logical_and.reduce(usable) if usable else None
    results = [(label, name, wrong_direction(signal, line, common)) for label, name, signal in signals]
    rows = [[name, *(percent(rate / 100, 1) for rate in found.rates.values())] for _, name, found in results]
    rates = [
        (found.rates["total"], label) for label, _, found in results[: len(study.runs)] if found.judged.any()
    ]
    title = "No period is old enough for its direction to be judged"
    count = max(int(found.judged.sum()) for *_, found in results)
    if rates:
        lowest = min(rates)[0]
        best = [label for rate, label in rates if rate == lowest]
        often = " least often:" if len(best) < len(rates) else " equally often:" * (len(rates) > 1)
        share = f"{fixed(lowest, 0)}% of {counted(count, study.series.unit)}"
        title = f"{listed(best)} pointed the wrong way{often} in {share}"
    wrong = (measure for measure in MEASURES if measure.key.startswith("wrong_"))
    headers = ["Filter", *(explained(measure.title, measure.help) for measure in wrong)]
    body = [
        table("False signals", headers, rows),
        remark(f"Benchmark: {control.options[choice]}."),
        *body,
    ]
    return Panel("direction", title, "False signals", body, note=_NOTES["direction"])


def python(study: Analysis) -> str:
    rule = f"rule={rule_of(study).spec!r}, "
    lines = for_each_spec("odds", "odds", rule)
    if study[PHASES]:
        lines += for_each_spec("phases", "phases", rule)
    if study[AGAINST] and study.question == "cycle":
        # As they were given: the defaults follow the lower of the two frequencies.
        spec = next(card.spec for card in study.filters if card.slot in study.methods)
        given = f"spec={spec!r}, rule={Evaluation.of(study).rule_text!r}, "
        search = as_keywords(study, [START, END, INVERT, MAX_LEAD, WITHOUT_2020])
        lines += f"lead = trendlab.lead(series, {given}{search}**options)\n"
    return lines + for_each_spec("result", "turning_points", rule)


VIEW = View("turns", "Turning points", 40, draw, python, plot="odds")
