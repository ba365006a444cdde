"""Vintages written out by hand, or replayed from a spec, for the tests of the analyses."""

import numpy as np

from filters.core.vintages import Vintages
from filters.pipeline import replay
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse


def written(lines, settling, question="trend", centre=0.0):
    """Each line is a vintage, one period longer than the last. The data is the last line."""
    rows = np.full((len(lines), len(lines[-1])), np.nan)
    for row, line in zip(rows, lines, strict=True):
        row[: len(line)] = line
    return Vintages(Series.regular(np.nan_to_num(rows[-1])), rows, settling, question, centre)


def replayed(series, spec="henderson", last=None, **preparation):
    return replay(series, parse(spec), Preparation(**preparation), last)
