"""Known series, written in every layout among titles, footnotes, margin notes and stray cells."""

import csv
import io
import random
import re

import pandas as pd
from openpyxl import Workbook

NAMES = ["Alpha", "Beta", "Gamma"]
STEPS = {"M": "MS", "Q": "QS", "A": "YS", "H": "6MS", "W": "W-FRI", "D": "B"}
SPELLINGS = {
    "M": ["{d:%Y-%m}", "{d:%b %Y}", "{d:%YM%m}", "{d:%Y-%m-%d}", "{d:%Y%m}", "{d:%d/%m/%Y}"],
    "Q": ["{d:%Y}-Q{d.quarter}", "Q{d.quarter} {d:%Y}", "{d:%Y-%m-%d}"],
    "A": ["{d:%Y}", "{d:%Y}-12-31"],
    "H": ["{d:%Y}-S{half}", "H{half} {d:%Y}"],
    "W": ["{d:%Y-%m-%d}", "{d:%m/%d/%Y}"],
    "D": ["{d:%Y-%m-%d}", "{d:%d %b %Y}"],
}
PARTS = {"M": "{d:%b}", "Q": "Q{d.quarter}", "H": "H{half}"}
LINES = [
    *(["Table 3"], ["Output by region, 2019 to 2023"], ["Source: Office of figures"], ["Units", "Index"]),
    *(["Released", "13/04/2021"], ["2021-03-04"], ["Base year", "2015"], ["1", "Provisional series."]),
    *(["2", "See the series guide", " terms", " methods", " 2023 edition"], ["2020", "Break in series"]),
    *(["Contact", "Data unit", "0123 456"], ["Note: 1,234 firms replied; 5.5% did not."], ["Page", "1"]),
    *(["", "", "Draft"], ["March 2021 release"], ["Year", "on year", "changes are not shown"], ["2022"]),
]
NOTES = ["revised", "see note 2", "break in series", "p", "Jan", "2020", "country code", "Q1", "value", "*"]
STRAYS = ["42", "3.14", "2019", "1,5", "x", "check", "2020-01", "-7", "100"]


def written(pattern, date):
    return pattern.format(d=date, half=date.month // 7 + 1)


def down(dates, columns, spelling, frequency):
    rows = zip(dates, *columns.values(), strict=True)
    return [["Date", *columns], *([written(spelling, date), *values] for date, *values in rows)]


def newest_first(*given):
    head, *rows = down(*given)
    return [head, *rows[::-1]]


def across(*given):
    return [list(line) for line in zip(*down(*given), strict=True)]


def long(*given):
    head, *rows = down(*given)
    body = [[name, row[0], row[at]] for at, name in enumerate(head[1:], 1) for row in rows]
    return [["Series", "Date", "Value"], *body]


def side_by_side(*given):
    return [[cell for value in row[1:] for cell in (row[0], value, "")] for row in down(*given)]


def stacked(*given):
    rows = down(*given)
    return [line for at in range(1, len(rows[0])) for line in [*([row[0], row[at]] for row in rows), []]][:-1]


def in_pieces(dates, columns, spelling, frequency):
    head, *rows = down(dates, columns, PARTS[frequency], frequency)
    return [["Year", "Period", *head[1:]], *([str(d.year), *row] for d, row in zip(dates, rows, strict=True))]


def year_once(*given):
    rows = in_pieces(*given)
    return [[row[0] * (at < 2 or row[0] != rows[at - 1][0]), *row[1:]] for at, row in enumerate(rows)]


def grids(dates, columns, spelling, frequency):
    parts = list(dict.fromkeys(written(PARTS[frequency], date) for date in dates))
    rows = [["Series", "Year", *parts]]
    for name, values in columns.items():
        starts = range(0, len(dates), len(parts))
        rows += [[name, str(dates[at].year), *values[at : at + len(parts)]] for at in starts]
    return rows


LAYOUTS = [down, newest_first, across, long, side_by_side, stacked, in_pieces, year_once, grids]


def as_workbook(rows, dated):
    """Numbers are stored as numbers, and ISO days as dates if `dated`."""

    def typed(text):
        if dated and re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return pd.Timestamp(text).date()
        return float(text) if re.fullmatch(r"-?\d+(\.\d+)?", text) else text or None

    return workbook({"Data": [list(map(typed, row)) for row in rows]})


def workbook(sheets):
    book, file = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def as_page(rows):
    lines = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<html><body><table>{''.join(lines)}</table></body></html>".encode()


def as_aligned(above, table, below):
    """Columns of one width, between lines of free text."""
    body = ["".join(cell.replace(" ", "-").rjust(13) for cell in row) for row in table]
    return "\n".join([*map(" ".join, above), *body, *map(" ".join, below)]).encode()


def cluttered(seed, form="csv"):
    """A file, its frequency and dates, and the values of each series by name."""
    draw = random.Random(seed)
    layout = LAYOUTS[seed % len(LAYOUTS)]
    frequency = draw.choice(list(PARTS if layout in (in_pieces, year_once, grids) else STEPS))
    dates = pd.date_range(str(draw.randint(1960, 2000)), periods=draw.randint(26, 40), freq=STEPS[frequency])
    size = draw.choice([1, 100, 3000])
    truth = {
        name: [round(draw.gauss(size, size / 2), 2) for _ in dates] for name in NAMES[: draw.randint(1, 3)]
    }
    columns = {name: list(map(str, values)) for name, values in truth.items()}
    table = layout(dates, columns, draw.choice(SPELLINGS[frequency]), frequency)
    width, left = max(map(len, table)), draw.choice([0, 0, 1, 2])
    plain = table
    table = [[""] * left + row + [""] * (width + 5 - len(row)) for row in table]
    for _ in range(draw.randint(0, 3)):
        margin = draw.choice([*range(left), left + width, left + width + 1])
        draw.choice(table)[margin] = draw.choice(NOTES)
    above, below = (draw.sample(LINES, draw.randint(0, 3)) for _ in range(2))
    rows = [*above, *[[]] * draw.randint(0, 2), *table, *[[]] * draw.randint(0, 2), *below]
    rows = [row + [""] * (left + width + 5 - len(row)) for row in rows]
    for _ in range(draw.randint(0, 3)):
        draw.choice(rows)[left + width + draw.randint(0, 4)] = draw.choice(STRAYS)
    if draw.random() < 0.5:
        rows = [row[: max((at + 1 for at, cell in enumerate(row) if cell), default=0)] for row in rows]
    file = io.StringIO()
    csv.writer(file, delimiter=draw.choice(",;\t")).writerows(rows)
    forms = {
        "csv": lambda: file.getvalue().encode(),
        "xlsx": lambda: as_workbook(rows, draw.random() < 0.5),
        "page": lambda: as_page(rows),
        "aligned": lambda: as_aligned(above, plain, below),
    }
    return forms[form](), frequency, dates, truth
