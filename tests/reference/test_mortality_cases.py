"""Z and M, against TropFishR and FSA."""

import math

import pytest
from pytest import approx

import fishlab

from support import cases, frequency, table


def curve_of(case):
    return fishlab.VonBertalanffy(case["inputs"]["Linf"], case["inputs"]["K"], unit="cm")


def catch_at_age(case):
    rows = table(case["data"])
    ages = rows.age.astype(str).str.rstrip("+").astype(int)
    return ages, rows["1974" if "1974" in rows else "catch"]


@pytest.mark.filterwarnings("ignore::fishlab.FishAboveLinfWarning", "ignore:The line rests on 3")
@cases("length_converted_catch_curve")
def test_length_catch_curve(case):
    given, expected = case["inputs"], case["outputs"]
    lengths = given["first_midlength"], given["last_midlength"]
    fit = fishlab.length_catch_curve(frequency(case["data"]), curve_of(case), lengths=lengths)
    ours = [fit.z, fit.z_se, fit.intercept, fit.r_squared, fit.used.sum()]
    assert ours == approx([expected[n] for n in ("Z", "se", "intercept", "r_squared", "n_points")])
    assert fit.z_interval == approx(expected["ci95"])
    if expected.get("ogive_n_points", 0) < 2:
        assert fit.l50 is None
    else:
        ours = [fit.selection.t50, fit.l50, fit.l75, fit.l95]
        assert ours == approx([expected[n] for n in ("t50", "L50", "L75", "L95")])


@cases("beverton_holt_z")
def test_mean_length_z(case):
    sample = frequency(case["data"], case["inputs"].get("sample"))
    fit = fishlab.mean_length_z(sample, curve_of(case), cutoff=case["inputs"]["cutoff_length"])
    assert (fit.z, fit.mean_length) == approx(
        (case["outputs"]["Z"], case["outputs"]["mean_length"])
    )


@cases("age_catch_curve")
def test_age_catch_curve(case):
    given, expected = case["inputs"], case["outputs"]
    ages = given["first_age"], given["last_age"]
    fit = fishlab.age_catch_curve(*catch_at_age(case), ages=ages, weighted=given["weighted"])
    assert (fit.z, fit.z_se, *fit.z_interval) == approx(
        [expected["Z"], expected["se"], *expected["ci95"]]
    )


@cases("chapman_robson")
def test_chapman_robson(case):
    (age, catch), expected = catch_at_age(case), case["outputs"]
    first, last = case["inputs"]["first_age"], case["inputs"]["last_age"]
    fit = fishlab.chapman_robson(age, catch, ages=(first, last))
    assert (fit.z, fit.z_uncorrected) == approx(
        (expected["bias_corrected"]["Z"], expected["plain"]["Z"])
    )
    assert 100 * fit.survival == approx(expected["survival_percent"])
    assert 100 * fit.survival_se == approx(expected["survival_percent_se"])
    # FSA divides by all the ages in the table, less one. Only the ages used should count.
    to_right_degrees = math.sqrt((len(age) - 1) / (last - first))
    assert fit.z_se == approx(expected["bias_corrected_overdispersed"]["se"] * to_right_degrees)


M_NAMES = {
    "pauly": ("PaulyL", "Pauly_Linf"),
    "then_age": ("HoenigNLS", "Then_tmax"),
    "then_growth": ("PaulyLNoT", "Then_growth"),
    "hoenig": ("HoenigOF", "Hoenig_fish"),
    "hamel_cope": ("Hamel_Cope", "HamelCope", "M"),
    "jensen": ("JensenK1",),
    "gislason": ("Gislason",),
    "lorenzen": ("Lorenzen",),
    "alverson_carney": ("AlversonCarney",),
}


@cases("empirical_m")
def test_natural_mortality(case):
    given, expected = case["inputs"], case["outputs"]
    found = fishlab.natural_mortality(
        curve_of(case) if "Linf" in given else None,
        grams=given.get("weight"),
        **{name: given.get(name) for name in ("temperature", "max_age", "length")},
    ).estimates
    theirs = {ours: expected[n] for ours, names in M_NAMES.items() for n in names if n in expected}
    assert len(theirs) == (7 if "Linf" in given else 1)
    rounding = 5e-4 if "tropfishr" in case["id"] else 1e-9
    assert {name: found[name] for name in theirs} == approx(theirs, abs=rounding)
