"""Simple indicators of a stock's state from the lengths in its catch."""

import numpy as np

from fishlab._core import checks
from fishlab._core.result import Result, Row, frozen
from fishlab._lengths.defaults import length_quantile, require_linf_above_median
from fishlab._samples.frequency import LengthFrequency

# What each indicator is, and the value that a healthy stock reaches.
INDICATORS = {
    "p_mature": ("Share longer than the maturity length", "near 1"),
    "p_optimal": ("Share within 10% of the optimal length", "near 1"),
    "p_mega": ("Share over 10% above the optimal length", "above 0.3"),
    "lc_over_lmat": ("Length at first capture / maturity length", "above 1"),
    "l25_over_lmat": ("Lower quartile / maturity length", "above 1"),
    "lmax5_over_linf": ("Mean of the longest 5% / L∞", "above 0.8"),
    "lmean_over_lopt": ("Mean length / optimal length", "near 1"),
    "lmean_over_lfm": ("Mean length / its value when F = M", "1 or more"),
}


@frozen
class LengthIndicators(Result):
    """The indicators' `values`, the optimal length `lopt`, and the length at first capture `lc`."""

    values: dict[str, float]
    lopt: float
    lc: float

    _title = "Length indicators"

    def _rows(self) -> list[Row]:
        return [Row(name, value, "ratio") for name, value in self.values.items()]

    def _notes(self) -> list[str]:
        return [
            f"{name}: {INDICATORS[name][0]}; healthy if {INDICATORS[name][1]}."
            for name in self.values
        ]


def length_indicators(
    sample: LengthFrequency,
    *,
    linf: float,
    maturity_l50: float | None = None,
    m_over_k: float = 1.5,
) -> LengthIndicators:
    """Return Froese's (2004) three shares and the ICES (2015) ratios. Lengths are in one unit.

    Lopt = 3 L∞ / (3 + M/K). Lc is the lower edge of the first class that holds half as many fish
    as the fullest. The mean length is that of the fish above Lc, and when F = M it would be
    (L∞ + 2 (M/K) Lc) / (1 + 2 M/K). Fish are taken to be spread evenly within each class.

    Examples
    --------
    >>> sample = LengthFrequency([15, 25, 35, 45], [10, 50, 30, 10])
    >>> length_indicators(sample, linf=50, maturity_l50=30).values["p_mature"]
    0.4
    """
    checks.instance("sample", sample, LengthFrequency)
    require_linf_above_median(linf := checks.positive("linf", linf), sample)
    ratio, fish = checks.positive("m_over_k", m_over_k), sample.totals

    def above(length: float) -> float:
        return float(
            np.interp(length, sample.edges, np.r_[fish[::-1].cumsum()[::-1], 0]) / sample.fish
        )

    def mean_above(length: float) -> float:
        edges = sample.edges.clip(min=length)
        return float(
            np.average(
                edges[:-1] + edges[1:], weights=fish * np.diff(edges) / np.diff(sample.edges)
            )
            / 2
        )

    lopt, lc = 3 * linf / (3 + ratio), float(sample.edges[(fish >= fish.max() / 2).argmax()])
    values = {
        "p_optimal": above(0.9 * lopt) - above(1.1 * lopt),
        "p_mega": above(1.1 * lopt),
        "lmax5_over_linf": mean_above(length_quantile(sample, 0.95)) / linf,
        "lmean_over_lopt": mean_above(lc) / lopt,
        "lmean_over_lfm": mean_above(lc) * (1 + 2 * ratio) / (linf + 2 * ratio * lc),
    }
    if maturity_l50 is not None:
        mature = checks.positive("maturity_l50", maturity_l50)
        values |= {"p_mature": above(mature), "lc_over_lmat": lc / mature}
        values["l25_over_lmat"] = length_quantile(sample, 0.25) / mature
    ordered = {name: values[name] for name in INDICATORS if name in values}
    return LengthIndicators(ordered, lopt, lc, simulated=sample.simulated)
