"""The latest position of each series of a file. Only the page on show is given its odds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import quote

from dash import html

from app.pages.many_combine import combine_panels, tick
from app.pages.many_file import PAUSED, Heading, download_menu
from app.pages.many_survey import glances_of, whole_of
from app.pages.many_tables import FAILURE_PAGE, PAGE, SEARCH, matching
from app.runtime.analysis import ServerAnalysis
from app.ui.pager import paged
from app.ui.panel import Panel
from app.ui.tables import csv_button
from app.ui.text import Node, attributes, button, does, remark, sets, table
from filters.errors import TrendlabError
from trendlab.figures.latest import sparklines
from trendlab.figures.style import shortened
from trendlab.panel.whole_file import FILL, WholeFile, identity
from trendlab.reading import FoundSeries
from trendlab.settings import per_series as own
from trendlab.settings.data import ADJUST, TRADING_DAYS
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pending
from trendlab.study.calendar_notice import adjusting
from trendlab.study.notes import data_notes
from trendlab.text.likelihood import scale_in_words
from trendlab.text.words import amount, listed, sentence
from trendlab.views.latest import FAILED, PAGE_SIZE, Glance, by_attention, finding, revision
from trendlab.views.position import Position

_NOTE = (
    "Each small chart shows the recent figures in grey and the first filter's estimate, dashed where it is "
    "provisional, on a scale of its own. The direction and any turn are those of the Brief: a turn is told "
    "once it is likely and large enough, and it may yet go again. Exceptional figures come first, then new "
    f"turns and turns that went. {scale_in_words()}"
)
_ARROWS = {1: "↗", -1: "↘", 0: ""}


def latest_panels(heading: Heading) -> list[Panel]:
    study = heading.study
    whole = whole_of(study, heading.reading)
    heading = replace(heading, count=f"{len(whole.series):,} series")
    if not any(card.active for card in study.asked):
        return heading.panels("There is no filter to apply. Add one, or show a hidden one")
    if PAUSED in study.settings:
        return heading.cancelled()
    glances = glances_of(study, whole)
    if isinstance(glances, Pending):
        return heading.waiting(glances, "Filtering", len(whole.series))
    alerts, found = [each.alert for each in glances], set(matching(study, whole.series))
    usable = by_attention(alerts)
    panels = heading.panels(
        finding(alerts),
        [_adjust_all(study, whole, alerts, len(usable)), _downloads(bool(whole.records))] * bool(usable),
    )
    if usable:
        shown, pager = paged(study.settings, [at for at in usable if at in found], PAGE, "series", PAGE_SIZE)
        tiles = html.Ul([_tile(study, whole, at) for at in shown], className="tiles")
        hint = "Click a name to open that series and give it its own settings. Tick series to combine them."
        body = [
            tiles if shown else remark("No series matches."),
            pager,
            csv_button("latest", "Latest position"),
        ]
        body.append(remark(hint) if study.held else None)
        panels.append(Panel("many-latest", "", body=body, controls=[SEARCH], note=_NOTE))
    failed = [at for at, alert in enumerate(alerts) if alert == FAILED]
    if failed:
        panels.append(_failures(study, whole, glances, len(failed), [at for at in failed if at in found]))
    return [*panels, *combine_panels(study, whole)]


def _adjusting(study: Analysis) -> dict[str, str]:
    """The settings that the series' own views offer for the seasons or working days that are left in it."""
    for note in data_notes(study):
        if note.code == "seasonal" and note.remedy:
            return adjusting(study)
        if note.code == "calendar-effects" and note.remedy and note.remedy.value:
            return {note.remedy.setting: note.remedy.value}
    return {}


def _adjust_all(study: ServerAnalysis, whole: WholeFile, alerts: Sequence[str], usable: int) -> Node:
    """For a file of raw figures, in which most series need it."""
    raw = [at for at, alert in enumerate(alerts) if alert == "seasons"]
    if not study.held or len(raw) <= max(usable / 2, 1) or ADJUST.key in whole.settings:
        return None
    first = whole.study(whole.series[raw[0]], study.cached)
    if ADJUST.key not in _adjusting(first):
        return None
    # Working days are removed only from the series in which their effects are significant.
    changes = {ADJUST.key: "each"} | ({} if first.series.frequency == "D" else {TRADING_DAYS.key: "true"})
    return button("Adjust every series", sets(changes), "primary")


