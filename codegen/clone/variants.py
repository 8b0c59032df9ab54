"""The clones that constants could lead to, down the call graph.

Cooper, Hall and Kennedy's cloning vectors are the constants of a call. Vectors with the same
effects, in the procedure and in those that it hands them to, give one `Variant`.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cache

from factran.codegen.clone.constants import Lookup, Value, parsed, spelled, value_of
from factran.codegen.clone.effects import Constants, Effect, effects
from factran.codegen.clone.pruning import Pruning
from factran.codegen.copying.copier import Copier
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Call, Case, Copy
from factran.codegen.edits import DeclinedError
from factran.codegen.expressions import Expression
from factran.codegen.relations import Statement

_DEEPEST = 12
"""Calls, through which a constant is followed."""


@dataclass(eq=False)
class Variant:
    copy: Copy
    effects: frozenset[Effect]
    inner: Mapping[Call, Variant]
    gain: float
    """For each call of it: how often the statements that change are run."""
    dead: set[Statement]
    """Those of the original that it leaves out."""
    size: int
    """Its executable statements."""
    contexts: list[Constants] = field(default_factory=list)


class Variants:
    def __init__(self, program: Program, trial: Copier) -> None:
        self._program, self._trial = program, trial
        self._by_constants: dict[Hashable, Variant | None] = {}
        self._by_effects: dict[Hashable, Variant] = {}
        self._open: list[str] = []
        self.arguments = cache(self._arguments)

    def _arguments(self, call: Call) -> dict[str, Expression]:
        """By dummy argument, those whose value may matter."""
        program = self._program
        return {
            formal: program.expressions[id_]
            for id_, formal in program.relations.of("clone.gives", call.site)
            if (each := program.relations.variable(formal)).scope == call.callee
            and each.name not in program.text(call.callee).unseen_names
        }

    def constants(self, call: Call, lookup: Lookup) -> dict[str, Value]:
        found = {}
        for formal, node in self.arguments(call).items():
            value = value_of(node, lookup)
            if isinstance(value, str):
                value = self._as_received(formal, value)
            if value is not None:
                found[formal] = value
        return found

    def known(self, node: Expression) -> Value | None:
        """What the analysis found for a name. Another build or a later edit may change that."""
        is_followed = node.kind == "variable" and not self._program.is_large
        relation = "clone.propagated" if is_followed else "clone.known"
        texts = self._program.relations.values(relation, node.id)
        return parsed(texts[0], node.type) if texts else None

    def _as_received(self, formal: str, text: str) -> str | None:
        relations = self._program.relations
        if "assumed_length" in relations.variable(formal).attributes:
            return text
        lengths = relations.values("trait.length", formal)
        return text[: lengths[0]] if lengths and lengths[0] <= len(text) else None

    def variant(self, procedure: str, constants: Constants, is_deep: bool = True) -> Variant | None:
        """None if the constants change nothing. Unless `is_deep`, they are not handed on."""
        if not constants or procedure in self._open or len(self._open) > _DEEPEST:
            return None
        key = procedure, frozenset(constants.items()), is_deep
        if key not in self._by_constants:
            own, pruning = effects(self._program, procedure, constants)
            self._open.append(procedure)
            inner = self._inner(procedure, constants, pruning.dead) if is_deep else {}
            self._open.pop()
            shared = self._shared(procedure, own, pruning, inner) if own or inner else None
            self._by_constants[key] = shared
        return self._by_constants[key]

    def _inner(
        self, procedure: str, constants: Constants, dead: set[Statement]
    ) -> dict[Call, Variant]:
        """The calls that gain by them, beyond what they gain in the original."""
        found = {}
        for call in self._program.calls_within(procedure):
            if call.statement in dead:
                continue
            variant = self.variant(call.callee, self.handed_on(call, constants))
            if variant and variant is not self.variant(call.callee, self.handed_on(call, {})):
                try:
                    self._trial.check_route(call, (Case(variant.copy),))
                except DeclinedError:
                    continue
                found[call] = variant
        return found

    def handed_on(self, call: Call, constants: Constants) -> dict[str, Value]:
        return self.constants(
            call, lambda node: constants.get(node.value) if node.kind == "variable" else None
        )

    def _shared(
        self, procedure: str, own: frozenset[Effect], pruning: Pruning, inner: dict[Call, Variant]
    ) -> Variant:
        key = procedure, own, frozenset(inner.items())
        if key not in self._by_effects:
            relations = self._program.relations
            changes = [*(each.change for each in own if each.change), *pruning.changes]
            copy = Copy(procedure, "clone", "", changes, pruning.edits, pruning.unindented)
            copy.routes = {call: (Case(variant.copy),) for call, variant in inner.items()}
            for call in self._program.calls_within(procedure):
                is_recursive = call.callee == procedure and call.statement not in pruning.dead
                if is_recursive and not relations.holds("copying.refusal", call.site):
                    copy.routes[call] = (Case(copy),)
            gain = sum(sorted(self._per_call(e.statement.id) for e in own if e.kind != "term"))
            gain += sum(self._per_call(c.statement.id) * v.gain for c, v in inner.items())
            family = self._program.family(procedure)
            counted = {
                each for scope in family for each in relations.values("clone.counted", scope)
            }
            size = len(counted - {each.id for each in pruning.dead | pruning.gone})
            self._by_effects[key] = Variant(copy, own, inner, gain, pruning.dead, size)
        return self._by_effects[key]

    def _per_call(self, statement: str) -> float:
        return float(max(self._program.relations.values("clone.weight", statement), default=0))

    def essential(self, procedure: str, constants: Constants, is_deep: bool) -> dict[str, Value]:
        """Without those that make no difference."""
        kept, variant = dict(constants), self.variant(procedure, constants, is_deep)
        for formal in constants:
            others = {each: value for each, value in kept.items() if each != formal}
            if self.variant(procedure, others, is_deep) is variant:
                kept = others
        return kept

    def add_context(self, variant: Variant, constants: Constants) -> None:
        """Notes a call of the variant, for its name and its comment."""
        procedure, relations = variant.copy.procedure, self._program.relations
        context = self.essential(procedure, constants, bool(variant.inner))
        if context in variant.contexts:
            return
        variant.contexts.append(context)
        named = [
            {relations.variable(formal).name: value for formal, value in each.items()}
            for each in variant.contexts
        ]
        texts = [", ".join(f"{name} = {spelled(v)}" for name, v in each.items()) for each in named]
        variant.copy.purpose = f"for {'; '.join(texts[:3])}{'; ...' * (len(texts) > 3)}"
        words = "_".join(_word(name, value) for name, value in named[0].items())
        variant.copy.suffix = words if len(named) == 1 and len(words) <= 10 else "clone"
        for call, inner in variant.inner.items():
            self.add_context(inner, self.handed_on(call, context))


def _word(name: str, value: Value) -> str:
    if isinstance(value, bool):
        return name if value else f"no{name}"
    text = f"{value:g}".replace(".", "p") if isinstance(value, float) else str(value)
    text = re.sub(r"\W", "", text.lower().replace("-", "m"))
    return (
        f"{name}_{text}".rstrip("_")
        if isinstance(value, str) or name[-1].isdigit()
        else name + text
    )
