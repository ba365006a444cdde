"""The methods note in each format, against the library's own tables."""

import io
import re
import shlex
import zipfile

import lxml.html
import numpy as np
import openpyxl
import pandas as pd
import pptx
import pytest
from pptx.opc.constants import RELATIONSHIP_TYPE

import trendlab
from app.cli import main
from tests.panels import panel, written
from tests.serving import ROOT
from tests.shared import shared_path
from tests.trendlab.export.test_slides import assert_laid_out
from trendlab.export.methods.workbook import HEADER_ROW
from trendlab.tables import table_named
from trendlab.tables.table import Cell

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")]
SPECS = ["henderson", "cascade"]
WORDS = {"title": "=1+1 <script>&", "paragraph": 'It\'s "ours": $HOME and `this`.'}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written(panel(3, 130).assign(flat=1.0), tmp_path / "our data.csv")
    return tmp_path


@pytest.fixture(scope="module")
def one():
    return trendlab.Study(panel(1, 130).iloc[:, 0], SPECS)


def command(line):
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(line)[1:])
    return stop.value.code


def page(name="note.html"):
    return lxml.html.parse(name).getroot()


def assert_prints_the_tables(note, study):
    """Each printed row of each named table is one of the library's, but for its blank columns."""
    shown = note.xpath("//figure[.//table][@data-name != '']")
    assert len(shown) >= 8
    for figure in shown:
        table = table_named(study._held, figure.get("data-name"))
        assert table.finding in figure.text_content()
        rows = [[each.text_content() for each in row] for row in figure.xpath(".//tbody/tr")]
        expected = [
            [
                "Yes" if each.adds else "≈ " * each.by_chance + each.text + each.detail
                for each in map(Cell.of, row)
            ]
            for row in table.rows
        ]
        known = [[text for text in row if text != "–"] for row in expected]
        assert rows and all([text for text in row if text != "–"] in known for row in rows)


def test_the_how_to_gives_a_note_on_the_ons_filters_with_the_librarys_numbers(folder):
    (line,) = re.findall(
        r"^trendlab report .*", (ROOT / "docs/how-to/statistician.md").read_text("utf-8"), re.MULTILINE
    )
    (folder / "uk_retail_sales.csv").write_bytes(shared_path("series/uk_retail_sales.csv").read_bytes())
    # Fewer vintages keep the test quick.
    assert command(f"{line} --last 48") == 0
    specs = re.findall(r"-f (\S+)", line)
    study, note = trendlab.Study("uk_retail_sales.csv", specs, last=48), page()
    assert [spec.partition(":")[0] for spec in specs] == ["henderson", "nldf", "cascade", "cascade"]
    assert_prints_the_tables(note, study)
    turns = study.table("lags")["turns"].iloc[0]
    assert f"12 series, with {turns} turning points" in note.find(".//header").text_content()


def test_a_page_has_every_part_numbered_and_asks_for_nothing(one):
    one.report("note.html", kind="methods", **WORDS)
    note = page()
    assert [each.text for each in note.iter("dt")] == [
        "Which filter",
        "Why",
        "What it costs",
        "How sure that is",
    ]
    assert note.findtext(".//h1") == WORDS["title"] and WORDS["paragraph"] in note.text_content()
    assert len(note.xpath("//section")) == 10 and not note.xpath("//script | //img | //*[@src]")
    labels = [each.text.partition(".")[0].split() for each in note.xpath("//figcaption/b")]
    for kind in ("Figure", "Table"):
        numbers = [int(number) for name, number in labels if name == kind]
        assert numbers == list(range(1, len(numbers) + 1))
    for name in ("trend", "gain", "delay", "trumpet", "turn-rows", "turns", "turn-delays"):
        assert note.xpath(f"//figure[@data-name='{name}']//*[@clip-path]/*"), name
    assert "nan" not in " ".join(note.xpath("//@d"))
    assert_prints_the_tables(note, one)


def test_the_first_page_has_the_scoreboards_winner_and_figures(one):
    one.report("note.html", kind="methods")
    which, why, cost, sure = (each.text for each in page().iter("dd"))
    board = one.table("scoreboard").sort_values("rank")
    assert which.startswith({"henderson": "Henderson 13.", "cascade": "Cascade CLF."}[board.index[0]])
    first, second = board["wrong_direction"]
    assert re.search(
        rf"wrong way {first:#.3g}% of the time, against {second:#.3g}%", why if first < second else cost
    )
    assert "head start" in sure


def test_a_short_record_recommends_nothing():
    trendlab.Study(panel(1, 130).iloc[:, 0], SPECS, last=30).report("note.html", kind="methods")
    assert page().findtext(".//dd").startswith("None can be recommended")


