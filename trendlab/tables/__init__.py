"""Every table of the dashboard, by name.

A module declares those of one series in `TABLES` and those of a whole file in `FILE_TABLES`, with a `RANK`
that puts them in the dashboard's order.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from trendlab.panel.whole_file import WholeFile
from trendlab.settings.as_of import AS_OF
from trendlab.study.analysis import Analysis
from trendlab.tables.table import NamedTable, Table
from trendlab.views.catalogue import asked, chosen, declared_in, given_settings


def tables_of(study: Analysis | WholeFile) -> dict[str, NamedTable[Any]]:
    """The tables that this study has."""
    return {name: each for name, each in _declared(study).items() if each.applies(study)}


def table_named(study: Analysis | WholeFile, name: str, keywords: Mapping[str, Any] = {}) -> Table:
    """One table. `keywords` set its controls; with `asof` it is that of the series cut at that date."""
    table = chosen("table", name, tables_of(study), _declared(study))
    if isinstance(study, WholeFile):
        changes = given_settings(table.settings(study), keywords) if keywords else {}
        return table.make(replace(study, settings={**study.settings, **changes}) if changes else study)
    study, notes = asked(study, table.settings if keywords else lambda study: (), keywords, [AS_OF])
    found = table.make(study)
    return replace(found, notes=[*found.notes, *notes]) if notes else found


def _declared(study: Analysis | WholeFile) -> dict[str, NamedTable[Any]]:
    return declared_in(__name__, "FILE_TABLES" if isinstance(study, WholeFile) else "TABLES")
