"""A study: some data, its preparation, a few filters, and the choices by which they are judged."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from filters.errors import Note, TrendlabError
from filters.method import Method
from filters.series import Floats
from trendlab.engine.calls import in_python, worded
from trendlab.engine.opening import Opened, saved
from trendlab.engine.workspace import OPENING, SLOTS, Workspace
from trendlab.export.files import write_file
from trendlab.reading.sources import content_of

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Study:
    """What the dashboard holds, without the dashboard. Results are worked out when first asked for.

    `data` is a pandas Series, a table of published releases, a path or "example:NAME". `filters` are specs,
    eight at most. `options` are the preparation (`log`, `adjust`, `shocks` …), the span (`start`, `end`),
    the judging (`rule`, `benchmark` …) and how to read the data (`fill`, `releases`, `series` …).
    """

    def __init__(self, data: Any, filters: str | Sequence[str] = (), **options: Any) -> None:
        specs = [filters] if isinstance(filters, str) else list(filters)
        with in_python():
            if len(specs) > len(SLOTS):
                raise TrendlabError(
                    f"A study takes at most {len(SLOTS)} filters, not {len(specs)}. Leave some out.",
                    "too-large",
                )
            opened = Opened.of(data, options)
            if not specs and opened.workspace is None:
                specs = [OPENING["cycle1" if options.get("question") == "cycle" else "trend1"]]
            self._results = opened.results(specs)
        self._workings = self._results.study

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Study:
        """A workspace file, as `save` or the dashboard wrote it."""
        Workspace.from_file(content_of(os.fspath(path))[0])
        return cls(path)

    @property
    def estimates(self) -> pd.DataFrame:
        """From the whole series: a row a date, and a column a filter, headed by its spec as given."""
        return self._table(self._results.estimate)

    @property
    def first_estimates(self) -> pd.DataFrame:
        """What each date's own vintage said of it; NaN where it said nothing."""
        return self._table(self._results.first_estimate)

    @property
    def notes(self) -> list[Note]:
        """What the dashboard would warn of, and what the filters chose."""
        return self._results.notes

    @property
    def plots(self) -> list[str]:
        """The names that `plot` takes."""
        from trendlab.views import plots_of

        return list(plots_of(self._workings))

    def plot(self, name: str = "trend", **settings: Any) -> Figure:
        """One of the dashboard's charts. `settings` are its controls there, such as `level` or `asof`."""
        from trendlab.figures.plain import plotly_figure
        from trendlab.views import chart_named

        with in_python():
            return plotly_figure(chart_named(self._workings, name, settings), self._workings.width)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the dashboard's workspace file."""
        write_file(path, saved(self._workings).to_file())

    def show(self, port: int = 0, browser: bool = True, block: bool | None = None) -> str:
        """Open the dashboard on this study, and return its address.

        A script waits here until Ctrl+C. In a notebook or a console, the dashboard runs until Python ends.
        """
        from trendlab.export.dashboard import shown

        return shown(saved(self._workings), port, browser, block)

    def __repr__(self) -> str:
        study = self._workings
        span = f"{study.series.label(0)} to {study.series.label(-1)}"
        head = f"Study of {study.subject.title}, {span}: {', '.join(study.labels.values())}"
        return "\n".join([head, *(f"- {worded(note)}" for note in self.notes)])

    def _repr_html_(self) -> str:
        from trendlab.export.notebook import summary

        return summary(self._workings, [worded(note) for note in self.notes], self.plots)

    def _table(self, line: Callable[[Method], Floats]) -> pd.DataFrame:
        with in_python():
            methods = self._results.methods
            specs = [card.spec for card in self._workings.filters if card.slot in methods]
            table = pd.DataFrame(dict(enumerate(map(line, methods.values()))), self._results.index)
        return table.set_axis(specs, axis="columns")
