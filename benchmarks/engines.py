"""Do the embedded engine and Soufflé give the same rows for every shipped relation?"""

import sys
from collections.abc import Iterator, Mapping

from benchmarks.sources import analyzed, command_line, named_sources
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.program import Table
from factran.solvers.datalog.souffle import evaluate_shipped
from factran.store.database import Database
from factran.store.errors import FactranError

_EXAMPLES = 5
_MAX_ROWS = 10_000_000


def compare(database: Database, names: list[str], max_rows: int = _MAX_ROWS) -> int:
    """Print a line for each relation, and return how many differ."""
    library = load_library()
    embedded = Evaluator(library, database)
    embedded.require(names)
    sizes = {name: _size(embedded, name) for name in names}
    compared = {name: size for name, size in sizes.items() if size <= max_rows}
    differing = 0
    for batch in _batches(compared, max_rows):
        theirs = evaluate_shipped(batch, library, database)
        for name in batch:
            differing += not _agree(embedded.table(name), theirs.pop(name))
    for name in sorted(sizes.keys() - compared.keys()):
        print(f"{name}: {sizes[name]:,} rows, NOT COMPARED. Raise --max-rows")
    agreeing, rows = len(compared) - differing, sum(compared.values())
    print(f"{agreeing} of {len(names)} relations agree and {differing} differ, in {rows:,} rows")
    return differing


def _size(embedded: Evaluator, name: str) -> int:
    query = f"SELECT count(*) FROM ({embedded.select(name)})"
    return int(embedded.session.connection.execute(query).fetchall()[0][0])


def _batches(sizes: Mapping[str, int], max_rows: int) -> Iterator[list[str]]:
    """The rows of one run of Soufflé are all in memory at once."""
    batch: list[str] = []
    for name, size in sizes.items():
        if sum(sizes[each] for each in batch) + size > max_rows:
            yield batch
            batch = []
        batch.append(name)
    if batch:
        yield batch


def _agree(ours: Table, theirs: Table) -> bool:
    """Both are sorted."""
    agree = list(ours.rows) == list(theirs.rows)
    verdict = "the same" if agree else f"DIFFERENT from Soufflé's {len(theirs.rows):,}"
    print(f"{ours.name}: {len(ours.rows):,} rows, {verdict}", flush=True)
    if not agree:
        for engine, one, other in (("DuckDB", ours, theirs), ("Soufflé", theirs, ours)):
            for row in sorted(set(one.rows) - set(other.rows))[:_EXAMPLES]:
                print(f"  only on {engine}: {ours.name}{row}")
    return agree


def main() -> None:
    parser = command_line(__doc__)
    parser.add_argument("--relation", action="append", metavar="NAME", help="only this one")
    parser.add_argument(
        "--max-rows",
        type=int,
        default=_MAX_ROWS,
        metavar="N",
        help="hold this many rows in memory at once, and leave out larger relations",
    )
    options = parser.parse_args()
    try:
        library = load_library()
        names = [library.find(name).name for name in options.relation or library.public]
        with analyzed(named_sources(parser, options)) as folder, Database(folder) as database:
            sys.exit(1 if compare(database, names, options.max_rows) else 0)
    except FactranError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
