import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import psutil
import pytest

import filters
from app.cli import main
from app.runtime import chunks
from filters.analysis.scoring.scoreboard import Scoring
from filters.core.progress import reporting
from filters.errors import TrendlabError
from filters.methods import registry
from filters.spec import parse
from tests.app.studies import new_jobs
from tests.panels import assert_scores, boards, panel, read_scores, written
from tests.samples import wavy
from tests.serving import ROOT
from trendlab.batch import local
from trendlab.batch.folder import Folder
from trendlab.batch.plan import Plan, score
from trendlab.batch.pool import Pool
from trendlab.batch.scores import COLUMNS, Scores
from trendlab.batch.summary import Spread
from trendlab.figures.many import share_text
from trendlab.reading.sources import read_source

SPECS = ["henderson", "hp:lambda=1600", "moving-average"]
FILTERS = [f"--filter={spec}" for spec in SPECS]
PLAN = Plan(specs=tuple(SPECS), question="trend", scoring=Scoring("run"))
FILES = ("scores.csv", "failures.csv", "summary.csv")
KILLED_AFTER_FIVE = """
import os, signal, sys
from trendlab.batch.folder import Folder
from app.cli import main

def add(folder, number, scores, add=Folder.add, added=[]):
    add(folder, number, scores)
    added.append(number)
    if len(added) == 5:
        os.kill(os.getpid(), signal.SIGKILL)

Folder.add = add
main(sys.argv[1:])
"""


@pytest.fixture
def batch(capsys):
    """Runs the command, and gives what it said."""

    def run(*arguments, status=0):
        with pytest.raises(SystemExit) as stop:
            main(["batch", *map(str, arguments)])
        out, said = capsys.readouterr()
        assert (stop.value.code, out) == (status, ""), said
        return said

    return run


@pytest.fixture
def scored_here(monkeypatch):
    """Spares a test the start of worker processes, and lists the series that were scored."""
    names = []

    def run(series, plan, workers):
        for number, found in series.items():
            names.append(found.name)
            yield number, score(found, plan)

    monkeypatch.setattr(local, "run_locally", run)
    return names


def found_in(frame, folder):
    return read_source(str(written(frame, folder / "panel.csv"))).series


@pytest.mark.slow
def test_scores_and_summary_are_those_of_the_library(batch, tmp_path):
    frame, output = panel(9), tmp_path / "out"
    frame.iloc[:20, 3] = np.nan
    said = batch(written(frame, tmp_path / "panel.csv"), *FILTERS, "-o", output, "--workers=2")
    expected = boards(frame, SPECS)
    assert_scores(read_scores(output / "scores.csv"), expected)
    assert "Scored 9 of 9 series" in said
    assert pd.read_csv(output / "failures.csv").empty

    summary = pd.read_csv(output / "summary.csv", index_col=["measure", "filter"])
    errors, delays = (expected[key].unstack()[SPECS] for key in ("error", "delay"))
    for key, figures in (("error", errors.div(errors["henderson"], axis=0)), ("delay", delays)):
        deciles = figures.quantile(np.linspace(0, 1, 11)).T
        np.testing.assert_allclose(summary.loc[key].loc[SPECS, "min":"max"], deciles)
        best = figures.eq(figures.min(axis=1), axis=0)
        np.testing.assert_allclose(summary.loc[key, "wins"], best.div(best.sum(axis=1), axis=0).sum())


def test_every_option_reaches_the_scores(batch, scored_here, tmp_path):
    frame, output, specs = panel(2, 320), tmp_path / "out", ["double-hp", "cf"]
    options = "--log --normalise --baseline=2 --last=200 --benchmark=cf --rule=run:k=4 --start=2001"
    options += " --end=2025 --score-from=2011 --score-to=2022 --without-2020 -f double-hp -f cf"
    batch(written(frame, tmp_path / "panel.csv"), *options.split(), "-o", output)
    evaluation = {"benchmark": "cf", "rule": "run:k=4", "start": "2011", "end": "2022", "without_2020": True}
    expected = boards(
        frame["2001":"2025"], specs, log=True, normalise=True, baseline=1, last=200, **evaluation
    )
    assert_scores(read_scores(output / "scores.csv"), expected)


