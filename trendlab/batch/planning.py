"""A study's settings as the plan for a whole file."""

from __future__ import annotations

from collections.abc import Sequence

from filters.errors import TrendlabError
from filters.series import Series
from trendlab.batch.plan import Plan
from trendlab.engine.judging import Judging
from trendlab.engine.opening import Opened
from trendlab.settings import data as chosen


def plan_of(judging: Judging, fill: bool) -> Plan:
    study, benchmark = judging.study, judging.benchmark_method()
    if not judging.methods:
        raise TrendlabError("There is no filter to compare. Add one, or show a hidden one.", "no-filter")
    plan = Plan(
        specs=tuple(card.spec for card in study.asked if card.slot in judging.methods),
        question=study.question,
        preparation=study.whole_preparation,
        scoring=judging.scoring,
        benchmark=benchmark.spec if benchmark else None,
        last=study.last,
        fill=fill,
        start=study[chosen.START] or None,
        end=study[chosen.END] or None,
    )
    plan.check()
    return plan


def plan_for(opened: Opened, specs: Sequence[str]) -> Plan:
    """For a command, which has no series on screen."""
    study = opened.without_data(specs)
    methods = {card.slot: card.method for card in study.asked if card.method and card.active}
    return plan_of(Judging(study, Series.regular([0.0]), methods), bool(opened.keywords.get("fill")))
