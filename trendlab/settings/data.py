"""The settings that say which data is filtered, and how it is prepared."""

from __future__ import annotations

from app.ui.controls import Choice, Number, Switch, Text
from trendlab.data.signal import Signal

UPLOAD, SIGNAL = "upload:", "signal"
#: Settings that describe one particular series, and go when another is chosen.
SERIES_BOUND = (
    *("start", "end", "adjust", "shocks"),
    *("asof", "date", "next", "q", "score-from", "score-to"),
    *("title", "units", "source", "replay-from", "replay-to", "then"),
)

QUESTION = Choice(
    "question",
    "Question",
    "trend",
    "The trend is the series without its noise. The cycle is its swing round the long-run trend.",
    replaces=("next", "benchmark", "baseline", "rule"),
    options={"trend": "Short-term trend", "cycle": "Business cycle"},
)
START = Text(
    "start", "From", "", "Leave out earlier data. Write 2005, 2005-03 or 2005-Q2.", placeholder="start"
)
END = Text("end", "To", "", "Leave out later data. Write 2019, 2019-12 or 2019-Q4.", placeholder="end")
LOG = Switch(
    "log", "Logs (multiplicative)", False, "Treat equal percentage changes alike. Needs positive data."
)
NORMALISE = Switch(
    "normalise", "Normalise round 100", False, "Mean 100 and mean absolute deviation 1, per vintage."
)
OUTLIERS = Switch(
    "outliers", "Correct outliers", False, "Pull freak values back, using only what each vintage knew."
)
ADJUST = Switch(
    "adjust",
    "Adjust for seasons",
    False,
    "Adjusts once, with the whole sample. The X-11 and X-13 filters adjust each vintage instead.",
)
PUBLISHED = Choice(
    "published",
    "Past data",
    "yes",
    "Replay each release as it came out; rescaled, if the base year of an index changed; or today's figures.",
    options={"yes": "As published", "rebased": "Rebased", "no": "Latest"},
)
SHOCKS = Text(
    "shocks",
    "Known shocks",
    "",
    "Such as outlier:2020-03..2020-06 or shift:2020-04, with spaces between. "
    "A marked shock does not bend the trend before it.",
    placeholder="outlier:2020-03..2020-06",
)
VINTAGES = Number(
    "vintages",
    "Vintages replayed",
    float("nan"),
    "How far back history is replayed. By default 300, or more for a filter that is slow to settle.",
    bounds=(2, 5000),
    slider=(24, 800),
    whole=True,
)


def _signal(field: str, label: str, low: float, high: float, step: float = 1, unit: str = "") -> Number:
    default = getattr(Signal, field.replace("-", "_"))
    return Number(
        f"signal-{field}", label, default, bounds=(low, high), step=step, whole=step == 1, unit=unit
    )


#: In the order of `Signal`'s fields.
SIGNAL_CONTROLS = (
    _signal("months", "Length", 60, 1200, unit="months"),
    _signal("growth", "Growth", -3, 6, 0.1, "a year"),
    _signal("cycle-length", "Main cycle", 12, 180, unit="months"),
    _signal("cycle-size", "Main cycle's size", 0, 12, 0.1),
    _signal("short-cycle-length", "Second cycle", 3, 60, unit="months"),
    _signal("short-cycle-size", "Second cycle's size", 0, 6, 0.1),
    _signal("noise", "Noise", 0, 6, 0.1),
    _signal("outlier", "Outlier", -30, 30, 0.5),
    _signal("shift", "Level shift", -30, 30, 0.5),
    _signal("seed", "Seed", 0, 999),
)
