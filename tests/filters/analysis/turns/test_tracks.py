import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.analysis.frames import track_frame
from filters.analysis.turns import tracks as module
from filters.analysis.turns.tracks import follow_turns
from filters.analysis.turns.turning import parse_rule
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse
from trendlab.data.examples import load_example


def by_plain_loop(matrix, first_end, tolerance):
    """Each track as [kind, first seen, first date, date, stable since, withdrawn]."""
    found, alive = [], []
    for end, row in enumerate(matrix, first_end):
        dates, kept = np.flatnonzero(row).tolist(), []
        pairs = [(abs(t[3] - d), t[3], d, t) for t in alive for d in dates if row[d] == t[0]]
        for gap, _, date, track in sorted(pairs):
            if gap <= tolerance and date in dates and track in alive:
                alive.remove(track)
                dates.remove(date)
                track[3:5] = date, end if gap else track[4]
                kept.append(track)
        for track in alive:
            track[5] = end
        new = [[int(row[date]), end, date, date, end, -1] for date in dates]
        found, alive = found + new, kept + new
    return sorted(found)


def listed(tracks):
    parts = tracks.kinds, tracks.first_seen, tracks.first_dates, tracks.dates, tracks.stable_since
    return sorted(np.column_stack([*parts, tracks.withdrawn]).tolist())


def wavering(seed):
    random = np.random.default_rng(seed)
    matrix = random.choice(np.array([-1, 0, 1], np.int8), (14, 200), p=[0.08, 0.84, 0.08])
    for row in range(1, len(matrix)):
        matrix[row] = np.where(random.random(200) < seed % 4 / 3, matrix[row - 1], matrix[row])
    return matrix


@pytest.mark.parametrize("seed", range(15))
def test_tracks_equal_a_plain_loop(seed, monkeypatch):
    monkeypatch.setattr(module, "_BLOCK_CELLS", 700)
    matrix, tolerance = wavering(seed), seed % 5
    assert listed(follow_turns(matrix, 186, tolerance)) == by_plain_loop(matrix, 186, tolerance)


@pytest.mark.parametrize("seed", range(3))
def test_later_vintages_change_nothing_that_a_track_had_shown(seed):
    matrix = wavering(seed)
    whole = follow_turns(matrix, 186, 3)
    for count in range(1, len(matrix)):
        then, end = follow_turns(matrix[:count], 186, 3), 185 + count
        numbers, dates = whole.shown_in(end)
        assert dates.tolist() == then.dates[then.standing].tolist()
        assert whole.first_seen[numbers].tolist() == then.first_seen[then.standing].tolist()
        assert [t for t in listed(whole) if 0 <= t[5] <= end] == [t for t in listed(then) if t[5] >= 0]


def test_a_line_without_turns_has_no_tracks():
    series = Series.regular(np.arange(40.0))
    vintages = pipeline.replay(series, parse("henderson"))
    frame = track_frame(vintages, parse_rule(None, "trend", series), pd.Index(series.dates))
    assert frame.empty
    assert list(frame) == ["kind", "first_seen", "first_date", "date", "stable_since", "withdrawn"]


def test_the_peak_of_industrial_production_in_2007_drifts_and_is_never_withdrawn():
    series = load_example("us-industrial-production").series
    vintages = pipeline.replay(series, parse("double-hp"), Preparation(log=True))
    frame = track_frame(vintages, parse_rule(None, "cycle", series), pd.Index(series.dates))
    (peak,) = frame[(frame.kind == "peak") & frame.date.between("2007", "2009")].itertuples()
    assert [f"{day:%Y-%m}" for day in peak[2:5]] == ["2007-10", "2007-05", "2007-12"]
    assert peak.withdrawn is pd.NaT
