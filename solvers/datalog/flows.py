"""A body's bindings as a growing SQL query, with an estimate of its size.

Each step wraps the query so far, and each variable is a column of it. DuckDB takes longer to read
a needless subquery than to scan a small table, so an atom gets one only for a filter.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from math import prod, sqrt

from factran.solvers.datalog.expressions import condition
from factran.solvers.datalog.scans import Scan
from factran.solvers.datalog.syntax import Constraint

_UNIT = "SELECT true AS unit"


class _Columns(dict[str, str]):
    """A variable's column. SQL ignores case and Datalog does not, hence the escapes."""

    def __missing__(self, name: str) -> str:
        self[name] = '"v_' + "".join(f"^{c}" if c.isupper() else c for c in name) + '"'
        return self[name]


COLUMNS: Mapping[str, str] = _Columns()


@dataclass(frozen=True)
class Size:
    rows: float
    values: Mapping[str, float]
    """About how many values each variable takes."""
    skews: Mapping[str, float] = field(default_factory=dict)
    """How many times likelier two rows are to agree in a variable than if its values were even."""

    def combinations(self, names: Iterable[str]) -> float:
        return min(self.rows, prod(self.values[name] for name in names))

    def unevenness(self, names: Sequence[str]) -> float:
        """The chance that two rows agree in these variables, beyond what even values would give."""
        odds = (max(self.values[name] / max(self.skews.get(name, 1), 1), 1) for name in names)
        return max(1 / min(self.rows, prod(odds)) - 1 / self.combinations(names), 0)

    def projected(self, names: Iterable[str]) -> "Size":
        """With only these variables, and no duplicates."""
        values = {name: self.values[name] for name in names}
        return Size(self.combinations(values), values, self.skews if len(values) > 1 else {})


