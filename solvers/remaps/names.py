"""What a name means in a scope, and by what name a scope can write a location."""

from collections import defaultdict
from functools import cache

from factran.solvers.rows import Facts

UNKNOWN = "?"
_NOT_NAMED = ("component", "index", "temporary", "unknown")


class Names:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._own: dict[tuple[str, str], str] = {}
        self._spellings: defaultdict[str, set[str]] = defaultdict(set)
        for scope, name, *_ in facts.rows("declared_name"):
            self._own[scope, name] = f"{scope}::{name}"
        for scope, name, object_ in facts.rows("hpf.declares"):
            self._declare(scope, name, object_)
        for var, scope, name, role in facts.rows("variable"):
            if role not in _NOT_NAMED:
                self._declare(scope, name, self.location(var))
        for (var,) in facts.rows("remapping.confined"):
            scope, name, _ = facts.of("variable", var)[0]
            self._own[scope, name] = UNKNOWN
        self._renamed = sorted({row[1] for row in facts.rows("imports") if row[1] != row[3]})
        self.meaning = cache(self._meaning)
        self.spelling = cache(self._spelling)

    def _declare(self, scope: str, name: str, location: str) -> None:
        self._own[scope, name] = location
        self._spellings[location].add(name)

    def location(self, var: str) -> str:
        """The storage of a variable, if that is one thing under all of its declarations."""
        location, *others = self._facts.values("storage", var) or [var]
        is_recut = others or self._facts.holds("remapping.recut", location)
        return UNKNOWN if is_recut else str(location)

    def unit(self, scope: str) -> str:
        """The outermost of its hosts, or itself."""
        host = self._facts.value("host", scope)
        return self.unit(host) if host else scope

    def _meaning(self, scope: str, name: str) -> str:
        """A location or other entity; UNKNOWN; or the empty text if nothing declares it."""
        if found := self._within(scope, name, frozenset()):
            return found
        host = self._facts.value("host", scope)
        return self.meaning(host, name) if host else ""

    def _within(self, scope: str, name: str, users: frozenset[str]) -> str:
        if found := self._own.get((scope, name)):
            return found
        imports = self._facts.of("imports", scope)
        sources = [(module, remote) for local, module, remote in imports if local == name]
        renamed = {module for local, module, remote in imports if remote == name != local}
        sources += [(m, name) for m in self._facts.values("imports_all", scope) if m not in renamed]
        for module, remote in sources:
            access = {row[0]: row[1] for row in self._facts.of("stated_access", module)}
            is_public = access.get(remote, access.get("")) != "private" and module not in users
            if is_public and (found := self._within(module, remote, users | {scope})):
                return found
        return UNKNOWN if self._facts.holds("incomplete_scope", scope) else ""

    def _spelling(self, scope: str, location: str) -> str:
        """The empty text if `scope` has no name for it."""
        names = [*sorted(self._spellings.get(location, ())), *self._renamed]
        is_known = location != UNKNOWN
        return next((x for x in names if is_known and self.meaning(scope, x) == location), "")
