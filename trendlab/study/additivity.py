"""A combination beside its components: what each adds to it, and whether a total's trend adds up."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from filters import pipeline
from filters.combination import Combined, Component, agree
from filters.errors import Note, Remedy, TrendlabError
from filters.method import Method
from filters.series import Floats, Ints
from trendlab.settings.data import LOG, OUTLIERS
from trendlab.study.analysis import Analysis, finished
from trendlab.text.words import amount, counted, listed


def combined_of(study: Analysis) -> Combined:
    """The preparation of a study that is known to be a combination."""
    study.prepared  # noqa: B018 - its refusal comes first
    assert isinstance(study.preparation, Combined)
    return study.preparation


def kind_of(study: Analysis) -> str:
    """ "sum" or "composite"; blank for a plain series."""
    parts = study.dataset.combination
    return parts.kind if parts else ""


def component_lines(study: Analysis, method: Method) -> list[tuple[Component, Floats]]:
    """Each component's latest estimates on the study's periods; a cycle's round zero."""
    parts, size = combined_of(study).combination, len(study.series)

    def compute() -> bytes:
        found = (each for _, each in parts.lines(method, size, 1, pipeline.replay))
        blank = np.full((1, size), np.nan)
        return np.vstack([blank if isinstance(each, TrendlabError) else each for each in found]).tobytes()

    stored = finished(study.computed(("components", method.spec), compute), "Each component")
    return list(zip(parts.components, np.frombuffer(stored).reshape(-1, size), strict=True))


def same_weights(study: Analysis, method: Method) -> bool | None:
    """Whether the newest estimate has one set of weights in every component; None if it has no weights."""
    stored = study.computed(("same weights", method.spec), lambda: repr(_alike(study, method)).encode())
    return {b"True": True, b"False": False}.get(bytes(finished(stored, "Each component")))


def _alike(study: Analysis, method: Method) -> bool | None:
    assert study.combining is not None
    found = []
    for member in (study, *(member for _, member in study.combining.members)):
        try:
            # Weights that reach back to the start of the data also depend on its length.
            data = member.filter_input.between(*(str(each) for each in study.series.dates[[0, -1]]))
            own = pipeline.ready(method, member.series, member.preparation)
            if len(data) == len(study.series):
                found.append(own.weights(0, data))
        except TrendlabError:
            continue
    known = [each.values for each in found if each is not None]
    if len(known) < len(found) or not known:
        return None
    return all(each.shape == known[0].shape and np.allclose(each, known[0], 0, 1e-9) for each in known)


