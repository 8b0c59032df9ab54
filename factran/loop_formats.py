"""Loop verdicts as JSON, and as a table of nests."""

import re
import shutil
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from factran.codegen.loop_nests import SourceLoop
from factran.store.wording import counted, printable
from factran.tables import print_rows, styled
from factran.verdicts import CLAUSES, Verdict

KEYS = (
    *("file", "line", "procedure", "verdict", "condition"),
    *("private", "firstprivate", "lastprivate", "reductions", "inductions", "blockers"),
    *("threadprivate", "assumptions"),
)
_STYLES = {"parallel": "32", "conditional": "33", "serial": "31"}
_DIM = "2"
_MARK = "*"
_VERDICT_WIDTH = max(map(len, _STYLES))
_PAGE_WIDTH = 100
_WIDEST_PAGE = 140
_WIDEST_STATEMENT = 44
_NARROWEST_TEXT = 24

Verdicts = Mapping[SourceLoop, Verdict]


def print_json(shown: Sequence[SourceLoop], verdicts: Verdicts) -> None:
    print_rows(KEYS, [record(loop, verdicts[loop]) for loop in shown], "json")


def record(loop: SourceLoop, verdict: Verdict) -> Sequence[object]:
    private, firstprivate, lastprivate, inductions, threadprivate = map(verdict.names, CLAUSES)
    blockers = [
        {"code": code, "variable": name or None, "file": file, "line": line, "message": message}
        for file, line, code, name, message in sorted(verdict.blockers)
    ]
    return (
        *(loop.file, loop.line, loop.procedure, verdict.word, verdict.condition),
        *(private, firstprivate, lastprivate, verdict.reductions, inductions, blockers),
        *(threadprivate, [each._asdict() for each in sorted(verdict.assumptions)]),
    )


def print_table(shown: Sequence[SourceLoop], verdicts: Verdicts) -> None:
    """`verdicts` also has the loops around those that are shown."""
    page = _PAGE_WIDTH
    if sys.stdout.isatty():
        page = min(shutil.get_terminal_size().columns, _WIDEST_PAGE)
    outermost = _outermost(verdicts)
    for file, in_file in groupby(shown, lambda loop: loop.file):
        # The loops of an included file come once for each procedure that includes it.
        by_procedure = defaultdict(list)
        for loop in in_file:
            by_procedure[loop.procedure].append(loop)
        for procedure, loops in by_procedure.items():
            heading = styled(printable(f"{file}: {procedure}"))
            print(heading, *_rows(loops, verdicts, outermost, page), "", sep="\n")
    print(_count([verdicts[loop] for loop in shown], len(outermost.intersection(shown))))


def _outermost(verdicts: Verdicts) -> set[SourceLoop]:
    """The loops that are not serial, and lie in serial loops only."""
    named = {copy: loop for loop in verdicts for copy in loop.copies}
    covered: set[SourceLoop] = set()
    outermost = set()
    for loop in sorted(verdicts, key=lambda loop: loop.depth):
        if any(named[parent] in covered for parent in loop.parents):
            covered.add(loop)
        elif verdicts[loop].word != "serial":
            covered.add(loop)
            outermost.add(loop)
    return outermost


def _rows(
    loops: Sequence[SourceLoop], verdicts: Verdicts, outermost: set[SourceLoop], page: int
) -> Iterator[str]:
    digits = max(len(str(loops[-1].line)), 4)
    statements = [_statement(loop, page) for loop in loops]
    width = max(map(len, statements))
    margin = digits + 3
    details_column = margin + width + 2 + _VERDICT_WIDTH + 2
    for loop, statement in zip(loops, statements, strict=True):
        verdict = verdicts[loop]
        mark = styled(_MARK) if loop in outermost else " "
        row = f"{styled(f'{loop.line:{digits}}', _DIM)} {mark} {statement:{width}}  "
        row += styled(verdict.word, _STYLES[verdict.word])
        details = _filled(clause_texts(verdict), page - details_column)
        yield row + " " * (_VERDICT_WIDTH + 2 - len(verdict.word)) + details[0] if details else row
        yield from (" " * details_column + line for line in details[1:])
        indent = " " * (margin + min(2 * loop.depth, page // 3))
        for note in _notes(loop, verdict):
            first, *rest = _wrapped(note, page - len(indent) - 2)
            yield f"{indent}{styled('-', _DIM)} {first}"
            yield from (f"{indent}  {line}" for line in rest)


def _statement(loop: SourceLoop, page: int) -> str:
    room = max(min(_WIDEST_STATEMENT, page * 2 // 5), _NARROWEST_TEXT)
    text = " " * min(2 * loop.depth - 2, room // 2) + printable(" ".join(loop.text.split()))
    return text if len(text) <= room else text[: room - 3] + "..."


def clause_texts(verdict: Verdict) -> list[str]:
    """The condition and the clauses, much as OpenMP writes them."""
    parts = [f"if({verdict.condition})"] if verdict.conditions else []
    if verdict.clauses:
        parts += (
            f"{each}({', '.join(names)})" for each in CLAUSES if (names := verdict.names(each))
        )
    by_operator = defaultdict(list)
    for name, operator in verdict.reductions.items():
        by_operator[operator].append(name)
    parts += (f"reduction({each}: {', '.join(names)})" for each, names in by_operator.items())
    return parts


def _filled(parts: Sequence[str], width: int) -> list[str]:
    """A part is broken only if it is longer than a line."""
    lines: list[str] = []
    for part in parts:
        if lines and len(lines[-1]) + len(part) < width and not lines[-1].startswith(" "):
            lines[-1] += f" {part}"
        else:
            first, *rest = _wrapped(part, width)
            lines += [first, *(f"  {line}" for line in _wrapped(" ".join(rest), width - 2))]
    return lines


def _notes(loop: SourceLoop, verdict: Verdict) -> Iterator[str]:
    def place(file: str, line: int) -> str:
        return f"line {line}" if file == loop.file else f"{file}:{line}"

    for blocker in sorted(verdict.blockers):
        yield f"{place(blocker.file, blocker.line)}: {blocker.message} [{blocker.code}]"
    for assumption in sorted(verdict.assumptions):
        yield f"{place(assumption.file, assumption.line)}: assumes `{assumption.text}`"


def _wrapped(text: str, width: int) -> list[str]:
    """`textwrap` would take seconds over the blockers of a large tree."""
    width = max(width, _NARROWEST_TEXT)
    return re.findall(rf"\S.{{0,{width - 1}}}(?<! )(?= |$)|\S+", printable(text))


def _count(verdicts: Sequence[Verdict], outermost: int) -> str:
    if not verdicts:
        return "No DO loops"
    counts = Counter(each.word for each in verdicts)
    parts = (styled(f"{counts[word]:,} {word}", _STYLES[word]) for word in _STYLES if counts[word])
    count = f"{counted(len(verdicts), 'loop')}: {', '.join(parts)}"
    if outermost:
        count += f"\n{_MARK} marks the outermost loops that can run in parallel ({outermost:,})"
    return count
