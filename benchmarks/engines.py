"""Do the embedded engine and Soufflé give the same rows for the shipped rules, and how soon?"""

import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.rule_sets import embedded_seconds, print_times, results_of, rule_sets
from benchmarks.sources import analyzed, command_line, named_sources
from factran.solvers.catalog import SOLVER_OF
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.expressions import SQL_TYPES
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.program import Relation, reached
from factran.solvers.datalog.souffle import shipped_files
from factran.store.database import Database
from factran.store.errors import FactranError

_EXAMPLES = 5


def compare(embedded: Evaluator, names: Sequence[str], options: Sequence[str] = ()) -> int:
    """Print each relation that differs, and return how many do. `options` are Soufflé's."""
    assert embedded.database
    differing = total = 0
    with shipped_files(names, embedded.library, embedded.database, options) as files:
        for path, relation in files.items():
            rows, differences = _differences(embedded, relation, path)
            if differences:
                print(f"{relation.name} differs", *differences, sep="\n", flush=True)
            differing += bool(differences)
            total += rows
    print(f"{len(names) - differing} relations agree and {differing} differ, in {total:,} rows")
    return differing


def _differences(embedded: Evaluator, relation: Relation, path: Path) -> tuple[int, list[str]]:
    """The number of our rows, and examples of those that one engine lacks."""
    execute = embedded.session.connection.execute
    sides = {"DuckDB": embedded.select(relation.name), "Soufflé": _select_file(relation, path)}
    examples = []
    for engine, other in (("DuckDB", "Soufflé"), ("Soufflé", "DuckDB")):
        only = execute(f"({sides[engine]}) EXCEPT ALL ({sides[other]}) LIMIT {_EXAMPLES}")
        examples += [f"  only on {engine}: {relation.name}{row}" for row in only.fetchall()]
    return execute(f"SELECT count(*) FROM ({sides['DuckDB']})").fetchall()[0][0], examples


def _select_file(relation: Relation, path: Path) -> str:
    """Soufflé 2.5 puts a backslash before each quote in a symbol."""
    if not relation.fields:
        return f"SELECT true WHERE {path.stat().st_size} > 0"
    columns = ", ".join(f"c{n}: 'VARCHAR'" for n in range(len(relation.fields)))
    cells = ", ".join(
        f"""replace(c{n}, '\\"', '"')""" if kind == "symbol" else f"c{n}::{SQL_TYPES[kind]}"
        for n, kind in enumerate(relation.kinds)
    )
    dialect = """delim='\t', quote='"', escape='"', allow_quoted_nulls=false, auto_detect=false"""
    return f"SELECT {cells} FROM read_csv('{path}', columns={{{columns}}}, {dialect})"


def main() -> None:
    parser = command_line(__doc__)
    parser.add_argument("--only", metavar="SET,...", help="files or folders in rules/, as `alias`")
    options = parser.parse_args()
    try:
        library = load_library()
        sets = rule_sets(library)
        chosen = options.only.split(",") if options.only else list(sets)
        if not sets.keys() >= set(chosen):
            parser.error(f"the rule sets are {', '.join(sets)}")
        sets = {name: sets[name] for name in chosen}
        keys = [key for listed in sets.values() for key in listed]
        with analyzed(named_sources(parser, options)) as folder:
            profile = folder / "souffle.json"
            with Database(folder) as database:
                embedded, results = Evaluator(library, database), results_of(library, keys)
                inputs = [key for key in reached(library.program, keys) if key in SOLVER_OF]
                embedded.require([*inputs, *results])
                differing = compare(embedded, results, [f"--profile={profile}"])
            del embedded  # With the solvers' gigabytes.
            ours = {name: embedded_seconds(library, folder, own) for name, own in sets.items()}
            slower = print_times(library, sets, ours, profile)
        sys.exit(min(differing + slower, 1))
    except FactranError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
