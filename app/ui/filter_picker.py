"""What "Add a filter" opens: every method, in its family. It is built only when it is asked for."""

from __future__ import annotations

from base64 import b64encode
from functools import cache

import dash_mantine_components as dmc
from dash import html

from app.ui.text import Node, attributes, does, remark
from filters.core.vintages import Question
from filters.errors import TrendlabError
from filters.method import FAMILIES, Method
from filters.methods import registry
from filters.spec import OTHER_NAMES, split
from trendlab.data.examples import DEFAULT_EXAMPLE, load_example
from trendlab.figures.thumbnail import HEIGHT, WIDTH, gain_thumbnail

_KEY = (
    "Each picture is the gain at the monthly defaults, from cycles of 20 years to cycles of 2 months: "
    "solid for the final filter, and dashed for the newest estimate. "
    "Choosing a filter of the other question switches to that question."
)


def filter_picker(question: Question) -> list[Node]:
    """The families with most to offer for `question` come first."""
    families: dict[str, list[type[Method]]] = {key: [] for key in FAMILIES}
    for method in registry().values():
        families[method.family if method.family in FAMILIES else Method.family].append(method)

    def is_for_the_other(key: str) -> bool:
        return 2 * sum(question in each.answers for each in families[key]) < len(families[key])

    sections = [
        html.Section(
            [html.H3(FAMILIES[key]), *(_entry(method, question) for method in families[key])],
            className="filter-family",
        )
        for key in sorted(families, key=is_for_the_other)
        if families[key]
    ]
    search = dmc.TextInput(
        placeholder="Search, such as OECD, band-pass or STL",
        className="filter-search",
        **attributes(aria_label="Search the filters"),
    )
    nothing = html.P("No filter matches. Try another word.", className="no-filter")
    return [html.Div([search, remark(_KEY)], className="filter-key"), *sections, nothing]


def _entry(method: type[Method], asked: Question) -> Node:
    question = asked if asked in method.answers else method.answers[0]
    picture = _picture(method, question)
    switches = html.Span(f"{question.capitalize()} only", className="switches") if question != asked else None
    words = [
        html.Span([html.B(method.title), switches]),
        html.Small(method.summary),
        html.Small(method.used_by, className="used-by"),
    ]
    others = [name for name, (spec, _) in OTHER_NAMES.items() if split(spec)[0] == method.name]
    shown = (
        html.Img(src=picture, alt="", width=WIDTH, height=HEIGHT)
        if picture
        else html.Span("No fixed gain", className="no-gain")
    )
    return html.Button(
        [html.Span(words), shown],
        className="filter-entry",
        type="button",
        **does("pick-filter", method.name),
        **attributes(data_question=question, data_names=" ".join([method.name, *others])),
    )


@cache
def _picture(kind: type[Method], question: Question) -> str | None:
    """On the opening example, which the methods that are fitted to a series need."""
    series = load_example(DEFAULT_EXAMPLE).series
    try:
        drawn = gain_thumbnail(kind().answering(question).resolved(series), series)
    except TrendlabError:
        return None
    return drawn and "data:image/svg+xml;base64," + b64encode(drawn.encode()).decode()
