"""The settings of the charts of gain and phase."""

from __future__ import annotations

from trendlab.settings.kinds import Choice, Number, Switch

AXIS = Choice(
    "axis",
    "Axis",
    "length",
    "A cycle's length in periods; its frequency, in cycles a period from 0 to 0.5; or that in radians.",
    options={"length": "Length", "frequency": "Frequency", "radians": "Radians"},
)
PHASE = Choice(
    "phase",
    "Phase as",
    "delay",
    "The angle is the delay times the frequency in radians. Both are positive where a cycle comes out late.",
    options={"delay": "Delay", "angle": "Angle"},
)
CURVES = Choice(
    "curves",
    "Show",
    "both",
    "The filter behind the estimate with this many future points known, or the one that it settles on. "
    "Both lays the final gain over the end filter's.",
    options={"both": "Both", "end": "End filter", "final": "Final filter"},
)
WAVE = Number(
    "wave",
    "One cycle",
    float("nan"),
    "Type a cycle's length, or click the gain or the phase, to read each filter's exact effect on it.",
    alias="length",
    bounds=(2, 100_000),
    log_scale=True,
)
BEHIND = Switch(
    "gain-spectrum",
    "Spectrum",
    False,
    "Shade the shape of the series' spectrum behind the gain, which matters most where that is high.",
    alias="spectrum",
)
SMOOTHED = Switch("smoothed", "Smoothed", False, "Average neighbouring frequencies, by Parzen's window.")
PARTS = Choice("parts", "Split into", "four", options={"two": "Two parts", "four": "Four parts"})
INPUT = Choice(
    "spectrum",
    "Data",
    "series",
    "The kind of data on which the error is worked out.",
    options={"series": "This series", "white-noise": "White noise", "random-walk": "Random walk"},
)
SHOW_PERIODOGRAM = Switch("show-periodogram", "Periodogram", False)
SHOW_END_FILTERS = Switch("show-end-filters", "All end filters", False)
SHOW_RESPONSES = Switch("show-responses", "An outlier, a step and a turn", False)
SHOW_DETAILS = Switch("gain-details", "Implied forecasts, quality criteria and errors", False)
