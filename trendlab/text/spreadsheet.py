"""Keeps users' text from running as a formula when a spreadsheet opens our CSV."""

import re

# A spreadsheet may split on a semicolon or a tab where we wrote commas, so a cell can start there too.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")


def spreadsheet_text(text: str) -> str:
    """`text` with an apostrophe wherever a formula could begin. For names and labels, not numbers."""
    return _FORMULA_START.sub(r"\1'", text)
