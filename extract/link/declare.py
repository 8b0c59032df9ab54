"""Fills a scope from the statements of its specification part."""

import re
from collections.abc import Callable
from functools import cache, partial
from string import ascii_lowercase

from factran.extract.library.types import UNKNOWN
from factran.extract.link import entities
from factran.extract.link.headings import (
    binding_label,
    copy_interface,
    declare_heading,
    heading_of,
    is_separate,
    separate_name,
)
from factran.extract.link.nesting import Item, Line, Nest, Unit
from factran.extract.link.resolve import Resolver
from factran.extract.link.sizes import is_automatic
from factran.extract.link.symbols import Gap, Generic, Scope, Symbol, Usage, Written, settle
from factran.extract.link.type_definitions import define_type, name_type
from factran.extract.source.records import Directive, MissingInclude
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s

_WORD = re.compile(r"[a-z][\w$]*")


def contained_scope(unit: Unit, host: Scope, entry: Line | None = None, id_: str = "") -> Scope:
    """The scope of a module or internal procedure, or of one of its ENTRYs."""
    home = id_ or f"{host.home}::{unit.heading.name}"
    id_ = id_ or f"{host.id}::{heading_of(unit, entry).name}"
    scope = Scope(id_, "", host.file, host.program, host.kinds, host, home)
    declare_unit(unit, scope, entry)
    return scope


def declare_unit(unit: Unit, scope: Scope, entry: Line | None = None) -> None:
    """Fill `scope` as it is when `unit` is entered at its start, or at `entry`."""
    heading = scope.heading = heading_of(unit, entry)
    scope.kind, scope.words = heading.kind, cache(partial(_words, unit))
    if heading.kind == "submodule":
        parent = ":".join(heading.ancestors)
        scope.host = scope.program.module(parent, "", scope, unit.opening)
        if scope.host is None:
            scope.gaps.append(Gap("missing-module", heading.ancestors[0]))
    if heading.kind == "procedure":
        copy_interface(scope, heading)
    else:
        declare_heading(unit, scope, heading)
    for inner in unit.units:
        _declare_procedure(inner, scope)
    declarer = _Declarer(scope)
    declarer.declare_all(unit.items)
    result = scope.symbols.get(unit.heading.result or unit.heading.name)
    if result and unit.heading.type:
        entities.give_type(result, unit.heading.type, unit.opening)
    declarer.finish()


def declare_block(items: list[Item], host: Scope) -> Scope:
    """The scope of a BLOCK construct."""
    declarer = _Declarer(host.construct())
    declarer.declare_all(items)
    declarer.finish()
    return declarer.scope


def _declare_procedure(unit: Unit, host: Scope) -> None:
    """Make the name of a contained procedure, and those of its ENTRYs, known in its host."""
    if is_separate(unit.heading):
        return
    for entry in (None, *unit.entries):
        symbol = host.declare(heading_of(unit, entry).name, "procedure")
        if not unit.has_unknown_heading:
            symbol.interface = cache(partial(contained_scope, unit, host, entry))


