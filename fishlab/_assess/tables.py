"""The tables of an assessment beside its estimates, as plain values."""

import math
from collections.abc import Iterable
from typing import Any

from fishlab._assess import biology
from fishlab._assess.growth_from_lengths import ELEFAN_RESAMPLES
from fishlab._assess.run import Run
from fishlab._core.checks import InputError
from fishlab._core.result import format_number
from fishlab._core.warnings import collecting
from fishlab._growth.alternatives import compare_growth_models
from fishlab._growth.groups import compare_growth_groups
from fishlab._growth.length_weight import LengthWeight
from fishlab._lengths.defaults import class_width
from fishlab._samples.describe import Sample
from fishlab._samples.records import FishRecords
from fishlab._stock.thompson_bell import thompson_bell

Table = dict[str, Any]
_M_NAMES = {
    "hamel_cope": "Hamel and Cope 2022, from the greatest age",
    "then_age": "Then et al. 2015, from the greatest age",
    "hoenig": "Hoenig 1983, from the greatest age",
    "then_growth": "Then et al. 2015, from growth",
    "pauly": "Pauly 1980, from growth and temperature",
    "jensen": "Jensen 1996, from K",
    "alverson_carney": "Alverson and Carney 1975, from K and the greatest age",
    "gislason": "Gislason et al. 2010, at the mean length",
    "lorenzen": "Lorenzen 1996, at the mean length",
}


def tables_of(run: Run) -> list[Table]:
    makers = {"lengths": _estimators, "ages": _models, "m": _natural_mortality, "vpa": _effort}
    return [maker(run) for name, maker in makers.items() if name in run.fits]


def group_tables(sample: Sample, by: str) -> list[Table]:
    """Return the tests of shared growth, if every group has a curve from ages."""
    if not isinstance(sample, FishRecords) or sample.age is None:
        return []
    try:
        with collecting():
            tests = compare_growth_groups(sample, by)
    except InputError:
        return []
    rows = zip(("The whole curve", "L∞", "K", "t0"), tests.p.values(), strict=True)
    note = "Likelihood-ratio tests (Kimura 1980). A p below 0.05 says that the groups differ."
    return [_table("Do the groups grow alike?", ["Shared by all groups", "p"], rows, note)]


def _table(title: str, columns: list[str], rows: Iterable[Iterable[Any]], note: str) -> Table:
    cells = [
        [c if isinstance(c, str) else float(c) if math.isfinite(c) else None for c in row]
        for row in rows
    ]
    return {"title": title, "columns": columns, "rows": cells, "note": note}


def _estimators(run: Run) -> Table:
    both, rows = run.fits["lengths"], []
    fits = [("ELEFAN", both.elefan, both.elefan_intervals)]
    if both.cohorts:
        fits.insert(0, ("Cohort model", both.cohorts, both.cohorts.intervals))
    for name, fit, intervals in fits:
        row: list[Any] = [name + " (used)" * (fit is both.chosen)]
        for key in ("linf", "k"):
            ends = " to ".join(format_number(end, 3) for end in intervals.get(key, ()))
            row += [getattr(fit.curve, key), ends]
        rows.append([*row, fit.curve.c])
    columns = ["Method", f"L∞ ({run.settings.unit or 'unit unknown'})", "95% interval"]
    columns += ["K (1/yr)", "95% interval", "Seasons, C"]
    note = (
        f"{both.reason} These intervals are each method's own: from the likelihood, and from "
        f"{ELEFAN_RESAMPLES} resamples. ELEFAN's score is {both.elefan.rn:.3f}, with classes of "
        f"{class_width(both.elefan.sample):g} and a window of {both.elefan.window}. It searched L∞ "
        f"from {both.elefan.linf_bounds[0]:g} to {both.elefan.linf_bounds[1]:g}, and K from "
        f"{both.elefan.k_bounds[0]:g} to {both.elefan.k_bounds[1]:g}."
    )
    return _table("Growth from lengths, by two methods", columns, rows, note)


def _models(run: Run) -> Table:
    with collecting():
        models = compare_growth_models(*run.fits["ages"]._points).to_frame()
    rows = [
        [str(name).replace("_", " ").title(), *row]
        for name, row in models[["linf", "rate", "delta_aic"]].iterrows()
    ]
    columns = ["Model", f"L∞ ({run.settings.unit or 'unit unknown'})", "Rate (1/yr)", "ΔAIC"]
    note = (
        "The lowest AIC fits best. Later steps use the von Bertalanffy curve, as the equations "
        "for M do."
    )
    return _table("Three growth models", columns, rows, note)


def _natural_mortality(run: Run) -> Table:
    found = run.fits["m"]
    rows = [[_M_NAMES[n] + " (used)" * (n == found.method), m] for n, m in found.estimates.items()]
    note = (
        f"The equation used can miss by a factor of {math.exp(1.96 * found.log_sd):.1f} either way "
        f"(an SD of {found.log_sd} in ln M), and the draws allow for that."
    )
    return _table("Natural mortality, by each equation", ["Equation", "M (1/yr)"], rows, note)


def _effort(run: Run) -> Table:
    stock, multipliers = run.fits["vpa"], [0.25, 0.5, 0.75, 1, 1.5, 2]
    relation = LengthWeight(
        1, run.values.get("b", 3), unit=run.settings.unit, weight_unit=biology.weight_unit(run)
    )
    projected = thompson_bell(
        stock.midlengths,
        stock.f,
        run.curve(),
        m=stock.m,
        length_weight=relation,
        multipliers=multipliers,
    )
    now = multipliers.index(1)
    rows = zip(
        multipliers,
        projected.yields / projected.yields[now],
        projected.biomass / projected.biomass[now],
        strict=True,
    )
    note = "Long-run values over today's (Thompson and Bell 1934), at the best estimates."
    return _table("If fishing effort changed", ["Effort", "Catch", "Stock weight"], rows, note)
