"""What programs written against Trendlab 1.0 and 1.1 rely on. The fixtures hold what those releases gave."""

import inspect
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer

import app
from app.cli import _program, main
from app.web.update_replies import opening
from filters.methods import registry
from tests import released
from tests.app.studies import Page
from trendlab import Study
from trendlab.settings.scopes import unusable
from trendlab.sources.opening import workspace_at
from trendlab.study.workspace import Workspace

RELEASED = json.loads((Path(__file__).with_name("fixtures") / "release-1.0.json").read_text(encoding="utf-8"))
SECOND = Path(__file__).with_name("fixtures") / "release-1.1"
SURFACE = json.loads((SECOND / "surface.json").read_text(encoding="utf-8"))


def test_every_command_keeps_its_flags():
    group = typer.main.get_command(_program(()))
    for name, flags in RELEASED["flags"].items():
        options = (group.commands[name] if name else group).params
        assert set(flags.split()) <= {flag for each in options for flag in (*each.opts, *each.secondary_opts)}


def test_every_method_keeps_its_parameters():
    for name, parameters in RELEASED["methods"].items():
        assert set(parameters.split()) <= {each.name for each in registry()[name].parameters()}


def test_app_read_keeps_its_arguments():
    assert list(inspect.signature(app.read).parameters) == RELEASED["read"]


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_commands_print_what_they_did(command, capsys):
    """New columns may follow the old ones."""
    with pytest.raises(SystemExit) as stop:
        main(command.split())
    assert stop.value.code == 0
    table, then = pd.read_csv(io.StringIO(capsys.readouterr().out)), RELEASED["commands"][command]
    expected = pd.read_csv(io.StringIO("\n".join(then["ending"])))
    assert len(table) == then["rows"]
    assert list(table)[: expected.shape[1]] == list(expected)
    expected = expected[[name for name in expected if not any(word in name for word in released.CORRECTED)]]
    ending = table[list(expected)].tail(3).reset_index(drop=True)
    pd.testing.assert_frame_equal(ending, expected, rtol=1e-8, check_dtype=False)


def test_the_wsgi_application_serves_the_page_and_its_health():
    from app.wsgi import application

    client = application.test_client()
    assert (client.get("/").status_code, client.get("/health").status_code) == (200, 200)
    for malformed in ({"kind": "nothing"}, {"kind": "chart"}, {}, []):
        assert client.post("/_trendlab/export", json=malformed).status_code == 400


def assert_same(now, then):
    """New columns may follow the old ones."""
    assert now["rows"] == then["rows"]
    columns = then["columns"].split(" | ")
    assert now["columns"].split(" | ")[: len(columns)] == columns
    for name, figures in then["ending"].items():
        np.testing.assert_allclose(*np.array([now["ending"][name], figures], float), 1e-7, 1e-9, err_msg=name)


@pytest.mark.slow
def test_no_flag_plot_parameter_or_route_is_lost():
    now = released.words()
    for kind, lists in SURFACE["words"].items():
        for name, words in lists.items():
            assert set(words.split()) <= set(now[kind][name].split()), (kind, name)


@pytest.mark.slow
def test_old_parameters_keep_their_name_order_kind_and_default():
    public = released.public()
    for name, then in SURFACE["signatures"].items():
        now = released.parameters(public[name])
        assert isinstance(now, list) == isinstance(then, list), name
        named = [each for each in then if not each.startswith("VAR_KEYWORD")]
        assert set(named) <= set(now), name
        positional = [each for each in named if each.startswith("POSITIONAL")]
        assert list(now[: len(positional)]) == positional, name
        assert all("=" in each or each.startswith("VAR") for each in now if each not in named), name
        if len(named) < len(then):
            # It took any keyword of a study, and must not now refuse one for being unknown to Python.
            inspect.signature(public[name]).bind_partial(**dict.fromkeys(SURFACE["keywords"].split()))


def test_a_study_knows_every_old_keyword():
    keywords = dict.fromkeys(SURFACE["keywords"].split())
    assert Study(released.GDP, **keywords).estimates.equals(Study(released.GDP).estimates)


@pytest.mark.slow
@pytest.mark.parametrize("call", SURFACE["calls"])
def test_calls_give_what_they_did(call):
    assert_same(released.called(call), SURFACE["calls"][call])


@pytest.mark.slow
@pytest.mark.parametrize("command", SURFACE["commands"])
def test_later_commands_print_what_they_did(command):
    assert_same(released.printed(command), SURFACE["commands"][command])


@pytest.mark.slow
@pytest.mark.parametrize("name", SURFACE["workspaces"])
def test_old_workspaces_open_whole_and_lose_nothing_when_saved_again(name, tmp_path):
    path, then = SECOND / f"{name}.json", SURFACE["workspaces"][name]
    Study.open(path).save(again := tmp_path / "again.json")
    for each in (path, again):
        for table, now in released.opened(Study.open(each), "changes" in then).items():
            assert_same(now, then[table])
    old, new = workspace_at(path), workspace_at(again)
    assert not list(unusable(old.settings))
    assert (new.data, new.second, new.file) == (old.data, old.second, old.file)
    assert new.settings.items() >= old.settings.items()
    assert opening(old)["settings"].items() >= old.settings.items()


@pytest.mark.slow
@pytest.mark.parametrize("link", SURFACE["links"])
def test_old_links_open_whole(link, tmp_path):
    for table, now in released.opened(released.of_link(link, tmp_path)).items():
        assert_same(now, SURFACE["links"][link][table])
    settings = workspace_at(tmp_path / "link.json").settings
    assert not list(unusable(settings))
    assert Page(Workspace(settings=settings)).charts
