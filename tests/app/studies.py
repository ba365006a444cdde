"""Drawings made without a browser."""

import json

from flask import Flask

from app.runtime.cache import Store
from app.runtime.environment import Settings
from app.runtime.jobs import Jobs
from app.web.drawing import drawing, encoded
from app.web.request import Request
from trendlab.data.dataset import Dataset
from trendlab.data.stored import StoredSeries
from trendlab.study.analysis import Analysis
from trendlab.study.workspace import OPENING, Workspace

UNLIKE = {"trend2": "hp:lambda=1600", "trend3": "moving-average", "cycle3": "bk"}


def workspace(series=None, **settings):
    """The opening set-up with unlike filters. A Series is uploaded. Write a setting's `-` as `_`."""
    settings = OPENING | UNLIKE | {key.replace("_", "-"): value for key, value in settings.items()}
    if series is None or isinstance(series, str):
        return Workspace(settings=settings | ({"series": series} if series else {}))
    return Workspace(settings=settings | {"series": "upload:test"}, data=StoredSeries.of(Dataset(series)))


def study(series=None, **settings):
    return Analysis(workspace(series, **settings))


class ImmediateJobs(Jobs):
    """Leaves nothing pending."""

    def soon(self, key, compute, slow=False):
        return self.now(key, compute)


def new_jobs():
    return ImmediateJobs(Store(Flask(__name__), Settings()))


class Page:
    """What the browser would be told."""

    def __init__(self, space, jobs=None):
        self.reply = json.loads(encoded(drawing(Request(workspace=space.model_dump()), jobs or new_jobs())))
        self.parts = {
            key if isinstance(key, str) else key.get("id") or f"{key['key']}/{key['role']}": props
            for key, props in self.reply["updates"]
        }

    def text(self, part):
        return text_of(self.parts[part]["children"])

    @property
    def charts(self):
        return {name: props["figure"] for name, props in self.parts.items() if "figure" in props}

    @property
    def titles(self):
        return [self.text(name) for name in self.parts if name.endswith("-title")]


def text_of(node):
    if isinstance(node, list):
        return "".join(map(text_of, node))
    return (
        text_of(node["props"].get("children"))
        if isinstance(node, dict)
        else ""
        if node is None
        else str(node)
    )
