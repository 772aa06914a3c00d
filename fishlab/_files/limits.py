"""Sizes far above real use, past which a file is refused before it can exhaust the memory."""

from fishlab._core.checks import InputError

LIMITS = {
    "bytes": 300_000_000,
    "bytes when unpacked": 1_000_000_000,
    "rows": 5_000_000,
    "columns": 5_000,
    "cells": 60_000_000,
    "length classes": 10_000,
}


def require_within(what: str, size: float) -> None:
    if size > LIMITS[what]:
        raise InputError(
            f"The table has {size:,.0f} {what}, and the limit is {LIMITS[what]:,}. "
            "Look for a stray or mistyped cell, or split the file."
        )


def require_shape(rows: int, columns: int) -> None:
    require_within("rows", rows)
    require_within("columns", columns)
    require_within("cells", rows * columns)
