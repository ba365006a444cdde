"""Release day on the command line, and in the dashboard's replies."""

import base64
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import filters
from app.web.drawing import drawing, encoded
from app.web.export_replies import exported
from app.web.file_replies import file_reply
from app.web.many_replies import many_reply
from app.web.request import Request
from filters.errors import TrendlabError
from filters.series import Series
from tests.app.studies import Page, new_jobs, text_of, workspace
from tests.releases import command, release, shop
from trendlab import Study
from trendlab.study.workspace import Workspace

FIXTURES = Path(__file__).parents[2] / "fixtures"
SHOCK = "outlier:2005-04"


def sent(data):
    return {"name": "shop.csv", "content": base64.b64encode(data.to_csv().encode()).decode()}


@pytest.mark.slow
def test_update_reads_the_file_as_before_and_never_harms_the_old_workspace(capsys, tmp_path):
    old, new, file = tmp_path / "old.json", tmp_path / "new.json", tmp_path / "shop.csv"
    # Without its order, such a date could be read either way.
    shop(150).to_csv(file, date_format="%d/%m/%Y")
    Study(file, "hp", series="Fuel", shocks=SHOCK, date_order="dmy").save(old)
    content = old.read_bytes()
    shop(151).to_csv(file, date_format="%d/%m/%Y")
    table, said = command(capsys, "update", old, file, "-o", new)
    assert list(table) == ["date", "before", "revised_data", "new_data", "after"]
    np.testing.assert_allclose(table["after"], filters.estimate(shop(151)["Fuel"], "hp", shocks=[SHOCK]))
    assert "and added Jul 2012" in said
    np.testing.assert_allclose(command(capsys, "run", new)[0]["estimate"], table["after"])

    assert "source of the data" in command(capsys, "update", old, file, "-o", old, status=2)[1]
    assert "not a workspace" in command(capsys, "update", file, old, "-o", new, status=2)[1]
    new.unlink()
    (shop(151) * 10).to_csv(file)
    assert "Use --accept" in command(capsys, "update", old, file, "-o", new, status=2)[1]
    shop(151, ("A", "B", "C")).drop(columns="B").to_csv(file)
    assert "None of the file's 2" in command(capsys, "update", old, file, "-o", new, "--accept", status=2)[1]
    assert not new.exists()
    assert "Accepted" in command(capsys, "update", old, file, "-o", new, "--accept", "--series", "C")[1]
    assert old.read_bytes() == content


def test_run_all_goes_on_past_a_bad_series_and_the_view_downloads_the_same(capsys, tmp_path):
    frame = shop(150, ("=Food", "Fuel", "Shoes"))
    frame.iloc[40, 1] = np.nan
    frame.to_csv(file := tmp_path / "shop.csv")
    table, said = command(capsys, "run", file, "--all", "-f", "henderson", "--first")
    assert list(table) == ["series", "date", "value", "estimate", "first_estimate"]
    assert list(table["series"].unique()) == ["'=Food", "Shoes"]
    assert "'Fuel' has a gap at May 2003" in said
    alone, _ = command(capsys, "run", file, "--series", "Shoes", "-f", "henderson", "--first")
    pd.testing.assert_frame_equal(table[150:].drop(columns="series").reset_index(drop=True), alone)
    asked = {"workspace": workspace().model_dump(), "file": sent(frame), "kind": "estimates"}
    (tmp_path / "got.csv").write_bytes(base64.b64decode(many_reply(asked, new_jobs())["download"]["content"]))
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "got.csv"), table.iloc[:, :4])
    nothing, said = command(
        capsys, "run", file, "--all", "-f", "henderson:length=99", "--end", "2001", status=2
    )
    assert nothing is None
    assert "No series could be used" in said


def test_a_workspace_of_format_2_opens_whole_and_updates_in_one_step(capsys, tmp_path):
    table, _ = command(capsys, "run", FIXTURES / "workspace-2.json", "--all")
    expected = filters.estimate(shop(61)["Fuel"], "hp", shocks=["shift:2002-04"])
    np.testing.assert_allclose(table.query("series == 'Fuel'")["estimate"], expected)
    shop(62).to_csv(tmp_path / "shop.csv")
    table, _ = command(
        capsys, "update", FIXTURES / "workspace-2.json", tmp_path / "shop.csv", "-o", tmp_path / "new.json"
    )
    np.testing.assert_allclose(table.query("series == 'Fuel'")["before"][:61], expected)
    first = Study.open(tmp_path / "new.json")["Food"].first_estimates["henderson"]
    assert list(first[-3:]) == pytest.approx(
        [filters.estimate(release(size), "henderson").iloc[-1] for size in (60, 61, 62)]
    )


