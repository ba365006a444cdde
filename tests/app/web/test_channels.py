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
