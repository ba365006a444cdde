"""Wildi's recursive filter, in which each zero shares its angle with a pole.

The filter is C Π (1 − z_k B) / (1 − p_k B). It has one real zero and pole and two conjugate pairs: nine
parameters in place of 24. Zeros lie within the unit circle and poles within 0.93 a month, so it is stable.
The criterion is the same but no longer convex: the best of eight searches from fixed starts is kept, so
every run agrees. Its weights are cut at 20 years, the oldest taking the rest. Later estimates (q ≥ 1) keep
their free weights.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.algorithms.response_fit import Complexes, Loss
from filters.series import Floats

# The two pairs' first angles, as multiples of the frequency at which the target reaches zero.
_ANGLES = ((0.5, 1.2), (1.0, 2.0), (1.3, 4.0), (2.5, 6.0))
# At angle 0 a zero on the unit circle would leave no level to keep.
_LEAST_ANGLE, _REAL_ZERO = 0.01, 0.995


@dataclass(frozen=True, eq=False)
class ZeroPole:
    """`scale` × Π (1 − zB) / (1 − pB) over one real zero and pole and two conjugate pairs, B being the lag.

    `shape` holds the three zeros' radii, the three poles' and the pairs' angles. The real ones are signed.
    """

    shape: Floats
    scale: float

    @property
    def roots(self) -> tuple[Complexes, Complexes]:
        """The zeros and the poles."""
        zeros, poles = self.shape[:6].reshape(2, 3)[:, _OWNER] * _turns(self.shape)
        return zeros, poles

    def weights(self, count: int) -> Floats:
        """Oldest first. The oldest takes all the weight beyond it, as if the series had been flat before."""
        from scipy.signal import lfilter

        above, below = (np.poly(roots).real for roots in self.roots)
        values = lfilter(above, below, np.eye(1, count)[0])
        values[-1] += above.sum() / below.sum() - values.sum()
        return np.asarray(self.scale * values[::-1])


_OWNER = np.array([0, 1, 1, 2, 2])
_SIDE = np.array([0, 1, -1, 1, -1])
_GATHER = 1.0 * (np.arange(3)[:, None] == _OWNER)


def _turns(shape: Floats) -> Complexes:
    return np.asarray(np.exp(1j * _SIDE * shape[5 + _OWNER]))


def fit_zero_pole(loss: Loss, target: Floats, keep_level: bool, cutoff: float, radius: float) -> ZeroPole:
    """The best of eight searches from fixed starts. No pole lies beyond `radius`, so the filter is stable."""
    from scipy.optimize import minimize

    # Frequency zero comes last: the search moves the level itself, which is then easy to hold at one.
    lag = np.append(np.exp(-1j * loss.omega), 1)

    def response(point: Floats) -> tuple[Complexes, Complexes]:
        """The response at level one, and the derivatives of its logarithm by the shape."""
        turned = _turns(point)[:, None] * lag
        zeros, poles = (1 - radii[_OWNER, None] * turned for radii in point[:6].reshape(2, 3))
        by_zero, by_pole = -turned / zeros, turned / poles
        by_angle = 1j * _SIDE[:, None] * (1 / poles - 1 / zeros)
        slopes = np.concatenate([_GATHER @ by_zero, _GATHER @ by_pole, _GATHER[1:] @ by_angle])
        product = (zeros / poles).prod(axis=0)
        return product[:-1] / product[-1], slopes[:, :-1] - slopes[:, -1:]

    def cost(point: Floats) -> tuple[float, Floats]:
        """Its logarithm, so that the tolerances hold whatever the spectrum's scale."""
        unit, slopes = response(point)
        found = point[8] * unit[None]
        value = float(loss.value(found, target[None])[0]) + 1e-300
        pull = 2 * loss.local(found, target[None])[0][0].conj() * unit / value
        return np.log(value), np.append(point[8] * (slopes @ pull).real, pull.sum().real)

    searches = []
    for sign in (1, -1):
        real = [(min(sign * limit, 0), max(sign * limit, 0)) for limit in (_REAL_ZERO, radius)]
        pairs, level = [(0, 1 - 1e-6)] * 2, (1, 1) if keep_level else (1e-6, 10)
        bounds: list[tuple[float, float]] = [
            real[0],
            *pairs,
            real[1],
            *[(0, radius)] * 2,
            *[(_LEAST_ANGLE, np.pi)] * 2,
            level,
        ]
        for angles in _ANGLES:
            turns = np.clip(np.array(angles) * 2 * np.pi / cutoff, _LEAST_ANGLE, 3)
            radii = [0.3 if sign > 0 else -0.8, radius, radius, sign * 0.6 * radius, *[0.8 * radius] * 2]
            start = np.array([*radii, *turns, 1.0])
            searches.append(
                minimize(cost, start, jac=True, bounds=bounds, options={"maxiter": 150, "ftol": 1e-7})
            )
    best = min(searches, key=lambda search: search.fun).x
    zeros, poles = ZeroPole(best[:8], 1.0).roots
    return ZeroPole(best[:8], float(best[8] * np.prod((1 - poles) / (1 - zeros)).real))
