"""No output replaces a file that the data came from."""

import os
from pathlib import Path

import pytest

import trendlab
from filters.errors import TrendlabError
from tests.releases import command, shop
from trendlab import Study

pytestmark = pytest.mark.filterwarnings("ignore::filters.errors.TrendlabWarning")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """Every test ends by checking that these are as they were."""
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    for name, size in (("data/a.xlsx", 60), ("b.xlsx", 61)):
        shop(size).rename_axis("date").to_csv(name)
    Path("turns.html").write_text("2001-03,peak\n2001-11,trough\n")
    before = {path: path.read_bytes() for path in map(Path, ("data/a.xlsx", "b.xlsx", "turns.html"))}
    yield
    assert {path: path.read_bytes() for path in before} == before


def food(**options):
    return Study("data/a.xlsx", series="Food", **options)


def reopened(study):
    study.save("work.json")
    return Study.open("work.json")


STUDIES = {
    "its file": (food, "data/a.xlsx"),
    "another spelling": (food, "data/../data/./a.xlsx"),
    "one of many": (lambda: Study("data/a.xlsx")["Food"], "data/a.xlsx"),
    "read first": (lambda: Study(trendlab.read("data/a.xlsx", series="Food")), "data/a.xlsx"),
    "second series": (lambda: food(against="b.xlsx", against_series="Fuel"), "b.xlsx"),
    "reference dates": (lambda: food(reference="turns.html"), "turns.html"),
    "old release": (lambda: food().updated("b.xlsx"), "data/a.xlsx"),
    "new release": (lambda: food().updated("b.xlsx"), "b.xlsx"),
}


@pytest.mark.slow
@pytest.mark.parametrize("through_workspace", [False, True])
@pytest.mark.parametrize("case", STUDIES)
def test_a_study_spares_every_file_that_it_came_from(case, through_workspace):
    make, path = STUDIES[case]
    study = reopened(make()) if through_workspace else make()
    for write in (study.save, study.report):
        with pytest.raises(TrendlabError, match="source of the data") as refusal:
            write(path)
        assert refusal.value.code == "cannot-write"


@pytest.mark.skipif(os.name == "nt", reason="Links need a privilege there.")
def test_links_and_a_change_of_folder_hide_nothing(capsys, monkeypatch):
    Path("soft.xlsx").symlink_to("data/a.xlsx")
    Path("hard.xlsx").hardlink_to("data/a.xlsx")
    Path("loop.html").symlink_to("loop.html")
    _, said = command(capsys, "report", "example:us-gdp", "-f", "hp", "-o", "loop.html", status=2)
    assert said == "'loop.html' cannot be written. It is a loop of links. Choose another path.\n"
    study, linked = food(), reopened(Study("soft.xlsx", series="Food"))
    monkeypatch.chdir("data")
    for each, path in (
        (study, "../soft.xlsx"),
        (study, "../hard.xlsx"),
        (study, "a.xlsx"),
        (linked, "a.xlsx"),
    ):
        with pytest.raises(TrendlabError, match="source of the data"):
            each.save(path)
    monkeypatch.chdir("..")


def test_commands_spare_the_files_behind_a_workspace(capsys):
    food().save("work.json")
    command(capsys, "update", "work.json", "b.xlsx", "-o", "new.json")
    for arguments in (
        ("report", "work.json", "-o", "data/a.xlsx"),
        ("report", "new.json", "-o", "data/a.xlsx"),
        ("report", "new.json", "-o", "b.xlsx"),
        ("update", "work.json", "b.xlsx", "-o", "data/a.xlsx"),
    ):
        assert "source of the data" in command(capsys, *arguments, status=2)[1]


def test_a_workspace_is_saved_over_itself_but_not_by_one_of_its_series():
    study = reopened(Study("data/a.xlsx"))
    study.save("work.json")
    study.updated("b.xlsx").save("work.json")
    for part in (Study.open("work.json")["Food"], Study("work.json", series="Food")):
        with pytest.raises(TrendlabError, match="source of the data"):
            part.save("work.json")
    assert Study.open("work.json").estimates.shape == (61, 3)


@pytest.mark.slow
def test_a_report_with_the_data_files_name_can_be_written_again_elsewhere():
    study = reopened(food(last=5))
    study.report("a.xlsx")
    study.report("a.xlsx")
    assert Path("a.xlsx").read_bytes().startswith(b"PK")


def test_a_report_spares_its_template():
    Path("design.pptx").write_bytes(b"ours")
    with pytest.raises(TrendlabError, match="source of the data"):
        food().report("design.pptx", template="./design.pptx")
