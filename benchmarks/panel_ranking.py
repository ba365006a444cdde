"""How often a trailing average, which is never revised, outranks Henderson on four panels of real series."""

from __future__ import annotations

import pandas as pd

from benchmarks.panel_data import PANELS, read_panel, series_folder
from filters.analysis.scoring.scoreboard import Scoring, compare
from filters.spec import parse

LENGTHS = (3, 6, 12)


def main() -> None:
    folder = series_folder(__doc__)
    methods = [parse("henderson"), *(parse(f"moving-average:length={length}") for length in LENGTHS)]
    rows = {}
    for title, name in PANELS.items():
        boards = [
            compare(each, methods, scoring=Scoring(resamples=0))
            for each in read_panel(folder / f"{name}.csv")
        ]
        wins = [sum(board.ranks[row] < board.ranks[0] for board in boards) for row in range(1, len(methods))]
        rows[title] = {"series": len(boards), **dict(zip((f"{n} terms" for n in LENGTHS), wins, strict=True))}
    print(pd.DataFrame(rows).T.to_string())


if __name__ == "__main__":
    main()
