"""The growth step: from ages where there are enough, else from lengths."""

import math

import numpy as np

from fishlab._assess import growth_from_ages, growth_from_lengths
from fishlab._assess.run import Run
from fishlab._core.checks import Floats
from fishlab._core.warnings import ExtrapolationWarning, collecting, emit
from fishlab._growth.curve import pauly_t0
from fishlab._growth.fit import linf_doubts
from fishlab._lengths.defaults import large_fish
from fishlab._mortality.by_length import fish_above_linf

_T0_LOG_SD = 0.7  # assumed: the rule has no published error, and is rough
_NORMAL_SHARE_ABOVE_LINF = 0.01
_UNBOUNDED = 2  # L∞ over the large fish's length


def growth(run: Run) -> None:
    by_age = "ages" in run.first.fits if run.first else growth_from_ages.has_ages(run)
    if by_age:
        growth_from_ages.estimate(run)
    elif not run.has("linf", "k"):
        growth_from_lengths.estimate(run)
    if not run.has("t0") and run.settings.unit and run.counts:
        with collecting():  # the M step warns of the type of length
            run.record("pauly_t0", t0=pauly_t0(run.curve()) * math.exp(run.noise(_T0_LOG_SD)))
    if run.first is None:
        _check_against_lengths(run)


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


def check_draws(run: Run, linf: Floats) -> None:
    """Warn when the draws of L∞ run far beyond the fish, though the best estimate does not."""
    if run.counts is None or "linf" in run.settings.supplied or np.isnan(linf).all():
        return
    if (high := np.nanquantile(linf, 0.975)) > _UNBOUNDED * large_fish(run.counts):
        emit(
            ExtrapolationWarning(
                f"The data allow an L∞ as large as {high:.3g}, so growth is poorly known, and so "
                "is any size limit. Sample older fish, or give linf from another study."
            )
        )
