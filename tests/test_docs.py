"""The manual's links lead somewhere, and its examples run."""

import re

import numpy as np
import pytest

from filters import pipeline
from tests.samples import wavy
from tests.serving import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run_examples(name):
    names = {"__name__": __name__}
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / name).read_text(encoding="utf-8"), re.DOTALL)
    exec(code, names)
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


def test_the_example_of_a_new_method_replays():
    series, method = wavy(), run_examples("docs/architecture.md")["Exponential"].build({"share": "1"})
    np.testing.assert_allclose(pipeline.replay(series, method, last=5).first[-5:], series.values[-5:])
