"""Which charts and tables a methods note has, and in what order. It works nothing out itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from filters.errors import Note, TrendlabError
from filters.method import Method
from filters.parameters import spell
from filters.prepare.noise import cyclical_dominance, ic_ratio, noise_minimum
from filters.series import ADJECTIVES
from trendlab.batch.scores import Scores
from trendlab.export.methods import opening
from trendlab.export.methods.command import Target, command_parts
from trendlab.export.methods.document import Document, Figure, Listing, Part, Prose, Section, numbered
from trendlab.panel.whole_file import WholeFile
from trendlab.reading.options import quoted
from trendlab.settings import per_series
from trendlab.settings.methods_note import NOTE_TITLE, PARAGRAPH
from trendlab.settings.scopes import without_view
from trendlab.study.analysis import Analysis
from trendlab.study.cache import needed
from trendlab.study.caption import credit
from trendlab.study.evaluation import Evaluation
from trendlab.study.notes import QUIET, data_notes, method_notes, notes_of
from trendlab.study.workspace import Workspace
from trendlab.tables import table_named, tables_of
from trendlab.tables.pooled import FROM_SCORES, left_out, offered
from trendlab.tables.table import Cell, Table
from trendlab.text.words import counted, fixed, listed, sentence, spelled
from trendlab.views import chart_named, plots_of
from trendlab.views.many import scores_chart
from trendlab.views.scored_file import ScoredFile

#: The width in pixels that charts are drawn for, which sets two panes side by side.
_WIDTH = 700
#: Revisions are printed for so many ages of each filter. The workbook has them all.
_AGES_SHOWN = 6
#: Each chart's caption, and how to read it.
_FIGURES = {
    "trend": ("The data and each filter's estimates", "The dashed end of a line is still provisional."),
    "gain": (
        "Gain of the filters for the newest point",
        "Gain is the share of a cycle that a filter keeps: 1 keeps it whole, and 0 removes it.",
    ),
    "delay": ("Phase delay for the newest point", "The delay is how late a cycle comes out of the filter."),
    "trumpet": (
        "Trumpets",
        "The band is where each provisional estimate is likely to settle, judged by past revisions.",
    ),
    "by-age": ("Revisions by age", ""),
    "turn-rows": (
        "Estimation histories, turn by turn",
        "Each row is one turn, with a line for each filter. The further left its filled dot, the sooner the "
        "filter saw the turn.",
    ),
    "turns": (
        "Estimation histories, filter by filter",
        "Each line is one turn, from the vintage that first showed it. A step is a change of its date.",
    ),
    "turn-delays": ("The delay at each turn", ""),
    "wins": ("Series won on the overall score", "Filters that tie on a series share the win."),
    "distribution": (
        "The overall score across the series",
        "Each line is the share of series at or below a score, so further left is better.",
    ),
}
#: The sections after the first two: each one's title, charts and tables. `{}` is "trend" or "cycle".
_SECTIONS: tuple[tuple[str, list[str], list[str]], ...] = (
    ("The {}s", ["trend"], []),
    ("Gain and phase", ["gain", "delay"], ["quality"]),
    ("Trumpets and revisions", ["trumpet", "by-age"], ["ranges", "by-age", "scorecard"]),
    (
        "Estimation histories and delays",
        ["turn-rows", "turns", "turn-delays"],
        ["lags", "deciles", "false-signals"],
    ),
)


def of_series(given: Analysis, target: Target) -> Document:
    study = _for_print(given)
    study.check_runs()
    judged, series = Evaluation.of(study), study.series
    table = partial(_listing, lambda name: table_named(study, name), tables_of(study))
    sections = [
        Section("The data and its preparation", [_data(study), *_recorded(study)]),
        Section("The filters", [_filters(judged, study.labels, study)]),
        *(
            Section(title.format(study.question), [*_figures(study, charts), *table(tables)])
            for title, charts, tables in _SECTIONS
        ),
        Section("The scoreboard", table(["scoreboard", "measures"])),
        Section("The criteria for publishing", table(["criteria"])),
    ]
    try:
        headline, answers = table_named(study, "scoreboard").finding, opening.for_series(study)
    except TrendlabError as error:
        headline, answers = "These filters cannot be ranked here", [("Why not", error.text)]
    subject = f"{study.prepared.title}, {series.label(0)} to {series.label(-1)}"
    cautions = [note.text for note in notes_of(study) if note.code not in QUIET]
    return _document(study, judged, subject, headline, answers, sections, cautions, target)


def of_file(
    whole: WholeFile, file: ScoredFile, scores: Scores, target: Target, read: Sequence[Note]
) -> Document:
    """Tables are pooled. Other charts are those of the first series that most filters take."""
    if not scores.scored.any():
        raise TrendlabError(f"No series could be scored. The first: {scores.reasons[0][0]}", "no-series")
    common = {key: value for key, value in whole.settings.items() if not key.startswith(per_series.OWN)}
    shared = replace(whole, settings=common, series=file.panel)
    place = int((scores["rank"] > 0).sum(axis=1).argmax())
    study, made = _example(shared, place), offered(file.study.question)
    names = [*made, "scoreboard", *["failures"] * any(scores.failures())]
    # What is left out is said once, among the cautions, and not under every table.
    missing = left_out(file, scores)

    def pooled(name: str) -> Table:
        found = FROM_SCORES[name](file, scores)
        return replace(found, notes=[note for note in found.notes if note not in missing])

    table = partial(_listing, pooled, names)
    one = f" for {study.prepared.title}"
    sections = [
        Section(
            "The data and its preparation", [_file_data(whole, file, study), *table(["series", "failures"])]
        ),
        Section("The filters", [_filters(file.evaluation, file.labels)]),
        *(
            Section(title.format(study.question), [*_figures(study, charts, one), *table(tables)])
            for title, charts, tables in _SECTIONS
        ),
        Section(
            "The scoreboard",
            [
                *table(["scoreboard"]),
                *(_file_figure(file, scores, name) for name in ("wins", "distribution")),
            ],
        ),
        Section("The criteria for publishing", table(["criteria"])),
    ]
    board = pooled("scoreboard")
    answers = opening.for_file(file, scores, [note.text for note in board.notes])
    subject = f"{len(file.panel):,} {ADJECTIVES[file.sample.frequency]} series"
    subject += f" from {whole.title}" * bool(whole.title)
    cautions = [*(note.text for note in (*read, *missing)), *_by_series(shared)]
    return _document(whole, file.evaluation, subject, board.finding, answers, sections, cautions, target)


def _document(
    held: Analysis | WholeFile,
    judged: Evaluation,
    subject: str,
    headline: str,
    answers: opening.Answers,
    sections: list[Section],
    cautions: list[str],
    target: Target,
) -> Document:
    listings = [part for each in sections for part in each.parts if isinstance(part, Listing)]
    told = [note.text for each in listings for note in each.table.notes]
    told += [
        part.text
        for each in sections
        for part in each.parts
        if isinstance(part, Prose) and part.kind == "caution"
    ]
    cautions = list(dict.fromkeys([*cautions, *told]))
    again = command_parts(held, judged, target)
    sections = numbered(
        [
            *sections,
            Section("Cautions", [Prose(text, "caution") for text in cautions] or [Prose("There are none.")]),
            Section("Making this note again", again),
        ]
    )
    if cautions:
        number, (lead, text) = sections[-2].title.partition(".")[0], answers[-1]
        count = f"{spelled(len(cautions))} cautions" if len(cautions) > 1 else "caution"
        answers = [*answers[:-1], (lead, f"{text} Read the {count} in section {number} before deciding.")]
    title, paragraph = (
        " ".join(each.read(held.settings.get(each.key)).split()) for each in (NOTE_TITLE, PARAGRAPH)
    )
    usual = f"Methods note: choosing a {judged.study.question} filter"
    subject = f"{listed(list(judged.labels.values()))}, on {subject}"
    return Document(title or usual, subject, paragraph, headline, answers, sections)


def _for_print(study: Analysis) -> Analysis:
    """Without the view's settings, so that a note does not depend on what was on screen."""
    workspace = study.workspace.model_copy(update={"settings": without_view(study.settings)})
    plain = Analysis(
        workspace,
        lambda key, compute, _: needed(study.cached, key, compute),
        _WIDTH,
        study.dataset,
        study.slots,
    )
    plain.most_cells = study.most_cells
    return plain


