"""Rows that come from Python, checked and given types."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

from factran.solvers.datalog.syntax import Value
from factran.store.errors import RuleError

_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_NOT_STORABLE = re.compile("[\0\ud800-\udfff]")

_FITS: Mapping[str, Callable[[Any], bool]] = {
    "symbol": lambda value: isinstance(value, str) and not _NOT_STORABLE.search(value),
    "number": lambda value: isinstance(value, Integral) and -(2**31) <= int(value) < 2**31,
    "float": lambda value: isinstance(value, Real) and abs(float(value)) < 3.4e38,
}
_CONVERTED: Mapping[str, Callable[[Any], Value]] = {"symbol": str, "number": int, "float": float}


def own_rows(
    name: str, given: Iterable[Any], columns: Sequence[str]
) -> tuple[list[tuple[str, str]], list[tuple[Value, ...]]]:
    """The columns with their types, and the distinct rows. A lone value is a row of one column."""
    columns = columns or [str(each) for each in getattr(given, "columns", ())]
    if hasattr(given, "itertuples"):
        given = given.itertuples(index=False)
    elif isinstance(given, Mapping):
        given = given.items()
    rows = [
        tuple(row) if _is_row(row) else (row,)
        for row in ([given] if isinstance(given, str) else given)
    ]
    if not (columns or rows):
        raise RuleError(f"`{name}` has no rows to tell its columns by", "Name them in `columns`.")
    columns = columns or [f"c{index + 1}" for index in range(len(rows[0]))]
    if uneven := [row for row in rows if len(row) != len(columns)]:
        raise RuleError(
            f"the row {uneven[0]!r} does not fit `{name}({', '.join(columns)})`",
            "Give each row one value for each column.",
        )
    fields = [_field(name, each, [row[i] for row in rows]) for i, each in enumerate(columns)]
    for each in (name, *(column for column, _ in fields)):
        if not _NAME.fullmatch(each):
            remedy = "Use letters, digits and `_`. `columns` gives the columns other names."
            raise RuleError(f"`{each}` cannot name a relation or a column", remedy)
    kinds = tuple(kind for _, kind in fields)
    plain = (tuple(_CONVERTED[k](v) for k, v in zip(kinds, row, strict=True)) for row in rows)
    return fields, list(dict.fromkeys(plain))


def _is_row(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | set)


def _field(relation: str, column: str, values: Collection[object]) -> tuple[str, str]:
    """A column is `name`, or `name: type` where its values do not tell."""
    name, _, kind = (part.strip() for part in column.partition(":"))
    if not kind:
        numbers = [each for each in values if isinstance(each, Real)]
        is_whole = all(isinstance(each, Integral) for each in numbers)
        has_text = any(isinstance(each, str) for each in values)
        kind = "symbol" if has_text or not numbers else "number" if is_whole else "float"
    if kind not in _FITS:
        raise RuleError(f"a column cannot have the type `{kind}`", "Give symbol, number or float.")
    for value in values:
        if not _FITS[kind](value):
            raise RuleError(
                f"column `{name}` of `{relation}` holds {value!r}, which is no {kind}",
                "A column has only text, only integers of 32 bits, or only floats, and no gaps.",
            )
    return name, kind
