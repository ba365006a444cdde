"""What the public functions share: a result for each series, and notes and refusals in Python's terms."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

import pandas as pd

from filters.errors import Note, Remedy, TrendlabError, TrendlabWarning
from trendlab.panel.loop import Errors, about, checked_errors, each_series
from trendlab.reading import FoundSeries
from trendlab.reading.frames import own_dates
from trendlab.reading.options import quoted
from trendlab.sources.opening import DataSource
from trendlab.study.keywords import KEYWORDS
from trendlab.study.notes import QUIET
from trendlab.study.results import Results

Table: TypeAlias = "pd.Series[Any] | pd.DataFrame"
T = TypeVar("T", bound=Table)


def worded(note: Note) -> str:
    """A note's text, then its remedy as a keyword."""
    return " ".join(filter(None, [note.text, _keyword(note.remedy) if note.remedy else ""]))


def _keyword(remedy: Remedy) -> str:
    name = next((each.keyword for each in KEYWORDS.values() if each.key == remedy.setting), remedy.setting)
    if not name:
        return ""
    if remedy.value == "":
        return "" if remedy.text == "Undo" else f"Leave out {name}=."
    if remedy.value is not None:
        return f"Pass {name}={ {'true': True, 'false': False}.get(remedy.value, remedy.value)!r}."
    if name in ("dates", "values", "names"):
        return "Pass ranges, such as dates='A5:A', values='C5:F', names='C4:F4'."
    if name == "start":
        return "Pass start= and frequency=, such as start='2020-01', frequency='M'."
    return f"Pass {name}={' or '.join(map(repr, remedy.choices[: 1 if name == 'series' else 4]))}."


@contextmanager
def in_python() -> Iterator[None]:
    """A refusal's message gains the keyword that answers it; its `text` stays as on every face."""
    try:
        yield
    except TrendlabError as error:
        error.args = (worded(error.note),)
        raise


def with_notes(result: T, notes: Iterable[Note], quiet: Collection[str] = ()) -> T:
    """All the notes go in `attrs`, as plain data that can be saved with it. Cautions are warnings too."""
    notes = list(dict.fromkeys(notes))
    result.attrs["notes"] = [{"code": note.code, "text": note.text} for note in notes]
    for note in notes:
        if note.code not in QUIET and note.code not in quiet:
            warnings.warn(TrendlabWarning(worded(note), note), stacklevel=_outside())
    return result


def _outside() -> int:
    """The stack level of the caller's own line."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").split(".")[0] == "trendlab":
        frame, level = frame.f_back, level + 1
    return level


def for_each_series(
    data: Any,
    specs: Sequence[str],
    keywords: Mapping[str, Any],
    compute: Callable[[Results], T],
    quiet: Collection[str] = (),
) -> T | pd.DataFrame:
    """One series' result as it is. Several series' stand side by side, or one under another if undated.

    Notes with a code in `quiet` are no caution for this result.
    """
    with in_python():
        given = dict(keywords)
        errors = checked_errors(given.pop("errors", None))
        opened = DataSource.of(data, given)
        panel = opened.panel
        if len(panel) == 1:
            results = opened.results(specs, panel[0])
            return with_notes(compute(results), results.notes, quiet)
        labelled = (
            isinstance(data, pd.DataFrame)
            and len(panel) == data.shape[1]
            and opened.labeller is not own_dates
        )
        labels = data.columns if labelled else None
        return with_notes(
            *gathered(opened, panel, lambda found: opened.results(specs, found), compute, errors, labels),
            quiet,
        )


def gathered(
    opened: DataSource,
    series: Sequence[FoundSeries],
    results_of: Callable[[FoundSeries], Results],
    compute: Callable[[Results], Table],
    errors: Errors,
    labels: pd.Index[Any] | None = None,
) -> tuple[pd.DataFrame, list[Note]]:
    """Several series' results as one table, headed by their `labels` or else their names; and the notes."""

    def one(found: FoundSeries) -> tuple[Table, list[Note]]:
        results = results_of(found)
        return compute(results), results.notes

    tables, notes, refusals = {}, list(opened.reading.notes), []
    for place, (found, result) in enumerate(each_series(series, one, errors)):
        if isinstance(result, TrendlabError):
            refusals.append(about(found, result))
            notes.append(refusals[-1].note)
            continue
        tables[place], own = result
        name = quoted([found.name])
        notes += [
            replace(note, text=f"{name}: {note.text}") for note in own if note not in opened.reading.notes
        ]
    if not tables:
        raise refusals[0].led_by("No series could be used.")
    names = pd.Index([found.name for found in series]) if labels is None else labels
    return _joined(list(tables.values()), names[list(tables)]), notes


def as_specs(specs: str | Sequence[str]) -> list[str]:
    """A lone spec stands for a list of one."""
    return [specs] if isinstance(specs, str) else list(specs)


def _joined(tables: Sequence[Table], names: pd.Index[Any]) -> pd.DataFrame:
    first = tables[0]
    if isinstance(first, pd.Series):
        return pd.concat(tables, axis=1, sort=True).set_axis(names, axis=1)
    keys = list(names)
    if isinstance(first.index, pd.RangeIndex) and first.index.name is None:
        stacked = [
            pd.DataFrame(table).assign(series=[key] * len(table))
            for key, table in zip(keys, tables, strict=True)
        ]
        return pd.concat(stacked, ignore_index=True)[["series", *first.columns]]
    return pd.concat(
        tables,
        axis=1,
        keys=pd.Index(keys, name="series", tupleize_cols=False),
        sort=first.index.name != "filter",
    )
