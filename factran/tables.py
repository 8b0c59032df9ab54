"""The one table printer: rows as aligned text, CSV, JSON or a Graphviz graph."""

import csv
import json
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from factran.store.errors import FactranError
from factran.store.wording import counted, escaped

Row = Sequence[object]

# A number is none, and neither is a sign alone.
_FORMULA = re.compile(r"\s*(?:[=@]|[-+](?!(?:(?:\d+\.?\d*|\.\d+)(?:[edq][-+]?\d+)?)?\Z))", re.I)
_BOLD, _DIM = "1", "2"


def print_rows(columns: Sequence[str], rows: Sequence[Row], form: str, title: str = "") -> None:
    """Print to standard output in `form`: table, csv, json or dot. A table has the title."""
    if form == "json":
        sys.stdout.writelines(_json_list(columns, rows, ""))
        print()
    elif form == "dot":
        sys.stdout.writelines(_graph(columns, rows))
    elif not columns:
        print(f"{title}: " * bool(title and form == "table") + table_lines(columns, rows)[0])
    elif form == "csv":
        _print_csv([columns, *rows])
    else:
        heading, rule, *body, count = table_lines(columns, rows)
        lines = [styled(title)] if title else []
        lines += [styled(heading), styled(rule, _DIM), *body, styled(count, _DIM)]
        sys.stdout.writelines(f"{line}\n" for line in lines)


def print_json_object(tables: Mapping[str, tuple[Sequence[str], Sequence[Row]]]) -> None:
    """Several tables as one JSON object, each under its name."""
    members = (
        f"\n {json.dumps(name)}: " + "".join(_json_list(columns, rows, " " * 2))
        for name, (columns, rows) in tables.items()
    )
    print("{" + ",".join(members) + "\n}")


def _print_csv(rows: Iterable[Row]) -> None:
    class Lines:
        """The writer quotes a carriage return only if its own lines end with one."""

        @staticmethod
        def write(line: str) -> None:
            sys.stdout.write(line[:-2] + "\n")

    csv.writer(Lines).writerows(map(_inert, row) for row in rows)


def _inert(value: object) -> object:
    """A spreadsheet would run text that starts like a formula, even in quotes."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _json_list(columns: Sequence[str], rows: Sequence[Row], indent: str) -> Iterator[str]:
    """One object a line, which both `grep` and `jq` can use."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=_as_json).encode
    yield "["
    for index, row in enumerate(rows):
        members = dict(zip(columns, row, strict=True))
        try:
            text = encode(members)
        except ValueError:
            text = encode(_finite(members))
        yield f",\n {indent}{text}" if index else text
    yield "]"


def _as_json(value: object) -> object:
    return float(value) if isinstance(value, Decimal) else str(value)


def _finite(value: object) -> object:
    """JSON has no number for infinity or NaN, so those become text."""
    if isinstance(value, dict):
        return {key: _finite(member) for key, member in value.items()}
    if isinstance(value, list):
        return [_finite(member) for member in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def styled(text: str, style: str = _BOLD) -> str:
    plain = (
        not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    )
    return text if plain else f"\x1b[{style}m{text}\x1b[0m"


def cell_text(value: object) -> str:
    return escaped("NULL" if value is None else str(value))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def table_lines(columns: Sequence[str], rows: Sequence[Row]) -> list[str]:
    """A heading, a rule, the rows and their count. With no columns, just `true` or `false`."""
    if not columns:
        return ["true" if rows else "false"]
    padded = []
    for index, name in enumerate(columns):
        values = [row[index] for row in rows]
        cells = [cell_text(name), "", *map(cell_text, values)]
        widths = list(map(_width, cells))
        widest = max(widths)
        if rows and all(isinstance(value, int | float | Decimal) for value in values):
            cells = [" " * (widest - n) + cell for cell, n in zip(cells, widths, strict=True)]
        elif index < len(columns) - 1:
            cells = [cell + " " * (widest - n) for cell, n in zip(cells, widths, strict=True)]
        cells[1] = "-" * min(widest, 80) + " " * (widest - 80) * (index < len(columns) - 1)
        padded.append(cells)
    count = f"({counted(len(rows), 'row')})"
    return [*map("  ".join, zip(*padded, strict=True)), count]


def _graph(columns: Sequence[str], rows: Sequence[Row]) -> Iterator[str]:
    def node(value: object) -> str:
        # Graphviz would drop a lone backslash, and draw `&lt;` as `<`.
        lines = map(cell_text, value.split("\n") if isinstance(value, str) else [value])
        text = "\\n".join(line.replace("\\", "\\\\").replace('"', '\\"') for line in lines)
        return '"' + re.sub(r"&(?=#?\w+;)", "&amp;", text) + '"'

    if len(columns) != 2:
        raise FactranError(
            f"the format dot draws two columns, and this result has {len(columns)}",
            "Ask for pairs, as in 'calls(caller, callee)'. `_` makes no column.",
        )
    yield "digraph {\n  rankdir=LR;\n  node [shape=box];\n"
    yield from (f"  {node(tail)} -> {node(head)};\n" for tail, head in rows)
    yield "}\n"
