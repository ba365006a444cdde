"""The settings of Learn and its exercises."""

from __future__ import annotations

from trendlab.settings.kinds import Choice, Text

PAPER = Choice(
    "paper",
    "Paper",
    "ons",
    options={
        "dagum": "Dagum",
        "ons": "The ONS",
        "oecd": "The OECD",
        "wildi": "Wildi",
        "quartier-la-tente": "Quartier-la-Tente",
    },
)
PAPER_ON = Choice(
    "paper-on", "Try it on", "file", options={"series": "This series", "file": "The whole file"}
)
#: What the controls that students may move held at the start, written as a link's query.
EXERCISE_START = Text("exercise-start", "Start", "", scope="study")
