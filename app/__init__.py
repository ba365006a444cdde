"""Everything a person touches: the dashboard, the command line and the files in and out.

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
    """One series of a file or of `example:NAME`, as `trendlab read` gives it.

    `options` are that command's other flags, such as `frequency` or `decimal`. With `published`, the
    result is the file's table of releases, which every function of `filters` takes in place of a series;
    `rebase` first rescales each release to the latest base year.
    """
    import pandas as pd

    from filters.analysis.revision_split import on_latest_base
    from filters.errors import TrendlabError
    from trendlab.reading import ReadOptions
    from trendlab.reading.sources import load_source

    dataset = load_source(
        str(source), series, ReadOptions.build({**options, "start": start}), fill=fill, start=start, end=end
    )
    if not published:
        return dataset.series.to_pandas()
    if dataset.releases is None:
        raise TrendlabError("The source holds no published vintages. Leave out published=True.", "bad-option")
    if not rebase:
        return dataset.releases
    history = on_latest_base(dataset.history())
    index = history.series.index
    return pd.DataFrame(history.rows.T, index, index[history.shortest - 1 :]).where(history.known.T)
