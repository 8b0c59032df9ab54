"""Directives as relations: what each says, and which statements it covers.

rules/directives.dl says what each row means.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from factran.solvers.catalog import Row, Shared
from factran.solvers.races.syntax import Directive, lock_operation, read_directive

_ON_LOOPS = frozenset(["do", "simd", "distribute", "loop", "taskloop", "independent"])
_ON_BLOCKS = frozenset(
    """parallel teams target sections workshare master masked task taskgroup single critical
    ordered scope lock""".split()  # noqa: SIM905
)
_AT_THE_END = 2**31


@dataclass(frozen=True)
class _Placed:
    id: str
    directive: Directive
    start: int
    """The number of the first statement after it."""


@dataclass(frozen=True)
class _Statement:
    id: str
    kind: str


def _number(id_: str, separator: str) -> int:
    return int(id_.rpartition(separator)[2])


class _Structure:
    def __init__(self, shared: Shared) -> None:
        read = shared.read
        self.rows: defaultdict[str, list[Row]] = defaultdict(list)
        self.statements: defaultdict[str, dict[int, _Statement]] = defaultdict(dict)
        for scope, id_, kind in read("directed_statement"):
            self.statements[scope][_number(id_, "#")] = _Statement(id_, kind)
        self.last: dict[str, int] = {}
        """The number of the last statement of each construct of Fortran's."""
        for first, part in read("directed_part"):
            self.last[first] = max(self.last.get(first, 0), _number(part, "#"))
        for scope, placed in self._by_scope(shared).items():
            self._add_scope(scope, placed)
        for scope, variable, text in read("directed_spelling"):
            self.rows["spelled"].append((scope, variable, text.lower()))

    def _by_scope(self, shared: Shared) -> dict[str, list[_Placed]]:
        following = {id_: _number(stmt, "#") for id_, stmt in shared.read("directive_precedes")}
        found: defaultdict[str, list[_Placed]] = defaultdict(list)
        rows = sorted(shared.read("directive"), key=lambda row: _number(row[0], "!"))
        for id_, scope, family, text, *_ in rows:
            if directive := read_directive(family, text):
                found[scope].append(_Placed(id_, directive, following.get(id_, _AT_THE_END)))
        for scope, id_, callee in sorted(shared.read("lock_call")):
            if directive := lock_operation(callee):
                found[scope].append(_Placed(id_, directive, _number(id_, "#")))
        return {scope: sorted(each, key=lambda one: one.start) for scope, each in found.items()}

    def _add_scope(self, scope: str, placed: list[_Placed]) -> None:
        statements = self.statements[scope]
        around: list[tuple[_Placed, int]] = []
        for position, each in enumerate(placed):
            id_, directive = each.id, each.directive
            if directive.is_end:
                continue
            self.rows["construct"] += [(id_, name) for name in directive.constructs]
            self.rows["clause"] += [(id_, *clause) for clause in directive.clauses]
            end = min(self._end(each, placed[position + 1 :], statements), len(statements) + 1)
            self.rows["covers"] += [
                (id_, statements[number].id)
                for number in range(each.start, end)
                if number in statements
            ]
            around = [(outer, stop) for outer, stop in around if each.start < stop]
            self.rows["inside"] += [(id_, outer.id) for outer, _ in around]
            around.append((each, end))
            if directive.constructs[-1] in _ON_LOOPS:
                self.rows["governs"] += [
                    (id_, loop, depth) for depth, loop in enumerate(_loops(each, statements), 1)
                ]

    def _end(self, one: _Placed, later: list[_Placed], statements: dict[int, _Statement]) -> int:
        """The number of the first statement that it no longer covers."""
        directive, first = one.directive, statements.get(one.start)
        innermost = directive.constructs[-1]
        if first is None or _stands_alone(directive):
            return one.start
        after_first = self.last.get(first.id, one.start) + 1
        if innermost == "atomic" and directive.items("capture") and not directive.items("compare"):
            return one.start + 2
        if innermost in _ON_LOOPS or innermost == "atomic":
            return after_first
        if innermost not in _ON_BLOCKS:
            return one.start
        depth = 0
        for other in later:
            if other.directive.constructs == directive.constructs:
                if other.directive.is_end and (depth == 0 or innermost == "lock"):
                    return other.start
                depth += -1 if other.directive.is_end else not _stands_alone(other.directive)
        # A BLOCK construct needs no end directive.
        return after_first if first.kind == "block" else one.start


def _stands_alone(directive: Directive) -> bool:
    waits = directive.items("depend") or directive.items("doacross")
    return directive.constructs == ("ordered",) and bool(waits)


def _loops(placed: _Placed, statements: dict[int, _Statement]) -> Iterator[str]:
    """The loop after a directive, and those that are collapsed with it."""
    counts = [int(each) for each in placed.directive.items("collapse") if each.isdecimal()]
    wanted, number = max(counts, default=1), placed.start
    while wanted > 0 and number in statements:
        if statements[number].kind == "do":
            yield statements[number].id
            wanted -= 1
        elif number == placed.start or statements[number].kind == "end_do":
            return
        number += 1


def solve(relation: str, shared: Shared) -> Iterable[Row]:
    return shared.get(_Structure).rows[relation.partition(".")[2]]
