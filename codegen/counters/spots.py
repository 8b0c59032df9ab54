"""Where the text of each statement of a compiled file is, and what is to go around it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf

from factran.codegen.relations import Relations, Statement

Inclusion = tuple[int, ...]
"""The lines of the INCLUDEs that lead to some text, outermost first. Each inclusion of a file is
edited in a copy of its own."""

Addition = tuple[int, str]
"""A new statement, after its label or 0."""

_Key = tuple[float, ...]


@dataclass(eq=False)
class Spot:
    """One statement's text, which the entries of a procedure share."""

    statement: Statement
    inclusion: Inclusion
    order: _Key
    end_line: int
    end_column: int
    label: int
    action: "Spot | None" = None
    """What a one-line IF, WHERE or FORALL governs."""
    becomes_block: bool = False
    new_text: str = ""
    ahead: list[Addition] = field(default_factory=list)
    """What a jump to its label must not run."""
    before: list[Addition] = field(default_factory=list)
    after: list[Addition] = field(default_factory=list)

    @property
    def is_changed(self) -> bool:
        is_relabelled = self.label != self.statement.label
        return bool(self.ahead or self.before or self.after or self.new_text or is_relabelled)

    @property
    def last(self) -> "Spot":
        return self.action.last if self.action else self


class Spots:
    """Those of one compiled file."""

    def __init__(
        self, file: str, scopes: Mapping[str, Sequence[Statement]], relations: Relations
    ) -> None:
        self._relations = relations
        self._scopes = scopes
        self.files: dict[Inclusion, str] = dict(self._inclusions((), (file,)))
        self._paths: defaultdict[str, list[Inclusion]] = defaultdict(list)
        for inclusion, name in self.files.items():
            self._paths[name].append(inclusion)
        self._by_key: dict[_Key, Spot] = {}
        self._ends: dict[str, _Key] = {}
        self.of: dict[str, Spot] = {}
        """By statement. One that only stands in for missing text has none."""
        for scope in scopes:
            self._place(scope)
        self._join_actions()

    def in_order(self) -> list[Spot]:
        return [self._by_key[key] for key in sorted(self._by_key)]

    def _inclusions(self, path: Inclusion, chain: Sequence[str]) -> Iterator[tuple[Inclusion, str]]:
        yield path, chain[-1]
        for line, included in self._relations.of("includes", chain[-1]):
            if included not in chain:
                yield from self._inclusions((*path, line), (*chain, included))

    def _place(self, scope: str) -> _Key:
        """Backwards from its host's end, each statement is in the nearest inclusion of its file."""
        if scope not in self._ends:
            hosts = [each for each in self._relations.values("host", scope) if each in self._scopes]
            is_inside = hosts and self._relations.values("scope", scope) != ["submodule"]
            cursor = end = self._place(hosts[0]) if is_inside else (inf,)
            following = None
            for statement in reversed(self._scopes[scope]):
                if statement.text:
                    limit = end if statement.kind == "entry" else cursor
                    spot = self.of[statement.id] = self._spot(statement, limit, following)
                    cursor, end = spot.order, end if following else spot.order
                    following = spot
            self._ends[scope] = end
        return self._ends[scope]

    def _spot(self, statement: Statement, limit: _Key, following: Spot | None) -> Spot:
        paths, place = self._paths[statement.file], (statement.line, statement.column, 0)
        if following and self._from_one_macro(statement, following.statement):
            # Their columns may be equal.
            path, key = following.inclusion, (*following.order[:-1], following.order[-1] - 1)
        else:
            path = max((each for each in paths if (*each, *place) < limit), default=paths[0])
            key = (*path, *place)
        if key not in self._by_key:
            [(_, line, column, _)] = self._relations.of("statement_span", statement.id)
            self._by_key[key] = Spot(statement, path, key, line, column, statement.label)
        return self._by_key[key]

    def _from_one_macro(self, one: Statement, following: Statement) -> bool:
        is_included_again = len(self._paths[one.file]) > 1 and one.text == following.text
        is_same_line = (one.file, one.line) == (following.file, following.line)
        return is_same_line and (one.is_expanded or following.is_expanded) and not is_included_again

    def _join_actions(self) -> None:
        nested = [
            (stmt, opening)
            for stmt in self.of
            for opening in self._relations.values("nested_in", stmt)
            if self._relations.statements[opening].kind in ("if", "where", "forall")
        ]
        ended = {each for s in self.of for each in self._relations.values("construct_part", s)}
        for stmt, opening in nested:
            if opening not in ended:
                self.of[opening].action = self.of[stmt]
