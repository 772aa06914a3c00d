"""Growth without ages: both estimators, the choice between them, and each one's redraw."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fishlab._assess.run import Run
from fishlab._core.checks import Floats, InputError, Interval
from fishlab._core.warnings import (
    BoundWarning,
    ContradictionWarning,
    ConvergenceWarning,
    RaisedCountsWarning,
    RivalFitWarning,
    SeasonalGrowthWarning,
    collecting,
    emit,
)
from fishlab._lengths import adequacy
from fishlab._lengths import cohort_model as at
from fishlab._lengths.bootstrap import resample_counts
from fishlab._lengths.cohort_search import year_class_pull
from fishlab._lengths.cohorts import CohortFit, curve_of, fit_cohorts, selectivity_of
from fishlab._lengths.elefan import ElefanFit, elefan, refit_counts
from fishlab._lengths.score import sample_times
from fishlab._samples.frequency import LengthFrequency

ELEFAN_RESAMPLES = 100  # when it is only shown beside the cohort model
_DISAGREE = 1.5  # the ratio of the two estimates of K
_INSTEAD = "Age some fish, or give linf and k from another study."


@dataclass(frozen=True)
class LengthGrowth:
    """Both fits, the one `chosen`, and the reason. `cohorts` is None when K was supplied."""

    cohorts: CohortFit | None
    elefan: ElefanFit
    elefan_intervals: dict[str, Interval]
    chosen: CohortFit | ElefanFit
    reason: str
    year_class_pull: Floats | None


def estimate(run: Run) -> None:
    both = (run.first or run).fits.get("lengths") or _fit_both(run)
    run.fits["lengths"], fit = both, both.chosen
    if isinstance(fit, CohortFit):
        _from_cohorts(run, fit, both.year_class_pull)
        return
    linf, k = fit.curve.linf, fit.curve.k
    if run.rng:
        run.counts = replace(fit.sample, counts=resample_counts(fit.sample, run.rng))
        linf, k = refit_counts(fit._problem, run.counts.counts)[:2]
    run.record("elefan", linf=linf, k=k)


def _from_cohorts(run: Run, fit: CohortFit, pull: Any) -> None:
    theta, scale = fit._estimate.theta, fit._estimate.model.scale
    if run.rng:
        counts, refitted = fit._refit(run.rng)
        if refitted is None:
            raise InputError("The cohort model did not converge.")
        run.counts, theta = replace(fit.sample, counts=counts), refitted
        theta[fit._estimate.free] += pull @ run.rng.normal(size=pull.shape[1])
    curve = curve_of(theta, scale, fit.sample)
    run.record("cohorts", linf=curve.linf, k=curve.k)
    run.fits["cohorts"] = math.exp(theta[at.Z]), selectivity_of(theta, scale, fit.sample)


def _fit_both(run: Run) -> LengthGrowth:
    sample, held = _dated_counts(run), run.settings.supplied
    if doubts := adequacy.sampling_doubts(sample, sample_times(sample)):
        emit(*doubts)
        raise InputError(f"These lengths cannot tell growth: see the warnings. {_INSTEAD}")
    seasonal, linf = run.settings.seasonal, held.get("linf")
    with collecting():
        cohorts = None
        if "k" not in held:
            cohorts = fit_cohorts(sample, seasonal=bool(seasonal), linf=linf)
            if seasonal is None and _warned(cohorts, SeasonalGrowthWarning):
                cohorts, seasonal = fit_cohorts(sample, seasonal=True, linf=linf), True
        peaks = elefan(sample, seasonal=bool(seasonal), linf=linf, k=held.get("k"))
    chosen, reason = _choose(cohorts, peaks)
    emit(*(doubt for doubt in chosen.warnings if not isinstance(doubt, RaisedCountsWarning)))
    if not chosen.identified:
        raise InputError(f"These lengths cannot tell growth: see the warnings. {_INSTEAD}")
    if _warned(chosen, BoundWarning):
        run.objections.append("the growth curve lies on a limit of its search")
    if chosen is cohorts and _warned(chosen, RivalFitWarning):
        run.objections.append("a quite different growth curve fits about as well")
    intervals = peaks.bootstrap(ELEFAN_RESAMPLES, seed=run.settings.seed, progress=False).intervals
    if cohorts:
        _flag_disagreement(cohorts, peaks, intervals["k"])
    pull = year_class_pull(cohorts._estimate) if cohorts else None
    return LengthGrowth(cohorts, peaks, intervals, chosen, reason, pull)


def _dated_counts(run: Run) -> LengthFrequency:
    if run.counts is None:
        raise InputError("It needs linf and k, or a sample with ages or monthly lengths.")
    if run.fish is None:
        return run.counts
    if not (placed := run.fish._placed()).any():
        return run.counts
    return run.fish.select(placed).to_frequency(float(np.diff(run.counts.edges)[-1]))


def _choose(cohorts: CohortFit | None, peaks: ElefanFit) -> tuple[CohortFit | ElefanFit, str]:
    if cohorts is None:
        return peaks, "ELEFAN is used, since it can hold K at the value given."
    if cohorts.identified and _warned(cohorts, BoundWarning, ConvergenceWarning):
        return peaks, "ELEFAN is used, since the cohort model ran to a limit or did not settle."
    return cohorts, (
        "The cohort model is used. It fits every count and not just the peaks, and on simulated "
        "stocks its K was usually nearer the truth."
    )


def _warned(fit: CohortFit | ElefanFit, *kinds: type) -> bool:
    return any(isinstance(doubt, kinds) for doubt in fit.warnings)


def _flag_disagreement(cohorts: CohortFit, peaks: ElefanFit, elefan_k: Interval) -> None:
    ours, theirs, (low, high) = cohorts.curve.k, peaks.curve.k, cohorts.intervals["k"]
    if max(ours / theirs, theirs / ours) > _DISAGREE or elefan_k[0] > high or elefan_k[1] < low:
        emit(
            ContradictionWarning(
                f"The two estimates of growth disagree: K is {ours:.3g} by the cohort model and "
                f"{theirs:.3g} by ELEFAN. The intervals allow only for the one used. See how well "
                "its curves follow the peaks in the figure, and age some fish to settle it."
            )
        )
