"""No number is lost in silence, and nothing outside a table changes what is read inside it."""

import pandas as pd
import pytest

from filters.errors import TrendlabError
from tests.trendlab.reading.cluttered import cluttered
from tests.trendlab.reading.test_layouts import LAYOUTS, SINGLE, TRIANGLES, WIDE, A, each, read
from trendlab.reading import AmbiguityError, Reading, read_file
from trendlab.reading.options import Fate, Log, ReadOptions
from trendlab.reading.text import split


@pytest.mark.slow
@pytest.mark.parametrize(
    ("form", "seeds"),
    [
        ("csv", [*range(270), 660, 2879, 3002, 3617, 4182, 5482]),
        ("aligned", [*range(45), 99, 253]),
        ("page", range(27)),
        ("xlsx", range(9)),
    ],
)
def test_cluttered_tables_give_their_series_or_a_refusal(form, seeds):
    refused = 0
    for seed in seeds:
        content, frequency, dates, truth = cluttered(seed, form)
        try:
            reading = read_file(content, "x.csv")
            read_series = {each.name: each.dataset().series for each in reading.series}
        except TrendlabError:
            refused += 1
            continue
        assert list(read_series) == list(truth), seed
        for name, values in truth.items():
            series = read_series[name]
            assert (series.frequency, series.values.tolist()) == (frequency, values), seed
            assert series.index.equals(pd.DatetimeIndex(dates)), seed
        assert reading.accounts[0].values == len(truth) * len(dates), seed
    assert refused <= 0.05 * len(seeds)


@pytest.mark.slow
@pytest.mark.parametrize("name", LAYOUTS | SINGLE | TRIANGLES)
def test_every_number_has_one_fate(name):
    text = (LAYOUTS | SINGLE | TRIANGLES)[name]
    reading = read(text)
    (account,) = reading.accounts
    kept = [
        found.count if found.releases is None else found.releases.count().sum() for found in reading.series
    ]
    left = sum(each.count for each in account.left_out)
    assert account.values == sum(kept)
    assert (
        sum(kept) + account.dates + account.labels + left == split(text, ReadOptions(), Log()).count_numbers()
    )
    assert Fate.UNUSED not in [each.fate for each in account.left_out]
    assert any(note.code == "left-out" for note in reading.notes) == bool(left)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (WIDE + "\nTotal,9.5,8.5", "2 numbers without a date: row 28, columns B to C ('Total')"),
        (WIDE + ",,,42", "1 number outside the table: row 27, column F"),
        (WIDE + "\n2019-01,100.5,", "1 number repeating a period's value: row 28, column B"),
        (WIDE + "\n2021-03,-999,", "1 number standing for a missing value: row 28, column B"),
        (WIDE + "\n2020,5.5,", "1 number with no second value to make a series: row 28, column B"),
        (WIDE.replace("Beta", "Beta\nWeight,3,7"), "2 numbers among the headings: row 2, columns B to C"),
    ],
)
def test_what_is_left_out_is_told_with_its_place(text, told):
    reading = Reading.from_bytes(read(text.replace(",", ";")).to_bytes())
    assert any(told in note.text for note in reading.notes), reading.notes
    assert reading.accounts[0].left_out[0].fate in [
        fate for row in reading.accounts[0].cells for _, fate in row
    ]


@pytest.mark.parametrize(
    "text",
    [
        "date,x\n" + "\n".join(f"{y} Q1,1.5\nsummer,2.5\nautumn,3.5\nwinter,4.5" for y in range(2010, 2020)),
        "date,x\n" + each("00:00:{n:02},{b}") + "\n" + each("{d:%Y-%m},{a}"),
    ],
)
def test_many_rows_without_dates_ask(text):
    with pytest.raises(AmbiguityError) as asked:
        read(text)
    assert asked.value.option == "skip_undated"
    assert read(text, skip_undated=True).pick().count in (10, len(A))


def test_a_dash_asks_only_where_it_could_be_zero():
    changes = "2020-01;0.2\n2020-02;-\n2020-03;-0.1\n2020-04;-"
    with pytest.raises(AmbiguityError, match="dash at Feb 2020"):
        read(changes).pick().dataset()
    assert read(changes, dash="zero").pick().values.tolist() == [0.2, 0, -0.1, 0]
    with pytest.raises(TrendlabError, match="gap at Feb 2020"):
        read("2020-01;101.2\n2020-02;-\n2020-03;102.1\n2020-04;103.5").pick().dataset()
