"""The evidence on each DO loop, as rows. rules/dependences.dl says what each row means."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from factran.solvers.catalog import Row
from factran.solvers.model.records import Edge, Procedure, Statement, Variable
from factran.solvers.model.regions import Region
from factran.solvers.parts import in_parts
from factran.solvers.sections import wording
from factran.solvers.sections.conditions import MOST_TESTS, ConditionSearch
from factran.solvers.sections.frames import WRITE, Frame
from factran.solvers.sections.iterations import Conflict, LoopTests
from factran.solvers.sections.loops import MOST_STATEMENTS, Evidence
from factran.solvers.sections.pieces import UNKNOWN_ROUTINE, Origin, Piece
from factran.solvers.sections.source_names import EntryNames, SourceNames
from factran.solvers.sections.storage import root_of
from factran.solvers.sections.summaries import EFFECT
from factran.solvers.sections.variables import VariableInLoop, pieces_in
from factran.solvers.symbolic.state import CONTENT, Key

MOST_GLOBALS = 16
"""A serial loop whose callees may change more is not searched for further blockers on them."""

_EFFECTS = ("unknown", "io", "stop", "saved_state", "volatile", "synchronization")
_LEAVING = frozenset(["stop", "error_stop", "return", "exit", "cycle", "goto"])


Rows = defaultdict[str, list[Row]]


def evidence_rows(evidence: Evidence) -> Rows:
    """The rows of every relation, by name."""
    symbolic = evidence.sections.symbolic
    procedures = [each for group in reversed(symbolic.groups) for each in group.procedures]
    sizes = {each: len(symbolic.values[each.id].loops) for each in procedures}
    if any(sizes.values()):
        symbolic.contexts  # noqa: B018  Worked out once, and not in each process.
    found: Rows = defaultdict(list)
    for part in in_parts(partial(_rows_of, evidence), sizes):
        for relation, rows in part.items():
            found[relation] += rows
    return found


def _rows_of(evidence: Evidence, procedures: Sequence[Procedure]) -> Rows:
    sections = evidence.sections
    rows: Rows = defaultdict(list)
    for procedure in procedures:
        for loop, iterations in sections.symbolic.values[procedure.id].loops.items():
            has_calls = any(statement.sites for statement in loop.item_of)
            if loop.do and iterations.controls and (sections.is_contextual or not has_calls):
                _LoopEvidence(evidence, sections.frame(procedure), loop, loop.do.id, rows).add()
    return rows


class _LoopEvidence:
    def __init__(
        self, evidence: Evidence, frame: Frame, loop: Region, id_: str, rows: Rows
    ) -> None:
        self.rows = rows
        self.evidence = evidence
        self.sections = evidence.sections
        self.frame = frame
        self.loop = loop
        self.id = id_
        self.names: SourceNames = evidence.names(frame)
        self.tests = LoopTests(frame, loop, self.sections.contexts(frame.procedure))
        self.spell = EntryNames(self.names, loop)
        self.search = ConditionSearch(self.tests, self.spell, lambda: self._work)

    def _row(self, relation: str, *values: str | int) -> None:
        self.rows[relation].append((self.id, *values))

    def add(self) -> None:
        self._row("tested")
        for effect, pieces in self._hindrances():
            self._add_hindrance(effect, pieces)
        for root in self._roots:
            if self.tests.is_blocked and self._is_crowded and root not in self._own:
                self._row("unexamined", "")
                break
            if self._is_too_costly(root):
                self._row("unexamined", self.names.name(root))
                continue
            variable = VariableInLoop(self.tests, self.sections, self.evidence.liveness, root)
            if variable.own_writes and variable.conflicts:
                self._add_variable(variable)

    def _is_too_costly(self, root: str) -> bool:
        """In a loop that is serial anyway, an array is not followed through long calls, nor
        under many other names.
        """
        variable, inside = self.sections.storage.variables[root], self.loop.item_of
        if not self.tests.is_blocked:
            return False
        if len(self.evidence.overlaps.candidates(self.frame.procedure, root)) > MOST_GLOBALS:
            return True
        if variable.rank == 0 and not self._is_crowded:
            return False
        ways = (
            way
            for each, ways in self.sections.touching(self.frame, root).items()
            if each in inside
            for way in ways
        )
        sites = {site for site, _, how in ways if site and how == "call"}
        return sum(self.evidence.weight(site) for site in sites) > MOST_STATEMENTS

    def _hindrances(self) -> Iterator[tuple[str, list[Piece]]]:
        exits = [edge for edge in self.loop.exits if edge.tail not in self.loop.headers]
        for edge in exits:
            piece = self._exit(edge)
            yield "stop" if "stop" in piece.origin.statement.kind else "exit", [piece]
        for effect in _EFFECTS:
            yield effect, pieces_in(self.tests, self.sections, EFFECT + effect, WRITE)

    def _exit(self, edge: Edge) -> Piece:
        frame, statement = self.frame, edge.head
        while (
            statement.kind not in _LEAVING
            and len(statement.edges) == 1
            and statement.edges[0].head.number > statement.number
        ):
            statement = statement.edges[0].head
        is_inside = statement.kind in _LEAVING and _lies_in(statement, self.loop.do)
        origin = Origin(statement if is_inside else edge.tail)
        piece = Piece(
            Key(CONTENT, EFFECT), (), frame.conditions(edge.tail, self.loop), frozenset(), origin
        )
        return piece.where([frame.specialized(frame.values.branch(edge))])

    def _add_hindrance(self, effect: str, pieces: list[Piece]) -> None:
        for piece in pieces:
            if self.tests.can_happen(piece):
                can_assume = not self.tests.is_blocked and len(self.tests.assumed) < MOST_TESTS
                condition = self.search.against(piece) if can_assume else None
                place = piece.origin.statement
                text = (self.spell(condition) or "") if condition else ""
                self._row(
                    "hindrance",
                    effect,
                    place.file,
                    place.line,
                    wording.effect(effect, piece.origin),
                    text,
                )
                if condition is None:
                    self.tests.is_blocked = True
                    return
                self.tests.assumed.append(condition)

    @cached_property
    def _roots(self) -> list[str]:
        """Scalars come first: if one stops the loop, no conditions are sought for the arrays."""
        variables = self.sections.storage.variables
        roots = sorted(self.evidence.roots(self.loop), key=lambda each: variables[each].rank != 0)
        return sorted(roots, key=lambda each: each not in self._own) if self._is_crowded else roots

    @cached_property
    def _own(self) -> set[str]:
        return {root_of(access.variable) for each in self.loop.item_of for access in each.accesses}

    @cached_property
    def _is_crowded(self) -> bool:
        """Whether its calls may change too many variables to tell of each."""
        named = self.frame.procedure.named
        return sum(each not in named for each in self.evidence.examined[self.id]) > MOST_GLOBALS

    @cached_property
    def _work(self) -> list[Piece]:
        found = [
            p
            for root in self._roots[: MOST_GLOBALS if self._is_crowded else None]
            for p in pieces_in(self.tests, self.sections, root, WRITE)
            if p.role != UNKNOWN_ROUTINE
        ]
        return sorted(found, key=lambda piece: len(piece.constraints))

    def _add_variable(self, found: VariableInLoop) -> None:
        variable = self.names.declaration(found.root, self._named_by_callee(found))
        id_ = self.evidence.reported_as(self.frame, found.root, variable)
        name = self.names.name(found.root, variable)
        if self._is_asserted(found):
            return
        self._row("conflicting", id_, name)
        for kind, conflict in found.conflicts.items():
            self._row("dependence", id_, *self._described(kind, conflict, name))
        if found.operator:
            self._row("updated_by", id_, found.operator)
        traits = set(self._traits(found))
        if _is_stuck(traits) and not self.tests.is_blocked:
            traits = self._seek_conditions(found, id_, traits)
        if "passes_value" in traits and found.passing:
            self._row("passed_value", id_, *self._described(*found.passing, name))
        for trait in traits:
            self._row("trait", id_, trait)

    def _seek_conditions(self, found: VariableInLoop, id_: str, traits: set[str]) -> set[str]:
        """Look for conditions that remove the variable's dependences, or else make it private."""
        is_named_here = all(not each.origin.calls for each in found.own_writes)
        is_own_scalar = "array" not in traits and not found.variable.is_derived and is_named_here
        has_clause = bool(found.operator) or "induction" in traits
        if not is_own_scalar and (
            conditions := self.search.for_independence(
                found.writes, found.reads, found.conflicts.values()
            )
        ):
            for condition in conditions:
                self._row("independent_if", id_, self.spell(condition) or "")
            return traits
        if (
            traits == {"array", "passes_value"}
            and not has_clause
            and not found.is_result
            and (
                conditions := self.search.for_coverage(
                    found.writes, found.reads, list(found.exposed_by_read)
                )
            )
        ):
            self.tests.assumed += conditions
            for condition in conditions:
                self._row("private_if", id_, self.spell(condition) or "")
            traits = set(
                self._traits(VariableInLoop(self.tests, self.sections, found.liveness, found.root))
            )
        self.tests.is_blocked = _is_stuck(traits) and not has_clause
        return traits

    def _described(self, kind: str, conflict: Conflict, name: str) -> Row:
        key, place = conflict.earlier.key, conflict.earlier.origin.statement
        variable = self.sections.storage.variables[key.root]
        ranks = [
            each.rank for each in self.sections.program.along(variable, key.path) or [variable]
        ]
        text = wording.conflict(kind, conflict, name, ranks)
        return kind, int(conflict.is_shown), place.file, place.line, text

    def _named_by_callee(self, found: VariableInLoop) -> Variable | None:
        named = (each.origin.variable for each in found.own_writes)
        return next((each for each in named if each and root_of(each) == found.root), None)

    def _traits(self, found: VariableInLoop) -> Iterator[str]:
        variable, storage = found.variable, self.sections.storage
        yield from found.obstacles()
        others = self.evidence.named(self.loop).intersection(storage.overlapping(found.root))
        if others and any(
            "equivalenced" in storage.variables[r].attributes for r in (found.root, *others)
        ):
            yield "aliased"
        if variable.rank != 0:
            yield "array"
        if self.tests.iterations.order(Key(CONTENT, found.root)):
            yield "induction"
        if found.passing:
            yield "passes_value"
            return
        if found.is_result:
            yield "live"
            return
        if found.reads_initial_value:
            yield "reads_initial"
        is_live = self._is_live(found)
        is_unread = variable.rank != 0 and all(p.key.space != CONTENT for p in found.own_reads)
        yield from (name for name, holds in (("live", is_live), ("unread", is_unread)) if holds)
        if (is_live or is_unread) and found.last_iteration_decides:
            yield "last_decides"
            if is_live and found.last_iteration_fills:
                yield "last_fills"

    def _is_live(self, found: VariableInLoop) -> bool:
        examined, variable = self.evidence.examined[self.id], found.variable
        is_live = any(examined.get(each, False) for each in variable.locations)
        is_simple = variable.rank == 0 and not variable.is_derived and not variable.is_dynamic
        reallocates = found.reallocates and not is_simple
        if is_simple or not (is_live or reallocates):
            return is_live
        return self.evidence.liveness.after_loop(self.frame, self.loop, found.root, reallocates)

    def _is_asserted(self, found: VariableInLoop) -> bool:
        """Whether a directive rules out the variable's dependences."""
        for directive, text in self.evidence.assertions.get(self.id, ()):
            claim, roots = self.names.assertion(text)
            if claim == "distinct":
                self.tests.distinct = roots
                is_free = not found.find_conflicts()
                self.tests.distinct = set()
            else:
                is_free = found.root in roots
            if is_free:
                self._row("relied_on", directive)
                return True
        return False


def _is_stuck(traits: set[str]) -> bool:
    """Whether no copy can serve. The rules decide that; here it only spares needless searches."""
    if {"passes_value", "aliased", "pointer", "associated"} & traits:
        return True
    return bool({"live", "unread"} & traits) and "last_decides" not in traits


def _lies_in(statement: Statement | None, do: Statement | None) -> bool:
    while statement and statement is not do:
        statement = statement.opening or statement.construct
    return statement is not None
