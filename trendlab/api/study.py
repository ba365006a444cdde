"""A study: some data, its preparation, a few filters, and the choices by which they are judged."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Unpack

import pandas as pd

from filters.errors import Note, TrendlabError
from filters.method import Method
from filters.series import Floats
from trendlab.api.calls import as_specs, gathered, in_python, with_notes, worded
from trendlab.api.documenting import documented
from trendlab.api.options import Data, StudyOptions, UpdateOptions
from trendlab.export.files import check_writable, save_workspace, write_file
from trendlab.panel import stacked
from trendlab.panel.loop import checked_errors
from trendlab.panel.whole_file import WholeFile
from trendlab.reading.options import quoted
from trendlab.releases.change import Change, change_table, never_updated
from trendlab.releases.intake import updated
from trendlab.sources.opening import DataSource, saved, workspace_at
from trendlab.study.analysis import Analysis
from trendlab.study.caption import caption
from trendlab.study.decomposition import decomposition_frame
from trendlab.study.results import Results
from trendlab.study.workspace import SLOTS, Workspace

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_WIDTH = 1100


class Study:
    """Some data and up to eight filters, with every result that the dashboard shows of them.

    Each result is worked out when it is first asked for, and then kept. A frame or a file of several series
    gives a study of them all, and `study[name]` is that of one.

    Examples
    --------
    >>> import trendlab
    >>> study = trendlab.Study("example:us-housing-starts", ["henderson", "rkhs"], log=True)
    >>> study.compare().index.tolist()
    ['henderson', 'rkhs']
    """

    @documented(StudyOptions)
    def __init__(
        self,
        data: Data,
        filters: str | Sequence[str] = (),
        *,
        own: Mapping[str, Mapping[str, Any]] | None = None,
        **options: Unpack[StudyOptions],
    ) -> None:
        """Start a study. Of several series, one that cannot be used is skipped unless `errors` is "raise".

        Parameters
        ----------
        {data}
        filters : str or sequence of str
            Specs that answer one question. By default a workspace's own, or else one usual filter.
        own : dict, optional
            For several series, the `filters`, preparation or title that some have for themselves, as in
            ``{"Food": {"shocks": "shift:2020-04"}}``.
        {options}
        """
        keywords: dict[str, Any] = dict(options)
        with in_python():
            errors = checked_errors(keywords.pop("errors", None) or "skip")
            self._start(DataSource.of(data, keywords), _specs(filters), own or {})
        self._errors = errors

    def _start(self, opened: DataSource, specs: list[str], own: Mapping[str, Mapping[str, Any]]) -> None:
        if own and (combined := opened.with_own(own)):
            opened, own = combined, {}
        self._opened, self._told, self._errors = opened, list[Note](), checked_errors("skip")
        self._kept: dict[object, tuple[pd.DataFrame, list[Note]]] = {}
        self._held = opened.held(specs)
        if own and isinstance(self._held, Analysis):
            raise TrendlabError("There is only one series, so give its settings directly.", "bad-option")
        for name, given in own.items():
            assert isinstance(self._held, WholeFile)
            keywords = {key: value for key, value in given.items() if key != "filters"}
            found = opened.reading.pick(str(name), opened.keywords.get("frequency"))
            self._held = self._held.with_own(found, _specs(given.get("filters", ())), keywords)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Study:
        """Open a saved workspace.

        Parameters
        ----------
        path : path or str
            A file that `save` or the dashboard wrote.

        Returns
        -------
        Study
        """
        return cls._of(DataSource.of_workspace(workspace_at(path), {}, path))

    @classmethod
    def _of(cls, opened: DataSource) -> Study:
        study = cls.__new__(cls)
        with in_python():
            study._start(opened, [], {})
        return study

    @property
    def names(self) -> list[str]:
        """The names of the study's series."""
        held = self._held
        return (
            [found.name for found in held.series]
            if isinstance(held, WholeFile)
            else [held.dataset.series.name]
        )

    def __getitem__(self, name: str) -> Study:
        """The study of one of several series, by its name, its code or a unique part of its label."""
        with in_python():
            if isinstance(self._held, Analysis):
                raise TrendlabError(
                    "This study has only one series, so there is none to choose.", "bad-option"
                )
            found = replace(self._opened.reading, series=tuple(self._held.series)).pick(str(name))
            workspace = saved(self._held.study(found))
        return self._of(self._opened.part(workspace))

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    @property
    def estimates(self) -> pd.DataFrame:
        """The estimates from the whole series: a row a date, and a column a filter, headed by its spec.

        Several series stand side by side, each under its name. One that cannot be used is told in `notes`.
        """
        return self._lines(Results.estimate)

    @property
    def first_estimates(self) -> pd.DataFrame:
        """What each date's own vintage said of it, laid out as `estimates`; NaN where it said nothing."""
        return self._lines(Results.first_estimate)

    @property
    def latest(self) -> pd.DataFrame:
        """Where each series stands by its first filter, those that need attention first.

        The columns are the last `date`, its `value` and `estimate`, the `direction` in words, the odds of
        `rising`, any `news`, the `problem` of a series that cannot be used, the Brief's `headline`, and the
        `turn` ("peak", "trough" or blank) that the Brief reports, with its `turn_date`.
        """
        from trendlab.views.latest import latest_table

        def compute() -> tuple[pd.DataFrame, list[Note]]:
            held = self._held
            whole = (
                held
                if isinstance(held, WholeFile)
                else DataSource.of_workspace(self._workspace, {}).whole([])
            )
            table, notes = latest_table(whole)
            return table, [*self._opened.reading.notes, *notes]

        return self._once("latest", compute)

    def compare(self) -> pd.DataFrame:
        """Score the filters on the same dates, against one benchmark.

        Returns
        -------
        pandas.DataFrame
            The scoreboard, with the columns of `trendlab.compare`.

        Examples
        --------
        >>> import trendlab
        >>> sorted(trendlab.Study("example:us-housing-starts", ["henderson", "hp"]).compare()["rank"])
        [1, 2]
        """
        return self._result("compare", None, Results.compare)

    def trumpet(self, spec: str | None = None, *, level: float = 0.9) -> pd.DataFrame:
        """Give the range in which each provisional estimate is likely to settle.

        Parameters
        ----------
        spec : str, optional
            One of the study's filters. By default the first.
        level : float
            The share of final estimates that the range should hold.

        Returns
        -------
        pandas.DataFrame
            `estimate`, `lower`, `upper` and `coverage`, as from `trendlab.trumpet`.

        Examples
        --------
        >>> import trendlab
        >>> len(trendlab.Study("example:us-housing-starts", "henderson:length=9").trumpet(level=0.8))
        4
        """
        return self._result(("trumpet", repr(level)), spec, lambda results: results.trumpet(level))

    def odds(self, spec: str | None = None) -> pd.DataFrame:
        """Give the probability, at each vintage, that the final line is rising or has just turned.

        Parameters
        ----------
        spec : str, optional
            One of the study's filters. By default the first.

        Returns
        -------
        pandas.DataFrame
            `rising`, `peak`, `trough` and `above`, as from `trendlab.odds`.

        Examples
        --------
        >>> import trendlab
        >>> trendlab.Study("example:us-housing-starts", last=3).odds().shape
        (3, 4)
        """
        return self._result("odds", spec, Results.odds)

    def decompose(self, spec: str | None = None, *, next_year: bool = False) -> pd.DataFrame:
        """Split the series into its calendar effects, seasons, trend and irregular, as the study adjusts it.

        Parameters
        ----------
        spec : str, optional
            One of the study's filters, for the trend. By default the first.
        next_year : bool
            Add a year of rows that hold only the calendar and seasonal factors.

        Returns
        -------
        pandas.DataFrame
            `value`, `calendar`, `seasonal`, `adjusted`, `trend` and `irregular`, as from
            `trendlab.decompose`.

        Examples
        --------
        >>> import trendlab
        >>> trendlab.Study("example:us-drinks-sales", adjust="each", holidays="US").decompose().shape[1]
        6
        """
        return self._result(
            ("decompose", next_year), spec, lambda results: decomposition_frame(results, next_year)
        )

    def revisions(self, spec: str | None = None) -> pd.DataFrame:
        """Measure a filter's revisions at each age, as the OECD does.

        Parameters
        ----------
        spec : str, optional
            One of the study's filters. By default the first.

        Returns
        -------
        pandas.DataFrame
            A row an age, with the columns of `trendlab.revisions`.

        Examples
        --------
        >>> import trendlab
        >>> trendlab.Study("example:us-housing-starts", "henderson").revisions().index.tolist()
        [1, 2, 3, 4, 5, 6]
        """
        return self._result("revisions", spec, Results.revisions)

    def turning_points(self, spec: str | None = None) -> pd.DataFrame:
        """List the peaks and troughs that each vintage showed.

        Parameters
        ----------
        spec : str, optional
            One of the study's filters. By default the first.

        Returns
        -------
        pandas.DataFrame
            `vintage`, `date` and `kind`, as from `trendlab.turning_points`.

        Examples
        --------
        >>> import trendlab
        >>> trendlab.Study("example:us-gdp", "hp", last=4).turning_points().columns.tolist()
        ['vintage', 'date', 'kind']
        """
        return self._result("turns", spec, Results.turning_points)

    def summary(self) -> str:
        """Sum the study up: what may be said now, the latest ranges, the scoreboard and the notes.

        Returns
        -------
        str
            Plain text, which a console or a notebook shows as it is laid out. For several series, it gives
            where each stands.

        Examples
        --------
        >>> import trendlab
        >>> print(trendlab.Study("example:us-gdp", "hp", end="2019").summary())  # doctest: +ELLIPSIS
        Study of US ...
        """
        return self._summary

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes for this study."""
        from trendlab.tables import tables_of

        return list(tables_of(self._held))

    def table(self, name: str, **settings: Any) -> pd.DataFrame:
        """Give one of the dashboard's tables, unrounded.

        Parameters
        ----------
        name : str
            One of `tables`, such as "scoreboard", "lags" or "by-age".
        **settings
            The table's controls in the dashboard, such as `level`. `asof` gives it as at a past date.

        Returns
        -------
        pandas.DataFrame
            What the table's CSV button downloads. `attrs["finding"]` is its title in the dashboard.

        Examples
        --------
        >>> import trendlab
        >>> trendlab.Study("example:us-housing-starts", ["henderson", "hp"]).table("by-age").index.names
        FrozenList(['filter', 'age'])
        """
        from trendlab.tables import table_named

        def compute() -> tuple[pd.DataFrame, list[Note]]:
            found = table_named(self._held, name, settings)
            frame = found.frame.copy(deep=False)
            frame.attrs = {**frame.attrs, "finding": found.finding}
            own = (
                self._opened.reading.notes if isinstance(self._held, WholeFile) else Results(self._held).notes
            )
            return frame, [*own, *found.notes, *(Note("scope", text) for text in found.remarks)]

        return self._once(("table", repr(name), repr(settings)), compute)

    @documented(UpdateOptions)
    def updated(self, data: Data, *, accept: bool = False, **options: Unpack[UpdateOptions]) -> Study:
        """Take in a newer release, keeping every setting and earlier release. This study stays as it is.

        The newer data is read as the old was, unless keywords say otherwise.

        Parameters
        ----------
        {data}
        accept : bool
            Go on although the name, units, base, frequency or dates leave a doubt that `data` is the next
            release. Such a doubt is otherwise a refusal.
        {options}

        Returns
        -------
        Study

        Examples
        --------
        >>> import trendlab
        >>> starts = trendlab.read("example:us-housing-starts")
        >>> new = trendlab.Study(starts[:-1], "henderson").updated(starts)
        >>> new.changes.columns.tolist()
        ['before', 'revised_data', 'new_data', 'after']
        """
        with in_python():
            update = updated(self._workspace, data, options).checked(accept)
        study = self._of(self._opened.followed_by(update.workspace, update.opened))
        study._told = update.told
        return study

    @property
    def changes(self) -> pd.DataFrame:
        """What the last update did to the first filter: `before`, `revised_data`, `new_data` and `after`.

        The middle two add up to the revision. `plot("changes")` draws it, and says it in words.
        """

        def compute() -> tuple[pd.DataFrame, list[Note]]:
            if isinstance(held := self._held, Analysis):
                table, index = Change(held).table(), self._opened.labeller(held.series)
                return table.set_axis(index) if len(table) == len(index) else table, []
            if not held.records:
                raise never_updated()
            names, tables = zip(*stacked.tables(held, change_table), strict=True)
            return pd.concat(tables, keys=names, names=["series"]), []

        return self._once("changes", compute)

    @property
    def notes(self) -> list[Note]:
        """What the dashboard would warn of, and what the filters chose."""
        return [*self._told, *self._notes]

    @property
    def plots(self) -> list[str]:
        """The names that `plot` takes for this study."""
        from trendlab.views import plots_of
        from trendlab.views.many import FILE_PLOTS

        return list(FILE_PLOTS if isinstance(self._held, WholeFile) else plots_of(self._held))

    def plot(self, name: str | None = None, **settings: Any) -> Figure:
        """Draw one of the dashboard's charts.

        Parameters
        ----------
        name : str, optional
            One of `plots`. By default "trend" for one series, and "latest" for several.
        **settings
            The chart's controls in the dashboard, such as `level`. `asof` gives the chart as it stood
            at a past date, and `later=True` lays what happened next over it.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import trendlab
        >>> type(trendlab.Study("example:us-gdp", "hp").plot("gain")).__name__
        'Figure'
        """
        from trendlab.figures.plain import plotly_figure
        from trendlab.views import chart_named
        from trendlab.views.many import file_chart

        with in_python():
            if isinstance(held := self._held, WholeFile):
                return plotly_figure(file_chart(held, name or "latest", settings), _WIDTH, held.title)
            words, chart = caption(held), chart_named(held, name or "trend", settings)
            return plotly_figure(chart, held.width, words.title, words.note)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the dashboard's workspace file, which holds the data and every setting.

        Parameters
        ----------
        path : path or str
            Where to write it. A file that the study's data came from is refused.
        """
        save_workspace(path, self._workspace, self._opened.inputs)

    def report(
        self,
        path: str | os.PathLike[str],
        template: str | os.PathLike[str] | None = None,
        *,
        kind: Literal["brief", "methods"] = "brief",
        title: str | None = None,
        paragraph: str | None = None,
    ) -> list[Note]:
        """Write the first filter's Brief, a workbook of every result, or a note that compares the filters.

        Parameters
        ----------
        path : path or str
            Ends in .pptx, .html or .xlsx. A file that the study's data came from is refused.
        template : path or str, optional
            Your own .pptx or .potx, whose design the slides take.
        kind : {"brief", "methods"}
            "brief" gives a slide or a page, a pack of them for several series, or the workbook. "methods"
            gives the methods note in any of the three formats, pooled if there are several series.
        title, paragraph : str, optional
            Your own words for the methods note's first page.

        Returns
        -------
        list of Note
            On the series that were left out.
        """
        from trendlab.export.methods.writing import wants_methods, write_methods
        from trendlab.export.reports import write_report

        with in_python():
            check_writable(path, self._opened.inputs)
            if wants_methods(kind, title, paragraph):
                return write_methods(self._held, self._opened, path, template, title, paragraph)
            return write_report(self._held, path, template)

    def publish(
        self, path: str | os.PathLike[str], *, decimals: int | None = None, level: float | None = None
    ) -> list[Note]:
        """Write the first filter's publication table, which `table("publication")` gives as a frame.

        Parameters
        ----------
        path : path or str
            Ends in .csv for the long table, or .xlsx for the series across, with flags and a sheet of notes.
        decimals : int, optional
            The decimals that are shown, and at which a revision is flagged.
        level : float, optional
            The share of final estimates that the ranges should hold. By default 0.9.

        Returns
        -------
        list of Note
            On the ranges and the flags, and one for each series that was left out.
        """
        from trendlab.tables.publication import Issue
        from trendlab.tables.publication_files import kind_of, published

        with in_python():
            kind = kind_of(path)
            check_writable(path, self._opened.inputs)
            issue = Issue.of(self._held, decimals, level)
            write_file(path, published(issue, kind))
            return issue.notes

    def show(self, port: int = 0, browser: bool = True, block: bool | None = None) -> str:
        """Open the dashboard on this study.

        Parameters
        ----------
        port : int
            The port to listen on. By default any free one.
        browser : bool
            Whether to open a browser.
        block : bool, optional
            Whether to wait until Ctrl+C. By default a script waits, and a notebook or a console goes on.

        Returns
        -------
        str
            The dashboard's address.
        """
        from trendlab.export.dashboard import shown

        return shown(self._workspace, port, browser, block)

    def __repr__(self) -> str:
        notes = () if isinstance(self._held, WholeFile) else self.notes
        return "\n".join([self._heading, *(f"- {worded(note)}" for note in notes)])

    def _repr_html_(self) -> str | None:
        from trendlab.export.notebook import summary

        held = self._held
        return (
            summary(held, list(map(worded, self.notes)), self.plots) if isinstance(held, Analysis) else None
        )

    def _as_source(self, keywords: Mapping[str, Any]) -> DataSource:
        """The study as the data of a call, which takes it as it would its saved workspace."""
        return replace(
            DataSource.of_workspace(self._workspace, keywords),
            labeller=self._opened.labeller,
            inputs=self._opened.inputs,
        )

    @property
    def _heading(self) -> str:
        if isinstance(held := self._held, WholeFile):
            return f"Study of {len(self.names):,} series: {quoted(self.names, 12)}"
        span = f"{held.series.label(0)} to {held.series.label(-1)}"
        return f"Study of {held.prepared.title}, {span}: {', '.join(held.labels.values())}"

    @property
    def _workspace(self) -> Workspace:
        if isinstance(self._held, WholeFile):
            return self._held.saved()
        return saved(self._held, self._opened.origin(self._opened.pick()) if self._opened.name else None)

    @cached_property
    def _notes(self) -> list[Note]:
        if isinstance(self._held, WholeFile):
            return [*self._opened.reading.notes, *stacked.notes(self._held)]
        return Results(self._held).notes

    @cached_property
    def _summary(self) -> str:
        from trendlab.api.summary import summary_of

        with in_python():
            return summary_of(self._held, self._heading, map(worded, self.notes))

    def _once(self, key: object, compute: Callable[[], tuple[pd.DataFrame, list[Note]]]) -> pd.DataFrame:
        """A copy, so that what a caller does to a result stays out of the next."""
        with in_python():
            if key not in self._kept:
                self._kept[key] = compute()
        table, notes = self._kept[key]
        return with_notes(table.copy(deep=False), notes)

    def _result(self, key: object, spec: str | None, make: Callable[[Results], pd.DataFrame]) -> pd.DataFrame:
        """For one filter. Several series' results stand as the public functions set them."""

        def compute() -> tuple[pd.DataFrame, list[Note]]:
            held, opened = self._held, self._opened
            if isinstance(held, Analysis):
                results = Results(held, opened.labeller, spec)
                return make(results), results.notes
            return gathered(
                opened,
                held.series,
                lambda found: Results(held.study(found), opened.labeller, spec),
                make,
                self._errors,
            )

        return self._once((key, repr(spec)), compute)

    def _lines(self, line: Callable[[Results, Method], Floats]) -> pd.DataFrame:
        def table(results: Results) -> pd.DataFrame:
            lines = {slot: line(results, method) for slot, method in results.methods.items()}
            return pd.DataFrame(lines, results.index).set_axis(list(results.specs.values()), axis="columns")

        if isinstance(held := self._held, Analysis):
            # A study of one series has its notes in `notes`, and does not warn of them here.
            return self._once(line, lambda: (table(Results(held, self._opened.labeller)), []))
        return self._result(line, None, table).rename_axis(columns=["series", "filter"])


def _specs(filters: str | Sequence[str]) -> list[str]:
    specs = as_specs(filters)
    if len(specs) > len(SLOTS):
        raise TrendlabError(
            f"A study takes at most {len(SLOTS)} filters, not {len(specs)}. Leave some out.", "too-large"
        )
    return specs
