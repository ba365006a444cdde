"""The dialog in which a file is chosen, checked and corrected. Its controls' keys start with "file:"."""

from __future__ import annotations

import calendar
from dataclasses import dataclass, replace
from typing import Any, get_args

from dash import html

from app.runtime.cache import Store
from app.runtime.files import SentFile
from app.ui.controls import control, props, shape
from app.ui.panel import Panel
from app.ui.read_cells import cells_shown
from app.ui.region import Region
from app.ui.text import Node, attributes, button, does, icon, remark, table
from filters.errors import TrendlabError
from filters.parameters import spell
from filters.series import ADJECTIVES
from trendlab.data.dataset import Dataset
from trendlab.data.stored import StoredSeries
from trendlab.figures.style import Chart, date_axis, empty, figure, iso, line, shortened, value_axis
from trendlab.figures.trend import filled_marks
from trendlab.reading import AmbiguityError, FoundSeries, Reading, ReadOptions
from trendlab.settings.kinds import Choice, Setting, Switch, Text
from trendlab.text.words import counted

_GUESS = "guess"
_WORDS: dict[str, str] = {
    **{str(key): word.capitalize() for key, word in ADJECTIVES.items()},
    "dmy": "Day, month, year",
    "mdy": "Month, day, year",
    "ymd": "Year, month, day",
    **{str(number): name for number, name in enumerate(calendar.month_name) if number},
    "true": "Yes",
    "false": "No",
}
_ANSWERS = {
    ("skip_undated", "true"): "Skip them",
    ("fiscal_year", "start"): "After its start",
    ("fiscal_year", "end"): "After its end",
}
_FILL = Switch("file:fill", "Fill gaps with straight lines", False, "Filled values are marked on the chart.")
_FROM = Text(
    "file:from", "Keep from", "", "Drop earlier periods, to avoid a gap for instance.", placeholder="start"
)
_TO = Text("file:to", "Keep to", "", placeholder="end")


@dataclass(frozen=True)
class Preview:
    """As far as reading got, and what stopped it."""

    file: SentFile
    reading: Reading | None = None
    found: FoundSeries | None = None
    dataset: Dataset | None = None
    stored: StoredSeries | None = None
    problem: TrendlabError | None = None

    @classmethod
    def of(cls, file: SentFile, store: Store) -> Preview:
        reading, found, options = None, None, file.options
        try:
            reading = file.reading(store)
            pool = reading.matching(None, file.read_options.frequency)
            longest = (
                max(pool, key=lambda each: each.count)
                if len({each.frequency for each in pool}) > 1
                else pool[0]
            )
            found = next((each for each in pool if _identity(each) == options.get("series")), longest)
            fill = _FILL.read(options.get("fill"))
            start, end = options.get("from") or options.get("start"), options.get("to")
            dataset = replace(found.dataset(fill, start, end), notes=reading.notes)
        except TrendlabError as error:
            return cls(file, reading, found, problem=error)
        origin = file.origin(found, fill, start=start, end=end)
        return cls(file, reading, found, dataset, StoredSeries.of(dataset, origin))


def invitation() -> Region:
    def build() -> Node:
        kinds = (
            "CSV, TSV, text, xlsx, xls, ods or a web page, or a zip or gzip of one, up to 50 MB. Use the "
            "file as it was published."
        )
        drop = [
            button([icon("upload"), "Choose a file"], does("choose-file"), "primary"),
            "or drop one anywhere",
            remark(kinds),
        ]
        hint = "Or copy cells from a spreadsheet and paste them here"
        paste = html.Textarea(className="paste", placeholder=hint, **attributes(aria_label=hint))
        return [html.Div(drop, className="drop"), paste]

    return Region("dialog", "invitation", build)


def preview_region(preview: Preview) -> Region:
    pickers, options = _pickers(preview), preview.file.options
    fill: list[Setting[Any]] = [_FILL] if preview.found and preview.found.gaps else []
    guesses = [*(guess_control(preview, name) for name in ReadOptions.model_fields), _FROM, _TO]
    panel = Panel("preview", _chart(preview), body=_summary(preview), gloss=False)
    # What answers the problem stands under it, not among the other corrections.
    undated = getattr(preview.problem, "option", None) in ("start", "frequency") or "start" in options
    wanted = ["file:start", "file:frequency"] * undated + [_FROM.key, _TO.key] * bool(fill)
    wanted += ["file:year_start"] * bool(preview.found and preview.found.calendar.year_name)
    remedies = [each for key in wanted for each in guesses if each.key == key]
    opened = preview.reading is None and not undated

    def build() -> Node:
        corrections = _grid([each for each in guesses if each not in remedies])
        parts = [
            *(control(setting) for setting in pickers),
            html.Div(id="file-problem"),
            *(control(setting) for setting in fill),
            _grid(remedies) if remedies else None,
            panel.component(),
            html.Details([html.Summary("Correct how it was read"), corrections], open=opened),
            html.Div(id="file-actions", className="row"),
        ]
        return html.Div(parts, className="reading")

    controls = [*pickers, *fill, *guesses]
    actions = [button("Choose another file", does("choose-file"))]
    actions += [button("Use this series", does("use-file"), "primary")] if preview.stored else []
    updates = [
        *panel.updates({}),
        ("file-problem", {"children": _problem(preview)}),
        ("file-actions", {"children": actions}),
        *(update for item in controls for update in props(item, options.get(item.key.removeprefix("file:")))),
    ]
    outline = preview.file.key, opened, wanted, [shape(item) for item in controls]
    return Region("dialog", outline, build, updates, controls)


