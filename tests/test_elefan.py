import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishlab

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


def noisy_sample(seed):
    rng = np.random.default_rng(seed)
    counts = rng.poisson(rng.gamma(0.8, 8, (18, 4)))
    return fishlab.LengthFrequency(np.arange(5, 41, 2), counts, times=2000 + 2 * rng.random(4))


def test_restructuring_by_hand():
    # Quotients 3/5, 2, 3/5 have the mean 16/15. Each peak here has no empty neighbour.
    scores = fishlab.restructure(fishlab.LengthFrequency([1, 2, 3], [1, 4, 1]), window=3).scores
    assert scores[:, 0] == approx([-0.875, 0.875, 0])


@given(st.integers(0, 99), st.floats(30, 60), st.floats(0.08, 3), st.floats(0, 1), st.floats(0, 1))
def test_no_anchor_beats_the_one_found(seed, linf, k, c, ts):
    sample = noisy_sample(seed)
    fit = fishlab.elefan(sample, linf=linf, k=k, c=c, ts=ts, window=5)
    scan = [
        fishlab.elefan_score(sample, fishlab.CohortCurve(linf, k, t_anchor=x, c=c, ts=ts)).esp
        for x in np.arange(0.003, 1, 0.02)
    ]
    assert max(scan) <= fit.esp + 1e-4


@pytest.mark.parametrize("seed", range(3))
def test_the_fast_surface_equals_the_plain_score(seed):
    sample = noisy_sample(seed)
    surface = fishlab.response_surface(sample, linf=(28, 60), k=(0.1, 3), window=5, points=5)
    plain = [
        [fishlab.elefan(sample, linf=x, k=k, window=5).rn for x in surface.linf] for k in surface.k
    ]
    assert surface.rn == approx(np.array(plain), abs=1e-4)


def test_the_search_beats_a_surface_and_repeats_exactly(fish):
    settings = {"linf": (40, 60), "k": (0.3, 0.9)}
    first, second = fishlab.elefan(fish, **settings), fishlab.elefan(fish, **settings)
    assert repr(first.curve) == repr(second.curve)
    assert first.rn >= fishlab.response_surface(fish, **settings).rn.max() - 1e-4
    assert first.rn >= fishlab.k_scan(fish, linf=50, k=settings["k"]).rn.max() - 1e-4


@pytest.mark.parametrize("seasonal", [False, True])
def test_a_starting_point_lies_on_the_curve(fish, seasonal):
    fit = fishlab.elefan(fish, starting_sample=3, starting_length=17.5, seasonal=seasonal)
    lengths = fit.curve.length_on(fit.sample.times[2], np.arange(1995, 2001))
    assert np.abs(lengths - 17.5).min() < 1e-5
    by_label = fishlab.elefan(
        fish, starting_sample="2000-03-15", starting_length=17.5, seasonal=seasonal
    )
    assert by_label.rn == fit.rn <= fishlab.elefan(fish, seasonal=seasonal).rn
