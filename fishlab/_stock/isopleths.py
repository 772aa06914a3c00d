"""Contours of yield over fishing pressure and size at capture."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from fishlab._core.checks import Floats
from fishlab._core.result import Result, Row, frozen

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@frozen
class Isopleths(Result):
    """`yields` has one row for each value of `capture` and one column for each of `fishing`."""

    fishing: Floats
    capture: Floats
    yields: Floats
    _labels: tuple[str, str, str]
    _units: tuple[str, str, str | None]

    _title = "Yield isopleths"

    def to_frame(self) -> pd.DataFrame:
        """Return the yields, indexed by size or age at capture."""
        return self._labelled(pd.DataFrame(self.yields, self.capture, self.fishing))

    def _rows(self) -> list[Row]:
        row, column = divmod(int(self.yields.argmax()), self.fishing.size)
        return [
            Row("highest_yield", self.yields.max(), self._units[2]),
            Row("at_fishing", self.fishing[column], self._units[0]),
            Row("at_capture", self.capture[row], self._units[1]),
        ]

    def _notes(self) -> list[str]:
        return ["The highest point on this grid, usually on its edge. It is not a reference point."]

    def _draw(self, ax: Axes) -> None:
        filled = ax.contourf(self.fishing, self.capture, self.yields, levels=10)
        ax.contour(filled, colors="white", linewidths=0.5)
        ax.figure.colorbar(filled, ax=ax, label=self._labels[2])
        ax.set(xlabel=self._labels[0], ylabel=self._labels[1])
