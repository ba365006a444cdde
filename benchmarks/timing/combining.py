"""Ranking FRED-MD beside `batch` on it, and a composite of eight beside their eight replays."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import trendlab
from benchmarks.timing.commands import _ROOT, _run, _scratch
from benchmarks.timing.job import VINTAGES, Row, duration, made_series, seconds

_FRED_MD = Path(__file__).resolve().parents[3] / "shared" / "series" / "fred_md_2026_01.csv"
_RUNS, _COMPONENTS = 3, 8


def rows() -> Iterator[Row]:
    yield _composite()
    if _FRED_MD.exists():
        yield _ranking()


def _composite() -> Row:
    frame = pd.DataFrame({f"s{seed}": made_series(seed=seed).to_pandas() for seed in range(_COMPONENTS)})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", trendlab.TrendlabWarning)
        ours, theirs = seconds(
            lambda: trendlab.replay(frame, "double-hp", combine="composite", last=VINTAGES),
            lambda: [
                trendlab.replay(frame[name], "double-hp", normalise=True, last=VINTAGES) for name in frame
            ],
            budget=4,
        )
    ratio, against = ours / theirs, f"{duration(theirs)}, their eight replays"
    return Row(
        "Replay a composite of eight", duration(ours), against, f"{ratio:.2f}× the time", "2×", ratio <= 2
    )


def _ranking() -> Row:
    """Whole commands, in turn. Each has its quickest run."""
    times = []
    with _scratch() as folder:
        for run in range(_RUNS):
            ranking = _run(_ROOT, "leads", _FRED_MD, "--against=INDPRO")
            batch = _run(_ROOT, "batch", _FRED_MD, "--filter=double-hp", f"--output={folder / str(run)}")
            times.append((ranking.seconds, batch.seconds))
    ours, theirs = (min(each) for each in zip(*times, strict=True))
    ratio, against = ours / theirs, f"{duration(theirs)}, `batch` with `double-hp`"
    return Row(
        "Rank FRED-MD by its leads", duration(ours), against, f"{ratio:.2f}× the time", "1×", ratio <= 1
    )
