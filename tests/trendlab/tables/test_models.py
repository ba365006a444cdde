"""The model's own band and its fitted variances, as Python gets them."""

import numpy as np
import pytest
from statsmodels.tsa.statespace.structural import UnobservedComponents

import trendlab
from tests.samples import wavy

DATA = wavy(200).to_pandas()
Z90 = 1.6448536269514722


@pytest.mark.parametrize("log", [False, True])
def test_the_band_is_statsmodels_at_the_variances_shown_and_stands_beside_the_trumpet(log):
    study = trendlab.Study(DATA, ["henderson", "kalman"], log=log)
    fit, band = study.table("model-fit").loc["kalman"], study.table("model-band")
    model = UnobservedComponents(
        (np.log(DATA) if log else DATA).to_numpy(), "smooth trend", use_exact_diffuse=True
    )
    level = model.smooth([fit["noise"], fit["slope"]], tolerance=0).level
    upper = (level.smoothed + Z90 * np.sqrt(level.smoothed_cov))[-len(band) :]
    np.testing.assert_allclose(band["model_upper"], np.exp(upper) if log else upper, rtol=1e-7)
    trumpet = trendlab.trumpet(DATA, "kalman", log=log)
    np.testing.assert_allclose(band["upper"].dropna(), trumpet["upper"])
    assert str(fit["fitted_to"].date()) == "2015-12-01"


def test_a_normalised_cycle_has_its_band_on_its_own_scale():
    spec = "kalman:model=smooth,ratio=0.001,output=cycle"
    plain, scaled = (
        trendlab.Study(DATA, [spec], normalise=each).table("model-band") for each in (False, True)
    )
    widths = [(each["model_upper"] - each["estimate"]) / each["estimate"].std() for each in (plain, scaled)]
    np.testing.assert_allclose(*widths)


def test_a_study_without_a_model_has_no_band():
    with pytest.raises(trendlab.TrendlabError):
        trendlab.Study(DATA, ["hp"]).table("model-band")
