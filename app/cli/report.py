"""A file to take away: the brief, or the workbook."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from app.cli.options import Source, Specs, Steps
from app.cli.output import tell

if TYPE_CHECKING:
    from trendlab.engine.workings import Study

_LONGEST_TITLE = 300


def report(
    source: Source,
    specs: Specs,
    steps: Steps,
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="Ends in .html or .xlsx.")],
    annex: Annotated[bool, Option("--annex", help="Add the technical annex to an HTML brief.")] = False,
    title: Annotated[str, Option(metavar="TEXT", help="In place of the series' name.")] = "",
) -> None:
    """Write the first filter's brief (.html), or a workbook of all (.xlsx)."""
    from filters.errors import TrendlabError
    from trendlab.export.report import report as brief
    from trendlab.export.workbook import workbook

    path = Path(output)
    write = {".html": brief, ".xlsx": workbook}.get(path.suffix.lower())
    if write is None:
        raise TrendlabError(
            f"'{path.name}' does not end in .html or .xlsx. Choose one of those endings.", "bad-option"
        )
    if len(title) > _LONGEST_TITLE:
        raise TrendlabError(
            f"The title has {len(title):,} characters. Shorten it to {_LONGEST_TITLE}.", "bad-option"
        )
    try:
        # Asked first, so that a slow replay is not wasted on a mistyped folder.
        if not os.access(path.parent, os.F_OK):
            raise FileNotFoundError(0, "Its folder does not exist")
        if path.exists() and Path(source.source).exists() and path.samefile(source.source):
            raise FileExistsError(0, "It is the source of the data")
        content = write(_study(source, specs, steps, title, annex))
        path.write_bytes(content)
    except OSError as error:
        raise TrendlabError(
            f"'{output}' cannot be written. {error.strerror}. Choose another path.", "cannot-write"
        ) from None
    tell(f"Wrote {output}.")


def _study(source: Source, specs: list[str], steps: Steps, title: str, annex: bool) -> Study:
    """The workspace that the dashboard would hold, with every filter known to work."""
    from filters.errors import TrendlabError
    from filters.spec import parse
    from trendlab.data.stored import StoredSeries
    from trendlab.engine.workings import Study
    from trendlab.engine.workspace import SLOTS, Workspace
    from trendlab.settings.data import UPLOAD

    if len(specs) > len(SLOTS):
        raise TrendlabError(
            f"A report takes at most {len(SLOTS)} filters, not {len(specs)}. Leave some out.", "bad-option"
        )
    methods = list(map(parse, specs))
    question = "cycle" if steps.normalise or any(each.question == "cycle" for each in methods) else "trend"
    for spec, method in zip(specs, methods, strict=True):
        fixed = len(method.answers) == 1 or "output" in method.model_fields_set
        if fixed and method.question != question:
            raise TrendlabError(
                f"{spec} estimates a trend, but {'--normalise' if steps.normalise else 'another filter'} "
                "asks for a cycle. A report answers one question: write one for each.",
                "wrong-question",
            )
    data = StoredSeries.of(source.dataset())
    switches = {name: getattr(steps, name) for name in ("log", "normalise", "outliers", "adjust")}
    settings = {name: "true" for name, on in {**switches, "annex": annex}.items() if on}
    settings |= {"series": UPLOAD, "question": question, "shocks": " ".join(steps.shock or ())}
    settings |= {f"{question}{slot}": spec for slot, spec in zip(SLOTS, specs, strict=False)}
    # Bytes that the terminal could not decode reach us as lone surrogates, which no file can hold.
    name = title.strip().encode(errors="replace").decode() or data.name
    study = Study.alone(
        Workspace.checked({"settings": settings, "data": data.model_copy(update={"name": name})})
    )
    tell(*filter(None, [study.subject.adjustment_note]))
    for card in study.cards:
        if card.problem:
            raise TrendlabError(f"{card.spec}: {card.problem}", "bad-option")
    return study
