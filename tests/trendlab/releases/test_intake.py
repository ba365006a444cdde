"""Releases that come in part, with a gap, without dates, or for more than the first series."""

import json

import numpy as np
import pandas as pd
import pytest

import filters
from filters.errors import TrendlabError
from tests.releases import command, release, shop
from tests.shared import real_series
from trendlab import Study
from trendlab.data.stored import StoredSeries
from trendlab.panel.whole_file import WholeFile, identity
from trendlab.releases.intake import updated
from trendlab.settings import per_series
from trendlab.sources.opening import workspace_at

pytestmark = pytest.mark.filterwarnings("ignore::filters.errors.TrendlabWarning")


def notes(study):
    return {note.code: note.text for note in study.notes}


def saved(study, folder):
    study.save(folder / "work.json")
    return workspace_at(folder / "work.json")


def written(data, path):
    data.rename_axis("date").to_csv(path)
    return path


@pytest.mark.parametrize("months", [3, 13, 25])
def test_the_end_of_a_benchmarked_release_keeps_the_history(months):
    table = real_series("vintages_payems")
    old, new = (table[name].dropna().rename("PAYEMS") for name in ("2025-01", "2025-02"))
    study = Study(old, "henderson").updated(new[-months:], accept=True)
    assert study.estimates.index.equals(new.index)
    assert "other-figures" not in notes(study) or months == 3


def test_an_extract_under_the_same_name_never_drops_the_past():
    study = Study(release(150)).updated(release(151, seed=5)[-13:], accept=True)
    assert len(study.estimates) == 151
    with pytest.raises(TrendlabError, match="would be dropped"):
        Study(release(150)).updated(release(151, seed=5, name="Orders")[-13:])


@pytest.mark.parametrize("form", ["2012-07-01", "2012-07", "Jul 2012", "2012M07", None])
def test_a_file_with_only_the_new_month_is_an_update(form, tmp_path):
    old, new = release(150), release(151)[-1:]
    (tmp_path / "july.csv").write_text(f"date,Sales\n{form},{new.iloc[0]}\n")
    study = Study(old, "hp").updated(tmp_path / "july.csv" if form else new)
    np.testing.assert_allclose(study.estimates["hp"], filters.estimate(pd.concat([old, new]), "hp"))
    assert "only Jul 2012" in notes(study)["extract"]


def test_one_row_updates_a_whole_file_and_a_quarterly_series(tmp_path):
    first = Study(written(shop(150), tmp_path / "june.csv"), "hp")
    study = first.updated(written(shop(151)[-1:], tmp_path / "july.csv"))
    assert study.estimates.dropna().shape == (151, 3)
    quarters = release(150).resample("QS").mean()
    (tmp_path / "q.csv").write_text(f"date,Sales\n2012 Q2,{quarters.iloc[-1]}\n")
    assert len(Study(quarters[:-1]).updated(tmp_path / "q.csv").estimates) == len(quarters)


def test_one_figure_unlike_the_rest_is_in_doubt():
    with pytest.raises(TrendlabError, match="starts only in"):
        Study(release(150)).updated(release(151)[-1:] * 10)


@pytest.mark.parametrize("as_file", [False, True])
def test_bare_numbers_start_where_the_old_ones_did(as_file, tmp_path):
    def bare(size):
        np.savetxt(tmp_path / f"{size}.txt", release(size), fmt="%.3f")
        return tmp_path / f"{size}.txt" if as_file else release(size).to_numpy()

    study = Study(bare(150), "hp", start="2000-01", frequency="M").updated(bare(151))
    np.testing.assert_allclose(study.estimates["hp"], filters.estimate(release(151), "hp"))


def test_new_months_beyond_a_gap_are_reported_and_can_be_taken_in():
    old, new = release(150), release(160)
    new[:150] = old
    old.iloc[140] = new.iloc[140] = np.nan
    first = Study(old, end="2011-08")
    said = notes(first.updated(new))
    assert "same-release" not in said
    assert "up to Apr 2013" in said["beyond-span"]


def test_a_second_series_from_the_same_file_is_updated_and_another_is_noted(tmp_path):
    june, july = (written(shop(size), tmp_path / f"{size}.csv") for size in (150, 151))
    study = Study(june, series="Food", against_series="Fuel").updated(july)
    assert saved(study, tmp_path).second.values == shop(151)["Fuel"].tolist()
    assert "second-not-updated" not in notes(study)
    study = Study(june, series="Food", against=release(150, 7, "Orders")).updated(july)
    assert "'Orders', was not updated, and still ends in Jun 2012" in notes(study)["second-not-updated"]


def test_an_update_leaves_a_past_date_and_says_so(tmp_path, capsys):
    Study(release(150), title="Ours").save(path := tmp_path / "work.json")
    stored = json.loads(path.read_bytes())
    stored["settings"]["asof"] = "2009-08"
    path.write_text(json.dumps(stored))
    _, said = command(capsys, "update", path, written(release(151), tmp_path / "a.csv"), "-o", tmp_path / "b")
    assert "was as of 2009-08" in said
    settings = workspace_at(tmp_path / "b").settings
    assert (settings["title"], "asof" in settings) == ("Ours", False)


def test_the_open_series_of_a_whole_file_is_updated_although_it_gains_a_gap(tmp_path):
    workspace = saved(Study(shop(150), own={"Fuel": {"shocks": "shift:2005-04"}}), tmp_path)
    whole = WholeFile.restored(workspace)
    settings = per_series.entered(workspace.settings, identity(whole.series[1])) | {"view": "brief"}
    workspace = workspace.model_copy(update={"settings": settings})
    new = shop(151)
    new.iloc[100, 1] = np.nan
    update = updated(workspace.holding(StoredSeries.of(whole.dataset(whole.series[1]))), new, {})
    assert (update.workspace.data.dates[-1], update.workspace.data.filled) == ("2012-07-01", ["2008-05-01"])
    assert update.workspace.settings.items() >= {"shocks": "shift:2005-04", "view": "brief"}.items()
    assert "gap-filled" in [note.code for note in update.notes]
