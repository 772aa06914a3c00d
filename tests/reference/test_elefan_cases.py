"""ELEFAN and Powell-Wetherall, against TropFishR."""

import numpy as np
import pytest
from pytest import approx

import fishlab

from support import cases, frequency


@cases("elefan_restructure")
def test_restructure(case):
    sample, expected = frequency(case["data"]), case["outputs"]
    peaks = fishlab.restructure(sample, window=case["inputs"]["moving_average"])
    assert sample.times == approx(expected["decimal_years"], abs=1e-9)
    assert peaks.scores == approx(np.array(expected["scores_rows_lengths_cols_dates"]), abs=1e-9)
    assert peaks.asp == approx(expected["ASP"])


@cases("elefan_score")
def test_score_is_right_even_where_the_peer_drops_its_penalties(case):
    given, expected = case["inputs"], case.get("correct_outputs", case["outputs"])
    curve = fishlab.CohortCurve(
        given["Linf"],
        given["K"],
        t_anchor=given["t_anchor"],
        c=given["C"],
        ts=given["ts"],
        unit="cm",
    )
    score = fishlab.elefan_score(
        frequency(case["data"]),
        curve,
        window=given["moving_average"],
        max_age=None if given["max_age_is_default"] else given["max_age"],
    )
    assert (score.esp, score.rn) == approx((expected["ESP"], expected["Rn"]), abs=1e-9)


@pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")
@cases(
    *(f"elefan_{n}" for n in ("best_known", "search_genetic", "search_annealing", "search_surface"))
)
def test_search_matches_or_beats_every_known_score(case):
    given, expected = case["inputs"], case["outputs"]
    seasons = {"c": given["fixed_C"], "ts": given["fixed_ts"]} if given.get("fixed_C") else {}
    fit = fishlab.elefan(
        frequency(case["data"]),
        linf=given["Linf_bounds"],
        k=given["K_bounds"],
        window=given["moving_average"],
        seasonal=given.get("seasonal", False),
        **seasons,
    )
    assert fit.rn >= expected.get("Rn_rescored", expected["Rn"]) - 1e-9


@cases("powell_wetherall")
def test_powell_wetherall(case):
    sample, expected = frequency(case["data"]), case["outputs"]
    lengths = case["inputs"]["first_midlength"], case["inputs"]["last_midlength"]
    if expected["Linf"] < 0:
        with pytest.warns(fishlab.NoPlateauWarning):
            assert fishlab.powell_wetherall(sample, lengths=lengths).linf is None
    else:
        fit = fishlab.powell_wetherall(sample, lengths=lengths)
        assert (fit.linf, fit.z_over_k) == approx((expected["Linf"], expected["Z_over_K"]))
