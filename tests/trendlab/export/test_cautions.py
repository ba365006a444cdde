import html
import io
import zipfile

import numpy as np
import pandas as pd
import pptx
import pytest

import trendlab
from filters.series import Series
from tests.app.studies import study
from tests.shared import real_series
from trendlab.export.pack import Told
from trendlab.study.evaluation import Evaluation
from trendlab.study.scores import Scores
from trendlab.tables.scores import scoreboard_table
from trendlab.tables.table import Cell

TIME = np.arange(96)
NOISE = np.random.default_rng(0).normal(size=96)
DATES = pd.date_range("2010-01-01", periods=96, freq="MS")
SEASONAL = pd.Series(100 + TIME / 3 + 8 * np.sin(TIME * np.pi / 6) + NOISE, DATES, name="a")


def text_of(path):
    if path.suffix == ".pptx":
        shapes = (shape for slide in pptx.Presentation(path).slides for shape in slide.shapes)
        return " ".join(shape.text_frame.text for shape in shapes if shape.has_text_frame)
    if path.suffix == ".xlsx":
        return zipfile.ZipFile(io.BytesIO(path.read_bytes())).read("xl/sharedStrings.xml").decode()
    return path.read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("ending", "several"), [("html", False), ("pptx", False), ("xlsx", False), ("html", True), ("pptx", True)]
)
def test_how_seasons_were_taken_out_is_on_whatever_is_handed_over(tmp_path, ending, several):
    data = pd.DataFrame({"a": SEASONAL, "b": SEASONAL * 2}) if several else SEASONAL
    trendlab.Study(data, "henderson", adjust="each", last=12).report(path := tmp_path / f"out.{ending}")
    assert text_of(path).count("without calendar effects") == 1 + several


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("ending", "several"), [("html", False), ("xlsx", False), ("html", True)])
def test_the_scoreboard_keeps_its_warning_and_its_marks(tmp_path, ending, several):
    series = real_series("uk_retail_sales")["J467"].dropna()
    specs, data = ["henderson", "nldf"], pd.DataFrame({"a": series, "b": series}) if several else series
    trendlab.Study(data, specs, annex=True).report(path := tmp_path / f"out.{ending}")
    shown = scoreboard_table(
        Scores(Evaluation.of(study(Series.from_pandas(series), trend1=specs[0], trend2=specs[1], trend3="")))
    )
    marked = [cell for row in shown.rows for cell in map(Cell.of, row) if cell.by_chance]
    text = html.unescape(text_of(path))
    assert marked and "head start" in shown.notes[0].text
    assert text.count(shown.notes[0].text) == 1 + several
    assert all(str(cell) in text for cell in marked) if ending == "html" else "≈ NLDF" in text


def test_a_caution_about_the_series_end_stays_off_an_earlier_date():
    now, past = (
        Told.of(study("us-employment", trend1="henderson", end="2020-05", asof=date))
        for date in ("", "2019-06")
    )
    assert "looks like a shock" in " ".join(now.cautions)
    assert not past.cautions


@pytest.mark.filterwarnings("ignore")
def test_a_notebook_rings_a_filled_value_at_its_own_date():
    gapped = pd.Series(100 + TIME + NOISE, DATES).mask(TIME == 94)
    page = trendlab.Study(gapped, "henderson", fill=True)._repr_html_()
    data = page.split('<polyline points="')[1].split('"')[0].split()
    x, y = data[-2].split(",")
    assert f'<circle cx="{x}" cy="{y}" r="5"' in page
