import json

import pytest

from app.ui.filter_picker import filter_picker
from app.web.drawing import encoded
from filters.method import FAMILIES
from filters.methods import registry
from tests.app.studies import Page, text_of, workspace


def sections(question):
    """Each heading with its entries' props, by method."""
    found = [each["props"]["children"] for each in json.loads(encoded(filter_picker(question)))[1:-1]]
    return {
        text_of(heading): {each["props"]["data-argument"]: each["props"] for each in entries}
        for heading, *entries in found
    }


@pytest.mark.parametrize("name", registry())
def test_every_method_has_a_family_and_a_line_on_who_uses_it(name):
    assert registry()[name].family in FAMILIES and registry()[name].used_by


@pytest.mark.slow
@pytest.mark.parametrize(("question", "first"), [("trend", "henderson"), ("cycle", "double-hp")])
def test_every_method_is_offered_once_with_the_question_that_it_will_answer(question, first):
    groups = sections(question).values()
    entries = {name: props for group in groups for name, props in group.items()}
    assert next(iter(entries)) == first
    assert sum(map(len, groups)) == len(entries) and set(entries) == set(registry())
    answered = {name: entries[name]["data-question"] for name in ("henderson", "hp", "cf")}
    assert answered == {"henderson": "trend", "hp": question, "cf": "cycle"}
    assert entries["cf"]["children"][1]["type"] == "Img"
    assert text_of(entries["pat"]["children"][1]) == "No fixed gain"


def test_a_drawing_carries_none_of_it():
    assert "filter-entry" not in json.dumps(Page(workspace(vintages="20")).reply)