class _Declarer:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        scope.saves_all = scope.program.saves_locals and _may_have_static_locals(scope.owner)
        self.is_executing = False
        self.postponed: list[Callable[[], object]] = []

    def declare_all(self, items: list[Item]) -> None:
        for item in items:
            if isinstance(item, Line) and isinstance(item.syntax, s.Use):
                self._use(item.syntax, item)
            elif isinstance(item, Nest) and isinstance(item.opening.syntax, s.TypeDefinition):
                name_type(item.opening.syntax.name, self.scope)
        for item in items:
            self._declare(item)

    def finish(self) -> None:
        for action in self.postponed:
            action()
        # A name that only PUBLIC or PRIVATE mentions is a variable of the module.
        for name in filter(_WORD.fullmatch, self.scope.access):
            if not ((meaning := self.scope.find(name)).is_found or meaning.gaps):
                Resolver(self.scope).symbol(name)
        for symbol in list(self.scope.symbols.values()):
            if symbol.scope is self.scope and symbol.role != "procedure":
                if "procedure" in symbol.attributes and _names_external(symbol):
                    symbol.role = "external"
                is_saved = self.scope.saves_all and symbol.role == "local"
                settle(symbol, is_saved and is_automatic(symbol))

    def _declare(self, item: Item) -> None:
        if isinstance(item, Line):
            self._declare_line(item)
        elif isinstance(item, MissingInclude):
            self.scope.gaps.append(Gap("missing-include", item.name))
        elif isinstance(item, Nest):
            opening = item.opening.syntax
            if isinstance(opening, s.Interface):
                self._interface(opening, item.items)
            elif isinstance(opening, s.TypeDefinition):
                define_type(opening, item, self.scope)
            elif isinstance(opening, s.Enum):
                self._enumeration(item.items)
            elif item.kind != "block":
                self.is_executing = True
                for inner in (inner for arm in item.arms for inner in arm.items):
                    self._declare(inner)

    def _declare_line(self, line: Line) -> None:
        syntax, scope = line.syntax, self.scope
        match syntax:
            case s.Assignment() if not self.is_executing and self._statement_function(syntax, line):
                scope.statement_functions.add(line)
            case s.Executable():
                self.is_executing = True
            case s.Declaration():
                entities.declare_entities(syntax, line, scope)
            case s.Common():
                for block, listed in syntax.blocks:
                    for entity in listed:
                        member = entities.declare_entity(entity, line, scope)
                        member.block = block
                        scope.commons.setdefault(block, []).append(member)
            case s.Equivalence():
                entities.declare_equivalence(syntax, line, scope)
            case s.Data():
                self.postponed.append(partial(entities.declare_data, syntax, line, scope))
            case s.Namelist():
                for name, members in syntax.groups:
                    scope.declare(name, "namelist").members += members
                    # A member that nothing else mentions is still a variable of this scope.
                    self.postponed += [partial(Resolver(scope).symbol, each) for each in members]
            case s.CrayPointer():
                for name, pointee in syntax.pairs:
                    entities.declare_cray_pointer(name, pointee, line, scope)
            case s.Implicit():
                self._implicit(syntax, line)
            case s.Generic():
                self._generic(syntax.name).specifics.extend(syntax.specifics)
                entities.give_access(syntax.name, syntax.attributes, scope)
            case s.Unparsed() if scope.is_module:
                text = "".join(line.source.text.lower().split())
                scope.gaps.append(Gap("unparsed", scope.id, text))

    def _use(self, use: s.Use, line: Line) -> None:
        scope = self.scope
        if use.module not in scope.usages:
            module = scope.program.module(use.module, use.nature, scope, line)
            scope.usages[use.module] = Usage(use.module, module)
        usage = scope.usages[use.module]
        usage.everything |= not use.only
        for local, remote in use.names:
            usage.names.setdefault(local, []).append(remote)
        usage.renamed.update(remote for local, remote in use.names if local != remote)

    def _implicit(self, implicit: s.Implicit, line: Line) -> None:
        rules = self.scope.implicit = self.scope.implicit or {}
        if implicit.none:
            rules.update(dict.fromkeys(ascii_lowercase, (UNKNOWN, None)))
        for spec, letters in implicit.rules:
            length = Written(spec.length, line) if spec.length else None
            type_ = Resolver(self.scope).type(spec)
            rules.update(dict.fromkeys(letters, (type_, length)))

    def _enumeration(self, items: list[Item]) -> None:
        following: int | None = 0
        for item in items:
            if not isinstance(item, Line) or not isinstance(item.syntax, s.Declaration):
                self._declare(item)
                following = following if isinstance(item, Directive) else None
                continue
            for entity in item.syntax.entities:
                symbol = entities.declare_entity(entity, item, self.scope)
                entities.describe(symbol, entity, item.syntax, item)
                if entity.initial is None:
                    symbol.value = following
                following = None if symbol.value is None else symbol.value + 1

    def _statement_function(self, assignment: s.Assignment, line: Line) -> bool:
        """Declare the statement function that `assignment` is, if it is one."""
        target, scope = assignment.target, self.scope
        if assignment.pointer or not isinstance(target, e.Apply):
            return False
        dummies = tuple(a.name for a in target.arguments if isinstance(a, e.Name))
        if not isinstance(target.base, e.Name) or len(dummies) < len(target.arguments):
            return False
        name = target.base.name
        meaning, own = scope.find(name), scope.symbols.get(name)
        known = meaning.symbol
        if meaning.generics or (known and (known.rank or known.is_procedure or known.stands_for)):
            return False
        if scope.kind == "construct" or (own and own.role != "local"):
            return False
        # Where a declaration may be missing, only a scalar that is typed here is no array.
        if dummies and meaning.gaps and own is None:
            return False
        symbol = scope.declare(name)
        settle(symbol)
        symbol.role, symbol.members = "statement_function", dummies
        symbol.initial = Written(assignment.value, line)
        return True

    def _generic(self, name: str) -> Generic:
        return self.scope.generics.setdefault(name, Generic(self.scope, []))

    def _interface(self, interface: s.Interface, items: list[Item]) -> None:
        specifics = self._generic(interface.generic).specifics if interface.generic else []
        for item in items:
            if isinstance(item, Unit):
                specifics.append(item.heading.name)
                self._interface_body(item)
            elif isinstance(item, Line) and isinstance(item.syntax, s.Generic):
                specifics.extend(item.syntax.specifics)
            elif isinstance(item, MissingInclude) or (
                isinstance(item, Line) and isinstance(item.syntax, s.Unparsed)
            ):
                specifics.append("?")

    def _interface_body(self, unit: Unit) -> None:
        host = self.scope
        symbol = entities.declare_entity(s.Entity(unit.heading.name), unit.opening, host)
        symbol.attributes.add("procedure")
        symbol.label = binding_label(unit.heading, host)
        if is_separate(unit.heading) and host.heading:
            symbol.label = separate_name(host.heading, symbol.name)

        def interface() -> Scope | None:
            if unit.heading.kind == "procedure":  # It would ask itself for its heading.
                return None
            body = Scope(symbol.id, "", host.file, host.program, host.kinds, host, symbol.id)
            body.is_interface = True
            declare_unit(unit, body)
            return None if unit.has_unknown_heading else body

        symbol.interface = cache(interface)


def _may_have_static_locals(scope: Scope) -> bool:
    is_recursive = scope.heading is not None and "recursive" in scope.heading.prefixes
    return scope.kind in ("subroutine", "function") and not is_recursive


def _names_external(symbol: Symbol) -> bool:
    return symbol.role in ("local", "module") and not {"pointer", "absent"} & symbol.attributes


def _words(unit: Unit) -> set[str]:
    words: set[str] = set()
    pending = list(unit.items)
    for item in pending:
        if isinstance(item, Line):
            words.update(_WORD.findall(item.source.text.lower()))
        elif isinstance(item, Nest) and item.kind != "block":
            pending += [part for arm in item.arms for part in (arm.opening, *arm.items)]
    return words
