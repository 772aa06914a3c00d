"""The length-converted catch curve, and the selection ogive that it implies."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from fishlab._core import checks
from fishlab._core.checks import Floats, Interval, Mask
from fishlab._core.regression import fit_line
from fishlab._core.result import Row, frozen
from fishlab._core.warnings import FishAboveLinfWarning, FishlabWarning, emit
from fishlab._growth.curve import VonBertalanffy, in_units_of
from fishlab._growth.ogive import AgeOgive
from fishlab._mortality import catch_curve
from fishlab._mortality.catch_curve import FEWEST_POINTS, CatchCurve
from fishlab._samples.frequency import LengthFrequency

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NEAR_LINF = 0.9  # beyond this share of L∞, length says little about age
_FEWEST_FISH = 5


@frozen
class LengthCatchCurve(CatchCurve):
    """A catch curve on ages read from `curve`, over the midlengths in `lengths`.

    `selection` is the gear's ogive on age, and `l50`, `l75` and `l95` are lengths on it. All are
    None when fewer than two classes below the range show partial selection.
    """

    lengths: Interval
    selection: AgeOgive | None
    curve: VonBertalanffy

    _title = "Length-converted catch curve"

    @property
    def l50(self) -> float | None:
        return self._length_selected(0.5)

    @property
    def l75(self) -> float | None:
        return self._length_selected(0.75)

    @property
    def l95(self) -> float | None:
        return self._length_selected(0.95)

    def _length_selected(self, share: float) -> float | None:
        if self.selection is None:
            return None
        age = self.selection.t50 + math.log(share / (1 - share)) / self.selection.slope
        return float(self.curve.length(age))

    def _rows(self) -> list[Row]:
        unit = self.curve.unit
        return [*super()._rows(), Row("l50", self.l50, unit), Row("l95", self.l95, unit)]

    def _notes(self) -> list[str]:
        return [
            f"Fitted to the classes with midlengths {self.lengths[0]:g} to {self.lengths[1]:g}."
        ]

    def _draw(self, ax: Axes) -> None:
        super()._draw(ax)
        ax.set_xlabel("Age (years)" if self.curve.t0 else "Relative age (years)")
        ax.set_ylabel("ln(number caught / years in class)")


def length_catch_curve(
    sample: LengthFrequency,
    curve: VonBertalanffy,
    *,
    lengths: Interval | None = None,
    level: float = 0.95,
) -> LengthCatchCurve:
    """Estimate Z from ln(N / dt) against the age of each length class (Pauly 1983).

    The samples are summed, and dt is the time a fish takes to grow through a class. The interval
    takes the growth curve as exact, and seasonal growth is ignored. Checked against TropFishR,
    which always drops the last class and reports a rising line as a positive Z; this does neither.

    Parameters
    ----------
    lengths
        The first and last midlength to use. By default the range starts one class past the
        highest point, and ends at the last class that holds 5 fish and lies below 90% of L∞.
        If that leaves under three classes, it takes in the highest point, then sparser classes.
    """
    sample = checks.instance("sample", sample, LengthFrequency)
    curve = in_units_of(curve, sample)
    mid, fish = sample.midlengths, sample.totals
    age = curve.age(np.where(mid < curve.linf, mid, np.nan))
    years_in_class = np.diff(curve.age(np.where(sample.edges < curve.linf, sample.edges, np.nan)))
    y = np.log(np.where(fish > 0, fish, np.nan) / years_in_class)
    if lengths is None:
        used = _descending_limb(y, fish, mid <= _NEAR_LINF * curve.linf)
    else:
        used = np.isfinite(y) & checks.within(mid, checks.span("lengths", lengths, low=0))
    catch_curve.require_points("lengths", used)
    line = fit_line(age[used], y[used], "lengths")
    first = int(used.argmax())
    selected = np.exp(y - line.intercept - line.slope * age)[:first]
    return LengthCatchCurve(
        **catch_curve.line_fields(line, level),
        age=age,
        log_catch=y,
        used=used,
        lengths=(float(mid[first]), float(mid[used][-1])),
        selection=_selection(age[:first], selected) if line.slope < 0 else None,
        curve=curve,
        warnings=emit(*catch_curve.doubts(line), *fish_above_linf(sample, curve.linf)),
        simulated=sample.simulated or curve.simulated,
    )


def _descending_limb(y: Floats, fish: Floats, well_below_linf: Mask) -> Mask:
    usable = np.isfinite(y) & well_below_linf
    position = np.arange(y.size)
    peak = np.where(usable, y, -np.inf).argmax()
    well_sampled = position <= position[usable & (fish >= _FEWEST_FISH)].max(initial=-1)
    for chosen in ((position > peak) & well_sampled, (position >= peak) & well_sampled):
        if (usable & chosen).sum() >= FEWEST_POINTS:
            return np.asarray(usable & chosen)
    return np.asarray(usable & (position >= peak))


def _selection(age: Floats, selected: Floats) -> AgeOgive | None:
    partial = (selected > 0) & (selected < 1)
    if partial.sum() < 2:
        return None
    line = fit_line(age[partial], np.log(1 / selected[partial] - 1), "lengths")
    return AgeOgive(-line.intercept / line.slope, slope=-line.slope) if line.slope < 0 else None


def fish_above_linf(
    sample: LengthFrequency, linf: float, ignored_share: float = 0
) -> list[FishlabWarning]:
    share = sample.totals[sample.edges[:-1] >= linf].sum() / sample.fish
    if share <= ignored_share:
        return []
    return [
        FishAboveLinfWarning(
            f"{100 * share:.2g}% of the fish are longer than L∞ ({linf:.4g}), and have no age on "
            "the curve. A few are normal; many mean that L∞, and so Z, is too low."
        )
    ]
