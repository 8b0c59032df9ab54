"""Chooses among the loops that are worth it, by rules/parallelize/choice.lp."""

from collections.abc import Iterator, Mapping, Sequence

import networkx

from factran.codegen.relations import Relations
from factran.solvers.answer_sets import Atom, best_answer

_ROOM_KILOBYTES = 768
"""For threadprivate storage. stack.dl gives a megabyte to copies and callees."""
_SCALE = 1_000_000


def choose(relations: Relations, gains: Mapping[str, float]) -> list[str]:
    """Groups of loops that do not bear on one another are solved apart, each on its own scale."""
    graph: networkx.Graph[str] = networkx.Graph()
    graph.add_nodes_from(gains)
    for loop in gains:
        inner = relations.values("reach.encloses", loop)
        graph.add_edges_from((loop, each) for each in inner if each in gains)
        if relations.holds("per_thread.meets", loop) or relations.holds("per_thread.needs", loop):
            graph.add_edge(loop, "")
    chosen = []
    for group in networkx.connected_components(graph):
        loops = sorted(group - {""})
        if len(group) == 1:
            chosen += loops
        else:
            answer = best_answer("parallelize/choice.lp", _facts(relations, loops, gains))
            chosen += [loops[number] for _, (number,) in answer]
    return sorted(chosen)


def _facts(
    relations: Relations, loops: Sequence[str], gains: Mapping[str, float]
) -> Iterator[Atom]:
    numbers = {loop: number for number, loop in enumerate(loops)}
    needed = {unit for loop in loops for unit in relations.values("per_thread.needs", loop)}
    units = {unit: number for number, unit in enumerate(sorted(needed))}
    total = sum(gains[loop] for loop in loops) or 1.0
    yield "room", [_ROOM_KILOBYTES]
    for unit, number in units.items():
        yield "size", [number, _kilobytes(relations, unit)]
    for loop, number in numbers.items():
        yield "option", [number, int(_SCALE * gains[loop] / total)]
        for name, relation, known in (
            ("encloses", "reach.encloses", numbers),
            ("needs", "per_thread.needs", units),
            ("clash", "per_thread.clash", units),
        ):
            for other in relations.values(relation, loop):
                if other in known:
                    yield name, [number, known[other]]


def _kilobytes(relations: Relations, unit: str) -> int:
    # The rows are sorted, so the largest size of each location counts.
    return sum(dict(relations.of("plan.unit_size", unit)).values())


def why_not(relations: Relations, loop: str, chosen: Sequence[str]) -> str:
    """For a loop that was worth it, and that no chosen loop encloses."""
    inner = set(relations.values("reach.encloses", loop))
    if better := next((each for each in chosen if each in inner), None):
        return f"the loop within it at {relations.statements[better].place} gains more"
    units = {unit for each in chosen for unit in relations.values("per_thread.needs", each)}
    for unit, reason in relations.of("per_thread.clash", loop):
        if unit in units:
            return f"other loops need a threadprivate `{unit}`, and {reason}"
    needed = relations.values("per_thread.needs", loop)
    names = ", ".join(f"`{unit}`" for unit in needed)
    if sum(_kilobytes(relations, unit) for unit in units.union(needed)) > _ROOM_KILOBYTES:
        return f"a threadprivate {names} would take too much of each thread's stack"
    return f"a threadprivate {names} would stop other loops" if needed else "other loops gain more"
