"""A server on loopback answers only under this computer's names, and those that are admitted."""

import http.client

import pytest

from app.runtime.environment import Settings
from app.web.application import create_app
from filters.errors import TrendlabError
from tests.serving import Server


def status(client, host):
    return client.get("/_dash-layout", headers={"Host": host}).status_code


def test_only_local_and_admitted_names_are_answered():
    settings = Settings.from_environment({"TRENDLAB_HOSTS": "Stats.example, trends.example"})
    client = create_app(settings).server.test_client()
    for host in (
        "127.0.0.1:8050",
        "localhost",
        "LOCALHOST.:1",
        "[::1]:8050",
        "stats.example:443",
        "trends.example",
    ):
        assert status(client, host) == 200, host
    for host in (
        "other.example",
        "localhost.other.example",
        "127.0.0.1.example",
        "other.example@localhost",
        "[::1",
    ):
        assert status(client, host) == 400, host


def test_a_star_admits_any_name():
    settings = Settings.from_environment({"TRENDLAB_HOSTS": "*"})
    assert status(create_app(settings).server.test_client(), "other.example") == 200


def test_an_address_is_no_host_name():
    with pytest.raises(TrendlabError, match="TRENDLAB_HOSTS"):
        Settings.from_environment({"TRENDLAB_HOSTS": "https://stats.example/"})


@pytest.mark.slow
def test_the_command_guards_its_loopback_server():
    with Server() as server:
        found = []
        # The second is the name that nginx passes on, as the manual sets it up.
        for host in ("other.example", f"127.0.0.1:{server.port}"):
            connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
            connection.request("GET", "/_dash-layout", headers={"Host": host})
            found.append(connection.getresponse().status)
            connection.close()
    assert found == [400, 200]
