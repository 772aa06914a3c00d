"""Cohort analysis and yield per recruit, against TropFishR."""

import numpy as np
from pytest import approx

import fishlab

from support import cases, frequency


@cases("jones_cohort_analysis", "length_vpa")
def test_cohort_analysis(case):
    given, expected, sample = case["inputs"], case["outputs"], frequency(case["data"])
    exact, plus = case["method"] == "length_vpa", given["last_class_is_plus_group"]
    ratio = given["terminal_F_over_Z"]
    result = (fishlab.length_vpa if exact else fishlab.cohort_analysis)(
        sample.raised_to(sample.fish * given["catch_multiplier"]),
        fishlab.VonBertalanffy(given["Linf"], given["K"], unit="cm"),
        m=given["M"],
        terminal_f=given["M"] * ratio / (1 - ratio),
        length_weight=fishlab.LengthWeight(given["a_kg"], given["b"], unit="cm", weight_unit="kg"),
        plus_group=plus,
    )
    tolerance = 2e-4 if exact else 1e-8  # the peer solves the catch equation loosely
    assert result.f == approx(expected["F"], rel=tolerance, abs=tolerance)
    assert result.survivors == approx(expected["survivors_at_lower_edge"], rel=tolerance)
    assert result.mean_weight == approx(expected["mean_weight_kg"])
    # Without a plus group, the peer still counts all larger fish in the last class.
    shared = slice(None if plus else -1)
    assert result.mean_numbers[shared] == approx(expected["mean_numbers"][shared], rel=tolerance)
    assert result.f * result.mean_numbers == approx(result.catch)


@cases("beverton_holt_ypr")
def test_yield_per_recruit(case):
    given, expected = case["inputs"], case["outputs"]
    growth = fishlab.WeightGrowth(fishlab.VonBertalanffy(1, given["K"], given["t0"]), given["Winf"])
    model = fishlab.yield_per_recruit(
        growth,
        m=given["M"],
        capture_age=given["age_at_first_capture"],
        recruitment_age=given["age_at_recruitment"],
    )
    relative = fishlab.relative_yield(
        m_over_k=given["M"] / given["K"], lc_over_linf=given["Lc_over_Linf"]
    )
    e = [f / (f + given["M"]) for f in given["F"]]
    assert model.yield_at(given["F"]) == approx(expected["yield_per_recruit"])
    assert model.biomass_at(given["F"]) == approx(expected["biomass_per_recruit"])
    assert relative.yield_at(e) == approx(expected["relative_yield_per_recruit"])
    assert relative.biomass_at(e) == approx(expected["biomass_relative_to_unfished"])
    ours = {"Fmax": model.fmax, "F01_slope_in_F": model.f01, "F05": model.f05}
    ours |= {"Emax": relative.emax, "E01_slope_in_E": relative.e01, "E05": relative.e05}
    assert ours == approx(expected["root_found_on_peer_curve"], rel=1e-4)


@cases("thompson_bell")
def test_thompson_bell(case):
    given, expected = case["inputs"], case["outputs"]
    result = fishlab.thompson_bell(
        frequency(case["data"]).midlengths,
        given["F_by_class"],
        fishlab.VonBertalanffy(given["Linf"], given["K"]),
        m=given["M"],
        length_weight=fishlab.LengthWeight(given["a_kg"], given["b"]),
        recruits=given["recruits"],
        price=given["price_by_class"],
        multipliers=given["F_multipliers"],
    )
    for ours, theirs in zip(
        result.to_frame().to_numpy().T,
        ("catch_numbers", "yield", "value", "mean_biomass"),
        strict=True,
    ):
        assert ours == approx(expected[theirs])


def life_history(given):
    maturity = fishlab.LengthOgive(given["maturity_L50"], given["maturity_L95"], unit="cm")
    return {
        "linf": given["Linf"],
        "m_over_k": given["M_over_K"],
        "linf_cv": given["cv_Linf"],
        "maturity": maturity,
    }


@cases("lbspr_fit")
def test_lbspr(case):
    column = case["inputs"]["column"]
    sample = frequency(case["data"], None if column == "summed" else str(column))
    life, peer = life_history(case["inputs"]), case["outputs"]
    ours = fishlab.lbspr(sample, **life)
    gear = fishlab.LengthOgive(peer["SL50"], peer["SL95"], unit="cm")
    at_peer = fishlab.lbspr_equilibrium(
        sample.midlengths, f_over_m=peer["F_over_M"], selectivity=gear, **life
    )
    assert at_peer.spr == approx(peer["SPR"], abs=0.01)
    if case["data"] == "goatfish.csv":
        # The fitted SPRs are 0.016 apart. The peer fits one model and reports from another, in
        # which its parameters are not the best.
        fitted = [sample.totals @ np.log(fit.proportions + 1e-6) for fit in (ours, at_peer)]
        assert fitted[0] > fitted[1] + 2
    else:
        assert ours.spr == approx(peer["SPR"], abs=0.01)


@cases("lbspr_simulate")
def test_lbspr_equilibrium(case):
    given, expected = case["inputs"], case["outputs"]
    gear = fishlab.LengthOgive(given["SL50"], given["SL95"], unit="cm")
    result = fishlab.lbspr_equilibrium(
        expected["midlength"], f_over_m=given["F_over_M"], selectivity=gear, **life_history(given)
    )
    assert result.spr == approx(expected["SPR"], abs=0.01)
