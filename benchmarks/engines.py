"""Do the embedded engine and Soufflé give the same rows for every shipped relation?"""

import sys

from benchmarks.sources import analyzed, command_line, named_sources
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.souffle import evaluate_shipped
from factran.store.database import Database
from factran.store.errors import FactranError
from factran.tables import print_rows

_EXAMPLES = 5


def compare(database: Database, names: list[str]) -> int:
    """Print the size of each relation on each engine, and return how many differ."""
    library = load_library()
    theirs = evaluate_shipped(names, library, database)
    embedded = Evaluator(library, database)
    embedded.require(names)
    rows, differing = [], 0
    for name in names:
        ours, souffles = embedded.table(name).rows, theirs.pop(name).rows
        only = {"DuckDB": set(ours) - set(souffles), "Soufflé": set(souffles) - set(ours)}
        agrees = len(ours) == len(souffles) and not any(only.values())
        differing += not agrees
        rows.append((name, len(ours), len(souffles), "same" if agrees else "DIFFERENT"))
        for engine, extra in only.items():
            for row in sorted(extra)[:_EXAMPLES]:
                print(f"only on {engine}: {name}{row}")
    print_rows(("relation", "duckdb", "souffle", "rows"), rows, "table")
    total = sum(row[1] for row in rows)
    print(f"{len(names) - differing} of {len(names)} relations agree, with {total:,} rows")
    return differing


def main() -> None:
    parser = command_line(__doc__)
    parser.add_argument("--relation", action="append", metavar="NAME", help="only this one")
    options = parser.parse_args()
    try:
        library = load_library()
        names = [library.find(name).name for name in options.relation or library.public]
        with analyzed(named_sources(parser, options)) as folder, Database(folder) as database:
            sys.exit(1 if compare(database, names) else 0)
    except FactranError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