def _example(shared: WholeFile, place: int) -> Analysis:
    found = shared.series[place]
    workspace = Workspace.model_construct(settings=shared.settings_of(found))
    return Analysis(workspace, None, _WIDTH, shared.dataset(found), shared.slots)


def _figures(study: Analysis, names: Iterable[str], whose: str = "") -> Iterator[Part]:
    """A chart that cannot be drawn says why, and the rest stand."""
    for name in (name for name in names if name in plots_of(study)):
        caption, explanation = _FIGURES[name]
        try:
            chart = chart_named(study, name, {})
        except TrendlabError as error:
            yield Prose(f"{caption}: not drawn. {error.text}", "caution")
        else:
            drawn = Figure(name, caption + f",{whose}" * bool(whose), chart, explanation)
            yield (
                drawn
                if chart.figure["data"]
                else Prose(" ".join([f"{caption}. {chart.title}.", *chart.remarks]))
            )


def _file_figure(file: ScoredFile, scores: Scores, name: str) -> Part:
    chart, (caption, explanation) = scores_chart(file, scores, name, "overall"), _FIGURES[name]
    return Figure(name, caption, chart, explanation) if chart.figure["data"] else Prose(f"{chart.title}.")


def _listing(make: Callable[[str], Table], known: Iterable[str], names: Iterable[str]) -> list[Part]:
    parts: list[Part] = []
    for name in (name for name in names if name in known):
        try:
            table = make(name)
        except TrendlabError as error:
            parts.append(Prose(f"The table '{name}' cannot be made. {error.text}", "caution"))
            continue
        if name == "by-age":
            youngest = table.frame.groupby(level="filter", sort=False).cumcount() < _AGES_SHOWN
            rows = [row for row, shown in zip(table.rows, youngest, strict=True) if shown]
            cut = [f"The first {_AGES_SHOWN} ages are printed; the workbook has them all."]
            table = replace(table, rows=rows, remarks=[*table.remarks, *cut * (not youngest.all())])
        parts.append(Listing(name, table))
    return parts


