"""What the catch curves on age and on length share: the line, its Z and its warnings."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fishlab._core import style
from fishlab._core.checks import Floats, InputError, Interval, Mask
from fishlab._core.regression import Line
from fishlab._core.result import PER_YEAR, Result, Row, frozen
from fishlab._core.warnings import CatchCurveWarning, FishlabWarning

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FEWEST_POINTS = 3
_ENOUGH_POINTS = 4


@frozen
class CatchCurve(Result):
    """A line through `log_catch` against `age`, over the points marked `used`.

    `z` is minus its slope. It is None when the line does not fall.
    """

    z: float | None
    z_interval: Interval | None
    z_se: float
    intercept: float
    slope: float
    r_squared: float
    age: Floats
    log_catch: Floats
    used: Mask
    level: float

    _title = "Catch curve"

    def _rows(self) -> list[Row]:
        return [
            Row("z", self.z, PER_YEAR, self.z_interval),
            Row("r_squared", self.r_squared),
            Row("points", int(self.used.sum())),
        ]

    def _notes(self) -> list[str]:
        return [f"Fitted to ages {self.age[self.used][0]:g} to {self.age[self.used][-1]:g}."]

    def _draw(self, ax: Axes) -> None:
        x, y, used = self.age, self.log_catch, self.used
        style.used_and_unused(ax, x, y, used)
        label = f"$Z$ = {self.z:.2f} per year" if self.z else "The line does not fall"
        ax.plot(x[used], self.intercept + self.slope * x[used], "-", color=style.RED, label=label)
        ax.set(xlabel="Age (years)", ylabel="ln(number caught)")
        ax.legend()


def line_fields(line: Line, level: float) -> dict[str, Any]:
    """Return the fields of a CatchCurve that come from its line."""
    low, high = line.slope_interval(level)
    falls = line.slope < 0
    return {
        "z": -line.slope if falls else None,
        "z_interval": (-high, -low) if falls else None,
        "z_se": line.slope_se,
        "intercept": line.intercept,
        "slope": line.slope,
        "r_squared": line.r_squared,
        "level": level,
    }


def doubts(line: Line) -> list[FishlabWarning]:
    found: list[FishlabWarning] = []
    if line.slope >= 0:
        found.append(
            CatchCurveWarning(
                "The catch does not fall with age over this range, so it gives no Z. "
                "Start the range after the peak of the catch."
            )
        )
    if line.df + 2 < _ENOUGH_POINTS:
        found.append(
            CatchCurveWarning(
                f"The line rests on {line.df + 2} points, so Z is poorly known. "
                "Sample more of the older fish, or for lengths use finer classes."
            )
        )
    return found


def require_points(name: str, used: Mask) -> None:
    if used.sum() < FEWEST_POINTS:
        raise InputError(
            f"A catch curve needs at least {FEWEST_POINTS} usable points, and the range of "
            f"{name} holds {used.sum()}. Give a wider range as {name}=(low, high)."
        )
