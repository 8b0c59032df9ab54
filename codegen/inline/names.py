"""What the callee's own names, and those that it sees, are called in the caller."""

import re
from collections.abc import Callable, Iterator

from factran.codegen.edits import DeclinedError
from factran.codegen.inline.caller import Caller, Declaration
from factran.codegen.inline.scopes import Entity
from factran.codegen.names import names_in, squeezed
from factran.codegen.relations import Statement, Variable
from factran.codegen.tokens import Tokens, closing
from factran.extract.library.intrinsics import intrinsic_names
from factran.extract.link.symbols import Gap

Translate = Callable[[Tokens, str, dict[str, str]], str]
"""Gives the caller's text for tokens of a scope, in which some names have been settled."""

_KEPT_ATTRIBUTES = ("allocatable", "pointer", "contiguous", "target", "volatile")
_TYPE_WORDS = re.compile(r"integer|real|complex|logical|character|double|(double)?precision|none")


class Names:
    def __init__(self, caller: Caller, callee: str, translate: Translate, ordinal: int) -> None:
        """`ordinal` tells apart the results of the calls in one statement."""
        self.caller, self.callee, self.program = caller, callee, caller.program
        self.relations, self.scopes = caller.relations, caller.scopes
        self._translate, self._ordinal = translate, ordinal
        self._in_block = self.relations.holds("inline_site.needs_block", caller.id)
        self._spellings: dict[tuple[str, str], str] = {}
        self.outer: dict[str, Declaration] = {}
        """For a BLOCK around all of the new text."""
        self.inner: dict[str, Declaration] = {}
        """For a BLOCK that starts when the arguments have been worked out."""
        self.shared: set[str] = set()
        """The variables and COMMON blocks that outlive the call, as the caller names them."""

    def text(self, tokens: Tokens, scope: str = "") -> str:
        return self._translate(tokens, scope or self.callee, {})

    def spelling(self, name: str, scope: str) -> str:
        """Of anything but a dummy argument, or a member of a COMMON block that the caller has."""
        if (scope, name) not in self._spellings:
            self._spellings[scope, name] = self._spell(name, scope)
        return self._spellings[scope, name]

    def _spell(self, name: str, scope: str) -> str:
        meaning = self.scopes.find(scope, name)
        entity = min(meaning, default=None)
        if entity is None:
            return self._undeclared(name, scope)
        if entity.role == "intrinsic":
            return self.caller.intrinsic(entity.name)
        if entity.home != self.callee:
            return self._borrowed(name, scope, entity)
        if entity.role == "constant":
            return self._constant(entity)
        if entity.role in ("external", "interface") and len(meaning) == 1:
            return self._external(entity)
        if entity.role == "statement_function":
            return self._statement_function(name)
        if not entity.variable:
            raise DeclinedError(f"it declares the {entity.role} `{name}` itself")
        variable = self.relations.variable(entity.variable)
        for block in self.relations.values("common_member", variable.id):
            return self._common(block)[name]
        return (
            self._saved(variable) if "initialized" in variable.attributes else self._local(entity)
        )

    def _undeclared(self, name: str, scope: str) -> str:
        if name in self.scopes.indices[scope]:
            return self.temporary(name, "integer")
        is_called = name in self.relations.values("inline_plan.external", scope)
        if name in intrinsic_names() and not is_called:
            return self.caller.intrinsic(name)
        missing = {gap for gap in self.scopes.missing(scope) if Gap("", gap).may_declare(name)}
        if missing and not _TYPE_WORDS.fullmatch(name):
            if missing - self.scopes.missing(self.caller.id) or self.caller.find(name):
                raise DeclinedError(
                    f"its `{name}` may come from `{min(missing)}`, which is missing"
                )
            self.shared.add(name)
        elif is_called:
            self._external(Entity(scope, name, "undeclared"))
        elif not _TYPE_WORDS.fullmatch(name):
            raise DeclinedError(f"the meaning of its `{name}` is not known")
        return name

    def _borrowed(self, name: str, scope: str, entity: Entity) -> str:
        try:
            spelling = self.caller.reach(name, scope)
        except DeclinedError:
            if entity.role == "constant":
                return self._constant(entity)
            if entity.role != "external":
                raise
            return self._external(entity)
        if entity.role != "constant" and (entity.variable or entity.role == "foreign"):
            self.shared.add(spelling)
        return spelling

    def temporary(self, stem: str, type_: str, suffix: str = "", purpose: str = "") -> str:
        """A variable that holds a value for one call. `suffix` is its shape and length.

        Bodies run one after another, so they share those of one stem, type and `purpose`.
        """
        name = self.caller.name((purpose, stem, type_, suffix, self._in_block), stem)
        self._place(name, [(_head(type_), name + suffix)])
        return name

    def _place(self, name: str, declaration: Declaration) -> None:
        block = self._block_for(*(text for pair in declaration for text in pair))
        if block is not None or self._in_block:
            (self.outer if block is None else block)[name] = declaration
        else:
            self.caller.declare(name, declaration)

    def _block_for(self, *texts: str) -> dict[str, Declaration] | None:
        """The BLOCK that text needs, if it has a name that the top of the caller does not see."""
        words = names_in(" ".join(texts))
        if words & {*self.inner}:
            return self.inner
        return (
            self.outer if words & {*self.outer} or any(map(self.caller.is_hidden, words)) else None
        )

    def typing(self, scope: str, name: str) -> tuple[str, str]:
        """The type of a name, and the shape and length that follow it in a declaration."""
        written = self.program.written(scope, name)
        shape = f"({self.text(written.shape, scope)})" if written.shape else ""
        return self.text(written.type, scope), shape + self.text(written.length, scope)

    def _local(self, entity: Entity) -> str:
        variable = self.relations.variable(entity.variable)
        if "procedure" in variable.attributes:
            raise DeclinedError(f"it has the procedure pointer `{entity.name}`")
        type_, suffix = self.typing(self.callee, entity.name)
        type_ = ", ".join([type_, *(a for a in _KEPT_ATTRIBUTES if a in variable.attributes)])
        is_short_lived = self.relations.holds("inlined.short_lived", variable.id)
        is_short_lived |= self._block_for(type_, suffix) is self.inner
        stem, key = entity.name, ("", entity.name, type_, suffix, self._in_block)
        if entity.role == "result":
            stem = self.relations.of("scope", self.callee)[0][1]
            name = self.caller.name((*key, is_short_lived, self._ordinal, stem), stem)
        else:
            name = self.caller.name((*key, "inner") if is_short_lived else key, stem)
        if is_short_lived:
            self.inner[name] = [(_head(type_), name + suffix)]
        else:
            self._place(name, [(_head(type_), name + suffix)])
        return name

    def _saved(self, variable: Variable) -> str:
        """One that nothing changes, so that a copy is as good."""
        written = self.program.written(self.callee, variable.name)
        type_, suffix = self.typing(self.callee, variable.name)
        name = self._spellings[self.callee, variable.name] = self.caller.name(
            variable.id, variable.name
        )
        self.shared.add(name)
        if self._block_for(type_, suffix, self.text(written.value)) is not None:
            raise DeclinedError(f"its saved `{variable.name}` would have to go in a BLOCK")
        if written.value:
            self.caller.declare(
                name, [(f"{type_} ::", f"{name}{suffix} = {self.text(written.value)}")]
            )
            return name
        values = [(f"data {name} {self.text(written.values)}", "")] if written.values else []
        self.caller.declare(name, [(type_, name + suffix), *values])
        for data in written.definitions:
            tokens = self.program.tokens(data)
            for token in tokens:
                found = self.scopes.find(self.callee, token.word) if token.role == "name" else ()
                if any(self.relations.holds("fills_slot", each.variable) for each in found):
                    raise DeclinedError(f"its DATA at line {data.line} also sets COMMON")
            self.caller.declare(f"/{data.id}", [(self.text(tokens), "")])
        return name

    def _constant(self, entity: Entity) -> str:
        written = self.program.written(entity.home, entity.name)
        if not written.value:
            raise DeclinedError(f"its constant `{entity.name}` cannot be declared again")
        parts = (written.type, written.shape, written.length, written.value)
        type_, shape, length, value = text = [self.text(each, entity.home) for each in parts]
        key, block = (entity.name, *text), self._block_for(*text)
        name = self.caller.name(
            key, entity.name, lambda n: block is None and self.caller.has_constant(n, text)
        )
        declared = f"{name}{f'({shape})' if shape else ''}{length}"
        if (known := self.caller.value_of(frozenset([entity]))) is not None:
            self.caller.gains.values[name] = known
        if self.caller.find(name):
            return name
        declaration = [(f"{type_}, parameter ::", f"{declared} = {value}")]
        if block is not None:
            block[name] = declaration
        elif self.caller.source.is_fixed:
            self.caller.declare(name, [(type_, declared), (f"parameter ({name} = {value})", "")])
        else:
            self.caller.declare(name, declaration)
        return name

    def called(self, entity: Entity) -> tuple[Entity, str]:
        """A procedure with the type that the callee takes its result for, and that as text."""
        rows = self.relations.of("inline_plan.external", self.callee)
        types = [
            (type_, kind) for name, type_, kind in rows if name == entity.name and type_ != "?"
        ]
        written = self.program.written(entity.home, entity.name)
        if not types or entity.role == "interface":
            return entity, ""
        if written.length or written.type[0].word == "procedure":
            raise DeclinedError(f"its function `{entity.name}` cannot be declared again")
        typed = Entity(entity.home, entity.name, entity.role, "", types[0], entity.label)
        return typed, self.text(written.type, entity.home)

    def _external(self, entity: Entity) -> str:
        is_stated = entity.role == "external" or self.caller.states_externals
        declaration: Declaration = [("external", entity.name)] * is_stated
        if entity.role == "interface" and not self.caller.find(entity.name):
            declaration = [(text, "") for text in self._interface(entity.name)]
        self.caller.external(*self.called(entity), declaration)
        return entity.name

    def _interface(self, name: str) -> Iterator[str]:
        statements = self.program.statements[self.callee]
        heading = re.compile(rf"(?i).*(subroutine|function) *{re.escape(name)}\b.*")
        bodies = [s for s in statements[1:] if s.kind in ("subroutine", "function")]
        first = next((each for each in bodies if heading.fullmatch(each.text)), None)
        body = (
            statements[first.number - 1 : self.program.parts[first.id][-1].number] if first else []
        )
        if not body or any(each.kind in ("use", "import") for each in body):
            raise DeclinedError(f"its interface for `{name}` rests on other names")
        yield from ("interface", *(f"  {each.text}" for each in body), "end interface")

    def _statement_function(self, name: str) -> str:
        definition: Statement = self.program.written(self.callee, name).definitions[0]
        tokens = self.program.tokens(definition)
        end = closing(tokens, 1)
        arguments = {}
        for word in (each.word for each in tokens[2:end] if each.role != "mark"):
            type_, suffix = self.typing(self.callee, word)
            arguments[word] = own = self.caller.name(("argument", word, type_, suffix), word)
            self.caller.declare(own, [(type_, own + suffix)])
        body = self._translate(tokens[end + 1 :], self.callee, arguments)
        if self._in_block or self._block_for(body) is not None:
            raise DeclinedError(f"its statement function `{name}` would have to go in a BLOCK")
        type_, suffix = self.typing(self.callee, name)
        rest = f"({', '.join(arguments.values())}) {body}"
        own = self.caller.name((name, type_, suffix, rest), name)
        self.caller.declare(own, [(type_, own + suffix), (own + rest, "")])
        return own

    def _common(self, block: str) -> dict[str, str]:
        """Declare all of a block that the caller lacks, and give the names of its members."""
        bare, members = block.strip("/"), []
        for name in self.scopes.variables[self.callee]:
            for each, position in self.relations.of("common_member", f"{self.callee}::{name}"):
                if each == block:
                    members.append((position, name, *self.typing(self.callee, name)))
        self._check_block(block)
        members.sort()
        names = {each[1]: self.caller.name((block, *each), each[1]) for each in members}
        declaration = [(type_, names[name] + suffix) for _, name, type_, suffix in members]
        declaration.append((f"common /{bare}/ {', '.join(names.values())}", ""))
        if self.caller.gains.declarations.get(block, declaration) != declaration:
            raise DeclinedError(f"another inlined procedure declares `{block}` in its own way")
        self.caller.declare(block, declaration)
        self.shared |= {*names.values()}
        return names

    def _check_block(self, block: str) -> None:
        others = (s for s in self.program.statements[self.callee] if s.kind == "declaration")
        texts = [each.text for each in others if each.text.lower().startswith("bind")]
        texts += [row[3] for row in self.relations.rows("directive") if row[1] == self.callee]
        if any(block in squeezed(text) for text in texts):
            raise DeclinedError(f"the caller lacks `{block}`, which is threadprivate or BIND(C)")
        if any(
            not each.variable or each.role == "constant"
            for each in self.caller.find(block.strip("/"))
        ):
            raise DeclinedError(f"the caller has taken the name of `{block}`")
        if any(
            {"pointer", "target"} & self.relations.variable(variable).attributes
            for variable, each, _ in self.relations.rows("common_member")
            if each == block and variable.startswith(f"{self.callee}::")
        ):
            raise DeclinedError(f"the caller lacks `{block}`, which holds a pointer or a target")


def _head(type_: str) -> str:
    has_attributes = re.search(r", (allocatable|pointer|contiguous|target|volatile)$", type_)
    return f"{type_} ::" if has_attributes else type_
