import numpy as np
import pytest
from pytest import approx

import fishlab


def test_a_class_includes_its_lower_edge():
    sample = fishlab.FishRecords([0.3, 0.39, 0.4, 0.7]).to_frequency(0.1)
    assert sample.edges == approx([0.3, 0.4, 0.5, 0.6, 0.7, 0.8])
    assert sample.totals.tolist() == [2, 1, 0, 0, 1]


def test_a_months_sample_is_dated_at_its_mean_day():
    fish = fishlab.FishRecords([5, 6, 7], date=["2020-03-01", "2020-03-11", "2021-03-01"])
    assert fish.to_frequency(1).labels == ("2020-03-06", "2021-03-01")
    assert len(fish.to_frequency(1, by="date").labels) == 3


def test_decimal_years_allow_for_leap_years():
    sample = fishlab.LengthFrequency([1, 2], np.ones((2, 2)), ["2020-12-31", "2021-01-01"])
    assert sample.times == approx([2020 + 365 / 366, 2021], abs=1e-12)


def test_samples_do_not_share_or_expose_their_arrays():
    counts = np.array([1.0, 2.0])
    sample = fishlab.LengthFrequency([1, 2], counts)
    counts[0] = 9
    assert sample.fish == 3
    with pytest.raises(ValueError, match="read-only"):
        sample.counts[0] = 9


def test_class_widths_from_lengths_equal_those_from_their_summary(fish):
    summary = {"fish": fish.fish, "sd": fish.length.std(ddof=1)}
    summary["length_range"] = fish.length.min(), fish.length.max()
    assert fishlab.class_widths(fish.length).mean == approx(fishlab.class_widths(**summary).mean)


def test_the_simulator_repeats_with_its_seed(curve):
    gear = fishlab.LengthOgive(13, 17, unit="cm")
    first, again, other = (
        fishlab.simulate_fish(curve, m=0.7, f=0.5, selectivity=gear, seed=seed, fish_per_sample=20)
        for seed in (1, 1, 2)
    )
    assert first.length.tolist() == again.length.tolist() != other.length.tolist()


def test_simulated_fish_die_at_the_given_rate(fish):
    assert 1 / (fish.age[fish.age > 1.5] - 1.5).mean() == approx(1.2, rel=0.08)
