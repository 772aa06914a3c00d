"""The order of the steps, and running them on the data and on each draw."""

from dataclasses import replace

import numpy as np

from fishlab._assess import biology, growth, mortality, stock
from fishlab._assess.run import Run
from fishlab._core.checks import InputError
from fishlab._core.warnings import collecting
from fishlab._lengths.bootstrap import resample_counts
from fishlab._samples.records import class_numbers

STEPS = {
    "length_weight": biology.length_weight,
    "maturity": biology.maturity,
    "growth": growth.growth,
    "natural_mortality": mortality.natural,
    "total_mortality": mortality.total,
    "fishing_mortality": mortality.fishing,
    "selectivity": mortality.selectivity,
    "per_recruit": stock.reference_points,
    "spawning_ratio": stock.spawning,
    "size_limit": stock.size_limit,
    "lbspr": stock.length_based_spr,
    "length_indicators": stock.indicators,
    "cohort_analysis": stock.cohort_analysis,
}


def run_steps(run: Run) -> Run:
    """Run each step that can run. One that cannot is listed, and the others go on."""
    for name, step in STEPS.items():
        if run.first and name in run.first.skipped:
            continue
        try:
            with np.errstate(all="ignore"):
                step(run)
        except InputError as error:
            run.skipped[name] = str(error)
        except (ArithmeticError, ValueError) as error:
            run.skipped[name] = f"The calculation failed ({error}). Check the values it rests on."
    return run


def draw(first: Run, rng: np.random.Generator) -> tuple[dict[str, float], list[str]]:
    """Resample the fish and run the steps again. Return the values, and the steps that failed."""
    fish, counts = first.fish, first.counts
    if fish and counts:
        fish = fish.select(rng.integers(fish.fish, size=fish.fish))
        classes = class_numbers(fish.length - counts.edges[0], float(np.diff(counts.edges)[-1]))
        totals = np.bincount(classes.clip(0).astype(int), minlength=counts.midlengths.size)
        counts = replace(counts, counts=totals.astype(float))
    elif counts:
        counts = replace(counts, counts=resample_counts(counts, rng))
    with collecting():
        run = run_steps(Run(first.settings, fish, counts, rng, first))
    return run.values, list(run.skipped)
