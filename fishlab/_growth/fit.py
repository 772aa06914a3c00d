"""Fitting the von Bertalanffy curve to lengths at known ages."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from fishlab._core import checks, style, units
from fishlab._core.checks import Floats, InputError, Interval
from fishlab._core.regression import Line, fit_line, t_interval
from fishlab._core.result import Result, Row, frozen
from fishlab._core.warnings import ExtrapolationWarning, FishlabWarning, NoPlateauWarning, emit
from fishlab._growth.curve import VonBertalanffy
from fishlab._samples.records import FishRecords, unpack

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NO_PLATEAU = (
    "Growth does not slow down within these ages, so no finite L∞ fits them. "
    "Age some older fish, or take L∞ from another study."
)
_FAR_BEYOND = 1.5  # L∞ over the longest fish


@frozen
class GrowthFit(Result):
    """A least-squares growth `curve`, which is None when the lengths show no plateau.

    `se` and `intervals` are keyed by "linf", "k" and "t0". They come from the curvature of the
    fit, so they are symmetric, and understate how far L∞ can rise when old fish are few.
    """

    curve: VonBertalanffy | None
    se: dict[str, float]
    intervals: dict[str, Interval]
    rss: float
    fish: int
    level: float
    _points: tuple[Floats, Floats]
    _length_label: str

    _title = "Von Bertalanffy fit"

    @property
    def aic(self) -> float:
        """Akaike's criterion, counting the three parameters and the variance."""
        return aic(self.rss, self.fish)

    def _rows(self) -> list[Row]:
        rows = [row._replace(interval=self.intervals.get(row.name)) for row in _rows_of(self.curve)]
        return [*rows, Row("points", self.fish)]

    def _draw(self, ax: Axes) -> None:
        style.scatter(ax, *self._points)
        if self.curve:
            self.curve._draw(ax, self._points[0].max() * 1.1)
        ax.set(xlabel="Age (years)", ylabel=self._length_label)
        ax.legend(loc="lower right")


def aic(rss: float, fish: int) -> float:
    return 8 + fish * (math.log(2 * math.pi * rss / fish) + 1) if rss else -math.inf


def fit_growth(
    age: ArrayLike | FishRecords,
    length: ArrayLike | None = None,
    *,
    unit: str | None = None,
    length_type: str | None = None,
    level: float = 0.95,
) -> GrowthFit:
    """Fit the von Bertalanffy curve by least squares. No starting values are needed.

    Takes FishRecords, or two lists. Fish that lack either value are left out. For a fixed K the
    model is linear, so only K is searched, over its whole range. Checked against R's `nls`.

    Examples
    --------
    >>> fit = fit_growth([1, 2, 3, 4, 5], [16.4, 27.6, 34.9, 39.9, 43.2], unit="cm")
    >>> round(fit.curve.linf), round(fit.curve.k, 1)
    (50, 0.4)
    """
    x, y, described = unpack(age, length, ("age", "length"), unit=unit, length_type=length_type)
    checks.fraction("level", level)
    ages, lengths = checks.complete_rows(
        3,
        age=checks.series("age", x, missing=True, low=0),
        length=checks.series("length", y, missing=True, above=0),
    )
    if np.unique(ages).size < 3:
        raise InputError("age needs at least three different ages to fit three parameters.")
    parameters, rss = _least_squares(ages, lengths)
    curve = VonBertalanffy(*parameters, **described) if parameters else None
    df = ages.size - 3
    se = _standard_errors(curve, ages, rss / df) if curve and df else {}
    return GrowthFit(
        curve=curve,
        se=se,
        intervals={name: t_interval(getattr(curve, name), se[name], df, level) for name in se},
        rss=rss,
        fish=ages.size,
        level=level,
        _points=(ages, lengths),
        _length_label=units.length_label(described["unit"], described["length_type"]),
        warnings=emit(*linf_doubts(curve, lengths.max())),
        simulated=described["simulated"],
    )


def _least_squares(ages: Floats, lengths: Floats) -> tuple[tuple[float, ...], float]:
    """Return (linf, k, t0), or nothing if a straight line is best, and the residual sum."""
    elapsed = ages - ages.min()
    centred = lengths - lengths.mean()

    def line_for(k: float) -> Line:
        # (1 - exp(-K t)) / K, which tends to t as K tends to 0.
        return fit_line(elapsed * special.exprel(-k * elapsed), lengths, "age")

    def unexplained(log_k: float) -> float:
        """Return minus the sum of squares that `line_for` explains, at a fraction of its cost."""
        x = np.expm1(-math.exp(log_k) * elapsed)
        x -= x.mean()
        return -float((x @ centred) ** 2 / (x @ x))

    if np.ptp(lengths) == 0 or line_for(0).slope <= 0:
        raise InputError("length does not rise with age. Check that the columns line up.")
    grid = np.linspace(np.log(1e-4 / elapsed.max()), np.log(15 / np.unique(elapsed)[1]), 80)
    best = int(np.argmin([unexplained(log_k) for log_k in grid]))
    if best == grid.size - 1:
        raise InputError(
            "length is no greater in older fish than at the second age, so K cannot be "
            "estimated. Add younger fish, or record age in fractions of a year."
        )
    k = 0.0
    if best > 0:
        bounds = (grid[best - 1], grid[best + 1])
        k = math.exp(
            optimize.minimize_scalar(unexplained, bounds=bounds, options={"xatol": 1e-10}).x
        )
    line = line_for(k)
    if line.slope <= 0:
        raise InputError("length does not rise with age. Check that the columns line up.")
    rss = line.residual_sd**2 * line.df if line.df else 0.0
    if not k:
        return (), rss
    linf = line.intercept + line.slope / k
    return (linf, k, ages.min() + math.log(line.slope / k / linf) / k), rss


