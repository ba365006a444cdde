"""Whether an FST filter beats an end filter on fidelity, smoothness and timeliness at once."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from filters.analysis.response.criteria import criteria
from filters.core.kernels import powers
from filters.core.weights import Weights, constrained_minimum, smoothness_matrix, timeliness_matrix
from filters.errors import TrendlabError
from filters.methods.fst import Fst
from filters.series import Bools, Floats

# A smaller relative gain than this is rounding, not a win.
_MARGIN = 1e-6
# A timeliness below this is that of a symmetric filter: it can be matched, not beaten.
_NO_DELAY = 1e-20
_LEAST_SHARE = 1e-9


def beating_fst(weights: Weights, passband: float = 12.0) -> str | None:
    """The spec of an FST filter that is better on all three criteria at the same `q`; None if none is.

    The rival has the same lags and keeps the same polynomials. Of those that win, it is the one whose
    smallest relative gain is largest. Where no FST filter is comparable, the error says why.

    >>> beating_fst(Weights.ending_at(np.array([0.5, 0.0, 0.0, 0.5]), 0))[:12]
    'fst:length=7'
    """
    degree = _degree_kept(weights)
    return _beating(tuple(weights.values.tolist()), weights.first, passband, degree)


@lru_cache(maxsize=64)
def _beating(values: tuple[float, ...], first: int, passband: float, degree: int) -> str | None:
    weights = Weights(np.array(values), first)
    own = _scores(weights, passband)
    counted = own > _NO_DELAY
    shares = np.zeros(3)
    shares[counted] = _best_shares(weights, passband, degree, own, counted)
    for digits in range(2, 10):
        rival = _rival(weights, passband, degree, shares, digits)
        scores = _scores(rival.end_filter(weights.last), passband)
        if np.where(counted, scores < own * (1 - _MARGIN), scores <= _NO_DELAY).all():
            return rival.spec
    return None


def _scores(weights: Weights, passband: float) -> Floats:
    found = criteria(weights, passband)
    return np.array([found.fidelity, found.smoothness, found.timeliness])


def _limit(name: str) -> tuple[float, float]:
    return next(item.bounds for item in Fst.parameters() if item.name == name and item.bounds)


def _degree_kept(weights: Weights) -> int:
    """The highest degree of polynomial that passes unchanged, if FST can match it and the span."""
    half, (shortest, longest) = -weights.first, _limit("length")
    if not shortest <= 2 * half + 1 <= longest or not 0 <= weights.last <= half:
        raise TrendlabError(
            f"No FST filter has the same span: this one reaches {half} periods back and {weights.last} "
            f"ahead, and FST reaches {shortest // 2:g} to {longest // 2:g} back and no further ahead.",
            "not-comparable",
        )
    highest = min(int(_limit("degree")[1]), half)
    errors = powers(weights.lags, highest + 1) @ weights.values - np.eye(highest + 2)[0]
    degree = int(np.cumprod(np.abs(errors) < 1e-8).sum()) - 1
    if degree < 0:
        raise TrendlabError(
            "No FST filter is comparable: they keep a constant, and this filter does not.", "not-comparable"
        )
    if degree > highest:
        raise TrendlabError(
            f"No FST filter is comparable: this one keeps polynomials beyond degree {highest}.",
            "not-comparable",
        )
    return degree


def _best_shares(weights: Weights, passband: float, degree: int, own: Floats, counted: Bools) -> Floats:
    """The shares of the FST filter whose worst ratio to `own` is least.

    The criteria are convex, so that minimax is the maximum of a concave function of the shares: the
    least weighted sum of the ratios. Its gradient is the ratios themselves.
    """
    from scipy.optimize import LinearConstraint, minimize

    size = len(weights.values)
    forms = np.array([np.eye(size), smoothness_matrix(size), timeliness_matrix(weights.lags, passband)])
    forms = forms[counted] / own[counted, None, None]
    constraints, totals = powers(weights.lags, degree), np.eye(degree + 1)[0]

    def negated(mix: Floats) -> tuple[float, Floats]:
        mix = np.maximum(mix, _LEAST_SHARE)
        best = constrained_minimum(np.tensordot(mix, forms, 1), np.zeros(size), constraints, totals)
        ratios = forms @ best @ best
        return -float(mix @ ratios), -ratios

    count = len(forms)
    found = minimize(
        negated,
        np.full(count, 1 / count),
        jac=True,
        method="SLSQP",
        # Not as bounds: SLSQP steps a rounding error past those, and SciPy 1.15 warns each time.
        constraints=[LinearConstraint(np.ones(count), 1, 1), LinearConstraint(np.eye(count), _LEAST_SHARE)],
        options={"ftol": 1e-13, "maxiter": 60},
    )
    shares = np.maximum(found.x, _LEAST_SHARE) / own[counted]
    return np.asarray(shares / shares.sum())


def _rival(weights: Weights, passband: float, degree: int, shares: Floats, digits: int) -> Fst:
    """The FST filter with these shares, rounded so that its spec is short."""
    most = _limit("timeliness")[1]
    places = digits + int(-np.log10(max(1 - shares[2], 1 - most)))
    timeliness = min(round(float(shares[2]), places), most)
    smoothness = (1 - timeliness) * float(shares[1] / shares[:2].sum())
    smoothness = min(float(f"{smoothness:.{digits}g}"), round(1 - timeliness, 15))
    length = 1 - 2 * weights.first
    return Fst(length=length, smoothness=smoothness, timeliness=timeliness, degree=degree, passband=passband)
