"""What Trendlab tells people: notes and refusals, each with a code, a text and a remedy."""

from __future__ import annotations

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Remedy:
    """The way out. Where a setting is the way, each face offers it as a button, a flag or a keyword."""

    #: An instruction without its full stop, such as "Turn logs off". It is also the button's label.
    text: str
    #: The setting or reading option to change, by its name in links.
    setting: str = ""
    #: What to set it to: "" clears it, and None leaves the choice to the user.
    value: str | None = None
    choices: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Note:
    """Something to know about a result. Programs may rely on `code`; `text` is for people."""

    code: str
    text: str
    remedy: Remedy | None = None

    def __str__(self) -> str:
        return self.text


class TrendlabError(ValueError):
    """Input that cannot be used. The message names the cause and the way out, in plain text.

    Without a remedy of its own, the remedy is the message's last sentence.
    """

    def __init__(self, text: str = "", code: str = "refused", remedy: Remedy | None = None) -> None:
        super().__init__(text)
        self.text, self.code = str(text), code
        self.remedy = remedy or Remedy(re.split(r"(?<=[.?]) (?=[A-Z])", self.text)[-1].rstrip("."))

    @property
    def note(self) -> Note:
        """For a refusal that stops only a part of the work."""
        return Note(self.code, self.text, self.remedy)

    def led_by(self, words: str) -> TrendlabError:
        """The same refusal, after words that say what it stopped."""
        return TrendlabError(f"{words} {self.text}", self.code, self.remedy)


class TrendlabWarning(UserWarning):
    """How a function tells a caution. `note` is the one that every face reports."""

    def __init__(self, message: str, note: Note | None = None) -> None:
        super().__init__(message)
        self.note = note
