"""The public functions for an economist's questions: gaps, phases and leads."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, Unpack

import pandas as pd

from filters.errors import Note
from trendlab.api.calls import as_specs, for_each_series, in_python, with_notes
from trendlab.api.documenting import documented
from trendlab.api.options import Data, LeadOptions, TurnOptions
from trendlab.economics import lead_tables
from trendlab.economics.gaps import gap_reliability
from trendlab.economics.leading import Leading
from trendlab.panel.loop import checked_errors
from trendlab.reading.frames import Labeller
from trendlab.sources.opening import DataSource
from trendlab.study.results import Results

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@documented(TurnOptions)
def reliability(
    data: Data, specs: str | Sequence[str], *, provisional: bool = False, **options: Unpack[TurnOptions]
) -> pd.DataFrame:
    """Set first estimates of a gap against final ones, as Orphanides and van Norden (2002) do.

    Parameters
    ----------
    {data}
    {specs}
    provisional : bool
        Also judge the latest years, whose final estimates may still move.
    {options}

    Returns
    -------
    pandas.DataFrame
        A row a spec.

        - `correlation`: of the first and the final estimates.
        - `noise_to_signal`: the standard deviation of the revisions over that of the final gap.
        - `opposite_signs`: the share of dates at which the two differ in sign.

        Where the data is revised, the same follow for the data's part (`data_…`) and the filter's
        (`filter_…`).

    Examples
    --------
    >>> import trendlab
    >>> found = trendlab.reliability("example:us-gdp", "hp", log=True, end="2019")
    >>> bool(0.8 < found["noise_to_signal"].iloc[0] < 1.3)
    True
    """
    keywords = {"question": "cycle", "provisional": provisional or None, **options}
    return for_each_series(data, as_specs(specs), keywords, gap_reliability)


@documented(TurnOptions)
def phases(data: Data, spec: str, **options: Unpack[TurnOptions]) -> pd.DataFrame:
    """List a line's rises and falls, from each turn to the next.

    The spec "none" with the rule "bbq" gives the recessions and expansions of the series itself.

    Parameters
    ----------
    {data}
    {spec}
    {options}

    Returns
    -------
    pandas.DataFrame
        A row a phase.

        - `start`, `end`: the turns between which it runs.
        - `phase`: "rise" or "fall".
        - `length`: in periods.
        - `change`, `percent`: how far the line moved, in its own units and in per cent.
        - `complete`: false for a phase that is still going on.

    Examples
    --------
    >>> import trendlab
    >>> found = trendlab.phases("example:us-gdp", "none", rule="bbq", start="2003", end="2015")
    >>> found["phase"].tolist()
    ['fall', 'rise']
    """
    return for_each_series(data, [spec], options, Results.phases)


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
        self.extra_turns = lead_tables.own_turns(found, found.pairing.extra, labeller)
        #: The rows of `turns` at which the first series came later by more than the rule's tolerance.
        self.late_turns = self.turns[self.turns["lead"] < -found.pairing.tolerance]
        #: Turns that the first series showed at the time, and shows no longer.
        self.withdrawn_turns = lead_tables.own_turns(found, found.pairing.withdrawn, labeller)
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
        """Draw both cycles ("lead"), or their correlation at each lead ("lead-correlation")."""
        from trendlab.figures.plain import plotly_figure
        from trendlab.views import chart_named

        with in_python():
            return plotly_figure(chart_named(self._found.study, name, settings), self._found.study.width)

    def __repr__(self) -> str:
        found = self._found
        return f"{self.verdict} {found.evidence}\n{found.turn_finding}. {found.turn_account}"


@documented(LeadOptions)
def lead(data: Data, against: Data, spec: str | None = None, **options: Unpack[LeadOptions]) -> Lead:
    """Ask whether one series' cycle leads another's, and how much of the lead was left at the time.

    Both go through one filter, at the lower of their frequencies; its periods are those of `data`. With
    ``combine="composite"``, each vintage of the composite is built from its components' own.

    Parameters
    ----------
    {data}
    against : pandas.Series, Study, path or str
        The series that `data` may lead, or its name among those of `data`. A `Study` keeps its own
        preparation. With ``against_is="cycle"`` it is taken unfiltered.
    spec : str, optional
        A cycle filter. By default the double HP.
    {options}

    Returns
    -------
    Lead
        With `lead`, `leads`, `finding`, `p_value`, `interval`, `verdict`, `correlation`, `turns`,
        `extra_turns`, `late_turns`, `withdrawn_turns`, `cycles`, `notes` and `plot`.

    Examples
    --------
    >>> import trendlab
    >>> trendlab.lead("example:us-housing-starts", "example:us-employment", log=True, end="2019").leads
    True
    """
    with in_python():
        keywords = lead_tables.second_keywords({"question": "cycle", **options, "against": against})
        opened = DataSource.of(data, keywords)
        result = Lead(Leading.of(opened.study(lead_tables.specs_for(opened, spec))), opened.labeller)
        with_notes(result.turns, result.notes)
        return result


@documented(LeadOptions)
def leads(
    data: Data,
    against: Data,
    spec: str | None = None,
    *,
    errors: Literal["raise", "skip"] = "skip",
    **options: Unpack[LeadOptions],
) -> pd.DataFrame:
    """Rank every series by its lead over a reference in the earlier years, and report on the later ones.

    The later years start at `score_from`, by default two thirds through the shared dates. No figure
    from then on enters the ranking. Logs apply to the series that are positive.

    Parameters
    ----------
    {data}
    against : pandas.Series, Study, path or str
        The reference, or its name among the series of `data`.
    spec : str, optional
        A cycle filter. By default the double HP.
    errors : {'raise', 'skip'}
        Whether a series that cannot be used stops the call or is left out with a note.
    {options}

    Returns
    -------
    pandas.DataFrame
        A row a series: those that lead first, and each group by its correlation. From the earlier years:

        - `rank`: from 1.
        - `lead`, `correlation`: the lead at which the cycles correlate best, in periods, and how well.
        - `inverted`: whether the series falls when the reference rises. Give it a negative weight.
        - `p_value`: how often the best of so many unrelated series would do as well.
        - `leads`: whether `p_value` is 0.05 or less, and the lead stays above zero when years are resampled.

        From the later years:

        - `later_correlation`: at the same lead and sign.
        - `confirmed`: whether it leads, and that correlation too is beyond chance.
        - `matched`, `late`, `missed`: the reference's turns that it showed in time, late or not at all.
        - `extra`, `withdrawn`: its turns that answer to none, and those that it showed and then lost.
        - `later_lead`, `real_time_lead`: the median lead at the turns, today and as they came to light.

        Past the thirtieth row, a series that does not lead is not replayed, and so has no `withdrawn`
        or `real_time_lead`. `attrs["finding"]` sums the table up.

    Examples
    --------
    >>> import pandas as pd, trendlab
    >>> names = ["us-housing-starts", "us-retail-sales"]
    >>> frame = pd.DataFrame({name: trendlab.read(f"example:{name}", end="2019") for name in names})
    >>> trendlab.leads(frame, "example:us-employment", log=True, end="2019").index[0]
    'us-housing-starts'
    """
    with in_python():
        keywords = lead_tables.second_keywords({"question": "cycle", **options, "against": against})
        found = lead_tables.ranking_for(DataSource.of(data, keywords), spec, checked_errors(errors))
    frame = found.frame
    frame.attrs["finding"] = found.finding
    return with_notes(frame, [*found.notes, Note("scope", found.method)])
