"""Each speed target beside its baseline, as a Markdown table. Run `python -m benchmarks.performance`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator

from benchmarks.batch import measure_batch
from benchmarks.timing import crowd, painting, replays, scaling
from benchmarks.timing.job import Row, duration


def _batch() -> Iterator[Row]:
    cost = measure_batch()
    job, ours = "Batch: 2,404 series, six filters", f"{duration(cost.seconds)}, {cost.peak_mb:.0f} MB"
    yield Row(job, ours, "", f"{cost.rows:,} rows", "120 s, 1 GB", cost.seconds < 120 and cost.peak_mb < 1000)


PARTS = {
    "replays": replays.rows,
    "painting": painting.rows,
    "start": painting.start_rows,
    "scaling": scaling.rows,
    "crowd": crowd.rows,
    "batch": _batch,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS))
    parts = parser.parse_args().only
    print("| Job | Trendlab | Baseline | Result | Target | Met |\n" + "| --- " * 6 + "|")
    for part in parts:
        for row in PARTS[part]():
            cells = row.job, row.ours, row.baseline, row.result, row.target, "yes" if row.met else "**no**"
            print(f"| {' | '.join(cells)} |", flush=True)
