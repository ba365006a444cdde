"""The dialog in which a file is chosen, checked and corrected. Its controls' keys start with "file:"."""

from __future__ import annotations

import calendar
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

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
from trendlab.reading.options import RANGES
from trendlab.settings.kinds import Choice, Setting, Switch, Text
from trendlab.text.words import counted

#: What a file is for: the series on screen, many series, their next release, or the second series.
Use = Literal["", "many", "release", "second"]
WHOLE_FILE = ("many", "release")
_USES = {
    "": "Use this series",
    "many": "Use all the series",
    "release": "Update with these series",
    "second": "Use as the second series",
}
_POINTING = [f"file:{name}" for name in (*RANGES, "date_format")]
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

    @property
    def needs_cells(self) -> bool:
        """Whether the user has pointed, or the reading stopped at something that their cells may explain."""
        stopped = self.problem is not None and self.problem.code not in ("gap", "too-large", "empty-span")
        return stopped or bool(self.file.options.keys() & set(RANGES))


def invitation() -> Region:
    def build() -> Node:
        kinds = (
            "CSV, TSV, text, xlsx, xls, ods, a web page, PC-Axis, JSON-stat, Stata or Parquet, or a zip or "
            "gzip of one, up to 50 MB. Use the file as it was published."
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


def preview_region(preview: Preview, pointing: bool = False, use: Use = "") -> Region:
    """With `pointing`, it has a place for the sheet that `assets/scripts/pointing.js` draws."""
    pickers, options = _pickers(preview), preview.file.options
    fill: list[Setting[Any]] = [_FILL] if preview.found and preview.found.gaps else []
    guesses = [*(guess_control(preview, name) for name in ReadOptions.model_fields), _FROM, _TO]
    panel = Panel("preview", _chart(preview), body=_summary(preview, pointing), gloss=False)
    ranges = [each for each in guesses if each.key in _POINTING]
    # Filling is not the way where the file has a number for the gap.
    suspect = preview.problem is not None and preview.problem.code == "unread-gap"
    # What answers the problem stands under it, not among the other corrections.
    undated = getattr(preview.problem, "option", None) in ("start", "frequency") or "start" in options
    wanted = ["file:start", "file:frequency"] * undated + [_FROM.key, _TO.key] * bool(fill)
    wanted += ["file:year_start"] * bool(preview.found and preview.found.calendar.year_name)
    remedies = [each for key in wanted for each in guesses if each.key == key]
    opened = preview.reading is None and not undated and not pointing

    def build() -> Node:
        corrections = _grid([each for each in guesses if each not in remedies + ranges] + fill * suspect)
        choosing = [control(setting) for setting in pickers]
        sheet = [html.Div(id="file-cells"), _grid(ranges, " ranges"), *choosing]
        parts = [
            *([] if pointing else choosing),
            html.Div(id="file-problem"),
            *(control(setting) for setting in fill if not suspect),
            _grid(remedies) if remedies else None,
            *(sheet if pointing else []),
            panel.component(),
            html.Details([html.Summary("Correct how it was read"), corrections], open=opened),
            html.Div(id="file-actions", className="row"),
        ]
        return html.Div(parts, className="reading")

    controls = [*pickers, *fill, *(each for each in guesses if pointing or each not in ranges)]
    actions = [button("Choose another file", does("choose-file"))]
    if not pointing and preview.reading:
        actions.append(button("Point at the cells", does("point")))
    elif options.keys() & set(RANGES):
        actions.append(button("Let Trendlab guess", does("stop-pointing")))
    if preview.stored or (use in WHOLE_FILE and preview.reading):
        actions.append(button(_USES[use], does("use-file"), "primary"))
    updates = [
        *panel.updates({}),
        ("file-problem", {"children": _problem(preview)}),
        ("file-actions", {"children": actions}),
        *(update for item in controls for update in props(item, options.get(item.key.removeprefix("file:")))),
    ]
    outline = preview.file.key, opened, pointing, suspect, wanted, [shape(item) for item in controls]
    return Region("dialog", outline, build, updates, controls)


def _grid(controls: list[Setting[Any]], style: str = "") -> Node:
    return html.Div([control(setting) for setting in controls], className=f"guesses card-controls{style}")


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
    # The sheet itself asks for the next range.
    if problem is None or getattr(problem, "option", None) in RANGES:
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


def _notes(preview: Preview, pointing: bool) -> list[Node]:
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
    accounts = [] if pointing else [each for each in preview.reading.accounts if each.sheet == sheet]
    return notes + [cells_shown(each) for each in accounts[:1]]


def _summary(preview: Preview, pointing: bool) -> list[Node]:
    notes = _notes(preview, pointing)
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
