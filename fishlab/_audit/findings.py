"""Setting each printed number against its formulas, within the rounding of them all."""

import itertools
import math
from typing import NamedTuple

from fishlab._audit.formulas import QUANTITIES, Formula, Quantity
from fishlab._audit.studies import Printed, Study
from fishlab._core import units
from fishlab._core.checks import InputError

AGREES, SLIP, UNEXPLAINED = "agrees", "slip", "unexplained"
NOT_CHECKED, NOT_PRINTED = "not checked", "not printed"
_USUAL_B = Printed(3, 0.3)
_TELLING = 0.1  # a value rounded by more than this share would fit some slip by chance


class Finding(NamedTuple):
    """`recomputed` is by the usual formula, and runs from `low` to `high` within the rounding."""

    study: str
    quantity: str
    printed: float | None
    recomputed: float | None
    low: float | None
    high: float | None
    status: str
    remark: str


def findings_of(study: Study) -> list[Finding]:
    inputs = {"b": _USUAL_B} | study.printed
    if "linf" in inputs:
        inputs["cm"] = Printed(*(units.CM_PER[str(study.unit)] * x for x in inputs["linf"]))
    found = []
    for name, quantity in QUANTITIES.items():
        printed, ours = study.printed.get(name), _evaluate(quantity.usual, inputs)
        if printed or ours:
            status, remark = _judge(name, quantity, inputs) if printed else (NOT_PRINTED, "")
            if "b" in quantity.usual.inputs and "b" not in study.printed and ours:
                remark = (
                    f"{remark} Without b, any from 2.7 to 3.3 was allowed: a weak test.".strip()
                )
            numbers = (printed and printed.value, *(ours or (None,) * 3))
            found.append(Finding(study.name, name, *numbers, status, remark))  # type: ignore[call-arg,arg-type]
    return found


def _evaluate(formula: Formula, inputs: dict[str, Printed]) -> tuple[float, float, float] | None:
    """Return the value, and its least and greatest at the corners of the inputs' rounding."""
    if not set(names := formula.inputs) <= inputs.keys():
        return None
    used = [inputs[name] for name in names]
    corners = []
    for signs in [(0,) * len(used), *itertools.product((-1, 1), repeat=len(used))]:
        try:
            at = [value + sign * half for (value, half), sign in zip(used, signs, strict=True)]
            corners.append(formula.function(*at))
        except InputError:  # rounding took a temperature past its limit
            continue
    return corners[0], min(corners), max(corners)


def _judge(name: str, quantity: Quantity, inputs: dict[str, Printed]) -> tuple[str, str]:
    value, rounding = inputs[name]

    def miss(formula: Formula) -> float:
        """Return how far the formula is from the printed value, or infinity if beyond rounding."""
        found, reach = (
            _evaluate(formula, inputs),
            rounding * (1 + 1e-9) + quantity.slack * abs(value),
        )
        fits = found and found[1] - reach <= value <= found[2] + reach
        return abs(found[0] - value) if found and fits else math.inf

    def best(formulas: tuple[Formula, ...]) -> Formula | None:
        return min((f for f in formulas if miss(f) < math.inf), key=miss, default=None)

    usual = _evaluate(quantity.usual, inputs)
    if best((quantity.usual,)):
        return AGREES, "It is below zero, which is impossible: Z or M is wrong." * (
            name in ("f", "e") and value < 0
        )
    telling = usual and rounding < _TELLING * abs(value)
    variant, slip = best(quantity.variants), best(quantity.slips) if telling else None
    if variant and not (slip and miss(slip) < miss(variant)):
        return AGREES, f"It follows from {variant.words}."
    if not usual:
        missing = ["linf" if n == "cm" else n for n in quantity.usual.inputs if n not in inputs]
        return NOT_CHECKED, f"It needs {' and '.join(missing)}."
    gives = f"By {quantity.usual.words} it is {usual[0]:.3g}."
    if slip:
        also = f" It could also follow from {variant.words}." if variant else ""
        remark = f"A known slip would explain it: {slip.words}. {gives}{also}"
        if name == "m" and "z" in inputs:
            f = inputs["z"].value - usual[0]
            remark += f" F is then {f:.3g}, and E is {f / inputs['z'].value:.2f}."
        return SLIP, remark
    if name == "t0" and value >= 0:
        return (
            NOT_CHECKED,
            "Pauly's equation gives only negative values, so this has another source.",
        )
    return UNEXPLAINED, f"{gives} No known slip explains the gap. {quantity.otherwise}"