def test_a_failure_has_its_reason_and_stops_nothing(batch, scored_here, tmp_path):
    frame, output, specs = panel(5), tmp_path / "out", ["henderson", "moving-average:length=101"]
    frame.loc["2005-03-01", "s000"] = np.nan
    frame.loc["2006-07-01", "s001"] = 0
    frame.iloc[:60, 2] = np.nan
    source = written(frame, tmp_path / "panel.csv")
    said = batch(source, "-f", specs[0], "-f", specs[1], "--log", "-o", output)
    assert "Scored 3 of 5 series" in said and "3 failed" in said
    failures = pd.read_csv(output / "failures.csv", index_col="series").fillna("")
    assert failures["filter"].to_dict() == {"s000": "", "s001": "", "s002": specs[1]}
    assert "Mar 2005" in failures.loc["s000", "reason"]
    assert "Jul 2006" in failures.loc["s001", "reason"]
    with pytest.raises(TrendlabError) as refusal:
        filters.compare(frame["s002"].dropna(), specs[1:], log=True)
    assert failures.loc["s002", "reason"] == str(refusal.value)
    expected = boards(frame[["s002"]], specs[:1], log=True), boards(frame.iloc[:, 3:], specs, log=True)
    assert_scores(read_scores(output / "scores.csv"), pd.concat(expected))


def test_a_batch_that_scores_nothing_is_a_refusal(batch, scored_here, tmp_path):
    said = batch(written(panel(2, 8), tmp_path / "panel.csv"), *FILTERS, "-o", tmp_path / "out", status=2)
    assert "No series could be scored" in said and "failures.csv" in said
    # The benchmark is too long for these series, which is one failure each and not one a filter.
    assert list(pd.read_csv(tmp_path / "out/failures.csv")["series"]) == ["s000", "s001"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGKILL")
def test_a_killed_run_resumes_without_loss_or_duplicates(batch, scored_here, tmp_path):
    frame, output = panel(12), tmp_path / "out"
    arguments = [written(frame, tmp_path / "panel.csv"), *FILTERS, "--workers=1", "-o"]
    command = [sys.executable, "-c", KILLED_AFTER_FIVE, "batch", *arguments, output]
    # The worker shares the pipe, so this returns only when that has gone too.
    killed = subprocess.run(command, cwd=ROOT, stderr=subprocess.PIPE, timeout=120)
    assert killed.returncode == -signal.SIGKILL, killed.stderr
    assert_scores(read_scores(output / "scores.csv"), boards(frame.iloc[:, :5], SPECS))

    # As after a power cut: one record is damaged, and the last one and the table are torn.
    records = (output / "batch.journal").read_bytes().splitlines(keepends=True)
    records[1] = records[1][:100] + records[1][100:].swapcase()
    (output / "batch.journal").write_bytes(b"".join(records)[:-40])
    (output / "scores.csv").write_bytes((output / "scores.csv").read_bytes()[:-40])

    assert "Resuming: 3 of 12" in batch(*arguments, output)
    assert scored_here == ["s001", *frame.columns[4:]]
    assert "Resuming: 12 of 12" in batch(*arguments, output)
    assert len(scored_here) == 9
    batch(*arguments, tmp_path / "unbroken")
    for name in FILES:
        assert (output / name).read_bytes() == (tmp_path / "unbroken" / name).read_bytes()


def test_a_folder_takes_only_the_batch_that_began_it(batch, scored_here, tmp_path):
    frame, output = panel(2), tmp_path / "out"
    source = written(frame, tmp_path / "panel.csv")
    batch(source, *FILTERS, "-o", output)
    before = {path.name: path.read_bytes() for path in output.iterdir()}
    frame.iloc[70, 1] += 0.0001
    for arguments, difference in (
        ([source, *FILTERS[:2]], "filters"),
        ([source, *FILTERS, "--last=80"], "number of vintages"),
        ([source, *FILTERS, "--log"], "preparation"),
        ([source, *FILTERS, "--without-2020"], "scoring"),
        ([written(frame, tmp_path / "revised.csv"), *FILTERS], "data"),
    ):
        assert f"in its {difference}. Give another folder" in batch(*arguments, "-o", output, status=2)
    assert {path.name: path.read_bytes() for path in output.iterdir()} == before

    (output / "batch.json").unlink()
    assert "scores.csv of unknown origin" in batch(source, *FILTERS, "-o", output, status=2)
    assert "Cannot write to" in batch(source, *FILTERS, "-o", source, status=2)


def test_two_batches_cannot_share_a_folder(batch, tmp_path):
    with Folder.opened(tmp_path / "out", found_in(panel(2), tmp_path), PLAN):
        assert "Another batch" in batch(tmp_path / "panel.csv", *FILTERS, "-o", tmp_path / "out", status=2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-f hendersen", "hendersen"),
        ("-f hp -f hp", "twice"),
        ("-f hp --baseline=2", "baseline"),
        ("-f hp --rule=zigzag", "zigzag"),
        ("-f hp --score-from=soon", "soon"),
        ("-f hp --series=absent", "absent"),
        ("-f hp --workers=2 --scheduler=unused", "Leave one out"),
    ],
)
def test_a_bad_plan_is_refused_before_anything_is_written(batch, tmp_path, arguments, cause):
    source = written(panel(2), tmp_path / "panel.csv")
    assert cause in batch(source, *arguments.split(), "-o", tmp_path / "out", status=2)
    assert not (tmp_path / "out").exists()


