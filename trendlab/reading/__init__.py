"""Finds the time series in the files that agencies publish.

bytes -> sheets (`containers`) -> cells (`grid`) -> a line of dates (`axes`) -> tables (`tables`)
-> observations (`layouts`) -> regular series (`assembly`) -> `Reading`.

Where the user or the format says which cells hold what, `pointing` takes the place of `axes` and `tables`.
"""

from trendlab.reading.limits import MOST_BYTES
from trendlab.reading.options import AmbiguityError, ReadOptions
from trendlab.reading.reader import read_file
from trendlab.reading.result import FoundSeries, GapError, Reading

__all__ = ["MOST_BYTES", "AmbiguityError", "FoundSeries", "GapError", "ReadOptions", "Reading", "read_file"]
