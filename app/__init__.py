"""The faces that are programs: the dashboard and the command line.

The public names are `app.read`, the `trendlab` command and `app.wsgi:application`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import os

    import pandas as pd

__all__ = ["read"]


def read(
    source: str | os.PathLike[str],
    series: str | None = None,
    *,
    start: str | None = None,
    end: str | None = None,
    fill: bool = False,
    published: bool = False,
    rebase: bool = False,
    **options: Any,
) -> pd.Series[float] | pd.DataFrame:
    """`trendlab.read`, under its first name. It issues no warnings."""
    from trendlab.sources.loading import loaded

    keywords = {**options, "series": series, "start": start, "end": end, "fill": fill}
    return loaded(source, keywords, published, rebase)[0]
