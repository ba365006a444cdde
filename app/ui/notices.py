"""What the user should know before reading any view, each with its remedy."""

from __future__ import annotations

import numpy as np

from app.runtime.cache import content_key
from app.ui.cards import card_trouble
from app.ui.text import Node, button, message, sets
from filters.analysis.revision_split import base_factors
from filters.prepare.seasonal import seasonality
from trendlab.engine.subject import Subject
from trendlab.engine.workings import Study
from trendlab.settings import data as chosen
from trendlab.text.words import percent

# Ordinary revisions seldom move the older half of a series by this much.
_NEW_BASE = 0.03


def seasonal_notice(study: Study, subject: Subject) -> Node:
    if subject.adjustment_note:
        return message(subject.adjustment_note, button("Undo", sets({"adjust": None})))
    test = seasonality(subject.series)
    if not test.seasonal or all(run.method.adjusts_seasons for run in study.runs):
        return None
    return message(
        test.verdict, *[button("Adjust it", sets({"adjust": "true"}), "primary")] * test.adjustable
    )


def base_notice(study: Study, subject: Subject) -> Node:
    history = subject.published
    if history is None or history.revised is None or history.revised[history.known].min() <= 0:
        return None
    if study[chosen.PUBLISHED] == "rebased":
        return message("Past releases are rescaled to the latest.", button("Undo", sets({"published": None})))
    stored = study.jobs.now(content_key("base", subject.key), lambda: base_factors(history).tobytes())
    gap = float(np.abs(1 / np.frombuffer(stored) - 1).max())
    text = (
        f"Past releases lie up to {percent(gap)} from the latest, even for old dates. If the base year "
        "changed, that is being counted as revision."
    )
    remedy = button("Rescale them", sets({"published": "rebased"}), "primary")
    return message(text, remedy) if gap > _NEW_BASE else None


def card_troubles(study: Study) -> list[Node]:
    """A problem that stops every filter is stated once, with a way to undo the preparation."""
    problems = {card.problem for card in study.cards if not card.hidden}
    if len(problems) != 1 or "" in problems:
        return [card_trouble(card, study.labels[card.slot]) for card in study.cards]
    problem, preparation = problems.pop(), study.preparation
    remedies = [button("Turn logs off", sets({"log": None}))] * (preparation.log and "log" in problem.lower())
    remedies += [button("Clear the shocks", sets({"shocks": None}))] * (
        bool(preparation.shocks) and "shock" in problem
    )
    return [message(problem, *remedies, tone="problem")]
