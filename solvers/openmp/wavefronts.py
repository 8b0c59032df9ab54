"""Whether a nest's dependences all point forwards. See rules/parallelize/wavefronts.dl."""

from collections.abc import Collection, Iterator

from factran.solvers.algebra import logic
from factran.solvers.catalog import Row, Shared
from factran.solvers.model.regions import Region
from factran.solvers.sections.iterations import LoopTests
from factran.solvers.sections.loops import Evidence
from factran.solvers.sections.relations import in_contexts
from factran.solvers.sections.variables import VariableInLoop


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    has_clause = set(shared.read("wavefronts.has_clause"))
    for outer, inner in sorted(shared.read("wavefronts.asked")):
        evidence = shared.get(in_contexts)
        loops = evidence.sections.symbolic.do_loops
        spared = {var for loop, var in has_clause if loop == outer}
        if _is_ordered(evidence, loops[outer], loops[inner], spared):
            yield outer, inner


def _is_ordered(evidence: Evidence, outer: Region, inner: Region, spared: Collection[str]) -> bool:
    sections = evidence.sections
    frame = sections.frame(outer.procedure)
    tests = LoopTests(frame, outer, sections.contexts(outer.procedure))
    position = frame.specialized(frame.values.absolute(frame.values.loops[inner].count))
    goes_back = [logic.at_most(tests.in_later(position) + 1, position)]
    for root in evidence.roots(outer):
        if evidence.reported_as(frame, root) in spared:
            continue
        found = VariableInLoop(tests, sections, evidence.liveness, root)
        pairs = (found.writes, found.reads + found.writes), (found.reads, found.writes)
        if found.own_writes and any(tests.conflict(*pair, goes_back) for pair in pairs):
            return False
    return True
