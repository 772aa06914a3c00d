"""Time and memory of ELEFAN and fit_cohorts. Needs the reference data in ../shared."""

import warnings
from functools import partial

import numpy as np

import fishlab

from measure import allocated_mb, cpu_seconds, print_table, process_mb
from support import frequency

SETTINGS = {
    "alba": {"linf": (8, 15), "k": (0.5, 4), "window": 5},
    "synLFQ7": {"linf": (100, 150), "k": (0.1, 0.5), "window": 7},
}


def against_the_peers():
    for name, settings in SETTINGS.items():
        search = partial(fishlab.elefan, frequency(f"{name}.csv"), **settings)
        resamples = cpu_seconds(partial(search().bootstrap, 1000, jobs=1, progress=False), 1)
        yield name, f"{cpu_seconds(search):.3f}", f"{search().rn:.3f}", f"{resamples:.1f}"


def with_defaults():
    for name in ("synLFQ4", "synLFQ7"):
        for method in (fishlab.elefan, fishlab.fit_cohorts):
            fit = partial(method, frequency(f"{name}.csv"), seasonal=True)
            curve = fit().curve
            yield (
                name,
                method.__name__,
                f"{curve.linf:.1f}",
                f"{curve.k:.3f}",
                f"{cpu_seconds(fit, 3):.2f}",
            )


def scaling():
    curve, gear = fishlab.VonBertalanffy(50, 0.45), fishlab.LengthOgive(13, 17)
    for months, width in ((12, 1.5), (12, 0.15), (120, 1.5)):
        dates = np.datetime64("2000-01") + np.arange(months)
        fish = fishlab.simulate_fish(
            curve, m=0.7, f=0.5, selectivity=gear, dates=dates, fish_per_sample=1000, seed=1
        )
        sample = fish.to_frequency(width)
        window = 2 * round(4 / width) + 1
        search = partial(fishlab.elefan, sample, linf=(40, 60), k=(0.3, 0.9), window=window)
        calls = (
            search,
            partial(search().bootstrap, 20, jobs=1, progress=False),
            partial(fishlab.fit_cohorts, sample),
        )
        costs = [f"{cpu_seconds(call, 3):.2f} s, {allocated_mb(call):.0f} MB" for call in calls]
        yield sample.midlengths.size, months, *costs


if __name__ == "__main__":
    warnings.simplefilter("ignore", fishlab.FishlabWarning)
    print_table(["Data", "Fit (s)", "Rn", "1,000 resamples (s)"], against_the_peers())
    print(f"Peak size of the process so far: {process_mb():.0f} MB\n")
    print_table(["Data", "Method", "L∞", "K", "Fit (s)"], with_defaults())
    print_table(["Classes", "Samples", "elefan", "20 resamples", "fit_cohorts"], scaling())
