"""The cautions that go with a scoreboard."""

import re

import pytest

from filters.series import Series
from tests.app.studies import study
from tests.shared import real_series
from trendlab.study.evaluation import Evaluation
from trendlab.study.scores import Scores


@pytest.mark.slow
def test_very_late_turns_are_told_beside_the_mean_that_they_swell():
    raw = real_series("eurostat_ipi_manufacturing_nsa")["DE"].dropna()
    alone = {"trend2": "rkhs", "trend3": ""}
    scores = Scores(Evaluation.of(study(Series.from_pandas(raw), adjust="each", holidays="DE", **alone)))
    (note,) = scores.late_turns
    told = re.search(r"Henderson 13 saw (\d+) of its (\d+) turns over 24 .*? after ([\d.]+) on", note.text)
    late, seen, rest = map(float, told.groups())
    assert seen == scores.board.turn_count - scores.board["missed_turns"][0]
    assert (late, rest) == (3, 6.1) and scores.board["fair_delay"][0] > 2 * rest
    assert note in scores.cautions


def test_like_delays_get_no_caution():
    assert not Scores(Evaluation.of(study(trend2="rkhs", trend3=""))).late_turns
