"""Each speed target beside its baseline, as a Markdown table. Run `python -m benchmarks.performance`."""

from __future__ import annotations

import argparse

from benchmarks.timing import calendar_replay, combining, commands, crowd, painting, replays, scaling, sweeps

PARTS = {
    "replays": replays.rows,
    "sweeps": sweeps.rows,
    "combining": combining.rows,
    "calendar": calendar_replay.rows,
    "painting": painting.rows,
    "start": painting.start_rows,
    "scaling": scaling.rows,
    "crowd": crowd.rows,
    "imports": commands.import_rows,
    "advise": commands.advise_rows,
    "workbook": commands.workbook_rows,
    "memory": commands.memory_rows,
    "batch": commands.batch_rows,
    "report": commands.report_rows,
    "note": commands.note_rows,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS))
    parts = parser.parse_args().only
    print("| Job | Trendlab | Baseline | Result | Target | Met |\n" + "| --- " * 6 + "|")
    for part in parts:
        for row in PARTS[part]():
            met = "" if not row.target else "yes" if row.met else "**no**"
            cells = row.job, row.ours, row.baseline, row.result, row.target, met
            print(f"| {' | '.join(cells)} |", flush=True)
