"""What programs written against Trendlab 1.0 rely on. The fixture holds what that release gave."""

import inspect
import io
import json
from pathlib import Path

import pandas as pd
import pytest
import typer

import app
from app.cli import _program, main
from filters.methods import registry

RELEASED = json.loads((Path(__file__).with_name("fixtures") / "release-1.0.json").read_text(encoding="utf-8"))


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
    # It names measures, and so may name new ones.
    expected = expected.drop(columns="could_be_chance", errors="ignore")
    ending = table[list(expected)].tail(3).reset_index(drop=True)
    pd.testing.assert_frame_equal(ending, expected, rtol=1e-8, check_dtype=False)


def test_the_wsgi_application_serves_the_page_and_its_health():
    from app.wsgi import application

    client = application.test_client()
    assert (client.get("/").status_code, client.get("/health").status_code) == (200, 200)
    for malformed in ({"kind": "nothing"}, {"kind": "chart"}, {}, []):
        assert client.post("/_trendlab/export", json=malformed).status_code == 400
