"""Building a filter of one's own from the textbook's, or from another in the study."""

from __future__ import annotations

from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.methods.custom import Custom
from trendlab.study.analysis import Analysis
from trendlab.study.cutoffs import cutoffs
from trendlab.teaching.exercise import may_move

#: Starting points, by the word that a spec uses for each.
TEXTBOOK = {
    "2x12": "2×12 average",
    "2x4": "2×4 average",
    "3x3": "3×3 average",
    "spencer": "Spencer's 15 terms",
    "exponential": "Exponential smoothing",
    "difference": "First difference",
}
_LAST_POINT = "-last"


def sources(study: Analysis, slot: int) -> dict[str, str]:
    """What the filter in `slot` can be built from, with their names: the textbook's, then those on screen."""
    found = dict(TEXTBOOK)
    for other, cutoff in cutoffs(study).items():
        method, label = study.methods[other], study.labels[other]
        if other != slot and (cutoff or isinstance(method, Custom)):
            found[str(other)] = label
            if method.settling(study.series) and getattr(method, "ends", "") != "none":
                found[f"{other}{_LAST_POINT}"] = f"{label}, last point"
    return found


def built(study: Analysis, slot: int, source: str, after: bool) -> Custom:
    """The filter in `slot` with the weights of `source`, or with `source` applied `after` its own."""
    current = next((card.method for card in study.asked if card.slot == slot), None)
    if source not in sources(study, slot) or (after and not isinstance(current, Custom)):
        raise TrendlabError("There are no such weights to build on. Correct them first.", "bad-weights")
    own = current if isinstance(current, Custom) else Custom()
    if source in TEXTBOOK and after:
        # Names are retimed as a whole, so one that was retimed must become numbers first.
        first = own if own.centred and own.ahead is None else own.written_out()
        found = Custom.build({**first.given, "weights": f"{first.weights_text} {source}"})
    elif source in TEXTBOOK:
        found = Custom.build({"weights": source})
    else:
        weights = _weights_of(study, source)
        found = Custom.copying(own.final.then(weights) if after else weights)
    locked = {
        each.name
        for each in Custom.parameters()
        if not may_move(study, f"{study.question}{slot}.{each.name}")
    }
    kept = {"ends", "forecast", "forecaster", "order"} | (locked - {"weights"})
    return found.model_copy(update=own.model_dump(include=kept) | {"output": None})


def _weights_of(study: Analysis, source: str) -> Weights:
    slot, series = int(source.removesuffix(_LAST_POINT)), study.filter_input
    method = study.methods[slot]
    weights = method.weights(0 if source.endswith(_LAST_POINT) else method.reach(series), series)
    if weights is None:
        raise TrendlabError(f"{study.labels[slot]} has no weights there. Choose another.", "not-linear")
    return weights
