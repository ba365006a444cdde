"""Criteria, the error split, spectra and FST dominance."""

import itertools

import numpy as np
import pytest

from filters.algorithms.spectra import is_trending, periodogram, smoothed_spectrum
from filters.analysis.response.criteria import criteria
from filters.analysis.response.dominance import beating_fst
from filters.analysis.response.error_split import error_split
from filters.core.kernels import henderson_weights
from filters.core.weights import Weights, timeliness_matrix
from filters.errors import TrendlabError
from filters.methods.fst import Fst
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy
from tests.shared import reference

H13 = henderson_weights(13)


def end_filter(spec, q):
    return parse(spec).resolved(wavy()).weights(q, wavy())


def scores(weights, passband=12):
    found = criteria(weights, passband)
    return np.array([found.fidelity, found.smoothness, found.timeliness])


def difference(end, final):
    assert end.first == final.first
    return final.values - np.pad(end.values, (0, final.last - end.last))


def test_criteria_match_jdemetra():
    table = reference("fst_criteria")
    assert len(table) > 100
    for row in table.itertuples():
        values = {"smoothness": row.smoothness, "timeliness": row.timeliness, "passband": row.passband_period}
        weights = Fst(length=2 * row.horizon + 1, degree=row.degree, **values).end_filter(row.q)
        assert scores(weights, row.passband_period) == pytest.approx([row.F, row.S, row.T], abs=1e-9)


def test_criteria_of_a_trailing_average():
    found = criteria(Weights.ending_at(np.full(3, 1 / 3), 0), passband=2)
    assert (found.constant_bias, found.linear_bias, found.quadratic_bias) == pytest.approx((0, -1, 5 / 3))
    # Third differences are (1, −2, 1, −1, 2, −1) / 3; each of the two sines integrates to π / 2.
    assert (found.fidelity, found.smoothness, found.timeliness) == pytest.approx((1 / 3, 12 / 9, np.pi / 9))
    assert criteria(Weights(np.array([-1.0, 1.0]), -1), question="cycle").constant_bias == 0


@pytest.mark.parametrize("first", [-40, -12, 0, 3])
def test_timeliness_of_weights_on_any_lags(first):
    weights = Weights(np.random.default_rng(0).normal(size=30), first)
    expected = weights.values @ timeliness_matrix(weights.lags, 9) @ weights.values
    assert criteria(weights, 9).timeliness == pytest.approx(expected)


def test_split_matches_jdemetra():
    """JDemetra+ takes a density of one, which is 2π times that of shocks with variance one."""
    table = reference("mse_decomposition").fillna({"ic": 3.5})
    assert len(table) > 50
    for row in table.itertuples():
        spec = f"local-polynomial:length={2 * row.horizon + 1},degree=3,ends={row.ends},ic={row.ic}"
        data = {"uniform": "white-noise", "rw": "random-walk"}[row.density]
        split = error_split(end_filter(spec, row.q), end_filter(spec, row.horizon), data, row.passband_period)
        for part in ("accuracy", "timeliness", "smoothness", "residual", "total"):
            # It gives no value for some parts of the direct filters' error.
            if not (row.ends == "daf" and np.isnan(getattr(row, part))):
                assert 2 * np.pi * getattr(split, part) == pytest.approx(getattr(row, part), abs=1e-4), row


@pytest.mark.parametrize("final", [H13, Weights.centred(np.full(9, 1 / 9))])
@pytest.mark.parametrize(("q", "passband"), [(0, 12), (2, 2), (3, 30)])
def test_parts_add_up_to_the_mean_squared_error_where_the_target_is_negative(final, q, passband):
    assert final.response(np.linspace(0, np.pi, 50)).real.min() < -0.05
    end = final.cut(q)
    gap = difference(end, final)
    noise = np.random.default_rng(q).normal(5, 1, 201)
    walk = noise.cumsum()

    def circular(values, weights):
        return np.mean(np.correlate(np.append(values, values[: len(weights) - 1]), weights, "valid") ** 2)

    for data, expected in [
        ("white-noise", gap @ gap),
        ("random-walk", gap.cumsum() @ gap.cumsum()),
        (Series.regular(noise), circular(noise, gap)),
        (Series.regular(walk), circular(np.diff(walk), gap.cumsum())),
    ]:
        split = error_split(end, final, data, passband)
        parts = [split.accuracy, split.timeliness, split.smoothness, split.residual]
        assert min(parts) >= 0
        assert sum(parts) == pytest.approx(expected, rel=1e-5)
        assert split.amplitude + split.time_shift == pytest.approx(expected, rel=1e-5)


