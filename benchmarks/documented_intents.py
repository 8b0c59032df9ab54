r"""Does `gmod` agree with the Doxygen comments `\param[in]` and `\param[out]` in the sources?

With --written, it counts the INTENT attributes instead, as `transform intents` leaves them.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.sources import analyzed, command_line, named_sources
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.query import answer_query, read_query
from factran.store.database import Database
from factran.store.text import decode
from factran.tables import print_rows

_PARAM = re.compile(r"[\\@]param\s*\[\s*(in|out|in\s*,\s*out)\s*\]\s*(\w+(?:,\w+)*)", re.IGNORECASE)


class Claim(NamedTuple):
    file: str
    line: int
    var: str
    intent: str
    """`in`, `out` or `in,out`."""


def claims_in(root: Path, file: str, starts: dict[int, str]) -> Iterator[Claim]:
    """A comment describes the next procedure in its file. `starts` has those, by first line."""
    for number, text in enumerate(decode((root / file).read_bytes()).lines(), 1):
        if found := _PARAM.search(text):
            procedure = starts.get(min((line for line in starts if line > number), default=0), "")
            intent = "".join(found[1].lower().split())
            for name in found[2].lower().split(","):
                yield Claim(file, number, f"{procedure}::{name}", intent)


def _column(evaluator: Evaluator, body: str) -> set[str]:
    query = read_query(body, evaluator.library)
    return {str(row[-1]) for row in answer_query(query, evaluator).rows}


def _claims(root: Path, evaluator: Evaluator) -> list[Claim]:
    starts: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for procedure, _, file, line in evaluator.table("procedure").rows:
        starts[str(file)][int(line)] = str(procedure)
    return [each for file in sorted(starts) for each in claims_in(root, file, starts[file])]


def report_written(root: Path, database: Database) -> None:
    evaluator = Evaluator(load_library(), database)
    dummies, claims = _column(evaluator, "dummy(_, _, var)"), _claims(root, evaluator)
    having = {
        intent: _column(evaluator, f'attribute(var, "intent({intent})")')
        for intent in ("in", "out", "inout")
    }
    for documented in ("in", "out", "in,out"):
        named = [each.var for each in claims if each.intent == documented and each.var in dummies]
        counts = {intent: sum(var in each for var in named) for intent, each in having.items()}
        shares = [f"{n:,} {intent} ({n / len(named):.2%})" for intent, n in counts.items() if n]
        print(f"[{documented}]: of {len(named):,}, {', '.join(shares) or 'none has an intent'}")


def report(root: Path, database: Database) -> None:
    evaluator = Evaluator(load_library(), database)
    column, claims = partial(_column, evaluator), _claims(root, evaluator)
    dummies, modified = column("dummy_of(_, var)"), column("gmod(p, var), dummy_of(p, var)")
    known = [each for each in claims if each.var in dummies]
    wrong = [each for each in known if (each.intent == "in") == (each.var in modified)]
    unsure = column('effect(p, "unknown"), dummy_of(p, var)')

    rows = [(*each, "yes" if each.var in unsure else "no") for each in wrong]
    columns = ("file", "line", "argument", "documented", "reaches unknown code")
    print_rows(columns, rows, "table", "Disagreements")
    for intent, agreement in (("out", "in gmod"), ("in,out", "in gmod"), ("in", "not in gmod")):
        total = sum(each.intent == intent for each in known)
        agreed = total - sum(each.intent == intent for each in wrong)
        share = f" ({agreed / total:.2%})" if total else ""
        print(f"[{intent}]: {agreed:,} of {total:,} are {agreement}{share}")
    print(f"Not counted, since they name no dummy argument: {len(claims) - len(known):,}")


def main() -> None:
    parser = command_line(__doc__)
    parser.add_argument("--written", action="store_true", help="count the INTENT attributes")
    options = parser.parse_args()
    sources = named_sources(parser, options)
    with analyzed(sources) as folder, Database(folder) as database:
        (report_written if options.written else report)(sources.root, database)


if __name__ == "__main__":
    main()
