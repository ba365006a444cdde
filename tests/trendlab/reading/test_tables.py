"""Stacked tables, late starts and long tables of releases give the right series and names, or a refusal."""

import random

import pandas as pd
import pytest

from filters.errors import TrendlabError
from tests.trendlab.reading.cluttered import NAMES, SPELLINGS, STEPS, down, workbook, written
from trendlab.reading import read_file

TITLES = ["Orders received", "Goods shipped", "Wages paid", "Taxes due", "Sites open"]


def figures(draw, count):
    return [round(draw.gauss(100, 30), 2) for _ in range(count)]


def periods(draw, frequency):
    return pd.date_range(str(draw.randint(1990, 1996)), periods=draw.randint(14, 30), freq=STEPS[frequency])


def stacked(draw):
    """Rows; and for each series the words of its name, its dates and its values."""
    rows, truth, names = [["Figures of an invented valley."], []], [], NAMES[: draw.randint(1, 3)]
    spellings = {
        each: draw.choice(SPELLINGS[each][:3] if each == "M" else SPELLINGS[each][:1]) for each in "MQA"
    }
    corner, blanks, last = draw.choice(["", "Date"]), draw.randint(1, 2), None
    for title in draw.sample(TITLES, draw.randint(2, 5)):
        frequency = draw.choice("MQA")
        dates = periods(draw, frequency)
        # A table that carries straight on from the one above is taken for its next page, with a note.
        if last is not None and dates[0] == last[-1] + last.freq and dates.freq == last.freq:
            dates = dates[1:]
        columns, last = {name: figures(draw, len(dates)) for name in names}, dates
        _, *body = down(dates, columns, spellings[frequency], frequency)
        rows += [[title], [corner, *names], *body, *[[]] * blanks]
        truth += [({name, title}, dates, values) for name, values in columns.items()]
    return rows, truth


def late(draw):
    frequency, mark = draw.choice("MQA"), draw.choice(["", "N/E", "n.a.", "..", "ND", "not available", "s/d"])
    dates = periods(draw, frequency)
    starts = dict(
        zip(NAMES, draw.sample([0, *(draw.randint(1, len(dates) - 4) for _ in range(2))], 3), strict=True)
    )
    values = {name: figures(draw, len(dates) - start) for name, start in starts.items()}
    rows = down(
        dates,
        {n: [mark] * starts[n] + values[n] for n in NAMES},
        draw.choice(SPELLINGS[frequency]),
        frequency,
    )
    rows = [list(line) for line in zip(*rows, strict=True)] if draw.random() < 0.3 else rows
    return rows, [({name}, dates[starts[name] :], values[name]) for name in NAMES]


def releases(draw):
    frequency, count = draw.choice("MQA"), draw.randint(1, 3)
    dates, spelling = periods(draw, frequency), draw.choice(SPELLINGS[frequency][:2])
    heading = draw.choice(["realtime_start", "vintage", "Release date", "Published", "Stand"])
    rows, latest = [], []
    for date in dates:
        for at, value in enumerate(figures(draw, count)):
            issued = date + dates.freq + pd.DateOffset(months=at, days=draw.randint(20, 26))
            rows.append([f"{issued:%Y-%m-%d}", written(spelling, date), value])
        latest.append(value)
    rows = [[heading, "date", "Alpha"], *(sorted(rows) if draw.random() < 0.5 else rows)]
    order = draw.sample(range(3), 3)
    return [[row[at] for at in order] for row in rows], [({"Alpha"}, dates, latest)]


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def is_read(kind, seed):
    """False for a refusal. A wrong series or a wrong name fails."""
    rows, truth = kind(random.Random(seed))
    try:
        found = [(each.name, each.dataset().series) for each in read_file(as_csv(rows), "x.csv").series]
    except TrendlabError:
        return False
    assert len(found) == len(truth), seed
    for (name, series), (words, dates, values) in zip(found, truth, strict=True):
        assert {word for word in NAMES + TITLES if word in name} == words, seed
        assert series.values.tolist() == values, seed
        assert series.index.equals(dates), seed
    return True


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "least"), [(stacked, 0.95), (late, 0.95), (releases, 0.8)])
def test_never_a_wrong_series_or_a_wrong_name(kind, least):
    assert sum(is_read(kind, seed) for seed in range(100)) >= least * 100


def test_a_table_that_carries_straight_on_under_another_title_is_joined_with_a_note():
    pages = [
        [[title], ["Year", "Alpha"], *([year + at, 1.5 + at] for at in range(6)), []]
        for title, year in (("Wages", 2000), ("Overleaf", 2006))
    ]
    reading = read_file(as_csv(pages[0] + pages[1]), "x.csv")
    assert reading.pick().count == 12
    assert [(note.code, note.remedy.setting) for note in reading.notes] == [("joined", "dates")]


def test_a_decimal_year_settles_that_a_column_counts_months():
    rows = [[2015 + at // 12, at % 12 + 1, f"{2015 + (at + 0.5) / 12:.3f}", 300.5 + at] for at in range(40)]
    for comment in (
        "# Columns: year, month, decimal date, mean",
        "# Gas at a made-up station,in parts per million",
    ):
        found = read_file(as_csv([[comment], *rows]), "x.csv").pick()
        assert (found.frequency, found.start, found.count) == ("M", "2015-01-01", 40)


def test_headings_typed_over_several_rows_are_read_downwards():
    head = [["", "", "Long", ""], ["", "Comp.", "Interest", "Real"], ["Date", "Price", "Rate", "Price"]]
    rows = [[f"2020-{month:02}", 1.5, 2.5 + month, 3.5] for month in range(1, 9)]
    reading = read_file(as_csv(head + rows), "x.csv")
    assert [each.name for each in reading.series] == ["Comp. Price", "Long Interest Rate", "Real Price"]


def test_numbered_sheets_are_told_apart_by_what_stands_above_their_tables():
    def sheet(adjustment, level):
        table = [
            ["TIME", *(f"2020-{month:02}" for month in range(1, 7))],
            ["Bulgaria", *(level + at for at in range(6))],
        ]
        return [["Dataset:", "Output"], ["Seasonal adjustment", None, adjustment], [], *table]

    reading = read_file(
        workbook({"Sheet 1": sheet("Unadjusted", 1.5), "Sheet 2": sheet("Adjusted", 7.5)}), "x"
    )
    assert [each.name for each in reading.series] == ["Bulgaria (Unadjusted)", "Bulgaria (Adjusted)"]
    assert reading.pick("Bulgaria (Sheet 2)").values[0] == 7.5
