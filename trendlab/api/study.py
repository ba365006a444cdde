"""A study: some data, its preparation, a few filters, and the choices by which they are judged."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from filters.errors import Note, TrendlabError
from filters.method import Method
from filters.series import Floats
from trendlab.api.calls import in_python, with_notes, worded
from trendlab.export.files import write_file
from trendlab.panel import stacked
from trendlab.panel.whole_file import WholeFile
from trendlab.reading.options import quoted
from trendlab.releases.change import Change, change_table, never_updated
from trendlab.releases.intake import updated
from trendlab.sources.opening import DataSource, saved, workspace_at
from trendlab.study.analysis import Analysis
from trendlab.study.caption import caption
from trendlab.study.results import Results
from trendlab.study.workspace import OPENING, SLOTS, Workspace

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_WIDTH = 1100


class Study:
    """What the dashboard holds, without the dashboard. Results are worked out when first asked for.

    `data` is a pandas Series, a table of published releases, a path or "example:NAME". `filters` are specs,
    eight at most. `options` are the preparation (`log`, `adjust`, `shocks` …), the span (`start`, `end`),
    the judging (`rule`, `benchmark` …) and how to read the data (`fill`, `releases`, `series` …).

    A frame or a file of several series gives a study of them all, and `study[name]` is that of one. `own`
    gives some their own `filters`, preparation or title: `{"Food": {"shocks": "shift:2020-04"}}`.
    """

    def __init__(
        self,
        data: Any,
        filters: str | Sequence[str] = (),
        *,
        own: Mapping[str, Mapping[str, Any]] | None = None,
        **options: Any,
    ) -> None:
        with in_python():
            self._start(DataSource.of(data, options), _specs(filters), own or {})

    def _start(self, opened: DataSource, specs: list[str], own: Mapping[str, Mapping[str, Any]]) -> None:
        if not specs and opened.workspace is None:
            specs = [OPENING["cycle1" if opened.keywords.get("question") == "cycle" else "trend1"]]
        self._opened, self._told = opened, list[Note]()
        self._whole: WholeFile | None = opened.whole(specs) if opened.several else None
        if self._whole is None:
            if own:
                raise TrendlabError("There is only one series, so give its settings directly.", "bad-option")
            self._results = opened.results(specs)
            return
        for name, given in own.items():
            keywords = {key: value for key, value in given.items() if key != "filters"}
            found = opened.reading.pick(str(name), opened.keywords.get("frequency"))
            self._whole = self._whole.with_own(found, _specs(given.get("filters", ())), keywords)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Study:
        """A workspace file, as `save` or the dashboard wrote it."""
        return cls._of(DataSource.of_workspace(workspace_at(path), {}))

    @classmethod
    def _of(cls, opened: DataSource) -> Study:
        study = cls.__new__(cls)
        with in_python():
            study._start(opened, [], {})
        return study

    @property
    def names(self) -> list[str]:
        """Of its series."""
        return (
            [found.name for found in self._whole.series]
            if self._whole
            else [self._analysis.dataset.series.name]
        )

    def __getitem__(self, name: str) -> Study:
        """The study of one of several series, by its name, its code or a unique part of its label."""
        with in_python():
            if self._whole is None:
                raise TrendlabError(
                    "This study has only one series, so there is none to choose.", "bad-option"
                )
            found = replace(self._opened.reading, series=tuple(self._whole.series)).pick(str(name))
            workspace = saved(self._whole.study(found))
        return self._of(replace(DataSource.of_workspace(workspace, {}), labeller=self._opened.labeller))

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    @property
    def estimates(self) -> pd.DataFrame:
        """From the whole series: a row a date, and a column a filter, headed by its spec as given.

        Several series stand side by side, each under its name. One that cannot be used is told in `notes`.
        """
        return self._table(Results.estimate)

    @property
    def first_estimates(self) -> pd.DataFrame:
        """What each date's own vintage said of it; NaN where it said nothing."""
        return self._table(Results.first_estimate)

    @property
    def latest(self) -> pd.DataFrame:
        """Where each series stands by its first filter, those that need attention first."""
        from trendlab.views.latest import latest_table

        with in_python():
            table, notes = latest_table(self._whole or DataSource.of_workspace(self._workspace, {}).whole([]))
            return with_notes(table, [*self._opened.reading.notes, *notes])

    def updated(self, data: Any, *, accept: bool = False, **options: Any) -> Study:
        """A new study of a newer release, with every setting and earlier release. This one stays as it is.

        If the name, units, base, frequency or dates leave a doubt that `data` is the next release, that is a
        refusal unless `accept` is true. `options` say how to read it, where that differs from last time.
        """
        with in_python():
            update = updated(self._workspace, data, options).checked(accept)
        study = self._of(
            replace(DataSource.of_workspace(update.workspace, {}), labeller=update.opened.labeller)
        )
        study._told = update.told
        return study

    @property
    def changes(self) -> pd.DataFrame:
        """What the last update did to the first filter: `before`, `revised_data`, `new_data` and `after`.

        The middle two add up to the revision. `plot("changes")` draws it, and says it in words.
        """
        with in_python():
            if self._whole is None:
                table, results = Change(self._analysis).table(), self._results
                return table.set_axis(results.index) if len(table) == len(results.index) else table
            if not self._whole.records:
                raise never_updated()
            named = list(stacked.tables(self._whole, change_table))
            return pd.concat(
                [table for _, table in named], keys=[name for name, _ in named], names=["series"]
            )

    @property
    def notes(self) -> list[Note]:
        """What the dashboard would warn of, and what the filters chose."""
        return [*self._told, *(self._notes_of_all if self._whole else self._results.notes)]

    @property
    def plots(self) -> list[str]:
        """The names that `plot` takes."""
        from trendlab.views import plots_of
        from trendlab.views.many import FILE_PLOTS

        return list(FILE_PLOTS if self._whole else plots_of(self._analysis))

    def plot(self, name: str | None = None, **settings: Any) -> Figure:
        """One of the dashboard's charts. `settings` are its controls there, such as `level` or `asof`.

        Unless named, it is "trend" for one series and "latest" for several.
        """
        from trendlab.figures.plain import plotly_figure
        from trendlab.views import chart_named
        from trendlab.views.many import file_chart

        with in_python():
            if self._whole:
                return plotly_figure(
                    file_chart(self._whole, name or "latest", settings), _WIDTH, self._whole.title
                )
            words, chart = caption(self._analysis), chart_named(self._analysis, name or "trend", settings)
            return plotly_figure(chart, self._analysis.width, words.title, words.note)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the dashboard's workspace file."""
        write_file(path, self._workspace.to_file())

    def report(
        self, path: str | os.PathLike[str], template: str | os.PathLike[str] | None = None
    ) -> list[Note]:
        """Write the brief as a slide (.pptx, on a `template`), a page (.html) or a workbook (.xlsx).

        Several series give a pack, and the notes name any that were left out.
        """
        from trendlab.export.reports import write_report

        with in_python():
            return write_report(self._whole or self._analysis, path, template)

    def show(self, port: int = 0, browser: bool = True, block: bool | None = None) -> str:
        """Open the dashboard on this study, and return its address.

        A script waits here until Ctrl+C. In a notebook or a console, the dashboard runs until Python ends.
        """
        from trendlab.export.dashboard import shown

        return shown(self._workspace, port, browser, block)

    def __repr__(self) -> str:
        if self._whole:
            return f"Study of {len(self.names):,} series: {quoted(self.names, 12)}"
        study = self._analysis
        span = f"{study.series.label(0)} to {study.series.label(-1)}"
        head = f"Study of {study.prepared.title}, {span}: {', '.join(study.labels.values())}"
        return "\n".join([head, *(f"- {worded(note)}" for note in self.notes)])

    def _repr_html_(self) -> str | None:
        from trendlab.export.notebook import summary

        return (
            None
            if self._whole
            else summary(self._analysis, [worded(note) for note in self.notes], self.plots)
        )

    @property
    def _analysis(self) -> Analysis:
        return self._results.study

    @property
    def _workspace(self) -> Workspace:
        if self._whole:
            return self._whole.saved()
        return saved(self._analysis, self._opened.origin(self._opened.pick()) if self._opened.name else None)

    @cached_property
    def _notes_of_all(self) -> list[Note]:
        assert self._whole is not None
        return [*self._opened.reading.notes, *stacked.notes(self._whole)]

    def _table(self, line: Callable[[Results, Method], Floats]) -> pd.DataFrame:
        def table(results: Results) -> pd.DataFrame:
            methods = results.methods
            specs = [card.spec for card in results.study.filters if card.slot in methods]
            lines = {slot: line(results, method) for slot, method in methods.items()}
            return pd.DataFrame(lines, results.index).set_axis(specs, axis="columns")

        with in_python():
            if self._whole is None:
                return table(self._results)
            notes: list[Note] = []
            named = list(
                stacked.tables(
                    self._whole, lambda study: table(Results(study, self._opened.labeller)), notes.append
                )
            )
            names, tables = [name for name, _ in named], [each for _, each in named]
            joined = pd.concat(tables, axis=1, keys=names, names=["series", "filter"], sort=True)
            return with_notes(joined, notes)


def _specs(filters: str | Sequence[str]) -> list[str]:
    specs = [filters] if isinstance(filters, str) else list(filters)
    if len(specs) > len(SLOTS):
        raise TrendlabError(
            f"A study takes at most {len(SLOTS)} filters, not {len(specs)}. Leave some out.", "too-large"
        )
    return specs
