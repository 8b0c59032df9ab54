"""Answers as named rows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from keyword import iskeyword
from typing import TYPE_CHECKING, Any, ClassVar, SupportsIndex, overload

from factran.store.errors import FactranError
from factran.store.wording import counted
from factran.tables import cell_text, table_lines

if TYPE_CHECKING:
    import networkx
    import pandas

_SHOWN_ROWS = 50


class Row(tuple[Any, ...]):
    """A tuple whose values are also `row.name` and `row["name"]`, and that `dict` accepts."""

    __slots__ = ()
    _columns: ClassVar[tuple[str, ...]] = ()

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def __getitem__(self, key: SupportsIndex | slice | str) -> Any:
        return super().__getitem__(_position(key, self._columns) if isinstance(key, str) else key)

    def keys(self) -> tuple[str, ...]:
        return self._columns

    def __repr__(self) -> str:
        pairs = (f"{name}={value!r}" for name, value in zip(self._columns, self, strict=True))
        return f"Row({', '.join(pairs)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _row, (self._columns, tuple(self))


def _position(name: str, columns: Sequence[str]) -> int:
    if name not in columns:
        raise KeyError(f"there is no column `{name}`, only {', '.join(columns) or 'none at all'}")
    return columns.index(name)


@cache
def _row_type(columns: tuple[str, ...]) -> type[Row]:
    def getter(index: int) -> property:
        return property(lambda row: tuple.__getitem__(row, index))

    getters = {
        name + "_" * (iskeyword(name) or name == "keys"): getter(index)
        for index, name in enumerate(columns)
        if not name.startswith("__")
    }
    return type("Row", (Row,), {**getters, "__slots__": (), "_columns": columns})


def _row(columns: tuple[str, ...], values: tuple[Any, ...]) -> Row:
    return _row_type(columns)(values)


class Table(Sequence[Row]):
    """A sequence of rows, which is true if there are any. `table["name"]` is a column's values."""

    def __init__(self, columns: Iterable[str], rows: Iterable[Sequence[Any]]) -> None:
        self.columns = tuple(columns)
        self._rows = list(map(tuple, rows))

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return map(_row_type(self.columns), self._rows)

    @overload
    def __getitem__(self, key: int) -> Row: ...
    @overload
    def __getitem__(self, key: slice) -> "Table": ...
    @overload
    def __getitem__(self, key: str) -> list[Any]: ...
    def __getitem__(self, key: int | slice | str) -> "Row | Table | list[Any]":
        if isinstance(key, str):
            index = _position(key, self.columns)
            return [row[index] for row in self._rows]
        if isinstance(key, slice):
            return Table(self.columns, self._rows[key])
        return _row(self.columns, self._rows[key])

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Table):
            return (self.columns, self._rows) == (other.columns, other._rows)
        return self._rows == other if isinstance(other, list) else NotImplemented

    def to_pandas(self) -> "pandas.DataFrame":
        """The rows as a data frame. pandas is not installed with Factran."""
        try:
            import pandas
        except ImportError as error:
            raise FactranError("pandas is not installed", "Run `pip install pandas`.") from error
        return pandas.DataFrame(self._rows, columns=list(self.columns))

    def to_networkx(self) -> "networkx.DiGraph[Any]":
        """An edge for each row, from its first value to its second.

        Further columns become the attributes of the edges, in a `MultiDiGraph`.
        """
        import networkx

        if len(self.columns) < 2:
            raise FactranError(
                f"a graph needs two columns, and this table has {len(self.columns)}",
                "Ask for pairs, as in `calls(caller, callee)`.",
            )
        names = self.columns[2:]
        graph: networkx.DiGraph[Any] = networkx.MultiDiGraph() if names else networkx.DiGraph()
        graph.add_edges_from(
            (tail, head, dict(zip(names, rest, strict=True))) for tail, head, *rest in self._rows
        )
        return graph

    def __str__(self) -> str:
        """All the rows, as `factran query` prints them."""
        return "\n".join(table_lines(self.columns, self._rows))

    def __repr__(self) -> str:
        lines = table_lines(self.columns, self._rows[:_SHOWN_ROWS])
        return "\n".join([*lines[:-1], f"({self._count()})"] if self.columns else lines)

    def _repr_html_(self) -> str | None:
        from html import escape

        def line(tag: str, values: Iterable[object]) -> str:
            # A notebook would take the text between two `$` for a formula.
            texts = (escape(cell_text(each)).replace("$", "<span>$</span>") for each in values)
            cells = (f'<{tag} style="text-align: left">{each}</{tag}>' for each in texts)
            return f"<tr>{''.join(cells)}</tr>"

        if not self.columns:
            return None
        body = "".join(line("td", row) for row in self._rows[:_SHOWN_ROWS])
        head = line("th", self.columns)
        return f"<table><thead>{head}</thead><tbody>{body}</tbody></table><p>{self._count()}</p>"

    def _count(self) -> str:
        count = counted(len(self), "row")
        return f"the first {_SHOWN_ROWS} of {count}" if len(self) > _SHOWN_ROWS else count


@dataclass(frozen=True)
class Answers:
    """What clingo found."""

    result: str
    """`satisfiable`, `optimal`, `unsatisfiable`, or `unknown` if time ran out first."""
    models: list[dict[str, Table]]
    """The shown atoms of each answer set, by name."""
    costs: list[tuple[int, ...]]
    """For each model, its cost at each priority."""
    timed_out: bool
