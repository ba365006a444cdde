"""A study's second series: prepared as the first is, laid on its dates, and made into a benchmark."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from filters import pipeline
from filters.errors import Note, Remedy, TrendlabError
from filters.methods.none import Unfiltered
from filters.prepare.preparation import Preparation
from filters.series import ADJECTIVES, Floats, Series
from trendlab.data.dataset import Dataset
from trendlab.data.examples import EXAMPLES
from trendlab.reading.sources import EXAMPLE
from trendlab.settings import data as chosen
from trendlab.settings import per_series as own
from trendlab.settings.economics import AGAINST, AGAINST_IS, REFERENCE
from trendlab.settings.kinds import Setting
from trendlab.study.analysis import Analysis
from trendlab.study.example_settings import example_settings
from trendlab.study.keywords import keywords_of
from trendlab.study.prepared import dataset_of
from trendlab.study.switching import EXAMPLE_OWNERS
from trendlab.study.workspace import Workspace
from trendlab.text.words import percent

_CUT: tuple[Setting[Any], ...] = (chosen.QUESTION, chosen.START, chosen.END, chosen.HOW, chosen.NORMALISE)
_ADJUSTED = (chosen.ADJUST, chosen.TRADING_DAYS, chosen.HOLIDAYS)
PREPARED: tuple[Setting[Any], ...] = (chosen.LOG, chosen.OUTLIERS, *_ADJUSTED, chosen.GROWTH, chosen.SHOCKS)
#: A benchmark trend that is on one side of the data more often than this is suspect.
_ONE_SIDED = 0.9


@contextmanager
def of_the_second() -> Iterator[None]:
    try:
        yield
    except TrendlabError as error:
        raise error.led_by("The second series:") from None


def second_dataset(study: Analysis) -> Dataset:
    name = study[AGAINST]
    if not name:
        raise TrendlabError(
            "There is no second series. Name one.", "no-data", Remedy("Name one", AGAINST.key)
        )
    with of_the_second():
        return dataset_of(Workspace(settings={"series": name}, data=study.workspace.second))


def short_name(series: Series, otherwise: str) -> str:
    """For a sentence, which a long name would drown."""
    return series.name if 0 < len(series.name) <= 50 else otherwise


def second_name(study: Analysis) -> str:
    try:
        return short_name(second_dataset(study).series, "the second series")
    except TrendlabError:
        return "the second series"


class _Code(str):
    """Python source, which stands among keywords as it is."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


def reference_keywords(study: Analysis) -> dict[str, str]:
    """The keywords that give a study's reference dates and second series, unless that was uploaded."""
    name = study[AGAINST]
    given = {each.keyword: study[each] for each in (REFERENCE, AGAINST_IS) if study[each]}
    if name not in EXAMPLES:
        return given
    its_own = own_preparation(study)
    if its_own is None or all(each.read(its_own.get(each.key)) == study[each] for each in PREPARED):
        return given | {AGAINST.keyword: EXAMPLE + name}
    steps = keywords_of(its_own, PREPARED)
    # What the first has, and the second has not, must be turned off.
    off = {each.keyword: each.default for each in PREPARED if study[each] and each.keyword not in steps}
    off |= {chosen.ADJUST.keyword: False} if chosen.ADJUST.keyword in off else {}
    arguments = "".join(f", {key}={value!r}" for key, value in (steps | off).items())
    return given | {AGAINST.keyword: _Code(f"trendlab.Study({EXAMPLE + name!r}{arguments})")}


def lowering_to(series: Series, other: Series) -> dict[str, str]:
    """The setting that gives `series` the frequency of `other`, if that is lower."""
    if series.frequency == other.frequency or series.per_year < other.per_year:
        return {}
    if other.frequency not in chosen.TO.options:
        raise _unlike(series, other)
    return {chosen.TO.key: other.frequency}


def _owner(settings: Mapping[str, str]) -> str:
    """The identity under which the second series' own settings wait."""
    name = settings.get(AGAINST.key, "")
    place = next(iter(own.place_of(settings, name).values()), "").removesuffix(own.ALONE)
    return EXAMPLE_OWNERS.get(name) or place or own.name_for(name)


def own_preparation(study: Analysis) -> dict[str, str] | None:
    """What the second series has when it is itself on screen; None where it just follows the first."""
    found, name = own.owners(study.settings).get(_owner(study.settings)), study[AGAINST]
    if found is None and "view" not in study.settings:
        return None
    given = example_settings(name) if found is None and name in EXAMPLES else found or {}
    return {each.key: given[each.key] for each in PREPARED if given.get(each.key)}


def second_settings(
    settings: Mapping[str, str], given: Collection[str], its_own: Mapping[str, str] | None
) -> dict[str, str]:
    """The settings that fix the preparation of a second series that a call names.

    A study keeps `its_own`, and beyond that takes the keywords `given`. Bare data is prepared like the first.
    """
    shared = (each.key for each in PREPARED if its_own is None or each.keyword in given)
    wanted = {key: settings.get(key, "") for key in shared} | dict(its_own or {})
    return own.under(_owner(settings), {each.key: wanted.get(each.key, "") for each in PREPARED})


def second_study(study: Analysis, as_it_is: bool = False, keeps_own: bool = False) -> Analysis:
    """Today's figures, no more frequent than the first's. Logs are taken only if they can be.

    It is prepared as the first is, unless it `keeps_own` preparation and has one.
    """
    dataset, kept = second_dataset(study), _CUT if as_it_is else (*_CUT, *PREPARED)
    settings = {each.key: study.settings[each.key] for each in kept if each.key in study.settings}
    if keeps_own and not as_it_is and (its_own := own_preparation(study)) is not None:
        settings = {each.key: settings[each.key] for each in _CUT if each.key in settings} | its_own
    settings |= {chosen.PUBLISHED.key: "no", **lowering_to(dataset.series, study.series)}
    with of_the_second():
        if dataset.series.between(study[chosen.START], study[chosen.END]).values.min() <= 0:
            settings.pop(chosen.LOG.key, None)
        second = Analysis(Workspace(settings=settings), study.cached, study.width, dataset)
        second.prepared  # noqa: B018 - so that a refusal says which series it is about
    return second


