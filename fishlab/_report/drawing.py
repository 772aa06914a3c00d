"""Drawing a figure from its plain values."""

from __future__ import annotations

import io
import itertools
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core import style
from fishlab._core.text import printable
from fishlab._samples.frequency import LengthFrequency, draw_by_sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FILLS = {"bars": style.BLUE, "warning_bars": style.RED, "grey_bars": "#BBBBBB"}


def png_of(figure: dict[str, Any]) -> bytes:
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(style.settings()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the system has no font for it
        canvas = Figure(figsize=(6.4, 2.2 if figure["name"] == "sensitivity" else 3.2))
        draw_figure(ax := canvas.subplots(), figure)
        if figure["simulated"]:
            style.mark_simulated(ax)
        canvas.savefig(picture := io.BytesIO(), format="png", dpi=180, metadata={"Software": None})
    return picture.getvalue()


def draw_figure(ax: Axes, figure: dict[str, Any]) -> None:
    curves = itertools.cycle([(style.BLUE, "-"), (style.RED, "--")])
    marks = itertools.cycle([("black", "-."), (style.GREEN, "--")])
    for layer in figure["layers"]:
        kind, label = layer["kind"], layer["label"]
        x, y = (np.array(layer[axis], dtype=float) for axis in "xy")
        if kind == "line":
            colour, dashes = next(curves)
            ax.plot(x, y, color=colour, ls=dashes, label=label)
        elif kind == "dots":
            style.scatter(ax, x, y, label)
        elif kind in ("points", "rings"):
            fill = "none" if kind == "rings" else "black"
            ax.plot(x, y, "o", color="black", mfc=fill, ms=4.5, label=label)
        elif kind in _FILLS:
            look = {"color": _FILLS[kind], "edgecolor": "white", "linewidth": 0.5}
            ax.bar(x[:-1], y, np.diff(x), align="edge", label=label, **look)  # type: ignore[arg-type]
        elif kind == "vertical":
            colour, dashes = next(marks)
            ax.axvline(x[0], color=colour, ls=dashes, lw=1.2, label=label)
        elif kind == "horizontal":
            ax.axhline(x[0], color=style.GREY, ls=":", lw=1.2, label=label)
        elif kind == "named_bars":
            bars = ax.barh(layer["names"][::-1], x[::-1], color=style.BLUE, height=0.6)
            ax.bar_label(bars, fmt="%.0f", padding=3)
        elif kind == "histograms":
            _draw_histograms(ax, layer, x, y)
    ax.set_xlabel(figure["x"], parse_math=False)
    ax.set_ylabel(figure["y"], parse_math=False)
    if any(layer["label"] for layer in figure["layers"]):
        below = 0.27 if figure["name"] == "cohorts" else 0.2
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -below), ncols=4, columnspacing=1.2)


def _draw_histograms(ax: Axes, layer: dict[str, Any], times: Any, heights: Any) -> None:
    edges, heights = np.array(layer["edges"]), heights.reshape(times.size, -1).T
    names = tuple(printable(name)[:20] for name in layer["names"])
    dates = np.array(names, dtype="datetime64[D]") if layer["dated"] else None
    middles = (edges[:-1] + edges[1:]) / 2
    sample = LengthFrequency(middles, heights, dates, times=times, labels=names)
    draw_by_sample(ax, sample, heights, "#BBBBBB")
