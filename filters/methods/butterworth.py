"""The Butterworth low-pass filter, in Pollock's (2000) form for a finite sample.

The cycle is Pollock's (2000) λQ(M + λQ′Q)⁻¹Q′y, where Q′ takes differences of order n, M is Q′Q without its
signs and λ = tan(ω_c/2)^−2n.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from filters.algorithms.cycles import EitherOutput, output_parameter
from filters.algorithms.whittaker import settling_for
from filters.algorithms.wholesample import WholeSampleMethod
from filters.core.history import History
from filters.core.progress import tracked
from filters.core.vintages import Question
from filters.core.weights import Response
from filters.parameters import PERIODS, parameter, scaled
from filters.series import Floats, Ints, Series

_LONGEST_CUTOFF = 11_000
_BLOCK_CELLS = 100_000


class Butterworth(EitherOutput, WholeSampleMethod):
    """The trend whose two-sided gain is 1 / (1 + (tan(ω/2) / tan(ωc/2))^2n), or the cycle round it.

    Pollock's cycle is λQ(M + λQ'Q)⁻¹Q'y, where Q' takes differences of order n, M is Q'Q without its signs
    and λ = tan(ωc/2)^−2n. No value is invented beyond either end.

    >>> Butterworth(cutoff=4).smooth(Series.regular([1, 2, 3, 4])).round(6)
    array([1., 2., 3., 4.])
    """

    name: ClassVar[str] = "butterworth"
    title: ClassVar[str] = "Butterworth"
    summary: ClassVar[str] = "Like HP, with a cut-off that is as sharp as you choose."
    rank: ClassVar[int] = 64
    family: ClassVar[str] = "detrending"
    used_by: ClassVar[str] = "Engineers; Pollock (2000) for economic series."

    cutoff: float | None = parameter(
        None,
        "Cut-off",
        "The cycle length of which the trend keeps one half.",
        bounds=(2.1, _LONGEST_CUTOFF),
        slider=(6, 353),
        unit=PERIODS,
        log_scale=True,
    )
    poles: int = parameter(
        2,
        "Order",
        "Higher cuts off more sharply, but its latest estimates are noisier and slower to settle.",
        alias="order",
        bounds=(1, 8),
    )
    # In a spec, `order` is the filter's own.
    order: str = parameter(
        "auto",
        "ARIMA order",
        "auto, or an order such as (0 1 1) or (0 1 1)(0 1 1). Refitted once a year.",
        alias="arima",
        advanced=True,
    )
    output: Question = output_parameter("trend")

    def defaults(self, series: Series) -> dict[str, Any]:
        return {"cutoff": float(scaled(120, series.per_year))}

    @property
    def _cutoff(self) -> float:
        assert self.cutoff is not None
        return self.cutoff

    @property
    def label(self) -> str:
        return f"Butterworth {self._cutoff:.4g} order {self.poles}"

    @property
    def dial(self) -> str | None:
        return "cutoff"

    def minimum(self, series: Series) -> int:
        return self.poles + 2

    def settling(self, series: Series) -> int:
        """The slowest pole fades as that of an HP filter with a cut-off this much longer does."""
        longer = math.sin(math.pi / 4) / math.sin(math.pi / (2 * self.poles))
        return settling_for(min(self._cutoff * longer, _LONGEST_CUTOFF))

    def smooth(self, series: Series) -> Floats:
        return np.asarray(self._filtered(series.values[None], np.array([len(series)]))[0])

    def smooth_history(self, history: History) -> Floats:
        rows, lengths = history.rows.copy(), history.lengths
        step = max(_BLOCK_CELLS // len(history.series), 1)
        for first in tracked(range(0, len(rows), step)):
            block = slice(first, first + step)
            rows[block] = self._filtered(rows[block], lengths[block])
        return rows

    def row(self, period: int, size: int) -> Floats:
        # The smoother matrix is symmetric, so a row is the response to an impulse.
        return np.asarray(self._filtered(np.eye(1, size, period), np.array([size]))[0])

    def final_response(self, series: Series) -> Response | None:
        def gain(omega: Floats) -> Floats:
            kept = 1 / (1 + (np.tan(omega / 2) / math.tan(math.pi / self._cutoff)) ** (2 * self.poles))
            return 1 - kept if self.output == "cycle" else kept

        return gain

    def _filtered(self, rows: Floats, lengths: Ints) -> Floats:
        """Each row up to its length.

        Pollock's system has a condition number near λ, which passes 10¹⁶ at ordinary settings. The same
        cycle is H'(I − P)Hy, where H is the one-sided high-pass filter run from rest and P projects on its
        transients, and that stays accurate at any setting.
        """
        from scipy.signal import sosfilt

        sections, transients = _design(self.poles, self._cutoff, rows.shape[1])
        passed = sosfilt(sections, rows - rows[:, :1])
        for row, length in zip(passed, lengths.tolist(), strict=True):
            basis = transients[:length] / np.abs(transients[:length]).max(axis=0)
            row[: len(basis)] -= basis @ np.linalg.lstsq(basis, row[: len(basis)])[0]
            row[length:] = 0
        cycles = np.asarray(sosfilt(sections, passed[:, ::-1])[:, ::-1])
        return cycles if self.output == "cycle" else rows - cycles


@lru_cache(maxsize=8)
def _design(order: int, cutoff: float, size: int) -> tuple[Floats, Floats]:
    """The high-pass filter's sections, and a column for each of its transients until it has faded."""
    from scipy.signal import butter, lfilter

    poles = butter(order, 2 / cutoff, "highpass", output="zpk")[1]
    fading = -math.log(max(float(np.abs(poles).max()), 0.01))
    ringing = np.eye(1, min(size, order + math.ceil(45 / fading)))[0]
    columns: list[Floats] = []
    # Each pole rings on the output of those before it. Plain powers of close poles would be collinear.
    for pole in sorted(poles[poles.imag > -1e-12], key=abs):
        paired = pole.imag > 1e-12
        ringing = lfilter([1.0], [1, -2 * pole.real, abs(pole) ** 2] if paired else [1, -pole.real], ringing)
        columns += [ringing, np.diff(ringing, prepend=0)] if paired else [ringing]
        ringing = np.pad(ringing, (1 + paired, 0))[: len(ringing)]
    return butter(order, 2 / cutoff, "highpass", output="sos"), np.column_stack(columns)
