"""ELEFAN against fit_cohorts on simulated fish, each with its defaults.

Usage: python benchmarks/growth_accuracy.py [stocks per row]
"""

import sys
import warnings

import joblib
import numpy as np
from scipy import special

import fishlab

from measure import print_table

LIVES = {"short": (20, 1.2), "medium": (50, 0.45), "long": (100, 0.15)}  # L∞, K
BREAKS = ("two seasons", "dome", "uneven years", "only young")
FIRST_SEED = 1000  # the methods' defaults were chosen on lower seeds
ELEFAN_RESAMPLES = 40


def simulate(life, fish, case, seed):
    rng = np.random.default_rng(seed)
    linf, k = LIVES[life] * rng.uniform(0.8, 1.25, 2)
    curve, m, peak = fishlab.VonBertalanffy(linf, k), k * rng.uniform(1.2, 2), rng.random()
    l50 = linf * rng.uniform(0.2, 0.35)
    gear = fishlab.LengthOgive(l50, l50 + 0.1 * linf)
    stock = {"m": m, "f": m * rng.uniform(0.3, 1.5), "selectivity": gear, "spawning": peak}
    stock |= {"linf_cv": rng.uniform(0.05, 0.1), "spawning_sd": rng.uniform(0.04, 0.12)}
    stock |= {
        "two seasons": {"spawning": [peak, (peak + 0.4) % 1]},
        "dome": {"selectivity": lambda x: gear(x) * special.expit((0.65 - x / linf) / 0.07)},
        "uneven years": {"recruitment_sd": 0.7},
    }.get(case, {})
    caught = fishlab.simulate_fish(curve, **stock, fish_per_sample=fish, seed=seed)
    kept = caught.age < (0.8 / k if case == "only young" else np.inf)
    return curve, fishlab.FishRecords(caught.length[kept], date=caught.date[kept], simulated=True)


def one_stock(life, fish, case, seed):
    """Return, for each method: the error in K, whether both intervals cover, and any warning."""
    warnings.simplefilter("ignore", fishlab.FishlabWarning)
    truth, sample = simulate(life, fish, case, seed)
    elefan, cohorts = fishlab.elefan(sample), fishlab.fit_cohorts(sample)
    resampled = elefan.bootstrap(ELEFAN_RESAMPLES, jobs=1, progress=False)
    return [
        [
            abs(fit.curve.k / truth.k - 1),
            *(
                low <= getattr(truth, name) <= high
                for name in ("k", "linf")
                for low, high in [intervals[name]]
            ),
            bool(fit.warnings),
        ]
        for fit, intervals in ((elefan, resampled.intervals), (cohorts, cohorts.intervals))
    ]


def rows(stocks):
    designs = [(life, fish, "assumptions hold") for life in LIVES for fish in (50, 150, 500)]
    designs += [(life, 150, case) for case in BREAKS for life in LIVES]
    for number, design in enumerate(designs):
        seeds = FIRST_SEED * (number + 1) + np.arange(stocks)
        results = np.array(
            joblib.Parallel(-1)(joblib.delayed(one_stock)(*design, s) for s in seeds)
        )
        measures = [np.median(results[:, :, 0], axis=0), *results[:, :, 1:].mean(axis=0).T]
        yield design[2], *design[:2], *(f"{a:.0%} / {b:.0%}" for a, b in measures)


if __name__ == "__main__":
    print("Simulated data. Each pair is ELEFAN / fit_cohorts.\n")
    header = [
        "Case",
        "Life",
        "Fish a month",
        "Median error in K",
        "K covered",
        "L∞ covered",
        "Warned",
    ]
    print_table(header, rows(int(sys.argv[1]) if sys.argv[1:] else 40))
