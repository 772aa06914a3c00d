"""Total mortality from the numbers caught at each age."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core import checks
from fishlab._core.checks import Floats, InputError, Interval, Mask
from fishlab._core.regression import fit_line, t_interval
from fishlab._core.result import PER_YEAR, Result, Row, frozen
from fishlab._core.warnings import CatchCurveWarning, emit
from fishlab._mortality.catch_curve import (
    CatchCurve,
    doubts,
    line_fields,
    require_points,
)


def age_catch_curve(
    age: ArrayLike,
    catch: ArrayLike,
    *,
    ages: Interval | None = None,
    weighted: bool = False,
    level: float = 0.95,
) -> CatchCurve:
    """Estimate Z as minus the slope of ln(catch) on age. Checked against FSA.

    Parameters
    ----------
    ages
        The first and last age to use. By default, from the age with the largest catch to the
        oldest. Ages with no catch have no logarithm, and are left out.
    weighted
        Fit again, weighting each age by its predicted ln(catch) (Maceina and Bettoli 1998).

    Examples
    --------
    >>> round(age_catch_curve([0, 1, 2, 3, 4], [30, 160, 80, 40, 20]).z, 3)
    0.693
    """
    x, fish, in_range = _catch_at_age(age, catch, ages)
    used = in_range & (fish > 0)
    require_points("ages", used)
    y = np.log(np.where(fish > 0, fish, np.nan))
    line = fit_line(x[used], y[used], "age")
    if weighted:
        weights = np.maximum(line.intercept + line.slope * x[used], 0)
        require_points("ages", weights > 0)
        line = fit_line(x[used], y[used], "age", weights)
    fields = line_fields(line, level)
    return CatchCurve(**fields, age=x, log_catch=y, used=used, warnings=emit(*doubts(line)))


@frozen
class ChapmanRobson(Result):
    """Yearly `survival` and the bias-corrected `z`, from the `ages` used.

    `z_se` is widened by the square root of `dispersion` when the ages scatter more than random
    sampling explains. `z_uncorrected` is -ln(survival).
    """

    z: float
    z_interval: Interval
    z_se: float
    z_uncorrected: float
    survival: float
    survival_se: float
    dispersion: float
    ages: Interval
    level: float

    _title = "Chapman-Robson estimate"

    def _rows(self) -> list[Row]:
        return [
            Row("z", self.z, PER_YEAR, self.z_interval),
            Row("survival", self.survival),
            Row("dispersion", self.dispersion),
        ]

    def _notes(self) -> list[str]:
        return [f"From ages {self.ages[0]:g} to {self.ages[1]:g}."]


def chapman_robson(
    age: ArrayLike, catch: ArrayLike, *, ages: Interval | None = None, level: float = 0.95
) -> ChapmanRobson:
    """Estimate survival as S = T / (n + T - 1), and Z from it (Chapman and Robson 1960).

    n is the number of fish and T the sum of their ages, counted from the first age used. `ages`
    defaults to one year past the largest catch, up to the oldest (Smith et al. 2012).

    Checked against FSA. The dispersion here divides by the ages used less one; FSA counts
    unused ages too, which makes its interval too narrow.

    Examples
    --------
    >>> round(chapman_robson([1, 2, 3, 4], [90, 64, 16, 4]).survival, 3)
    0.224
    """
    x, fish, used = _catch_at_age(age, catch, ages, past_peak=1)
    if not np.allclose(x - x[0], np.round(x - x[0])):
        raise InputError("age must go up in whole years for the Chapman-Robson estimate.")
    if not np.allclose(fish, np.round(fish)):
        raise InputError("catch must be whole numbers of fish aged, not rates or percentages.")
    x, fish = x[used], fish[used]
    if np.count_nonzero(fish) < 2 or not fish[0]:
        raise InputError(
            "ages must start at an age with fish, and hold at least one more such age."
        )
    years = np.round(x - x[0]).astype(int)
    fish = np.bincount(years, fish).astype(float)  # an age missing from the table had no catch
    years = np.arange(fish.size)
    n, total = fish.sum(), years @ fish
    if n < 3:
        raise InputError(f"catch needs at least 3 fish in the range of ages, not {n:g}.")
    survival = total / (n + total - 1)
    z = -math.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    expected = fish[0] * survival**years
    dispersion = float(((fish - expected) ** 2 / expected).sum() / (fish.size - 1))
    se = -math.expm1(-z) / math.sqrt(n * math.exp(-z)) * math.sqrt(max(dispersion, 1))
    rises = CatchCurveWarning(
        "The catch does not fall with age over this range, so this Z is not a mortality. "
        "Start the range after the peak of the catch."
    )
    return ChapmanRobson(
        z=float(z),
        z_interval=t_interval(float(z), se, np.inf, level),
        z_se=se,
        z_uncorrected=-math.log(survival),
        survival=float(survival),
        survival_se=math.sqrt(survival * (survival - (total - 1) / (n + total - 2))),
        dispersion=dispersion,
        ages=(float(x[0]), float(x[-1])),
        level=level,
        warnings=emit(rises) if total / n >= years.mean() else (),
    )


def _catch_at_age(
    age: ArrayLike, catch: ArrayLike, ages: Interval | None, past_peak: int = 0
) -> tuple[Floats, Floats, Mask]:
    x, fish = checks.rising("age", age, low=0), checks.series("catch", catch, low=0)
    checks.same_size(age=x, catch=fish)
    ends = (x[fish.argmax()] + past_peak, x[-1]) if ages is None else checks.span("ages", ages)
    return x, fish, checks.within(x, ends)
