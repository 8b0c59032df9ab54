"""How a loop's limits, and the arguments that vary with it, reach the copy."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from factran.codegen.copying.arrays import as_sections, assumed_shape, bound, declared_bounds
from factran.codegen.copying.declarations import reshape, undeclare
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Call, Copy
from factran.codegen.do_loops import Limits
from factran.codegen.edits import DeclinedError
from factran.codegen.expressions import Expression
from factran.codegen.names import as_operand, squeezed, tidy_sum
from factran.codegen.statement_text import Change

_RULES = "lone_call.arrays"
_NOT_LOCAL = frozenset(["intent(in)", "intent(inout)", "value", "implicit"])
_LITERAL = re.compile(r"[-+]?\s*\d+")


@dataclass
class Signature:
    """Works out one loop's copy, but for the loop statements themselves."""

    program: Program
    loop: str
    call: Call
    limits: Limits
    """As the caller has them."""
    copy: Copy = field(init=False)
    inner: Limits = field(init=False)
    """As the copy has them."""
    added: dict[str, str] = field(default_factory=dict)
    """The new dummy arguments, each with its actual."""
    dropped: list[str] = field(default_factory=list)
    """The dummy arguments that are now local."""
    arguments: list[Change] = field(default_factory=list)
    opening: list[str] = field(default_factory=list)
    """The statements that start each iteration."""

    def __post_init__(self) -> None:
        relations, nodes = self.program.relations, self.program.expressions
        self.copy = Copy(self.call.callee, "loop", "with its loop")
        self._index = relations.variable(relations.values("loop_variable", self.loop)[0])
        forms = [(f, nodes[id_], how) for f, id_, how in relations.of("varying.form", self.loop)]
        text = self.program.text(self.call.callee)
        for formal, _, how in forms:
            self._check_listed(formal, text.unseen_names if how == "value" else text.unlisted_names)
        own = next((f for f, node, _ in forms if node.kind == "variable" and self._is_clear(f)), "")
        self._set_limits(relations.variable(own).name if own else "")
        for formal, node, how in forms:
            if how == "value":
                self._value(formal, node, formal == own)
            else:
                passing = {"slice": self._slice, "plane": self._plane, "offset": self._offset}
                passing[how](formal, node)
        for array in relations.values("varying.stretches", self.loop):
            if all(array != formal for formal, _, _ in forms):
                self._check_listed(array, text.unlisted_names)
                self._assume_size(array)
                self.copy.changes += as_sections(self.program, _RULES, array)
        self._make_local()
        self.copy.declarations.sort(key=lambda each: "intent(in)" not in each)

    @property
    def key(self) -> Hashable:
        """Loops with the same key can share a copy."""
        copy = self.copy
        new = *copy.changes, *copy.edits, *copy.declarations, *self.opening
        return copy.procedure, self.inner, tuple(self.added), tuple(self.dropped), new

    def _check_listed(self, formal: str, unlisted: set[str]) -> None:
        if (name := self.program.relations.variable(formal).name) in unlisted:
            callee = self.program.name(self.call.callee)
            raise DeclinedError(f"`{callee}` has `{name}` in lines that cannot be changed")

    def _assume_size(self, formal: str) -> None:
        *others, last = declared_bounds(self.program, formal)
        lower = assumed_shape(self.program, formal)[-1]
        if not last.endswith("*"):
            bounds = [*others, "*" if lower == ":" else f"{lower}*"]
            reshape(self.program, self.copy, formal, ", ".join(bounds))

    def _is_clear(self, formal: str) -> bool:
        """Whether its name means it throughout the procedure."""
        return not self.program.relations.holds("embed.shadowed", formal)

    def _fresh(self, stem: str, suffix: str) -> str:
        return self.program.fresh.name(stem, suffix)

    def _declare(self, name: str, kind: int, actual: str = "", type_: str = "integer") -> str:
        """With an actual, it is a new dummy argument."""
        intent = ", intent(in)" * bool(actual)
        is_default = kind == self.program.default_kinds(self.call.callee)[type_]
        spelled = type_ if is_default else f"{type_}({kind})"
        if (statement := f"{spelled}{intent} :: {name}") not in self.copy.declarations:
            self.copy.declarations.append(statement)
        if actual:
            self.added[name] = actual
        return name

    def _set_limits(self, name: str) -> None:
        """Literal limits stay in the copy. The upper one is always passed."""
        kind, stem = self._index.kind, name or self._index.name
        self.inner = replace(
            self.limits, index=name or self._declare(self._fresh(stem, "it"), kind)
        )
        nodes = {each.role: each for each in self.program.expressions.of(self.loop)}
        for role, suffix in (("lower", "first"), ("upper", "last"), ("step", "step")):
            text = getattr(self.limits, role)
            if role == "upper" or not _LITERAL.fullmatch(text):
                if nodes[role].type_kind != kind:
                    text = f"{text} + 0_{kind}"
                if nodes[role].type_kind > kind:
                    raise DeclinedError("its limits have another type than its index")
                if self.program.relations.holds("embed.needs_copy", nodes[role].id):
                    text = f"({text})"
                dummy = self._declare(self._fresh(stem, suffix), kind, text)
                self.inner = replace(self.inner, **{role: dummy})

    def _value(self, formal: str, node: Expression, is_index: bool) -> None:
        self.dropped.append(formal)
        if is_index:
            return
        conversions = (each.value for each in node.nodes() if each.kind == "intrinsic")
        self.program.require_intrinsics(self.call.callee, conversions)
        kinds = [each for each in node.nodes() if each.role == "kind"]
        changes = [each.replaced(str(each.parent.type_kind)) for each in kinds if each.parent]
        within = {part for each in kinds for part in each.nodes()}
        for leaf in (each for each in node.nodes() if each not in within):
            if leaf.kind == "literal" and re.search("_[a-z]", leaf.text, re.IGNORECASE):
                changes.append(leaf.replaced(f"{leaf.value}_{leaf.type_kind}"))
            if leaf.kind not in ("variable", "constant"):
                continue
            name = self.inner.index
            if leaf.value != self._index.id:
                stem = squeezed(leaf.text)
                name = self._declare(
                    self._fresh(stem, "given"), leaf.type_kind, leaf.text, leaf.type
                )
            changes.append(leaf.replaced(name))
        name = self.program.relations.variable(formal).name
        self.opening.append(f"{name} = {node.text_after(changes)}")

    def _make_local(self) -> None:
        """A local cannot have some attributes, and without a declaration it would be the host's."""
        variables = [self.program.relations.variable(each) for each in self.dropped]
        special = [each for each in variables if each.attributes & _NOT_LOCAL]
        if any("intent(out)" in each.attributes for each in variables):
            raise DeclinedError("an argument that varies is INTENT(OUT)")
        undeclare(self.program, self.copy, [each.id for each in special])
        for each in special:
            self._declare(each.name, each.kind, type_=each.type)

    def _subscript(self, node: Expression) -> tuple[int, Expression, Expression]:
        """The position of the subscript that varies, itself, and the index in it."""
        return next(
            (position, subscript, leaf)
            for position, subscript in enumerate(node.operands)
            for leaf in subscript.nodes()
            if leaf.kind == "variable" and leaf.value == self._index.id
        )

    def _at(self, node: Expression, limit: str) -> str:
        _, subscript, leaf = self._subscript(node)
        is_first = leaf.start == subscript.start
        return tidy_sum(
            subscript.text_after([leaf.replaced(limit if is_first else as_operand(limit))])
        )

    def _slice(self, formal: str, node: Expression) -> None:
        limits, inner = self.limits, self.inner
        section = [self._at(node, limits.lower), self._at(node, limits.upper)]
        section += [limits.step] * (limits.step != "1")
        self.arguments.append(self._subscript(node)[1].replaced(":".join(section)))
        position, first = inner.index, "" if inner.lower == "1" else inner.lower
        if inner.step != "1":
            position, first = self._declare(self._fresh(inner.index, "trip"), self._index.kind), ""
            if (counting := f"{position} = {inner.earlier_iterations} + 1") not in self.opening:
                self.opening.append(counting)
        bounds = assumed_shape(self.program, formal)
        place = sum(each.kind == "range" for each in node.operands[: self._subscript(node)[0]])
        bounds.insert(place, f"{first}:")
        reshape(self.program, self.copy, formal, ", ".join(bounds))
        self.copy.changes += as_sections(self.program, _RULES, formal, position, place)
        self.copy.needs_interface = True

    def _plane(self, formal: str, node: Expression) -> None:
        """The copy gets the first iteration's plane, and declares those of the others after it."""
        program, inner = self.program, self.inner
        is_out = "intent(out)" in program.relations.variable(formal).attributes
        if self.limits.direction <= 0 or (inner.step != "1" and (is_out or node.rank)):
            raise DeclinedError("it passes whole planes, and may skip some or run backwards")
        first, last = (self._at(node, limit) for limit in (self.limits.lower, self.limits.upper))
        subscript = self._subscript(node)[1]
        self.arguments.append(subscript.replaced(f"{first}:{last}" if node.rank else first))
        bounds = declared_bounds(program, formal)
        self.copy.changes += as_sections(program, _RULES, formal, inner.index, len(bounds))
        bounds.append(inner.upper if inner.lower == "1" else f"{inner.lower}:{inner.upper}")
        reshape(program, self.copy, formal, ", ".join(bounds))

    def _offset(self, formal: str, node: Expression) -> None:
        """The copy gets the first iteration's element, and finds the others in the sequence."""
        if self.limits.direction <= 0:
            raise DeclinedError(
                "an array is passed from an element, and the loop may run backwards"
            )
        program, name = self.program, self.program.relations.variable(formal).name
        position, subscript, _ = self._subscript(node)
        self.arguments.append(subscript.replaced(self._at(node, self.limits.lower)))
        distance = f"{self.inner.index} - {as_operand(self.inner.lower)}"
        if position > 1:
            program.require_intrinsics(self.call.statement.scope, ["size"])
            array = node.operands[0].text
            extents = "*".join(f"size({array}, {number}, 8)" for number in range(1, position))
            distance = f"({distance})*{self._declare(self._fresh(name, 'step'), 8, extents)}"
        offset = self._declare(self._fresh(name, "at"), 8)
        self.opening.append(f"{offset} = {distance}")
        self._assume_size(formal)
        lower = bound(program, "lower", formal, 1)
        for id_ in program.relations.values(f"{_RULES}.reference", formal):
            reference = program.expressions[id_]
            if (element := reference.parent) and element.kind == "index":
                change = Change(element.statement, element.end - 1, element.end, f" + {offset})")
            else:
                change = reference.followed_by(f"({lower.text if lower else 1} + {offset})")
            self.copy.changes.append(change)
