"""What a call must test, or cut, so that a clone sees the shape that the original declares."""

from collections.abc import Sequence
from dataclasses import dataclass

from factran.codegen.copying.arrays import bound
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Call
from factran.codegen.edits import DeclinedError
from factran.codegen.expressions import Expression
from factran.codegen.names import as_operand, squeezed, tidy_sum
from factran.codegen.statement_text import Change

RULES = "avoid.arrays"
_PURE = ("size", "lbound", "ubound", "min", "max", "abs", "mod")


def needs_exact_extent(program: Program, formal: str) -> bool:
    """Whether the clone would take the end of the actual for the end of the dummy array."""
    relations, variable = program.relations, program.relations.variable(formal)
    is_unlisted = variable.name in program.text(variable.scope).unlisted_names
    if is_unlisted or "intent(out)" in variable.attributes:
        return relations.values("shape", formal) == ["explicit"]
    return all(relations.holds(f"{RULES}.{each}", formal) for each in ("to_the_end", "verbatim"))


@dataclass(frozen=True)
class CallText:
    """A call, in a text that has some `changes` already."""

    program: Program
    call: Call
    changes: Sequence[Change]

    def repeated(self, node: Expression) -> str:
        """The text of an argument, for a guard."""
        has_effect = self.program.relations.holds("statement_effect", self.call.statement.id)
        calls = (each for each in node.nodes() if each.kind in ("call", "intrinsic"))
        if any(each.kind == "call" or (has_effect and each.value not in _PURE) for each in calls):
            raise DeclinedError(f"a guard would evaluate `{node.text}` once more")
        return node.text_after(self._within(node))

    def _within(self, node: Expression) -> list[Change]:
        own = (each for each in self.changes if each.statement is node.statement)
        return [each for each in own if node.start <= each.start and each.end <= node.end]

    def fit(self, node: Expression, formal: str) -> tuple[list[str], list[Change]]:
        """The conditions under which `node` can stand for `formal`, after these changes.

        Only the last dimension may be longer, since the others say where each element lies.
        """
        tests, changes = self._apart(node), []
        for dimension in range(1, node.rank + needs_exact_extent(self.program, formal)):
            actual, extent = self.repeated(node), self._extent(formal, dimension)
            size = f"size({actual}, {dimension})" if node.rank > 1 else f"size({actual})"
            if squeezed(extent) in (squeezed(size), squeezed(f"size({actual}, {dimension})")):
                continue
            self.program.require_intrinsics(self.call.statement.scope, ["size", "lbound"])
            can_cut = dimension == node.rank and not self._within(node)
            tests.append(f"{size} {'>=' if can_cut else '=='} {extent}")
            changes += [_cut(node, extent)] if can_cut else []
        return tests, changes

    def _apart(self, node: Expression) -> list[str]:
        """The tests that keep it from other parts of its array, such as `i /= k` for two rows."""
        nodes = self.program.expressions
        tests: dict[str, str] = {}
        for other, *subscripts in self.program.relations.of("avoid.parted_by", node.id):
            if other not in tests:
                tests[other] = " /= ".join(sorted(self.repeated(nodes[s]) for s in subscripts))
        return list(tests.values())

    def _extent(self, formal: str, dimension: int) -> str:
        lower, upper = (bound(self.program, side, formal, dimension) for side in ("lower", "upper"))
        assert upper
        if not lower or lower.text == "1":
            return self._translated(upper)
        return tidy_sum(f"{self._translated(upper)} - {as_operand(self._translated(lower))} + 1")

    def _translated(self, node: Expression) -> str:
        """A bound, in the caller's terms."""
        relations = self.program.relations
        actuals: dict[str, str] = dict(relations.of("avoid.binding", self.call.site))
        if node.kind == "variable" and node.value in actuals and not node.rank:
            actual = self.program.expressions[actuals[node.value]]
            if not actual.rank and actual.type == "integer":
                return as_operand(self.repeated(actual)) if node.parent else self.repeated(actual)
        for value in relations.values("avoid.bound_value", node.id):
            return as_operand(value)
        if node.kind == "literal":
            return node.value
        if node.kind not in ("operator", "parentheses"):
            name = self.program.name(self.call.callee)
            raise DeclinedError(f"the caller cannot work out `{node.text}`, a bound in `{name}`")
        return node.text_after(each.replaced(self._translated(each)) for each in node.operands)


def _cut(node: Expression, extent: str) -> Change:
    """Shortens the last dimension."""
    if node.kind != "index":
        last = tidy_sum(f"lbound({node.text}, {node.rank}) + {as_operand(extent)} - 1")
        return node.followed_by(f"({':, ' * (node.rank - 1)}:{last})")
    position, triplet = [each for each in enumerate(node.operands) if each[1].kind == "range"][-1]
    lower, stride = triplet.operand("lower"), triplet.operand("stride")
    first = lower.text if lower else f"lbound({node.operands[0].text}, {position})"
    distance = as_operand(tidy_sum(f"{extent} - 1"))
    if not stride:
        return triplet.replaced(f"{first}:{tidy_sum(f'{first} + {distance}')}")
    return triplet.replaced(f"{first}:{first} + {distance}*{as_operand(stride.text)}:{stride.text}")
