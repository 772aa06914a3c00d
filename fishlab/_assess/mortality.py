"""The steps for M, Z, F and the gear's selectivity."""

import math

import numpy as np

from fishlab._assess import biology
from fishlab._assess.growth_from_ages import has_ages
from fishlab._assess.run import Run
from fishlab._core.checks import Floats, InputError
from fishlab._core.warnings import (
    CatchCurveWarning,
    FishAboveLinfWarning,
    ImplausibleRatioWarning,
    collecting,
    emit,
)
from fishlab._growth.age_length_key import age_length_key
from fishlab._lengths.defaults import class_width
from fishlab._mortality.by_age import chapman_robson
from fishlab._mortality.by_length import LengthCatchCurve, length_catch_curve
from fishlab._mortality.exploitation import exploitation
from fishlab._mortality.natural import natural_mortality

_PLAUSIBLE_M_OVER_K = (0.5, 4)
_FEWEST_PER_AGE = 5
_TYPICAL_YEAR_SD = 0.3  # of ln(year-class strength)


def natural(run: Run) -> None:
    settings = run.settings
    if run.has("m"):
        run.values["m"] *= math.exp(run.noise(settings.m_sd or 0))
    else:
        if not (run.has("linf", "k") or settings.max_age):
            raise InputError("It needs growth or max_age, or m from another study.")
        length = run.counts.mean_length if run.counts else None
        weighed = length and run.has("a") and biology.weight_unit(run)
        run.fits["m"] = found = natural_mortality(
            run.curve() if run.has("linf", "k") else None,
            temperature=settings.temperature,
            max_age=settings.max_age,
            length=length,
            grams=biology.grams_at(run, length) if length and weighed else None,
        )
        run.record(found.method, m=found.m * math.exp(run.noise(found.log_sd)))
    if run.first is None:
        _check_m(run)


def _check_m(run: Run) -> None:
    low, high = _PLAUSIBLE_M_OVER_K
    if run.has("k") and not low <= (ratio := run.values["m"] / run.values["k"]) <= high:
        emit(
            ImplausibleRatioWarning(
                f"M / K is {ratio:.2g}, but most fish have {low:g} to {high:g}. Check "
                "M, K and max_age, and that every rate is per year."
            )
        )


def total(run: Run) -> None:
    if run.has("f"):
        run.record("sum", z=run.values["f"] + run.need("m")[0])
    elif run.has("z"):
        return
    elif "cohorts" in run.fits:
        run.record("cohorts", z=run.fits["cohorts"][0])
    elif run.first:
        (_z_from_ages if "z_ages" in run.first.fits else _z_from_lengths)(run)
    else:
        try:
            _z_from_ages(run)
        except InputError:
            _z_from_lengths(run)


def _z_from_ages(run: Run) -> None:
    fish = run.records("age", "ages")
    if not has_ages(run) or fish.plus_group:
        raise InputError("It needs the ages of young and old fish alike.")
    with collecting() as doubts:
        key = age_length_key(fish, width=class_width(run.lengths()))
        catch = np.rint(key.proportion * fish.fish)
        try:
            fit = chapman_robson(key.age, catch)
        except InputError:
            if run.first is None:
                raise
            # This draw's peak is too near the oldest age, so start where the data do.
            fit = chapman_robson(key.age, catch, ages=run.first.fits["z_ages"][2].ages)
    aged_share = key.aged / fish.fish
    if run.first is None and catch[key.age > fit.ages[0]].sum() * aged_share < _FEWEST_PER_AGE:
        raise InputError("Too few fish were aged past the peak of the catch.")
    emit(*doubts)
    run.fits["z_ages"] = key.age, catch, fit
    ages, first_catch, first = (run.first or run).fits["z_ages"]
    spread = _year_class_error(first_catch[ages >= first.ages[0]] * aged_share, first.z)
    run.record("chapman_robson", z=fit.z * math.exp(run.noise(spread)))
    if fit.warnings:
        run.objections.append("the catch does not fall with age")
    elif np.count_nonzero(catch[key.age >= fit.ages[0]]) < 3:
        emit(
            CatchCurveWarning(
                "Z rests on two ages, so one strong or weak year class would mislead it. "
                "Age more of the older fish, over more than one year."
            )
        )


