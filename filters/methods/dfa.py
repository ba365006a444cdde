"""Wildi's (2006) direct filter approach, with his customised criterion.

W is ω^p, or |1 − e^(−iω)|^p with `shape=difference`.

With `shape=stopband`, W is 1 up to the cut-off and k^p at the k-th Fourier frequency beyond it, and the
mean is left out.

A bounded series is fitted on the periodogram of its values, mean included, and (1 − Σw) times the mean is
added to the result. With p > 0 each end filter is rescaled to the least amplitude error, unless
`level=true`.

A trending series is fitted on the periodogram of its changes over |1 − e^(−iω)|². With p > 0, −Σjw times
the mean change is added. Frequency zero is taken at its limit, which charges a filter for trailing the
drift.

Where the paper is silent, with q future points known and h in the target:

- The periodogram covers the latest `window` (360) observations, at least twice `length`. The paper uses
  120.
- From q = `length`/2, older observations keep the target's own weights, and the fit aims at the target as
  cut. So the end filters meet the target at q = h. The start of a series takes them mirrored.
- λ applies up to the target's first zero. Its side lobes keep λ = 1.
- The criterion is convex for λ ≥ 1, and Newton's method finds its minimum. Gains are taken as √(A² + 10⁻⁸),
  and white noise with 10⁻⁷ of the variance is added, so that a pure line or wave has a fit.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar, Literal

import numpy as np

from filters.algorithms.direct import DirectFit, DirectMethod, sample_spectrum
from filters.algorithms.response_fit import Loss
from filters.algorithms.spectra import Spectrum, difference_gain, periodogram, within
from filters.algorithms.targets import MONTH
from filters.algorithms.zero_pole import ZeroPole, fit_zero_pole
from filters.core.history import History
from filters.core.weights import Weights
from filters.errors import Note, Remedy
from filters.parameters import parameter
from filters.prepare.yearly import yearly_fits
from filters.series import Floats, Series

# Wildi's designs: λ, the power in W, and what is raised to it.
_PRESETS = {
    "level": (1.0, 0.0, "frequency"),
    "difference": (1.0, 1.0, "difference"),
    "fast-difference": (6.0, 1.0, "difference"),
    # His program weighs the squared error by k^1.5, so W is k^0.75.
    "kof": (3.0, 0.75, "stopband"),
    "turning-point": (6.0, 3.0, "frequency"),
    "esi": (12.0, 2.0, "frequency"),
}
_ROUNDING = 1e-11
# A pole keeps at most this share of a shock for another month, so little is left after twenty years.
_POLE_RADIUS, _RECURSIVE_MONTHS = 0.93, 240


class Dfa(DirectMethod):
    """For each q, the weights that minimise Σ [(A − Â)² + 2λAÂ(1 − cos Φ̂)] W² I, the paper's criterion 15.

    `form=quadratic` minimises Σ [(Γ − Re Γ̂)² + (1 + (λ − 1)Γ)(Im Γ̂)²] W² I instead, as later programs do.
    Their λ is this one less 1.

    >>> line = Series.regular(np.arange(120.0))
    >>> Dfa().resolved(line).estimate(line)[-2:].round(2)
    array([118., 119.])
    """

    name: ClassVar[str] = "dfa"
    title: ClassVar[str] = "Direct filter (DFA)"
    summary: ClassVar[str] = "End weights fitted to this series' own cycles, tuned for speed or smoothness."
    rank: ClassVar[int] = 70
    family: ClassVar[str] = "model"
    used_by: ClassVar[str] = "Wildi, for real-time indicators."

    preset: Literal["level", "kof", "difference", "fast-difference", "turning-point", "esi"] = parameter(
        "level",
        "Preset",
        "One of Wildi's designs, which sets the speed and the noise weighting. For turning points, take KOF.",
        labels={
            "level": "Level: least error",
            "difference": "Difference: smoother",
            "fast-difference": "Fast difference",
            "kof": "KOF: for turning points",
            "turning-point": "Turning point, as printed",
            "esi": "ESI (sentiment indicator)",
        },
        replaces=("speed", "weighting", "shape"),
    )
    speed: float | None = parameter(
        None,
        "Speed λ",
        "The price of delay. At 1 the mean squared error is least; higher sees turns sooner.",
        bounds=(1, 1000),
        slider=(1, 30),
        step=0.5,
    )
    weighting: float | None = parameter(
        None,
        "Noise weighting W",
        "The power by which short cycles count more. At 0 all count alike; higher is smoother.",
        bounds=(0, 4),
        step=0.05,
    )
    shape: Literal["frequency", "difference", "stopband"] | None = parameter(
        None,
        "Shape of W",
        "What the noise weighting is a power of.",
        labels={
            "frequency": "The frequency",
            "difference": "A first difference's gain",
            "stopband": "The rank in the stop band",
        },
        advanced=True,
    )
    level: bool = parameter(
        False,
        "Level constraint",
        "Make the weights sum to one on a bounded series too. On a trending one they always do.",
        advanced=True,
    )
    form: Literal["exact", "quadratic"] = parameter(
        "exact",
        "Delay penalty",
        "The paper's own penalty, or the least-squares stand-in that later programs use.",
        labels={"exact": "Exact", "quadratic": "Quadratic"},
        advanced=True,
    )
    recursive: bool = parameter(
        False,
        "Recursive",
        "Make first estimates with Wildi's own filter of zeros and poles, in place of free weights.",
        advanced=True,
    )

    def defaults(self, series: Series) -> dict[str, Any]:
        preset = dict(zip(("speed", "weighting", "shape"), _PRESETS[self.preset], strict=True))
        return {**super().defaults(series), **preset}

    @property
    def slow(self) -> bool:
        return True

    @property
    def label(self) -> str:
        if (self.speed, self.weighting, self.shape) == _PRESETS[self.preset]:
            design = self.preset.upper() if self.preset in ("esi", "kof") else self.preset.replace("-", " ")
        else:
            design = f"λ{self.speed:g} W{self.weighting:g}"
        return (
            f"DFA {design}"
            + " recursive" * self.recursive
            + ("" if self.target == "trapezoid" else f" {self.aim}")
        )

    def remarks(self, series: Series) -> list[str]:
        notes = super().remarks(series)
        if not self.gives_up_level:
            return notes
        notes.append(
            "This design gives up the level for direction, which is read from successive first estimates and "
            "may differ from the slope of the line's end."
        )
        if (self.weighting or 0) <= 1:
            return notes
        if self.keeps_level(self.sample(self.span(self.observed(series)))[1]):
            notes.append(
                "Weights that sum to one make so smooth a filter late. It suits growth rates better."
            )
        return [*notes, "So strong a weighting gives many false signals. For turning points try preset=kof."]

    def notes(self, series: Series) -> list[Note]:
        found = super().notes(series)
        if (self.weighting or 0) > 1 and (first := self.weights(0, series)) and first.values.sum() < 0:
            text = "Its first estimates turn long cycles upside down here, so their direction misleads."
            found.append(Note("inverted", f"{text} Use preset=kof.", Remedy("Use preset=kof")))
        return found

    @property
    def gives_up_level(self) -> bool:
        """Any noise weighting makes short cycles count for more than the long ones that carry the level."""
        return bool(_PRESETS[self.preset][1] if self.weighting is None else self.weighting)

    def replay_with_changes(
        self, history: History, extended: History | None = None
    ) -> tuple[Floats, Floats | None]:
        """The earlier first estimate is made again, from the vintage's own figures and with its own fit."""
        if not self.gives_up_level:
            return super().replay_with_changes(history, extended)
        extended = extended or self.forecasting.extend_history(history)
        rows, changes = np.zeros((len(history), len(extended.series))), np.zeros(len(history))
        for row, ((values, fit), before) in enumerate(
            zip(self.fits(extended), self._a_period_before(history), strict=True)
        ):
            assert isinstance(fit, DirectFit)
            rows[row, : len(values)] = fit.apply(values)
            change = fit.near_end(values, self.forecast) - fit.near_end(before, self.forecast)
            changes[row] = change * (abs(change) > _ROUNDING * np.abs(values).max())
        return self._as_estimates(rows, history), changes

    def _a_period_before(self, history: History) -> Iterator[Floats]:
        """Each vintage without its last figure, and with the forecasts that its model then makes."""
        if not self.forecast:
            return (history.vintage(row).values[:-1] for row in range(len(history)))
        models = yearly_fits(history, self.forecasting.fit, self.forecasting.minimum(history.series))
        known = ((vintage.values[:-1], model) for vintage, model in models)
        return (np.append(values, model.forecast(values, self.forecast)) for values, model in known)

    def keeps_level(self, trending: bool) -> bool:
        return self.level or trending

    def fit(self, span: Series) -> DirectFit:
        fit = super().fit(span)
        values, trending = self.sample(span)
        if self.recursive:
            count = min(len(span), round(_RECURSIVE_MONTHS * MONTH[span.frequency]))
            fit = replace(
                fit, ends=(Weights.ending_at(self.zero_pole(span).weights(count), 0), *fit.ends[1:])
            )
        if not self.weighting:
            return fit
        # W is zero at frequency zero, so the criterion is blind to a drift and to the series' units.
        if trending:
            return replace(fit, drift=float(np.diff(values).mean()))
        return fit if self.level else _adjusted(fit, periodogram(values - fit.centre))

    def zero_pole(self, span: Series) -> ZeroPole:
        """The recursive filter for first estimates."""
        values, trending = self.sample(span)
        loss, radius = (
            self.loss(sample_spectrum(values, trending)),
            _POLE_RADIUS ** (1 / MONTH[span.frequency]),
        )
        target = self.aim.response(loss.omega)
        return fit_zero_pole(loss, target, self.keeps_level(trending), self.aim.cutoff, radius)

    def loss(self, spectrum: Spectrum) -> Loss:
        assert self.speed is not None and self.weighting is not None
        omega = spectrum.omega
        base = difference_gain(omega) if self.shape == "difference" else omega
        if self.shape == "stopband":
            # One up to the cut-off, and k at the k-th Fourier frequency beyond it. The mean is left out, so
            # that the filter does not depend on where the series' zero lies.
            base = np.maximum(np.cumsum(~within(omega, self.aim.cutoff)), 1.0)
            base *= (omega > 0) | (not self.weighting)
        price = spectrum.variance * base ** (2 * self.weighting)
        target = self.aim.response(omega)
        # Delay counts extra only up to the target's first zero: its side lobes are not signal.
        extra = (self.speed - 1) * price * np.logical_and.accumulate(target > 0)
        if self.form == "quadratic":
            return Loss(omega, price, price, extra * target)
        return Loss(omega, price, price + extra)


def _adjusted(fit: DirectFit, spectrum: Spectrum) -> DirectFit:
    """Scale each end filter to the least amplitude error, which leaves its phase as it is.

    W all but ignores long cycles, so the criterion shrinks the filter far below the series' units.
    """
    wanted = fit.final.gain(spectrum.omega)
    ends = []
    for weights in fit.ends:
        gain = weights.gain(spectrum.omega)
        power = spectrum.variance @ gain**2
        factor = spectrum.variance @ (gain * wanted) / power if power > 0 else 1.0
        ends.append(Weights(weights.values * factor, weights.first))
    return replace(fit, ends=tuple(ends))
