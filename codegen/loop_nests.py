"""The DO loops as the source shows them, and the ones that `--only` names."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from factran.codegen.selection import selected
from factran.solvers.datalog.evaluator import Evaluator

_LOOPS = """
SELECT loop.file, loop.line, span."column", coalesce(entry_of.proc, loop.proc), loop.proc,
    loop.loop, statement_text.text, depths.depth, parents.outer
FROM facts.loop
JOIN facts.statement_span AS span ON span.stmt = loop.loop
JOIN facts.statement_text ON statement_text.stmt = loop.loop
JOIN ({depths}) AS depths ON depths.loop = loop.loop
LEFT JOIN ({parents}) AS parents ON parents.loop = loop.loop
LEFT JOIN facts.entry_of ON entry_of.entry = loop.proc
ORDER BY entry_of.proc IS NOT NULL, loop.proc, length(loop.loop), loop.loop
"""
_Place = tuple[str, int, str, int, int]


@dataclass(frozen=True, slots=True)
class SourceLoop:
    file: str
    line: int
    text: str
    depth: int
    copies: tuple[str, ...]
    """Its names in the relations: one for each ENTRY that reaches it."""
    procedures: tuple[str, ...]
    """The procedure or ENTRY of each copy."""
    parents: tuple[str, ...]
    """The copies of the loop directly around it."""

    @property
    def procedure(self) -> str:
        return self.procedures[0]


def source_loops(evaluator: Evaluator) -> list[SourceLoop]:
    """In order of file and line."""
    evaluator.require(["loop_depth", "loop_parent"])
    query = _LOOPS.format(
        depths=evaluator.select("loop_depth"), parents=evaluator.select("loop_parent")
    )
    copies: defaultdict[_Place, list[tuple[str, str, str | None]]] = defaultdict(list)
    # A macro, or a file that is included twice, puts several loops of a procedure in one place.
    seen: Counter[object] = Counter()
    heads = {}
    rows = evaluator.session.connection.execute(query).fetchall()
    for file, line, column, owner, procedure, loop, text, depth, parent in rows:
        seen[file, line, column, procedure] += 1
        key = (file, line, owner, seen[file, line, column, procedure], column)
        heads[key] = (file, line, text, depth)
        copies[key].append((loop, procedure, parent))
    return [
        SourceLoop(
            *head,
            copies=tuple(loop for loop, _, _ in copies[key]),
            procedures=tuple(procedure for _, procedure, _ in copies[key]),
            parents=tuple(parent for _, _, parent in copies[key] if parent),
        )
        for key, head in sorted(heads.items())
    ]


def named_loops(
    evaluator: Evaluator, loops: Sequence[SourceLoop], only: Iterable[str]
) -> set[SourceLoop]:
    """The loops of each PROCEDURE, and the loop at each FILE:LINE."""
    return selected(evaluator, loops, only, "DO statement")