def _year_class_error(catch: Floats, z: float) -> float:
    """Return the SD of ln Z that uneven year classes cause, which resampling cannot show.

    Their variance is the scatter about the line beyond chance. Few ages say little about it, so
    it is averaged with a typical value, which counts as two more ages.
    """
    years = np.arange(catch.size)
    share = -math.expm1(-z) * np.exp(-z * years)
    expected = catch.sum() * share
    well_seen = expected >= _FEWEST_PER_AGE
    excess = (((catch - expected) ** 2 - expected) / expected**2)[well_seen].sum()
    degrees = max(well_seen.sum() - 2, 0)
    variance = (max(excess, 0) + 2 * _TYPICAL_YEAR_SD**2) / (degrees + 2)
    mean = 1 / math.expm1(z)
    pull = share * (years - mean) / (mean * (1 + mean))  # on Z, of each year class
    return min(math.sqrt(variance * (pull**2).sum()) / z, 1)


def _z_from_lengths(run: Run) -> None:
    fit = _catch_curve(run)
    if fit.z is None:
        raise InputError("The catch does not fall with age. Give z from another study.")
    first = (run.first or run).fits["catch_curve"]
    ages, fish = first.age[first.used], (run.first or run).lengths().totals[first.used]
    leverage = (ages - ages.mean()) / ((ages - ages.mean()) ** 2).sum()
    beyond_chance = math.sqrt(max(first.z_se**2 - (leverage**2 / fish).sum(), 0))
    run.record("catch_curve", z=fit.z * math.exp(run.noise(min(beyond_chance / first.z, 2))))


def _catch_curve(run: Run) -> LengthCatchCurve:
    if "catch_curve" not in run.fits:
        counts, curve = run.lengths(), run.curve()
        try:
            with collecting():
                run.fits["catch_curve"] = length_catch_curve(counts, curve)
        except InputError:
            problem = "Fewer than 3 length classes lie between the peak of the catch and L∞"
            emit(CatchCurveWarning(f"{problem}. Use finer classes, or sample larger fish."))
            raise InputError(f"{problem}, too few for a catch curve. Give z instead.") from None
    fit: LengthCatchCurve = run.fits["catch_curve"]
    emit(*(doubt for doubt in fit.warnings if not isinstance(doubt, FishAboveLinfWarning)))
    return fit


def fishing(run: Run) -> None:
    rates = exploitation(*run.need("z", "m"))
    run.record("difference", f=rates.f, e=rates.e)
    if rates.f < 0:
        run.objections.append("natural mortality comes out above total mortality")


def selectivity(run: Run) -> None:
    if run.has("capture_l50"):
        run.record("assumed_l95", capture_l95=biology.L95_OVER_L50 * run.values["capture_l50"])
        return
    if gear := run.fits.get("cohorts", (None, None))[1]:
        run.record("cohorts", capture_l50=gear.l50, capture_l95=gear.l95)
        return
    if run.counts is None:
        raise InputError("It needs the lengths of a catch, or capture_l50.")
    try:
        with collecting():  # its doubts are about Z
            fit = _catch_curve(run)
        l50, l95 = fit.l50, fit.l95
    except InputError:
        l50 = l95 = None
    if l50 and l95 and run.counts.edges[0] <= l50 <= fit.lengths[1]:
        run.record("catch_curve_ogive", capture_l50=l50, capture_l95=l95)
        return
    fish, middles = run.counts.totals, run.counts.midlengths
    mode, half = int(fish.argmax()), int((fish >= fish.max() / 2).argmax())
    rise = slice(max(half - 1, 0), half + 1)
    l50 = np.interp(fish.max() / 2, fish[rise], middles[rise]) if half else run.counts.edges[0]
    l50 = max(float(l50), middles[0] / 2)
    run.record("half_mode", capture_l50=l50, capture_l95=max(middles[mode], 1.05 * l50))
