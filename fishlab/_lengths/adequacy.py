"""When length frequencies cannot tell growth, and what to collect instead."""

import numpy as np

from fishlab._core.checks import Floats
from fishlab._core.warnings import (
    CoarseClassesWarning,
    FewSamplesWarning,
    FishlabWarning,
    RaisedCountsWarning,
    UninformativeDataWarning,
)
from fishlab._samples.frequency import LengthFrequency

_FEWEST_SAMPLES = 3
_SHORTEST_SEASON = 0.2  # of a year
_FEWEST_CLASSES = 8

CANNOT_TELL = "The data cannot tell growth, so no value is shown: see the warning."


def spans_seasons(times: Floats) -> bool:
    """Whether there are enough samples, at different enough times of year, to see growth."""
    in_year = np.sort(times % 1)
    longest_gap = np.diff(in_year, append=in_year[0] + 1).max()
    return bool(np.unique(times).size >= _FEWEST_SAMPLES and 1 - longest_gap >= _SHORTEST_SEASON)


def sampling_doubts(sample: LengthFrequency, times: Floats) -> list[FishlabWarning]:
    found: list[FishlabWarning] = []
    if not spans_seasons(times):
        dates = np.unique(times).size
        finding = {1: "There is only one sample", 2: "There are only two samples"}.get(
            dates, "All the samples come from the same time of year"
        )
        found.append(
            FewSamplesWarning(
                f"{finding}, so the data do not show the fish growing, and very different curves "
                "fit. Sample every month or two for a year, or age some of the fish."
            )
        )
    if (classes := np.count_nonzero(sample.totals)) < _FEWEST_CLASSES:
        found.append(
            CoarseClassesWarning(
                f"The fish fall into only {classes} length classes, too few to separate the "
                "cohorts, so very different curves fit. Use the lengths as they were measured, "
                "in 20 classes or more."
            )
        )
    return found


def raised_counts(sample: LengthFrequency) -> list[FishlabWarning]:
    if np.allclose(sample.counts, np.rint(sample.counts), rtol=0, atol=1e-6):
        return []
    return [
        RaisedCountsWarning(
            "The counts are not whole numbers, so they are rates, shares or raised catches. "
            "Intervals treat them as fish measured, and may be far too narrow or too wide. "
            "Give the numbers that were really measured."
        )
    ]


def is_identified(doubts: tuple[FishlabWarning, ...]) -> bool:
    return not any(isinstance(doubt, UninformativeDataWarning) for doubt in doubts)
