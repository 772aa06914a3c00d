"""The growth step: from ages where there are enough, else from lengths."""

import math

import numpy as np
from scipy import optimize

from fishlab._assess import growth_from_lengths
from fishlab._assess.run import Run
from fishlab._core.checks import InputError
from fishlab._core.warnings import ExtrapolationWarning, NoPlateauWarning, collecting, emit
from fishlab._growth.curve import pauly_t0
from fishlab._growth.fit import fit_growth, linf_doubts
from fishlab._mortality.by_length import fish_above_linf

FEWEST_AGED = 10
_NORMAL_SHARE_ABOVE_LINF = 0.01
_NAMES = ("linf", "k", "t0")


def growth(run: Run) -> None:
    if not run.has("linf", "k"):
        by_age = "ages" in run.first.fits if run.first else has_ages(run)
        (_from_ages if by_age else growth_from_lengths.estimate)(run)
    if not run.has("t0") and run.settings.unit:
        with collecting():  # the M step warns of the type of length
            run.record("pauly_t0", t0=pauly_t0(run.curve()))
    if run.first is None:
        _check_against_lengths(run)


def has_ages(run: Run) -> bool:
    if run.fish is None or run.fish.age is None or run.measured("age") < FEWEST_AGED:
        return False
    return np.unique(run.fish.age[np.isfinite(run.fish.age)]).size >= 3


def _from_ages(run: Run) -> None:
    with collecting() as doubts:
        run.fits["ages"] = fit = fit_growth(run.records("age", "ages"))
    held = {name: run.values[name] for name in _NAMES if run.has(name)}
    if fit.curve is None and not held.keys() & {"linf", "k"}:
        emit(*(doubt for doubt in doubts if isinstance(doubt, NoPlateauWarning)))
        raise InputError("The ages show no plateau in growth. Give linf from another study.")
    if not held:
        run.record("ages", **{name: getattr(fit.curve, name) for name in _NAMES})
        return
    ages, lengths = fit._points
    start = {"linf": 1.1 * lengths.max(), "k": 2 / ages.max(), "t0": 0.0}
    free = [name for name in _NAMES if name not in held]

    def residuals(values: np.ndarray) -> np.ndarray:
        at = held | dict(zip(free, values, strict=True))
        return at["linf"] * -np.expm1(-at["k"] * (ages - at["t0"])) - lengths

    lowest = [-math.inf if name == "t0" else 1e-6 for name in free]
    found = optimize.least_squares(residuals, [start[n] for n in free], bounds=(lowest, math.inf))
    run.record("ages", **dict(zip(free, found.x, strict=True)))


def _check_against_lengths(run: Run) -> None:
    linf = run.values["linf"]
    if run.counts is not None:
        counts = run.counts
        longest = counts.edges[np.flatnonzero(counts.totals)[-1] + 1]
        far = linf_doubts(run.curve(), run.fish.length.max() if run.fish else longest)
        emit(*far, *fish_above_linf(counts, linf, _NORMAL_SHARE_ABOVE_LINF))
        if far and "linf" not in run.settings.supplied:
            run.objections.append("L∞ lies far beyond the largest fish")
    if run.values.get("maturity_l50", 0) >= linf:
        emit(
            ExtrapolationWarning(
                f"The maturity length ({run.values['maturity_l50']:.4g}) is beyond L∞ "
                f"({linf:.4g}), so almost no fish would ever spawn. Check both, and their units."
            )
        )
        run.objections.append("the maturity length is beyond L∞")
