"""Ten times the points, with the same number of vintages."""

from __future__ import annotations

import tracemalloc
from collections.abc import Callable, Iterator

from app.web.drawing import drawing, encoded
from app.web.request import Request
from benchmarks.timing.job import POINTS, VINTAGES, Row, duration, made_series, seconds
from filters import pipeline
from filters.spec import parse
from tests.app.studies import new_jobs
from trendlab.data.dataset import Dataset
from trendlab.data.stored import StoredSeries
from trendlab.study.workspace import OPENING

Work = Callable[[], object]
_MOST = 12


def rows() -> Iterator[Row]:
    for spec in ("double-hp", "cf", "henderson:forecast=6", "x11:length=13"):
        yield _row(f"replay `{spec}`", *(_replay(spec, points) for points in (POINTS, 10 * POINTS)))
    yield _row("four views, uncached", _views(POINTS), _views(10 * POINTS))


def _replay(spec: str, points: int) -> Work:
    series = made_series(points, seasonal=spec.startswith("x11"))
    return lambda: pipeline.replay(series, parse(spec), last=VINTAGES)


def _views(points: int) -> Work:
    """The server's work for the opening filters."""
    data = StoredSeries.of(Dataset(made_series(points))).model_dump()
    settings = {**OPENING, "series": "upload:made", "vintages": str(VINTAGES)}

    def draw() -> None:
        jobs = new_jobs()
        for view in ("trend", "gain", "revisions", "turns"):
            workspace = {"settings": {**settings, "view": view}, "data": data}
            reply = encoded(drawing(Request(workspace=workspace), jobs))
            assert '"figure"' in reply

    return draw


def _peak_mb(work: Work) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _row(name: str, usual: Work, large: Work) -> Row:
    times, sizes = seconds(usual, large), [_peak_mb(usual), _peak_mb(large)]
    slower, larger = times[1] / times[0], sizes[1] / sizes[0]
    baseline, ours = (f"{duration(time)}, {size:.1f} MB" for time, size in zip(times, sizes, strict=True))
    result = f"{slower:.1f}× time, {larger:.1f}× memory"
    return Row(f"10× points: {name}", ours, baseline, result, f"{_MOST}×", max(slower, larger) <= _MOST)