@dataclass(frozen=True, eq=False)
class Additivity:
    """One filter's estimates of a total: by filtering the total, and by adding up the components' own."""

    study: Analysis
    method: Method

    @cached_property
    def indirect(self) -> Floats:
        return finished(self.study.replayed(self.method, 1), "The total").latest

    @cached_property
    def direct(self) -> Floats:
        study = self.study
        logs = study.preparation.log or (study[LOG] and study.series.values.min() > 0)
        preparation = replace(combined_of(study).direct, log=bool(logs))
        stored = study.computed(
            ("direct", self.method.spec, logs),
            lambda: pipeline.replay(study.prepared.data, self.method, preparation, 1).latest.tobytes(),
        )
        return np.frombuffer(finished(stored, "The direct estimate"))

    @property
    def difference(self) -> Floats:
        return self.direct - self.indirect

    @cached_property
    def adds_up(self) -> bool:
        return agree(self.direct, self.indirect, self.study.series.values)

    @cached_property
    def opposed(self) -> Ints:
        """The periods into which one line rises and the other falls."""
        if self.adds_up:
            return np.empty(0, np.intp)
        return np.flatnonzero(np.diff(self.direct) * np.diff(self.indirect) < 0) + 1

    @property
    def reasons(self) -> list[str]:
        study, method = self.study, self.method
        own = [each.preparation for each in combined_of(study).combination.components]
        alike = None if method.slow else same_weights(study, method)
        found = {
            "logs are taken": study[LOG] or any(each.log for each in own),
            "outliers are corrected in each series apart": any(each.outliers for each in own),
            "marked shocks are estimated in each series apart": any(each.shocks for each in own),
            "forecasts are fitted to each series": method.forecast > 0,
            "the filter is fitted to each series": alike is False and not method.forecast,
            "the filter is not linear": alike is None and (not method.slow or not method.forecast),
        }
        return [text for text, holds in found.items() if holds] or [
            "the filter treats each series differently"
        ]

    @property
    def notes(self) -> list[Note]:
        """Nothing where the two agree."""
        if self.adds_up:
            return []
        study, series, gaps = self.study, self.study.series, np.abs(self.difference)
        last, worst = int(np.flatnonzero(np.isfinite(gaps))[-1]), int(np.nanargmax(gaps))
        text = (
            f"The direct and the indirect {study.question} of the total differ, because "
            f"{listed(self.reasons)}: by {amount(gaps[last], 2)} in {series.label(last)}, and at most by "
            f"{amount(gaps[worst], 2)} in {series.label(worst)}. The indirect one is shown, which is the sum "
            "of the components' own."
        )
        remedy = Remedy("Turn logs off", LOG.key, "") if study[LOG] else None
        remedy = remedy or (Remedy("Leave outliers in", OUTLIERS.key, "") if study[OUTLIERS] else None)
        notes = [Note("not-additive", text, remedy)]
        if self.opposed.size:
            at = int(self.opposed[-1])
            ways = ("rises", "falls") if self.direct[at] > self.direct[at - 1] else ("falls", "rises")
            text = (
                f"They point opposite ways in {counted(len(self.opposed), series.unit)}, "
                f"{'the latest among them' if at == last else 'but not in the latest'}: in "
                f"{series.label(at)} the direct {study.question} {ways[0]} and the indirect {ways[1]}."
            )
            notes.append(Note("opposite-ways", text))
        return notes


@dataclass(frozen=True, eq=False)
class Contributions:
    """What each component added to one filter's newest change."""

    study: Analysis
    method: Method

    @cached_property
    def line(self) -> Floats:
        return finished(self.study.replayed(self.method, 1), "The combination").latest

    @cached_property
    def at(self) -> int:
        """The newest period that has an estimate, as has the one before."""
        known = np.flatnonzero(np.isfinite(np.diff(self.line)))
        if not known.size:
            raise TrendlabError("There is only one estimate, so no change. Use a longer span.", "too-short")
        return int(known[-1]) + 1

    @cached_property
    def weights(self) -> Floats:
        return np.array([each.weight for each in combined_of(self.study).combination.components])

    @cached_property
    def lines(self) -> Floats:
        """A row a component. In a composite they swing round 100, mirrored where the weight is negative."""
        rows = np.array([line for _, line in component_lines(self.study, self.method)])
        return rows if kind_of(self.study) == "sum" else 100 + np.sign(self.weights)[:, None] * rows

    @property
    def changes(self) -> Floats:
        return np.asarray(self.lines[:, self.at] - self.lines[:, self.at - 1])

    @property
    def contributions(self) -> Floats:
        """They add up to the combination's change. NaN for a component without an estimate then."""
        if kind_of(self.study) == "sum":
            return self.weights * self.changes
        sizes = np.abs(self.weights)
        return np.asarray(sizes * self.changes / sizes[np.isfinite(self.changes)].sum())

    @cached_property
    def share_rising(self) -> Floats:
        """At each period, the share of the components present whose line rose; NaN without a value."""
        moves = np.diff(self.lines, prepend=np.nan)
        present = np.isfinite(moves).sum(axis=0)
        return np.where(
            (present > 0) & np.isfinite(self.line), (moves > 0).sum(axis=0) / present.clip(1), np.nan
        )
