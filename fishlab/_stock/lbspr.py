"""The length-based spawning potential ratio (Hordyk et al. 2016)."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from fishlab._core import checks, style, units
from fishlab._core.checks import Floats, InputError
from fishlab._core.result import Result, Row, frozen
from fishlab._core.warnings import BoundWarning, emit
from fishlab._growth.ogive import LOGIT_95, LengthOgive
from fishlab._lengths.cohort_model import deviance_residuals
from fishlab._lengths.defaults import length_quantile, require_linf_above_median
from fishlab._samples.frequency import LengthFrequency

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GROUPS = np.linspace(-2, 2, 13)[:, None]  # each group's L∞, in SDs from the mean
_RECRUITS = np.exp(-(_GROUPS[:, 0] ** 2) / 2)
_LOWEST, _HIGHEST = np.log([0.01, 0.002, 1e-3]), np.log([1.0, 1.0, 50])


@frozen
class Lbspr(Result):
    """The `spr` of a steady stock with this `selectivity` and `f_over_m`.

    `proportions` is the share of its catch in each class of `midlengths`.
    """

    spr: float
    f_over_m: float
    selectivity: LengthOgive
    midlengths: Floats
    proportions: Floats
    _observed: Floats | None = None

    _title = "Length-based spawning potential ratio"

    def _rows(self) -> list[Row]:
        return [Row("spr", self.spr), Row("f_over_m", self.f_over_m), *self.selectivity._rows()[:2]]

    def _draw(self, ax: Axes) -> None:
        if self._observed is not None:
            width = np.diff(self.midlengths).min()
            ax.bar(self.midlengths, self._observed, width, color="#BBBBBB", label="Observed")
        ax.plot(
            self.midlengths, self.proportions, "-", color=style.BLUE, label=f"SPR = {self.spr:.2f}"
        )
        ax.set(xlabel=units.length_label(self.selectivity.unit), ylabel="Share of the catch")
        ax.legend()


class _Stock:
    """Growth-type groups on the sample's classes, extended down to 0 and up to the largest L∞."""

    def __init__(
        self, edges: Floats, linf: float, m_over_k: float, linf_cv: float, steps_per_class: int
    ) -> None:
        self.steps = checks.whole(
            "steps_per_class", checks.between("steps_per_class", steps_per_class, 1, 100)
        )
        edges = np.r_[np.linspace(edges[:-1], edges[1:], self.steps, False).T.ravel(), edges[-1]]
        self.m_over_k = checks.positive("m_over_k", m_over_k)
        self.relative = 1 + checks.between("linf_cv", linf_cv, 0, 0.3) * _GROUPS
        sizes, width = checks.positive("linf", linf) * self.relative, edges[1] - edges[0]
        if sizes.max() > 20_000 * width:
            raise InputError(f"linf ({linf:g}) is far beyond these lengths. Check its unit.")
        below = np.arange(edges[0] - width, -width * (1 - 1e-9), -width)[::-1].clip(min=0)
        above = np.arange(edges[-1] + width, sizes.max() + width, width)
        self.edges = np.r_[below, edges, above]
        self.given = slice(below.size, below.size + edges.size - 1)
        self.middles = (self.edges[:-1] + self.edges[1:]) / 2
        self.growth_time = -np.diff(np.log((sizes - self.edges).clip(min=1e-200)))  # K x years

    def standing(self, selected: Floats, f_over_m: float) -> Floats:
        """Return groups by steps: the fish alive. Each step has the selectivity of the last."""
        z_over_k = self.m_over_k * (1 + f_over_m * np.r_[0, selected[:-1]])
        deaths = z_over_k * self.growth_time
        return np.exp(deaths - deaths.cumsum(axis=1)) * -np.expm1(-deaths) / z_over_k

    def selected(self, l50: float, rise: float) -> Floats:
        return special.expit(LOGIT_95 * (self.middles - l50) / rise)

    def catch(self, l50: float, rise: float, f_over_m: float) -> Floats:
        """Return each given class's share of the whole catch, so the shares can sum below 1."""
        selected = self.selected(l50, rise)
        caught = _RECRUITS @ self.standing(selected, f_over_m) * selected
        return caught[self.given].reshape(-1, self.steps).sum(axis=1) / (caught.sum() + 1e-300)

    def result(self, gear: LengthOgive, f_over_m: float, maturity: LengthOgive) -> Lbspr:
        units.require_same_type(selectivity=gear.length_type, maturity=maturity.length_type)
        factor = units.matching_factor(gear.unit, maturity.unit, "The maturity ogive")
        eggs = maturity(factor * self.middles / self.relative) * self.middles**3
        shape = gear.l50, gear.l95 - gear.l50
        fished, unfished = (
            _RECRUITS @ (self.standing(self.selected(*shape), ratio) * eggs).sum(axis=1)
            for ratio in (f_over_m, 0)
        )
        proportions = self.catch(*shape, f_over_m)
        midlengths = self.middles[self.given].reshape(-1, self.steps).mean(axis=1)
        return Lbspr(float(fished / unfished), f_over_m, gear, midlengths, proportions)


