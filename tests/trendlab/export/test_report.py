import base64
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pytest

import trendlab
from app.cli import main
from app.web.export_replies import exported
from filters.analysis.revisions.trumpet import coverage
from filters.series import Series
from tests.app.studies import Page, new_jobs, study, workspace
from tests.samples import wavy
from trendlab import Study
from trendlab.export.report import report
from trendlab.study.workspace import Workspace
from trendlab.views.briefing import Briefing

HOSTILE = [
    "<script>alert(1)</script>",
    "</script></title></style>",
    '<a href="x">y</a>',
    "=cmd|' /C calc'!A0",
]


class Document(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(content.decode())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)

    def heights(self, name):
        points = next(found["points"] for _, found in self.tags if found.get("data-name") == name)
        return [float(point.split(",")[1]) for point in points.split()]


@pytest.fixture
def run(capsys):
    def command(*arguments, status=0):
        with pytest.raises(SystemExit) as stop:
            main(["report", *map(str, arguments)])
        error = capsys.readouterr().err
        assert stop.value.code == status, error
        return error

    return command


def test_the_file_holds_the_date_on_screen_and_draws_its_numbers():
    settings = {"briefed": "2", "replay_from": "2008-01", "then": "2008-10", "shown": "20"}
    reply = exported({"kind": "brief", "workspace": workspace(**settings).model_dump()}, new_jobs())
    document, page = (
        Document(base64.b64decode(reply["download"]["content"])),
        Page(workspace(view="brief", **settings)),
    )
    assert "October 2008" in page.text("brief-title")
    for part in ("title", "subject", "source", "sentence-1", "sentence-2", "sentence-3", "sentence-4"):
        assert page.text(f"brief-{part}") in document.texts
    cut = study(end="2008-10")
    # One straight line takes the figures and the trend alike to their heights on the page.
    solid, dashed = document.heights("Trend"), document.heights("Trend, less certain")
    slope, intercept = np.polyfit(cut.series.values[-20:], document.heights("Monthly figures"), 1)
    assert slope < 0
    np.testing.assert_allclose(
        solid + dashed[1:], intercept + slope * cut.runs[1].vintages.latest[-20:], atol=0.1
    )
    assert "Technical annex" not in document.texts


def test_the_annex():
    chosen = study(annex="true")
    texts = Document(report(chosen)).texts
    vintages = chosen.runs[0].vintages
    revision = np.nanmean(np.abs(vintages.final - vintages.first))
    assert texts[texts.index("Size of revisions, to the final estimate") + 1] == f"{revision:.1f}"
    assert texts[texts.index("Coverage of the 90% range") + 1] == f"{coverage(vintages).by_age[0]:.0%}"
    assert {"Henderson 13 (briefed, baseline)", chosen.runs[1].label, "Cycle length (months)"} <= set(texts)


@pytest.mark.slow
@pytest.mark.parametrize(
    "values", [[3.0], [0.0] * 30, np.arange(14.0), 1e-9 * wavy().values, 1e18 * wavy().values]
)
def test_awkward_series_give_a_page_and_a_file(values):
    series = Series.regular(values)
    content = report(study(series, annex="true"))
    assert b"nan" not in content
    assert Page(workspace(series, view="brief")).text("brief-title") in Document(content).texts


@pytest.mark.slow
@pytest.mark.parametrize("text", HOSTILE)
def test_users_text_stays_text(text, run, tmp_path):
    document = Document(report(study(title=text, units=text, source=text, annex="true")))
    assert document.texts.count(text) == 3
    assert any(f" Source: {text}. " in each for each in document.texts)
    assert not {"script", "a"} & {tag for tag, _ in document.tags}
    source = tmp_path / "data.csv"
    wavy().to_pandas().rename(text).to_csv(source)
    run(source, "-f", "henderson", "-o", tmp_path / "out.html", "--annex")
    assert Document((tmp_path / "out.html").read_bytes()).texts.count(text) == 3
    run("example:us-gdp", "-f", "henderson", "-o", tmp_path / "out.xlsx", "--title", text, "--start", "2015")
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx")["About"]["B2"]
    assert (cell.value, cell.data_type) == (text, "s")


def test_the_command_agrees_with_the_dashboard(run, tmp_path):
    run("example:us-gdp", "-f", "hp", "-f", "cf", "--log", "--end", "2009", "-o", tmp_path / "brief.HTML")
    frame = Briefing(study("us-gdp", question="cycle", cycle1="hp", log="true", end="2009")).on_screen()
    assert {frame.headline, *frame.sentences} <= set(Document((tmp_path / "brief.HTML").read_bytes()).texts)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "name", "cause"),
    [
        (["-f", "henderson"], "out.pdf", ".html or .xlsx"),
        (["-f", "henderson"], "missing/out.html", "folder does not exist"),
        (["-f", "henderson"], "folder.html", "cannot be written"),
        (["-f", "henderson"], "x" * 300 + ".html", "cannot be written"),
        (["-f", "henderson"] * 9, "out.html", "at most 8"),
        (["-f", "henderson", "-f", "cf"], "out.xlsx", "one question"),
        (["-f", "hp:output=trend", "-f", "cf"], "out.html", "one question"),
        (["-f", "hp", "-f", "henderson:length=23", "--start", "2023"], "out.html", "needs at least 23"),
        (["-f", "nonsense"], "out.html", "nonsense"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(options, name, cause, run, tmp_path):
    (tmp_path / "folder.html").mkdir()
    assert cause in run("example:us-gdp", *options, "-o", tmp_path / name, status=2)
    assert [path.name for path in tmp_path.iterdir()] == ["folder.html"]


def test_the_source_is_never_overwritten(run, tmp_path):
    source = tmp_path / "data.xlsx"
    wavy().to_pandas().to_excel(source)
    before = source.read_bytes()
    assert "source of the data" in run(source, "-f", "henderson", "-o", source, status=2)
    assert source.read_bytes() == before


@pytest.mark.slow
def test_a_files_name_is_no_source(tmp_path):
    path, saved, page = (tmp_path / name for name in ("draft (2).csv", "study.json", "out.html"))
    wavy().to_pandas().rename("Sales").to_csv(path)
    Study(path).save(saved)
    assert Workspace.from_file(saved.read_bytes()).data.source == path.name
    for each in (Study(path), Study.open(saved), Study(trendlab.read(path))):
        each.report(page)
        assert "Source" not in " ".join(Document(page.read_bytes()).texts)
    Study(path, source=path.name).report(page)
    assert f"Source: {path.name}." in page.read_text(encoding="utf-8")
