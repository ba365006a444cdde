"""The manual's links lead somewhere, and its examples run, and its site is whole."""

import re
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from lxml import html
from mkdocs.config import load_config
from nbclient import NotebookClient

import trendlab
from app.cli import _COMMANDS
from filters import pipeline
from filters.methods import registry
from tests.samples import wavy
from tests.serving import ROOT
from trendlab.views.catalogue import declared_in

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run_examples(name):
    names = {"__name__": __name__}
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / name).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), names)
    return names


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_python_page_runs():
    names = run_examples("docs/reference/python.md")
    np.testing.assert_allclose(names["vintages"].iloc[:, -1], names["trend"])


@pytest.mark.parametrize(
    "page",
    [
        "docs/tour.md",
        *(f"docs/how-to/{name}.md" for name in ("statistician", "release-day", "lecturer")),
    ],
)
@pytest.mark.filterwarnings("error::trendlab.TrendlabWarning")
def test_the_tour_and_the_how_tos_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page)


def test_the_python_page_names_every_plot_and_table():
    text = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
    declared = [
        ("trendlab.views", "PLOTS"),
        ("trendlab.tables", "TABLES"),
        ("trendlab.tables", "FILE_TABLES"),
    ]
    assert {name for each in declared for name in declared_in(*each)} <= set(re.findall(r"`([\w-]+)`", text))


def test_the_guide_and_the_reference_stay_short():
    evidence = {"performance.md", "replication.md"}
    written = [page for page in PAGES if page.parent.name != "evidence" and page.name not in evidence]
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in written) < 24_000


def test_every_page_is_in_the_navigation_once():
    config = load_config(str(ROOT / "mkdocs.yml"))
    (hooks,) = config.hooks.values()
    hooks.on_config(config)
    listed = list(hooks.listed(config.nav))
    assert listed[:2] == ["index.md", "tour.md"]
    assert sorted(listed[1:]) == sorted(page.relative_to(ROOT / "docs").as_posix() for page in PAGES[1:])


@pytest.mark.slow
def test_the_site_has_all_that_is_public_and_asks_no_other_host(tmp_path):
    subprocess.run([sys.executable, "-m", "mkdocs", "build", "-q", "-d", tmp_path], cwd=ROOT, check=True)

    def page(name):
        return html.fromstring((tmp_path / "reference" / f"{name}.html").read_text(encoding="utf-8"))

    def headings(name):
        return set(page(name).xpath("//h2/code/text() | //h3/code/text()"))

    members = {f"Study.{name}" for name in vars(trendlab.Study) if not name.startswith("_")}
    assert headings("api") == {*trendlab.__all__, *members} - {"Study"}
    assert headings("commands") == {command.__name__ for command in _COMMANDS}
    assert headings("parameters") == set(registry())
    assert "trading_days" in page("api").xpath("//dt/code/text()")
    assert "--trading-days" in page("commands").xpath("//dt/code/text()")
    assert "13 monthly, 5 quarterly" in page("parameters").text_content()
    assert "us-petrol" in page("examples").xpath("//td/code/text()")
    for path in tmp_path.rglob("*.html"):
        fetched = html.parse(str(path)).xpath("//@src | //link/@href")
        assert not [address for address in fetched if address.startswith(("http", "//"))], path.name


# On Windows, Jupyter's messaging library warns of the event loop that it is given, and then makes do.
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Proactor event loop:RuntimeWarning")
def test_the_notebook_runs():
    notebook = nbformat.read(ROOT / "docs" / "notebook.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120).execute()
    shown = [cell.outputs[-1].data for cell in notebook.cells if cell.cell_type == "code"]
    assert "<polyline" in shown[0]["text/html"]
    revised = dict(line.split() for line in shown[1]["text/plain"].splitlines()[:2])
    assert float(revised["hp:cutoff=24"]) > float(revised["henderson"])
    assert shown[2]["application/vnd.plotly.v1+json"]["data"]
    assert "seasonal" in shown[4]["text/plain"]


def test_the_example_of_a_new_method_replays():
    series, method = wavy(), run_examples("docs/contributing.md")["Exponential"].build({"share": "1"})
    np.testing.assert_allclose(pipeline.replay(series, method, last=5).first[-5:], series.values[-5:])
