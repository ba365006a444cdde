"""The calendar adjustment against Eurostat's own, and how often adjusted series get its caution.

Run `python -m benchmarks.panel_calendar`.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

import filters
from benchmarks.panel_data import PANELS, read_panel, series_folder
from filters.prepare.weekdays import weekday_test

#: The countries on which the method was chosen.
FIRST = ["DE", "FR", "IT", "ES", "AT", "BE", "NL", "PL", "CZ", "SE", "PT", "FI", "HU", "DK"]


def scores(raw: pd.Series[float], official: pd.Series[float], **calendar: Any) -> dict[str, float]:
    """The distance between the monthly changes in per cent from 2005, and Henderson's false turns a year."""
    ours = filters.estimate(raw, "none", adjust="each", **calendar)
    distance = (100 * (ours.pct_change() - official.pct_change())).loc["2005":].std()
    trend = filters.estimate(official, "henderson")
    board = filters.compare(raw, ["henderson"], benchmark=trend, start="2005", adjust="each", **calendar)
    return {"distance": float(distance), "false turns": float(board["false_turns"].iloc[0])}


def by_country(folder: Path) -> pd.DataFrame:
    raw, official = (
        {
            each.name: each.to_pandas()
            for each in read_panel(folder / f"eurostat_ipi_manufacturing_{kind}.csv", "2019")
        }
        for kind in ("nsa", "sca")
    )
    rows = {}
    for country in (name for name in raw if name in official):
        choices: dict[str, dict[str, Any]] = {
            "seasons": {},
            "weekdays": {"trading_days": True},
            "holidays": {"holidays": country},
        }
        found = {name: scores(raw[country], official[country], **each) for name, each in choices.items()}
        rows[country] = pd.DataFrame(found).stack()
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    folder = series_folder(__doc__)
    table = by_country(folder)
    others = table.drop(FIRST)
    medians = {
        f"Median of {len(FIRST)}": table.loc[FIRST].median(),
        f"Median of {len(others)}": others.median(),
    }
    print(pd.concat([table.loc[FIRST], others, pd.DataFrame(medians).T]).round(2).to_string())
    for name, file in {**PANELS, "European manufacturing, raw": "eurostat_ipi_manufacturing_nsa"}.items():
        for end in ("2019", None):
            panel = read_panel(folder / f"{file}.csv", end)
            found = [each.name for each in panel if weekday_test(each).found]
            print(f"{name} to {end or 'its end'}: {len(found)} of {len(panel)} have weekday effects", *found)
