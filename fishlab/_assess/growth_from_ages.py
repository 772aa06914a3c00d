"""Growth from aged fish, with any supplied values held."""

import math

import numpy as np
from scipy import optimize

from fishlab._assess.part_years import with_part_years
from fishlab._assess.run import Run
from fishlab._core.checks import Floats, InputError
from fishlab._core.warnings import (
    ContradictionWarning,
    NoPlateauWarning,
    collecting,
    emit,
)
from fishlab._growth.fit import GrowthFit, fit_growth

_FEWEST_AGED = 10
_NAMES = ("linf", "k", "t0")
_WORSE_RSS, _BEYOND_CHANCE = 1.25, 14  # a ratio, and a chi-squared


def has_ages(run: Run) -> bool:
    if run.fish is None or run.fish.age is None:
        return False
    ages = run.fish.age[run.fish.age < (run.fish.plus_group or math.inf)]
    return ages.size >= _FEWEST_AGED and np.unique(ages).size >= 3


def estimate(run: Run) -> None:
    fish = run.records("age", "ages")
    method = "ages"
    if run.first is None and (dated := with_part_years(fish)):
        run.fish = fish = dated  # the draws resample these ages
        method = "dated_ages"
    held = {name: run.values[name] for name in _NAMES if run.has(name)}
    try:
        with collecting() as doubts:
            run.fits["ages"] = fit = fit_growth(fish)
    except InputError:
        if run.has("linf", "k"):
            return
        raise
    if fit.curve is None and not held.keys() & {"linf", "k"}:
        emit(*(doubt for doubt in doubts if isinstance(doubt, NoPlateauWarning)))
        raise InputError("The ages show no plateau in growth. Give linf from another study.")
    found = _refit(fit, held) if held else {name: getattr(fit.curve, name) for name in _NAMES}
    run.record(method, **found)


def _refit(fit: GrowthFit, held: dict[str, float]) -> dict[str, float]:
    """Fit what was not supplied, and warn if the supplied values do not suit the ages."""
    ages, lengths = fit._points
    start = {"linf": 1.1 * lengths.max(), "k": 2 / ages.max(), "t0": 0.0}
    free = [name for name in _NAMES if name not in held]

    def residuals(values: Floats) -> Floats:
        at = held | dict(zip(free, values, strict=True))
        return at["linf"] * -np.expm1(-at["k"] * (ages - at["t0"])) - lengths

    best = np.array([start[name] for name in free])
    if free:
        lowest = [-math.inf if name == "t0" else 1e-6 for name in free]
        best = optimize.least_squares(residuals, best, bounds=(lowest, math.inf)).x
    worse = (residuals(best) ** 2).sum() / max(fit.rss, 1e-12)
    if fit.curve and worse > _WORSE_RSS and ages.size * math.log(worse) > _BEYOND_CHANCE:
        emit(
            ContradictionWarning(
                f"The growth values given do not fit the aged fish, which on their own give L∞ "
                f"{fit.curve.linf:.4g} and K {fit.curve.k:.3g}. Check that they are for this stock."
            )
        )
    return dict(zip(free, best, strict=True))
