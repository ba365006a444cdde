"""One filter on one series."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from app.cli.options import Last, Rule, Source, Spec, Steps
from app.cli.output import tell, write_csv

if TYPE_CHECKING:
    from filters.core.vintages import Vintages
    from filters.core.weights import Weights
    from filters.method import Method
    from filters.series import Frequency, Series

_USUAL_OBSERVATIONS = 600


def weights(
    spec: Annotated[str, Argument(metavar="SPEC", help="A method, such as henderson:length=13.")],
    frequency: Annotated[
        Literal["M", "Q", "A", "W", "D"] | None,
        Option(help="The frequency that defaults follow. Monthly unless given."),
    ] = None,
    source: Annotated[
        str | None, Option("--source", metavar="SOURCE", help="Data, for weights that depend on it.")
    ] = None,
    series: Annotated[str | None, Option(metavar="TEXT", help="One series of the source.")] = None,
    observations: Annotated[
        int, Option(min=3, max=20_000, help="Without a source, the length of the series.")
    ] = _USUAL_OBSERVATIONS,
) -> None:
    """Print a filter's weights: q,lag,weight.

    q future points are known; negative lags are in the past.
    """
    from filters.spec import parse

    method = parse(spec)
    if source:
        found = _end_weights(method, Source(source, series, frequency).dataset().series)
    else:
        found = _fixed_weights(method, frequency or "M", observations)
    rows = (
        (q, lag, weight)
        for q, each in found.items()
        for lag, weight in zip(each.lags.tolist(), each.values.tolist(), strict=True)
    )
    write_csv(["q", "lag", "weight"], rows)


def _end_weights(method: Method, series: Series) -> dict[int, Weights]:
    from filters.errors import TrendlabError
    from filters.pipeline import MOST_CELLS

    method = method.resolved(series)
    qs = list(range(method.reach(series) + 1))
    if len(qs) * len(series) > MOST_CELLS:
        raise TrendlabError(
            f"{method.full_label} has too many weights to list. Use fewer observations.", "too-large"
        )
    found = {q: each for q, each in zip(qs, method.weights_for(qs, series), strict=True) if each is not None}
    if not found:
        raise TrendlabError(
            f"{method.title} is not a linear filter, so it has no weights. Choose another.", "not-linear"
        )
    return found


def _fixed_weights(method: Method, frequency: Frequency, observations: int) -> dict[int, Weights]:
    """Weights that hold for any data, as shown by their being the same on a smooth and a noisy series."""
    import numpy as np

    from filters.errors import TrendlabError
    from filters.series import Series

    noise = np.random.default_rng(0).normal(size=observations)
    smooth, noisy = (
        _end_weights(method, Series.regular(1000 + values, "1950-01-01", frequency))
        for values in (np.convolve(noise, np.ones(24))[:observations].cumsum() / 24, noise)
    )
    if smooth.keys() != noisy.keys() or not all(
        np.array_equal(smooth[q].values, noisy[q].values) for q in smooth
    ):
        raise TrendlabError("These weights depend on the data. Give a series with --source.", "bad-option")
    return smooth


def run(source: Source, spec: Spec, steps: Steps) -> None:
    """Filter the whole series: date,value,estimate."""
    from filters.pipeline import replay
    from filters.spec import parse

    result = replay(source.dataset().series, parse(spec), steps.preparation(), last=1)
    series = result.series
    write_csv(["date", "value", "estimate"], zip(series.dates, series.values, result.latest, strict=True))


def vintages(source: Source, spec: Spec, steps: Steps, last: Last = None) -> None:
    """Replay the filter: vintage,date,estimate."""
    import numpy as np

    result = _replayed(source, spec, steps, last)
    dates = result.series.dates.tolist()

    def rows() -> Iterator[tuple[object, ...]]:
        for end, row in zip(result.ends.tolist(), result.rows, strict=True):
            estimates = row.tolist()
            for period in np.flatnonzero(np.isfinite(row)).tolist():
                yield dates[end], dates[period], estimates[period]

    write_csv(["vintage", "date", "estimate"], rows())


def turns(source: Source, spec: Spec, steps: Steps, last: Last = None, rule: Rule = None) -> None:
    """Replay its turning points: vintage,date,kind."""
    from filters.analysis.turning import PEAK, parse_rule, turn_matrix

    result = _replayed(source, spec, steps, last)
    chosen = parse_rule(rule, result.question, result.series)
    tell(chosen.description)
    matrix, dates, ends = turn_matrix(result, chosen), result.series.dates, result.ends
    rows = (
        (dates[ends[row]], dates[period], "peak" if matrix[row, period] == PEAK else "trough")
        for row, period in zip(*matrix.nonzero(), strict=True)
    )
    write_csv(["vintage", "date", "kind"], rows)


def trumpet(
    source: Source,
    spec: Spec,
    steps: Steps,
    level: Annotated[float, Option(help="The share of final estimates that the range should hold.")] = 0.9,
    last: Last = None,
) -> None:
    """Give the likely range: date,estimate,lower,upper."""
    from filters.analysis import trumpet as ranges
    from filters.pipeline import usual_replay
    from filters.spec import parse

    ranges.check_level(level)
    method, history = parse(spec), source.dataset().history()
    result = usual_replay(history, method, steps.preparation(), last)
    band = ranges.trumpet(result, level, history)
    if not band.positions.size:
        tell("This filter never revises an estimate, so it has no provisional end.")
    elif (record := ranges.coverage(result, level, history)).count:
        tell(f"Past {level:.0%} ranges held {record.overall:.1%} of {record.count:,} final estimates.")
    rows = zip(result.series.dates[band.positions], band.estimate, band.lower, band.upper, strict=True)
    write_csv(["date", "estimate", "lower", "upper"], rows)


def _replayed(source: Source, spec: str, steps: Steps, last: int | None) -> Vintages:
    from filters.pipeline import MOST_CELLS, replay
    from filters.spec import parse

    method, history = parse(spec), source.dataset().history()
    result = replay(history, method, steps.preparation(), last)
    if last is not None and len(result) < last:
        tell(f"Only {len(result):,} vintages could be replayed.")
    elif last is None and len(result) == MOST_CELLS // len(history.series):
        tell(f"Only the last {len(result):,} vintages fit in memory.")
    return result
