"""The DO loops as the source shows them, and the ones that `--only` names."""

import difflib
import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from factran.solvers.datalog.evaluator import Evaluator
from factran.store.errors import FactranError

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
    loops: Sequence[SourceLoop], names: Iterable[str], procedures: Collection[str]
) -> set[SourceLoop]:
    """The loops of each PROCEDURE, and the loop at each FILE:LINE."""
    chosen: set[SourceLoop] = set()
    for name in names:
        if place := re.fullmatch(r"(.*[^:]):([0-9]+)", name):
            chosen.update(_loops_at(loops, place[1], int(place[2])))
        else:
            meant = _procedures_called(name, procedures)
            chosen.update(loop for loop in loops if not meant.isdisjoint(loop.procedures))
    return chosen


def _procedures_called(name: str, procedures: Collection[str]) -> set[str]:
    """The module or host may be left out of a name, and so may the file of a second definition."""
    spellings: defaultdict[str, set[str]] = defaultdict(set)
    for procedure in procedures:
        parts = re.sub(r"@.*?(?=::|$)", "", procedure).split("::")
        for spelling in (procedure.lower(), *("::".join(parts[n:]) for n in range(len(parts)))):
            spellings[spelling].add(procedure)
    if name.lower() not in spellings:
        raise FactranError(
            f"`--only {name}` names no procedure",
            _suggestion(name.lower(), spellings)
            + "Write --only PROCEDURE, or --only FILE:LINE for the loop whose DO is there.",
        )
    return spellings[name.lower()]


def _loops_at(loops: Sequence[SourceLoop], file: str, line: int) -> list[SourceLoop]:
    """The folders may be left out of a file's name."""
    files = {loop.file for loop in loops}
    wanted = posixpath.normpath(file)
    meant = files & {wanted} or {
        each for each in files if f"/{each.lower()}".endswith(f"/{wanted.lower()}")
    }
    if not meant:
        raise FactranError(
            f"`--only {file}:{line}` names no file that has a DO loop",
            _suggestion(wanted, files | {posixpath.basename(each) for each in files})
            + "Name the file as `factran loops` does.",
        )
    in_file = [loop for loop in loops if loop.file in meant]
    nearest = min(in_file, key=lambda loop: abs(loop.line - line))
    if nearest.line != line:
        raise FactranError(
            f"`--only {file}:{line}` names a line where no DO statement starts",
            f"The nearest is `{nearest.text}`, at {nearest.file}:{nearest.line}.",
        )
    return [loop for loop in in_file if loop.line == line]


def _suggestion(name: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, sorted(known), n=1)
    return f"Did you mean `{close[0]}`? " if close else ""