def offset_of(first: Series, second: Series) -> int:
    """The period of `first` at which `second` starts; negative if that is earlier."""
    if first.frequency != second.frequency:
        raise _unlike(first, second)
    if first.dates[0] > second.dates[-1] or second.dates[0] > first.dates[-1]:
        spans = (f"{each.label(0)} to {each.label(-1)}" for each in (first, second))
        raise TrendlabError(
            "The two series share no dates: the first runs from {}, and the second from {}. "
            "Choose another.".format(*spans),
            "empty-span",
        )
    _, here, there = np.intersect1d(first.dates, second.dates, return_indices=True)
    offset = int(here[0] - there[0]) if here.size else 0
    if (
        not here.size
        or np.ptp(here - there)
        or len(here) != min(len(first), len(second) + offset) - max(offset, 0)
    ):
        raise _unlike(first, second)
    return offset


def laid_on(values: Floats, offset: int, size: int) -> Floats:
    """The second's values by the periods of the first; NaN where it has none."""
    periods = np.arange(size) - offset
    return np.where(
        (periods >= 0) & (periods < len(values)), values[periods.clip(0, len(values) - 1)], np.nan
    )


def _unlike(first: Series, second: Series) -> TrendlabError:
    lowest = min(first, second, key=lambda each: each.per_year)
    alike, to = first.frequency == second.frequency, lowest.frequency
    text = (
        f"The {first.unit}s of the two series do not fall on the same dates."
        if alike
        else f"One series is {ADJECTIVES[first.frequency]} and the other {ADJECTIVES[second.frequency]}."
    )
    if alike or to not in chosen.TO.options:
        if lowest.calendar.months:
            return TrendlabError(f"{text} Give two series with one calendar.", "wrong-frequency")
        to = "M"
    advice = f"Make both {ADJECTIVES[to]}"
    return TrendlabError(f"{text} {advice}.", "wrong-frequency", Remedy(advice, chosen.TO.key, to))


@dataclass(frozen=True, eq=False)
class Benchmark:
    """The second series in the units of the estimates, and how it was taken."""

    line: Floats
    notes: list[Note]


def second_benchmark(study: Analysis) -> Benchmark:
    data, name, cycles = study.series.values, second_name(study), study.question == "cycle"
    line, kind = _laid(study, as_it_is=True), study[AGAINST_IS] if cycles else "trend"
    if not kind:
        level = study.prepared.source.values
        typical, own = np.nanmedian(np.abs(line)), np.median(np.abs(level))
        # Only a series that stays clear of zero can be told from its gap by size.
        kind = "trend" if level.min() > 0 and np.nanmin(line) > 0 and typical > own / 10 else "cycle"
    if kind == "cycle":
        return _as_cycle(study, line, [Note("scope", f"The benchmark is {name}, taken as a cycle already.")])
    line = _laid(study, as_it_is=not study[chosen.GROWTH])
    known = np.isfinite(line)
    above = float(np.mean(data[known] > line[known]))
    share, side = max(above, float(np.mean(data[known] < line[known]))), "above" if above > 0.5 else "below"
    doubt = f"The series is {side} {name} at {percent(share)} of the dates that they share."
    positive = min(data.min(), np.nanmin(line)) > 0
    if _far_from_zero(np.log(data / line) if positive else data - line) or (
        cycles and study.preparation.log and not positive
    ):
        raise TrendlabError(
            f"{doubt} So that is not its trend, or has other units or another base year. Choose another "
            "benchmark.",
            "wrong-benchmark",
            Remedy("Take it as a cycle", AGAINST_IS.key, "cycle") if cycles and study[AGAINST_IS] else None,
        )
    notes = [Note("scope", f"The benchmark is {'the gap from ' * cycles}{name}, taken as the series' trend.")]
    notes += [Note("one-sided-benchmark", f"{doubt} Check its units and base year.")] * (share > _ONE_SIDED)
    if not cycles:
        return Benchmark(line, notes)
    return _as_cycle(study, 100 * np.log(data / line) if study.preparation.log else data - line, notes)


def _far_from_zero(gap: Floats) -> bool:
    """A true gap can keep its sign for years, but not at more than its whole range from zero."""
    low, high = float(np.nanmin(gap)), float(np.nanmax(gap))
    return max(low, -high) > high - low


def _laid(study: Analysis, as_it_is: bool) -> Floats:
    series = second_study(study, as_it_is).series
    return laid_on(series.values, offset_of(study.series, series), len(study.series))


def _as_cycle(study: Analysis, line: Floats, notes: list[Note]) -> Benchmark:
    known = np.isfinite(line)
    if study.preparation.normalise:
        gap = Series.regular(line[known])
        line[known] = pipeline.estimate(gap, Unfiltered(output="cycle"), Preparation(normalise=True))
    elif _far_from_zero(line):
        raise TrendlabError(
            f"As a gap, {second_name(study)} would never come near zero, and it is not the size of the "
            "series' trend. Choose another benchmark, or normalise the cycles to compare their shapes.",
            "wrong-benchmark",
            Remedy("Normalise the cycles", chosen.NORMALISE.key, "true"),
        )
    return Benchmark(line, notes)
