"""The steps for reference points, size limits, stock size and length indicators."""

import math
from dataclasses import replace

import numpy as np

from fishlab._assess import biology
from fishlab._assess.run import Run
from fishlab._assess.settings import GRAMS_IN_CATCH_UNIT
from fishlab._core.checks import Floats, InputError
from fishlab._core.warnings import ContradictionWarning, emit
from fishlab._growth.curve import VonBertalanffy
from fishlab._growth.ogive import LengthOgive
from fishlab._growth.weight import WeightGrowth
from fishlab._lengths.defaults import class_width
from fishlab._stock.age_structured import PerRecruit, per_recruit
from fishlab._stock.indicators import length_indicators
from fishlab._stock.lbspr import lbspr
from fishlab._stock.vpa import length_vpa

TARGET_SPR = 0.4
ABSURD_F = 20  # times M. A peak beyond it comes only from the far tail of the gear's ogive.
_LIFETIMES, _STEPS = 8, 300  # a recruit is followed for 8 / M years, in about this many steps
_PLUS_GROUP = 0.85  # of L∞
_CONTRADICTS_F, _CONTRADICTS_SPR = 1.5, 0.2  # a ratio, and a difference
_LBSPR_STEP = 0.005  # of L∞


def continuous_model(
    curve: VonBertalanffy,
    b: float | None,
    m: float,
    gear: LengthOgive,
    maturity: LengthOgive | None,
) -> PerRecruit:
    """Follow a recruit from zero length, in steps so short that their size does not matter."""
    years = min(max(math.ceil(_LIFETIMES / m), 1), 1000)
    return per_recruit(
        WeightGrowth(curve, 1, b or 3),
        m=m,
        selectivity=gear,
        maturity=maturity or gear,  # without maturity, only yield is used
        max_age=years,
        recruitment_age=0,
        steps_per_year=math.ceil(_STEPS / years),
    )


def reference_points(run: Run) -> None:
    m = run.need("linf", "k", "m", "capture_l50")[2]
    maturity = run.ogive("maturity") if run.has("maturity_l50") else None
    model = continuous_model(run.curve(), run.values.get("b"), m, run.ogive("capture"), maturity)
    run.fits["per_recruit"] = model
    fmax = model.fmax if model.fmax and model.fmax <= ABSURD_F * m else math.inf
    run.record("per_recruit", f01=model.f01 or math.inf, fmax=fmax)


def _model(run: Run, *needed: str) -> PerRecruit:
    run.need("linf", "k", "m", "capture_l50", *needed)
    if "per_recruit" not in run.fits:
        raise InputError("It needs the per-recruit model, which could not run.")
    return run.fits["per_recruit"]


def spawning(run: Run) -> None:
    model = _model(run, "maturity_l50")
    run.record("per_recruit", f40=model.f40 or math.inf)
    if run.has("f"):
        run.record("per_recruit", spr=model.spr_at(max(run.values["f"], 0)))


def size_limit(run: Run) -> None:
    lengths, yields, ratios = under_size_limits(_model(run, "f"), max(run.values["f"], 1e-9))
    run.record("size_limit", best_yield_size=lengths[(yields > 0.999 * yields.max()).argmax()])
    if run.has("maturity_l50"):
        run.record("size_limit", size_limit=float(np.interp(TARGET_SPR, ratios, lengths)))


def under_size_limits(model: PerRecruit, f: float) -> tuple[Floats, Floats, Floats]:
    """Return minimum sizes, with the yield and the SPR if every shorter fish were spared."""
    step = 1 / model.steps_per_year
    unfished = np.exp(-model.m * model.age) * model.weight
    fished = step * f * (model.selected.cumsum() - model.selected)  # all F before each age

    def from_each_age_on(amount: Floats) -> Floats:
        logs = np.log(amount + 1e-300) - fished
        return np.exp(np.logaddexp.accumulate(logs[::-1])[::-1] + fished)

    z = f * model.selected + model.m
    caught = unfished * f * model.selected / z * -np.expm1(-z * step)
    eggs = unfished * model.mature
    ratios = (eggs.cumsum() - eggs + from_each_age_on(eggs)) / eggs.sum()
    return model.growth.curve.length(model.age), from_each_age_on(caught), ratios


def length_based_spr(run: Run) -> None:
    counts = run.lengths()
    linf, k, m, _ = run.need("linf", "k", "m", "maturity_l50")
    life = {"linf": linf, "m_over_k": m / k}
    steps = min(max(round(class_width(counts) / (_LBSPR_STEP * linf)), 1), 100)
    fit = lbspr(counts, **life, maturity=run.ogive("maturity"), steps_per_class=steps)
    run.record("lbspr", lbspr=fit.spr)
    if abs(run.values.get("spr", fit.spr) - fit.spr) > _CONTRADICTS_SPR:
        emit(
            ContradictionWarning(
                f"The spawning ratio is {run.values['spr']:.2f} from Z, but {fit.spr:.2f} from the "
                "lengths alone (LBSPR). Check L∞, and whether the gear misses large fish."
            )
        )


def indicators(run: Run) -> None:
    counts, values = run.lengths(), run.values
    ratio = {"m_over_k": values["m"] / values["k"]} if run.has("m", "k") else {}
    found = length_indicators(
        counts, linf=run.need("linf")[0], maturity_l50=values.get("maturity_l50"), **ratio
    )
    run.record("indicators", **found.values)


def cohort_analysis(run: Run) -> None:
    if run.settings.total_catch is None:
        raise InputError("It needs one year's whole catch, given as total_catch and catch_unit.")
    counts, (linf, _, m, f) = run.lengths().pooled(), run.need("linf", "k", "m", "f")
    if f <= 0 and run.first:  # an unfished stock that gives a catch has no upper limit
        run.record("vpa", stock_numbers=math.inf, stock_biomass=math.inf)
        return
    if f <= 0:
        raise InputError("It needs a fishing mortality above zero.")
    per_unit = GRAMS_IN_CATCH_UNIT[str(run.settings.catch_unit)]
    grams = None
    if per_unit or (run.has("a") and biology.weight_unit(run)):
        grams = np.array([biology.grams_at(run, length) for length in counts.midlengths])
    fish = run.settings.total_catch
    if per_unit and grams is not None:
        fish *= per_unit / np.average(grams, weights=counts.totals)
    kept = max(int((counts.edges[:-1] < _PLUS_GROUP * linf).sum()), 2)
    merged = np.r_[counts.totals[: kept - 1], counts.totals[kept - 1 :].sum()]
    catch = replace(counts, midlengths=counts.midlengths[:kept], counts=merged).raised_to(fish)
    run.fits["vpa"] = stock = length_vpa(catch, run.curve(), m=m, terminal_f=f)
    run.record("vpa", stock_numbers=stock.stock_numbers)
    if grams is not None:
        last = stock.midlengths.size - 1
        weights = np.r_[grams[:last], np.average(grams[last:], weights=counts.totals[last:])]
        run.record("vpa", stock_biomass=stock.mean_numbers @ weights / 1e6)
    selected = stock.midlengths >= min(run.values.get("capture_l95", 0), stock.midlengths[-2])
    implied = stock.catch[selected].sum() / stock.mean_numbers[selected].sum()
    if max(implied / f, f / implied) > _CONTRADICTS_F:
        emit(
            ContradictionWarning(
                f"The cohort analysis gives F = {implied:.2g} on fully selected fish, against the "
                f"{f:.2g} that it started from, so the stock size is in doubt. Check Z and growth, "
                "and whether the gear misses large fish."
            )
        )
