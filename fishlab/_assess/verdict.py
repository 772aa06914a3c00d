"""From the draws to intervals, a verdict in plain words, and what it depends on."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from fishlab._assess.run import Run
from fishlab._assess.stock import TARGET_SPR

SURE = 0.8  # the share of draws that makes a verdict
_MOST_FAILED = 0.2
_REFERENCES = {
    "f40": ("F40%", f"the rate that leaves {TARGET_SPR:.0%} of an unfished stock's spawning"),
    "f01": ("F0.1", "the rate past which more fishing adds little catch"),
    "m": ("M", "natural mortality, which is only a rough guide to a safe F"),
}
_HEADLINES = {
    "overfishing": "This stock is probably being fished too hard.",
    "no_overfishing": "This stock is probably not being fished too hard.",
    "uncertain": "The data cannot tell whether this stock is being fished too hard.",
    "unsupported": "These data do not support a verdict.",
}
_INPUTS = {
    "growth": ["linf", "k"],
    "natural mortality": ["m"],
    "total mortality": ["z"],
    "selectivity": ["capture_l50", "capture_l95"],
    "maturity": ["maturity_l50", "maturity_l95"],
    "the length-weight exponent": ["b"],
}
_SOURCES_OF_M = {
    "hamel_cope": "a greatest age of {0.max_age:g} years",
    "pauly": "growth and a temperature of {0.temperature:g} °C. The greatest age would do better",
    "then_growth": "growth alone. The species' greatest age would do better",
}
_TO_IMPROVE = {
    "growth": "Ages, from both small and large fish, would help most.",
    "natural mortality": "A direct estimate of M, from tagging or a lightly fished area, "
    "would help most. More lengths would not.",
    "total mortality": "More old fish, sampled over more years, would help most.",
}


def interval(value: float, drawn: "pd.Series[float]") -> tuple[float | None, float | None]:
    """Return the middle 95% of the draws, stretched to hold `value`. None is no limit."""
    if (drawn := drawn.dropna()).size < 2:
        return None, None
    low, high = np.quantile(drawn, [0.025, 0.975], method="inverted_cdf")
    return float(min(low, value)), None if math.isinf(high) else float(max(high, value))


def reference_of(run: Run) -> str | None:
    return next((name for name in _REFERENCES if run.has("f", name)), None)


def pressure(draws: pd.DataFrame, reference: str) -> "pd.Series[float]":
    """Return F over its reference point, in each draw that has both."""
    return (draws["f"] / draws[reference]).dropna()


def judge(run: Run, draws: pd.DataFrame) -> dict[str, Any]:
    if (reference := reference_of(run)) is None:
        missing = "Natural mortality" if run.has("z") or run.has("f") else "Total mortality"
        return unsupported([f"{missing} could not be estimated. The steps not run say why."])
    ratio, objections = pressure(draws, reference), list(run.objections)
    if (failed := 1 - ratio.size / len(draws)) > _MOST_FAILED:
        objections.append(f"{failed:.0%} of the draws failed")
    if objections:
        why = f"The reason: {'; and '.join(objections)}. Do not set rules from these numbers."
        light = ["Fishing may be light, or M may be too high."] * (run.values["f"] < 0)
        return unsupported([why, *light])
    symbol, meaning = _REFERENCES[reference]
    share, limit = float((ratio > 1).mean()), run.values[reference]
    rate = "has no upper limit here" if math.isinf(limit) else f"is {limit:.2g}"
    lines = [f"Fishing mortality F is {run.values['f']:.2g} a year. {symbol}, {meaning}, {rate}."]
    if ratio.nunique() > 1:
        lines.append(f"F exceeds {symbol} in {_percent(share)} of {ratio.size:,} draws.")
    else:
        lines.append("Every input was taken as exact, so this verdict has no measure of doubt.")
    too_hard = run.values["f"] > limit
    agreeing = (ratio > 1) == too_hard
    status = "overfishing" if too_hard else "no_overfishing"
    if agreeing.mean() < SURE:
        status = "uncertain"
    elif (possible := agreeing[draws["f"] >= 0].mean()) < SURE:
        lines.append(
            f"This leans on draws that put M above Z, which count as no fishing. In the rest, F "
            f"exceeds {symbol} in {1 - possible:.0%}, so a better M could change the verdict."
        )
    shares = sensitivity(draws, ratio)
    lines += [*_advice(run, draws), *_caveats(run, shares)]
    return _verdict(status, lines, share, reference, shares)


def _caveats(run: Run, shares: dict[str, float]) -> Iterator[str]:
    if shares:
        most = max(shares, key=lambda name: shares[name])
        yield f"The verdict depends most on {most}. {_TO_IMPROVE.get(most, '')}".strip()
    if source := _SOURCES_OF_M.get(run.methods["m"]):
        yield f"M ({run.values['m']:.2g}) was predicted from {source.format(run.settings)}."
    if shares and run.settings.supplied.keys() - ({"m"} if run.settings.m_sd else set()):
        yield "Values that were supplied are taken as exact, so the true doubt is greater."
    times = run.fish._times() if run.fish else run.lengths().times if run.counts else None
    if (
        times is not None
        and np.isfinite(times).any()
        and (years := np.nanmax(times) - np.nanmin(times)) > 2
    ):
        yield f"The samples span {years:.0f} years, so this is the average state over them."


def unsupported(lines: list[str]) -> dict[str, Any]:
    return _verdict("unsupported", lines)


def _verdict(
    status: str,
    lines: list[str],
    probability: float | None = None,
    reference: str | None = None,
    shares: dict[str, float] | None = None,
) -> dict[str, Any]:
    return {
        "status": status,
        "headline": _HEADLINES[status],
        "explanation": lines,
        "probability": probability,
        "reference": reference,
        "sensitivity": shares or {},
    }


def _percent(share: float) -> str:
    """Keep "nearly all" from rounding to all."""
    return "over 99%" if 0.995 <= share < 1 else "under 1%" if 0 < share < 0.005 else f"{share:.0%}"


def _advice(run: Run, draws: pd.DataFrame) -> Iterator[str]:
    if not run.has("best_yield_size"):
        yield "The steps not run say what a firmer verdict and a size limit need."
        return
    unit, caught_from = run.settings.unit or "(in the file's unit)", run.values["capture_l50"]
    if not run.has("size_limit"):
        if (size := run.values["best_yield_size"]) > caught_from:
            yield f"A minimum size of {size:.3g} {unit} would give the most catch at this F."
        yield "Give maturity data, or maturity_l50, to judge spawning."
        return
    low, high = interval(run.values["spr"], draws["spr"])
    ends = f" (95% interval {low:.0%} to {high:.0%})" if low != high else ""
    yield f"The stock keeps {run.values['spr']:.0%} of its unfished spawning{ends}."
    size, safer = run.values["size_limit"], draws["size_limit"].quantile(SURE)
    advice = f"At the best estimates, no size limit is needed to keep {TARGET_SPR:.0%}."
    if size:
        advice = f"A minimum size of {size:.3g} {unit} would leave {TARGET_SPR:.0%} at this F."
    if safer > 1.005 * size:
        advice += f" To be {SURE:.0%} sure of that takes a minimum of {safer:.3g} {unit}."
    yield advice


def sensitivity(draws: pd.DataFrame, ratio: "pd.Series[float]") -> dict[str, float]:
    """Return the share of the spread of F / reference that each input adds, in the steps' order."""
    if ratio.nunique() < 10:
        return {}
    ranks = draws.loc[ratio.index].rank()
    target = (ratio.rank() - ratio.rank().mean()).to_numpy()
    design, shares, explained = np.ones((ratio.size, 1)), {}, 0.0
    for name, columns in _INPUTS.items():
        varied = [c for c in columns if c in ranks and ranks[c].nunique(dropna=False) > 1]
        if varied:
            design = np.c_[design, ranks[varied].fillna(ratio.size / 2)]
            left = target - design @ np.linalg.lstsq(design, target)[0]
            now = float(1 - left @ left / (target @ target))
            shares[name], explained = max(now - explained, 0), now
    return shares
