"""Relations in the shapes that transformations read them in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from factran.codegen.edits import Remark
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.rows import Facts
from factran.store.errors import Location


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

    def remark(self, text: str) -> Remark:
        return Remark(Location(self.file, self.line), text)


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


class Relations(Facts):
    def __init__(self, evaluator: Evaluator, needed: Iterable[str]) -> None:
        """The `needed` relations are evaluated together, which shares their work."""
        evaluator.require(needed)
        self._evaluator = evaluator
        super().__init__(lambda relation: evaluator.table(relation).rows)

    def hosts(self, scope: str) -> Iterator[str]:
        """From the scope itself outwards."""
        yield scope
        for host in self.values("host", scope):
            yield from self.hosts(host)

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
