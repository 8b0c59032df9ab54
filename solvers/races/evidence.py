"""Gathers the evidence on each loop that is declared parallel.

rules/race_evidence.dl says what each row means.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from factran.solvers.algebra import logic
from factran.solvers.algebra.smt_text import is_interpreted
from factran.solvers.algebra.values import Value, integer, powers
from factran.solvers.catalog import Row, Shared
from factran.solvers.model.records import Procedure, Statement, Variable
from factran.solvers.model.regions import Region
from factran.solvers.races.accesses import GUARD, GuardedSections, SharedVariable, route
from factran.solvers.races.manifest import QUESTIONS
from factran.solvers.rows import Facts
from factran.solvers.sections import wording
from factran.solvers.sections.conditions import ConditionSearch
from factran.solvers.sections.iterations import Conflict, LoopTests
from factran.solvers.sections.liveness import Liveness
from factran.solvers.sections.overlaps import Overlaps
from factran.solvers.sections.pieces import ALIASED, Piece
from factran.solvers.sections.questions import can_meet, twin
from factran.solvers.sections.source_names import EntryNames, SourceNames, source_names
from factran.solvers.sections.storage import root_of
from factran.solvers.sections.summaries import is_unknown
from factran.solvers.symbolic.state import CONTENT, Key

_LARGE = 16


class Evidence:
    """The rows of every relation, by name."""

    def __init__(self, shared: Shared) -> None:
        read = shared.read
        self.rows: defaultdict[str, list[Row]] = defaultdict(list)
        self.sections = sections = GuardedSections(shared)
        self.liveness = Liveness(sections, Overlaps(sections, read), read)
        self.facts = Facts(lambda relation: sorted(read(relation)))
        self.copies = set(read("sharing.own_copy"))
        self.lanes: dict[str, int] = dict(read("asked.lanes"))
        self.names = source_names(sections.storage, read)
        wanted = {loop for each in QUESTIONS for loop, _ in self.facts.rows(each)}
        for procedure in sections.program.procedures.values():
            for loop, iterations in sections.symbolic.values[procedure.id].loops.items():
                if loop.do and loop.do.id in wanted and iterations.controls:
                    _LoopEvidence(self, procedure, loop, loop.do.id).add()


class _LoopEvidence:
    def __init__(self, evidence: Evidence, procedure: Procedure, loop: Region, id_: str) -> None:
        self.evidence = evidence
        self.sections = sections = evidence.sections
        self.frame = sections.frame(procedure)
        self.loop = loop
        self.id = id_
        self.names: SourceNames = evidence.names(self.frame)
        self.tests = LoopTests(self.frame, loop, sections.contexts(procedure))
        self.is_vector = id_ in evidence.lanes

    def _row(self, relation: str, *values: str | int) -> None:
        self.evidence.rows[relation].append((self.id, *values))

    def add(self) -> None:
        evidence = self.evidence
        independent = self._take_assertions()
        for root in self._roots():
            found = SharedVariable(
                self.tests, self.sections, evidence.liveness, root, self._is_copy, self.is_vector
            )
            if found.own_writes and root not in independent:
                self._add_race(found)
        for id_ in evidence.facts.values("asked.blank", self.id):
            if copy := self._copy(id_):
                self._add_unset_read(id_, copy)
        for id_ in evidence.facts.values("asked.reduced", self.id):
            if copy := self._copy(id_):
                self._add_operator(id_, copy)

    def _is_copy(self, statement: Statement, variable: str) -> bool:
        return (self.id, statement.id, variable) in self.evidence.copies

    def _copy(self, id_: str) -> SharedVariable | None:
        root = root_of(self.sections.program.variables[id_])
        if root not in self.sections.storage.variables:
            return None
        liveness = self.evidence.liveness
        return SharedVariable(self.tests, self.sections, liveness, root, lambda *_: False, True)

    def _take_assertions(self) -> set[str]:
        """Tell the tests of the index arrays without repeats, and give the independent roots."""
        independent: set[str] = set()
        for _, text in self.evidence.facts.of("loop_directive", self.id):
            claim, roots = self.names.assertion(text)
            (self.tests.distinct if claim == "distinct" else independent).update(roots)
        return independent

    def _roots(self) -> list[str]:
        """Where several declarations lie over a location, the nearest to the loop."""
        found = []
        for location in self.evidence.facts.values("asked.suspect", self.id):
            roots = self.sections.storage.roots_at(location)
            if len(roots) > 1:
                roots.sort(key=lambda root: self._distances.get(root, len(self._distances)))
            found += roots[:1]
        return list(dict.fromkeys(found))

    @cached_property
    def _distances(self) -> dict[str, int]:
        """The roots that the loop and its callees name, numbered as a search meets them."""
        procedures = self.sections.program.procedures
        statements, seen = list(self.loop.item_of), set()
        found: dict[str, int] = {}
        for statement in statements:
            for access in statement.accesses:
                found.setdefault(root_of(access.variable), len(found))
            for id_ in (id_ for site in statement.sites for id_ in site.targets):
                if id_ in procedures and id_ not in seen:
                    seen.add(id_)
                    statements += procedures[id_].statements
        return found

    def _races(self, found: SharedVariable) -> Iterator[tuple[str, Conflict]]:
        guards, writes, reads = self.sections.guards, found.writes, found.reads
        sides = {"true": (writes, reads), "anti": (reads, writes), "output": (writes, writes)}
        for kind, (earlier, later) in sides.items():
            alike: defaultdict[tuple[frozenset[str], float], list[Piece]] = defaultdict(list)
            for piece in earlier:
                alike[guards(piece), route(piece)[0].number if self.is_vector else 0].append(piece)
            for (held, number), pieces in alike.items():
                rivals = [
                    each
                    for each in later
                    if held.isdisjoint(guards(each)) and self._may_overtake(kind, number, each)
                ]
                if conflict := self.tests.conflict(pieces, rivals, self._within_lanes):
                    is_shown = conflict.is_shown and not self._has_unknown_stride(conflict)
                    yield kind, replace(conflict, is_shown=is_shown)

    def _has_unknown_stride(self, conflict: Conflict) -> bool:
        """Then the witness may need a stride that no caller passes, such as 0."""
        pieces = conflict.earlier, conflict.later
        values = [v for each in pieces for v in (*each.subscripts, *each.constraints) if v]
        strides: list[Value] = []
        for value in values:
            if value.sort == "integer":
                strides += (powers(value, self.tests.iterations.index) or [])[1:]
            else:
                values += value.operands
        return not all(each.is_constant for each in strides)

    def _may_overtake(self, kind: str, number: float, later: Piece) -> bool:
        """Vector code runs each statement for all lanes before the next, and reads first."""
        own = route(later)[0].number
        return not self.is_vector or own < number or (own == number and kind == "true")

    @cached_property
    def _within_lanes(self) -> list[Value]:
        lanes, count = self.evidence.lanes.get(self.id), self.tests.count
        if not lanes:
            return []
        return [logic.at_most(twin(self.tests.varies)(count), count + (lanes - 1))]

    def _add_race(self, found: SharedVariable) -> None:
        races = []
        for kind, conflict in self._races(found):
            races.append((kind, conflict))
            if conflict.is_shown:
                break
        if not races:
            return
        kind, conflict = max(races, key=lambda r: (r[1].is_shown, self._is_steady(r[1], found)))
        pieces = conflict.earlier, conflict.later
        named = (each.origin.variable for each in found.own_writes)
        own = next((each for each in named if each and root_of(each) == found.root), None)
        variable = self.names.declaration(found.root, own)
        name = self.names.name(found.root, variable)
        chain = self.sections.program.along(variable, conflict.earlier.key.path) or [variable]
        what = wording.conflict(kind, conflict, name, [each.rank for each in chain])
        self._row("race", variable.id, name, int(conflict.is_shown), what)
        for piece, verb in zip(pieces, _verbs(kind), strict=True):
            self._row("racing_access", variable.id, piece.origin.statement.id, verb)
        traits = set(self._traits(found, conflict))
        self._add_operator(variable.id, found)
        if traits & {"passes_value", "unread"} and "array" in traits and not found.operator:
            spell = EntryNames(self.names, self.loop)
            search = ConditionSearch(self.tests, spell, lambda: found.own_writes)
            if conditions := search.for_independence(found.writes, found.reads, [conflict]):
                texts = [spell(each) or "" for each in conditions]
                text = " .and. ".join(f"({t})" if len(texts) > 1 else t for t in texts)
                self._row("independent_if", variable.id, text)
        for trait in traits:
            self._row("trait", variable.id, trait)

    def _add_operator(self, id_: str, found: SharedVariable) -> None:
        if (operator := found.operator) and operator != ALIASED and GUARD not in operator:
            self._row("updated_by", id_, operator)

    def _traits(self, found: SharedVariable, conflict: Conflict) -> Iterator[str]:
        pieces = conflict.earlier, conflict.later
        yield from found.obstacles()
        if not _is_scalar(found.variable):
            yield "array"
        if self._is_steady(conflict, found):
            yield "steady"
        if any(map(self.sections.guards, pieces)):
            yield "half_guarded"
        if any(each.role != ALIASED and found.is_named_by_callee(each) for each in pieces):
            yield "named_by_callee"
        if self.tests.iterations.order(Key(CONTENT, found.root)):
            yield "induction"
        if not any(each.key.space == CONTENT for each in found.reads):
            yield "unread"
        if found.passing:
            yield "passes_value"
            return
        if found.reads_initial_value:
            yield "reads_initial"
        if found.last_iteration_decides:
            yield "last_decides"

    def _is_steady(self, conflict: Conflict, found: SharedVariable) -> bool:
        """Whether the two accesses surely meet if both happen."""
        pieces = conflict.earlier, conflict.later
        if conflict.iterations is None or any(each.role == ALIASED for each in pieces):
            return False
        if self._has_unknown_stride(conflict):
            return False
        return all(
            self._has_known_elements(each, found.variable) and not each.origin.is_stand_in
            for each in pieces
        )

    def _has_known_elements(self, piece: Piece, variable: Variable) -> bool:
        if not piece.subscripts:
            chain = self.sections.program.along(variable, piece.key.path) or []
            own = (each for each in piece.origin.statement.accesses if each.variable is variable)
            return all(each.rank == 0 for each in chain or [variable]) or any(
                each.is_whole and each.mode != "argument" for each in own
            )
        subscripts = [each for each in piece.subscripts if each]
        used = frozenset().union(*(each.leaves for each in subscripts))
        ranging = {each for each in used if not self.tests.is_fixed(each, piece)}
        ranging.discard(self.tests.iterations.index)
        limits = [each for each in piece.constraints if not ranging.isdisjoint(each.leaves)]
        is_limited = all(any(each in limit.leaves for limit in limits) for each in ranging)
        return (
            len(subscripts) == len(piece.subscripts)
            and self.tests.iterations.index not in used
            and is_limited
            and all(self._is_understood(each, piece) for each in (*subscripts, *limits))
        )

    def _is_understood(self, value: Value, piece: Piece) -> bool:
        if self.tests.is_fixed(value, piece):
            return True
        if value.op == "leaf":
            return not is_unknown(value) and value is not self.tests.iterations.index
        parts = (self._is_understood(each, piece) for each in value.operands)
        return is_interpreted(value) and all(parts)

    def _add_unset_read(self, id_: str, copy: SharedVariable) -> None:
        """A read of a private copy that has no value when the loop starts."""
        reads = [each for each in copy.exposed if each.key.space == CONTENT]
        reads = [each for each in reads if self._names_it(route(each)[0], copy.root)]
        judged = [(self._certainty(each, copy), each) for each in reads]
        certainty, read = max(judged, key=lambda pair: pair[0], default=(0, None))
        if read and certainty:
            self._row("unset_read", id_, int(certainty == 2), read.origin.statement.id)
            self._add_operator(id_, copy)
            if copy.own_writes and copy.passing:
                self._row("trait", id_, "passes_value")

    def _names_it(self, statement: Statement, root: str) -> bool:
        return statement in self.frame.accesses.get(root, {})

    def _certainty(self, read: Piece, copy: SharedVariable) -> int:
        """2 if nothing can have set it, 1 if that depends on the data, 0 if it is a mere doubt."""
        tests, statement = self.tests, route(read)[0]
        writes = copy.own_writes
        item = self.loop.item_of[statement]
        earlier = [
            each
            for each in writes
            if (other := route(each)[0]).number < statement.number
            or (other is statement and read.origin.calls and each.origin.calls)
            or (other is not statement and self.loop.item_of[other] is item)
        ]
        # A read that only some sizes leave uncovered is taken to come with the other sizes.
        index = tests.iterations.index
        at_any_size = (each.binding(lambda symbol: symbol is not index) for each in earlier)
        if not any(can_meet(read, each, tests.facts) for each in at_any_size):
            if earlier and not (read.is_exact and self._happens_at_scale(read)):
                return 0
            return 2 if read.is_exact or not read.origin.calls or not writes else 0
        if not _is_scalar(copy.variable) or not read.is_exact:
            return 0
        conditions = set(read.constraints) - set(tests.facts)
        if not conditions:
            return 2
        is_in_branch = all(self.loop.item_of[route(e)[0]] is route(e)[0] for e in earlier)
        is_plain = is_in_branch and not any(each.origin.calls for each in earlier)
        return int(is_plain and all(map(tests.varies, conditions)))

    def _happens_at_scale(self, read: Piece) -> bool:
        """`a(n - 2)` is outside `a(2:n)` only if the grid is too small for its stencil."""
        sizes = (each for each in read.leaves if self.tests.is_fixed(each, read))
        large = [logic.at_most(integer(_LARGE), each) for each in sizes if each.sort == "integer"]
        return self.tests.can_happen(read, [*large, *self.tests.facts])


def _is_scalar(variable: Variable) -> bool:
    return variable.rank == 0 and not variable.is_derived


def _verbs(kind: str) -> tuple[str, str]:
    return "read" if kind == "anti" else "written", "read" if kind == "true" else "written"
