"""How a finished ledger looks."""

import html
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from fishlab._core import style
from fishlab._core.checks import Floats
from fishlab.teaching._course import building_site
from fishlab.teaching._paper import Entry

REPRODUCED, EXPLAINED, DIFFERS = "reproduced", "explained", "differs"
NOT_RECOMPUTABLE = "not recomputable"
TOTALS_MIME = "application/vnd.fishlab.ledger+json"
_COLOURS = {
    REPRODUCED: style.GREEN,
    EXPLAINED: style.ORANGE,
    DIFFERS: style.RED,
    NOT_RECOMPUTABLE: "#888888",
}
_CSS = (
    "<style>.fl-ledger table{width:100%!important;font-size:.85em;table-layout:auto}"
    ".fl-ledger table :is(td,th){text-align:left!important;vertical-align:top!important;"
    "padding:.3em .5em!important}.fl-ledger small{display:block;opacity:.8;font-size:.88em}"
    ".fl-ledger :is(th:first-child,th:last-child){width:30%}"
    ".fl-ledger span{white-space:nowrap;border-radius:1em;padding:.05em .6em;display:inline-block}"
    "</style>"
)


class Line(NamedTuple):
    entry: Entry
    ours: Floats | None
    departed: Floats | None
    statuses: list[str]
    note: str


class ClosedLedger:
    """A finished ledger. `totals` counts the printed numbers by status."""

    def __init__(self, paper: str, lines: list[Line]) -> None:
        self._paper, self._lines = paper, lines
        counted = Counter(status for line in lines for status in line.statuses)
        self.totals = {status: counted[status] for status in _COLOURS}

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in self.totals.items())
        return f"{sum(self.totals.values())} printed results: {counts}."

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        head = "".join(f"<th>{name}</th>" for name in ("Result", "Printed", "Ours", "Status"))
        table = (
            f'<div class="fl-ledger tex2jax_ignore mathjax_ignore">{_CSS}<p><b>{self!r}</b></p>\n'
            f"<table><thead><tr>{head}</tr></thead><tbody>\n{''.join(map(_row, self._lines))}"
            "</tbody></table></div>"
        )
        saved = (
            {} if building_site() else {TOTALS_MIME: {"paper": self._paper, "totals": self.totals}}
        )
        return {"text/html": table, "text/plain": repr(self), **saved}


def _row(line: Line) -> str:
    entry = line.entry
    name = html.escape(entry.quantity + (f" ({entry.unit})" if entry.unit else ""))
    ours = "" if line.ours is None else _listed(_like(line.ours, entry.texts), line.statuses)
    note = html.escape(line.note)
    if line.departed is not None:
        note += f" That gives {', '.join(_like(line.departed, entry.texts))}."
    badges = " ".join(
        f'<span style="background:{_COLOURS[status]}40">'
        f"{f'{count} ' if len(line.statuses) > 1 else ''}{status}</span>"
        for status, count in Counter(line.statuses).items()
    )
    where = "Section " * entry.where[:1].isdigit() + entry.where
    cells = (
        f"{name}<small>{html.escape(where)}</small>",
        _listed(entry.texts, line.statuses),
        ours,
        f"{badges}<small>{note}</small>",
    )
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>\n"


def _like(values: Floats, printed: list[str]) -> list[str]:
    """Write each value with as many decimals as the paper, or one more where it gives under two."""
    shown = []
    for value, text in zip(values, printed, strict=True):
        digits, _, exponent = text.lower().partition("e")
        decimals = len(digits.partition(".")[2])
        decimals += decimals < 2 and not value.is_integer()
        shown.append(
            "none" if np.isnan(value) else f"{value:z.{decimals}{'e' if exponent else 'f'}}"
        )
    return shown


def _listed(texts: list[str], statuses: list[str]) -> str:
    marked = zip(map(html.escape, texts), statuses, strict=True)
    return ", ".join(f"<b>{text}</b>" if status == DIFFERS else text for text, status in marked)
