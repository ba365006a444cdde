"""The lead of one series over another as tables, for Python and the command line alike."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from filters.analysis.scoring.scoreboard import USUAL_BENCHMARK
from filters.analysis.turns.pairing import Chronology
from filters.errors import Note
from trendlab.economics.leading import Leading
from trendlab.economics.ranking import Ranking, ranked
from trendlab.panel.loop import Errors
from trendlab.reading.frames import Labeller
from trendlab.reading.sources import EXAMPLE
from trendlab.settings.economics import AGAINST, AGAINST_SERIES
from trendlab.sources.opening import DataSource
from trendlab.study.analysis import Analysis
from trendlab.study.notes import notes_of
from trendlab.study.reference_dates import kind_names
from trendlab.study.second_series import PREPARED, own_preparation, second_dataset
from trendlab.study.workspace import SLOTS, Workspace
from trendlab.text.words import listed

_MOST_LISTED = 8


def specs_for(opened: DataSource, spec: str | None) -> list[str]:
    """Unless one is given: a workspace's own cycle filters, or the usual one."""
    saved = opened.workspace and any(opened.workspace.settings.get(f"cycle{slot}") for slot in SLOTS)
    return [spec] if spec else [] if saved else [USUAL_BENCHMARK["cycle"]]


def second_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """With an `against` that is no file or example taken as the name of a series of the data."""
    given = keywords.get(AGAINST.keyword)
    named = isinstance(given, str) and not (
        given.startswith(EXAMPLE) or given == "-" or os.path.lexists(given)
    )
    if (
        named
        and not re.search(r"\.[A-Za-z]\w{1,4}$", str(given))
        and not keywords.get(AGAINST_SERIES.keyword)
    ):
        return {**keywords, AGAINST.keyword: None, AGAINST_SERIES.keyword: given}
    return dict(keywords)


def ranking_for(data: DataSource, spec: str | None, errors: Errors = "skip") -> Ranking:
    """Every series of the source against its second series."""
    whole = data.whole(specs_for(data, spec))
    second = data.second or (data.workspace and data.workspace.second)
    held = Analysis(Workspace(settings=data.settings([]), second=second))
    its_own = own_preparation(held)
    steps = None if its_own is None else {each.key: its_own.get(each.key, "") for each in PREPARED}
    found = ranked(whole, second_dataset(held), steps, errors)
    return replace(found, notes=[*data.reading.notes, *found.notes])


def lead_turns(found: Leading, labeller: Labeller) -> pd.DataFrame:
    """A row for each turn of the second series."""
    pairing = found.pairing
    return pd.DataFrame(
        {
            "date": labeller(found.second.series)[pairing.positions - found.offset],
            "kind": kind_names(pairing.kinds),
            "lead": pairing.leads,
            "real_time_lead": pairing.real_time_leads,
        }
    )


def own_turns(found: Leading, extra: Chronology, labeller: Labeller) -> pd.DataFrame:
    """Some of the first series' turns."""
    return pd.DataFrame(
        {"date": labeller(found.study.series)[extra.positions], "kind": kind_names(extra.kinds)}
    )


def lead_correlation(found: Leading) -> pd.Series[float]:
    result = found.correlation
    return pd.Series(result.values, pd.Index(result.leads, name="lead"), np.float64, "correlation")


def lead_notes(found: Leading) -> list[Note]:
    """The verdict comes last, where a terminal leaves it in sight."""
    extra = found.pairing.extra.positions
    dates = [*map(found.study.series.label, extra[:_MOST_LISTED]), *["others"] * (len(extra) > _MOST_LISTED)]
    turns = f"{found.turn_finding}. {found.turn_account}" + f" The extra turns: {listed(dates)}." * bool(
        dates
    )
    said = (Note("scope", text) for text in (turns, f"{found.verdict}. {found.evidence}"))
    return [*notes_of(found.study), *found.notes, *said]
