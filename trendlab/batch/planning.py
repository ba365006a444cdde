"""A study's settings as the plan for a whole file."""

from __future__ import annotations

from collections.abc import Sequence

from filters.combination import NOT_DIRECT
from filters.errors import TrendlabError
from filters.series import Series
from trendlab.batch.plan import Plan
from trendlab.panel.combining import CombinedSeries
from trendlab.settings import data as chosen
from trendlab.sources.opening import DataSource
from trendlab.study.evaluation import Evaluation


def plan_of(evaluation: Evaluation, fill: bool) -> Plan:
    study, benchmark = evaluation.study, evaluation.benchmark_method()
    if not evaluation.methods:
        raise TrendlabError("There is no filter to compare. Add one, or show a hidden one.", "no-filter")
    plan = Plan(
        specs=tuple(card.spec for card in study.asked if card.slot in evaluation.methods),
        question=study.question,
        preparation=study.whole_preparation,
        scoring=evaluation.scoring,
        benchmark=benchmark.spec if benchmark else None,
        last=study.last,
        fill=fill,
        start=study[chosen.START] or None,
        end=study[chosen.END] or None,
    )
    plan.check()
    return plan


def plan_for(opened: DataSource, specs: Sequence[str]) -> Plan:
    """For a command, which has no series on screen."""
    if any(isinstance(found, CombinedSeries) for found in opened.reading.series):
        raise TrendlabError(
            "A batch scores the series of a file one by one. For a combination, use compare.", NOT_DIRECT
        )
    study = opened.without_data(specs)
    methods = {card.slot: card.method for card in study.asked if card.method and card.active}
    return plan_of(Evaluation(study, Series.regular([0.0]), methods), bool(opened.keywords.get("fill")))
