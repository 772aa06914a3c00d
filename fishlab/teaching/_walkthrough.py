"""Looking at an assessment one step at a time, with explorers that start at its estimates."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from fishlab._assess.assessment import Assessment
from fishlab._assess.stock import TARGET_SPR, continuous_model, under_size_limits
from fishlab._core import checks, style, units
from fishlab._core.checks import Floats
from fishlab._growth.curve import VonBertalanffy
from fishlab._growth.ogive import LengthOgive
from fishlab._report import outline
from fishlab._report.drawing import draw_figure
from fishlab._stock.age_structured import PerRecruit
from fishlab.teaching._explorer import Explorer, Slider
from fishlab.teaching._notebook import Callout
from fishlab.teaching._view import View

# Each step's estimates, figures, and names in `Assessment.skipped`.
_STEPS = {
    "weight": ("a b", "weight", "length_weight"),
    "growth": ("linf k t0", "growth cohorts", "growth"),
    "maturity": ("maturity_l50 capture_l50", "maturity", "maturity selectivity"),
    "mortality": ("z m f e", "catch_curve", "natural_mortality total_mortality"),
    "advice": ("spr f40 f01 fmax size_limit best_yield_size", "verdict", "per_recruit"),
    "doubt": ("", "sensitivity", ""),
}
_SHARE = "Share of the greatest value"


class Walkthrough:
    """Show the steps of an `Assessment` in a notebook. A step that did not run says why."""

    def __init__(self, assessment: Assessment) -> None:
        self._stock = checks.instance("assessment", assessment, Assessment)
        self._values = {name: estimate.value for name, estimate in assessment.estimates.items()}
        self._unit = assessment._document["settings"].get("unit")

    def step(self, name: str) -> pd.DataFrame | Callout | None:
        """Draw and tabulate "weight", "growth", "maturity", "mortality", "advice" or "doubt"."""
        import matplotlib.pyplot as plt
        from IPython.display import display

        estimates, figures, steps = map(str.split, _STEPS[checks.one_of("name", name, [*_STEPS])])
        for figure in self._stock._document["figures"]:
            if figure["name"] in figures:
                draw_figure(ax := plt.subplots()[1], figure)
                if self._stock.simulated:
                    style.mark_simulated(ax)
                plt.show()
        shown: list[Any] = [
            Callout(f"{outline.step_name(step)} was not run.", why, style.ORANGE)
            for step, why in self._stock.skipped.items()
            if step in steps
        ]
        rows = [e for n, e in self._stock._document["estimates"].items() if n in estimates]
        if rows:
            header, *body = outline.estimates_table(rows).data
            table = pd.DataFrame(body, columns=header).set_index(header[0]).rename_axis(None)
            shown.append(self._stock._labelled(table))
        for earlier in shown[:-1]:
            display(earlier)  # type: ignore[no-untyped-call]
        return shown[-1] if shown else self._lacking(estimates) if estimates else None

    def verdict(self) -> Callout:
        """Show the verdict in plain words."""
        judged = self._stock._document["verdict"] or {"headline": "", "explanation": []}
        colour = {"overfishing": style.RED, "no_overfishing": style.BLUE}.get(
            str(self._stock.status)
        )
        heading = "Simulated data. " * self._stock.simulated + judged["headline"]
        return Callout(heading, " ".join(judged["explanation"]), colour or style.GREY)

    def explore_mortality(self) -> Explorer | Callout:
        """Move M and Z, and see the verdict change."""
        if lacking := self._lacking_for_model():
            return lacking
        start_m, start_z = self._values["m"], self._values["z"]
        rates = np.linspace(0, 1.5 * max(start_z, start_m), 50)

        def draw(view: View, m: float, z: float) -> None:
            model, f = self._model(m), max(z - m, 0)
            panel = view.panel(
                "Fishing mortality F (per year)", _SHARE, x=(0, rates[-1]), y=(0, 1.05)
            )
            panel.line(rates, model.yield_at(rates) / model.yield_at(rates).max(), "Catch")
            name, limit = "F0.1", model.f01
            if "maturity_l50" in self._values:
                panel.line(rates, model.spr_at(rates), "Spawning")
                name, limit = "F40%", model.f40
            panel.vline(f, "F")
            panel.vline(limit, name, faint=True)
            view.readout("F", z - m)
            view.readout(name, limit)
            too_hard = limit is not None and f > limit
            advice = f"F is {'above' if too_hard else 'below'} {name}."
            view.advice("M exceeds Z, which is impossible." if m > z else advice)

        sliders = {
            "m": _slider("M (per year)", start_m, start_m * np.geomspace(0.5, 2, 9)),
            "z": _slider("Z (per year)", start_z, start_z * np.linspace(0.6, 1.4, 9)),
        }
        return self._explorer("How far can M and Z move the verdict?", draw, sliders)

    def explore_size_limit(self) -> Explorer | Callout:
        """Move a minimum size and F, and see catch and spawning change."""
        if lacking := self._lacking_for_model():
            return lacking
        linf, m = self._values["linf"], self._values["m"]
        model, start_f = self._model(m), max(self._values["z"] - m, 0.1 * m)
        rates = np.r_[start_f, np.linspace(0.25, 2, 8) * max(start_f, m)]
        most = under_size_limits(model, 1.01 * rates.max())[1].max()
        sizes = linf * np.linspace(0, 0.9, 46)

        def draw(view: View, size: float, f: float) -> None:
            lengths, yields, ratios = under_size_limits(model, f)
            label = units.labelled("Minimum size", self._unit)
            panel = view.panel(label, _SHARE, x=(0, sizes[-1]), y=(0, 1.05))
            panel.line(sizes, np.interp(sizes, lengths, yields / most), "Catch")
            gain = np.interp(size, lengths, yields) / yields[0]
            advice = f"This limit gives {gain:.0%} of the catch with no limit"
            if "maturity_l50" in self._values:
                panel.line(sizes, np.interp(sizes, lengths, ratios), "Spawning")
                panel.hline(TARGET_SPR, "40% of spawning", faint=True)
                advice += f", and leaves {np.interp(size, lengths, ratios):.0%} of spawning"
            panel.vline(size, "Your limit")
            view.advice(f"{advice}.")

        start = self._values.get("size_limit", self._values.get("best_yield_size", 0))
        sliders = {
            "size": _slider(units.labelled("Minimum size", self._unit), start, sizes[::3]),
            "f": _slider("F (per year)", start_f, rates),
        }
        return self._explorer("What would a size limit do?", draw, sliders)

    def _model(self, m: float) -> PerRecruit:
        values = self._values
        gear, maturity = (
            LengthOgive(values[f"{kind}_l50"], values[f"{kind}_l95"])
            if f"{kind}_l50" in values
            else None
            for kind in ("capture", "maturity")
        )
        assert gear
        curve = VonBertalanffy(values["linf"], values["k"])
        return continuous_model(curve, values.get("b"), m, gear, maturity)

    def _explorer(
        self, title: str, draw: Callable[..., None], sliders: dict[str, Slider]
    ) -> Explorer:
        return Explorer(title + " (simulated data)" * self._stock.simulated, draw, **sliders)

    def _lacking_for_model(self) -> Callout | None:
        needed = ["linf", "k", "m", "z", "capture_l50", "f01"]
        return self._lacking(needed) if set(needed) - self._values.keys() else None

    def _lacking(self, names: list[str]) -> Callout:
        missing = ", ".join(name for name in names if name not in self._values)
        return Callout("Nothing to show.", f"The assessment has no {missing}.", style.ORANGE)


def _slider(label: str, start: float, stops: Floats) -> Slider:
    return Slider(label, float(f"{start:.3g}"), [float(f"{stop:.3g}") for stop in stops])
