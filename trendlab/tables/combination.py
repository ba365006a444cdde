"""The tables of a total or a composite: what each component adds, and whether the estimates add up."""

from __future__ import annotations

import numpy as np
import pandas as pd

from filters.combination import NOUNS
from trendlab.settings.kinds import Choice
from trendlab.study.additivity import Additivity, Contributions, combined_of, kind_of
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, amount, counted, listed, percent

_DIRECT = (
    "The direct estimate filters the total. The indirect one adds up the components' own estimates, and is "
    "the one that the study shows. The difference is direct less indirect."
)


def component_filter(study: Analysis) -> Choice:
    options = {str(run.slot): run.label for run in study.runs}
    return Choice("components-of", "Filter", next(iter(options)), options=options, menu=True)


def _run(study: Analysis) -> Run:
    return next(run for run in study.runs if str(run.slot) == study[component_filter(study)])


def _signed(value: float) -> str:
    return "+" * bool(value > 0) + amount(value, 2)


def additivity_table(study: Analysis) -> Table:
    """The frame has every date. The rows are one a filter, at its newest estimate."""
    found = [Additivity(study, run.method) for run in study.runs]
    series, frames, rows = study.series, [], list[Row]()
    for run, each in zip(study.runs, found, strict=True):
        columns = {"direct": each.direct, "indirect": each.indirect, "difference": each.difference}
        frames.append(pd.DataFrame(columns, series.index))
        at = int(np.flatnonzero(np.isfinite(each.difference))[-1])
        gaps = (0.0, 0.0) if each.adds_up else (each.difference[at], np.nanmax(np.abs(each.difference)))
        levels = (amount(line[at], 5) for line in (each.direct, each.indirect))
        name = Cell(run.label, series.label(at), slot=run.slot)
        rows.append([name, *levels, _signed(gaps[0]), amount(gaps[1], 2), len(each.opposed)])
    apart = [run.label for run, each in zip(study.runs, found, strict=True) if not each.adds_up]
    finding = (
        f"The direct and the indirect {study.question} differ under {listed(apart)}"
        if apart
        else f"The components' {study.question}s add up exactly to that of the total"
    )
    opposed = Cell("Opposite ways", explanation=f"The {series.unit}s in which one rose and the other fell.")
    return Table(
        "Additivity",
        finding,
        pd.concat(frames, keys=study.filter_index(study.runs), names=["filter"]),
        ["Filter", "Direct", "Indirect", "Difference", "Largest difference", opposed],
        rows,
        [_DIRECT],
    )


def _breadth(study: Analysis, found: Contributions) -> str:
    present = np.isfinite(found.changes)
    rising = int((found.changes[present] > 0).sum())
    return f"{rising:,} of {counted(present.sum(), 'component')} rose ({percent(rising / present.sum())})"


def contributions_table(study: Analysis) -> Table:
    """The largest contribution first."""
    run = _run(study)
    found, kind = Contributions(study, run.method), kind_of(study)
    names = [each.name for each in combined_of(study).combination.components]
    frame = pd.DataFrame(
        {
            "weight": found.weights,
            "estimate": found.lines[:, found.at],
            "change": found.changes,
            "contribution": found.contributions,
        },
        pd.Index(names, name="series"),
    )
    frame.attrs["share_rising"] = float(found.share_rising[found.at])
    ordered = frame.iloc[np.argsort(-np.abs(found.contributions), kind="stable")]
    rows: list[Row] = [
        [
            Cell(str(name), "inverted" * (weight < 0 and kind == "composite")),
            f"{weight:g}".replace("-", "−"),
            amount(estimate, 5),
            _signed(change),
            _signed(added),
        ]
        for name, (weight, estimate, change, added) in zip(
            ordered.index, ordered.to_numpy().tolist(), strict=True
        )
    ]
    change = float(found.line[found.at] - found.line[found.at - 1])
    moved = f"{'rose' if change > 0 else 'fell'} by {amount(abs(change), 2)}" if change else "did not move"
    when = study.series.label(found.at)
    return Table(
        "Contributions",
        f"The {NOUNS[kind]} {moved} in {when}; {_breadth(study, found)}",
        frame,
        ["Component", "Weight", f"{run.label}, {when}", "Change", "Contribution"],
        rows,
        [f"The contributions add up to the change of the {NOUNS[kind]}."],
    )


def diffusion_table(study: Analysis) -> Table:
    """The share of the components that rose into each date, by today's estimates; newest first."""
    found, series = Contributions(study, _run(study).method), study.series
    shares = found.share_rising
    rows: list[Row] = [
        [series.label(at), percent(shares[at]) if np.isfinite(shares[at]) else NOTHING]
        for at in range(len(series) - 1, 0, -1)
    ]
    return Table(
        "Share rising",
        f"In {series.label(found.at)}, {_breadth(study, found)}",
        pd.DataFrame({"share_rising": shares}, series.index),
        ["Date", "Share rising"],
        rows,
        ["By today's estimates. In a composite, a component with a negative weight is inverted first."],
    )


def _is_combined(study: Analysis) -> bool:
    return bool(kind_of(study))


RANK = 8
TABLES = {
    "contributions": NamedTable(contributions_table, lambda study: [component_filter(study)], _is_combined),
    "diffusion": NamedTable(diffusion_table, lambda study: [component_filter(study)], _is_combined),
    "additivity": NamedTable[Analysis](additivity_table, applies=lambda study: kind_of(study) == "sum"),
}
