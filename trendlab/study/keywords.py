"""From what a call or a command was given to a study's settings, and back."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from filters.analysis.turns.turning import parse_rule
from filters.core.vintages import Question
from filters.errors import Remedy, TrendlabError
from filters.method import Method
from filters.pipeline import question_of
from filters.prepare.shocks import KINDS, parse_shock
from filters.series import MOST_OBSERVATIONS, Series
from filters.spec import check_keywords, parse, split
from trendlab.settings import data, economics, evaluation, presentation
from trendlab.settings.families import CARDS
from trendlab.settings.kinds import Modes, Setting
from trendlab.study.attachments import reference_text
from trendlab.study.holiday_dates import holidays_setting

#: What a study takes, by keyword.
KEYWORDS: dict[str, Setting[Any]] = {
    each.keyword: each
    for each in (
        *(data.QUESTION, data.START, data.END, *data.PREPARATION, data.VINTAGES),
        *(*evaluation.EVALUATION, evaluation.BASELINE, *presentation.TEXTS, presentation.ANNEX),
        *(
            economics.REFERENCE,
            *economics.SECOND,
            economics.INVERT,
            economics.MAX_LEAD,
            economics.PROVISIONAL,
        ),
    )
}


def settings_for(
    specs: Sequence[str], keywords: Mapping[str, Any], saved: Mapping[str, str] | None = None
) -> dict[str, str]:
    """`saved` settings, changed by what was given. Specs replace the saved filters; None gives nothing."""
    given = {name: value for name, value in keywords.items() if value is not None}
    check_keywords(given, KEYWORDS)
    settings = dict(saved or {})
    if (last := given.get(data.VINTAGES.keyword)) is not None:
        given[data.VINTAGES.keyword] = _count(last)
    if shocks := given.get(data.SHOCKS.keyword):
        given[data.SHOCKS.keyword] = [
            _compact(each) for each in ([shocks] if isinstance(shocks, str) else shocks)
        ]
    if data.HOLIDAYS.keyword in given:
        given[data.HOLIDAYS.keyword] = holidays_setting(given[data.HOLIDAYS.keyword])
    if economics.REFERENCE.keyword in given:
        given[economics.REFERENCE.keyword] = reference_text(given[economics.REFERENCE.keyword])
    baseline = given.pop(evaluation.BASELINE.keyword, None)
    settings |= {KEYWORDS[name].key: KEYWORDS[name].written(value) for name, value in given.items()}
    if specs:
        question = _question(specs, settings, asked=data.QUESTION.keyword in given)
        settings = _with_filters(settings, specs, question, given)
    question = "cycle" if settings.get(data.QUESTION.key) == "cycle" else "trend"
    if rule := given.get(evaluation.RULE.keyword):
        settings = _with_rule(settings, str(rule), question)
    if (benchmark := given.get(evaluation.BENCHMARK.keyword)) == economics.AGAINST.key:
        if not settings.get(economics.AGAINST.key):
            remedy = Remedy("Name one", economics.AGAINST.key)
            raise TrendlabError(
                "The benchmark is to be a second series, and there is none.", "no-data", remedy
            )
    elif benchmark:
        parse(benchmark).answering(question)
    if baseline is not None:
        settings[evaluation.BASELINE.key] = _baseline(baseline, settings, question)
    return settings


def _count(last: Any) -> Any:
    if isinstance(last, int) and last < 1:
        raise TrendlabError(f"The number of vintages must be 1 or more, not {last}.", "bad-option")
    return min(last, MOST_OBSERVATIONS) if isinstance(last, int) else last


def _compact(shock: object) -> str:
    """Spaces divide the shocks of a setting, so one that was given with spaces loses them."""
    text = re.sub(rf"\s+(?!({'|'.join(KINDS)})\s*:)", "", str(shock).strip(), flags=re.IGNORECASE)
    return " ".join(str(parse_shock(each)) for each in re.split(r"[\s,;]+", text) if each)


def _question(specs: Sequence[str], settings: Mapping[str, str], asked: bool) -> Question:
    """A filter that can answer either question follows the others, or else the saved question."""
    methods = [parse(spec) for spec in specs]
    fixed = {spec: each.question for spec, each in zip(specs, methods, strict=True) if _is_fixed(each)}
    standing = settings.get(data.QUESTION.key)
    scaled = data.NORMALISE.read(settings.get(data.NORMALISE.key)) and standing != "trend"
    deciding = [] if asked else [each for each in methods if _is_fixed(each)]
    unscaled = question_of(deciding, otherwise="cycle" if standing == "cycle" and not deciding else "trend")
    question, cycles = question_of((), scaled and not (standing and fixed), unscaled), unscaled == "cycle"
    for spec, answer in fixed.items():
        if answer != question:
            if asked:
                raise TrendlabError(
                    f"{spec} estimates a {answer}, and what is asked for here is a {question}. "
                    f"Choose a filter that gives a {question}, such as hp.",
                    "wrong-question",
                )
            other = "another filter" if cycles else "normalising"
            raise TrendlabError(
                f"{spec} estimates a {answer}, but {other} asks for a {question}. "
                "A study answers one question: make one for each.",
                "wrong-question",
            )
    return question


def _is_fixed(method: Method) -> bool:
    """A cycle method gives its cycle unless told otherwise; a trend method that has a cycle may give it."""
    return len(method.answers) == 1 or "output" in method.model_fields_set or method.question == "cycle"


def _with_filters(
    settings: Mapping[str, str], specs: Sequence[str], question: Question, given: Mapping[str, Any]
) -> dict[str, str]:
    """Settings that point at a saved filter by its slot go with the saved filters."""
    pointers = ("benchmark", "baseline", "turns-benchmark", "briefed")
    kept = {
        key: value
        for key, value in settings.items()
        if not (re.fullmatch(CARDS.key, key) and key.startswith(question))
        and not (key in pointers and value.isdigit())
    }
    benchmark = settings.get("benchmark", "")
    if benchmark.isdigit() and "benchmark" not in given and (spec := settings.get(question + benchmark)):
        kept["benchmark"] = spec
    cards = {f"{question}{slot}": spec for slot, spec in enumerate(specs, 1)}
    return {**kept, data.QUESTION.key: question, **cards}


def _with_rule(settings: Mapping[str, str], rule: str, question: Question) -> dict[str, str]:
    """A rule's numbers are settings of their own, so that each has a control."""
    name, key = parse_rule(rule, question, Series.regular([0.0])).name, evaluation.RULE.key
    kept = {other: value for other, value in settings.items() if not other.startswith(f"{key}-")}
    return {**kept, key: name, **{f"{key}-{part}": value for part, value in split(rule)[1].items()}}


def _baseline(baseline: object, settings: Mapping[str, str], question: Question) -> str:
    """The slot of a filter that is named by its spec, or by its place counting from 0."""
    keys = (
        key for key in settings if re.fullmatch(rf"{question}\d+", key) and f"{key}-hidden" not in settings
    )
    slots = sorted(int(key.removeprefix(question)) for key in keys if settings[key])
    for place, slot in enumerate(slots):
        if baseline in (place, settings[f"{question}{slot}"]):
            return str(slot)
    raise TrendlabError(f"The baseline must be one of the {len(slots)} filters compared.", "bad-option")


def keywords_of(settings: Mapping[str, str], declared: Iterable[Setting[Any]]) -> dict[str, Any]:
    """The keywords that give these settings, without those that are at their defaults."""
    found: dict[str, Any] = {}
    for each in declared:
        value = each.read(settings.get(each.key))
        if value != each.default and value == value:
            value = True if isinstance(each, Modes) and value == "true" else value
            found[each.keyword] = int(value) if isinstance(value, float) and value.is_integer() else value
    return found
