"""One filter on one series."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from app.cli.options import Dating, Replaying, Spec
from app.cli.output import tell_notes, write_csv, write_table
from app.cli.running import results_of, specs_for
from app.cli.source import Source
from trendlab.settings.data import UPLOAD

if TYPE_CHECKING:
    from filters.core.weights import Weights
    from filters.method import Method
    from filters.series import Frequency, Series
    from trendlab.sources.opening import DataSource

_USUAL_OBSERVATIONS = 600


def weights(
    spec: Annotated[str, Argument(metavar="SPEC", help="A method, such as henderson:length=13.")],
    frequency: Annotated[
        Literal["M", "Q", "A", "W", "D", "H", "2M", "4M", "2W", "4W"] | None,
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
        with results_of(Source(source, series, frequency), spec, {"published": "no"}) as results:
            found = _end_weights(results.method, results.study.filter_input)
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


def run(
    source: Source,
    steps: Replaying,
    spec: Spec = None,
    first: Annotated[
        bool, Option("--first", help="Add first_estimate: what each date's own vintage said of it.")
    ] = False,
    every: Annotated[
        bool, Option("--all", help="Every series of the source: series,date,value,estimate.")
    ] = False,
) -> None:
    """Filter the whole series: date,value,estimate."""
    if every:
        _run_all(source.opened(**steps), spec, first)
        return
    with results_of(source, spec, steps) as results:
        table = results.run(first, whole=results.study.settings["series"] == UPLOAD)
    write_table(table, "date")


def _run_all(opened: DataSource, spec: str | None, first: bool) -> None:
    from trendlab.panel.stacked import RUN_COLUMNS, rows, run_table, tables

    whole = opened.whole(specs_for(opened, spec))
    tell_notes(opened.reading.notes)
    named = tables(whole, lambda study: run_table(study, first), lambda note: tell_notes([note]))
    # If no series can be used, the refusal comes before the header.
    write_csv([*RUN_COLUMNS, *["first_estimate"] * first], rows(chain([next(named)], named)))


def vintages(source: Source, steps: Replaying, spec: Spec = None) -> None:
    """Replay the filter: vintage,date,estimate."""
    import numpy as np

    with results_of(source, spec, steps) as results:
        result = results.vintages()
    dates = result.series.dates.tolist()

    def rows() -> Iterator[tuple[object, ...]]:
        for end, row in zip(result.ends.tolist(), result.rows, strict=True):
            estimates = row.tolist()
            for period in np.flatnonzero(np.isfinite(row)).tolist():
                yield dates[end], dates[period], estimates[period]

    write_csv(["vintage", "date", "estimate"], rows())


def turns(
    source: Source,
    steps: Dating,
    spec: Spec = None,
    dropped: Annotated[
        bool, Option("--dropped", help="List the candidates that the rule dropped, with reason,explanation.")
    ] = False,
    history: Annotated[
        bool,
        Option(
            "--history", help="A row a turn instead: kind,first_seen,first_date,date,stable_since,withdrawn."
        ),
    ] = False,
) -> None:
    """Replay its turning points: vintage,date,kind."""
    with results_of(source, spec, steps) as results:
        table = (
            results.dropped_turns()
            if dropped
            else results.turn_history()
            if history
            else results.turning_points()
        )
    write_table(table)


def trumpet(
    source: Source,
    steps: Replaying,
    spec: Spec = None,
    level: Annotated[float, Option(help="The share of final estimates that the range should hold.")] = 0.9,
) -> None:
    """Give the likely range: date,estimate,lower,upper."""
    with results_of(source, spec, steps) as results:
        table = results.trumpet(level)
    write_table(table[["estimate", "lower", "upper"]], "date")
