"""What a user tells `assess`, checked once."""

from dataclasses import asdict, dataclass
from typing import Any

from fishlab._core import checks, units
from fishlab._core.checks import InputError
from fishlab._mortality.natural import check_temperature

SUPPLIABLE = (
    *("linf", "k", "t0", "a", "b", "m", "z", "f"),
    *("maturity_l50", "maturity_l95", "capture_l50", "capture_l95"),
)
GRAMS_IN_CATCH_UNIT = {"fish": None, "kg": 1e3, "t": 1e6}
_MOST_DRAWS = 100_000
_NEEDS = {"a": "b", "maturity_l95": "maturity_l50", "capture_l95": "capture_l50", "m_sd": "m"}


@dataclass(frozen=True)
class Settings:
    """The arguments of `assess` that change its numbers. `supplied` holds literature values."""

    supplied: dict[str, float]
    temperature: float | None
    max_age: float | None
    m_sd: float | None
    total_catch: float | None
    catch_unit: str | None
    measured: float | None
    seasonal: bool | None
    width: float | None
    unit: str | None
    length_type: str | None
    by: str | None
    draws: int
    seed: int

    def stated(self) -> dict[str, Any]:
        """Return the keyword arguments that repeat the assessment."""
        stated = asdict(self)
        stated = stated.pop("supplied") | stated
        return {name: value for name, value in stated.items() if value is not None}


def check_settings(given: dict[str, Any]) -> Settings:
    def optional(name: str, check: Any = checks.positive, *limits: float) -> Any:
        return None if given[name] is None else check(name, given[name], *limits)

    for name, needed in _NEEDS.items():
        if given[name] is not None and given[needed] is None:
            raise InputError(f"{name} means nothing without {needed}. Give both, or neither.")
    if None not in (given["z"], given["f"]):
        raise InputError("z and f are tied by Z = F + M. Give only one of them.")
    rules: dict[str, Any] = {
        "t0": (checks.number,),
        "b": (checks.between, 1.5, 4.5),
        "f": (checks.between, 0, 50),
        **dict.fromkeys(("k", "m", "z"), (checks.between, 0.005, 50)),
    }
    supplied = {n: optional(n, *rules.get(n, ())) for n in SUPPLIABLE if given[n] is not None}
    _require_rising_lengths(supplied)
    if (given["total_catch"] is None) != (given["catch_unit"] is None):
        raise InputError("total_catch and catch_unit go together. The unit is fish, kg or t.")
    if None not in (given["total_catch"], given["by"]):
        raise InputError("total_catch cannot be shared between groups. Assess each one on its own.")
    units.check_length(given["unit"], given["length_type"])
    return Settings(
        supplied=supplied,
        temperature=optional("temperature", lambda _, value: check_temperature(value)),
        max_age=optional("max_age", checks.between, 0.1, 500),
        m_sd=optional("m_sd", checks.between, 0, 2),
        total_catch=optional("total_catch"),
        catch_unit=checks.one_of("catch_unit", given["catch_unit"], [*GRAMS_IN_CATCH_UNIT, None]),
        measured=optional("measured", checks.whole),
        seasonal=checks.one_of("seasonal", given["seasonal"], [True, False, None]),
        width=optional("width"),
        unit=given["unit"],
        length_type=given["length_type"],
        by=None if given["by"] is None else str(given["by"]),
        draws=checks.whole("draws", checks.between("draws", given["draws"], 20, _MOST_DRAWS)),
        seed=checks.whole("seed", given["seed"], low=0),
    )


def _require_rising_lengths(supplied: dict[str, float]) -> None:
    for kind in ("maturity", "capture"):
        half = f"{kind}_l50"
        for longer in (f"{kind}_l95", "linf"):
            if {half, longer} <= supplied.keys() and supplied[half] >= supplied[longer]:
                raise InputError(
                    f"{half} ({supplied[half]:g}) must be below {longer} ({supplied[longer]:g}). "
                    "Check that both are in the same unit."
                )
