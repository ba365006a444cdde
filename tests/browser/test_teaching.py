"""A lecturer sets an exercise, and a student solves it by dragging weights."""

import numpy as np
import pytest
from playwright.sync_api import expect

from filters.spec import parse
from tests.browser.driver import serious_violations

QUESTION = "<img src=x onerror=alert(1)> **Quicker** & <b>calm</b>?"
CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}


def copied(dashboard):
    expect(dashboard.page.locator("#toast")).to_contain_text("Link copied")
    return dashboard.page.evaluate("navigator.clipboard.readText()")


def weights(dashboard):
    return parse(dashboard.page.evaluate("trendlab.settings.trend1")).final.values


def test_an_exercise_is_set_and_solved_from_its_link(visit, server):
    dashboard = visit(server.url, **CLIPBOARD).open("view=gain&vintages=20&trend1=custom:centred=false")
    page = dashboard.page
    dashboard.type("Weights", "0,5 0,5 0,5 0,5 0,5")
    dashboard.menu("Share", "Set as an exercise")
    page.locator("[name=question]").fill(QUESTION)
    page.get_by_role("checkbox", name="Weights", exact=True).check()
    page.get_by_label("Condition 1", exact=True).select_option("delay")
    page.get_by_label("Condition 1: relation").select_option("<")
    page.get_by_label("Condition 1: limit").fill("1,5")
    dashboard.press("Copy the link").open(copied(dashboard).partition("?")[2])

    expect(page.locator("#exercise-question")).to_have_text(QUESTION)
    assert page.locator("#exercise-question *").count() == 0
    assert page.locator("#side input").count() == 1
    expect(page.locator(".goal")).to_contain_text("Not met yet")
    assert dashboard.plotted("delay", "Own weights 5").iloc[0] == pytest.approx(2)

    newest = page.get_by_role("slider", name="weight at 0")
    before = newest.bounding_box()
    newest.hover()
    page.mouse.down()
    page.mouse.move(before["x"] + before["width"] / 2, before["y"] + before["height"] / 2 - 30, steps=3)
    assert dashboard.settle() and newest.bounding_box()["y"] == pytest.approx(before["y"] - 30, abs=1.5)
    page.mouse.up()
    dragged = weights(dashboard.settle())
    assert dragged[-1] > 0.25
    np.testing.assert_allclose(dragged[:-1], (1 - dragged[-1]) / 4)

    for key in ("Home", "PageDown", "ArrowDown", "ArrowDown"):
        page.keyboard.press(key)
    moved = weights(dashboard.settle())
    assert moved[0] == pytest.approx(dragged[0] - 0.12, abs=1e-3)
    expect(page.get_by_role("slider", name="weight at -4")).to_be_focused()
    delay = dashboard.plotted("delay", "Own weights 5").iloc[0]
    assert delay == pytest.approx(moved @ [4, 3, 2, 1, 0], abs=0.01)
    expect(page.locator(".goal")).to_contain_text("Goal met")
    assert serious_violations(page) == []


def test_a_lesson_fits_a_laptop_keeps_the_focus_and_is_passed_on_without_its_guess(visit, server):
    dashboard = visit(server.url, **CLIPBOARD)
    page = dashboard.page
    page.set_viewport_size({"width": 1366, "height": 700})
    dashboard.open("view=learn&lesson=trade-off&lesson-shock-guess=average")
    page.get_by_role("button", name="Next: Spring 2020").press("Enter")
    expect(page.locator(".reveal")).not_to_be_empty()
    expect(dashboard.settle().page.locator("#idea-title")).to_be_focused()
    assert page.evaluate("document.documentElement.scrollHeight") <= 700
    link = copied(dashboard.menu("Share", "Copy link"))
    assert "lesson=shock" in link and "guess" not in link