def test_a_pure_delay_is_all_time_shift_and_a_pure_scaling_all_amplitude():
    late = error_split(Weights(H13.values, -8), H13)
    weak = error_split(Weights(H13.values / 2, -6), H13)
    assert (late.amplitude, weak.time_shift) == pytest.approx((0, 0), abs=1e-12)
    assert late.time_shift > 0.05
    assert weak.amplitude == pytest.approx(H13.values @ H13.values / 4)


def test_split_refuses_what_has_no_answer():
    with pytest.raises(TrendlabError, match="without limit"):
        error_split(Weights(H13.values / 2, -6), H13, "random-walk")
    with pytest.raises(TrendlabError, match="2 periods or more"):
        error_split(H13, H13, passband=1)
    with pytest.raises(TrendlabError, match="no spectrum 'pink'"):
        error_split(H13, H13, "pink")


@pytest.mark.parametrize("size", [50, 51])
def test_periodogram_adds_up_to_the_mean_square(size):
    values = wavy(size).values
    assert periodogram(values).variance.sum() == pytest.approx(np.mean(values**2))


@pytest.mark.parametrize("root", [0.0, 0.7, 1.0])
def test_smoothed_spectrum_finds_that_of_an_autoregression(root):
    from scipy.signal import lfilter

    values = lfilter([1], [1, -root], np.random.default_rng(2).normal(0.3, 1, 8000))
    omega = np.linspace(0.1, np.pi, 40)
    ratio = smoothed_spectrum(Series.regular(values), omega) * np.abs(1 - root * np.exp(1j * omega)) ** 2
    assert is_trending(values) == (root == 1)
    assert np.abs(np.log(2 * np.pi * ratio)).max() < 0.5
    assert 2 * np.pi * ratio.mean() == pytest.approx(1, abs=0.08)


def test_smoothed_spectrum_peaks_at_a_planted_cycle_and_is_zero_for_a_constant():
    omega = 2 * np.pi / np.arange(3, 40)
    values = np.sin(2 * np.pi * np.arange(300) / 10) + np.random.default_rng(0).normal(size=300)
    assert 3 + smoothed_spectrum(Series.regular(values), omega).argmax() == 10
    assert not smoothed_spectrum(Series.regular(np.ones(30)), omega).any()


@pytest.mark.parametrize("q", range(6))
@pytest.mark.parametrize(
    ("spec", "degree"),
    [
        ("henderson", 0),
        ("rkhs:criterion=gain", 0),
        ("local-polynomial:ends=ql", 1),
        ("local-polynomial:ends=cq", 2),
    ],
)
def test_dominance_finds_a_winner_whenever_a_grid_does(spec, degree, q):
    weights = end_filter(spec, q)
    winner = beating_fst(weights)
    if winner:
        rival = end_filter(winner, q)
        assert parse(winner).degree >= degree
        assert rival.lags.tolist() == weights.lags.tolist()
        assert (scores(rival) < scores(weights)).all()
        return
    for smooth, timely in itertools.product(np.logspace(-3, 3, 19), repeat=2):
        shares = {"smoothness": smooth / (1 + smooth + timely), "timeliness": timely / (1 + smooth + timely)}
        rival = Fst(length=13, degree=degree, passband=12, **shares).end_filter(q)
        assert not (scores(rival) < scores(weights)).all()


def test_fst_beats_musgrave_at_every_q_as_quartier_la_tente_found():
    assert all(beating_fst(end_filter("henderson", q)) for q in range(6))


@pytest.mark.parametrize("q", [0, 3, 6])
@pytest.mark.parametrize("spec", ["fst", "fst:degree=0,timeliness=0.9", "fst:smoothness=1"])
def test_nothing_beats_an_fst_filter(spec, q):
    assert beating_fst(end_filter(spec, q)) is None


def test_a_symmetric_filter_is_beaten_by_one_that_also_has_no_delay():
    rough = Weights.centred(np.array([2.0, 0, 2, 0, 2, 0, 2]) / 8)
    assert (scores(end_filter(beating_fst(rough), 3))[:2] < scores(rough)[:2]).all()


@pytest.mark.parametrize(
    ("weights", "reason"),
    [
        (Weights.ending_at(np.full(150, 1 / 150), 0), "same span"),
        (Weights(H13.values / 2, -6), "keep a constant"),
        (Weights.centred(np.eye(13)[6]), "beyond degree 4"),
    ],
)
def test_dominance_says_when_no_fst_filter_is_comparable(weights, reason):
    with pytest.raises(TrendlabError, match=reason):
        beating_fst(weights)
