"""The Python lines that reproduce a view. Users' text enters them only through `repr`."""

from __future__ import annotations

import textwrap
from dataclasses import asdict

from app.pages import current_view, views
from trendlab.data.examples import DEFAULT_EXAMPLE, EXAMPLES
from trendlab.engine.workings import Study
from trendlab.settings import data as chosen


def python_lines(study: Study) -> str:
    """They leave the view's main numbers in `result`."""
    specs = "".join(f"    {run.method.spec!r}: {len(run.vintages)},\n" for run in study.runs)
    options = {name: value for name, value in asdict(study.preparation).items() if value}
    options |= {"adjust": True} if study[chosen.ADJUST] else {}
    body = current_view(study.settings).python or views()["trend"].python
    assert body is not None
    return (
        "import pandas as pd\n\nimport app\nimport filters\n\n"
        f"{_loading(study)}\n"
        f"# Each filter, and how many vintages to replay.\nspecs = {{\n{specs}}}\n"
        f"options = {options!r}\n\n{body(study).rstrip()}\nprint(result)\n"
    )


def _loading(study: Study) -> str:
    name, data = study.settings.get("series", DEFAULT_EXAMPLE), study.workspace.data
    subject, series = study.subject, study.series
    first, last = (str(date) for date in series.dates[[0, -1]])
    cut = f".loc[{first!r}:{last!r}]" if len(series) < len(subject.dataset.series) else ""
    published = subject.published is not None
    if name in EXAMPLES:
        source, arguments = f"example:{name}", {}
    elif data is not None and data.origin is not None:
        source, arguments = data.origin.file, data.origin.arguments
    else:
        whole = subject.dataset.series
        lists = (_wrapped(items) for items in (whole.values.tolist(), whole.dates.astype(str).tolist()))
        return (
            "values = {}\ndates = {}\n".format(*lists)
            + f"series = pd.Series(values, pd.to_datetime(dates)){cut}"
        )
    given = "".join(f", {key}={value!r}" for key, value in arguments.items() if key.isidentifier())
    given += ", published=True" * published + ", rebase=True" * (
        published and study[chosen.PUBLISHED] == "rebased"
    )
    return f"series = app.read({source!r}{given}){cut}"


def _wrapped(items: list[object]) -> str:
    text = textwrap.fill(
        ", ".join(map(repr, items)),
        88,
        initial_indent="    ",
        subsequent_indent="    ",
        break_on_hyphens=False,
    )
    return f"[\n{text},\n]"