def _downloads(updated: bool) -> Node:
    kinds = {"estimates": "Estimates (CSV)"} | ({"changes": "What changed (CSV)"} if updated else {})
    kinds |= {"publication": "Publication table (Excel)", "table:publication": "Publication table (CSV)"}
    kinds |= {"pptx": "A slide for each series", "html": "A page for each series"}
    return download_menu(kinds)


def _tile(study: ServerAnalysis, whole: WholeFile, number: int) -> Node:
    found = whole.series[number]
    try:
        position = Position.of(whole.study(found, study.cached))
        series, slot = position.study.series, next(iter(position.study.methods))
        words = html.B(f"{_ARROWS[position.verdict.direction]} {sentence(position.direction)}".strip())
        label = position.study.labels[slot]
        facts = position.verdict.facts
        level = f"{amount(facts.line[-1], 4)} in {series.label(facts.last)}"
        parts = [
            html.P([words, html.Span(position.odds_in_words)], className="tile-direction"),
            html.P(sentence(position.difference)) if position.difference else None,
            _chart(position, slot),
            html.P(f"{label}: {level}"),
            html.P(revised) if (revised := revision(position)) else None,
            html.P(sentence(position.news), className="tile-news") if position.news else None,
        ]
        if position.verdict.withheld == "seasons" and study.held and (changes := _adjusting(position.study)):
            parts.append(button("Adjust this series", sets(own.under(identity(found), changes))))
        name = position.study.prepared.title
    except TrendlabError as error:
        parts, name = [html.P(error.text)], found.label
    head = html.Div([_opener(found, number, name), tick(study, found)], className="ticked")
    return html.Li([head, *parts, _own(whole, found)], className="tile")


def _opener(found: FoundSeries, number: int, title: str) -> Node:
    name = html.Button(
        shortened(title or found.name or "Unnamed series", 90),
        className="opener",
        type="button",
        **does("many-enter", str(number)),
    )
    return html.Div([name, html.Small(shortened(found.name, 40)) if found.name not in title else None])


def _chart(position: Position, slot: int) -> Node:
    """Masks, so that the style sheet gives the colours, light or dark."""
    masks = (
        {"maskImage": f'url("data:image/svg+xml,{quote(each)}")'} for each in sparklines(position.vintages)
    )
    layers = [html.Span(style=mask) for mask in masks]
    named = attributes(aria_label="The recent figures and estimates")
    return html.Div(layers, className=f"spark slot-{slot}", role="img", **named)


def _own(whole: WholeFile, found: FoundSeries) -> Node:
    if not (settings := whole.own_settings(found)):
        return None
    cleared = {f"{own.OWN}{identity(found)}-{key}": None for key in settings}
    text = html.Span(f"Its own {listed(own.kinds(settings))}")
    return html.P([text, button("Reset", sets(cleared), "quiet")], className="tile-own")


def _failures(
    study: ServerAnalysis, whole: WholeFile, glances: Sequence[Glance], count: int, found: list[int]
) -> Panel:
    shown, pager = paged(study.settings, found, FAILURE_PAGE, "failures")
    rows = [
        [
            [_opener(whole.series[at], at, whole.series[at].label), _own(whole, whole.series[at])],
            glances[at].reason,
        ]
        for at in shown
    ]
    gaps = not whole.fill and any(glances[at].code == "gap" for at in shown)
    fill = button("Fill gaps with straight lines", sets({FILL.key: "true"}), "primary") if gaps else None
    body = [fill, table("Series left out", ["Series", "Reason"], rows) if rows else None, pager]
    return Panel("many-left-out", f"{count:,} series could not be used", "Left out", body, style="wordy")