def lbspr_equilibrium(
    midlengths: ArrayLike,
    *,
    linf: float,
    m_over_k: float,
    f_over_m: float,
    selectivity: LengthOgive,
    maturity: LengthOgive,
    linf_cv: float = 0.1,
    steps_per_class: int = 1,
) -> Lbspr:
    """Return the SPR and the catch that `lbspr`'s model predicts. Lengths are in one unit."""
    classes = LengthFrequency(np.asarray(midlengths), np.ones(np.shape(midlengths)))
    return _Stock(classes.edges, linf, m_over_k, linf_cv, steps_per_class).result(
        checks.instance("selectivity", selectivity, LengthOgive),
        checks.between("f_over_m", f_over_m, 0),
        checks.instance("maturity", maturity, LengthOgive),
    )


def lbspr(
    sample: LengthFrequency,
    *,
    linf: float,
    m_over_k: float,
    maturity: LengthOgive,
    linf_cv: float = 0.1,
    steps_per_class: int = 1,
) -> Lbspr:
    """Estimate selectivity, F / M and the spawning potential ratio from the pooled lengths.

    The stock is 13 groups with different L∞, and eggs go as the cube of length. `linf` is in the
    sample's unit. The R package fits one model and reports from a slightly different one; this
    uses one for both. Their SPRs differ by under 0.01 in six of seven checks, and 0.016 in one.

    Parameters
    ----------
    steps_per_class
        As in the R package, fishing starts one step late, which flatters SPR: by about 0.04 when
        a step is 5% of L∞. With steps of 0.5% of L∞, as `assess` uses, little is left.
    """
    checks.instance("maturity", maturity, LengthOgive)
    checks.instance("sample", sample, LengthFrequency)
    stock = _Stock(sample.edges, linf, m_over_k, linf_cv, steps_per_class)
    require_linf_above_median(linf, sample)
    scale, counts = np.array([linf, linf, 1]), np.r_[sample.totals, 0]

    def residuals(logs: Floats) -> Floats:
        shares = stock.catch(*np.exp(logs) * scale)
        shares = np.r_[shares, 1 - shares.sum()]  # no fish was caught outside the classes
        return deviance_residuals(counts, sample.fish * (shares + 1e-6))

    first, common = (length_quantile(sample, share) / linf for share in (0.15, 0.5))
    start = np.log([first, max(common - first, 0.02), 1]).clip(_LOWEST + 0.01, _HIGHEST - 0.01)
    found = optimize.least_squares(residuals, start, bounds=(_LOWEST, _HIGHEST), ftol=1e-5)
    l50, rise, f_over_m = (np.exp(found.x) * scale).tolist()
    gear = LengthOgive(l50, l50 + rise, unit=sample.unit, length_type=sample.length_type)
    doubt = BoundWarning(
        "LBSPR ran to the limit of F / M or of selectivity, so these lengths do not suit it. "
        "Check L∞, and whether the gear misses large fish."
    )
    return replace(
        stock.result(gear, f_over_m, maturity),
        _observed=sample.totals / sample.fish,
        warnings=emit(doubt) if (found.x > _HIGHEST - math.log(1.02)).any() else (),
        simulated=sample.simulated,
    )
