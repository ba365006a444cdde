"""Puts the shared keywords into each public function's signature and docstring, from their declarations."""

from __future__ import annotations

import functools
import inspect
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ParamSpec, TypeVar

import pandas as pd

from filters.analysis.revisions.revisions import AGE_MEASURES
from filters.analysis.scoring.measures import MEASURES, Measure
from filters.errors import Note
from trendlab.api import options as declared
from trendlab.api.calls import with_notes
from trendlab.reading import ReadOptions
from trendlab.study.keywords import KEYWORDS

P = ParamSpec("P")
T = TypeVar("T")

#: For keywords that are no setting, or that Python takes in more forms than a flag does.
_HELP = {
    "series": "One series of several, by its name, its code or a unique part of its label.",
    "fill": "Fill gaps inside the series, which are otherwise refused.",
    "releases": "Whether the columns are published releases of one series. By default that is guessed.",
    "vintages": "Another name for `releases`.",
    "start": "Leave out earlier data, as in '2005-03'. With `frequency`, it also dates bare numbers.",
    "errors": "Of several series, whether one that cannot be used stops the call or is left out with a note.",
    "match": "First give the filters the cut-off of this spec, or this cut-off in periods.",
    "baseline": "The filter that ratios and tests of chance refer to: its spec, or its place from 0.",
    "adjust": "Adjust for seasons: 'each' vintage from its own data, or True for once, with hindsight.",
    "combine": "Make one series of several: the sum of their estimates, or a composite of their cycles.",
    "weights": "By name, the series to combine and their weights. In a composite a negative weight inverts.",
    "against": "A second series, in any form that `data` takes.",
    "against_series": "Which series of `against`; without that, another series of `data`.",
    "against_reading": "How to read the file of `against`, as in 'sheet=Data dates=A5:A values=C5:C'.",
}
_SHARED = {
    "data": """data : pandas.Series, pandas.DataFrame, Study, path or str
    The series, a file, a saved workspace or "example:NAME". Several series give a result each, side by
    side. A bare array needs `start` and `frequency`.""",
    "spec": """spec : str
    A method and its parameters, such as "hp:lambda=14400".""",
    "specs": """specs : sequence of str
    Methods with their parameters, such as ["henderson", "hp:cutoff=24"].""",
}
_ALIASES = {
    "Frequency": "str",
    "Question": "{'trend', 'cycle'}",
    "Date": "str",
    "Path": "path",
    "Data": "data",
}


def documented(options: type[Any] | None = None) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Fills a docstring's lines such as `{data}` and `{options}`, and names each keyword in the signature.

    A keyword of `Study` that is not among `options` has no effect on this function, which warns of it.
    A parameter of the function's own takes the place of a keyword of the same name.
    """
    shared = options.__annotations__ if options else {}

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        signature = inspect.signature(function)
        own = list(signature.parameters.values())
        hints = {name: _text(hint) for name, hint in shared.items() if name not in signature.parameters}
        idle = set(declared.StudyOptions.__annotations__) - {*hints, *signature.parameters}

        @functools.wraps(function)
        def call(*arguments: P.args, **keywords: P.kwargs) -> T:
            result = function(*arguments, **keywords)
            _warn_of_idle(
                function.__name__, [name for name in keywords if name in idle and keywords[name]], result
            )
            return result

        public = call if options and idle else function
        if options:
            named = (
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint)
                for name, hint in hints.items()
            )
            vars(public)["__signature__"] = signature.replace(parameters=[*own[:-1], *named, own[-1]])
        public.__doc__ = filled(function.__doc__, hints)
        return public

    return decorate


def filled(docstring: str | None, hints: Mapping[str, str]) -> str:
    """With each line such as `{data}` replaced by the entries that it stands for."""
    parts = {
        **_SHARED,
        "options": "\n".join(_entries(hints)),
        "measures": _columns(MEASURES),
        "age_measures": _columns(AGE_MEASURES),
    }
    return re.sub(
        r"^( *)\{(\w+)\}$",
        lambda found: textwrap.indent(parts[found[2]], found[1]),
        docstring or "",
        flags=re.M,
    )


def _warn_of_idle(function: str, names: list[str], result: Any) -> None:
    notes = [Note("idle-keyword", f"{name}= has no effect on {function}(). Leave it out.") for name in names]
    told = with_notes(pd.Series(), notes).attrs["notes"] if notes else []
    if isinstance(result, pd.Series | pd.DataFrame):
        result.attrs["notes"] += told


def _text(hint: Any) -> str:
    return str(getattr(hint, "__forward_arg__", hint))


def _entries(hints: Mapping[str, str]) -> Iterator[str]:
    fields = ReadOptions.model_fields
    # The reader's corrections are seldom needed, so they come last.
    for name in sorted(hints, key=lambda name: name in declared.FileOptions.__annotations__):
        kind = re.sub(r"Literal\[(.*?)\]", r"{\1}", hints[name].removesuffix(" | None")).replace(
            " | ", " or "
        )
        kind = re.sub(r"\w+", lambda word: _ALIASES.get(word[0], word[0]), kind)
        meaning = _HELP.get(name) or (KEYWORDS[name].help if name in KEYWORDS else fields[name].description)
        yield f"{name} : {kind}, optional\n{_wrapped(meaning or '', '    ')}"


def _columns(measures: tuple[Measure, ...]) -> str:
    return "\n".join(_wrapped(f"- `{each.key}`: {each.title}. {each.help}", "", "  ") for each in measures)


def _wrapped(text: str, first: str, rest: str | None = None) -> str:
    return textwrap.fill(text, 100, initial_indent=first, subsequent_indent=first if rest is None else rest)
