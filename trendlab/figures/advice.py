"""The price of each candidate filter: error against delay against false turns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from filters.analysis.scoring.advice_result import Advice, Candidate, Verdict
from trendlab.figures.style import (
    DATA,
    INK,
    MUTED,
    PAPER,
    Chart,
    Trace,
    axis,
    figure,
    label_at,
    line,
    plain,
    value_axis,
)
from trendlab.text.words import counted, fixed

_ACCENT = "var(--accent)"


def frontier_chart(advice: Advice, verdict: Verdict, in_use: Mapping[str, str] = {}) -> Chart:
    """Held-out scores. A marker's area grows with its false turns.

    A click on a candidate that is `in_use` asks for the spec of its card, so that it is not added twice.
    """
    shown = [item for item in advice.candidates if item.held_out.error_ratio is not None]
    # One that missed every turn has no delay, and must not seem the quickest.
    shown = [item for item in shown if item.held_out.fair_delay is not None or not advice.held_out.turns]
    most = max((item.held_out.false_turns or 0 for item in shown), default=0) or 1.0

    def points(name: str, items: Sequence[Candidate], shade: str, symbol: str = "circle") -> Trace:
        scores = [item.held_out for item in items]
        sizes = [(50 + 550 * (score.false_turns or 0) / most) ** 0.5 for score in scores]
        texts = [
            (
                f"<b>{plain(item.label)}</b><br>Error {fixed(score.error_ratio or 0, 2)} × "
                "baseline<br>First seen after "
                f"{counted(score.fair_delay or 0, advice.unit, 1)}, "
                f"with {score.missed_turns or 0} missed<br>"
                f"{fixed(score.false_turns or 0, 2)} false turns a year"
            )
            for item, score in zip(items, scores, strict=True)
        ]
        marker = {
            "size": sizes,
            "color": shade,
            "symbol": symbol,
            "opacity": 0.8,
            "line": {"color": PAPER, "width": 1},
        }
        details = {
            "Candidate": [item.spec for item in items],
            "False turns a year": [score.false_turns for score in scores],
            "Missed turns": [score.missed_turns for score in scores],
        }
        x, y = [score.fair_delay or 0 for score in scores], [score.error_ratio for score in scores]
        extra: Trace = {
            "hovertext": texts,
            "hoverinfo": "text",
            "customdata": [in_use.get(item.spec, item.spec) for item in items],
            "meta": details,
        }
        return line(name, x, y, shade, mode="markers", marker=marker, **extra)

    frontier = advice.frontier(True, ("error", "fair_delay", "missed_turns", "false_turns"))
    named = {"Baseline": advice.baseline} | (
        {} if verdict.recommended == advice.baseline else {"Recommended": verdict.recommended}
    )
    others = [item for item in shown if item not in named.values()]
    traces = [
        points("Other candidates", [item for item in others if item not in frontier], DATA),
        points("On the frontier", [item for item in others if item in frontier], _ACCENT),
        *(
            points(name, [item], INK, "diamond" if name == "Baseline" else "star")
            for name, item in named.items()
        ),
    ]
    arrow = {
        "showarrow": True,
        "arrowhead": 0,
        "arrowcolor": MUTED,
        "arrowwidth": 1,
        "standoff": 8,
        "ax": 0,
        "bgcolor": PAPER,
    }
    names = [
        label_at(
            item.label,
            item.held_out.fair_delay or 0,
            item.held_out.error_ratio,
            **arrow,
            ay=-40 if name == "Baseline" else 40,
        )
        for name, item in named.items()
    ]
    corner = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "bottom", "bgcolor": PAPER}
    names.append(label_at("Larger dots give more false turns", 1, 0, **corner))
    x = axis(f"First seen ({advice.unit}s)")
    drawn = figure(
        traces, x, value_axis("Error, as a ratio to the baseline's"), hovermode="closest", annotations=names
    )
    drawn["layout"]["legend"]["itemsizing"] = "constant"
    return Chart(verdict.headline.rstrip("."), drawn, 420)
