"""Whether a loop spares what its limits read. See rules/parallelize/structure.dl."""

from collections.abc import Iterator
from itertools import product

from factran.solvers.catalog import Row, Shared
from factran.solvers.model.regions import Region
from factran.solvers.sections.frames import READ
from factran.solvers.sections.iterations import LoopTests
from factran.solvers.sections.loops import Evidence
from factran.solvers.sections.pieces import may_nest
from factran.solvers.sections.relations import in_contexts
from factran.solvers.sections.storage import root_of
from factran.solvers.sections.variables import VariableInLoop


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    for (id_,) in sorted(shared.read("structure.limits_asked")):
        evidence = shared.get(in_contexts)
        if _spares_limits(evidence, evidence.sections.symbolic.do_loops[id_]):
            yield (id_,)


def _spares_limits(evidence: Evidence, loop: Region) -> bool:
    assert loop.do
    sections = evidence.sections
    frame = sections.frame(loop.procedure)
    tests = LoopTests(frame, loop, sections.contexts(loop.procedure))
    for root in sorted({root_of(a.variable) for a in loop.do.accesses if a.mode == "read"}):
        found = VariableInLoop(tests, sections, evidence.liveness, root)
        pairs = product(sections.at(frame, loop.do, root, READ), found.writes)
        if any(may_nest(read.key, write.key) for read, write in pairs):
            return False
        # Where iterations conflict, a thread may get a copy, and would read the limits from that.
        if found.own_writes and found.conflicts:
            return False
    return True
