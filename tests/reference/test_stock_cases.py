"""Cohort analysis and yield per recruit, against TropFishR."""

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