def _grid(controls: list[Setting[Any]]) -> Node:
    return html.Div([control(setting) for setting in controls], className="guesses card-controls")


def _identity(found: FoundSeries) -> str:
    return f"{found.frequency} {found.name}".strip()


def _pickers(preview: Preview) -> list[Setting[Any]]:
    if preview.reading is None or preview.found is None or len(preview.reading.series) < 2:
        return []
    mixed = len({each.frequency for each in preview.reading.series}) > 1
    options = {}
    for each in preview.reading.matching(None, preview.file.read_options.frequency):
        extras = [text for text in (each.label, each.code) if text not in each.name] + [
            ADJECTIVES[each.frequency]
        ] * mixed
        options[_identity(each)] = shortened(" · ".join([each.name, *extras]), 200)
    label = f"Series ({len(options):,}; type to search)"
    return [
        Choice("file:series", label, _identity(preview.found), options=options, menu=True, searchable=True)
    ]


def guess_control(preview: Preview, name: str) -> Setting[Any]:
    """A control for one of `ReadOptions`, which shows what the reader chose."""
    field, reading = ReadOptions.model_fields[name], preview.reading
    key, title, explanation = f"file:{name}", field.title or name, field.description or ""
    guessed = getattr(reading.guessed, name) if reading else None
    kind = get_args(field.annotation)[0]
    values = ("true", "false") if kind is bool else get_args(kind)
    options = {value: _word(value) for value in (map(str, range(1, 13)) if name == "year_start" else values)}
    if name == "sheet":
        options = {sheet: shortened(sheet) for sheet in (reading.sheets if reading else ()) if sheet}
    elif not options:
        return Text(key, title, "", explanation, placeholder=guessed or "")
    automatic = "Automatic" if guessed is None else f"Automatic: {_word(spell(guessed)).lower()}"
    return Choice(key, title, _GUESS, explanation, options={_GUESS: automatic, **options}, menu=True)


def _word(value: str) -> str:
    return _WORDS.get(value, value.replace("-", " ").capitalize())


def _problem(preview: Preview) -> Node:
    problem = preview.problem
    if problem is None:
        return None
    answers = []
    if isinstance(problem, AmbiguityError):
        answers = [
            button(
                _ANSWERS.get((problem.option, choice)) or _word(choice),
                does("file-option", f"{problem.option}={choice}"),
            )
            for choice in problem.choices[:8]
        ]
    return html.Div([html.Span(str(problem)), *answers], className="message problem", role="alert")


def _chart(preview: Preview) -> Chart:
    if preview.dataset is None:
        return empty(shortened(preview.file.name or "Pasted cells", 80), 10)
    series = preview.dataset.series
    traces = [
        line("Value", iso(series.dates), series.values, "var(--accent)", 1.5),
        *filled_marks(series, preview.dataset.filled, 0),
    ]
    drawn = figure(
        traces,
        date_axis(series),
        value_axis(preview.dataset.units),
        showlegend=False,
        margin={"l": 56, "r": 10, "t": 6, "b": 28},
    )
    return Chart(shortened(series.name or "Unnamed series", 160), drawn, 190)


def _notes(preview: Preview) -> list[Node]:
    """Each with its remedy where one click answers it, and then the user's own cells."""
    if preview.reading is None:
        return []
    notes: list[Node] = []
    for note in preview.reading.notes:
        remedy, answer = note.remedy, []
        if remedy and remedy.setting and remedy.value and preview.problem is None:
            answer = [
                " ",
                button(remedy.text, does("file-option", f"{remedy.setting}={remedy.value}"), "quiet"),
            ]
        notes.append(html.P([note.text, *answer], className="remark"))
    sheet = preview.found.sheet if preview.found else ""
    return notes + [cells_shown(each) for each in preview.reading.accounts if each.sheet == sheet][:1]


def _summary(preview: Preview) -> list[Node]:
    notes = _notes(preview)
    if preview.dataset is None:
        return notes
    series, releases = preview.dataset.series, preview.dataset.releases
    facts = (
        f"{ADJECTIVES[series.frequency].capitalize()}, {series.label(0)} to {series.label(-1)}: "
        f"{counted(len(series), 'observation')}"
    )
    facts += f", {len(preview.dataset.filled):,} of them filled" if preview.dataset.filled else ""
    facts += "." if releases is None else f", in {counted(releases.shape[1], 'published vintage')}."
    ends = sorted({*range(min(3, len(series))), *range(max(len(series) - 2, 0), len(series))})
    values = table(
        "First and last values",
        ["Period", *map(series.label, ends)],
        [["Value", *(spell(series.values[at]) for at in ends)]],
    )
    return [html.P(facts), values, *notes]
