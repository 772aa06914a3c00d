"""Signs that a sample does not stand for one stock's catch."""

import numpy as np

from fishlab._assess.run import Run
from fishlab._core.warnings import MixedSpeciesWarning, RaisedCountsWarning, SamplingWarning, emit
from fishlab._lengths import adequacy
from fishlab._samples.describe import Sample
from fishlab._samples.frequency import UNSTATED, LengthFrequency
from fishlab._samples.records import FishRecords, class_numbers

_FEW_FISH, _TOO_FEW_FISH = 150, 50
_MORE_THAN_MEASURED = 500_000
_QUOTA_WIDTHS = (0.5, 1, 2, 2.5, 3, 4, 5, 10, 20, 25, 50, 100)


def check_sampling(sample: Sample, run: Run) -> None:
    if (species := _species(sample)) > 1:
        emit(
            MixedSpeciesWarning(
                f"The sample holds {species} species, and these numbers describe none of them. "
                "Assess them apart, with --by species or by='species'."
            )
        )
        run.objections.append("the sample holds several species")
    if isinstance(sample, LengthFrequency) and not run.settings.measured and _raised(sample, run):
        return
    if run.has("z") or run.has("f"):
        return
    if (fish := run.lengths().fish) < _FEW_FISH:
        emit(
            SamplingWarning(
                f"The sample holds only {fish:.0f} fish, and resampling so few understates the "
                "doubt. Measure several hundred."
            )
        )
        if fish < _TOO_FEW_FISH:
            run.objections.append(f"the sample holds under {_TOO_FEW_FISH} fish")
    if isinstance(sample, FishRecords) and _filled_to_a_quota(sample):
        emit(
            SamplingWarning(
                "Many length classes hold exactly the same number of fish, as when a fixed number "
                "is kept from each for ageing. Mortality then comes out far too low. Add the "
                "lengths of all the fish that were measured, with their age left empty."
            )
        )
        run.objections.append("the fish seem to have been chosen by length")


def _species(sample: Sample) -> int:
    columns = sample.other if isinstance(sample, FishRecords) else sample._entries
    if columns is None or "species" not in columns:
        return 1
    return len(set(columns["species"].dropna()) - {"", UNSTATED})


def _raised(sample: LengthFrequency, run: Run) -> bool:
    """Warn of counts that may not be fish measured, and say whether they surely are not."""
    if emit(*adequacy.raised_counts(sample)):
        run.objections.append("the counts are rates or shares, so give the number measured")
        return True
    sizes = sample.counts.sum(axis=0)
    like_percentages = sizes.size > 2 and (np.abs(sizes - 100) <= 6).all()
    if like_percentages or sample.fish > _MORE_THAN_MEASURED:
        sign = "Every sample sums to about 100" if like_percentages else "The counts are huge"
        emit(
            RaisedCountsWarning(
                f"{sign}. If they are percentages or a raised catch, and not fish measured, the "
                "intervals are wrong: give the true number as measured."
            )
        )
    return False


def _filled_to_a_quota(fish: FishRecords) -> bool:
    for width in _QUOTA_WIDTHS:
        counts = np.unique(class_numbers(fish.length, width), return_counts=True)[1]
        full = (counts == counts.max()).sum()
        if counts.max() >= 5 and full >= max(5, 0.3 * counts.size):
            return True
    return False
