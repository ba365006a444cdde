"""The advised filter's held-out scores beside Musgrave's, over four panels of real series."""

from __future__ import annotations

import time

import numpy as np
import pandas as pd

from benchmarks.panel_data import PANELS, read_panel, series_folder
from filters.analysis.scoring.advice import advise
from filters.analysis.scoring.advice_result import PRIORITIES, Advice, Candidate

#: One filter for every series, to show what choosing per series adds.
FIXED = "henderson:forecast=1,forecaster=ridge"


def summary(advices: list[Advice], picks: list[Candidate]) -> dict[str, float]:
    """Delays and misses are pooled over turns; false turns are a mean over series."""
    scores = pd.DataFrame([pick.held_out.model_dump() for pick in picks], dtype=float)
    turns = np.array([advice.held_out.turns for advice in advices])
    seen = turns - scores.missed_turns
    return {
        "median RMSE ratio": scores.error_ratio.median(),
        "delay": (scores.fair_delay * seen).sum() / seen.sum(),
        "false turns a year": scores.false_turns.mean(),
        "missed %": 100 * scores.missed_turns.sum() / turns.sum(),
    }


def table(advices: list[Advice]) -> pd.DataFrame:
    rows = {"Musgrave": summary(advices, [advice.baseline for advice in advices])}
    for priority in PRIORITIES:
        verdicts = [advice.verdict(priority) for advice in advices]
        rows[priority] = summary(advices, [verdict.recommended for verdict in verdicts])
        left = [
            each.recommended is not advice.start(priority)
            for each, advice in zip(verdicts, advices, strict=True)
        ]
        rows[priority]["left the start %"] = 100 * float(np.mean(left))
    fixed = [next(each for each in advice.candidates if each.spec == FIXED) for advice in advices]
    return pd.DataFrame({**rows, "always 1 ridge forecast": summary(advices, fixed)}).T


def main() -> None:
    folder = series_folder(__doc__)
    for title, name in PANELS.items():
        panel, started = read_panel(folder / f"{name}.csv"), time.process_time()
        advices = [advise(series) for series in panel]
        seconds = (time.process_time() - started) / len(panel)
        print(f"\n{title}: {len(panel)} series, {seconds:.1f} s each")
        print(table(advices).round(3).to_string(na_rep=""), flush=True)


if __name__ == "__main__":
    main()