def test_published_vintages_of_format_1_become_a_record(tmp_path):
    table = pd.concat({str(size): release(size) for size in range(60, 70)}, axis=1)
    columns = [[name, [None if value != value else value for value in table[name]]] for name in table]
    data = {"name": "Sales", "frequency": "M", "dates": list(table.index.strftime("%Y-%m-%d"))}
    data |= {"values": columns[-1][1], "releases": columns}
    old = {"format": "trendlab-workspace", "version": 1, "settings": {"trend1": "hp"}, "data": data}
    (tmp_path / "1.json").write_text(json.dumps(old))
    Study.open(tmp_path / "1.json").save(tmp_path / "2.json")
    new = json.loads((tmp_path / "2.json").read_bytes())
    assert (new["version"], "releases" in new["data"]) == (2, False)
    assert len(json.dumps(new["data"])) < len(json.dumps(data)) / 2
    expected = Study(table, "hp", releases=True).first_estimates
    np.testing.assert_array_equal(Study.open(tmp_path / "2.json").first_estimates, expected)


@pytest.mark.parametrize(
    "damage",
    [
        lambda series: series.update(dates=7),
        lambda series: series["values"].pop(),
        lambda series: series["record"].update(previous=9),
        lambda series: series["record"]["releases"][0].update(differs=[[999, [1.0]]]),
    ],
)
def test_a_damaged_file_or_record_gets_a_message(damage, tmp_path):
    stored = json.loads((FIXTURES / "workspace-2.json").read_bytes())
    damage(stored["file"]["series"][0])
    (tmp_path / "bad.json").write_text(json.dumps(stored))
    with pytest.raises(TrendlabError, match="damaged"):
        Study.open(tmp_path / "bad.json")["Food"]


def dropped(data, current, **purpose):
    asked = {"file": sent(data), "current": current.model_dump(), **(purpose or {"fresh": True})}
    return json.loads(encoded(file_reply(asked, new_jobs())))


def asked_in(reply):
    return text_of(
        dict(each for each in reply["updates"] if each[0] == "file-update")["file-update"]["children"]
    )


@pytest.mark.slow
def test_a_dropped_file_updates_asks_or_is_just_another_file(tmp_path, monkeypatch):
    current = workspace(Series.from_pandas(shop(150)["Fuel"]), shocks=SHOCK, title="Ours")
    new = Workspace(**dropped(shop(151), current)["open"])
    assert {**new.settings, "series": ""} == {**current.settings, "series": ""}
    assert new.data.values == shop(151)["Fuel"].tolist()
    assert "for Jun 2012" in Page(new).text("changes-title")
    assert "nothing to update" in asked_in(dropped(shop(151), new))
    assert "older release" in asked_in(dropped(shop(149), current))
    assert dropped(shop(149)["Fuel"], current, accept=True)["updated"]
    assert asked_in(dropped(shop(151), workspace())) == ""

    monkeypatch.chdir(tmp_path)
    Path("trendlab-workspace.json").write_bytes(new.to_file())
    dialog = exported({"kind": "python", "workspace": new.model_dump()}, new_jobs())["dialog"]
    names = {}
    exec(dialog["children"][0].children, names)
    assert names["study"].changes["revised_data"].abs().max() > 0


@pytest.mark.parametrize("part", ["latest", "scores"])
def test_a_bad_series_in_the_side_panel_stops_no_other(part):
    space = workspace("upload:gone", view="many", many_show=part)
    reply = drawing(Request(workspace=space.model_dump(), file=sent(shop(150))), new_jobs())
    title = dict(each for each in json.loads(encoded(reply))["updates"] if each[0] == "many-title")
    assert "3 series" in text_of(title["many-title"]["children"])


def test_pasted_bare_numbers_update_without_a_second_question_about_their_start():
    def pasted(size):
        return {"name": "", "content": base64.b64encode("\n".join(map(str, release(size))).encode()).decode()}

    dated = pasted(150) | {"options": {"start": "2000-01", "frequency": "M"}}
    chosen = json.loads(encoded(file_reply({"file": dated}, new_jobs())))["chosen"]
    current = {"settings": {"series": chosen["key"], "trend1": "hp"}, "data": chosen["data"]}
    reply = file_reply({"file": pasted(151), "current": current, "fresh": True}, new_jobs())
    assert reply["open"]["data"]["values"] == release(151).tolist()


def test_new_months_beyond_a_gap_are_told_of_and_taken_in_once_it_is_filled():
    new = release(160)
    new.iloc[140] = np.nan
    cut = sent(new[:150]) | {"options": {"to": "2011-08"}}
    chosen = json.loads(encoded(file_reply({"file": cut}, new_jobs())))["chosen"]
    current = Workspace(settings={"series": chosen["key"], "trend1": "hp"}, data=chosen["data"])
    assert "new figures up to Apr 2013" in asked_in(dropped(new, current))
    filled = {
        "file": sent(new) | {"options": {"fill": "true"}},
        "current": current.model_dump(),
        "accept": True,
    }
    assert file_reply(filled, new_jobs())["open"]["data"]["dates"][-1] == "2013-04-01"


def test_a_dropped_release_renews_the_second_series(tmp_path):
    Study(shop(150), series="Food", against_series="Fuel").save(tmp_path / "work.json")
    new = dropped(shop(151), Workspace.from_file((tmp_path / "work.json").read_bytes()))["open"]
    assert new["second"]["values"] == shop(151)["Fuel"].tolist()
