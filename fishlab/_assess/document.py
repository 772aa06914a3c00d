"""Assessing one stock or several groups, into the plain values that are saved as JSON."""

import math
from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from fishlab._assess import biology, growth, prepare, steps, verdict
from fishlab._assess.figures import figures_of
from fishlab._assess.methods import LENGTH, METHODS, QUANTITIES
from fishlab._assess.run import SUPPLIED, Run
from fishlab._assess.settings import Settings
from fishlab._assess.stock import ABSURD_F
from fishlab._assess.tables import group_tables, tables_of
from fishlab._core.checks import InputError
from fishlab._core.parallel import run_draws, run_each
from fishlab._core.warnings import FishlabWarning, MixedSpeciesWarning, collecting
from fishlab._report.outline import Document
from fishlab._samples.describe import Sample, describe
from fishlab._stock.indicators import INDICATORS
from fishlab._version import __version__

FORMAT = 1
_MOST_GROUPS = 100
_WORTH_PROCESSES = 100  # draws; fewer take less time than starting processes does
_ABSENT = {
    "fmax": f"Catch per recruit still rises when F is {ABSURD_F} times M, so there is no Fmax.",
    "f01": "No F lowers the slope of catch per recruit to a tenth.",
    "f40": "Fish spawn so long before capture that no F lowers spawning to 40%.",
}


def assess_stock(
    sample: Sample | None, settings: Settings, title: str, jobs: int, progress: bool
) -> Document:
    with collecting() as doubts:
        run = steps.run_steps(prepare.first_run(sample, settings))
    exact = sample is None and "m" in settings.supplied and not settings.m_sd
    drawn = run_draws(
        partial(steps.draw, run),
        2 if exact else settings.draws,
        seed=settings.seed,
        jobs=jobs,
        progress=progress,
        label="Draws",
        prefer="processes" if sample and settings.draws >= _WORTH_PROCESSES else "threads",
    )
    draws = pd.DataFrame([values for values, _ in drawn], columns=list(run.values), dtype=float)
    with collecting() as from_draws:
        if run.has("linf"):
            growth.check_draws(run, draws["linf"].to_numpy())
    doubts += from_draws
    judged = verdict.judge(run, draws)
    absent = {name: why for name, why in _ABSENT.items() if math.isinf(run.values.get(name, 0))}
    used = [*run.methods.values(), *["elefan"] * ("lengths" in run.fits), *["draws"] * (not exact)]
    return _blank(sample, settings, title, doubts) | {
        "verdict": judged,
        "estimates": {
            n: _estimate(run, n, draws) for n in QUANTITIES if n in run.values.keys() - absent
        },
        "skipped": [{"step": step, "reason": why} for step, why in (run.skipped | absent).items()],
        "draws": None
        if exact
        else {
            "count": len(draws),
            "failed": sum(bool(failed) for _, failed in drawn),
            "first_failed_step": dict(Counter(failed[0] for _, failed in drawn if failed)),
            "negative_f": int((draws["f"] < 0).sum()) if run.has("f") else 0,
        },
        "tables": tables_of(run),
        "figures": figures_of(run, draws, judged),
        "methods": [
            {"text": method.text, "equation": method.equation, "references": [*method.references]}
            for name, method in METHODS.items()
            if name in used and method.text
        ],
    }


def assess_groups(
    sample: Sample, settings: Settings, title: str, jobs: int, progress: bool
) -> Document:
    by = str(settings.by)
    if len(groups := sample.groups(by)) > _MOST_GROUPS:
        raise InputError(
            f"by={by!r} gives {len(groups):,} groups, and the limit is {_MOST_GROUPS}. "
            "Name a column such as species or sex."
        )
    tasks = []
    for name, group in groups.items():
        measured = settings.measured and settings.measured * group.fish / sample.fish
        own = replace(settings, by=None, measured=measured)
        tasks.append(partial(_assess_group, replace(group, reading=None), own, name))
    documents = run_each(tasks, jobs=jobs, progress=progress, label="Groups")
    doubts: list[FishlabWarning] = []
    if by.lower() == "species" and len(groups) > 1 and (settings.supplied or settings.max_age):
        doubts.append(
            MixedSpeciesWarning(
                "The values given were applied to every species alike. If they belong to one "
                "species, assess that one from a file of its own."
            )
        )
    return _blank(sample, settings, title, doubts) | {
        "tables": group_tables(sample, by),
        "groups": dict(zip(groups, documents, strict=True)),
    }


def _assess_group(sample: Sample, settings: Settings, name: str) -> Document:
    try:
        return assess_stock(sample, settings, name, jobs=1, progress=False)
    except InputError as error:
        return _blank(sample, settings, name, []) | {
            "verdict": verdict.unsupported([str(error)]),
            "skipped": [{"step": "assessment", "reason": str(error)}],
        }


def _blank(
    sample: Sample | None, settings: Settings, title: str, doubts: list[FishlabWarning]
) -> Document:
    said = dict.fromkeys((doubt.code, doubt.message) for doubt in doubts)
    return {
        "format": FORMAT,
        "version": __version__,
        "title": title,
        "simulated": bool(sample and sample.simulated) or title.lower().startswith("simulated"),
        "input": sample and describe(sample),
        "settings": settings.stated(),
        "verdict": None,
        "estimates": {},
        "warnings": [{"code": code, "message": message} for code, message in said],
        "skipped": [],
        "draws": None,
        "tables": [],
        "figures": [],
        "methods": [],
        "groups": {},
    }


def _estimate(run: Run, name: str, draws: pd.DataFrame) -> dict[str, Any]:
    label, unit = QUANTITIES[name]
    length_unit, weight_unit = run.settings.unit, biology.weight_unit(run)
    low, high = verdict.interval(run.values[name], draws[name])
    for_a = f"{weight_unit}/{length_unit}^b" if weight_unit and length_unit else None
    return {
        "value": run.values[name],
        "low": low,
        "high": high,
        "unit": for_a if name == "a" else length_unit if unit == LENGTH else unit,
        "method": METHODS[run.methods[name]].label,
        "supplied": run.methods[name] == SUPPLIED,
        "label": label,
        **({"healthy": INDICATORS[name][1]} if name in INDICATORS else {}),
    }
