"""The figures of an assessment as plain values, so that a saved one can draw them again."""

import math
from typing import Any

import numpy as np
import pandas as pd

from fishlab._assess import biology, verdict
from fishlab._assess.methods import QUANTITIES
from fishlab._assess.run import Run
from fishlab._assess.stock import TARGET_SPR, under_size_limits
from fishlab._core import units
from fishlab._growth.curve import VonBertalanffy

Figure = dict[str, Any]
_MOST_POINTS = 3000
_AGE, _F = "Age (years)", "Fishing mortality F (per year)"


def figures_of(run: Run, draws: pd.DataFrame, judged: dict[str, Any]) -> list[Figure]:
    makers = (_catch, _cohorts, _growth, _weight, _ogives, _catch_curve, _per_recruit, _size_limit)
    found = [_pressure(draws, judged), _sensitivity(judged), *(maker(run) for maker in makers)]
    return [figure for figure in found if figure]


def _figure(name: str, caption: str, x: str, y: str, *layers: dict[str, Any] | None) -> Figure:
    return {"name": name, "caption": caption, "x": x, "y": y, "layers": [*filter(None, layers)]}


def _layer(kind: str, label: str, x: Any, y: Any = ()) -> dict[str, Any]:
    def listed(values: Any) -> list[Any]:
        return [float(f"{v:.7g}") if math.isfinite(v) else None for v in np.ravel(values)]

    return {"kind": kind, "label": label, "x": listed(x), "y": listed(y)}


