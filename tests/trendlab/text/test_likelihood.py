import numpy as np
import pytest

from trendlab.text.likelihood import direction_words, likelihood, stated


@pytest.mark.parametrize(
    ("chance", "words", "number"),
    [
        (0.5, "too early to tell", "50%"),
        (0.666, "too early to tell", "66%"),
        (0.67, "probably rising", "67%"),
        (0.898, "probably rising", "89%"),
        (0.9, "very likely rising", "90%"),
        (0.07, "very likely falling", "7%"),
        (0.999, "almost certainly rising", "over 99%"),
        (0.0, "almost certainly falling", "under 1%"),
        (np.nan, "too early to tell", "unknown"),
    ],
)
def test_odds_become_words_and_a_number(chance, words, number):
    assert (direction_words(chance), stated(chance)) == (words, number)


def test_the_number_shown_earns_the_same_word_as_the_odds_behind_it():
    for chance in np.linspace(0.5, 0.99, 2000):
        assert likelihood(int(stated(chance)[:-1]) / 100) == likelihood(chance)
