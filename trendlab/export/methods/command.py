"""The command that writes a methods note again."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from trendlab.data.examples import DEFAULT_EXAMPLE, EXAMPLES
from trendlab.data.stored import Origin
from trendlab.export.methods.document import Prose
from trendlab.panel.whole_file import FILL, WholeFile
from trendlab.release import VERSION
from trendlab.settings import data, evaluation, per_series
from trendlab.settings.families import BOOKKEEPING, CARDS, EXERCISE, FILE
from trendlab.settings.kinds import Modes, Setting, Switch, Text
from trendlab.settings.methods_note import NOTE_TITLE, PARAGRAPH
from trendlab.settings.presentation import ANNEX, SOURCE, TITLE, UNITS
from trendlab.settings.scopes import ASIDE, scope_of
from trendlab.study.analysis import Analysis
from trendlab.study.evaluation import Evaluation

WORKSPACE = "trendlab-workspace.json"
_FLAGGED: tuple[Setting[Any], ...] = (
    *(data.QUESTION, data.START, data.END, *data.PREPARATION, data.VINTAGES),
    *(evaluation.SCORE_FROM, evaluation.SCORE_TO, evaluation.WITHOUT_2020, UNITS, SOURCE),
)
_SPELLED_OUT = re.compile(
    rf"benchmark|baseline|rule(-\w+)?|{CARDS.key}|{BOOKKEEPING.key}|{FILE.key}|{EXERCISE.key}"
)


@dataclass(frozen=True)
class Target:
    """What the command needs besides the study. Files are named without their folders."""

    output: str
    template: str = ""
    #: The data file and how it was read, if the study does not hold that itself.
    origin: Origin | None = None
    #: The workspace file that was opened, if the study is still what that holds.
    workspace: str = ""
    #: The reading keywords that chose some of the series that the file holds.
    picked: Mapping[str, str] = field(default_factory=dict)
    #: Whether the series are the examples of Many series, which no file holds.
    of_examples: bool = False


def command_parts(subject: Analysis | WholeFile, judged: Evaluation, target: Target) -> list[Prose]:
    """From the data file if flags can say everything, and otherwise from a saved workspace."""
    if target.of_examples:
        return [Prose("No file holds these examples. Open Many series with the same filters, and use Share.")]
    several = isinstance(subject, WholeFile)
    settings = dict(subject.settings)
    if several:
        texts = (each.key for each in (TITLE, UNITS, SOURCE))
        settings |= {key: settings.get(per_series.OF_FILE + key, "") for key in texts}
    origin = Origin(file=target.workspace) if target.workspace else _origin(subject, target.origin)
    if origin is None or not (target.workspace or all(map(_has_flag, filter(settings.get, settings)))):
        words = [WORKSPACE, *_reading({**_own_series(subject), **target.picked})]
        how = (
            "Some of this study cannot be given as flags. Save it as a workspace, with Share in the "
            f'dashboard or study.save("{WORKSPACE}") in Python, and run this in the same folder.'
        )
    else:
        spans = [key for key in (data.START.key, data.END.key) if settings.get(key)]
        given = {
            key: value for key, value in {**origin.arguments, **target.picked}.items() if key not in spans
        }
        given |= {"fill": True} if several and FILL.read(settings.get(FILL.key)) else {}
        words = [origin.file, *_reading(given), *_judging(judged), *_flags(settings)]
        place = "anywhere" if origin.file.startswith("example:") else f"in the folder of {origin.file}"
        how = f"Run this {place}."
    words += ["--all"] * several + ["--kind", "methods"]
    for flag, value in (("--title", NOTE_TITLE), ("--paragraph", PARAGRAPH)):
        words += [flag, text] if (text := " ".join(value.read(settings.get(value.key)).split())) else []
    words += ["--template", target.template] * bool(target.template) + ["-o", target.output]
    words[0] = f"./{words[0]}" if words[0].startswith("-") else words[0]
    return [
        Prose(f"This note was written by Trendlab {VERSION}. {how}"),
        Prose(" ".join(["trendlab report", *map(_quoted, words)]), "command"),
    ]


def _quoted(word: str) -> str:
    """In double quotes where those are safe, since the shells of Windows take them too."""
    plain = shlex.quote(word)
    return plain if plain == word or re.search(r'[$`"!\\]', word) else f'"{word}"'


def _origin(subject: Analysis | WholeFile, given: Origin | None) -> Origin | None:
    """None where no file holds the data as it now is."""
    if isinstance(subject, WholeFile):
        return None if subject.records else subject.origin
    name, stored = subject.settings.get("series", DEFAULT_EXAMPLE), subject.workspace.data
    if subject.dataset.kept or subject.dataset.combination:
        return None
    return Origin(file=f"example:{name}") if name in EXAMPLES else given or (stored and stored.origin) or None


def _own_series(subject: Analysis | WholeFile) -> dict[str, str]:
    """A workspace that was saved with one series of a file open holds them all."""
    if isinstance(subject, Analysis) and per_series.MEMBER in subject.settings:
        return {"series": subject.dataset.series.name}
    return {}


def _has_flag(key: str) -> bool:
    """Or needs none: the view's settings, those set aside and those that series own do not reach a note."""
    named = (*_FLAGGED, TITLE, NOTE_TITLE, PARAGRAPH, ANNEX)
    idle = scope_of(key) == "view" or ASIDE in key or key.startswith(per_series.OWN)
    return idle or any(each.key == key for each in named) or bool(_SPELLED_OUT.fullmatch(key))


def _reading(arguments: Mapping[str, Any]) -> Iterator[str]:
    for key, value in arguments.items():
        flag = "--" + {"releases": "vintages"}.get(key, key).replace("_", "-")
        if not isinstance(value, bool):
            yield from (flag, str(value))
        elif value or flag == "--vintages":
            yield flag if value else "--no-vintages"


def _judging(judged: Evaluation) -> Iterator[str]:
    study = judged.study
    specs = {card.slot: card.spec for card in study.asked}
    for slot in judged.methods:
        yield from ("-f", specs[slot])
    if (choice := study[judged.benchmark_setting()]).isdigit() or judged.benchmark_method():
        yield from ("--benchmark", specs[int(choice)] if choice.isdigit() else choice)
    if baseline := judged.scoring.baseline:
        yield from ("--baseline", str(baseline + 1))
    if any(key.startswith(evaluation.RULE.key) and ASIDE not in key for key in study.settings):
        yield from ("--rule", judged.rule_text)


def _flags(settings: Mapping[str, str]) -> Iterator[str]:
    for each in _FLAGGED:
        value = each.read(settings.get(each.key))
        if value == each.default or value != value:
            continue
        if isinstance(each, Modes | Switch):
            yield each.flag_for(value) if isinstance(each, Modes) else each.flag
        elif isinstance(each, Text) and each.item_flag:
            yield from (word for item in re.split(r"[\s,;]+", value) if item for word in (each.flag, item))
        else:
            yield from (each.flag, value if isinstance(value, str) else f"{value:g}")
    if title := settings.get(TITLE.key):
        yield from ("--series-title", title)
