"""A model's own band: its doubt about the true trend or cycle, as opposed to later revisions."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from filters.analysis.revisions.trumpet import check_level
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.series import Floats, Ints, Series


@dataclass(frozen=True, eq=False)
class ModelBand:
    """For the last periods of one vintage, oldest first, in the units of the estimates."""

    positions: Ints
    estimate: Floats
    lower: Floats
    upper: Floats


def band_errors(method: Method, given: Series, preparation: Preparation, count: int) -> Floats:
    """The standard errors of the last `count` estimates, in their own units; in logs for a logged trend.

    `given` is the vintage as the resolved method receives it. The result is empty if the method has no model.
    """
    errors = method.standard_errors(given, np.arange(max(len(given) - count, 0), len(given)))
    if errors is None:
        return np.zeros(0)
    if preparation.normalise:
        cycle = method.estimate(given)
        return errors / (float(np.abs(cycle - cycle.mean()).mean()) or np.inf)
    return 100 * errors if preparation.log and method.question == "cycle" else errors


def model_band(estimates: Floats, errors: Floats, level: float, proportional: bool) -> ModelBand:
    """The normal interval round the last of `estimates`, from their `band_errors`."""
    check_level(level)
    positions = np.arange(len(estimates) - len(errors), len(estimates))
    middle, reach = estimates[positions], NormalDist().inv_cdf((1 + level) / 2) * errors
    if proportional:
        return ModelBand(positions, middle, middle * np.exp(-reach), middle * np.exp(reach))
    return ModelBand(positions, middle, middle - reach, middle + reach)
