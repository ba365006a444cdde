"""Workspace files that were edited by hand, or that are too large."""

import json

import pytest

from filters.errors import TrendlabError
from tests.releases import command, release, shop
from trendlab import Study
from trendlab.reading.limits import MOST_BYTES


def edited(folder, data, settings=(), **parts):
    Study(data, "hp").save(path := folder / "work.json")
    stored = json.loads(path.read_bytes())
    stored["settings"] |= dict(settings)
    path.write_text(json.dumps(stored | parts))
    return path


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize(
    ("key", "text", "code"), [("growth", "yearly", "unusable-setting"), ("lgo", "true", "unknown-setting")]
)
def test_a_setting_that_is_passed_over_gets_one_note(whole, key, text, code, tmp_path, capsys):
    path = edited(tmp_path, shop(60) if whole else release(60), {key: text})
    assert [note.code for note in Study.open(path).notes].count(code) == 1
    assert key in command(capsys, "run", path, *["--all"] * whole)[1]
    assert key in command(capsys, "run", path, *["--series", "Food"] * whole)[1]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"version": "3"}, "newer Trendlab"),
        ({"version": 3.0}, "newer Trendlab"),
        ({"version": "three"}, "damaged at version"),
        ({"growth": "year"}, "'growth' outside its settings"),
        ({"settings": {"log": True}}, "in quotes"),
    ],
)
def test_an_edit_that_cannot_be_followed_is_refused(parts, words, tmp_path):
    with pytest.raises(TrendlabError, match=words):
        Study.open(edited(tmp_path, release(60), **parts))


@pytest.mark.parametrize("data", [release(60), shop(60)], ids=["one", "many"])
def test_a_long_title_is_called_long(data, tmp_path):
    with pytest.raises(TrendlabError, match="'title' has 5,001 characters"):
        Study(data, title="x" * 5001).save(tmp_path / "work.json")


def test_a_large_workspace_is_not_told_to_be_zipped(tmp_path):
    with edited(tmp_path, release(60)).open("ab") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(TrendlabError, match=r"workspace is larger .* fewer series\.$"):
        Study.open(tmp_path / "work.json")
