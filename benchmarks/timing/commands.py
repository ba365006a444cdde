"""Whole commands on large inputs, beside the same commands of the first release."""

from __future__ import annotations

import contextlib
import io
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.timing.job import POINTS, VINTAGES, Row, duration

RELEASE = "a06ae41"
SERIES, DAYS = 2404, 20_000
SPECS = ("henderson", "local-polynomial", "rkhs", "fst", "cascade", "hp:lambda=1600")
_ROOT = Path(__file__).resolve().parents[2]
_FRED_MD = _ROOT.parent / "shared" / "series" / "fred_md_2026_01.csv"
_SAMPLE_SECONDS = 0.03
# Two runs of one command differ by this much.
_NOISE = 1.05


@dataclass(frozen=True)
class Cost:
    #: From starting the command to its end: imports, reading and writing are included.
    seconds: float
    #: The highest sum of resident memory over the command and its workers. Shared pages count in each.
    peak_mb: float

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {self.peak_mb:,.0f} MB"


def advise_rows() -> Iterator[Row]:
    with _scratch() as folder:
        ours, theirs = _beside_release(folder, 3, "advise", _days(folder))
    job, faster = f"`advise` on {DAYS:,} days", theirs.seconds / ours.seconds
    yield _row(job, ours, theirs, "3× faster", faster >= 3)


def workbook_rows() -> Iterator[Row]:
    with _scratch() as folder:
        filters = "--filter=henderson", "--filter=hp"
        ours, theirs = _beside_release(folder, 1, "report", _days(folder), *filters, output="all.xlsx")
    met = theirs.seconds >= 3 * ours.seconds and theirs.peak_mb >= 2 * ours.peak_mb
    yield _row(f"Workbook: two filters, {DAYS:,} days", ours, theirs, "3× faster, half the memory", met)


def batch_rows() -> Iterator[Row]:
    with _scratch() as folder:
        options = f"--last={VINTAGES}", "--workers=2", *(f"--filter={spec}" for spec in SPECS)
        ours, theirs = _beside_release(folder, 1, "batch", _panel(folder), *options, output="scores")
        assert len(pd.read_csv(folder / "ours-scores" / "scores.csv")) == SERIES * len(SPECS)
    met = ours.seconds <= _NOISE * theirs.seconds and ours.peak_mb <= _NOISE * theirs.peak_mb
    yield _row(f"`batch`: {SERIES:,} series, six filters", ours, theirs, "no slower or larger", met)


def report_rows() -> Iterator[Row]:
    with _scratch() as folder:
        options = "--all", "--filter=henderson", f"--last={VINTAGES}", "-o", folder / "all.pptx"
        cost = _run(_ROOT, "report", _panel(folder), *options)
    yield Row(f"`report --all`: {SERIES:,} series", str(cost), "", "", "", True)


def note_rows() -> Iterator[Row]:
    """Quick filters are the hard case, since drawing the note then counts for most beside scoring."""
    if not _FRED_MD.exists():
        return
    job = _FRED_MD, *(f"--filter={spec}" for spec in ("henderson", "rkhs", "cascade", "hp:lambda=1600"))
    with _scratch() as folder:
        batch = _run(_ROOT, "batch", *job, "-o", folder / "scores")
        for ending in ("html", "pptx", "xlsx"):
            note = _run(_ROOT, "report", *job, "--kind=methods", "-o", folder / f"note.{ending}")
            ratio = note.seconds / batch.seconds
            name, met = (
                f"Methods note as .{ending}: FRED-MD, four filters",
                ratio <= 2 and note.peak_mb < 1000,
            )
            yield Row(name, str(note), f"{batch}, `batch`", f"{ratio:.2f}× the time", "2×, and 1 GB", met)


def memory_rows() -> Iterator[Row]:
    with _scratch() as folder:
        source = _days(folder)
        for command in ("trumpet", "odds", "compare"):
            cost = _run(_ROOT, command, source, "--filter=hp")
            yield Row(
                f"`{command}` with `hp` on {DAYS:,} days", str(cost), "", "", "1 GB", cost.peak_mb < 1000
            )


def import_rows() -> Iterator[Row]:
    with _scratch() as folder:
        ours, theirs = _beside_release(folder, 7, "run", _panel(folder, 1), "--filter=henderson")
    yield _row(
        "`run` on one series: imports, mostly",
        ours,
        theirs,
        "no slower",
        ours.seconds <= _NOISE * theirs.seconds,
    )


def _row(job: str, ours: Cost, theirs: Cost, target: str, met: bool) -> Row:
    result = f"{ours.seconds / theirs.seconds:.2f}× the time, {ours.peak_mb / theirs.peak_mb:.2f}× the memory"
    return Row(job, str(ours), f"{theirs}, {RELEASE}", result, target, met)


@contextlib.contextmanager
def _scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def _panel(folder: Path, series: int = SERIES) -> Path:
    """Seeded series with drift, a cycle, a random walk and noise, each in its own proportions."""
    random, months = np.random.default_rng(0), np.arange(POINTS)[:, None]
    cycle = 4 * np.sin(2 * np.pi * months / random.uniform(30, 90, series) + random.uniform(0, 7, series))
    walk, noise = random.normal(size=(2, POINTS, series))
    values = 200 + 0.1 * months + cycle + 0.3 * walk.cumsum(axis=0) + random.uniform(0.2, 2, series) * noise
    dates = pd.date_range("1975-01-01", periods=POINTS, freq="MS", name="date")
    names = [f"series {number + 1}" for number in range(series)]
    pd.DataFrame(values, dates, names).to_csv(folder / "panel.csv", float_format="%.4f")
    return folder / "panel.csv"


def _days(folder: Path) -> Path:
    walk, noise = np.random.default_rng(0).normal(size=(2, DAYS))
    dates = pd.date_range("1970-01-01", periods=DAYS, name="date")
    pd.Series(200 + 0.3 * walk.cumsum() + noise, dates, name="value").to_csv(
        folder / "days.csv", float_format="%.4f"
    )
    return folder / "days.csv"


def _beside_release(folder: Path, times: int, *arguments: object, output: str = "") -> tuple[Cost, Cost]:
    """Each side's run of median time. They take turns."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=_ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / RELEASE, filter="data")
    for code in (folder / RELEASE, _ROOT):
        packages = [name for name in ("app", "filters", "trendlab") if (code / name).is_dir()]
        subprocess.run([sys.executable, "-m", "compileall", "-q", *packages], cwd=code, check=True)

    def run(code: Path, side: str) -> Cost:
        return _run(code, *arguments, *(("-o", folder / f"{side}-{output}") if output else ()))

    pairs = [(run(folder / RELEASE, "theirs"), run(_ROOT, "ours")) for _ in range(times)]
    theirs, ours = (
        sorted(side, key=lambda cost: cost.seconds)[times // 2] for side in zip(*pairs, strict=True)
    )
    return ours, theirs


def _run(code: Path, *arguments: object) -> Cost:
    with tempfile.TemporaryFile("w+") as log:
        command = [sys.executable, "-m", "app", *map(str, arguments)]
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=log, cwd=code)
        while process.poll() is None:
            peak = max(peak, _resident(process))
            time.sleep(_SAMPLE_SECONDS)
        seconds = time.perf_counter() - started
        if process.wait():
            log.seek(0)
            raise RuntimeError(f"{' '.join(command)} failed:\n{log.read()}")
    return Cost(seconds, peak / 1e6)


def _resident(root: psutil.Process) -> int:
    total = 0
    with contextlib.suppress(psutil.Error):
        for process in [root, *root.children(recursive=True)]:
            total += process.memory_info().rss
    return total
