"""Out-of-sample coverage of 90% trumpets, over the last 200 vintages of four panels of real series."""

from __future__ import annotations

import numpy as np
import pandas as pd

from benchmarks.panel_data import PANELS, read_panel, series_folder
from filters.analysis.revisions.trumpet import bands
from filters.pipeline import replay
from filters.series import Floats, Series
from filters.spec import parse

TESTED = 200
AGES = 4
OTHER_SPECS = ("henderson:forecast=6,forecaster=ridge", "rkhs", "hp:cutoff=24", "hp")


def pooled_coverage(panel: list[Series], spec: str = "henderson", last: int | None = None) -> Floats:
    """The share of final values inside the band at the youngest ages, with `last` vintages replayed."""
    records = [bands(replay(each, parse(spec), last=last)).coverage(len(each) - TESTED) for each in panel]
    hits, counts = np.sum([(each.hits[:AGES], each.counts[:AGES]) for each in records], axis=0)
    return np.asarray(hits / counts)


def main() -> None:
    folder = series_folder(__doc__)
    rows = {}
    for title, name in PANELS.items():
        for end in (None, "2019"):
            panel = read_panel(folder / f"{name}.csv", end)
            key = f"{title} ({len(panel)}){' through 2019' if end else ''}"
            rows[key, "henderson", "300"] = pooled_coverage(panel, last=300)
            rows[key, "henderson", "all"] = pooled_coverage(panel)
    panel = read_panel(folder / f"{PANELS['FRED-MD']}.csv")
    for spec in OTHER_SPECS:
        rows[f"FRED-MD ({len(panel)})", spec, "300"] = pooled_coverage(panel, spec, 300)
    table = pd.DataFrame(rows).T.rename_axis(
        index=["panel", "filter", "vintages"], columns="% covered at age"
    )
    print((100 * table).round(1).to_string())


if __name__ == "__main__":
    main()
