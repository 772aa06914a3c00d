"""Likelihood-ratio tests of growth between groups, such as the sexes."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import optimize, special

from fishlab._core import checks
from fishlab._core.checks import Floats, InputError, Ints
from fishlab._core.result import Result, Row, frozen
from fishlab._growth.curve import VonBertalanffy
from fishlab._growth.fit import GrowthFit, fit_growth
from fishlab._samples.frequency import UNSTATED
from fishlab._samples.records import FishRecords

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHARED = {"same_curve": (0, 1, 2), "same_linf": (0,), "same_k": (1,), "same_t0": (2,)}


@frozen
class GrowthGroups(Result):
    """Each group's own fit, and the `p` of each hypothesis that the groups share something."""

    fits: dict[str, GrowthFit]
    p: dict[str, float]
    _table: pd.DataFrame

    _title = "Likelihood-ratio tests of growth"

    def to_frame(self) -> pd.DataFrame:
        """Return each hypothesis's RSS, chi-squared and F statistics, and their p."""
        return self._labelled(self._table.copy())

    def _rows(self) -> list[Row]:
        return [Row(name, p, "p") for name, p in self.p.items()]

    def _draw(self, ax: Axes) -> None:
        for name, fit in self.fits.items():
            assert fit.curve
            ages = np.linspace(fit._points[0].min(), fit._points[0].max(), 100)
            (line,) = ax.plot(ages, fit.curve.length(ages), label=name.replace("$", r"\$"))
            ax.scatter(*fit._points, s=8, alpha=0.3, color=line.get_color())
            ax.set(xlabel="Age (years)", ylabel=fit._length_label)
        ax.legend()


def compare_growth_groups(fish: FishRecords, by: str) -> GrowthGroups:
    """Test whether groups share a von Bertalanffy curve, or one of its parameters (Kimura 1980).

    The statistic is n ln(RSS shared / RSS separate), with one variance for all the groups. `by`
    names one of the records' other columns. Checked against R's `nls` and `lrtest`.
    """
    groups = checks.instance("fish", fish, FishRecords).groups(by)
    fits, curves = {}, list[VonBertalanffy]()
    for name in [name for name in groups if name != UNSTATED]:
        try:
            fits[name] = fit_growth(groups[name])
        except InputError as error:
            raise InputError(f"The group {name!r} has no growth curve: {error}") from None
        if not (curve := fits[name].curve):
            raise InputError(f"The group {name!r} shows no plateau, so leave it out of the test.")
        curves.append(curve)
    ages, lengths = np.hstack([np.empty((2, 0)), *(fit._points for fit in fits.values())])
    if len(fits) < 2 or (left := ages.size - 3 * len(fits)) < 1:
        raise InputError(f"by={by!r} must split the fish into two or more groups of 4 or more.")
    group = np.arange(len(fits)).repeat([fit.fish for fit in fits.values()])
    separate, rows = sum(fit.rss for fit in fits.values()), {}
    for name, shared in _SHARED.items():
        rss, df = _rss(ages, lengths, group, curves, shared), len(shared) * (len(fits) - 1)
        ratio = max(rss / separate, 1)
        chi_squared, f = ages.size * math.log(ratio), (ratio - 1) * left / df
        rows[name] = [
            rss,
            chi_squared,
            df,
            special.chdtrc(df, chi_squared),
            f,
            special.fdtrc(df, left, f),
        ]
    columns = ["rss", "chi_squared", "df", "p", "f", "f_p"]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
    return GrowthGroups(
        fits, {n: float(row[3]) for n, row in rows.items()}, table, simulated=fish.simulated
    )


def _rss(
    ages: Floats,
    lengths: Floats,
    group: Ints,
    curves: list[VonBertalanffy],
    shared: tuple[int, ...],
) -> float:
    """Return the least residual sum when the `shared` parameters are the same in every group."""
    slots = np.arange(3 * len(curves)).reshape(-1, 3)
    slots[:, shared] = slots[0, shared]
    slots = np.unique(slots, return_inverse=True)[1].reshape(-1, 3)

    def residuals(values: Floats) -> Floats:
        linf, k, t0 = values[slots][group].T
        return linf * -np.expm1((-k * (ages - t0)).clip(max=50)) - lengths

    costs = []
    for curve in curves:
        start = np.empty(slots.max() + 1)
        start[slots] = curve.linf, curve.k, curve.t0
        costs.append(optimize.least_squares(residuals, start, method="lm", ftol=1e-14).cost)
    return 2 * min(costs)
