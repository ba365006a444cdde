import pytest

from app.runtime.environment import Settings
from app.web.application import create_app
from tests.app.studies import workspace


@pytest.fixture(scope="module")
def client():
    return create_app(Settings()).server.test_client()


def test_a_drawing_is_answered_only_when_it_is_asked_for_as_json(client):
    asked = {"workspace": workspace(view="gain").model_dump()}
    assert client.post("/_trendlab/draw", json=asked).json["view"]["key"] == "gain"
    assert client.post("/_trendlab/draw", data="{}", content_type="text/plain").status_code == 415


@pytest.mark.parametrize("channel", ["draw", "film", "poll", "file", "many"])
@pytest.mark.parametrize("body", [[], {"serial": "x", "jobs": 1, "file": 1}])
def test_a_malformed_request_is_refused(client, channel, body):
    assert client.post(f"/_trendlab/{channel}", json=body).status_code == 400


@pytest.mark.parametrize("body", [[], {}, {"output": "view.children"}])
def test_dashs_route_for_callbacks_refuses_plainly(client, body):
    assert client.post("/_dash-update-component", json=body).status_code == 400


@pytest.mark.parametrize(
    "body",
    [
        "[" * 100_000 + "]" * 100_000,
        '{"workspace": {"settings": {}, "data": ' + '{"a":' * 900 + "1" + "}" * 901 + ', "serial": "x"}',
        '{"workspace": {"settings": {}}, "kind": "workspace", "serial": ' + "9" * 30 + "}",
        '{"workspace": {"settings": {}}, "kind": "workspace", "serial": ' + "9" * 5000 + "}",
    ],
    ids=["lists", "objects", "serial", "digits"],
)
def test_a_request_that_is_too_deep_or_too_large_is_malformed(body):
    from app.wsgi import application

    for channel in ("draw", "film", "export", "many", "tool"):
        reply = application.test_client().post(
            f"/_trendlab/{channel}", data=body, content_type="application/json"
        )
        assert reply.status_code == 400, channel
