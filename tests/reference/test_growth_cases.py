"""Methods on single fish, against R."""

import numpy as np
import pytest
from pytest import approx

import fishlab

from support import cases, table


def aged(case):
    rows, inputs = table(case["data"]), case["inputs"]
    if inputs["rows"].startswith("lake"):
        lake, era = (part.split(" = ")[1] for part in inputs["rows"].split(", "))
        rows = rows[(rows.lake == lake) & (rows.era == era)]
    return rows[inputs["age_column"]], rows[inputs["length_column"]]


@cases("growth_von_bertalanffy")
def test_von_bertalanffy(case):
    if "osprey97" in case["id"]:
        with pytest.warns(fishlab.NoPlateauWarning):
            assert fishlab.fit_growth(*aged(case)).curve is None
        return
    fit, expected = fishlab.fit_growth(*aged(case)), case["outputs"]
    for name, value in expected["estimates"].items():
        assert getattr(fit.curve, name.lower()) == approx(value, rel=1e-4)
        assert fit.se[name.lower()] == approx(expected["se"][name], rel=1e-3)
    assert (fit.fish, fit.rss, fit.aic) == approx(
        [expected[n] for n in ("n", "RSS", "AIC")], rel=1e-8
    )


@cases("length_weight")
def test_length_weight(case):
    rows, inputs, expected = table(case["data"]), case["inputs"], case["outputs"]
    rows = rows[rows[inputs["weight_column"]] > 0]
    fit = fishlab.fit_length_weight(rows[inputs["length_column"]], rows[inputs["weight_column"]])
    ours = {"n": fit.fish, "a": fit.a, "b": fit.b, "se_b": fit.b_se, "r_squared": fit.r_squared}
    ours |= {"t_b_equals_3": fit.t_isometry, "p_b_equals_3": fit.p_isometry}
    ours |= {"ci95_b": fit.b_interval, "ci95_ln_a": np.log(fit.a_interval)}
    for name, value in (ours | {"back_transform_factor": fit.bias_factor}).items():
        assert value == approx(expected[name], rel=1e-8), name


@cases("maturity_logistic")
def test_maturity(case):
    rows, expected = table(case["data"]).dropna(subset="maturity"), case["outputs"]
    fit = fishlab.fit_maturity(rows.length, rows.maturity == "Mature")
    ours = [fit.fish, fit.ogive.l50, fit.ogive.l95, fit.ogive.slope, fit.deviance]
    assert ours == approx([expected[n] for n in ("n", "L50", "L95", "slope", "deviance")], rel=1e-6)
    # R's errors come from the weights of its last iteration but one.
    assert fit.se["l50"] == approx(expected["se_L50_delta"], rel=1e-3)
    assert fit.se["l95"] == approx(expected["se_L95_delta"], rel=1e-3)


@cases("back_calculation_dahl_lea", "back_calculation_fraser_lee")
def test_back_calculation(case):
    rows, expected = table(case["data"]), case["outputs"]
    method = getattr(fishlab, case["method"].removeprefix("back_calculation_"))
    result = method(rows.lencap, rows.radcap, rows.filter(like="anu"), age=rows.agecap)
    assert result.intercept == approx(expected.get("intercept", 0))
    for ours, theirs in {"fish": "n", "mean": "mean_length", "sd": "sd_length"}.items():
        wanted = np.array(expected[theirs], dtype=float)
        assert result.to_frame()[ours].to_numpy() == approx(wanted, nan_ok=True)


@cases("growth_gompertz", "growth_logistic")
def test_other_growth_models(case):
    expected = case["outputs"]
    row = (
        fishlab.compare_growth_models(*aged(case))
        .to_frame()
        .loc[case["method"].removeprefix("growth_")]
    )
    assert [row.linf, row.rate, row.age0] == approx(list(expected["estimates"].values()), rel=1e-4)
    assert [row.linf_se, row.rate_se, row.age0_se] == approx(
        list(expected["se"].values()), rel=1e-3
    )
    assert (row.rss, row.aic) == approx((expected["RSS"], expected["AIC"]), rel=1e-8)


@pytest.mark.filterwarnings("ignore::fishlab.ExtrapolationWarning")
@cases("growth_likelihood_ratio")
def test_likelihood_ratio_between_the_sexes(case):
    rows, expected = table(case["data"]), case["outputs"]
    rows = rows[rows.sex.isin(expected["separate"])]
    fish = fishlab.FishRecords(
        rows[case["inputs"]["length_column"]], age=rows.age, other=rows[["sex"]]
    )
    tests = fishlab.compare_growth_groups(fish, "sex").to_frame()
    for ours, theirs in zip(
        tests.to_numpy(), ("all_common", "common_Linf", "common_K", "common_t0"), strict=True
    ):
        assert ours == approx(list(expected[theirs].values()), rel=1e-4)


@cases("age_length_key")
def test_age_length_key(case):
    rows, expected = table(case["data"]), case["outputs"]
    key = fishlab.age_length_key(fishlab.FishRecords(rows.tl, age=rows.age), width=1)
    assert key.lower_edges.tolist() == expected["class_lower_edges"]
    assert key.key == approx(np.array(expected["key"]))
    assert key.proportion == approx(expected["proportion_all_fish"])
    assert key.se == approx(expected["se_all_fish"])
