"""The public functions for an economist's questions: gaps, phases and leads. They take data as `api`'s do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from trendlab.api.calls import for_each_series, in_python, with_notes
from trendlab.economics import extras, lead_tables
from trendlab.economics.leading import Leading
from trendlab.reading.frames import Labeller
from trendlab.sources.opening import DataSource

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def reliability(
    data: Any, specs: str | Sequence[str], *, provisional: bool = False, **options: Any
) -> pd.DataFrame:
    """First gaps against final ones, a row a spec: `correlation`, `noise_to_signal` and `opposite_signs`.

    Where the data is revised, the same follow for the data's part (`data_…`) and the filter's (`filter_…`).
    `score_from` and `score_to` limit the dates judged, and `provisional` admits those that are not yet final.
    """
    keywords = {"question": "cycle", "provisional": provisional or None, **options}
    return for_each_series(
        data, [specs] if isinstance(specs, str) else list(specs), keywords, extras.gap_reliability
    )


def phases(data: Any, spec: str, *, rule: str | None = None, **options: Any) -> pd.DataFrame:
    """From each turn to the next: `start`, `end`, `phase`, `length`, `change`, `percent` and `complete`.

    The spec "none" with the rule "bbq" gives the recessions and expansions of the series itself.
    """
    return for_each_series(data, [spec], {**options, "rule": rule}, extras.phases)


class Lead:
    """Whether one series leads another. Leads are in periods, and positive where the first comes first."""

    def __init__(self, found: Leading, labeller: Labeller) -> None:
        self._found = found
        result = found.correlation
        #: Of the two cycles, indexed by the lead.
        self.correlation = lead_tables.lead_correlation(found)
        #: The second series' turns: `date`, `kind`, `lead` and `real_time_lead`. A missed turn has no lead.
        self.turns = lead_tables.lead_turns(found, labeller)
        #: The first series' turns that answer to none.
        self.extra_turns = lead_tables.extra_turns(found, labeller)
        #: The lead with the highest correlation, whether or not that means anything.
        self.lead = result.best
        #: How often an unrelated cycle would correlate as strongly at some lead.
        self.p_value = result.p_value
        #: The best leads of 95% of resamples lie between these.
        self.interval = result.interval
        #: "leads", "lags", "together", "beyond" (the leads searched), "opposite" or "unrelated".
        self.finding = result.finding
        #: Whether the first is found to lead: the correlation is beyond chance, and `interval` above zero.
        self.leads = result.finding == "leads"
        self.verdict = f"{found.verdict}."
        self.notes = lead_tables.lead_notes(found)
        first, second = found.cycles
        #: Both, on the dates that they share.
        self.cycles = pd.DataFrame({"data": first, "against": second}, labeller(found.study.series)).dropna()

    def plot(self, name: str = "lead", **settings: Any) -> Figure:
        """ "lead" draws both cycles, and "lead-correlation" their correlation at each lead."""
        from trendlab.figures.plain import plotly_figure
        from trendlab.views import chart_named

        with in_python():
            return plotly_figure(chart_named(self._found.study, name, settings), self._found.study.width)

    def __repr__(self) -> str:
        found = self._found
        return f"{self.verdict} {found.evidence}\n{found.turn_finding}. {found.turn_account}"


def lead(data: Any, against: Any, spec: str | None = None, **options: Any) -> Lead:
    """Whether the cycle of `data` leads that of `against`, and how much of the lead was left at the time.

    Both are prepared and filtered alike, by default with the double HP, at the lower of their frequencies.
    `against_series` picks one series of `against`; `against_is="cycle"` takes it unfiltered; `invert` turns
    `data` upside down; `max_lead` is how far to search.
    """
    with in_python():
        opened = DataSource.of(data, {"question": "cycle", **options, "against": against})
        result = Lead(Leading.of(opened.study(lead_tables.specs_for(opened, spec))), opened.labeller)
        with_notes(result.turns, result.notes)
        return result
