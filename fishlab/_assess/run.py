"""One pass through the steps: on the data as they are, or on one draw."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fishlab._assess.settings import Settings
from fishlab._core.checks import InputError
from fishlab._growth.curve import VonBertalanffy
from fishlab._growth.ogive import LengthOgive
from fishlab._samples.frequency import LengthFrequency
from fishlab._samples.records import FishRecords

SUPPLIED = "supplied"
_GROWTH = "growth (see that step, or give linf and k)"
_HOW_TO_GET = {
    "linf": _GROWTH,
    "k": _GROWTH,
    "m": "natural mortality (see that step)",
    "z": "total mortality (see that step, or give z)",
    "f": "fishing mortality (see that step, or give f)",
    "a": "the length-weight relation (from weights, or given as a and b)",
    "maturity_l50": "the length at maturity (from a maturity column, or given as maturity_l50)",
    "capture_l50": "the length at capture (from the catch, or given as capture_l50)",
}


@dataclass
class Run:
    """The data of one pass, and what its steps have found so far.

    A draw has an `rng`, and takes its choices of method from the `first` pass. A value of infinity
    is one with no upper limit, such as an Fmax with no peak.
    """

    settings: Settings
    fish: FishRecords | None
    counts: LengthFrequency | None
    rng: np.random.Generator | None = None
    first: Run | None = None
    values: dict[str, float] = field(default_factory=dict)
    methods: dict[str, str] = field(default_factory=dict)
    fits: dict[str, Any] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    objections: list[str] = field(default_factory=list)  # reasons to give no verdict

    def __post_init__(self) -> None:
        self.record(SUPPLIED, **self.settings.supplied)

    def record(self, method: str, **found: float) -> None:
        """Keep each value, unless it was supplied or found already."""
        if any(map(math.isnan, found.values())):
            raise InputError("The calculation gave no number. Check the data and the values given.")
        for name in [name for name in found if name not in self.values]:
            self.values[name], self.methods[name] = float(found[name]), method

    def has(self, *names: str) -> bool:
        return all(name in self.values for name in names)

    def need(self, *names: str) -> list[float]:
        if missing := {_HOW_TO_GET[name]: None for name in names if name not in self.values}:
            raise InputError(f"It needs {'; and '.join(missing)}.")
        return [self.values[name] for name in names]

    def lengths(self) -> LengthFrequency:
        if self.counts is None:
            raise InputError("It needs the lengths of a catch.")
        return self.counts

    def records(self, column: str, instead: str) -> FishRecords:
        if self.fish is None or not self.measured(column):
            raise InputError(f"It needs {instead}.")
        return self.fish

    def measured(self, column: str) -> int:
        """Return the number of fish that have a weight, an age or a maturity."""
        values = getattr(self.fish, column, None)
        return 0 if values is None else int(np.isfinite(values).sum())

    def curve(self) -> VonBertalanffy:
        """Return growth with ages counted from zero length: t0 changes no later step."""
        linf, k = self.need("linf", "k")
        return VonBertalanffy(
            linf, k, unit=self.settings.unit, length_type=self.settings.length_type
        )

    def ogive(self, kind: str) -> LengthOgive:
        (l50,) = self.need(f"{kind}_l50")
        return LengthOgive(l50, self.values[f"{kind}_l95"], unit=self.settings.unit)

    def noise(self, sd: float) -> float:
        """Return a normal error in a draw, and 0 in the first pass."""
        return self.rng.normal(0, sd) if self.rng else 0.0
