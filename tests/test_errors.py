"""An impossible argument gets an error that names it."""

import pytest

import fishlab as fl

CURVE = fl.VonBertalanffy(50, 0.4, unit="cm")
GROWTH = fl.WeightGrowth(CURVE, 1000)
SAMPLE = fl.LengthFrequency([10, 20, 30, 40], [5, 30, 12, 3], unit="cm")
FORK = fl.LengthFrequency([10, 20, 30], [5, 3, 1], unit="cm", length_type="fork")
GEAR = fl.LengthOgive(15, 20, unit="cm")
AGES = {"m": 0.5, "selectivity": GEAR, "maturity": GEAR, "max_age": 9}

CASES = [
    ("linf", lambda: fl.VonBertalanffy(-5, 0.3)),
    ("k", lambda: fl.VonBertalanffy(50, "0.3")),
    ("t0", lambda: fl.VonBertalanffy(50, 0.3, float("nan"))),
    ("unit", lambda: fl.VonBertalanffy(50, 0.3, unit="metres")),
    ("length", lambda: CURVE.age(60)),
    ("c", lambda: fl.CohortCurve(50, 0.3, t_anchor=0, c=1.5)),
    ("temperature", lambda: fl.pauly_m(CURVE, 293)),
    ("weight", lambda: fl.fit_length_weight([1, 2, 3], [1, 0, 3])),
    ("weight", lambda: fl.fit_length_weight([1, 2, 3], [1, 2])),
    ("age", lambda: fl.fit_growth([1, 1, 2, 2], [5, 6, 9, 10])),
    ("age", lambda: fl.ford_walford([1, 2, 4], [5, 9, 12])),
    ("level", lambda: fl.fit_growth([1, 2, 3], [5, 9, 12], level=95)),
    ("mature", lambda: fl.fit_maturity([1, 2, 3, 4], [1, 2, 3, 4])),
    ("mature", lambda: fl.fit_maturity([1, 2, 3, 4], [0, 0, 1, 1])),
    ("rings", lambda: fl.dahl_lea([100], [2], [[15]])),
    ("l95", lambda: fl.LengthOgive(20, 15)),
    ("counts", lambda: fl.LengthFrequency([1, 2], [3, -1])),
    ("counts", lambda: fl.LengthFrequency([1, 2], [[1, 0], [2, 0]])),
    ("midlengths", lambda: fl.LengthFrequency([2, 1], [3, 1])),
    ("dates", lambda: fl.LengthFrequency([1, 2], [3, 1], ["01/02/2021"])),
    ("width", lambda: fl.FishRecords([1, 1e6]).to_frequency(0.1)),
    ("window", lambda: fl.restructure(SAMPLE, window=4)),
    ("k", lambda: fl.elefan(SAMPLE, k=(2, 1))),
    ("linf", lambda: fl.elefan(SAMPLE, linf=(4, 6))),
    ("starting_length", lambda: fl.elefan(SAMPLE, starting_sample=1)),
    ("starting_sample", lambda: fl.elefan(SAMPLE, starting_sample=2, starting_length=20)),
    ("dates", lambda: fl.elefan(fl.LengthFrequency([1, 2, 3], [[1, 2], [9, 1], [1, 7]]))),
    ("cutoff", lambda: fl.mean_length_z(SAMPLE, CURVE, cutoff=20)),
    ("lengths", lambda: fl.length_catch_curve(SAMPLE, CURVE, lengths=(2, 4))),
    (
        "fork",
        lambda: fl.length_catch_curve(
            FORK, fl.VonBertalanffy(50, 1, unit="cm", length_type="total")
        ),
    ),
    ("catch", lambda: fl.chapman_robson([1, 2, 3], [0.5, 0.3, 0.2])),
    ("max_age", lambda: fl.natural_mortality(max_age=0)),
    ("age", lambda: fl.age_length_key(fl.FishRecords([1, 2]), width=1)),
    ("by", lambda: fl.compare_growth_groups(fl.FishRecords([1, 2]), "sex")),
    ("m_over_k", lambda: fl.lbspr(SAMPLE, linf=50, m_over_k=0, maturity=GEAR)),
    ("linf", lambda: fl.length_indicators(SAMPLE, linf=5)),
    ("z", lambda: fl.exploitation(0, 0.2)),
    ("share", lambda: fl.raise_catch(10, vessels=5, days=100, share=7)),
    ("e", lambda: fl.minimum_capture_size(1.2, mean_length=30)),
    ("terminal_f", lambda: fl.length_vpa(SAMPLE, CURVE, m=0.3, terminal_f=0)),
    ("linf", lambda: fl.length_vpa(SAMPLE, fl.VonBertalanffy(30, 1, unit="cm"), m=1, terminal_f=1)),
    ("capture_age", lambda: fl.yield_per_recruit(GROWTH, m=0.3, capture_age=1, recruitment_age=2)),
    ("lc_over_linf", lambda: fl.relative_yield(m_over_k=1.5, lc_over_linf=20)),
    ("spawning_time", lambda: fl.per_recruit(GROWTH, **AGES, spawning_time=6)),
    (
        "maturity",
        lambda: fl.per_recruit(GROWTH, **AGES | {"maturity": fl.LengthOgive(300, 320, unit="cm")}),
    ),
    ("selectivity", lambda: fl.simulate_fish(CURVE, m=1, f=1, selectivity=20, seed=1)),
]


@pytest.mark.parametrize(("name", "call"), CASES)
def test_the_error_names_the_argument(name, call):
    with pytest.raises(fl.InputError, match=rf"\b{name}\b"):
        call()
