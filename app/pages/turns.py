"""Turning points: when was each turn seen, and did it stay put?"""

from __future__ import annotations

from dataclasses import replace

from app.pages.chronology import PHASES, chronology_panels
from app.pages.common import as_keywords, for_each_spec, manual_turn_panels, on_demand
from app.pages.odds import odds_panel, record_panels
from app.ui.panel import Panel, View
from app.ui.tables import table_body
from app.ui.text import button, remark, sets
from trendlab.settings.as_of import AS_OF
from trendlab.settings.data import END, START
from trendlab.settings.economics import AGAINST, INVERT, MAX_LEAD
from trendlab.settings.evaluation import WITHOUT_2020
from trendlab.settings.history import FORM, ODDS_DETAILS, TURN, WHICH
from trendlab.settings.kinds import Switch
from trendlab.study.analysis import Analysis
from trendlab.study.evaluation import Evaluation, rule_of
from trendlab.tables.turns import deciles_table, history_table, lags_table, latest_table, signals_table
from trendlab.views.common import years_setting
from trendlab.views.history import History
from trendlab.views.odds import THRESHOLD, OddsView
from trendlab.views.turns import Turns

_TRACKS_IN_SIGHT = 5
MORE = Switch("turn-details", "Show the rule, the delays and the table of turns", False)
_NOTES = {
    "rows": (
        "Each row is one turn, and each filter has a line in it that runs through the vintages after the "
        "turn. The further left its filled dot, the sooner the filter saw the turn for good. A number in a "
        "dot is how far off that vintage's date was. A cross marks a turn that was withdrawn, and the thick "
        "bar begins when the date stays put. Click a turn to see its successive vintages."
    ),
    "vintages": (
        "Each coloured line is what the filter showed in one vintage, and ends in a dot. A triangle is the "
        "turn where a vintage had it. Step or play “As of” to watch the vintages arrive."
    ),
    "triangle": (
        "Read across: each line is one turning point, from the vintage that first showed it. An ideal "
        "filter gives straight lines that start close to the diagonal and run to the right edge. A line "
        "that steps up or down is a turn whose date moved. A cross marks one that was withdrawn, even if it "
        "came back later. The title counts the crosses, and includes the latest years, which the Compare "
        "view leaves out as provisional. Click a turn to see its successive vintages."
    ),
    "latest": (
        "The record counts every earlier time that this filter showed a turn of exactly this age, and asks "
        "whether every later vintage kept it. A small count makes the share unreliable."
    ),
    "delays": (
        "Each triangle is one turn: up for a peak, down for a trough. It is first seen when the filter "
        "begins to show it without a later withdrawal, and stays put once its date no longer changes. The "
        "papers date the first period of the new direction; Trendlab dates the peak or trough itself, one "
        "period earlier."
    ),
    "lags": (
        "The first table is the ONS's: the share of turns first shown at each lag, counted from the first "
        "period of the new direction. The second gives deciles of the delay until a turn stays "
        "put. A missed turn is never dropped: it counts as a long delay."
    ),
    "direction": (
        "Wildi's false signals: periods in which the newest estimate rose while the benchmark fell, or the "
        "reverse. His logit model, which predicts the direction from the level and five changes, competes "
        "here; it is refitted each year on directions that were final by then."
    ),
}


def draw(study: Analysis) -> list[Panel]:
    turns, odds = Turns(study), OddsView(study)
    theirs = [turns.benchmark_setting, *turns.evaluation.rule_settings]
    record_switch, *record = on_demand(study, ODDS_DETAILS, [THRESHOLD], lambda: record_panels(odds))
    switch, *details = on_demand(study, MORE, theirs, lambda: _details(turns))
    return [
        *_history(History(turns)),
        odds_panel(odds, with_years=study[FORM] == "rows"),
        *manual_turn_panels(study),
        *chronology_panels(study),
        replace(switch, controls=[*record_switch.controls, *switch.controls]),
        *record,
        *details,
    ]


def _history(history: History) -> list[Panel]:
    """The history in the form asked for, and under it the vintages of a turn that was clicked."""
    study, form = history.turns.study, history.turns.study[FORM]
    chart = history.chart() if form == "rows" else history.turns.history_chart()
    # The years shown have their control on the odds, unless the triangle needs it.
    controls = [FORM, WHICH if form == "rows" else years_setting(study)]
    panels = [Panel("history", chart, "Estimation history", None, controls, _NOTES[form], click="turn")]
    if study[TURN]:
        back = button("Close, and go back to the latest date", sets({TURN.key: None, AS_OF.key: None}))
        name = "Successive vintages"
        panels.append(Panel("turn-vintages", history.vintages, name, back, note=_NOTES["vintages"]))
    return panels


def _details(turns: Turns) -> list[Panel]:
    latest, deciles, signals = latest_table(turns), deciles_table(turns), signals_table(turns)
    tracks = history_table(turns)
    # The chart of the delays, just above, gives the dates, the benchmark and the cautions of both tables.
    lags, deciles = (
        replace(each, remarks=each.remarks[:1], notes=()) for each in (lags_table(turns), deciles)
    )
    papers = [*table_body("lags", lags), *table_body("deciles", deciles)]
    rule, benchmark = turns.evaluation.rule_settings, [turns.benchmark_setting]
    return [
        Panel("rule", "", "What counts as a turn", remark(turns.rule.description), rule),
        Panel(
            "tracks", tracks.finding, "Every turn shown", table_body("turn-history", tracks, _TRACKS_IN_SIGHT)
        ),
        Panel(
            "latest",
            latest.finding,
            "Will the latest turn stand?",
            table_body("latest-turns", latest),
            note=_NOTES["latest"],
        ),
        Panel("delays", turns.delay_chart, "Each turn's delay", None, benchmark, _NOTES["delays"]),
        Panel("lags", deciles.finding, "Lags and deciles", papers, note=_NOTES["lags"]),
        Panel(
            "direction",
            signals.finding,
            "False signals",
            table_body("false-signals", signals),
            note=_NOTES["direction"],
        ),
    ]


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
    lines += for_each_spec("history", "turn_history", rule)
    return lines + for_each_spec("result", "turning_points", rule)


VIEW = View("turns", "Turning points", 40, draw, python, plot="turn-rows", follows_as_of=True)
