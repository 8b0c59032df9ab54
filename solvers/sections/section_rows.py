"""The sections of procedures, loops and iterations as rows. rules/sections.dl explains them."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from functools import cache

from factran.solvers.algebra.values import Value
from factran.solvers.catalog import Row, Shared
from factran.solvers.model.load import grouped
from factran.solvers.model.records import Node, Procedure, Site
from factran.solvers.model.regions import Region
from factran.solvers.sections.frames import EXPOSED, MUST_WRITE, READ, WRITE
from factran.solvers.sections.operations import MOST_PIECES, at_least, at_most, tidied
from factran.solvers.sections.pieces import Piece, constraints_of, distinct, limits_of, pruned
from factran.solvers.sections.readable import WIDENED, readable, without_implied
from factran.solvers.sections.source_names import SourceNames
from factran.solvers.sections.summaries import Sections, is_unknown
from factran.solvers.symbolic.names import Names
from factran.solvers.symbolic.state import CONTENT, Symbol, varies_in

_KINDS = (WRITE, MUST_WRITE, READ, EXPOSED)


def procedure_rows(shared: Shared, only: Container[str] | None = None) -> Iterator[Row]:
    sections = shared.get(Sections)
    for procedure in sections.program.procedures.values():
        if only is not None and procedure.id not in only:
            continue
        rows = _Rows(sections, procedure)
        for root in rows.roots(sections.visible(procedure.id)):
            for kind in _KINDS:
                pieces = sections.summary(procedure, root, kind)
                yield from rows.of(procedure.id, root, kind, pieces, ())


def loop_rows(shared: Shared, is_whole: bool) -> Iterator[Row]:
    """For all iterations together if `is_whole`, and else for one."""
    sections = shared.get(Sections)
    touched = grouped((row[0], row[2]) for row in shared.read("place_touches"))
    for procedure in sections.program.procedures.values():
        if sections.symbolic.values[procedure.id].loops:
            by_calls = set(touched.get(procedure.id, ()))
            by_calls.update(*map(sections.visible, sections.frame(procedure).sites_by_callee))
            yield from _Rows(sections, procedure).of_loops(by_calls, is_whole)


class _Rows:
    """One procedure's rows."""

    def __init__(self, sections: Sections, procedure: Procedure) -> None:
        self.sections = sections
        self.frame = sections.frame(procedure)
        self._source = SourceNames(self.frame, sections.storage, {})
        self._names = Names(sections.symbolic, self.frame.values)
        # W and M are often the same, and so are R and E.
        self._texts = cache(self._spelled)
        self._tidied = cache(tidied)

    def roots(self, locations: Iterable[str]) -> list[str]:
        """Of several declarations over one location, those that the procedure has itself."""
        storage, found = self.sections.storage, set()
        for location in locations:
            roots = storage.roots_at(location)
            own = [r for r in roots if self._source.declaration(r).scope == self.frame.procedure.id]
            found.update(own or roots[:1])
        return sorted(
            root
            for root in found
            if storage.variables[root].rank > 0 or storage.variables[root].is_derived
        )

    def of_loops(self, by_calls: set[str], is_whole: bool) -> Iterator[Row]:
        frame, variables = self.frame, self.sections.storage.variables
        named = (variables[root].locations for root in frame.accesses if root in variables)
        roots = self.roots(by_calls.union(*named))
        for loop, iterations in frame.values.loops.items():
            if loop.do is None or frame.values.is_dead(loop.headers[0]):
                continue
            known = frame.values.conditions_in(iterations.before)
            known += [] if is_whole else iterations.facts
            premises = constraints_of(map(frame.specialized, known))
            for root in roots:
                if any(each in loop.item_of for each in self.sections.touching(frame, root)):
                    for kind in _KINDS:
                        pieces = self._in_loop(loop, root, kind, is_whole)
                        yield from self.of(loop.do.id, root, kind, pieces, premises)

    def _in_loop(self, loop: Region, root: str, kind: str, is_whole: bool) -> list[Piece]:
        frame = self.frame
        if kind in (MUST_WRITE, EXPOSED):
            flows = self.sections.flows(frame, root)
            flow = flows.of_loop(loop) if is_whole else flows.of_region(loop)
            return flow.exposed if kind == EXPOSED else flow.must or []

        def is_bound(symbol: Value) -> bool:
            owner = symbol.data.owner
            return varies_in(symbol, loop) and (is_whole or owner is not loop)

        return [
            piece.where(frame.conditions(statement, loop)).binding(is_bound)
            for statement in self.sections.touching(frame, root)
            if statement in loop.item_of and not frame.values.is_dead(statement)
            for piece in self.sections.summarized_at(frame, statement, root, kind)
        ]

    def of(
        self, place: str, root: str, kind: str, pieces: Iterable[Piece], premises: tuple[Value, ...]
    ) -> Iterator[Row]:
        variable = self._source.declaration(root)
        id_ = variable.id if variable.view else variable.locations[0]
        shown = list(filter(None, map(self._of_array, pieces)))
        shown = list(map(self._unclipped, shown)) if kind == EXPOSED else shown
        is_must = kind == MUST_WRITE
        shown = distinct(shown if is_must else map(_marked, shown))
        for text in self._shortest(tuple(shown), is_must, premises):
            yield place, id_, kind, text

    def _shortest(
        self, pieces: tuple[Piece, ...], is_must: bool, premises: tuple[Value, ...]
    ) -> list[str]:
        """isl's form of a section, unless the program's own says the same more briefly."""

        def texts(form: Iterable[Piece]) -> list[str]:
            found = filter(None, dict.fromkeys(self._texts(each, premises) for each in form))
            return [each for each in found if not (is_must and each.endswith(WIDENED))]

        if len(pieces) <= 1 and not any(" for " in each for each in texts(pieces)):
            return texts(pieces)
        fewer = self._tidied(pieces)
        forms = [texts(at_most(fewer) if is_must else at_least(fewer))]
        forms += [texts(pieces)] if len(pieces) <= MOST_PIECES else []
        return min(forms, key=lambda form: (len(form), sum(map(len, form))))

    def _unclipped(self, piece: Piece) -> Piece:
        """E is kept within the array's bounds, which a reader takes for granted."""
        variable, frame = self._source.declaration(piece.key.root), self.frame
        inside = frame.clipped(replace(piece, constraints=()), variable, frame.procedure.exit)
        needless = {
            each
            for each in inside.constraints
            if not any(any(limits_of(symbol, [each])) for symbol in piece.bound)
        }
        return replace(piece, constraints=tuple(c for c in piece.constraints if c not in needless))

    def _parts(self, piece: Piece) -> list[tuple[str, int]]:
        """Empty for a scalar component, and for one that is not known."""
        chain = self.frame.program.along(self._source.declaration(piece.key.root), piece.key.path)
        if not chain or not (chain[-1].is_derived or any(each.rank > 0 for each in chain)):
            return []
        return [(each.name, max(each.rank, 0)) for each in chain]

    def _of_array(self, piece: Piece) -> Piece | None:
        """In the one form that lets it merge with the other pieces of its array."""
        if piece.key.space != CONTENT or not (parts := self._parts(piece)):
            return None
        rank = sum(each for _, each in parts)
        return replace(piece, subscripts=(piece.subscripts + (None,) * rank)[:rank], role="")

    def _spelled(self, piece: Piece, premises: tuple[Value, ...]) -> str | None:
        piece = without_implied(piece, premises, self.frame.intervals.of_symbol)
        return None if piece.is_void else readable(piece, self._parts(piece), self._name_of)

    def _name_of(self, value: Value) -> str | None:
        if value.op == "leaf":
            symbol: Symbol = value.data
            if (
                symbol.key is None
                and symbol.kind != "index"
                and not isinstance(symbol.detail, Node)
            ):
                return None
        return self._names.of_value(value)


def _marked(piece: Piece) -> Piece:
    """A piece that ranges over values which may never arise is not exact."""
    if any(map(_is_guessed, piece.bound & piece.leaves)):
        piece = replace(piece, is_exact=False)
    return pruned(piece, lambda each: each in piece.bound and is_unknown(each))


def _is_guessed(value: Value) -> bool:
    """Whether a symbol is unknown, or counts the iterations of a loop that may end early."""
    symbol: Symbol = value.data
    if isinstance(symbol.detail, tuple) and isinstance(symbol.detail[0], Site):
        return is_unknown(value) or (symbol.kind == "opaque" and _is_guessed(symbol.detail[1]))
    if symbol.kind != "index" or (loop := symbol.owner) is None:
        return is_unknown(value)
    is_counted = loop.do and loop.do.kind in ("do", "do_concurrent")
    return not is_counted or any(edge.tail not in loop.headers for edge in loop.exits)