def _fish(x: Any, y: Any) -> dict[str, Any]:
    every = -(-len(x) // _MOST_POINTS)
    return _layer("dots", "Fish" if every == 1 else f"One fish in {every}", x[::every], y[::every])


def _mark(run: Run, name: str, label: str) -> dict[str, Any] | None:
    shown = 0 < run.values.get(name, 0) < math.inf
    return _layer("vertical", label, run.values[name]) if shown else None


def _length(run: Run) -> str:
    return units.length_label(run.settings.unit, run.settings.length_type)


def _pressure(draws: pd.DataFrame, judged: dict[str, Any]) -> Figure | None:
    if not judged["sensitivity"]:
        return None
    ratio = verdict.pressure(draws, judged["reference"])
    top = max(math.ceil(ratio.quantile(0.95)), 2)
    step = next(s for s in (0.1, 0.2, 0.5, 1) if top / s <= 40 or s == 1)
    top = min(top, 40)
    counts, edges = np.histogram(ratio.clip(0, top), round(top / step), (0, top))
    symbol, split = QUANTITIES[judged["reference"]][0].split(", ")[-1], round(1 / step)
    return _figure(
        "verdict",
        f"Each draw is one state of the stock that the data allow. Those right of 1 are fished "
        f"harder than {symbol}. The end bars also hold the draws beyond them.",
        f"F / {symbol}",
        "Draws",
        _layer("bars", "Within the limit", edges[: split + 1], counts[:split]),
        _layer("warning_bars", "Fished too hard", edges[split:], counts[split:]),
    )


def _sensitivity(judged: dict[str, Any]) -> Figure | None:
    if not (shares := judged["sensitivity"]):
        return None
    layer = _layer("named_bars", "", [100 * share for share in shares.values()])
    return _figure(
        "sensitivity",
        "Where the doubt in the verdict comes from.",
        "Share of the doubt (%)",
        "",
        layer | {"names": [name.removeprefix("the ").capitalize() for name in shares]},
    )


def _catch(run: Run) -> Figure | None:
    if run.counts is None:
        return None
    return _figure(
        "catch",
        "The lengths of the catch."
        + " Fish left of the maturity line have mostly not yet spawned." * run.has("maturity_l50"),
        _length(run),
        "Number of fish",
        _layer("grey_bars", "Catch", run.counts.edges, run.counts.totals),
        _mark(run, "maturity_l50", "Half are mature"),
        _mark(run, "linf", "L∞"),
    )


def _cohorts(run: Run) -> Figure | None:
    if not (both := run.fits.get("lengths")):
        return None
    sample = both.elefan.sample
    times = np.linspace(sample.times.min() - 0.03, sample.times.max() + 0.1, 60)
    bars = _layer("histograms", "", sample.times, (sample.counts / sample.counts.max(axis=0)).T)
    dated = sample.dates is not None
    names = sample.dates.astype(str).tolist() if dated else list(sample.labels)
    layers = [bars | {"edges": sample.edges.tolist(), "names": names, "dated": dated}]
    for label, fit in (("Cohort model", both.cohorts), ("ELEFAN", both.elefan)):
        if fit:
            oldest = min(math.ceil(2.5 / fit.curve.k), 10)
            cohorts = np.arange(math.floor(times[0]) - oldest, times[-1])[:, None]
            lengths = fit.curve.length_on(np.r_[times, np.nan], cohorts)
            lengths = np.where(lengths > 0, lengths, np.nan)
            layers.append(
                _layer("line", label, np.tile(np.r_[times, np.nan], len(cohorts)), lengths)
            )
    caption = "Each sample's lengths. A good growth curve runs through the peaks."
    return _figure("cohorts", caption, "Sample", _length(run), *layers)


def _growth(run: Run) -> Figure | None:
    fit = run.fits.get("ages")
    if "lengths" in run.fits or not (fit or run.has("linf", "k")):
        return None
    layers = [_fish(*fit._points)] if fit else []
    if run.has("linf", "k"):
        curve = VonBertalanffy(run.values["linf"], run.values["k"], run.values.get("t0", 0))
        oldest = 1.05 * fit._points[0].max() if fit else curve.longevity
        ages = np.linspace(max(curve.t0, 0), oldest, 80)
        layers.append(_layer("line", "Growth curve", ages, curve.length(ages)))
    return _figure("growth", "Length at each age.", _AGE, _length(run), *layers)


def _weight(run: Run) -> Figure | None:
    if not (fit := run.fits.get("length_weight")):
        return None
    lengths = np.linspace(0, fit._points[0].max(), 60)
    return _figure(
        "weight",
        "Weight at each length.",
        _length(run),
        units.labelled("Weight", biology.weight_unit(run)),
        _fish(*fit._points),
        _layer("line", "Fitted", lengths, run.values["a"] * lengths ** run.values["b"]),
    )


def _ogives(run: Run) -> Figure | None:
    labels = {"maturity": "Mature", "capture": "Kept by the gear"}
    if not run.has("maturity_l50"):
        return None
    ogives = {label: run.ogive(kind) for kind, label in labels.items() if run.has(f"{kind}_l50")}
    lengths = np.linspace(0, 1.4 * max(ogive.l95 for ogive in ogives.values()), 120)
    layers = [_layer("line", label, lengths, ogive(lengths)) for label, ogive in ogives.items()]
    if fit := run.fits.get("maturity"):
        layers.append(_layer("rings", "Mature, by class", *fit._by_class()))
    caption = "Maturity and capture. Where capture rises first, fish are caught before they spawn."
    return _figure("maturity", caption, _length(run), "Share of fish", *layers)


def _catch_curve(run: Run) -> Figure | None:
    if run.methods.get("z") == "chapman_robson":
        ages, catch, fit = run.fits["z_ages"]
        logs = np.log(np.where(catch > 0, catch, np.nan))
        used, labels = ages >= fit.ages[0], (_AGE, "ln(number caught)")
        line = np.log(catch[used].sum() * -math.expm1(-fit.z)) - fit.z * (ages[used] - fit.ages[0])
    elif run.methods.get("z") == "catch_curve":
        fit = run.fits["catch_curve"]
        ages, logs, used = fit.age, fit.log_catch, fit.used
        labels = ("Relative age (years)", "ln(number caught / years in class)")
        line = fit.intercept + fit.slope * ages[used]
    else:
        return None
    return _figure(
        "catch_curve",
        "The catch curve. The steeper it falls, the faster the fish die.",
        *labels,
        _layer("points", "Used", ages[used], logs[used]),
        _layer("rings", "Not used", ages[~used], logs[~used]),
        _layer("line", f"Z = {fit.z:.2f} per year", ages[used], line),
    )


def _per_recruit(run: Run) -> Figure | None:
    if not (model := run.fits.get("per_recruit")):
        return None
    rates = np.linspace(0, max(1.5 * run.values.get("f", 0), 3 * model.m), 80)
    yields = model.yield_at(rates)
    spawning = run.has("f40") and _layer("line", "Spawning", rates, model.spr_at(rates))
    return _figure(
        "per_recruit",
        "Long-run catch and spawning at each rate of fishing, at the best estimates.",
        _F,
        "Share of the greatest value",
        _layer("line", "Catch", rates, yields / yields.max()),
        spawning or None,
        _mark(run, "f", "F today"),
        _layer("horizontal", "40% of spawning", TARGET_SPR) if spawning else None,
    )


def _size_limit(run: Run) -> Figure | None:
    if not run.has("best_yield_size") or run.values["f"] <= 0:
        return None
    lengths, yields, ratios = under_size_limits(run.fits["per_recruit"], run.values["f"])
    spawning = run.has("size_limit")
    return _figure(
        "size_limit",
        "Long-run catch and spawning under each minimum size, if F stays as it is.",
        units.labelled("Minimum size", run.settings.unit),
        "Share of the greatest value",
        _layer("line", "Catch", lengths, yields / yields.max()),
        _layer("line", "Spawning", lengths, ratios) if spawning else None,
        _mark(run, "size_limit", "Smallest limit that leaves 40%"),
        _layer("horizontal", "40% of spawning", TARGET_SPR) if spawning else None,
    )