def _standard_errors(curve: VonBertalanffy, ages: Floats, variance: float) -> dict[str, float]:
    rate = curve.rate(ages)
    jacobian = np.c_[curve.length(ages) / curve.linf, rate * (ages - curve.t0) / curve.k, -rate]
    scale = np.linalg.norm(jacobian, axis=0)
    errors = np.sqrt(variance) * np.linalg.norm(np.linalg.pinv(jacobian / scale), axis=1) / scale
    return dict(zip(("linf", "k", "t0"), errors.tolist(), strict=True))


def linf_doubts(curve: VonBertalanffy | None, longest: float) -> list[FishlabWarning]:
    if curve is None:
        return [NoPlateauWarning(NO_PLATEAU)]
    if curve.linf <= _FAR_BEYOND * longest:
        return []
    return [
        ExtrapolationWarning(
            f"L∞ ({curve.linf:.4g}) is {curve.linf / longest:.1f} times the greatest length in "
            f"the data ({longest:.4g}), so it and K rest on extrapolation. Use the curve within "
            "the sizes sampled, and add some older fish."
        )
    ]


def _rows_of(curve: VonBertalanffy | None) -> list[Row]:
    return curve._rows() if curve else [Row(name, None) for name in ("linf", "k", "t0")]


@frozen
class FordWalford(Result):
    """The line of next length on this length, and the `curve` it implies (None if no plateau)."""

    curve: VonBertalanffy | None
    intercept: float
    slope: float
    _lengths: Floats
    _unit: str | None

    _title = "Ford-Walford plot"

    def _rows(self) -> list[Row]:
        line = [Row("intercept", self.intercept, self._unit), Row("slope", self.slope)]
        return [*_rows_of(self.curve), *line]

    def _draw(self, ax: Axes) -> None:
        ends = np.array([0, 1.1 * (self.curve.linf if self.curve else self._lengths.max())])
        style.scatter(ax, self._lengths[:-1], self._lengths[1:])
        ax.plot(ends, self.intercept + self.slope * ends, "-", color=style.BLUE, label="Fitted")
        ax.plot(ends, ends, ":", color=style.GREY, label="No growth")
        if self.curve:
            linf = self.curve.linf
            ax.plot(linf, linf, "D", color=style.RED, label=f"$L_\\infty$ = {linf:.4g}")
        ax.set_xlabel(units.labelled("Length at one age", self._unit))
        ax.set_ylabel(units.labelled("Length at the next age", self._unit))
        ax.legend()


def ford_walford(
    age: ArrayLike, length: ArrayLike, *, unit: str | None = None, length_type: str | None = None
) -> FordWalford:
    """Estimate growth from mean lengths at evenly spaced ages (Ford 1933, Walford 1946).

    L(t + 1) = L∞ (1 - e^-K) + e^-K L(t). t0 is the mean of the values that the ages imply.

    Examples
    --------
    >>> round(ford_walford([1, 2, 3, 4], [20, 30, 35, 37.5]).curve.linf)
    40
    """
    units.check_length(unit, length_type)
    ages, lengths = checks.complete_rows(
        3, age=checks.rising("age", age), length=checks.rising("length", length, above=0)
    )
    steps = np.diff(ages)
    if not np.allclose(steps, steps[0]):
        raise InputError("age must be evenly spaced for this plot. Use fit_growth instead.")
    line = fit_line(lengths[:-1], lengths[1:], "length")
    curve = None
    if line.slope < 1 - 1e-9:
        linf, k = line.intercept / (1 - line.slope), -math.log(line.slope) / steps[0]
        below = lengths < linf
        t0 = np.mean(ages[below] + np.log1p(-lengths[below] / linf) / k)
        curve = VonBertalanffy(linf, k, float(t0), unit=unit, length_type=length_type)
    doubts = emit(*linf_doubts(curve, lengths.max()))
    return FordWalford(curve, line.intercept, line.slope, lengths, unit, warnings=doubts)
