"""The Python lines that reproduce a view. Users' text enters them only through `repr`."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping

from trendlab.data.examples import DEFAULT_EXAMPLE, EXAMPLES
from trendlab.settings import data as chosen
from trendlab.settings.economics import AGAINST
from trendlab.settings.evaluation import RULE, SCORE_FROM, SCORE_TO, WITHOUT_2020
from trendlab.settings.per_series import MEMBER
from trendlab.settings.presentation import TEXTS
from trendlab.study.analysis import Analysis
from trendlab.study.evaluation import Evaluation
from trendlab.study.keywords import keywords_of
from trendlab.study.second_series import reference_keywords
from trendlab.views import plots_of


def python_lines(study: Analysis, plot: str, numbers: str) -> str:
    """They leave a chart in `figure`. The view's own lines, `numbers`, leave its main table in `result`."""
    loading = _loading(study)
    options = keywords_of(study.settings, [*chosen.PREPARATION, chosen.VINTAGES])
    if study.question == "trend":
        options.pop(chosen.NORMALISE.keyword, None)
    if study.dataset.record is not None and MEMBER in study.settings:
        options["series"] = study.dataset.series.name
    judged = keywords_of(study.settings, [SCORE_FROM, SCORE_TO, WITHOUT_2020, *TEXTS])
    options |= reference_keywords(study)
    evaluation = Evaluation.of(study)
    if benchmark := evaluation.benchmark_method():
        judged["benchmark"] = benchmark.spec
    if any(key.startswith(RULE.key) for key in study.settings):
        judged["rule"] = evaluation.rule_text
    shown = keywords_of(study.settings, plots_of(study)[plot].settings(study))
    return (
        f"import trendlab\n\n{loading}\n"
        f"specs = {[run.method.spec for run in study.runs]!r}\noptions = {options!r}\n{_second(study)}\n"
        f"study = trendlab.Study(series, specs{_arguments(judged)}, **options)\n"
        f"figure = study.plot({plot!r}{_arguments(shown)})  # figure.show() draws it\n\n"
        f"{numbers.rstrip()}\nprint(result)\n"
    )


def _second(study: Analysis) -> str:
    """A line for an uploaded second series."""
    data = study.workspace.second
    if data is None or not study[AGAINST].startswith(chosen.UPLOAD):
        return ""
    if data.origin is not None:
        return (
            f"options['against'] = trendlab.read({data.origin.file!r}{_arguments(data.origin.arguments)})\n"
        )
    values, dates = _wrapped([*data.values]), _wrapped([*data.dates])
    line = f"options['against'] = pd.Series({values}, pd.to_datetime({dates}), name={data.name!r})"
    return f"import pandas as pd\n\n{line}\n"


def _arguments(keywords: Mapping[str, object]) -> str:
    return "".join(f", {key}={value!r}" for key, value in keywords.items() if key.isidentifier())


def _loading(study: Analysis) -> str:
    name, data = study.settings.get("series", DEFAULT_EXAMPLE), study.workspace.data
    prepared, series = study.prepared, study.prepared.source
    first, last = (str(date) for date in series.dates[[0, -1]])
    cut = f".loc[{first!r}:{last!r}]" if len(series) < len(prepared.dataset.series) else ""
    published = prepared.released
    if prepared.dataset.record is not None or prepared.dataset.combination:
        return "# Share, Save workspace writes this file.\nseries = 'trendlab-workspace.json'"
    if name in EXAMPLES:
        source, arguments = f"example:{name}", {}
    elif data is not None and data.origin is not None:
        source, arguments = data.origin.file, data.origin.arguments
    else:
        whole = prepared.dataset.series
        lists = (_wrapped(items) for items in (whole.values.tolist(), whole.dates.astype(str).tolist()))
        about = {**whole.to_pandas().attrs, "units": study.dataset.units, "filled": list(whole.filled)}
        return "import pandas as pd\n\nvalues = {}\ndates = {}\n".format(*lists) + (
            f"series = pd.Series(values, pd.to_datetime(dates), name={whole.name!r}){cut}\n"
            f"series.attrs = {about!r}"
        )
    if published:
        # The span's end also decides which releases were known.
        arguments = {**arguments, "published": True} | ({"end": last} if study[chosen.END] else {})
    return f"series = trendlab.read({source!r}{_arguments(arguments)}){cut}"


def _wrapped(items: list[object]) -> str:
    text = textwrap.fill(
        ", ".join(map(repr, items)),
        88,
        initial_indent="    ",
        subsequent_indent="    ",
        break_on_hyphens=False,
    )
    return f"[\n{text},\n]"
