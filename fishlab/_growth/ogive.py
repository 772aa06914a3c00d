"""Logistic curves for maturity and selectivity."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fishlab._core import checks, style, units
from fishlab._core.checks import Floats, InputError
from fishlab._core.result import PER_YEAR, Result, Row, frozen, plain
from fishlab._growth.curve import VonBertalanffy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LOGIT_95 = math.log(19)


@frozen
class LengthOgive(Result):
    """The share mature, or caught, at a length: 1 / (1 + exp(-slope (L - L50))).

    Give either `l95` or `slope`. The other is filled in.

    Examples
    --------
    >>> ogive = LengthOgive(l50=20, l95=26, unit="cm")
    >>> ogive([20, 26]).round(2)
    array([0.5 , 0.95])
    """

    l50: float
    l95: float = math.nan
    _: KW_ONLY
    slope: float = math.nan
    unit: str | None = None
    length_type: str | None = None

    _title = "Logistic curve on length"

    def __post_init__(self) -> None:
        units.check_length(self.unit, self.length_type)
        l50 = checks.positive("l50", self.l50)
        l95, slope = _complete(l50, self.l95, self.slope, "l50", "l95")
        self._set(l50=l50, l95=l95, slope=slope)

    def __call__(self, length: ArrayLike) -> Any:
        return plain(special.expit(self.slope * (checks.values("length", length) - self.l50)))

    def _at(self, age: Floats, length: Floats, curve: VonBertalanffy) -> Floats:
        """Return the share for fish whose lengths are in the unit of `curve`."""
        units.require_same_type(curve=curve.length_type, ogive=self.length_type)
        return np.asarray(self(length * units.matching_factor(curve.unit, self.unit, "The ogive")))

    def _rows(self) -> list[Row]:
        return [
            Row("l50", self.l50, self.unit),
            Row("l95", self.l95, self.unit),
            Row("slope", self.slope, self.unit and f"1/{self.unit}"),
        ]

    def _draw(self, ax: Axes) -> None:
        _draw_ogive(ax, self, self.l50, self.l95, units.length_label(self.unit, self.length_type))


@frozen
class AgeOgive(Result):
    """The share mature, or caught, at an age: 1 / (1 + exp(-slope (t - t50))).

    Give either `t95` or `slope`. The other is filled in.
    """

    t50: float
    t95: float = math.nan
    _: KW_ONLY
    slope: float = math.nan

    _title = "Logistic curve on age"

    def __post_init__(self) -> None:
        t50 = checks.number("t50", self.t50)
        t95, slope = _complete(t50, self.t95, self.slope, "t50", "t95")
        self._set(t50=t50, t95=t95, slope=slope)

    def __call__(self, age: ArrayLike) -> Any:
        return plain(special.expit(self.slope * (checks.values("age", age) - self.t50)))

    def _at(self, age: Floats, length: Floats, curve: VonBertalanffy) -> Floats:
        return np.asarray(self(age))

    def _rows(self) -> list[Row]:
        return [
            Row("t50", self.t50, "yr"),
            Row("t95", self.t95, "yr"),
            Row("slope", self.slope, PER_YEAR),
        ]

    def _draw(self, ax: Axes) -> None:
        _draw_ogive(ax, self, self.t50, self.t95, "Age (years)")


Ogive = LengthOgive | AgeOgive


def check_ogive(name: str, ogive: Any) -> Ogive:
    if not isinstance(ogive, LengthOgive | AgeOgive):
        raise InputError(f"{name} must be a fishlab.LengthOgive or a fishlab.AgeOgive.")
    return ogive


def _complete(x50: float, x95: Any, slope: Any, name50: str, name95: str) -> tuple[float, float]:
    """Return (x95, slope) from whichever of them was given."""
    has_x95, has_slope = (not (isinstance(v, float) and math.isnan(v)) for v in (x95, slope))
    if has_x95:
        gap = checks.positive(f"{name95} minus {name50}", checks.number(name95, x95) - x50)
        if not has_slope or math.isclose(checks.number("slope", slope), LOGIT_95 / gap):
            return float(x95), LOGIT_95 / gap
    elif has_slope:
        return x50 + LOGIT_95 / checks.positive("slope", slope), float(slope)
    raise InputError(f"Give exactly one of {name95} and slope, to say how steep the curve is.")


def _draw_ogive(ax: Axes, ogive: Ogive, x50: float, x95: float, label: str) -> None:
    x = np.linspace(max(x50 - 2.2 * (x95 - x50), 0), x50 + 2.2 * (x95 - x50), 200)
    ax.plot(x, ogive(x), "-", color=style.BLUE)
    ax.plot([x[0], x50, x50], [0.5, 0.5, 0], ":", color=style.GREY, label=f"50% at {x50:.4g}")
    ax.set(xlabel=label, ylabel="Share of fish", ylim=(-0.03, 1.03))
    ax.legend(loc="lower right")
