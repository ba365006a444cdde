"""Small files in the formats that Trendlab parses itself, for the tests and as the fuzzer's seeds."""

import json

import pandas as pd

from tests.trendlab.reading import cluttered

MONTHS = [f"{2019 + at // 12}M{at % 12 + 1:02}" for at in range(14)]
FIGURES = {"Boots": [100.5 + at for at in range(14)], "Hats": [7.25 * at - 20 for at in range(14)]}


def listed(texts):
    return ",".join(f'"{text}"' for text in texts)


def pc_axis(layout='STUB="item";HEADING="month";', data=None, more=""):
    rows = data or "\n".join(" ".join(map(str, values)) for values in FIGURES.values())
    return (
        f'CHARSET="ANSI";\nAXIS-VERSION="2010";\nLANGUAGES="en","sv";\nNOTE="a; b=c";\nCONTENTS="Sales";\n'
        f'UNITS="pairs";\n{layout}\nSTUB[sv]="vara";\nVALUES("item")="Boo"\n"ts","Hats";\n'
        f'VALUES[sv]("vara")="Stövlar","Hattar";\nCODES("item")="B1","H2";\n'
        f'VALUES("month")={listed(MONTHS)};\n'
        f'TIMEVAL("month")=TLIST(M1),{listed(each.replace("M", "") for each in MONTHS)};\n'
        f"{more}DATA=\n{rows}\n;"
    ).encode()


KEYED = pc_axis(data='"H2",' + " ".join(map(str, FIGURES["Hats"])), more='KEYS("item")=CODES;\n')
YEARS_BY_QUARTERS = (
    b'AXIS-VERSION="2010";\nCODEPAGE="windows-1250";\n'
    b'CONTENTS="\xa3\xf3d\x9f";\nSTUB="Year";\nHEADING="Quarter";\n'
    b'VALUES("Year")="2019","2020";\nVALUES("Quarter")="Q1","Q2","Q3","Q4";\nDATA=1 2 "-" 4 5 6 7 "..";'
)


def dataset(**changes):
    items = {"index": {"H2": 1, "B1": 0}, "label": {"B1": "Boots", "H2": "Hats"}}
    items["unit"] = {"B1": {"label": "pairs"}}
    dimension = {
        "item": {"label": "Item", "category": items},
        "geo": {"category": {"label": {"X": "Utopia"}}},
        "t": {"category": {"index": MONTHS}},
    }
    about = {"version": "2.0", "class": "dataset", "label": "Sales", "role": {"time": ["t"]}}
    cube = {"id": ["item", "geo", "t"], "size": [2, 1, 14], "value": FIGURES["Boots"] + FIGURES["Hats"]}
    return about | cube | {"dimension": dimension} | changes


def bundle():
    old = dataset()
    old["dimension"] |= {key: old.pop(key) for key in ("id", "size", "role")}
    return {"sales": old}


JSON_STAT = {
    "dataset": dataset(),
    "sparse": dataset(value={str(at): value for at, value in enumerate(dataset()["value"])}, role=None),
    "bundle": bundle(),
    "collection": {"class": "collection", "link": {"item": [dataset()]}},
}
JSON_STAT = {name: json.dumps(each).encode() for name, each in JSON_STAT.items()}

#: For each of `cluttered`'s layouts: the ranges of its dates, values and names.
POINTED = {
    "down": ("A2:A", "B2:C", "B1:C1"),
    "newest_first": ("A2:A", "B2:", "B1:1"),
    "across": ("B1:1", "B2:3", "A2:A3"),
    "long": ("B2:B", "C2:C", "A2:A"),
    "stacked": ("A2:A", "B2:B", "B1"),
    "side_by_side": ("$a$2:$a", "b2:b", "b1"),
    "in_pieces": ("A2:B", "C2:D", "C1:D1"),
    "year_once": ("B2:B,A2:A", "C2:C15,D2:D15", "C1:D1"),
    "grids": ("B2:B,C1:N1", "C2:N", "A2:A"),
}


def pointed_table(layout):
    """`FIGURES` in a layout, as CSV, and the options that point at them."""
    dates = pd.date_range("2019", periods=len(MONTHS), freq="MS")
    columns = {name: list(map(str, values)) for name, values in FIGURES.items()}
    rows = getattr(cluttered, layout)(dates, columns, "{d:%Y-%m}", "M")
    return "\n".join(map(",".join, rows)).encode(), dict(
        zip(("dates", "values", "names"), POINTED[layout], strict=True)
    )
