"""What a name means in a scope, through USE and host association."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import networkx

from factran.codegen.edits import DeclinedError
from factran.codegen.inline.program import Program


@dataclass(frozen=True, order=True, slots=True)
class Entity:
    home: str
    """The scope that declares it."""
    name: str
    role: str
    """A role of the relation `variable` or `declared_name`; or `foreign`, for a name of a module
    that has no source."""
    variable: str = ""
    type: tuple[str, int] = ("?", 0)
    label: str = ""
    """The name by which the linker knows an external procedure."""


Meaning = frozenset[Entity]
"""A name may be generic in several modules, and also that of a procedure or a type."""


class Scopes:
    def __init__(self, program: Program, may_reorder: bool) -> None:
        """With `may_reorder`, the files may come to need any other order of compilation."""
        self.program, self.relations = program, program.relations
        self._may_reorder = may_reorder
        self.find = cache(self._find)
        self._own: defaultdict[tuple[str, str], set[Entity]] = defaultdict(set)
        self._local: dict[tuple[str, str], Meaning] = {}
        self.inner_names: defaultdict[str, set[str]] = defaultdict(set)
        """By scope, those that its ASSOCIATE and BLOCK constructs declare."""
        self.indices: defaultdict[str, set[str]] = defaultdict(set)
        """By scope, those of its FORALLs, DO CONCURRENTs and array constructors."""
        self.variables: defaultdict[str, list[str]] = defaultdict(list)
        self.new_dependences: list[tuple[str, str]] = []
        in_blocks = {row[2] for row in self.relations.rows("inlined.block_name")}
        for id_, scope, name, role in self.relations.rows("variable"):
            self.variables[scope].append(name)
            if role == "associate" or id_ in in_blocks:
                self.inner_names[scope].add(name)
            elif role == "index":
                self.indices[scope].add(name)
            elif role not in ("component", "temporary", "unknown") and "~" not in id_:
                self._own[scope, name].add(Entity(scope, name, role, id_))
        for scope, name, role, type_, kind, label in self.relations.rows("declared_name"):
            if role != "specific":
                self._own[scope, name].add(Entity(scope, name, role, "", (type_, kind), label))

    def _find(self, scope: str, name: str) -> Meaning:
        """Generics of one name add up through the hosts."""
        meaning: Meaning = frozenset()
        for each in self.program.relations.hosts(scope):
            found = self._in(each, name)
            if not meaning or any(entity.role == "generic" for entity in found):
                meaning |= found
            if meaning and not any(entity.role == "generic" for entity in meaning):
                break
        return meaning

    def is_layered(self, scope: str, name: str) -> bool:
        """Whether a host adds to a generic. Its specifics then give way to the scope's own."""
        levels = (self._in(each, name) for each in self.program.relations.hosts(scope))
        return self.find(scope, name) != next(filter(None, levels), frozenset())

    def _in(self, scope: str, name: str) -> Meaning:
        if (scope, name) not in self._local:
            self._local[scope, name] = frozenset()  # Modules that use each other must not loop.
            own = self._own.get((scope, name), set())
            self._local[scope, name] = frozenset({*own, *self._imported(scope, name)})
        return self._local[scope, name]

    def _imported(self, scope: str, name: str) -> Iterator[Entity]:
        listed = self.relations.of("imports", scope)
        for local, module, remote in listed:
            if local == name and not self.has_source(module):
                yield Entity(module, remote, "foreign")
            elif local == name:
                yield from self._exported(module, remote) or [Entity(module, remote, "foreign")]
        for module in self.relations.values("imports_all", scope):
            if not any(
                (other, remote) == (module, name) != (other, local)
                for local, other, remote in listed
            ):
                yield from self._exported(module, name)

    def _exported(self, module: str, name: str) -> Meaning:
        return frozenset() if self.is_private(module, name) else self._in(module, name)

    def has_source(self, scope: str) -> bool:
        return self.relations.holds("scope", scope)

    def kind(self, scope: str) -> str:
        return str(self.relations.values("scope", scope)[0]) if self.has_source(scope) else "module"

    def is_private(self, module: str, name: str) -> bool:
        stated: dict[str, str] = dict(self.relations.of("stated_access", module))
        return stated.get(name, stated.get("")) == "private"

    def missing(self, scope: str) -> set[str]:
        """The modules and files without source that may give it any name."""
        pending, missing = list(self.program.relations.hosts(scope)), set()
        for each in pending:
            used = self.relations.values("imports_all", each)
            missing |= {module for module in used if not self.has_source(module)}
            gaps = self.relations.of("incomplete_scope", each)
            missing |= {name for cause, name in gaps if cause == "missing-include"}
            pending += [module for module in used if module not in pending]
        return missing

    @cached_property
    def global_names(self) -> set[str]:
        """Those of program units, external procedures and COMMON blocks."""
        rows = self.relations.rows
        hosted = {scope for scope, _ in rows("host")}
        names = {name for scope, _, name, *_ in rows("scope") if scope not in hosted}
        names |= {row[1] for row in rows("inline_plan.external")}
        names |= {row[1] for row in rows("uses_module")}
        return names | {block.strip("/") for _, block in rows("common_piece")}

    @cached_property
    def _needs(self) -> "networkx.DiGraph[str]":
        """From a file to those whose modules it uses."""
        graph: networkx.DiGraph[str] = networkx.DiGraph()
        graph.add_nodes_from(self.program.sources)
        for scope, module in [*self.relations.rows("uses_module"), *self.relations.rows("host")]:
            if self.has_source(module):
                graph.add_edge(self.program.compiled_in(scope), self.program.compiled_in(module))
        return graph

    def depends(self, file: str, other: str) -> bool:
        """Whether `other` is `file`, or has to be compiled before it."""
        return bool(networkx.has_path(self._needs, file, other))

    def add_dependence(self, file: str, other: str) -> None:
        """Builds take main programs last, and modules of data alone first. Others come anywhere."""
        kinds = {(kind, at) for _, kind, at, _ in self.relations.rows("procedure")}
        is_usual = ("program", file) in kinds or all(at != other for _, at in kinds)
        if not (is_usual or self._may_reorder):
            raise DeclinedError(f"{other} would have to be compiled first, which --only allows")
        self._needs.add_edge(file, other)
        self.new_dependences.append((file, other))
