import numpy as np
import pandas as pd
import pytest

import filters
import trendlab
from filters.analysis.turns.turning import PEAK, TROUGH, parse_rule
from filters.errors import TrendlabError, TrendlabWarning
from tests.releases import release, shop
from tests.samples import wavy
from trendlab import Study
from trendlab.releases.turn_changes import TurnChange, turn_changes
from trendlab.settings import per_series as own

OWN = {"Fuel": {"filters": "hp", "shocks": "shift:2005-04", "title": "Petrol"}}


@pytest.mark.slow
def test_each_series_keeps_its_own_filter_and_shocks_through_a_saved_update(tmp_path):
    first = Study(shop(150), "henderson", own=OWN, log=True)
    first.save(tmp_path / "shop.json")
    study, new = Study.open(tmp_path / "shop.json").updated(shop(151).iloc[:, ::-1]), shop(151)
    assert list(study.estimates) == [("Food", "henderson"), ("Fuel", "hp"), ("Shoes", "henderson")]
    expected = filters.estimate(new["Fuel"], "hp", log=True, shocks=["shift:2005-04"])
    np.testing.assert_allclose(study.estimates["Fuel", "hp"], expected)
    np.testing.assert_allclose(
        study.estimates["Food", "henderson"], filters.estimate(new["Food"], "henderson", log=True)
    )
    alone = Study(shop(150)["Fuel"], "hp", log=True, shocks="shift:2005-04").updated(new["Fuel"])
    pd.testing.assert_frame_equal(study.changes.loc["Fuel"], alone.changes, check_index_type=False)
    pd.testing.assert_frame_equal(study["fuel"].first_estimates, alone.first_estimates)
    assert "Petrol" in study["Fuel"].plot("changes").layout.title.text
    assert len(first.estimates) == 150
    study.save(tmp_path / "shop.json")
    assert trendlab.read(tmp_path / "shop.json", "Fuel", published=True).count().tolist() == [150, 151]


def test_series_that_come_go_change_name_or_break():
    study, new = (
        Study(shop(150), own=OWN),
        shop(151, ("Food", "Motor fuel", "Shoes", "Toys")).drop(columns="Food"),
    )
    new.iloc[50, 1] = np.nan
    with pytest.raises(TrendlabError, match="'Fuel': The file calls its series 'Motor fuel'"):
        study.updated(new)
    study = study.updated(new, accept=True)
    assert study.names == ["Food", "Motor fuel", "Shoes", "Toys"]
    assert {"not-updated", "new-series", "gap"} <= {note.code for note in study.notes}
    with pytest.warns(TrendlabWarning, match="'Shoes' has a gap"):
        assert study.estimates.count().to_dict() == {
            ("Food", "henderson"): 150,
            ("Motor fuel", "hp"): 151,
            ("Toys", "henderson"): 151,
        }
    assert study.changes.loc["Toys"].count().tolist() == [0, 0, 0, 151]
    with pytest.raises(TrendlabError, match="none of the workspace's series"):
        study.updated(release(151, 9, "Hats"), accept=True)


def test_swapped_columns_are_a_doubt():
    with pytest.raises(TrendlabError, match=r"'Food': Its figures.*another series.*Likewise 'Fuel'"):
        Study(shop(150)).updated(shop(151, ("Fuel", "Food", "Shoes")))


def test_namesakes_are_not_paired_by_guesswork():
    with pytest.raises(TrendlabError, match="Several series are called 'Food'"):
        Study(shop(150, ("Food", "Food"))).updated(shop(151, ("Food", "Food")))


def test_those_that_need_attention_come_first():
    frame = pd.DataFrame({"Calm": np.arange(150) + release(150) / 10, "Flat": 1.0, "Jump": release(150, 2)})
    frame["Turn"] = frame["Calm"] - 4 * np.maximum(np.arange(150) - 146, 0) + release(150, 1)
    frame.iloc[-1, 2] += 40
    study = Study(frame, releases=False)
    with pytest.warns(TrendlabWarning, match="'Jump': Jun 2012 looks like a shock"):
        table = study.latest
    assert list(table.index) == ["Jump", "Turn", "Calm", "Flat"]
    assert table.loc["Turn", "news"] == "a peak in or near Jan 2012"
    assert (table.loc["Jump", "direction"], np.isnan(table.loc["Jump", "rising"])) == (
        "a shock hides the direction",
        True,
    )
    assert table.loc["Calm", "direction"] == "almost certainly rising"
    assert "constant" in table.loc["Flat", "problem"]
    assert study.plot().layout.title.text.startswith(
        "Of 4 series, 1 has an exceptional figure, 1 shows a new turn"
    )


def test_the_scoreboards_charts_by_name():
    specs, frame = ["henderson", "hp"], shop(150)
    study = Study(frame, specs)
    best = [filters.compare(frame[name], specs)["error"].idxmin() for name in frame]
    assert study.plots == ["latest", "wins", "distribution"]
    assert list(study.plot("wins", measure="error").data[0].x) == pytest.approx(
        [100 * best.count(each) / 3 for each in specs]
    )
    with pytest.raises(TrendlabError, match=r"study\[name\]"):
        study.plot("trumpet")


def test_settings_changed_while_a_series_is_open_become_its_own():
    shared = {"trend1": "henderson", "trend2": "hp", "log": "true", "title": "Beside", "view": "many"}
    assert own.left(own.entered(shared, "a")) == shared
    opened = own.entered(shared, "a") | {"shocks": "shift:2005-04"}
    assert "title" not in opened
    del opened["trend2"], opened["log"]
    closed = own.left(opened)
    assert own.owners(closed) == {"a": {"shocks": "shift:2005-04", "log": "", "trend1": "henderson"}}
    assert shared.items() <= closed.items()
    assert own.entered(closed, "b")["trend2"] == "hp"
    assert not {"trend2", "log"} & own.entered(closed, "a").keys()


def test_turns_that_appear_move_and_go():
    def line(*corners):
        return np.interp(np.arange(60), corners, np.arange(len(corners)) % 2)

    rule = parse_rule(None, "trend", wavy())
    assert turn_changes(line(0, 10, 20, 59), line(0, 11, 20, 50, 59), rule) == [
        TurnChange(PEAK, None, 50),
        TurnChange(PEAK, 10, 11),
    ]
    assert turn_changes(line(0, 10, 20, 59), line(0, 10, 59), rule) == [TurnChange(TROUGH, 20, None)]


@pytest.mark.slow
@pytest.mark.parametrize(("spec", "code"), [("nldf", "rough-odds"), ("one-sided-hp", "odds-of-benchmark")])
def test_the_latest_position_warns_of_its_odds(spec, code):
    frame = pd.DataFrame({"North": release(90), "South": release(90, 2)})
    for data, lead in ((frame, "'North', 'South': "), (frame["North"], "")):
        study = Study(data, spec, releases=False)
        with pytest.warns(TrendlabWarning, match="odds"):
            table = study.latest
        (text,) = (note["text"] for note in table.attrs["notes"] if note["code"] == code)
        assert text.startswith(lead) and ("North" in text) == bool(lead)
