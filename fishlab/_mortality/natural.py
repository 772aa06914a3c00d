"""Natural mortality from empirical equations."""

import math

from fishlab._core import checks
from fishlab._core.checks import InputError
from fishlab._core.result import PER_YEAR, Result, Row, frozen
from fishlab._growth.curve import VonBertalanffy, total_linf_cm

_WARMEST = 40.0
# The candidates for the default, best first, with the SD of ln M around each one's prediction.
_LOG_SD = {"hamel_cope": 0.31, "pauly": 0.56, "then_growth": 0.6}


def check_temperature(temperature: float) -> float:
    celsius = checks.number("temperature", temperature)
    if not 0 < celsius <= _WARMEST:
        raise InputError(
            f"temperature must be a yearly mean in °C, above 0 and at most {_WARMEST:g}, "
            f"not {celsius:g}. Convert Fahrenheit or kelvin first."
        )
    return celsius


def pauly_m(curve: VonBertalanffy, temperature: float) -> float:
    """Return natural mortality per year from growth and mean water temperature (Pauly 1980).

    log10 M = -0.0066 - 0.279 log10 L∞ + 0.6543 log10 K + 0.4634 log10 T, with L∞ converted to
    cm and T in °C. It is a regression across 175 stocks, and can miss any one of them by a
    factor of two or more. Checked against FSA and TropFishR.

    Examples
    --------
    >>> round(pauly_m(VonBertalanffy(500, 0.4, unit="mm"), temperature=20), 3)
    0.728
    """
    celsius = check_temperature(temperature)
    linf_cm = total_linf_cm(curve, "Pauly's equation for M")
    return 10 ** (
        -0.0066
        - 0.279 * math.log10(linf_cm)
        + 0.6543 * math.log10(curve.k)
        + 0.4634 * math.log10(celsius)
    )


@frozen
class NaturalMortality(Result):
    """All the `estimates` that the inputs allow, per year, and the one chosen as `m`.

    `method` names the choice: Hamel and Cope's if the greatest age is known, else Pauly's if the
    temperature is, else Then's from growth. `log_sd` is its prediction error, as the SD of ln M.
    """

    m: float
    method: str
    log_sd: float
    estimates: dict[str, float]

    _title = "Natural mortality"

    def _rows(self) -> list[Row]:
        factor = math.exp(1.96 * self.log_sd)
        return [
            Row(name, m, PER_YEAR, (m / factor, m * factor) if name == self.method else None)
            for name, m in self.estimates.items()
        ]

    def _notes(self) -> list[str]:
        return [f"The default is {self.method}, with its prediction interval."]


def natural_mortality(
    curve: VonBertalanffy | None = None,
    *,
    temperature: float | None = None,
    max_age: float | None = None,
    length: float | None = None,
    grams: float | None = None,
) -> NaturalMortality:
    """Set the empirical estimates of M side by side. Checked against FSA and TropFishR.

    With L∞ in cm, A the greatest age and W the weight in g:

    - pauly: see `pauly_m`
    - then_growth: 4.118 K^0.73 L∞^-0.33, and then_age: 4.899 A^-0.916 (Then et al. 2015)
    - hoenig: exp(1.46 - 1.01 ln A) (Hoenig 1983), and hamel_cope: 5.4 / A (Hamel and Cope 2022)
    - jensen: 1.5 K (Jensen 1996), and alverson_carney: 3 K / (exp(0.38 K A) - 1) (1975)
    - gislason: exp(0.55 - 1.61 ln L + 1.44 ln L∞ + ln K) (Gislason et al. 2010)
    - lorenzen: 3 W^-0.288 (Lorenzen 1996)

    Parameters
    ----------
    max_age
        The greatest age of the species where it is lightly fished. The oldest fish of a heavily
        fished sample is too young, and would give Z and not M.
    length, grams
        The size of fish for the last two, which vary with size. `length` is in the curve's unit.

    Examples
    --------
    >>> natural_mortality(max_age=10).m
    0.54
    """
    found: dict[str, float] = {}
    if max_age is not None:
        age = checks.positive("max_age", max_age)
        found["hamel_cope"], found["then_age"] = 5.4 / age, 4.899 * age**-0.916
        found["hoenig"] = math.exp(1.46 - 1.01 * math.log(age))
    if curve is not None:
        k, linf = checks.instance("curve", curve, VonBertalanffy).k, None
        if curve.unit or max_age is None:
            linf = total_linf_cm(curve, "Each equation for M from L∞")
            found["then_growth"] = 4.118 * k**0.73 * linf**-0.33
        if linf and temperature is not None:
            found["pauly"] = pauly_m(VonBertalanffy(linf, k, unit="cm"), temperature)
        found["jensen"] = 1.5 * k
        if max_age is not None:
            found["alverson_carney"] = 3 * k / math.expm1(min(0.38 * k * age, 700))
        if linf and length is not None:
            cm = checks.positive("length", length) * linf / curve.linf
            found["gislason"] = k * math.exp(0.55) * cm**-1.61 * linf**1.44
    if not found:
        raise InputError("Natural mortality needs a growth curve or max_age. Give one of them.")
    if grams is not None:
        found["lorenzen"] = 3 * checks.positive("grams", grams) ** -0.288
    method = next(name for name in _LOG_SD if name in found)
    simulated = bool(curve and curve.simulated)
    return NaturalMortality(found[method], method, _LOG_SD[method], found, simulated=simulated)
