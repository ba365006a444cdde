"""Several filters on every series of a file."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from app.cli.options import Baseline, Scoring, Specs
from app.cli.output import tell, tell_notes
from app.cli.running import specs_for
from app.cli.source import Source

if TYPE_CHECKING:
    from trendlab.batch.plan import Plan
    from trendlab.batch.scores import Scores
    from trendlab.sources.opening import DataSource

Workers = Annotated[
    int | None, Option(metavar="N", min=1, max=256, help="How many local processes. By default one a core.")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Use the Dask cluster whose scheduler is at this address.")
]
_INTERRUPTED = 130
_LOG_SECONDS = 5.0


def batch(
    source: Source,
    steps: Scoring,
    output: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="The folder for the results. A rerun resumes.")
    ],
    specs: Specs = None,
    baseline: Baseline = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Score filters on every series of a file.

    Writes scores.csv, failures.csv and summary.csv, and the tables pooled over the series, such as lags.csv.
    --series keeps only the series that match.
    """
    from filters.errors import TrendlabError
    from trendlab.batch.planning import plan_for

    if workers and scheduler is not None:
        raise TrendlabError(
            "--workers counts local processes, and a cluster has its own. Leave one out.", "bad-option"
        )
    for spec in {spec for spec in specs or () if specs and specs.count(spec) > 1}:
        raise TrendlabError(f"The filter '{spec[:80]}' is given twice. Keep one.", "bad-option")
    opened = source.opened(**steps, baseline=baseline and baseline - 1)
    plan = plan_for(opened, specs_for(opened, specs))
    try:
        scores = _run(opened, plan, output, workers, scheduler)
    except KeyboardInterrupt:
        tell("Stopped. Finished series are kept: run the same command again to resume.")
        raise Exit(_INTERRUPTED) from None
    _conclude(scores, plan, output)


def _run(opened: DataSource, plan: Plan, output: Path, workers: int | None, scheduler: str | None) -> Scores:
    from trendlab.batch.cluster import connected, run_on_cluster
    from trendlab.batch.folder import Folder
    from trendlab.batch.local import run_locally, usual_workers

    panel = opened.panel
    tell_notes(opened.reading.notes)
    with contextlib.ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(connected(scheduler))
        folder = stack.enter_context(Folder.opened(output, panel, plan))
        remaining = folder.remaining
        if done := len(panel) - len(remaining):
            tell(f"Resuming: {done:,} of {len(panel):,} series are already done.")
        if client is None:
            results = run_locally(remaining, plan, workers or usual_workers())
        else:
            tell(*["The cluster has no workers yet. Waiting for one."] * (not client.nthreads()))
            results = run_on_cluster(remaining, plan, client)
        stack.enter_context(contextlib.closing(results))
        for number, scores in stack.enter_context(_with_progress(results, done, len(panel))):
            folder.add(number, scores)
        return folder.finish()


@contextlib.contextmanager
def _with_progress(
    results: Iterator[tuple[int, Scores]], done: int, total: int
) -> Iterator[Iterator[tuple[int, Scores]]]:
    """A bar on a terminal; elsewhere a line every few seconds."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    if not sys.stderr.isatty():
        yield _logged(results, done, total)
        return
    with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True)) as bar:
        yield iter(bar.track(results, total=total, completed=done, description="Scoring"))


def _logged(results: Iterator[tuple[int, Scores]], done: int, total: int) -> Iterator[tuple[int, Scores]]:
    due = 0.0
    for count, result in enumerate(results, done + 1):
        yield result
        if time.monotonic() >= due:
            tell(f"{count:,} of {total:,} series done.")
            due = time.monotonic() + _LOG_SECONDS


def _conclude(scores: Scores, plan: Plan, output: Path) -> None:
    from filters.errors import TrendlabError
    from trendlab.batch.folder import FAILURES
    from trendlab.batch.summary import Spread

    failed = {number for number, _, _ in scores.failures()}
    if not scores.scored.any():
        raise TrendlabError(
            f"No series could be scored; {output / FAILURES} has each reason. The first: "
            f"{scores.reasons[0][0]}",
            "bad-option",
        )
    tell(f"Scored {scores.scored.sum():,} of {len(scores):,} series. The results are in {output}.")
    if failed:
        tell(f"{len(failed):,} failed with some or all filters: see {FAILURES}.")
    if len(plan.specs) > 1:
        shares = Spread.of(scores, "overall", plan.scoring.baseline).win_shares
        wins = (f"{spec} {share:.0%}" for spec, share in zip(plan.specs, shares, strict=True))
        tell(f"Best overall: {'; '.join(wins)}.")
