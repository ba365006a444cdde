"""Each named table has the same numbers in Python, on the command line and behind its CSV button."""

import base64
import io
import json
import re

import pandas as pd
import pytest

import trendlab
from app.cli import main
from app.pages import views
from app.web.drawing import encoded
from app.web.table_replies import series_table
from tests.app.studies import study as on_server
from tests.samples import wavy
from trendlab.batch.tables import csv_bytes
from trendlab.tables import table_named
from trendlab.text.csv_rows import csv_rows

pytestmark = [pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning"), pytest.mark.slow]
STARTS = "example:us-housing-starts"
CASES = {
    "trend": (["henderson", "rkhs"], {}),
    "cycle": (["double-hp", "cf"], {"reference": "nber", "against": "example:us-employment"}),
}


def read(text):
    return pd.read_csv(io.StringIO(text))


def printed(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(["table", *map(str, arguments)])
    return stop.value.code, *capsys.readouterr()


def served(question, **more):
    specs, keywords = CASES[question]
    settings = {f"{question}{slot}": spec for slot, spec in enumerate([*specs, ""], 1)}
    others = {key: value.removeprefix("example:") for key, value in keywords.items()}
    return on_server(question=question, **settings, **others, **more)


@pytest.mark.parametrize("question", CASES)
def test_three_ways_to_each_table(question, capsys):
    specs, keywords = CASES[question]
    study, server = trendlab.Study(STARTS, specs, **keywords), served(question)
    flags = [*(f"-f{spec}" for spec in specs), *(f"--{key}={value}" for key, value in keywords.items())]
    assert {"scoreboard", "lags", "deciles", "by-age", "scorecard"} <= set(study.tables)
    assert printed(capsys, STARTS, *flags)[1].split()[1:] == study.tables
    for name in set(study.tables) - {"advice"}:
        expected = read(csv_bytes(csv_rows(study.table(name))).decode())
        assert len(expected) or name == "likely-shocks", name
        pd.testing.assert_frame_equal(read(printed(capsys, STARTS, name, *flags)[1]), expected)
        content = base64.b64decode(series_table(server, f"table:{name}")["download"]["content"])
        pd.testing.assert_frame_equal(read(content.decode("utf-8-sig")), expected)
        shown = table_named(server, name)
        assert {len(row) for row in shown.rows} == {len(shown.headers)} or expected.empty, name


@pytest.mark.parametrize("question", CASES)
@pytest.mark.parametrize("view", ["gain", "revisions", "turns", "compare"])
def test_every_table_on_a_page_has_a_csv_button(view, question):
    switches = ["gain-details", "revision-details", "turn-details", "all-measures", "phases", "advice-paused"]
    study, names = served(question, **dict.fromkeys(switches, "true")), []
    for panel in views()[view].draw(study):
        body = encoded(panel.body)
        buttons = re.findall(r'"table:([\w-]+)"', body)
        assert len(buttons) >= body.count('"type":"Table"') - body.count(", continued"), panel.id
        names += buttons
    assert names
    assert set(names) <= set(trendlab.Study(STARTS, CASES[question][0], **CASES[question][1]).tables)


def test_a_table_s_controls_are_keywords_and_flags(capsys):
    narrow = trendlab.Study(STARTS).table("ranges", level=0.5)
    expected = trendlab.trumpet(STARTS, "henderson", level=0.5).iloc[-1]
    assert narrow["lower"].item() == expected["lower"]
    assert read(printed(capsys, STARTS, "ranges", "--set", "level=0.5")[1])["upper"].item() == pytest.approx(
        expected["upper"]
    )


def test_a_misspelt_name_is_corrected(capsys):
    code, out, err = printed(capsys, STARTS, "scorebord")
    assert (code, out) == (2, "")
    assert "Write scoreboard" in err


def test_the_tables_of_a_file(tmp_path, capsys):
    frame = pd.DataFrame({name: wavy(seed=seed).to_pandas() for seed, name in enumerate(["=A", "B", "C"])})
    frame.iloc[50, 2] = None
    frame.to_csv(tmp_path / "file.csv")
    study = trendlab.Study(tmp_path / "file.csv", ["henderson", "rkhs"])
    each = [trendlab.compare(frame[name], ["henderson", "rkhs"]) for name in ("=A", "B")]
    medians = pd.concat([board["false_turns"] for board in each], axis=1).median(axis=1)
    assert study.table("scoreboard")["false_turns"].tolist() == pytest.approx(medians.tolist())
    assert study.table("failures")["series"].tolist() == ["C"]
    scores = read(printed(capsys, tmp_path / "file.csv", "scores", "-fhenderson", "-frkhs")[1])
    assert scores["error"].tolist() == pytest.approx([error for board in each for error in board["error"]])
    assert scores["series"][0] == "'=A"
    assert json.dumps(study.table("scores").attrs)
