"""The lead of one series over another as tables, for Python and the command line alike."""

from __future__ import annotations

import numpy as np
import pandas as pd

from filters.analysis.scoring.scoreboard import USUAL_BENCHMARK
from filters.errors import Note
from trendlab.economics.leading import Leading
from trendlab.reading.frames import Labeller
from trendlab.sources.opening import DataSource
from trendlab.study.notes import notes_of
from trendlab.study.reference_dates import kind_names
from trendlab.study.workspace import SLOTS
from trendlab.text.words import listed

_MOST_LISTED = 8


def specs_for(opened: DataSource, spec: str | None) -> list[str]:
    """Unless one is given: a workspace's own cycle filters, or the usual one."""
    saved = opened.workspace and any(opened.workspace.settings.get(f"cycle{slot}") for slot in SLOTS)
    return [spec] if spec else [] if saved else [USUAL_BENCHMARK["cycle"]]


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


def extra_turns(found: Leading, labeller: Labeller) -> pd.DataFrame:
    extra = found.pairing.extra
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
