"""The terms of art, each explained once. Any text passed through `ui.text.glossed` draws on this."""

from __future__ import annotations

import re

#: A term and its explanation. Plurals are matched too; other spellings follow a "|".
TERMS: dict[str, str] = {
    "accuracy": "The part of the error that comes from getting the size of slow cycles wrong.",
    "age": "How many later observations were known when an estimate was made. A first estimate has age 0.",
    "amplitude": "The height of a wave. As a part of the error: cycles come out too large or too small.",
    "anticipation": "A change of direction that was shown before the benchmark made it.",
    "ARIMA": "A standard forecasting model that projects a series from its own past values and errors.",
    "autocorrelation": "How much a value resembles the one before it, from −1 to 1.",
    "band limit": "The shortest or the longest cycle that a filter keeps.",
    "band-pass": "A filter that keeps only the cycles between two lengths.",
    "bandwidth": "How far a filter reaches to each side. Wider is smoother, and slower to settle.",
    "baseline": "The filter that the others are compared with.",
    "benchmark": "The best estimate with hindsight, taken as the truth when filters are scored.",
    "bias": "An error that runs the same way every time, such as always lagging behind a rise.",
    "bootstrap": (
        "Repeating a comparison on reshuffled stretches of history, to see if chance could explain it."
    ),
    "Bry-Boschan": (
        "A rule that accepts a peak or trough only if the phases and cycles round it last long enough."
    ),
    "business cycle": "Swings above and below the long-run trend that last from about one to ten years.",
    "coverage|back-tested": (
        "How often, in the past, the final figure really fell inside the range given at the time."
    ),
    "cut-off": "The cycle length at which a filter keeps one half of a wave's height.",
    "decile": "One of nine values that split the sorted cases into ten equal groups.",
    "delay": "How many periods later a movement shows in the filtered line than in the data.",
    "end filter|last-point filter": (
        "The lopsided weights used for the latest periods, whose future is not yet known."
    ),
    "false turn|false alarm": "A peak or trough that was shown at some time but is not in the benchmark.",
    "fidelity": "The share of pure noise that gets through a filter. Lower is better.",
    "final estimate|final value": "The estimate once enough later data has arrived for it to stop moving.",
    "first estimate": "The estimate for a period made when that period was the latest one.",
    "first seen": "The delay from a turn until a filter shows it, at any date, and does not withdraw it.",
    "frontier": "The candidates that no other beats on every count at once.",
    "FST": "Filters built to a chosen balance of fidelity, smoothness and timeliness.",
    "gain": "The share of a wave's height that gets through a filter: 1 is all of it, 0 is none.",
    "held-out": "Later data kept back while a choice was made, and used only to test it.",
    "Henderson": "The weighted average that statistical agencies use for their trends.",
    "I/C ratio|I/C": (
        "The usual movement of the noise divided by that of the trend. Above 1, noise dominates."
    ),
    "irregular": "The noise: what is left of a series after its trend and seasons are taken out.",
    "kernel": "The shape that says how much less a distant observation counts than a near one.",
    "level shift": "A sudden step up or down after which the series stays at its new level.",
    "logit": (
        "A regression that gives the probability of a yes-or-no outcome; here, that the trend is rising."
    ),
    "logs": "Logarithms. Filtering them treats equal percentage changes alike: the multiplicative form.",
    "MAPE": "Mean absolute percentage error.",
    "MCD": "Months for cyclical dominance: how long it takes the trend to move more than the noise.",
    "missed turn": "A peak or trough of the benchmark that the filter's final line does not have nearby.",
    "MSE|mean squared error": "The average of the squared errors, so that large errors count most.",
    "MSPE": "Mean squared percentage error.",
    "Musgrave": "The end filters that agencies use with the Henderson filter.",
    "Newey-West": "A t-test that allows for neighbouring errors being alike. Beyond ±2, chance is unlikely.",
    "normalise|normalised": "Rescaled to average 100, with a usual distance of 1 from that average.",
    "outlier": "A freak value after which the series returns to its path.",
    "pass band|signal band": "The long cycles that a filter is meant to keep.",
    "phase": "How far a filter shifts a cycle in time. In a business cycle, one rise or one fall.",
    "provisional": "Likely to change as more data arrives.",
    "random alarm": "A wrong direction shown in the middle of a rise or fall, far from any real turn.",
    "residual": "The part of the error that comes from shifting quick cycles in time.",
    "revision": "The change in an estimate for the same period after more data has arrived.",
    "ridge": "A regression whose coefficients are pulled towards zero, which steadies its forecasts.",
    "ripple": "A wiggle of 9 or 10 months that a filter makes out of noise, easily taken for a turn.",
    "RMSE": "Root mean squared error: a typical error, with large ones counting most.",
    "run rule": "A turn is a run of moves one way followed by a run the other way.",
    "seasonally adjusted|seasonal adjustment": "With the pattern that repeats every year taken out.",
    "smoothness": "How little quick noise is left in the filtered line. As a score, lower is smoother.",
    "spectrum": "How much of a series' movement comes from cycles of each length.",
    "stays put|stayed put": "The delay from a turn until the date that a filter gives it no longer changes.",
    "symmetric filter|final filter": "The weights used once as much is known after a period as before it.",
    "time shift": "The part of the error that comes from cycles coming out late or early.",
    "timeliness": "How little a filter delays slow cycles. As a score, lower is more timely.",
    "trough": "A low point: the end of a fall.",
    "trumpet": "A band round the latest estimates, widest at the end, in which the final ones should fall.",
    "turning point": "A peak or a trough: where a line changes direction.",
    "vintage": "The data, or the estimates, as they stood at one date in the past.",
    "weights": "How much each observation counts in the average.",
    "X-13|X-11": "The US Census Bureau's seasonal adjustment program, and the method inside it.",
    "λ": "Lambda. In the HP filter, the price of bending the trend: larger is stiffer.",
}

_BY_SPELLING = {spelling.lower(): text for key, text in TERMS.items() for spelling in key.split("|")}
_LONGEST_FIRST = "|".join(map(re.escape, sorted(_BY_SPELLING, key=len, reverse=True)))
# A term followed by a number or an equals sign is part of a filter's name.
_PATTERN = re.compile(rf"(?<![\w/-])({_LONGEST_FIRST})(?:e?s)?(?![\w=/-]| \d)", re.IGNORECASE)


def split_terms(text: str) -> list[tuple[str, str | None]]:
    """`text` in pieces, each term's first mention paired with its explanation."""
    pieces: list[tuple[str, str | None]] = []
    position = 0
    for match in _PATTERN.finditer(text):
        explanation = _BY_SPELLING.get(match[1].lower())
        if explanation and all(explanation != earlier for _, earlier in pieces):
            pieces += [(text[position : match.start()], None), (match[0], explanation)]
            position = match.end()
    return [piece for piece in [*pieces, (text[position:], None)] if piece[0]]
