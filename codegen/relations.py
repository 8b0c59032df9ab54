"""Relations in the shapes that transformations read them in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from factran.solvers.datalog.evaluator import Evaluator

Row = tuple[Any, ...]


@dataclass(frozen=True, slots=True)
class Statement:
    id: str
    scope: str
    kind: str
    file: str
    line: int
    column: int
    end_line: int
    is_expanded: bool
    """Whether a macro changed it."""
    text: str
    label: int
    """0 if it has none."""

    @property
    def number(self) -> int:
        """Its place among the statements of its scope."""
        return int(self.id.rpartition("#")[2])

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(frozen=True, slots=True)
class Variable:
    id: str
    scope: str
    name: str
    type: str
    kind: int
    rank: int
    attributes: frozenset[str]


_STATEMENTS = """
SELECT stmt, scope, kind, file, line, "column", end_line, expanded = 1, text,
    coalesce(label.label, 0)
FROM facts.statement
JOIN facts.statement_span USING (stmt)
JOIN facts.statement_text USING (stmt)
LEFT JOIN facts.label USING (stmt)
ORDER BY scope, length(stmt), stmt
"""


class Relations:
    def __init__(self, evaluator: Evaluator, needed: Iterable[str]) -> None:
        """The `needed` relations are evaluated together, which shares their work."""
        evaluator.require(needed)
        self._evaluator = evaluator
        self.rows = cache(self._rows)
        self._grouped = cache(self._group)

    def _rows(self, relation: str) -> Sequence[Row]:
        return self._evaluator.table(relation).rows

    def _group(self, relation: str) -> Mapping[object, list[Row]]:
        grouped: defaultdict[object, list[Row]] = defaultdict(list)
        for row in self.rows(relation):
            grouped[row[0]].append(row[1:])
        return dict(grouped)

    def of(self, relation: str, key: str) -> Sequence[Row]:
        """The other columns of the rows that start with `key`, sorted."""
        return self._grouped(relation).get(key, ())

    def values(self, relation: str, key: str) -> list[Any]:
        """The second column of those rows."""
        return [row[0] for row in self.of(relation, key)]

    def hosts(self, scope: str) -> Iterator[str]:
        """From the scope itself outwards."""
        yield scope
        for host in self.values("host", scope):
            yield from self.hosts(host)

    def holds(self, relation: str, key: str) -> bool:
        return key in self._grouped(relation)

    @cached_property
    def statements(self) -> dict[str, Statement]:
        rows = self._evaluator.session.connection.execute(_STATEMENTS).fetchall()
        return {row[0]: Statement(*row) for row in rows}

    @cached_property
    def _by_line(self) -> Mapping[tuple[str, int], list[Statement]]:
        found: defaultdict[tuple[str, int], list[Statement]] = defaultdict(list)
        for each in self.statements.values():
            for line in {each.line, each.end_line} if each.text else ():
                found[each.file, line].append(each)
        return dict(found)

    def neighbours(self, statement: Statement) -> Iterator[Statement]:
        """The other statements that share a line with this one, copies of it aside."""
        for line in sorted({statement.line, statement.end_line}):
            for other in self._by_line.get((statement.file, line), ()):
                is_copy = other.scope != statement.scope and other.text == statement.text
                if other is not statement and not is_copy:
                    yield other

    def variable(self, id_: str) -> Variable:
        scope, name, _ = self.of("variable", id_)[0]
        attributes = frozenset(self.values("attribute", id_))
        type_, kind, rank = self.of("variable_type", id_)[0]
        return Variable(id_, scope, name, type_, kind, rank, attributes)
