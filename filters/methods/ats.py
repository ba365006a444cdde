"""The accuracy, timeliness and smoothness filters of Wildi and McElroy (2019)."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, ClassVar, Literal

import numpy as np

from filters.algorithms.direct import DirectFit, DirectMethod
from filters.algorithms.response_fit import Loss
from filters.algorithms.spectra import Spectrum, model_spectrum, within
from filters.algorithms.targets import TargetName, cutoff_parameter, target_parameter
from filters.errors import TrendlabError
from filters.parameters import parameter
from filters.series import Bools, Ints, Series

# With no price at all on a band's gain, the weights would grow without limit.
_LEAST_SHARE = 1e-3


class Ats(DirectMethod):
    """For each q, weights that sum to one and minimise θ₁T + θ₂S + (1 − θ₁ − θ₂)A against the target.

    The criterion can have several minima. This is the one reached from the least-squares filter.

    >>> flat = Series.regular(np.full(48, 5.0))
    >>> Ats(spectrum="white-noise").resolved(flat).estimate(flat)[-2:].round(6)
    array([5., 5.])
    """

    name: ClassVar[str] = "ats"
    title: ClassVar[str] = "ATS"
    summary: ClassVar[str] = "Your own balance of the three parts of a revision: accuracy, delay and noise."
    rank: ClassVar[int] = 71
    family: ClassVar[str] = "model"
    used_by: ClassVar[str] = "Wildi and McElroy (2019)."

    target: TargetName = target_parameter("henderson")
    cutoff: float | None = cutoff_parameter(
        "Longer cycles are signal and shorter ones noise. The trapezoid and the ideal target end here too."
    )
    timeliness: float | None = parameter(
        None,
        "Timeliness",
        "Share given to a short delay. Accuracy takes what this and smoothness leave.",
        bounds=(0, 1),
        step=0.01,
    )
    smoothness: float | None = parameter(
        None, "Smoothness", "Share given to keeping noise out.", bounds=(0, 1), step=0.01
    )
    spectrum: Literal["data", "white-noise", "random-walk"] = parameter(
        "data",
        "Spectrum",
        "What the filter is fitted to: this series, or a textbook one.",
        labels={"data": "This series", "white-noise": "White noise", "random-walk": "Random walk"},
    )

    def defaults(self, series: Series) -> dict[str, Any]:
        shared = super().defaults(series)
        return {
            **shared,
            "length": min(shared["length"], self.terms or shared["terms"]),
            "timeliness": min(0.33, round((1 - (self.smoothness or 0)) / 2, 12)),
            "smoothness": min(0.33, round((1 - (self.timeliness or 0)) / 2, 12)),
        }

    def check(self, series: Series) -> None:
        super().check(series)
        if self._accuracy < -1e-9:
            raise TrendlabError(
                f"Timeliness ({self.timeliness:g}) and smoothness ({self.smoothness:g}) add up to more "
                "than 1, which leaves less than nothing for accuracy. Lower one of them.",
                "bad-spec",
            )

    @property
    def _accuracy(self) -> float:
        assert self.timeliness is not None and self.smoothness is not None
        return 1 - self.timeliness - self.smoothness

    @property
    def slow(self) -> bool:
        return self.spectrum == "data" or self.aim.half > 30

    @property
    def label(self) -> str:
        return f"ATS {self.aim} T{self.timeliness:.3g} S{self.smoothness:.3g}"

    def minimum(self, series: Series) -> int:
        return super().minimum(series) if self.spectrum == "data" else self.aim.terms

    def remarks(self, series: Series) -> list[str]:
        return super().remarks(series) if self.spectrum == "data" else []

    def free(self, qs: Ints) -> Bools:
        """No further back than the target reaches, like the other end filters of X-11."""
        usable = super().free(qs)
        return usable & (np.arange(usable.shape[1])[::-1] <= self.aim.half + qs[:, None])

    def fit(self, span: Series) -> DirectFit:
        return super().fit(span) if self.spectrum == "data" else _textbook_fit(self)

    def loss(self, spectrum: Spectrum) -> Loss:
        assert self.timeliness is not None and self.smoothness is not None
        passed = within(spectrum.omega, self.aim.cutoff)
        amplitude = np.maximum(np.where(passed, self._accuracy, self.smoothness), _LEAST_SHARE)
        return Loss(
            spectrum.omega, spectrum.variance * amplitude, spectrum.variance * passed * self.timeliness
        )


@lru_cache(maxsize=32)
def _textbook_fit(method: Ats) -> DirectFit:
    assert method.spectrum != "data"
    return method.fit_spectrum(model_spectrum(method.spectrum, method.aim.cutoff, method.aim.terms), True)