def test_a_workbook_has_a_sheet_for_each_table_and_chart(one):
    one.report("note.xlsx", kind="methods", **WORDS)
    book = openpyxl.load_workbook("note.xlsx")
    assert (book["Note"]["A1"].value, book["Note"]["A1"].data_type) == (WORDS["title"], "s")
    names = {name.split(" ", 2)[2]: name for name in book.sheetnames if name.startswith("Table")}
    for name in ("scoreboard", "lags", "deciles", "by-age", "scorecard"):
        expected = one.table(name).reset_index()
        found = pd.read_excel(
            "note.xlsx", names[name], header=HEADER_ROW, nrows=len(expected), engine="openpyxl"
        )
        numbers = expected.select_dtypes("number")
        np.testing.assert_allclose(found[numbers.columns], numbers, rtol=1e-14)
    figures = [book[name] for name in book.sheetnames if name.startswith("Figure")]
    assert len(figures) == 8 and all(sheet._charts for sheet in figures)
    settled = pd.read_excel("note.xlsx", figures[0].title, engine="openpyxl")["Henderson 13"].dropna()
    assert np.isin(settled.round(9), one.estimates["henderson"].round(9)).all() and len(settled) > 100


def test_slides_have_editable_charts_and_take_a_template_whose_master_links_to_its_slide(one):
    house = pptx.Presentation()
    own = house.slides.add_slide(house.slide_layouts[0])
    own.shapes.title.text = "The template's own text"
    master = house.slide_master
    link = master.placeholders[0].element.xpath(".//p:cNvPr")[0].get_or_add_hlinkClick()
    link.rId, link.action = (
        master.part.relate_to(own.part, RELATIONSHIP_TYPE.SLIDE),
        "ppaction://hlinksldjump",
    )
    house.save("house.pptx")
    one.report("note.pptx", "house.pptx", kind="methods", **WORDS)
    with zipfile.ZipFile("note.pptx") as archive:
        names = archive.namelist()
        assert len(set(names)) == len(names)
        assert not any(re.search(rb"template's own text|hlinksldjump", archive.read(name)) for name in names)
    deck = pptx.Presentation("note.pptx")
    assert deck.slide_width == house.slide_width and deck.slides[0].shapes.title.text == WORDS["title"]
    assert_laid_out(deck)
    trend = next(shape.chart for slide in deck.slides for shape in slide.shapes if shape.has_chart)
    line = next(each for each in trend.plots[0].series if each.name == "Henderson 13")
    assert np.isin(np.round(line.values, 9), one.estimates["henderson"].round(9)).all()
    assert openpyxl.load_workbook(io.BytesIO(trend.part.chart_workbook.xlsx_part.blob)).active.max_row > 100


def assert_made_again(folder):
    first = (folder / "note.html").read_bytes()
    line = page().find(".//pre").text_content()
    (folder / "note.html").unlink()
    assert command(line) == 0
    assert (folder / "note.html").read_bytes() == first
    return line


@pytest.mark.parametrize(
    ("data", "specs", "keywords"),
    [
        ("our data.csv", SPECS, {"log": True, "baseline": 1, "title": "Shops", "fill": True}),
        (
            "our data.csv",
            SPECS,
            {"series": "s001", "shocks": ["shift:2004-01", "outlier:2006-03"], "title": "-A"},
        ),
        ("our data.csv", SPECS, {"series": "s002", "start": "2001", "rule": "run:k=2", "benchmark": "hp"}),
        ("example:us-gdp", ["hp", "cf"], {"log": True, "end": "2019", "last": 90, "source": "BEA"}),
    ],
)
def test_the_printed_command_makes_the_same_note(folder, data, specs, keywords):
    trendlab.Study(data, specs, **keywords).report("note.html", kind="methods", **WORDS)
    assert shlex.split(assert_made_again(folder))[2] == data


def test_pandas_data_is_made_again_from_its_workspace(folder, one):
    one.report("note.html", kind="methods", **WORDS)
    one.save("trendlab-workspace.json")
    printed = [each.text_content() for each in page().xpath("//header | //figure")]
    assert command(page().find(".//pre").text_content()) == 0
    assert [each.text_content() for each in page().xpath("//header | //figure")] == printed
    assert_made_again(folder)


def test_a_series_that_fails_is_named_in_the_note_and_to_the_caller():
    notes = trendlab.Study("our data.csv", SPECS).report("note.html", kind="methods")
    assert "'flat'" in notes[0].text and notes[0].text in page().xpath("//section")[-2].text_content()
    assert "constant" in page().xpath("//figure[@data-name='failures']")[0].text_content()


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"kind": "method"}, "kind must be"),
        ({"title": "Ours"}, 'pass kind="methods"'),
        ({"kind": "methods", "paragraph": "x" * 2001}, "Shorten it to 2,000"),
        ({"kind": "methods", "template": "house.pptx"}, "A template is for slides"),
    ],
)
def test_refusals(one, folder, given, said):
    with pytest.raises(trendlab.TrendlabError, match=said):
        one.report("note.html", **given)
    assert not (folder / "note.html").exists()


def test_a_filter_that_fails_everywhere_is_no_rival():
    trendlab.Study(panel(2, 100), ["henderson:length=101", *SPECS]).report("note.html", kind="methods")
    first = page().find(".//header").text_content()
    assert "Henderson 101 could not be scored on any series" in first and "over Henderson 101" not in first
