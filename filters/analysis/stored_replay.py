"""A replay as bytes for a cache, and back."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from filters.core.vintages import Vintages
from filters.method import Method
from filters.pipeline import vintages_of
from filters.prepare.preparation import Preparation
from filters.series import Series


def replay_bytes(vintages: Vintages) -> bytes:
    """The rows, and then one for the directions of successive first estimates: blank if there are none."""
    last = np.full(len(vintages.series), np.nan) if vintages.successive is None else vintages.successive
    return b"".join(np.ascontiguousarray(part).data for part in (vintages.rows, last))


def stored_replay(
    stored: bytes | memoryview, series: Series, method: Method, preparation: Preparation
) -> Vintages:
    """The replay of `series` by a resolved method, from its `replay_bytes`."""
    rows = np.frombuffer(stored, np.float64).reshape(-1, len(series))
    vintages = vintages_of(rows[:-1], series, method, preparation)
    return vintages if np.isnan(rows[-1]).all() else replace(vintages, successive=rows[-1])
