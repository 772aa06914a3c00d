"""The one call that assesses a stock."""

import os
from typing import Any

from fishlab._assess import document, prepare
from fishlab._assess.assessment import Assessment, from_document
from fishlab._assess.settings import check_settings
from fishlab._core.warnings import emit
from fishlab._files.read import read
from fishlab._samples.frequency import LengthFrequency
from fishlab._samples.records import FishRecords


def assess(
    sample: FishRecords | LengthFrequency | str | os.PathLike[str] | None = None,
    *,
    temperature: float | None = None,
    max_age: float | None = None,
    linf: float | None = None,
    k: float | None = None,
    t0: float | None = None,
    a: float | None = None,
    b: float | None = None,
    maturity_l50: float | None = None,
    maturity_l95: float | None = None,
    capture_l50: float | None = None,
    capture_l95: float | None = None,
    m: float | None = None,
    m_sd: float | None = None,
    z: float | None = None,
    f: float | None = None,
    total_catch: float | None = None,
    catch_unit: str | None = None,
    measured: int | None = None,
    seasonal: bool | None = None,
    width: float | None = None,
    unit: str | None = None,
    length_type: str | None = None,
    by: str | None = None,
    title: str | None = None,
    draws: int = 500,
    seed: int = 0,
    jobs: int = -1,
    progress: bool = True,
) -> Assessment:
    """Estimate all that the data allow, with intervals, and say whether fishing is too hard.

    A step that cannot run is listed in `skipped`, with what it needs. Each draw resamples the
    fish, refits growth, draws M and recomputes every later step.

    Parameters
    ----------
    sample
        What `read` returns, or a file for it to read. Leave it out to use published values alone.
    temperature, max_age
        For M: the mean water temperature in °C, and the greatest age of the species where it is
        lightly fished. `max_age` gives the better estimate.
    linf, k, t0, a, b, maturity_l50, maturity_l95, capture_l50, capture_l95, m, z, f
        Values from other studies, taken as exact and marked as supplied. Lengths are in the
        sample's unit, and `a` is for grams and that unit.
    m_sd
        The doubt in a supplied M, as the SD of ln M. 0.3 is about 30%.
    total_catch, catch_unit
        One year's whole catch, in "fish", "kg" or "t", for a cohort analysis.
    measured
        The number of fish really measured, when the counts are rates, shares or raised.
    seasonal, width
        Whether growth from lengths has seasons, and the class width. By default, from the data.
    unit, length_type
        What the lengths are in, if the sample does not say.
    by
        A column, such as "species" or "sex", whose groups are assessed apart.
    title
        The report's title. One that starts with "Simulated" marks every result as simulated.
    draws, seed, jobs, progress
        `jobs` is the number of cores, and does not change the result.

    Examples
    --------
    >>> stock = assess(linf=50, k=0.4, m=0.6, z=1.8, capture_l50=18, maturity_l50=27, unit="cm")
    >>> stock.status, round(stock.estimates["spr"].value, 2)
    ('overfishing', 0.08)
    """
    settings = check_settings(locals())
    given: Any = sample
    if given is not None and not isinstance(given, FishRecords | LengthFrequency):
        given = read(given, unit=unit, length_type=length_type)
    given, settings = prepare.with_agreed_units(given, settings)
    prepare.require_usable_settings(given, settings)
    if title is None:
        title = "Stock assessment" + (
            f": {given.reading.source}" if given and given.reading else ""
        )
    make = document.assess_groups if by else document.assess_stock
    assessment = from_document(make(given, settings, str(title), jobs, progress))
    emit(*assessment.warnings)
    return assessment
