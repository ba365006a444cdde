"""The scoreboard and the advice as tables, for the public functions and the command line alike."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from filters.analysis.scoring.advice_result import Advice, Priority
from filters.analysis.scoring.measures import APPENDED, MEASURES
from filters.analysis.scoring.scoreboard import Scoreboard


def board_table(board: Scoreboard, specs: Sequence[str]) -> pd.DataFrame:
    """`could_be_chance` lists the measures whose gap to the baseline is within the bootstrap's noise."""
    table = board.to_pandas().set_axis(pd.Index(specs, name="filter"))
    for key in ("error", "revision"):
        table[f"{key}_ratio"] = board.ratio(key)
    table["could_be_chance"] = [
        " ".join(measure.key for measure in MEASURES if board.by_chance(measure.key)[row])
        for row in range(len(specs))
    ]
    return _appended_last(table)


def advice_table(advice: Advice, priority: Priority) -> pd.DataFrame:
    """Best first by the choosing span. Columns without a prefix are held-out scores."""
    verdict, frontier = advice.verdict(priority), advice.frontier(held_out=True)
    rows = [
        {
            "filter": item.spec,
            "rank": rank,
            "recommended": item == verdict.recommended,
            **item.held_out.model_dump(),
            "better": " ".join(item.better),
            "worse": " ".join(item.worse),
            "frontier": item in frontier,
            **{f"choosing_{key}": value for key, value in item.choosing.model_dump().items()},
        }
        for rank, item in enumerate(advice.ranked(priority), 1)
    ]
    table = _appended_last(pd.DataFrame(rows).set_index("filter"))
    spans = f"Chosen on {advice.choosing.text}; held-out scores on {advice.held_out.text}."
    table.attrs["verdict"] = " ".join([verdict.headline, verdict.detail, spans, *advice.notes])
    return table


def _appended_last(table: pd.DataFrame) -> pd.DataFrame:
    return table[sorted(table.columns, key=lambda name: name.endswith(APPENDED))]