def test_names_stay_text_and_stay_apart(batch, scored_here, tmp_path):
    frame = panel(6).set_axis(["=cmd|' /C calc'!A0", "@SUM(1)", "Sales", "SALES", '../a,"b"', "+gap"], axis=1)
    frame.iloc[50, 5] = np.nan
    batch(written(frame, tmp_path / "panel.csv"), "-f", "henderson", "-o", tmp_path / "out")
    scores, failures = (pd.read_csv(tmp_path / "out" / name) for name in FILES[:2])
    assert list(scores["series"]) == ["'=cmd|' /C calc'!A0", "'@SUM(1)", "Sales", "SALES", '../a,"b"']
    np.testing.assert_allclose(scores["error"], boards(frame.iloc[:, :5], ["henderson"])["error"])
    assert list(failures["series"]) == ["'+gap"]
    assert not failures["reason"][0].startswith("+")


@pytest.mark.slow
def test_a_dead_worker_is_replaced_and_a_series_that_always_kills_it_is_reported(tmp_path, monkeypatch):
    series, deaths, pack = found_in(panel(2), tmp_path), ["s000", "s001", "s001"], local.packed

    def fatal(found):
        if found.name in deaths:
            deaths.remove(found.name)
            (worker,) = set(psutil.Process().children()) - others
            worker.kill()
        return pack(found)

    others = set(psutil.Process().children())
    monkeypatch.setattr(local, "packed", fatal)
    results = dict(local.run_locally(dict(enumerate(series)), PLAN, 1))
    np.testing.assert_allclose(results[0].values, score(series[0], PLAN).values)
    assert list(results[1].failures()) == [(0, None, local.WORKER_DIED)]
    assert not deaths and set(psutil.Process().children()) <= others


def test_cancelling_stops_a_worker_in_the_middle_of_a_series(tmp_path, monkeypatch):
    others, stuck, pack = set(psutil.Process().children()), [], local.packed

    def endless(found):
        (worker,) = set(psutil.Process().children()) - others
        worker.suspend()
        stuck.append(worker)
        return pack(found)

    def cancel(_):
        if stuck:
            raise KeyboardInterrupt

    monkeypatch.setattr(local, "packed", endless)
    with pytest.raises(KeyboardInterrupt), reporting(cancel):
        list(local.run_locally(dict(enumerate(found_in(panel(3), tmp_path))), PLAN, 1))
    assert len(stuck) == 1 and not stuck[0].is_running()


@pytest.mark.parametrize("name", registry())
def test_the_dashboard_can_size_up_any_method_with_its_defaults(name, tmp_path):
    series, plan = found_in(panel(1), tmp_path), Plan(specs=(name,))
    assert local.is_large(series, plan) == parse(name).with_defaults(wavy()).slow
    assert local.is_large(series * (local.MOST_REPLAYS_IN_PROCESS + 1), plan)


def test_a_cancelled_run_of_the_dashboard_keeps_its_finished_chunks(tmp_path, monkeypatch):
    frame, store, names = panel(7), new_jobs().store, []
    series = found_in(frame, tmp_path)
    monkeypatch.setattr(chunks, "CHUNK", 2)
    monkeypatch.setattr(chunks, "score", lambda found, plan: names.append(found.name) or score(found, plan))

    def cancel(fraction):
        if fraction >= 5 / 7:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), reporting(cancel):
        chunks.scored_in_chunks(series, PLAN, store, "key")
    names.clear()
    scores = chunks.scored_in_chunks(series, PLAN, store, "key")
    assert names == ["s004", "s005", "s006"]
    np.testing.assert_allclose(scores["error"].ravel(), boards(frame, SPECS)["error"])


def test_rounding_does_not_hide_the_exceptions():
    assert [share_text(won / 2404) for won in (0, 1, 1202, 2403, 2404)] == [
        "0%",
        "<1%",
        "50%",
        ">99%",
        "100%",
    ]


def test_ties_share_a_win_and_a_blank_cannot_win():
    values = np.full((4, 3, len(COLUMNS)), np.nan)
    values[:3, :, COLUMNS.index("delay")] = [[1, 1, 2], [np.nan, 3, 2], [0, 5, 5]]
    values[:2, :, COLUMNS.index("error_bias")] = [[-4, 1, 2], [-1, 2, 3]]
    scores = Scores(values, [[""] * 3] * 4, Pool.blank(3, 4))
    assert Spread.of(scores, "delay", 0).win_shares == pytest.approx([1.5 / 3, 0.5 / 3, 1 / 3])
    assert list(Spread.of(scores, "error_bias", 0).wins) == [1, 1, 0]
