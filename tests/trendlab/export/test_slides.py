import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pptx
import pytest
from pptx.util import Pt

from filters.errors import TrendlabError
from tests.app.studies import study
from tests.samples import wavy
from tests.trendlab.export.test_report import HOSTILE, Document, run  # noqa: F401
from trendlab.export.reports import rendered
from trendlab.export.slides.text import Box, Paragraph, fitted, height_of
from trendlab.views.briefing import Briefing


def parts(slide):
    return {shape.name: shape for shape in slide.shapes}


def assert_laid_out(deck):
    """Every shape lies on its slide, clear of the others."""
    for slide in deck.slides:
        boxes = list(map(Box.of, slide.shapes))
        for at, box in enumerate(boxes):
            assert min(box) >= 0 and box.bottom <= deck.slide_height.pt
            assert box.left + box.width <= deck.slide_width.pt
            for other in boxes[:at]:
                beside = other.left + other.width <= box.left or box.left + box.width <= other.left
                assert beside or other.bottom <= box.top + 0.01 or box.bottom <= other.top + 0.01


@pytest.fixture
def panel(tmp_path):
    table = pd.DataFrame({name: wavy(seed=seed).to_pandas() for seed, name in enumerate(HOSTILE[2:])})
    table.insert(1, "Short", table.iloc[-5:, 0])
    table["Struck " + "long name " * 40] = table.iloc[:, 0] - 60 * (table.index == table.index[-1])
    table.to_csv(tmp_path / "panel.csv")
    return tmp_path / "panel.csv"


def test_a_slide_holds_the_briefs_words_and_a_chart_of_its_numbers():
    chosen = study(asof="2008-10", title="Homes", units="Dwellings", source="Us", shocks="shift:2001-01")
    deck, frame = pptx.Presentation(io.BytesIO(rendered(chosen, ".pptx"))), Briefing(chosen).on_screen()
    (slide,) = deck.slides
    shapes, cut = parts(slide), study(end="2008-10", shocks="shift:2001-01")
    assert (slide.shapes.title.text, shapes["Subject"].text) == (frame.headline, "Homes")
    assert shapes["In words"].text.split("\n")[1::2] == frame.sentences
    assert "Source: Us. Marked as a shock, and not smoothed: Jan 2001" in shapes["Note"].text
    chart = shapes["Chart"].chart
    assert chart.value_axis.axis_title.text_frame.text == "Dwellings"
    table = pd.read_excel(
        io.BytesIO(chart.part.chart_workbook.xlsx_part.blob), index_col=0, engine="openpyxl"
    )
    assert table.index[-1] == "Oct 2008"
    np.testing.assert_allclose(table["Monthly figures"], cut.series.values[-15:])
    trend = table["Trend"].fillna(table["Trend, less certain"])
    np.testing.assert_allclose(trend, cut.runs[0].vintages.latest[-15:])
    for line in chart.plots[0].series:
        np.testing.assert_allclose(np.array(line.values, float), table[line.name])
    assert_laid_out(deck)


@pytest.mark.parametrize("text", [HOSTILE[0], HOSTILE[3], "a\x00b\ufffe & c"])
def test_users_text_stays_text(text):
    deck = pptx.Presentation(io.BytesIO(rendered(study(title=text, units=text, source=text), ".pptx")))
    shapes = parts(deck.slides[0])
    chart, wanted = shapes["Chart"].chart, text.replace("\x00", " ").replace("\ufffe", " ")
    assert shapes["Subject"].text == chart.value_axis.axis_title.text_frame.text == wanted
    sheet = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active
    assert {cell.data_type for row in sheet for cell in row} == {"n", "s"}


@pytest.mark.slow
def test_a_pack_leads_with_what_needs_attention_and_one_bad_series_stops_no_other(run, panel):  # noqa: F811
    out = panel.with_suffix(".pptx")
    assert "Short" in run(panel, "--all", "-f", "henderson", "--title", "Shops", "--source", "Us", "-o", out)
    deck = pptx.Presentation(out)
    overview, *slides = map(parts, deck.slides)
    rows = [[cell.text for cell in row.cells] for row in overview["Overview"].table.rows][1:]
    assert overview["Subject"].text == "Shops" and len(slides) == 3
    assert rows[0][0].startswith("Struck") and "shock" in rows[0][2]
    for name, _, finding, _, number in rows:
        if name == "Short":
            assert finding.startswith("Left out")
        else:
            assert deck.slides[int(number) - 1].shapes.title.text == finding
    assert [each["Subject"].text for each in slides[:2]] == HOSTILE[2:]
    assert all("Source: Us." in each["Note"].text for each in slides)
    assert_laid_out(deck)

    run(panel, "--all", "-f", "henderson", "-o", out := panel.with_suffix(".html"))
    page = Document(out.read_bytes())
    links = {found["href"] for tag, found in page.tags if tag == "a"}
    assert links == {f"#{found['id']}" for _, found in page.tags if "id" in found} and len(links) == 3
    assert {each.shapes.title.text for each in deck.slides} <= set(page.texts)


@pytest.mark.parametrize("ending", [".pptx", ".potx"])
def test_a_template_gives_its_design_and_none_of_its_slides(ending, tmp_path):
    house, written = pptx.Presentation(), io.BytesIO()
    house.slides.add_slide(house.slide_layouts[0]).shapes.title.text = "Sample"
    house.slide_layouts[5].name = "House"
    house.save(written)
    with zipfile.ZipFile(written) as given, zipfile.ZipFile(path := tmp_path / f"house{ending}", "w") as made:
        kind = b"template.main" if ending == ".potx" else b"presentation.main"
        for name in given.namelist():
            made.writestr(name, given.read(name).replace(b"presentation.main", kind))
    content = rendered(study(), ".pptx", path)
    deck, names = pptx.Presentation(io.BytesIO(content)), zipfile.ZipFile(io.BytesIO(content)).namelist()
    assert [slide.slide_layout.name for slide in deck.slides] == ["House"]
    assert deck.slide_width == Pt(720) and len(names) == len(set(names))
    assert_laid_out(deck)


@pytest.mark.parametrize(("content", "cause"), [(None, "cannot be read"), (b"text", "not a PowerPoint file")])
def test_a_bad_template_is_refused(content, cause, tmp_path):
    if content:
        (tmp_path / "house.pptx").write_bytes(content)
    with pytest.raises(TrendlabError, match=cause):
        rendered(study(), ".pptx", tmp_path / "house.pptx")


@pytest.mark.parametrize(
    ("options", "name", "cause"),
    [
        (["--all"], "out.xlsx", "one series"),
        (["--template", "house.pptx"], "out.html", "is for slides"),
        (["--all", "--start", "2013"], "out.pptx", "No series could be reported"),
    ],
)
def test_refusals_write_nothing(options, name, cause, run, panel):  # noqa: F811
    assert cause in run(panel, "-f", "henderson", *options, "-o", panel.with_name(name), status=2)
    assert list(panel.parent.iterdir()) == [panel]


def test_text_shrinks_before_it_is_cut():
    box = Box(0, 0, 300, 60)
    (short,), large = fitted([Paragraph("word " * 5)], box, 20, 10)
    (longer,), smaller = fitted([Paragraph("word " * 30)], box, 20, 10)
    (longest,), least = fitted([Paragraph("語" * 900)], box, 20, 10)
    assert large == 20 > smaller > least == 10
    assert "…" not in short.text + longer.text and longest.text.endswith("…")
    assert height_of([longest], box.width, least) <= box.height