@dataclass(frozen=True)
class Flow:
    sql: str = _UNIT
    size: Size = field(default_factory=lambda: Size(1, {}))
    cost: float = 0
    """The rows that all steps so far are expected to produce."""
    partial: frozenset[str] = frozenset()
    """The variables that may be undefined, which is NULL."""

    @property
    def bound(self) -> Set[str]:
        return self.size.values.keys()

    def where(self, test: str) -> "Flow":
        return replace(self, sql=f"SELECT * FROM ({self.sql}) WHERE {test}")

    def defined(self, names: Iterable[str]) -> "Flow":
        doubtful = sorted(self.partial.intersection(names))
        if not doubtful:
            return self
        flow = self.where(" AND ".join(f"{COLUMNS[name]} IS NOT NULL" for name in doubtful))
        return replace(flow, partial=self.partial.difference(doubtful))

    def bind(self, name: str, value: str, values: float, *, partial: bool) -> "Flow":
        return Flow(
            f"SELECT *, {value} AS {COLUMNS[name]} FROM ({self.sql})",
            replace(self.size, values={**self.size.values, name: values}),
            self.cost,
            self.partial | {name} if partial else self.partial,
        )

    def distinct(self, names: Iterable[str]) -> "Flow":
        size = self.size.projected(sorted(names))
        columns = ", ".join(COLUMNS[name] for name in size.values) or "true AS unit"
        return replace(self, sql=f"SELECT DISTINCT {columns} FROM ({self.sql})", size=size)

    def without(self, source: Scan, *, is_large: bool) -> "Flow":
        return self._filtered_by("ANTI", source, is_large)

    def within(self, source: Scan, size: Size, *, is_large: bool) -> "Flow":
        rows = min(self.size.rows, joined_size(self.size, size).rows)
        flow = self._filtered_by("SEMI", source, is_large)
        return replace(flow, size=replace(self.size, rows=rows))

    def _filtered_by(self, kind: str, source: Scan, is_large: bool) -> "Flow":
        """A source that `is_large` is cut down to our keys before it is hashed."""
        keys = [name for name in source.variables if name in self.bound]
        rows = source.item if keys else f"({source.rows} LIMIT 1)"
        tests = [f"l.{COLUMNS[name]} = r.{source.variables[name]}" for name in keys]
        on = " AND ".join(tests) or "true"
        if not (is_large and keys):
            return replace(self, sql=f"SELECT l.* FROM ({self.sql}) l {kind} JOIN {rows} r ON {on}")
        few = f"few{len(self.sql)}"
        rows = f"SELECT r.* FROM {rows} r SEMI JOIN {few} l ON {on}"
        select = f"SELECT l.* FROM {few} l {kind} JOIN ({rows}) r ON {on}"
        return replace(self, sql=f"WITH {few} AS MATERIALIZED ({self.sql}) {select}")

    def join(
        self,
        source: Scan,
        size: Size,
        tests: Sequence[Constraint],
        *,
        distinct: bool,
        may_swap: bool,
    ) -> "Flow":
        """Join on the variables of `size`. DuckDB hashes a join's right side."""
        kept = {name: source.variables[name] for name in size.values}
        fresh = {name: f"r.{column}" for name, column in kept.items() if name not in self.bound}
        keys = [f"l.{COLUMNS[name]} = r.{kept[name]}" for name in kept if name in self.bound]
        columns = {name: f"l.{COLUMNS[name]}" for name in self.bound} | fresh
        filters = [condition(test, columns) for test in tests]
        wanted = ", ".join(kept.values()) or "true AS unit"
        left = f"({self.sql}) l"
        right = f"(SELECT DISTINCT {wanted} {source.rows}) r" if distinct else f"{source.item} r"
        if source.state == "growing":
            # DuckDB looks rows up in a keyed recursive table only if it is unfiltered and each
            # key is a plain column. Otherwise it hashes the whole table again in every round.
            fixed = "".join(f", {value} AS is_{name}" for name, value in source.constants.items())
            keys += [f"l.is_{name} = r.{name}" for name in source.constants]
            filters += [f"r.{first} = r.{second}" for first, second in source.repeats]
            origin = _joined(f"(SELECT *{fixed} FROM ({self.sql})) l", f"{source.table} r", keys)
        elif self.sql == _UNIT:
            origin = right
        else:
            sides = (right, left) if may_swap and self.size.rows < size.rows else (left, right)
            origin, filters = _joined(*sides, keys + filters), []
        added = (f"{column} AS {COLUMNS[name]}" for name, column in fresh.items())
        select = ", ".join([*(columns[name] for name in self.bound), *added])
        sql = f"SELECT {select or 'true AS unit'} FROM {origin}"
        result = joined_size(self.size, size, tests)
        return Flow(
            sql + (f" WHERE {' AND '.join(filters)}" if filters else ""),
            result,
            self.cost + result.rows,
            self.partial.difference(kept),
        )


def _joined(left: str, right: str, tests: Sequence[str]) -> str:
    return f"{left} JOIN {right} ON {' AND '.join(tests) or 'true'}"


def joined_size(left: Size, right: Size, tests: Sequence[Constraint] = ()) -> Size:
    """The usual estimate: on the side with fewer distinct keys, every key finds partners.

    Where both sides have keys that are much commoner than the rest, those are taken to be the same.
    """
    keys = [name for name in right.values if name in left.values]
    chance = 1 / max(left.combinations(keys), right.combinations(keys), 1)
    if left.skews and right.skews:
        chance += sqrt(left.unevenness(keys) * right.unevenness(keys))
    rows = left.rows * right.rows * min(chance, 1)
    if not keys and any(test.operator == "=" for test in tests):
        rows = max(left.rows, right.rows)
    rows = max(rows, 1)
    values = {
        name: min(rows, left.values.get(name, rows), right.values.get(name, rows))
        for name in (*left.values, *right.values)
    }
    skews = {**left.skews, **right.skews}
    skews |= {name: max(skews[name], left.skews[name]) for name in keys if name in left.skews}
    return Size(rows, values, skews)
