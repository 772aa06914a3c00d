"""Seeded draws through joblib, with progress, and the same results on any number of cores."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from fishlab._core import checks
from fishlab._core.checks import InputError

T = TypeVar("T")
_BATCH = 10
_QUIET_SECONDS = 2  # a shorter job shows no progress bar


def run_draws(
    draw: Callable[[np.random.Generator], T],
    count: int,
    *,
    seed: int,
    jobs: int,
    progress: bool,
    label: str,
) -> list[T]:
    """Call `draw` `count` times. Each call has its own generator, made from `seed` and its number.

    Threads do the work, unless `joblib.parallel_config` names another backend, such as Dask.
    """
    import joblib
    from tqdm import tqdm

    if not checks.whole("jobs", jobs, low=-1):
        raise InputError("jobs must be a number of cores, or -1 for all of them, not 0.")
    batches = [range(at, min(at + _BATCH, count)) for at in range(0, count, _BATCH)]
    parallel = joblib.Parallel(int(jobs), prefer="threads", return_as="generator")
    results: list[T] = []
    with tqdm(
        total=count, desc=label, disable=not progress, delay=_QUIET_SECONDS, leave=False
    ) as bar:
        for part in parallel(joblib.delayed(_run)(draw, seed, batch) for batch in batches):
            results += part
            bar.update(len(part))
    return results


def _run(draw: Callable[[np.random.Generator], T], seed: int, numbers: range) -> list[T]:
    return [draw(np.random.default_rng([seed, number])) for number in numbers]
