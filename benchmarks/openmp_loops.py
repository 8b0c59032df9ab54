"""Of the loops that a program's authors parallelized, how many does `loops` find without help?

A loop under an OpenMP DO directive exists in the serial tree if the procedure of that name has a
loop with the same DO statement and a like body, in the same order among such loops. Where only the
bounds are written otherwise, the body must be all but the same.
"""

import argparse
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

from benchmarks.sources import Sources, analyzed
from factran.codegen.loop_nests import SourceLoop, source_loops
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import load_library
from factran.store.database import Database
from factran.tables import print_rows
from factran.verdicts import judge

_WORK_SHARING = re.compile(r"(parallel\s*)?do\b", re.IGNORECASE)
_LEAST_LIKENESS = 0.5
_LEAST_LIKENESS_WITH_OTHER_BOUNDS = 0.9
_SHOWN_BLOCKERS = 6

_Pairs = tuple[tuple[SourceLoop, SourceLoop], ...]


@dataclass(frozen=True)
class Text:
    loop: SourceLoop
    head: Sequence[str]
    body: Counter[tuple[str, str]]
    """The pairs of adjacent tokens in its statements."""


def _tokens(statement: str) -> list[str]:
    unlabelled = re.sub(r"^(\w+\s*:\s*)?do\s*(\d+\s*,?)?", "do ", statement.lower())
    return re.findall(r"\w+|\S", unlabelled)


def _texts(evaluator: Evaluator) -> dict[tuple[str, ...], list[Text]]:
    """The loops in source order, by procedure and DO variable."""
    statements = {row[0]: str(row[1]) for row in evaluator.table("statement_text").rows}
    bodies: defaultdict[object, Counter[tuple[str, str]]] = defaultdict(Counter)
    for stmt, around in evaluator.table("in_loop").rows:
        if not re.fullmatch(r"end\s*do.*|continue", statements[stmt], re.IGNORECASE):
            bodies[around].update(pairwise(_tokens(statements[stmt])))
    groups = defaultdict(list)
    for loop in source_loops(evaluator):
        head = _tokens(loop.text)
        groups[loop.procedure, *head[:2]].append(Text(loop, head, bodies[loop.copies[0]]))
    return groups


def _parallelized(evaluator: Evaluator) -> list[SourceLoop]:
    directives = {
        name
        for name, _, family, text, *_ in evaluator.table("directive").rows
        if family == "omp" and _WORK_SHARING.match(str(text))
    }
    rows = evaluator.table("directive_precedes").rows
    statements = {stmt for directive, stmt in rows if directive in directives}
    return [loop for loop in source_loops(evaluator) if loop.copies[0] in statements]


def _likeness(one: Text, other: Text) -> float:
    """0 if they are not one loop. The same DO statement counts for more than any body."""
    sizes = one.body.total() + other.body.total()
    share = 2 * (one.body & other.body).total() / sizes if sizes else 1.0
    if one.head == other.head:
        return 1 + share if share >= _LEAST_LIKENESS else 0
    return share if share >= _LEAST_LIKENESS_WITH_OTHER_BOUNDS else 0


def _aligned(ones: Sequence[Text], others: Sequence[Text]) -> _Pairs:
    """The pairing that keeps both orders and has the most alike bodies."""

    @cache
    def best(one: int, other: int) -> tuple[float, _Pairs]:
        if one == len(ones) or other == len(others):
            return 0.0, ()
        choices = [best(one + 1, other), best(one, other + 1)]
        if likeness := _likeness(ones[one], others[other]):
            score, pairs = best(one + 1, other + 1)
            choices.insert(0, (score + likeness, ((ones[one].loop, others[other].loop), *pairs)))
        return max(choices, key=lambda choice: choice[0])

    return best(0, 0)[1]


def report(serial: Evaluator, openmp: Evaluator) -> None:
    serial_texts = _texts(serial)
    counterparts = {
        theirs: ours
        for key, texts in _texts(openmp).items()
        for theirs, ours in _aligned(texts, serial_texts.get(key, ()))
    }
    parallelized = _parallelized(openmp)
    verdicts = judge([counterparts[each] for each in parallelized if each in counterparts], serial)

    if absent := [each for each in parallelized if each not in counterparts]:
        rows = [(each.file, each.line, each.procedure, each.text) for each in absent]
        print_rows(("file", "line", "procedure", "loop"), rows, "table", "Only in the OpenMP tree")
    for loop, verdict in verdicts.items():
        heading = f"{loop.file}:{loop.line}: {loop.procedure}: {loop.text}"
        if verdict.word == "conditional":
            print(f"Conditional: {heading}\n  if {verdict.condition}")
        elif verdict.word == "serial":
            print(f"Missed: {heading}")
            for each in sorted(verdict.blockers)[:_SHOWN_BLOCKERS]:
                print(f"  {each.file}:{each.line}: {each.message} [{each.code}]")
            if len(verdict.blockers) > _SHOWN_BLOCKERS:
                print(f"  and {len(verdict.blockers) - _SHOWN_BLOCKERS} more")
    counts = Counter(verdict.word for verdict in verdicts.values())
    print(
        f"{len(parallelized)} parallelized, {len(verdicts)} in the serial tree: "
        f"{counts['parallel']} parallel, {counts['conditional']} conditional, "
        f"{counts['serial']} missed"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("serial", type=Path, metavar="SERIAL", help="the serial tree")
    parser.add_argument("openmp", type=Path, metavar="OPENMP", help="the tree with directives")
    parser.add_argument(
        "arguments",
        nargs=argparse.REMAINDER,
        metavar="...",
        help="the paths and options of `factran analyze`, which runs in each; by default `.`",
    )
    options = parser.parse_args()
    for root in (options.serial, options.openmp):
        if not root.is_dir():
            parser.error(f"{root} is not a folder")
    library, arguments = load_library(), options.arguments or ["."]
    with (
        analyzed(Sources(options.serial, arguments)) as serial_folder,
        analyzed(Sources(options.openmp, arguments)) as openmp_folder,
        Database(serial_folder) as serial,
        Database(openmp_folder) as openmp,
    ):
        report(Evaluator(library, serial), Evaluator(library, openmp))


if __name__ == "__main__":
    main()
