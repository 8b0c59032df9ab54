"""The work estimates and closed forms as relations. See rules/parallelize/estimates.dl."""

from collections.abc import Iterator

from factran.solvers.algebra.values import Value, leaf, polynomial
from factran.solvers.catalog import Row, Shared
from factran.solvers.model.records import Procedure
from factran.solvers.model.regions import Region
from factran.solvers.openmp.work import Work
from factran.solvers.sections.source_names import EntryNames, SourceNames, source_names
from factran.solvers.symbolic.state import CONTENT, Key, Symbol


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    rows = shared.get(_Rows)
    for loop in rows.work.loops:
        if loop.do and loop.do.kind == "do":
            for row in getattr(rows, relation.partition(".")[2])(loop):
                yield loop.do.id, *row


class _CountingNames(EntryNames):
    """Also writes `#` for the number of earlier iterations."""

    def __init__(self, names: SourceNames, loop: Region) -> None:
        super().__init__(names, loop, any_product=True)
        self.count = leaf("integer", Symbol("index", loop, detail="count"))

    def _name_of(self, value: Value) -> str | None:
        return "#" if value is self.count else super()._name_of(value)


class _Rows:
    """A loop's rows, with a method for each relation."""

    def __init__(self, shared: Shared) -> None:
        self.work = shared.get(Work)
        self._source_names = source_names(self.work.sections.storage, shared.read)

    def _names(self, procedure: Procedure) -> SourceNames:
        return self._source_names(self.work.sections.frame(procedure))

    def cost(self, loop: Region) -> Iterator[Row]:
        work, cost = self.work, self.work.loops[loop]
        numbers = work.trips[loop].guess, min(cost.work, cost.most), cost.most
        yield tuple(f"{each:.6g}" for each in (*numbers, work.runs[loop], work.shares[loop]))

    def factor(self, loop: Region) -> Iterator[Row]:
        spell = EntryNames(self._names(loop.procedure), loop, any_product=True)
        for position, factor in enumerate(self.work.loops[loop].factors):
            # A small offset, as in `n - 1`, only clutters the test.
            terms = {m: n for m, n in factor.value.terms.items() if m or not -8 <= n <= 8}
            value = polynomial(terms) if any(n > 0 for n in terms.values()) else factor.value
            text = spell(value) or ("#" if factor.loop is loop else "")
            yield position, text, f"{factor.guess:.6g}"

    def uneven(self, loop: Region) -> Iterator[Row]:
        if loop in self.work.uneven:
            yield ()

    def always_entered(self, loop: Region) -> Iterator[Row]:
        if self.work.trips[loop].least >= 1:
            yield ()

    def closed_form(self, loop: Region) -> Iterator[Row]:
        frame = self.work.sections.frame(loop.procedure)
        iterations = frame.values.loops[loop]
        spell = _CountingNames(self._names(loop.procedure), loop)
        for key in (Key(CONTENT, root) for root in frame.accesses):
            if len(iterations.controls) == 1 and (order := iterations.order(key)):
                growth = iterations.at_start(key) - iterations.before.read(key, "integer")
                if text := spell(frame.specialized(iterations.numbered(spell.count)(growth))):
                    yield key.root, order, text