def _data(study: Analysis) -> Listing:
    series = study.series
    span = f"{series.label(0)} to {series.label(-1)}: {counted(len(series), 'observation')}."
    rows = [
        ["Series", study.prepared.title],
        *[["Source", credit(study)]] * bool(credit(study)),
        *[["Units of the estimates", study.units]] * (study.units != "Value"),
        ["Span", f"{ADJECTIVES[series.frequency].capitalize()}, {span}"],
    ]
    if len(series) >= noise_minimum(series):
        noise = f"The I/C ratio is {fixed(ic_ratio(series), 2)}, and the MCD is {cyclical_dominance(series)}."
        rows.append(["Noise", noise])
    rows += _treatment(study, Evaluation.of(study))
    return Listing.of_words("The data", ["Item", "Description"], rows)


def _file_data(whole: WholeFile, file: ScoredFile, example: Analysis) -> Listing:
    rows = [
        ["Series", f"{len(file.panel):,} {ADJECTIVES[file.panel[0].frequency]} series."],
        *[["File", whole.origin.file if whole.origin else ""]] * bool(whole.origin),
        *[["Source", credit(example)]] * bool(credit(example)),
        *[["Gaps", "Filled with straight lines."]] * whole.fill,
        *_treatment(file.study, file.evaluation),
        [
            "Charts and tables",
            f"Tables are pooled over the series. Charts that name a series are for {example.prepared.title} "
            "alone, the first on which most filters could be scored.",
        ],
    ]
    return Listing.of_words("The data", ["Item", "Description"], rows)


def _treatment(study: Analysis, judged: Evaluation) -> list[list[str]]:
    words = {"log": "logs", "outliers": "outliers corrected", "normalise": "normalised round 100"}
    words |= {"adjust": "seasonal adjustment", "to": "frequency", "how": "periods made up by"}
    steps = [
        words.get(name, name)
        + f": {' '.join(value) if isinstance(value, tuple) else value}" * (value is not True)
        for name, value in study.whole_preparation.steps.items()
    ]
    return [
        ["Preparation", f"{sentence('; '.join(steps)) or 'None'}."],
        ["Benchmark", f"{judged.benchmark_name}."],
        ["Turning points", judged.rule.description],
    ]


def _recorded(study: Analysis) -> list[Part]:
    """What was done to the data, where that is no caution."""
    return [Prose(note.text) for note in (*study.dataset.notes, *data_notes(study)) if note.code in QUIET]


def _filters(judged: Evaluation, labels: Mapping[int, str], study: Analysis | None = None) -> Listing:
    """With one series' `study`, also what each filter chose for it."""
    rows: list[list[Cell | str]] = []
    for slot, method in judged.methods.items():
        chose = [note.text for note in method_notes(study, method) if note.code in QUIET] if study else []
        parameters = " ".join([_parameters(judged.fitted(method)), *chose])
        spec = judged.study.settings[f"{judged.study.question}{slot}"]
        rows.append(
            [Cell(labels[slot], spec, slot=slot), method.summary, parameters, method.used_by or method.title]
        )
    return Listing.of_words("The filters", ["Filter", "What it does", "Parameters", "Source"], rows)


def _parameters(method: Method) -> str:
    unused = () if method.forecast else ("forecast", "forecaster", "order")
    values = {
        each.name: getattr(method, each.attribute)
        for each in method.parameters()
        if each.attribute not in unused
    }
    rounded = {
        name: float(f"{each:.7g}") if isinstance(each, float) else each for name, each in values.items()
    }
    given = (f"{name} = {spell(value)}" for name, value in rounded.items() if value is not None)
    return f"{', '.join(given) or 'None'}."


def _by_series(whole: WholeFile) -> Iterator[str]:
    """The cautions on single series: each kind in the words of its first case, with all that have it."""
    kinds: dict[str, dict[str, str]] = {}
    for found, notes in whole.each(notes_of):
        for note in () if isinstance(notes, TrendlabError) else notes:
            if note.code not in QUIET:
                kinds.setdefault(note.code, {}).setdefault(found.name, note.text)
    for cases in kinds.values():
        (name, text), *others = cases.items()
        names = quoted([other for other, _ in others], len(others))
        yield f"{quoted([name])}: {text}" + f" The like holds for {len(others):,} more: {names}." * bool(
            others
        )
