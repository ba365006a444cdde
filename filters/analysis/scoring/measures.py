"""What the scoreboard measures: one declaration for its columns, their help and their exports."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from filters.series import Series

# In the order shown. A mean over the turns seen never stands without those missed.
_HEADLINES = (
    "overall",
    "fair_delay",
    "lasting_delay",
    "missed_turns",
    "false_turns",
    "error",
    "revision",
    "wrong_direction",
    "ripples",
)


@dataclass(frozen=True)
class Measure:
    key: str
    title: str
    #: "units" are the estimate's and "periods" the series'; the others read as they are.
    unit: Literal["units", "units²", "periods", "%", "%²", "a year", "turns", ""]
    help: str
    #: Whether the best figure is the lowest, or the nearest to zero.
    better: Literal["lower", "zero"] = "lower"

    @property
    def headline(self) -> bool:
        """Whether it is one of the few columns shown before the user asks for more."""
        return self.key in _HEADLINES

    def unit_for(self, series: Series) -> str:
        return f"{series.unit}s" if self.unit == "periods" else self.unit


MEASURES = (
    Measure(
        "revision",
        "Size of revisions",
        "units",
        "How far the first estimate lies from the filter's own final one, on average.",
    ),
    Measure(
        "error",
        "Error at the time",
        "units",
        "Root mean square distance from the newest estimate to the benchmark. "
        "A filter that is never revised can still be far off.",
    ),
    Measure(
        "delay",
        "ONS variant: first shown at its final date",
        "periods",
        "From a benchmark turn until the filter first shows it at its final date. "
        "A missed turn counts as a long delay.",
    ),
    Measure(
        "lasting_delay",
        "Stays put",
        "periods",
        "From a benchmark turn until the filter shows it at a date that no longer changes. "
        "A missed turn counts as a long delay.",
    ),
    Measure(
        "false_turns",
        "False turns",
        "a year",
        "Turns that some vintage showed and that the benchmark does not have nearby. One that drifts "
        "counts once, at its last date.",
    ),
    Measure(
        "missed_turns",
        "Missed turns",
        "turns",
        "Benchmark turns that the filter's final line does not have nearby.",
    ),
    Measure(
        "ripples",
        "Ripples",
        "turns",
        "Turns of the final line that come within ten months of another of the same kind.",
    ),
    Measure(
        "wrong_direction",
        "Wrong direction",
        "%",
        "How often the newest estimate rose when the benchmark fell, or the reverse.",
    ),
    Measure(
        "revision_rmse",
        "Revision, root mean square",
        "units",
        "First estimate against own final; large revisions count for more.",
    ),
    Measure(
        "revision_mse",
        "Revision MSE",
        "units²",
        "Mean squared distance from the first estimate to the filter's own final one.",
    ),
    Measure(
        "revision_mape",
        "Revision MAPE",
        "%",
        "Mean absolute revision as a percentage of the final estimate. Blank for data near zero.",
    ),
    Measure(
        "revision_mspe", "Revision MSPE", "%²", "Mean squared percentage revision. Blank for data near zero."
    ),
    Measure(
        "revision_bias",
        "Revision bias",
        "units",
        "Own final less first estimate, on average. Above zero, first estimates are too low.",
        "zero",
    ),
    Measure(
        "error_mae",
        "Error, mean absolute",
        "units",
        "Mean distance from the newest estimate to the benchmark.",
    ),
    Measure(
        "error_mse", "Error MSE", "units²", "Mean squared distance from the newest estimate to the benchmark."
    ),
    Measure(
        "error_mape",
        "Error MAPE",
        "%",
        "Mean absolute error as a percentage of the benchmark. Blank for data near zero.",
    ),
    Measure("error_mspe", "Error MSPE", "%²", "Mean squared percentage error. Blank for data near zero."),
    Measure(
        "error_bias",
        "Error bias",
        "units",
        "Benchmark less newest estimate, on average. Above zero, the filter runs too low.",
        "zero",
    ),
    Measure(
        "missed_share", "Share of turns missed", "%", "Missed turns as a percentage of the benchmark's turns."
    ),
    Measure(
        "wrong_delays",
        "Wrong: late",
        "%",
        "Wrong direction because the benchmark had turned and the filter had not yet.",
    ),
    Measure(
        "wrong_anticipations",
        "Wrong: early",
        "%",
        "Wrong direction because the filter turned before the benchmark did.",
    ),
    Measure(
        "wrong_alarms",
        "Wrong: random alarm",
        "%",
        "Wrong direction with no turn of the benchmark to explain it.",
    ),
    Measure(
        "own_delay",
        "ONS variant, on its own turns",
        "periods",
        "From a turn of the filter's own final line until it is first shown at that date.",
    ),
    Measure(
        "own_lasting_delay",
        "Stays put, on its own turns",
        "periods",
        "From a turn of the filter's own final line until its date no longer changes.",
    ),
    Measure(
        "own_false_turns",
        "Turns withdrawn",
        "a year",
        "Turns that one vintage showed and that the next did not have nearby. Those that came back later "
        "count here, though they were not false.",
    ),
    Measure(
        "own_wrong_direction",
        "Direction reversed",
        "%",
        "How often the newest estimate pointed against the filter's own final line for that date.",
    ),
    Measure(
        "fair_delay",
        "First seen",
        "periods",
        "From a benchmark turn until the filter first shows it, at whatever date, and does not withdraw it. "
        "Missed turns are left out. Read it beside them.",
    ),
)
HEADLINES = tuple(measure for key in _HEADLINES for measure in MEASURES if measure.key == key)
#: The papers' variants of the delay. Programs get them as columns; screens only in the papers' own tables.
VARIANTS = ("delay", "own_delay")
#: Tables put these after all their other columns, so that programs which count columns keep working.
APPENDED = ("fair_delay",)
