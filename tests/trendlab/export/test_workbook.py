import io
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.app.studies import study
from tests.samples import wavy
from trendlab.export import replays
from trendlab.export import workbook as module
from trendlab.export.sheets import Sheet, written


@pytest.mark.parametrize("read_only", [False, True])
def test_blocks_of_numbers_read_back_exactly(read_only):
    numbers = np.array([[np.nan, 1e-300, 0.1 + 0.2], [-1e22, np.inf, 3.0], [1.5, 2.5, np.nan]])
    leads = [date(2020, 2, 29), date(1880, 1, 1), "=<a>,[&]"]
    content = written({"One": Sheet([["Date", "a", "b", "c"]], leads, numbers)})
    assert list(openpyxl.load_workbook(io.BytesIO(content), read_only)["One"].values)[1:] == [
        (datetime(2020, 2, 29), None, 1e-300, 0.1 + 0.2),
        ("1880-01-01", -1e22, None, 3.0),
        ("=<a>,[&]", 1.5, 2.5, None),
    ]


@pytest.mark.slow
def test_sheets_keep_to_the_cap_and_what_is_left_out_is_said(monkeypatch):
    chosen = study(wavy(), **{f"trend{slot}": f"hp:lambda={100 * slot}" for slot in range(1, 6)})

    def sheets():
        content = io.BytesIO(module.workbook(chosen))
        return pd.read_excel(content, sheet_name=None, header=None, engine="calamine")

    assert "Left out" not in set(sheets()["About"][0])
    monkeypatch.setattr(module, "MOST_SHEET_CELLS", 3000)
    found = sheets()
    assert max(sheet.size for sheet in found.values()) <= 3000
    said = " ".join(found["About"].set_index(0).loc["Left out", 1])
    assert f"'Vintages 5' has the latest {found['Vintages 5'].shape[1] - 1} of" in said
    first = found["Weights"].loc[lambda table: (table[0] == chosen.runs[0].label) & (table[1] == 0)]
    assert f"nearest {len(first)} lags" in said and "lacks the end filters" in said
    assert first[2].max() == 0 and first[3].sum() == pytest.approx(1, abs=1e-5)


@pytest.mark.slow
def test_a_replay_read_in_stretches_gives_the_same_sheets(monkeypatch):
    def sheets():
        return pd.read_excel(io.BytesIO(module.workbook(study(wavy()))), sheet_name=None, engine="calamine")

    whole = sheets()
    monkeypatch.setattr(replays, "_WHOLE_CELLS", 1000)
    monkeypatch.setattr(replays, "_STRETCH_CELLS", 8000)
    for name, sheet in sheets().items():
        pd.testing.assert_frame_equal(sheet, whole[name], obj=name)
