"""Checking a sample against the settings, before the first pass."""

import math
from dataclasses import replace

import numpy as np

from fishlab._assess.biology import is_fish_shaped
from fishlab._assess.run import Run
from fishlab._assess.sampling import check_sampling
from fishlab._assess.settings import Settings
from fishlab._core.checks import InputError
from fishlab._core.warnings import ContradictionWarning, emit
from fishlab._lengths import defaults
from fishlab._samples.describe import Sample
from fishlab._samples.frequency import LengthFrequency
from fishlab._samples.records import FishRecords

_OTHER_UNIT = 6  # a length this many times the large fish's is in another unit


def with_agreed_units(sample: Sample | None, settings: Settings) -> tuple[Sample | None, Settings]:
    """Let the sample and the settings each fill in what the other leaves unknown."""
    if sample is None:
        return None, settings
    agreed = {}
    for name in ("unit", "length_type"):
        ours, theirs = getattr(sample, name), getattr(settings, name)
        if ours and theirs and ours != theirs:
            raise InputError(f"{name} is {theirs!r}, but the sample says {ours!r}. Leave it out.")
        agreed[name] = ours or theirs
    return replace(sample, **agreed), replace(settings, **agreed)


def first_run(sample: Sample | None, settings: Settings) -> Run:
    if sample is None:
        _check_supplied(None, settings)
        return Run(settings, None, None)
    if isinstance(sample, FishRecords):
        counts = sample.to_frequency(settings.width or defaults.default_width(sample), by="all")
        run = Run(settings, replace(sample, other=None, reading=None), counts)
    else:
        counts = sample.raised_to(settings.measured) if settings.measured else sample
        run = Run(settings, None, replace(counts, reading=None, _entries=None))
    _check_supplied(counts, settings)
    check_sampling(sample, run)
    _check_max_age(run)
    return run


def _check_max_age(run: Run) -> None:
    if run.settings.max_age and run.fish and run.fish.age is not None and run.measured("age"):
        oldest = math.floor(np.nanmax(run.fish.age))
        if oldest > run.settings.max_age:
            emit(
                ContradictionWarning(
                    f"max_age is {run.settings.max_age:g}, but the sample holds a fish of "
                    f"{oldest}. M from it is too high. Give the greatest age known for the species."
                )
            )


def require_usable_settings(sample: Sample | None, settings: Settings) -> None:
    if settings.width and not isinstance(sample, FishRecords):
        raise InputError("width applies to single fish, and this sample has none. Leave it out.")
    if settings.measured and not isinstance(sample, LengthFrequency):
        raise InputError("measured applies to tables of counts. Leave it out.")
    if sample is None and (settings.by or not settings.supplied):
        raise InputError("With no sample, give published values such as linf and k, and no by.")


def _check_supplied(counts: LengthFrequency | None, settings: Settings) -> None:
    """Refuse literature values that can only be in another unit."""
    given = settings.supplied
    if counts:
        large = defaults.large_fish(counts)
        if "linf" in given:
            defaults.require_linf_above_median(given["linf"], counts)
        for name in given.keys() & {"linf", "maturity_l50", "capture_l50"}:
            if given[name] > _OTHER_UNIT * large:
                raise InputError(
                    f"{name} is {given[name]:g}, but almost all the fish are under {large:.3g}. "
                    f"Give {name} in the unit of the sample."
                )
    length = counts.mean_length if counts else given.get("linf")
    if "a" in given and length and settings.unit:
        grams = given["a"] * length ** given["b"]
        if not is_fish_shaped(length, settings.unit, grams):
            raise InputError(
                f"With this a and b, a fish of {length:.3g} {settings.unit} weighs {grams:.3g} g. "
                f"Give a for grams and {settings.unit}: LengthWeight(...).to(unit) converts it."
            )
