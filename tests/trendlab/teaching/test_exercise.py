"""An exercise keeps what students may not move, and can be started again."""

import pytest

from app.lessons.exercises import EXERCISES
from tests.app.studies import Page, study, workspace
from trendlab.teaching.exercise import Exercise
from trendlab.teaching.own_weights import built

QUICK = next(each for each in EXERCISES if each.title.startswith("Build"))


@pytest.mark.parametrize("after", [False, True])
def test_building_from_the_textbook_leaves_locked_settings(after):
    found = built(study(**QUICK.settings), 1, "spencer", after)
    assert not found.centred
    assert "centred=false" in found.spec
    assert built(study(**QUICK.study), 1, "spencer", after=False).centred


@pytest.mark.parametrize("given", EXERCISES, ids=lambda each: each.title)
def test_starting_again_undoes_what_was_moved(given):
    exercise = Exercise.of(given.settings)
    key = exercise.moves.partition(".")[0]
    assert exercise.to_restart(given.settings) == {}
    assert exercise.to_restart(given.settings | {key: exercise.solution}) == {key: given.study[key]}


def test_the_button_shows_once_something_has_moved():
    assert Page(workspace(**QUICK.settings)).text("exercise-again") == ""
    moved = QUICK.settings | {"trend1": QUICK.exercise.solution}
    assert Page(workspace(**moved)).text("exercise-again") == "Start again"


def test_a_made_up_wave_is_not_called_seasonal():
    from app.lessons.gain import setup

    assert "season" not in Page(workspace(**setup(6))).text("notices")
