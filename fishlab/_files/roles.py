"""Which column holds what, by its name and by its values."""

from collections.abc import Mapping

import numpy as np

from fishlab._core import checks
from fishlab._core.checks import InputError
from fishlab._files import periods, vocabulary
from fishlab._files.numbers import Numbers, looks_numeric
from fishlab._files.table import Column, Table

ROLES = (
    "length",
    "weight",
    "age",
    "sex",
    "maturity",
    "date",
    "year",
    "month",
    "day",
    "count",
    "species",
    "site",
)
Roles = dict[str, int]  # a role, and the position of its column
_LENGTH_TYPES = ("total", "fork", "standard", None)
_WEIGHT_EXPONENTS = (2.0, 4.2)


def assign(table: Table, numbers: Numbers, given: Mapping[str, str | None]) -> Roles:
    """Return the roles. In `given`, a name of None or "" switches a role off."""
    roles = {
        checks.one_of("A role in columns", r, ROLES): _position(table, n)
        for r, n in given.items()
        if n
    }
    named = [named_role(column) for column in table.columns]
    for role in ROLES:
        if role not in given:
            free = [
                at for at, found in enumerate(named) if found == role and at not in roles.values()
            ]
            if fitting := [at for at in free if _values_fit(role, at, table, numbers, roles)]:
                roles[role] = _choose(role, fitting, table)
    if not {"date", "month"} & {*roles, *given}:
        dated = [
            at for at, c in enumerate(table.columns) if at not in roles.values() and _holds_dates(c)
        ]
        if dated:
            roles["date"] = dated[0]
    return roles


def named_role(column: Column) -> str | None:
    """Return the role with the longest name in the heading, or else in the heading above."""
    for text in (column.heading, column.name):
        sizes = {m.partition(":")[0]: 0 for m in vocabulary.matches(text)}
        for meaning, size in vocabulary.matches(text).items():
            sizes[meaning.partition(":")[0]] = max(size, sizes[meaning.partition(":")[0]])
        found = {role: sizes[role] for role in ROLES if role in sizes}
        if found.keys() - {"year", "month", "day"}:  # "age (year)" is an age
            found = {
                role: size for role, size in found.items() if role not in ("year", "month", "day")
            }
        if found.keys() & {"weight", "age", "maturity", "sex"} and not vocabulary.detail(
            text, "length"
        ):
            found.pop("length", None)  # "age class" is no length
        if found:
            role = max(found, key=found.__getitem__)
            part = role in ("length", "weight") and "other part" in sizes
            return None if part or (role == "count" and "identifier" in sizes) else role
    return "length" if vocabulary.exactly(column.heading, "unit") in ("cm", "mm") else None


def _position(table: Table, name: str) -> int:
    names = [column.name for column in table.columns]
    for same in (str, vocabulary.normalised):
        for at, column in enumerate(table.columns):
            if same(str(name)) in (same(column.name), same(column.heading)):
                return at
    if str(name).isdecimal() and 0 < int(name) <= len(names):
        return int(name) - 1
    raise InputError(f"No column is named {name!r}. The columns are: {names_of(table)}.")


def names_of(table: Table) -> str:
    names = [column.name[:40] for column in table.columns]
    return ", ".join(names[:15]) + (", ..." if len(names) > 15 else "")


def is_numeric(column: Column) -> bool:
    cells = [text for text in column.cells.some() if not vocabulary.is_missing(text)]
    return sum(map(looks_numeric, cells)) > len(cells) / 2


def _values_fit(role: str, at: int, table: Table, numbers: Numbers, roles: Roles) -> bool:
    column = table.columns[at]
    if not column.cells.filled.any():
        return False
    if role == "date":
        return sum(bool(periods.parse(text)) for text in column.cells.some(50)) > 0.3 * len(
            column.cells.some(50)
        )
    if role not in ("length", "weight", "count"):
        return True
    if not is_numeric(column):
        return False
    if role == "length":
        return not _is_longitude(column, table)
    values = numbers.column(column.cells)
    if role == "count":
        counts = values[~np.isnan(values)]
        return not (counts.size > 4 and np.mean(np.diff(counts) == 1) > 0.7)  # a row number
    return "length" not in roles or _grows_as_weight(
        column, values, numbers.column(table.columns[roles["length"]].cells), table
    )


def _is_longitude(column: Column, table: Table) -> bool:
    values = np.array([Numbers(".").limits(text)[0] for text in column.cells.some()])
    if np.mean(values < 0) > 0.5:
        return True
    beside_latitude = any(vocabulary.has(other.name, "latitude") for other in table.columns)
    return beside_latitude and vocabulary.normalised(column.heading) == "longitud"


def _grows_as_weight(
    column: Column, weight: checks.Floats, length: checks.Floats, table: Table
) -> bool:
    """Compare the heavier and lighter fish. Too few or too alike, and the name is trusted."""
    both = (weight > 0) & (length > 0)
    if both.sum() < 10:
        return True
    x, y = np.log(length[both]), np.log(weight[both])
    small, large = x <= np.quantile(x, 0.25), x >= np.quantile(x, 0.75)
    if (run := np.median(x[large]) - np.median(x[small])) < 0.2:
        return True
    exponent = (np.median(y[large]) - np.median(y[small])) / run
    if not (fits := _WEIGHT_EXPONENTS[0] < exponent < _WEIGHT_EXPONENTS[1]):
        table.notes.append(
            f"{column.name!r} grows as length to the power {exponent:.1f}, so it was not taken for "
            "body weight. If it is, name it as the weight column."
        )
    return bool(fits)


def _holds_dates(column: Column) -> bool:
    cells = column.cells.some(50)
    dates = [p for text in cells if not looks_numeric(text) and (p := periods.parse(text))]
    return len(dates) > 0.8 * len(cells) and not vocabulary.has(column.name, "identifier")


def _choose(role: str, fitting: list[int], table: Table) -> int:
    """Prefer a well-filled column, then total over fork over standard length, or whole weight."""
    filled = {at: int(table.columns[at].cells.filled.sum()) for at in fitting}

    def rank(at: int) -> tuple[bool, int, int]:
        name = table.columns[at].heading
        kind = vocabulary.detail(name, role)
        order = _LENGTH_TYPES.index(kind) if role == "length" else int(kind is None)
        return (
            filled[at] < 0.9 * max(filled.values()),
            order,
            0 if role == "length" else len(name.split()),
        )

    best = min(fitting, key=rank)
    if others := [repr(table.columns[at].name) for at in fitting if at != best]:
        table.notes.append(
            f"The {role} is {table.columns[best].name!r}, and not {' or '.join(others)}."
        )
    return best
