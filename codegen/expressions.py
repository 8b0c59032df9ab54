"""The expression trees of statements, with their places in the text."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from factran.codegen.relations import Relations, Statement
from factran.codegen.statement_text import Change, changed_text
from factran.solvers.datalog.evaluator import Evaluator

_NODES = """
SELECT expr, stmt, parent, role, kind, value, type, type_kind, rank, start, start + length
FROM facts.expression_node
WHERE stmt IN (SELECT unnest(string_split(?, chr(10))))
ORDER BY position
"""


@dataclass(eq=False, slots=True)
class Expression:
    """A row of the relation `expression`, with its type and its neighbours in the tree."""

    id: str
    statement: Statement
    role: str
    kind: str
    value: str
    type: str
    type_kind: int
    rank: int
    start: int
    end: int
    parent: Expression | None = None
    operands: list[Expression] = field(default_factory=list)

    @property
    def text(self) -> str:
        return self.statement.text[self.start : self.end]

    def operand(self, role: str) -> Expression | None:
        return next((each for each in self.operands if each.role == role), None)

    def nodes(self) -> Iterator[Expression]:
        """Itself, and all below it."""
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending += reversed(node.operands)

    def replaced(self, text: str) -> Change:
        return Change(self.statement, self.start, self.end, text)

    def followed_by(self, text: str) -> Change:
        return Change(self.statement, self.end, self.end, text)

    def text_after(self, changes: Iterable[Change]) -> str:
        """Its text, after changes that lie within it."""
        text = changed_text(self.statement, changes)
        return text[self.start : len(text) - len(self.statement.text) + self.end]


class Expressions:
    """The trees of some statements, read at once."""

    def __init__(self, evaluator: Evaluator, relations: Relations, statements: Iterable[str]):
        self._nodes: dict[str, Expression] = {}
        self._roots: defaultdict[str, list[Expression]] = defaultdict(list)
        rows = evaluator.session.connection.execute(_NODES, ["\n".join(statements)]).fetchall()
        for id_, statement, _, *columns in rows:
            self._nodes[id_] = Expression(id_, relations.statements[statement], *columns)
        for id_, statement, parent, *_ in rows:
            node = self._nodes[id_]
            node.parent = self._nodes.get(parent)
            (node.parent.operands if node.parent else self._roots[statement]).append(node)

    def __getitem__(self, id_: str) -> Expression:
        return self._nodes[id_]

    def of(self, statement: str) -> list[Expression]:
        """The operands of a statement."""
        return self._roots[statement]
