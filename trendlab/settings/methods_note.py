"""The user's own words in the methods note, and the switch for the pooled tables in Many series."""

from __future__ import annotations

from trendlab.settings.kinds import Switch, Text

NOTE_TITLE = Text("note-title", "Title", "", "The title of the methods note.", scope="study")
PARAGRAPH = Text(
    "note-paragraph",
    "A paragraph of your own",
    "",
    "A paragraph of your own, for the methods note's first page.",
    alias="paragraph",
    scope="study",
)
LONGEST = {NOTE_TITLE: 300, PARAGRAPH: 2000}
POOLED = Switch("many-pooled", "Pool the turns and revisions of all the series", False)
