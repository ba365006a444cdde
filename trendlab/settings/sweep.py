"""The settings of a sweep. `trendlab.study.sweep` fits them to a study's filters."""

from __future__ import annotations

from trendlab.settings.kinds import Text

SWEPT = Text("sweep", "Parameter", "", "The parameter that takes each value in turn.", alias="parameter")
SWEPT_FILTER = Text("sweep-filter", "Filter", "", "The filter whose parameter is swept.", alias="filter")
SWEPT_VALUES = Text(
    "sweep-values",
    "Values",
    "",
    "The values to try, with spaces between them. Unless given, about 16 across the parameter's slider.",
    alias="values",
    placeholder="the slider's range",
    metavar="VALUES",
)
SWEEP_BENCHMARK = Text("sweep-benchmark", "Benchmark", "", alias="benchmark")
