"""Every result has the same verbs, and says when it comes from simulated data."""

import dataclasses
import subprocess
import sys

import pytest

import fishlab as fl

CURVE = fl.VonBertalanffy(50, 0.45, unit="cm")
GROWTH = fl.WeightGrowth(CURVE, 1000, weight_unit="g")
GEAR = fl.LengthOgive(15, 20, unit="cm")
CATCH = [0, 1, 2, 3, 4], [30, 160, 80, 40, 20]


def vpa(fish):
    return fl.length_vpa(
        fish.to_frequency(5), fl.VonBertalanffy(70, 0.3, unit="cm"), m=0.3, terminal_f=1
    )


FROM_FISH = {
    "records": lambda fish: fish,
    "frequency": lambda fish: fish.to_frequency(2),
    "growth": fl.fit_growth,
    "curve": lambda fish: fl.fit_growth(fish).curve,
    "length_weight": fl.fit_length_weight,
    "maturity": fl.fit_maturity,
    "restructure": lambda fish: fl.restructure(fish.to_frequency(2)),
    "elefan": lambda fish: fl.elefan(fish, linf=50),
    "bootstrap": lambda fish: fl.elefan(fish).bootstrap(12),
    "cohorts": fl.fit_cohorts,
    "k_scan": lambda fish: fl.k_scan(fish, linf=50),
    "surface": lambda fish: fl.response_surface(fish, points=9),
    "powell_wetherall": lambda fish: fl.powell_wetherall(fish.to_frequency(2)),
    "catch_curve": lambda fish: fl.length_catch_curve(fish.to_frequency(2), CURVE),
    "mean_length": lambda fish: fl.mean_length_z(fish, CURVE, cutoff=20),
    "models": fl.compare_growth_models,
    "groups": lambda fish: fl.compare_growth_groups(
        dataclasses.replace(fish, other={"sex": ["F", "M"] * (fish.fish // 2)}), "sex"
    ),
    "key": lambda fish: fl.age_length_key(fish, width=2),
    "lbspr": lambda fish: fl.lbspr(fish.to_frequency(2), linf=50, m_over_k=1.5, maturity=GEAR),
    "indicators": lambda fish: fl.length_indicators(fish.to_frequency(2), linf=50),
    "vpa": vpa,
    "iteration": lambda fish: fl.iterate_terminal_f(vpa(fish)),
}
FROM_NUMBERS = [
    CURVE,
    GROWTH,
    GEAR,
    fl.AgeOgive(1, 2),
    fl.ford_walford([1, 2, 3, 4], [20, 30, 35, 37.5]),
    fl.fit_length_length([1, 2, 3], [2, 3, 4.1], source="fork", target="total"),
    fl.dahl_lea([100, 120], [2, 2], [[1, 2], [1, 1.5]]),
    fl.growth_increments([1, 2, 3], [5, 8, 9]),
    fl.class_widths([3, 5, 9]),
    fl.age_catch_curve(*CATCH),
    fl.chapman_robson(*CATCH),
    fl.exploitation(1, 0.4),
    fl.audit(z=1, m=0.4, f=0.6),
    fl.assess(linf=50, k=0.4, m=0.6, unit="cm"),
    fl.natural_mortality(CURVE, temperature=20),
    fl.thompson_bell(
        [10, 20, 30], [0.2, 1, 1], CURVE, m=0.5, length_weight=fl.LengthWeight(0.01, 3, unit="cm")
    ),
    fl.raise_catch(5, vessels=2, days=9),
    fl.mortality_targets(0.4),
    fl.minimum_capture_size(0.5, mean_length=30),
    fl.yield_per_recruit(GROWTH, m=0.5, capture_age=1),
    fl.relative_yield(m_over_k=1.5, lc_over_linf=0.4),
    fl.relative_yield(m_over_k=1.5, lc_over_linf=0.4).isopleths(),
    fl.per_recruit(GROWTH, m=0.5, selectivity=GEAR, maturity=GEAR, max_age=9),
]


def views(result):
    assert list(result.summary()) == ["value", "low", "high", "unit"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.simulated = False
    ax = result.plot()
    ax.figure.canvas.draw()
    assert ax.get_xlabel()
    return [repr(result), result._repr_html_(), str(result.summary()), ax.get_title("right")]


@pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")
@pytest.mark.parametrize("name", FROM_FISH)
def test_every_view_of_simulated_data_says_so(fish, name):
    assert all("simulated" in view.lower() for view in views(FROM_FISH[name](fish)))


@pytest.mark.parametrize("result", FROM_NUMBERS, ids=lambda result: type(result).__name__)
def test_other_results_do_not(result):
    assert not any("simulated" in view.lower() for view in views(result))


def test_importing_stays_light():
    heavy = {"matplotlib", "ipywidgets", "sphinx", "IPython", "joblib", "scipy.stats"}
    code = f"import sys, fishlab; print(*{heavy} & set(sys.modules))"
    assert not subprocess.check_output([sys.executable, "-c", code]).strip()
