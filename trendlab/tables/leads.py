"""Every series of a file, ranked by its lead over a reference."""

from __future__ import annotations

from collections.abc import Sequence

from trendlab.data.dataset import Dataset
from trendlab.data.examples import EXAMPLES, load_example
from trendlab.economics.ranking import Candidate, Ranking, ranked
from trendlab.panel.whole_file import WholeFile
from trendlab.reading.sources import EXAMPLE
from trendlab.settings.evaluation import SCORE_FROM
from trendlab.settings.kinds import Choice
from trendlab.study.combining import preparation_in
from trendlab.study.example_settings import example_settings
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, fixed

_HEADERS = (
    ("Lead", "In the earlier years, the lead at which the cycles correlate best. Negative is a lag."),
    ("Correlation", "At that lead, in the earlier years; beneath it, in the later."),
    ("Finding", "It led if that is beyond what the best of so many unrelated series would reach."),
    ("Missed", "Later turns of the reference that it missed; beneath it, those that it showed late."),
    ("Extra", "Its later turns that answer to none; beneath it, those that it showed and withdrew."),
    ("At turns", "The median lead at the later turns, as they are dated today."),
    ("At the time", "That lead less the wait until the filter first showed the turn."),
)


def reference_choice(whole: WholeFile) -> Choice:
    """A series of the file, or one of the examples."""
    options = {each.name: each.label or each.name for each in whole.series}
    titles = set(options.values())
    options |= {
        EXAMPLE + key: f"{each.title} (example)" for key, each in EXAMPLES.items() if each.title not in titles
    }
    return Choice(
        "many-against",
        "Reference",
        next(iter(options)),
        "The series whose cycle the others may lead.",
        ("many-page",),
        options=options,
        menu=True,
        searchable=True,
        alias="against",
    )


def ranking_of(whole: WholeFile) -> Ranking:
    """Against the reference that the settings name, which keeps its own preparation."""
    control = reference_choice(whole)
    name = control.read(whole.settings.get(control.key))
    reference: Dataset
    if found := next((each for each in whole.series if each.name == name), None):
        reference, preparation = whole.dataset(found), whole.own_settings(found)
    else:
        name = name.removeprefix(EXAMPLE)
        reference, preparation = load_example(name), example_settings(name)
    return ranked(whole, reference, preparation_in(preparation))


def ranking_table(found: Ranking, shown: Sequence[Candidate] | None = None) -> Table:
    """The frame has every series. The rows are those `shown`, if not all."""
    return Table(
        "Leads",
        found.finding,
        found.frame,
        ["Series", *(Cell(text, explanation=meaning) for text, meaning in _HEADERS)],
        [_row(each) for each in (found.candidates if shown is None else shown)],
        [found.method],
        found.notes,
    )


def _row(each: Candidate) -> Row:
    def beneath(count: float, words: str) -> str:
        return f"{count:.0f} {words}" if count > 0 else ""

    later = fixed(each.later_correlation, 2)
    return [
        Cell(each.series, "inverted" * each.inverted),
        fixed(each.lead, 0),
        Cell(fixed(each.correlation, 2), f"later {later}" * (later != NOTHING)),
        Cell("Led", "confirmed" if each.confirmed else "not confirmed") if each.leads else "No clear lead",
        Cell(fixed(each.missed, 0), beneath(each.late, "late")),
        Cell(fixed(each.extra, 0), beneath(each.withdrawn, "withdrawn")),
        fixed(each.later_lead),
        fixed(each.real_time_lead),
    ]


RANK = 50
FILE_TABLES = {
    "leads": NamedTable[WholeFile](
        lambda whole: ranking_table(ranking_of(whole)),
        lambda whole: [reference_choice(whole), SCORE_FROM],
        lambda whole: whole.settings.get("question") == "cycle",
    )
}
