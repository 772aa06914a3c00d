"""A sheet of text cells. Each column keeps its distinct texts once, so each is parsed once."""

import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishlab._core.checks import Ints, Mask


@dataclass(frozen=True)
class Cells:
    """One column: `texts[codes]`."""

    codes: Ints
    texts: NDArray[np.object_]

    @classmethod
    def of(cls, values: Any) -> "Cells":
        codes, distinct = pd.factorize(np.asarray(values, dtype=object))
        return cls(codes, np.array([*map(as_text, distinct), ""], dtype=object))  # -1 is missing

    def take(self, rows: Any) -> "Cells":
        codes, used = pd.factorize(self.codes[rows])
        return Cells(codes, self.texts[used])

    def map(self, function: Callable[[str], Any], dtype: Any = object) -> Any:
        return np.array([function(text) for text in self.texts], dtype=dtype)[self.codes]

    @property
    def values(self) -> NDArray[np.object_]:
        return self.texts[self.codes]

    @property
    def filled(self) -> Mask:
        return (self.texts != "")[self.codes]

    def some(self, count: int = 300) -> list[str]:
        """Return up to `count` non-empty cells, evenly spread."""
        codes = self.codes[self.filled]
        return list(self.texts[codes[:: max(codes.size // count, 1)]])


@dataclass
class Grid:
    """`delimiter` is None for a workbook or DataFrame, whose numbers have a decimal point."""

    columns: list[Cells]
    name: str = ""
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of_rows(cls, rows: Iterable[Any], **described: Any) -> "Grid":
        frame = pd.DataFrame(rows, dtype=object)
        return cls([Cells.of(frame[name]) for name in frame], **described)

    @property
    def height(self) -> int:
        return self.columns[0].codes.size if self.columns else 0

    def row(self, number: int) -> list[str]:
        return [column.texts[column.codes[number]] for column in self.columns]


def as_text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip().strip("\u200b\ufeff")
    if isinstance(value, float | np.floating):
        return f"{value:.12g}"
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, pd.Interval):
        return f"{value.left}-{value.right}"
    return str(value)
