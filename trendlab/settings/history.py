"""What the estimation history shows, and the panels that a click opens."""

from __future__ import annotations

from trendlab.settings.kinds import Choice, Switch, Text

FORM = Choice("history-form", "Form", "rows", options={"rows": "Turn by turn", "triangle": "OECD triangle"})
WHICH = Choice(
    "history-turns",
    "Turns",
    "largest",
    "The largest come with the newest. The latest, and all, include turns that were later withdrawn.",
    alias="turns",
    options={"largest": "Largest", "latest": "Latest", "all": "All"},
)
TURN = Text(
    "turn",
    "Turn",
    "",
    "Click a turn in the history, or type its date.",
    placeholder="the largest",
    of_series=True,
)
ODDS_DETAILS = Switch("odds-details", "Show the record of the odds, and when to call a turn", False)
PATH = Switch("revision-path", "Revision path", False)
