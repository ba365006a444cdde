"""How a total or a composite enters an analysis: each component is prepared as a study of its own.

The result is ordinary prepared data, with a `Combined` preparation that makes every replay from those of the
components. So no chart, table or command needs code for combinations.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from filters.combination import Combination, Combined, Component, Kind, combined_data, laid_out
from filters.errors import Remedy, TrendlabError
from filters.prepare.preparation import Preparation
from trendlab.data.combination import INDEX_UNITS, figures_of
from trendlab.data.dataset import Part, Parts
from trendlab.settings import data as chosen
from trendlab.settings import per_series as own
from trendlab.settings.presentation import SOURCE, TEXTS, TITLE, UNITS
from trendlab.study.cache import content_key
from trendlab.study.prepared import PreparedData
from trendlab.study.shaping import title_of

if TYPE_CHECKING:
    from trendlab.study.analysis import Analysis


@dataclass(frozen=True, eq=False)
class Combining:
    #: The components that have figures in the span, each with its own analysis.
    members: list[tuple[Part, Analysis]]
    prepared: PreparedData
    preparation: Combined

    @property
    def kind(self) -> Kind:
        return self.preparation.combination.kind

    @classmethod
    def of(cls, study: Analysis, parts: Parts, shared: Preparation) -> Combining:
        """`shared` is the preparation that the study's settings would give a plain series."""
        _check(study, parts.kind)
        members = list(_members(study, parts))
        components = [_component(study, parts.kind, *each) for each in members]
        dated, components = laid_out(parts.kind, components, parts.whole)
        data = combined_data(parts.kind, dated, components, parts.whole, study.most_cells)
        prepared = [member.prepared for _, member in members]
        made = [(each.name, each.weight, each.preparation) for each in components]
        key = content_key(parts.kind, parts.whole, made, *(each.key for each in prepared))
        combination = Combination(parts.kind, components, parts.whole, data, key, study.most_cells)
        logs = parts.kind == "sum" and all(each.preparation.log and each.weight > 0 for each in components)
        steps = vars(replace(shared, log=logs, normalise=parts.kind == "composite"))
        shaping = prepared[0].shaping
        if any(each.shaping.growth != shaping.growth for each in prepared):
            shaping = replace(shaping, growth=None)
        adjusted = next((each for each in prepared if each.adjustment_note), prepared[0])
        shaping, name = replace(shaping, adjust=adjusted.shaping.adjust), study.dataset.series.name
        units = {each.dataset.units for each in prepared} if parts.kind == "sum" else {INDEX_UNITS}
        dataset = replace(
            study.dataset,
            units=study[UNITS] or (units.pop() if len(units) == 1 else ""),
            source=study[SOURCE] or study.dataset.source,
        )
        sources = [(part, member.prepared.source) for part, member in members]
        whole = replace(
            prepared[0],
            dataset=dataset,
            title=study[TITLE] or title_of(name, shaping, dated),
            source=replace(figures_of(parts.kind, sources, parts.whole), name=name),
            shaping=shaping,
            history=replace(data, series=replace(data.series, name=name)),
            released=any(each.released for each in prepared),
            adjustment_note=adjusted.adjustment_note and "Components are adjusted for seasons one by one.",
            key=key,
        )
        return cls(members, whole, Combined(**steps, combination=combination))


def _check(study: Analysis, kind: Kind) -> None:
    if kind == "composite" and study.question != "cycle":
        raise TrendlabError(
            "A composite indicator is a mean of cycles. Ask the cycle question.",
            "wrong-question",
            Remedy("Ask the cycle question", chosen.QUESTION.key, "cycle"),
        )


def _members(study: Analysis, parts: Parts) -> Iterator[tuple[Part, Analysis]]:
    """A total's components all start together, so that a linear filter treats them alike."""
    texts = {each.key for each in TEXTS}
    common = {key: text for key, text in own.shared(study.settings).items() if key not in texts}
    common = {key: text for key, text in common.items() if key not in (own.MEMBER, own.OWNER)}
    common[chosen.NORMALISE.key] = "true" if parts.kind == "composite" else common.get("normalise", "")
    spans, refusal = [], None
    for part in parts.parts:
        try:
            span = part.dataset.series.between(study[chosen.START], study[chosen.END])
            span = span.between(part.settings.get(chosen.START.key), part.settings.get(chosen.END.key))
            spans.append((part, span))
        except TrendlabError as error:
            refusal = _about(part, error)
            if parts.kind == "sum" or error.code != "empty-span":
                raise refusal from None
    starts = [span.dates[0] for _, span in spans]
    usable = 0
    for part, span in spans:
        settings = own.overlaid(common, preparation_in(part.settings)) | {"series": chosen.UPLOAD}
        first = min(max(starts), span.dates[-1]) if parts.kind == "sum" else span.dates[0]
        settings[chosen.START.key] = str(first)
        if span.dates[-1] < part.dataset.series.dates[-1]:
            settings[chosen.END.key] = str(span.dates[-1])
        if parts.kind == "composite" and span.values.min() <= 0:
            settings.pop(chosen.LOG.key, None)
        member = study.of_part(part.dataset, settings)
        try:
            member.prepared  # noqa: B018 - so that a refusal names the component
        except TrendlabError as error:
            refusal = _about(part, error)
            if parts.kind == "sum" or error.code != "too-short":
                raise refusal from None
        else:
            usable += 1
            yield part, member
    if refusal and not usable:
        raise refusal


def preparation_in(settings: Mapping[str, str]) -> dict[str, str]:
    """Of the settings that a series has for itself, those that it keeps as a component."""
    return {key: text for key, text in settings.items() if own.is_of_series(key)}


def _component(study: Analysis, kind: Kind, part: Part, member: Analysis) -> Component:
    preparation = member.preparation
    if kind == "composite":
        # Its early vintages may have logs, though later ones cannot.
        asked = part.settings.get(chosen.LOG.key, study.settings.get(chosen.LOG.key))
        preparation = replace(preparation, log=chosen.LOG.read(asked))
    elif member.prepared.shaping.growth not in (None, "change"):
        raise TrendlabError(
            "Growth rates do not add up to the growth of a total. Use the level or the change.",
            "not-additive",
            Remedy("Use the level", chosen.GROWTH.key, ""),
        )
    elif study.question == "cycle" and (preparation.log or preparation.normalise):
        what, key = ("in per cent", chosen.LOG.key) if preparation.log else ("normalised", "normalise")
        way = "Turn logs off" if preparation.log else "Drop the normalisation"
        raise TrendlabError(
            f"Cycles that are {what} do not add up to the cycle of a total. {way}, or make a composite.",
            "not-additive",
            Remedy(way, key, ""),
        )
    elif preparation.log:
        try:
            preparation.transformed(member.series)
        except TrendlabError as error:
            raise _about(part, error) from None
    return Component(part.name, part.weight, member.prepared.history, preparation)


def _about(part: Part, error: TrendlabError) -> TrendlabError:
    return error.led_by(f"'{part.name[:60]}':")
