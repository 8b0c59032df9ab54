"""What stands for each dummy argument, and the statements that get it ready."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from factran.codegen.edits import DeclinedError
from factran.codegen.inline.actuals import last_group, storage_of
from factran.codegen.inline.arrays import ONE, Array, Axis, Bounds, Storage, Surroundings
from factran.codegen.inline.bindings import Binding, Substring
from factran.codegen.inline.lines import Line
from factran.codegen.inline.names import Names
from factran.codegen.inline.program import Site
from factran.codegen.inline.scopes import Entity
from factran.codegen.inline.sizes import disguised, must_vary
from factran.codegen.inline.sums import Sum, constant
from factran.codegen.relations import Variable
from factran.codegen.tokens import STRING, Token, Tokens, closing, rendered, split, tokenize


class Arguments:
    def __init__(
        self, site: Site, names: Names, around: Surroundings, copied: Collection[str]
    ) -> None:
        self.site, self.names, self.around = site, names, around
        self.caller, self.program, self.relations = names.caller, names.program, names.relations
        self.setup: list[Line] = []
        self.teardown: list[Line] = []
        self._copied = copied
        self.values: dict[str, str] = {}
        """What integer copies equal throughout the call."""
        self._given = {row[0]: row[1:] for row in self.relations.of("inline_plan.binding", site.id)}
        self._bound: dict[str, Binding | None] = {}
        self._resets: list[Line] = []
        self._noted = 0

    def _holds(self, relation: str, value: str) -> bool:
        return value in self.relations.values(relation, self.site.id)

    def prepare(self) -> None:
        """An argument is worked out even if the body does not use it."""
        for _, formal in self.relations.of("dummy", self.site.callee):
            if formal in self._given:
                self.binding(formal)
        if varying := must_vary(self.relations, self.site, self._bound):
            one = self._assigned(self.names.temporary("one", "integer", "", "one"), "1")
            for id_ in sorted(varying):
                if binding := self.binding(id_):
                    self._bound[id_] = disguised(binding, one)
        self.setup += self._resets

    def is_absent(self, entity: Entity) -> bool:
        is_own = entity.role == "dummy" and entity.home == self.site.callee
        return is_own and entity.variable not in self._given

    def binding(self, id_: str) -> Binding | None:
        """None for a variable of the callee that is not storage of the caller's."""
        if id_ not in self._bound:
            variable = self.relations.variable(id_)
            shared = [
                r for r in self.relations.of("inline_plan.common", id_) if r[0] == self.caller.id
            ]
            if id_ in self._given:
                self._bound[id_] = self._actual(variable)
            elif self.relations.of("variable", id_)[0][2] == "dummy":
                self._bound[id_] = Binding(self._placeholder(variable), presence=".false.")
            else:
                self._bound[id_] = self._member(variable, *shared[0][1:]) if shared else None
        return self._bound[id_]

    def _actual(self, formal: Variable) -> Binding:
        how, expression, start, end, rank = self._given[formal.id]
        tokens = [t for t in self.program.tokens(self.site.statement) if start <= t.start < end]
        if how == "procedure":
            binding = self._procedure(formal, tokens[0].word)
        elif how == "value":
            binding = Binding(rendered(tokens), is_value=True)
        elif how == "copy":
            binding = self._copy(formal, rendered(tokens), expression, rank)
        else:
            if self._holds("inline_argument.shifts", expression):
                tokens = self._with_subscripts_noted(tokens, formal.name)
            binding = self._variable(formal, tokens, expression)
        for id_, test in self.relations.of("inline_argument.present_if", self.site.id):
            if id_ == formal.id:
                return replace(binding, presence=f"{self.caller.intrinsic(test)}({binding.text})")
        return binding

    def _procedure(self, formal: Variable, name: str) -> Binding:
        seen = min(self.caller.find(name), default=None)
        if seen is None:
            raise DeclinedError(f"the caller does not declare procedure `{name}`")
        if not (seen.variable and self._has_interface(self.relations.variable(seen.variable))):
            role = "interface" if self._has_interface(formal) else "external"
            self.caller.procedure(seen, *self.names.called(Entity(formal.scope, formal.name, role)))
        return Binding(name)

    def _has_interface(self, dummy: Variable) -> bool:
        statements = map(
            self.relations.statements.get, self.relations.values("declaration", dummy.id)
        )
        written = self.program.written(dummy.scope, dummy.name)
        return written.type[0].word == "procedure" or any(
            each and self.program.opening(each) for each in statements
        )

    def _assigned(self, name: str, value: str) -> str:
        self.setup.append(Line(f"{name} = {value}"))
        return name

    def _note(self, stem: str, value: str) -> str:
        """A variable that keeps the present value of an integer expression."""
        if not value or Sum.of(value).constant is not None:
            return value
        self._noted += 1
        name = self.names.temporary(f"{stem}_at{self._noted}", self._index_type, "", "note")
        return self._assigned(name, value)

    @property
    def _index_type(self) -> str:
        is_wide = self.relations.holds("inline_argument.wide", self.site.id)
        return "integer(selected_int_kind(18))" if is_wide else "integer"

    def _with_subscripts_noted(self, tokens: Tokens, stem: str) -> list[Token]:
        text, index = "", 0
        while index < len(tokens):
            if tokens[index].text == "(":
                end = closing(tokens, index)
                triplets = (split(each, ":") for each in split(tokens[index + 1 : end]))
                noted = (":".join(self._note(stem, rendered(p)) for p in each) for each in triplets)
                text, index = f"{text}({','.join(noted)}", end
            text, index = text + tokens[index].text, index + 1
        return list(tokenize(text))

    def _type(self, formal: Variable) -> tuple[str, str]:
        """Its type, and the length that follows its name."""
        written = self.program.written(formal.scope, formal.name)
        return self.names.text(written.type), self.names.text(written.length)

    def _copy(self, formal: Variable, value: str, expression: str, rank: int) -> Binding:
        if formal.type == "character":
            return Binding(self._assigned(self._character_copy(formal, value), value))
        type_, length = self._type(formal)
        target = ", target" * ("target" in formal.attributes)
        if not rank:
            name = self._assigned(self.names.temporary(formal.name, type_ + target, length), value)
            is_kept = not self._holds("inline_argument.varies", formal.id)
            if (
                is_kept
                and formal.type == "integer"
                and not self._holds("inline_argument.shifts", expression)
            ):
                self.values[name] = value
            return Binding(name)
        shape = f"({','.join(':' * rank)}){length}"
        name = self.names.temporary(formal.name, f"{type_}, allocatable{target}", shape)
        # Parentheses make the lower bounds 1. They go nowhere else, since gfortran 12 then copies
        # a structure without its allocatable components.
        is_whole = self._holds("inline_argument.whole_array", expression)
        self._assigned(name, f"({value})" if is_whole else value)
        axes = [Axis(ONE, self._asked(formal, "size", name, n)) for n in range(1, rank + 1)]
        return self._array(formal, Storage(name, name, axes, is_named=False))

    def _asked(self, formal: Variable, function: str, array: str, dimension: int) -> Sum:
        text = f"{self.caller.intrinsic(function)}({array},{dimension})"
        if not self.relations.holds("dummy_use.set_by_forall", formal.id):
            return Sum.of(text)
        if self._holds("inline_argument.present_if", formal.id):
            raise DeclinedError(f"a FORALL assigns `{formal.name}`, which may be absent")
        return Sum.of(self._note(formal.name, text))

    def _kind(self, formal: Variable) -> str:
        """As it follows the length of a character type."""
        kind = self.program.written(formal.scope, formal.name).character_kind
        return f", kind={self.names.text(kind)}" if kind else ""

    def _character_copy(self, formal: Variable, value: str) -> str:
        written, kind = self.program.written(formal.scope, formal.name), self._kind(formal)
        if "assumed_length" not in formal.attributes:
            length = constant(self.names.text(written.character_length) or "1", self.around.values)
            if length is None:
                raise DeclinedError(f"its argument `{formal.name}` needs a copy of varying length")
        elif re.fullmatch(STRING, value) and value.isascii() and "\\" not in value:
            length = len(value[1:-1].replace(value[0] * 2, value[0]))
        else:
            return self.names.temporary(formal.name, f"character(len=:{kind}), allocatable")
        type_ = f"character(len={length}{kind})" if kind else f"character*{length}"
        return self.names.temporary(formal.name, type_)

    def _placeholder(self, formal: Variable) -> str:
        """What an absent argument is called in statements that cannot run."""
        if "procedure" in formal.attributes:
            raise DeclinedError(f"it names the procedure `{formal.name}`, which is absent")
        if formal.rank < 0 or (formal.type == "*" and "polymorphic" not in formal.attributes):
            raise DeclinedError(f"its `{formal.name}` is absent, and has an assumed rank or type")
        type_, length = self._type(formal)
        if formal.type == "character":
            is_plain = not {"pointer", "allocatable"} & formal.attributes
            is_deferred = is_plain or "deferred_length" in formal.attributes
            kind = self._kind(formal)
            type_, length = f"character(len={':' if is_deferred else 99}{kind})", ""
        if "pointer" in formal.attributes:
            type_ += ", pointer"
        elif formal.rank or "len=:" in type_ or {"allocatable", "polymorphic"} & formal.attributes:
            type_ += ", allocatable"
        shape = f"({','.join(':' * formal.rank)})" if formal.rank else ""
        target = ", target" * ("target" in formal.attributes)
        return self.names.temporary(formal.name, type_ + target, shape + length)

    def _variable(self, formal: Variable, tokens: Tokens, expression: str) -> Binding:
        text = rendered(tokens)
        if self.relations.holds("inline_argument.reset", formal.id):
            self._reset(formal, text)
        if {"pointer", "allocatable"} & formal.attributes:
            return Binding(text)
        if formal.rank:
            id_ = self.relations.values("inline_argument.array_of", expression)[0]
            array, ask = self.relations.variable(id_), partial(self._asked, formal)
            return self._array(formal, storage_of(self.caller, tokens, array, ask))
        cuts = {
            how
            for id_, how in self.relations.of("inline_plan.cut", self.site.id)
            if id_ == formal.id
        }
        if not cuts:
            return Binding(text)
        base, [[first, last]] = last_group(tokens) if "substring" in cuts else (text, [["", ""]])
        start = Sum.of(first or 1)
        if "part" in cuts:
            written = self.program.written(formal.scope, formal.name)
            last = str(start + self._bound_of(formal, written.character_length, ONE) - 1)
        return Binding(text, Substring(base, start, last))

    def _reset(self, formal: Variable, actual: str) -> None:
        if "allocatable" in formal.attributes:
            test = self.caller.intrinsic("allocated")
            self._resets.append(Line(f"if ({test}({actual})) deallocate({actual})"))
        elif formal.rank:
            raise DeclinedError(f"its array `{formal.name}` gets default values on entry")
        else:
            written = self.program.written(formal.scope, formal.name)
            type_ = f"type{self.names.text(written.type[1:])}"
            fresh = self.names.temporary(f"{formal.name}_default", type_, "", "default")
            self._resets.append(Line(f"{actual} = {fresh}"))

    def _bound_of(self, formal: Variable, tokens: Tokens, default: Sum) -> Sum:
        if not tokens:
            return default
        text = self.names.text(tokens)
        is_noted = self._holds("inline_argument.notes_bounds", formal.id)
        return Sum.of(self._note(formal.name, text) if is_noted else text)

    def _array(self, formal: Variable, storage: Storage) -> Binding:
        bounds = []
        is_assumed = self.relations.values("shape", formal.id) == ["assumed_shape"]
        for number, (low, high) in enumerate(
            self.program.written(formal.scope, formal.name).bounds
        ):
            lower = self._bound_of(formal, low, ONE)
            upper = self._bound_of(formal, high, ONE) if high else None
            if is_assumed and (extent := storage.axes[number].extent) is not None:
                upper = lower + extent - 1
            bounds.append(Bounds(lower, upper))
        return self._viewed(formal, storage, bounds)

    def _viewed(self, variable: Variable, storage: Storage, bounds: Sequence[Bounds]) -> Binding:
        is_plain = not self.relations.holds("dummy_use.oddly_subscripted", variable.id)
        lends = self.relations.holds("dummy_use.lends_bounds", variable.id)
        view = Array(variable.name, storage, bounds, self.around, is_plain, lends)
        if variable.name in self._copied:
            return Binding(self._reshaped_copy(variable, view))
        return Binding(storage.text, view)

    def _reshaped_copy(self, formal: Variable, view: Array) -> str:
        shape, temporary = f"({','.join(':' * formal.rank)})", self.names.temporary
        name = temporary(formal.name, f"{self._type(formal)[0]}, allocatable", shape, "reshaped")
        indices = [
            temporary(f"i{n + 1}", self._index_type, "", "index") for n in range(formal.rank)
        ]
        own, given = f"{name}({','.join(indices)})", view.part([[each] for each in indices])

        def loops(assignment: str) -> list[Line]:
            lines = [Line(assignment)]
            for index, (lower, upper) in zip(indices, view.bounds, strict=True):
                inside = (each.deeper() for each in lines)
                lines = [Line(f"do {index} = {lower}, {upper}"), *inside, Line("end do")]
            return lines

        bounds = ", ".join(f"{lower}:{upper}" for lower, upper in view.bounds)
        self.setup += [Line(f"allocate({name}({bounds}))"), *loops(f"{own} = {given}")]
        if self._holds("inline_argument.varies", formal.id):
            self.teardown += loops(f"{given} = {own}")
        self.teardown.append(Line(f"deallocate({name})"))
        return name

    def _member(self, variable: Variable, own_id: str, elements: int) -> Binding:
        """A member of COMMON that starts so many elements into one of the caller's."""
        own = self.relations.variable(own_id)
        mine, theirs = (self.relations.of("inline_plan.bounds", v.id) for v in (variable, own))
        is_known = (len(mine), len(theirs)) == (variable.rank, own.rank)
        if self.caller.is_hidden(own.name) or not is_known or (variable.rank and not own.rank):
            raise DeclinedError(f"its `{variable.name}` in COMMON does not fit `{own.name}`")
        self.names.shared |= {own.name, *self.relations.values("storage_range", own_id)}
        axes = []
        for _, first, last in theirs:
            elements, offset = divmod(elements, last - first + 1)
            axes.append(Axis(Sum.of(first), Sum.of(last - first + 1), offset=Sum.of(offset)))
        is_whole = not any(axis.offset.terms for axis in axes)
        element = f"{own.name}({','.join(str(axis.first + axis.offset) for axis in axes)})"
        if not variable.rank:
            return Binding(element if own.rank else own.name)
        storage = Storage(own.name if is_whole else element, own.name, axes, is_whole)
        bounds = [Bounds(Sum.of(first), Sum.of(last)) for _, first, last in mine]
        return self._viewed(variable, storage, bounds)
