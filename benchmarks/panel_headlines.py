"""The brief's headlines against the final line, over the last 200 vintages of four panels of real series.

Each headline is from the data up to its own date. Dates whose final line is not known yet are left out.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.panel_data import PANELS, read_panel, series_folder
from filters.analysis.turns.turning import PEAK, TROUGH, find_turns, parse_rule
from filters.core.history import History
from filters.pipeline import PLAIN, ready, replay
from filters.series import Series
from filters.spec import parse
from trendlab.brief.evidence import Judge

TESTED = 200


def headlines(series: Series) -> Iterator[dict[str, object]]:
    """One is contradicted if the final line moved otherwise, or has no such turn near the date announced."""
    method, rule = ready(parse("henderson"), series), parse_rule(None, "trend", series)
    final = replay(series, method, last=1).final
    turns = find_turns(replay(series, method, last=1).latest, rule)
    # A claim needs no record of revisions, so one vintage is memory enough.
    judge = Judge(History(series), method, PLAIN, rule, memory=1)
    for verdict in judge.verdicts(range(max(len(series) - TESTED, 0), len(series))):
        end = verdict.facts.end
        if np.isfinite(final[end]):
            wrong = np.sign(final[end] - final[end - 1]) != verdict.direction
            if turn := verdict.reported:
                near = turns[max(turn.at - rule.tolerance, 0) : turn.at + rule.tolerance + 1]
                wrong |= (TROUGH if turn.way > 0 else PEAK) not in near
            yield {
                "kind": verdict.kind,
                "direction": bool(verdict.direction),
                "firm": verdict.firm,
                "wrong": wrong,
            }


def summary(found: pd.DataFrame) -> dict[str, object]:
    shares = {
        "a direction": found.direction.mean(),
        "unhedged": found.firm.mean(),
        "unhedged, contradicted": found.wrong[found.firm].mean(),
        "hedged, contradicted": found.wrong[found.direction & ~found.firm].mean(),
    }
    return {"dates": len(found), **{name: f"{share:.1%}" for name, share in shares.items()}}


def main() -> None:
    folder = series_folder(__doc__)
    found = {
        title: pd.DataFrame([row for each in read_panel(folder / f"{name}.csv") for row in headlines(each)])
        for title, name in PANELS.items()
    }
    found["All"] = pd.concat(found.values())
    print(pd.DataFrame({title: summary(each) for title, each in found.items()}).T.to_string())
    kinds = {title: 100 * each.kind.value_counts(normalize=True) for title, each in found.items()}
    print(f"\nKinds of headline, per cent:\n{pd.DataFrame(kinds).T.round(1).to_string()}")


if __name__ == "__main__":
    main()
