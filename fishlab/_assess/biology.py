"""The steps that describe the fish: weight and maturity."""

from fishlab._assess.run import Run
from fishlab._core import units
from fishlab._core.warnings import ContradictionWarning, ExtrapolationWarning, emit
from fishlab._growth.length_weight import fit_length_weight
from fishlab._growth.ogive_fit import fit_maturity
from fishlab._lengths.defaults import length_quantile

L95_OVER_L50 = 1.15  # assumed when only L50 is known
_PLAUSIBLE_B = (2, 4)
_PLAUSIBLE_CONDITION = (0.02, 20)  # 100 W / L³ in g and cm, from eels to sunfish and well beyond


def length_weight(run: Run) -> None:
    if run.has("a"):
        return
    fish = run.records("weight", "a weight column, or a and b from another study")
    run.fits["length_weight"] = fit = fit_length_weight(fish)
    lengths, weights = fit._points
    b = run.values.get("b", fit.b)
    typical_length = float((lengths ** (1 / lengths.size)).prod())
    run.record("length_weight", a=fit.a * typical_length ** (fit.b - b), b=b)
    if not _PLAUSIBLE_B[0] < b < _PLAUSIBLE_B[1]:
        emit(
            ExtrapolationWarning(
                f"The exponent b is {b:.3g}, from {weights.size} fish, and is near 3 for almost "
                "all fish. Check the weights, and weigh a wider range of sizes."
            )
        )
        run.objections.append("the length-weight relation is implausible")
    if fish.unit and fish.weight_unit:
        grams = grams_at(run, typical_length)
        if not is_fish_shaped(typical_length, fish.unit, grams):
            emit(
                ContradictionWarning(
                    f"A fish of {typical_length:.3g} {fish.unit} weighs {grams:.3g} g here, which "
                    "is impossible. The unit of length or of weight is wrong: correct it."
                )
            )
            run.objections.append("the units of length and weight do not fit each other")


def is_fish_shaped(length: float, unit: str, grams: float) -> bool:
    low, high = _PLAUSIBLE_CONDITION
    return low < 100 * grams / (length * units.CM_PER[unit]) ** 3 < high


def weight_unit(run: Run) -> str | None:
    """Return the unit that `a` gives weights in. A supplied `a` is for grams."""
    return "g" if "a" in run.settings.supplied or run.fish is None else run.fish.weight_unit


def grams_at(run: Run, length: float) -> float:
    a, b = run.need("a")[0], run.values["b"]
    return a * length**b * units.grams_per(weight_unit(run), "The weight of a fish")


def maturity(run: Run) -> None:
    if run.has("maturity_l50"):
        l50 = run.values["maturity_l50"]
        run.record("assumed_l95", maturity_l95=L95_OVER_L50 * l50)
        low, high = (length_quantile(run.counts, p) if run.counts else l50 for p in (0.001, 0.999))
        if not low <= l50 <= high:
            emit(
                ExtrapolationWarning(
                    f"The maturity length given ({l50:g}) lies outside the lengths sampled "
                    f"({low:.3g} to {high:.3g}). Check its unit, and "
                    "that it is for this species and this type of length."
                )
            )
        return
    fish = run.records("mature", "a maturity column, or maturity_l50 from another study")
    run.fits["maturity"] = fit = fit_maturity(fish)
    run.record("maturity", maturity_l50=fit.ogive.l50, maturity_l95=fit.ogive.l95)
