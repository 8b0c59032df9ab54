"""A procedure that bodies are put into: the names and labels that it has, and those it gains."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import chain, count

from factran.codegen.edits import DeclinedError
from factran.codegen.inline.program import Program
from factran.codegen.inline.scopes import Entity, Meaning, Scopes
from factran.codegen.tokens import rendered
from factran.extract.library.intrinsics import intrinsic_names

Declaration = Sequence[tuple[str, str]]
"""Statements, each as a head and an entity. Those with one head can be joined."""

_LONGEST_STEM = 56
_LAST_LABEL = 99999
_COMMENT = re.compile(r"!(?!\$).*")
_FIXED_COMMENT = re.compile(r"(?m)^[c*](?!\$).*")


@dataclass
class Gains:
    names: dict[Hashable, str] = field(default_factory=dict)
    """By what they were asked for."""
    declarations: dict[str, Declaration] = field(default_factory=dict)
    """By name or COMMON block, each after those that it needs."""
    imports: dict[str, Sequence[Entity]] = field(default_factory=dict)
    values: dict[str, str] = field(default_factory=dict)
    """Of integer constants."""
    intrinsics: set[str] = field(default_factory=set)
    labels: set[int] = field(default_factory=set)


class Caller:
    def __init__(self, program: Program, scopes: Scopes, id_: str) -> None:
        self.program, self.scopes, self.relations, self.id = program, scopes, program.relations, id_
        self.heading = program.statements[id_][0]
        self.source = program.sources[self.heading.file]
        self.size = len(program.statements[id_])
        self.gains = Gains()

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """What is gained in here is forgotten if the change is declined."""
        before = Gains(*(getattr(self.gains, each.name).copy() for each in fields(Gains)))
        try:
            yield
        except DeclinedError:
            self.gains = before
            raise

    @cached_property
    def _inner_variables(self) -> set[str]:
        inner = [scope for scope, host in self.relations.rows("host") if host == self.id]
        return {name for scope in inner for name in self.scopes.variables[scope]}

    @cached_property
    def _words(self) -> set[str]:
        """Those of `!$` lines, of code that cpp left out and of internal procedures count too."""
        last = self.relations.of("scope", self.id)[0][-1]
        text = _COMMENT.sub("", "".join(self.source.lines[self.heading.line - 1 : last]).lower())
        texts = [_FIXED_COMMENT.sub("", text) if self.source.is_fixed else text]
        texts += [each.text.lower() for each in self.program.statements[self.id]]
        words = {*re.findall(r"(?<![%\w$])[\w$]+", " ".join(texts))}
        words |= {each.lower() for each in self.program.macros(self.id)}
        words |= {str(each.label) for each in self.program.statements[self.id]}
        return words | {*self.scopes.variables[self.id]} | self._inner_variables

    @cached_property
    def states_externals(self) -> bool:
        """Whether IMPLICIT NONE (EXTERNAL) holds in it."""
        statements = (
            s for host in self.relations.hosts(self.id) for s in self.program.statements[host]
        )
        return any(s.kind == "implicit" and "external" in s.text.lower() for s in statements)

    @property
    def file(self) -> str:
        return self.program.compiled_in(self.id)

    def find(self, name: str) -> Meaning:
        return self.scopes.find(self.id, name)

    def is_hidden(self, name: str) -> bool:
        """Whether a construct may give the name another meaning where a body goes."""
        return name in self.scopes.inner_names[self.id] or name in self.scopes.indices[self.id]

    def value(self, name: str) -> str | None:
        if name in self.gains.values or self.is_hidden(name):
            return self.gains.values.get(name)
        return self.value_of(self.find(name))

    def value_of(self, meaning: Meaning) -> str | None:
        values = (self.relations.values("inline_plan.value", each.variable) for each in meaning)
        return next((str(each[0]) for each in values if each), None)

    def name(self, key: Hashable, stem: str, fits: Callable[[str], bool] | None = None) -> str:
        """A new name, or one of its own that `fits`. It is the same for the same key."""
        if key not in self.gains.names:
            numbered = (f"{stem[:_LONGEST_STEM]}_{number}" for number in count(1))
            names = chain([] if self._may_be_unseen(stem) else [stem], numbered)
            self.gains.names[key] = next(n for n in names if self._is_free(n) or (fits and fits(n)))
        return self.gains.names[key]

    def _may_be_unseen(self, name: str) -> bool:
        missing = self.scopes.missing(self.id) - {"mpi", "mpi_f08", "mpif.h"}
        return bool(missing) and not self.find(name)

    def _is_free(self, name: str) -> bool:
        reserved = (self._words, self.scopes.global_names, intrinsic_names())
        return not (
            any(name in each for each in reserved)
            or name in self.gains.names.values()
            or self.find(name)
        )

    def label(self, like: int) -> int:
        for label in chain(range(like, _LAST_LABEL + 1), range(1, like)):
            if str(label) not in self._words and label not in self.gains.labels:
                self.gains.labels.add(label)
                return label
        raise DeclinedError("the caller has no label left")

    def declare(self, name: str, declaration: Declaration) -> None:
        self.gains.declarations.setdefault(name, declaration)

    def declare_implicit(self, text: str) -> None:
        """Declare its variables in a text that is to go in a BLOCK.

        gfortran makes an undeclared variable local to the BLOCK that first names it.
        """
        declared = self.program.specification(self.id).names
        for name in sorted({*re.findall(r"[\w$]+", text.lower())} - declared.keys()):
            own = (e.variable for e in self.find(name) if (e.home, e.role) == (self.id, "local"))
            if any("implicit" in self.relations.variable(each).attributes for each in own):
                self.declare(name, [(rendered(self.program.written(self.id, name).type), name)])

    def has_constant(self, name: str, text: Sequence[str]) -> bool:
        """Whether it declares `name` with this type, shape, length and value."""
        if self.is_hidden(name) or [(e.home, e.role) for e in self.find(name)] != [
            (self.id, "constant")
        ]:
            return False
        own = self.program.written(self.id, name)
        parts = map(rendered, (own.type, own.shape, own.length, own.value))
        return list(map(_normal, parts)) == list(map(_normal, text))

    def intrinsic(self, name: str) -> str:
        def is_harmless(entity: Entity) -> bool:
            is_idle = self.relations.holds("inline_plan.idle", entity.variable)
            return entity.role == "intrinsic" or (is_idle and entity.home == self.id)

        is_taken = name in self.gains.declarations and name not in self.gains.intrinsics
        if is_taken or self.is_hidden(name) or not all(map(is_harmless, self.find(name))):
            raise DeclinedError(f"it needs the intrinsic `{name}`, and the caller has its own")
        self.gains.intrinsics.add(name)
        return name

    def external(self, callee: Entity, type_text: str, declaration: Declaration) -> None:
        """Make a name mean an external procedure, with the type that the callee gives it."""
        name, seen = callee.name, min(self.find(callee.name), default=None)
        typing = [(type_text, name)] if type_text else []
        clash = DeclinedError(f"it calls `{name}`, which is something else in the caller")
        if self.is_hidden(name) or name in self.gains.intrinsics:
            raise clash
        if seen is None:
            if name in self._inner_variables or (name in self._words and name in intrinsic_names()):
                raise clash
            self.declare(name, [*typing, *declaration])
        elif self.relations.holds("inline_plan.idle", seen.variable) and seen.home == self.id:
            variable = self.relations.variable(seen.variable)
            if (variable.type, variable.kind) != callee.type or callee.role == "interface":
                raise clash
            self.declare(name, declaration)
        elif seen.label != (callee.label or name):
            raise clash
        else:
            self.procedure(seen, callee, type_text)

    def procedure(self, seen: Entity, callee: Entity, type_text: str) -> None:
        """Make sure that a call of `seen` is compiled as the callee's was."""
        if seen.role in ("procedure", "interface", "intrinsic", "generic"):
            return
        type_ = seen.type
        if seen.variable:
            variable = self.relations.variable(seen.variable)
            type_ = variable.type, variable.kind
        if callee.role == "interface":
            raise DeclinedError(f"it has an interface for `{seen.name}`, and the caller has none")
        if type_text and type_ != callee.type:
            written = self.program.specification(self.id).names.get(seen.name)
            if seen.role != "external" or seen.home != self.id or (written and written.type):
                raise DeclinedError(f"the caller gives function `{seen.name}` another type")
            self.declare(seen.name, [(type_text, seen.name)])

    def reach(self, name: str, scope: str) -> str:
        """Its name for what another scope calls `name`. It imports that if it must."""
        meaning = self.scopes.find(scope, name)
        if self.scopes.is_layered(scope, name) and self.find(name) != meaning:
            raise DeclinedError(f"it extends its host's generic `{name}`")
        is_generic = any(each.role == "generic" for each in meaning)
        renames = (
            row[0] for s in self.relations.hosts(self.id) for row in self.relations.of("imports", s)
        )
        for spelling in dict.fromkeys([name, *(each.name for each in sorted(meaning)), *renames]):
            seen = self.find(spelling)
            is_wider = is_generic and seen > meaning
            if seen == meaning or (is_wider and not self.scopes.is_layered(self.id, spelling)):
                if self.is_hidden(spelling):
                    raise DeclinedError(f"a construct in the caller hides its `{name}`")
                return spelling
        for entity in sorted(meaning):
            self._check_import(entity)
        if is_generic and name in intrinsic_names():
            raise DeclinedError(f"it extends the intrinsic `{name}`, and the caller does not")
        # Two generics of one name would merge, and may have specifics for the same arguments.
        if "(" in name and not {*self.find(name), *self.gains.imports.get(name, ())} <= meaning:
            raise DeclinedError(f"the caller has another `{name}`")
        spelling = name if "(" in name else self.name(meaning, name)
        self.gains.imports[spelling] = sorted({*meaning, *self.gains.imports.get(spelling, ())})
        if (value := self.value_of(meaning)) is not None:
            self.gains.values[spelling] = value
        return spelling

    def _check_import(self, entity: Entity) -> None:
        home, scopes = entity.home, self.scopes
        what = f"`{entity.name}` of `{home}`"
        if home in self.relations.hosts(self.id):
            raise DeclinedError(f"it uses {what}, and the caller has another `{entity.name}`")
        if scopes.kind(home) != "module" or scopes.is_private(home, entity.name):
            raise DeclinedError(f"it uses {what}, which is private")
        if self.find(module_name(home)) or self.is_hidden(module_name(home)):
            raise DeclinedError(f"it uses module `{home}`, whose name the caller has taken")
        if scopes.has_source(home):
            file = self.program.compiled_in(home)
            is_later = self.relations.of("scope", home)[0][3] > self.heading.line
            if is_later if file == self.file else scopes.depends(file, self.file):
                raise DeclinedError(f"it uses module `{home}`, which is compiled after the caller")
            if not scopes.depends(self.file, file):
                scopes.add_dependence(self.file, file)


def module_name(scope: str) -> str:
    return scope.partition("@")[0]


def _normal(text: str) -> str:
    return text if "'" in text or '"' in text else text.lower().replace(" ", "")
