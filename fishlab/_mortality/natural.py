"""Natural mortality from empirical equations."""

import math

from fishlab._core import checks
from fishlab._core.checks import InputError
from fishlab._growth.curve import VonBertalanffy, total_linf_cm

_WARMEST = 40.0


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
    celsius = checks.number("temperature", temperature)
    if not 0 < celsius <= _WARMEST:
        raise InputError(
            f"temperature must be a yearly mean in °C, above 0 and at most {_WARMEST:g}, "
            f"not {celsius:g}. Convert Fahrenheit or kelvin first."
        )
    linf_cm = total_linf_cm(curve, "Pauly's equation for M")
    return 10 ** (
        -0.0066
        - 0.279 * math.log10(linf_cm)
        + 0.6543 * math.log10(curve.k)
        + 0.4634 * math.log10(celsius)
    )
