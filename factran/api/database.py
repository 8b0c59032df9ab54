"""`analyze`, `open`, and the database that they give.

Each method imports what it needs when it is called, which keeps a short query short.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

from factran.api.flags import explaining_flags
from factran.api.results import Answers, Table
from factran.opening import open_database
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import load_library
from factran.store.errors import DatabaseError, FactranError, Location
from factran.workbench.workspace import Workspace

if TYPE_CHECKING:
    from factran.api.transforming import Transformation
    from factran.solvers.datalog import program
    from factran.solvers.proofs.prover import Prover
    from factran.workbench.derivations import Explanation

AnyPath = str | os.PathLike[str]
Paths = AnyPath | Iterable[AnyPath]
Names = str | Iterable[str]

_DEFAULT = ".factran"


@explaining_flags()
def analyze(
    paths: Paths,
    *,
    db: AnyPath = _DEFAULT,
    include: Paths = (),
    define: Names | Mapping[str, object] = (),
    exclude: Names = (),
    form: Literal["fixed", "free"] | None = None,
    line_length: int | None = None,
    compile_commands: AnyPath | None = None,
    models: Paths = (),
    jobs: int | None = None,
    strict: bool = False,
) -> Database:
    """Make or update the database in the folder `db`, as `factran analyze` does, and open it."""
    from factran.api.reading import read_options, update_database
    from factran.extract.analyze import Request

    if isinstance(define, Mapping):
        wanted = {name: value for name, value in define.items() if value is not False}
        define = [f"{n}={1 if v is True or v is None else v}" for n, v in wanted.items()]
    request = Request(
        _listed(paths),
        read_options(_listed(include), _listed(define), form, line_length),
        _listed(exclude),
        Path(compile_commands) if compile_commands else None,
        list(map(Path, _listed(models))),
        jobs or 0,
        strict,
    )
    report = update_database(request, Path(db))
    if found := [each for each in report.diagnostics if each.severity == "warning"]:
        more = f"\n{len(found) - 1} more are in the relation `diagnostic`." if found[1:] else ""
        warnings.warn(f"{found[0]}{more}", stacklevel=2)
    return Database(db)


@explaining_flags()
def open(db: AnyPath = _DEFAULT) -> Database:
    """Open the database that `analyze` made in the folder `db`."""
    return Database(db)


class Database:
    """The facts as they were when it was opened, and all that follows from them.

    Use it from one thread at a time. Bad input raises `FactranError`, and changes nothing.
    """

    def __init__(self, db: AnyPath = _DEFAULT) -> None:
        library = load_library()
        self._store = open_database(Path(db))
        self._folder = Path(db).absolute()
        # The caller may move to another folder while the database is open.
        self._store.cache_directory = self._store.cache_directory.absolute()
        self._opened: Workspace | None = Workspace(Evaluator(library, self._store), warn=_warn)

    @explaining_flags()
    def query(self, body: str, *, engine: str = "duckdb") -> Table:
        """Answer the body of a Datalog rule, such as `gmod("dgemm", v)`."""
        if re.match(r"\s*(select|with)\s+[\w*]", body, re.IGNORECASE):
            raise FactranError(
                "`query` takes Datalog", "For a SELECT, add --sql, or in Python call `sql`."
            )
        if engine == "duckdb":
            return _table(self._workspace.query(body))
        if engine != "souffle":
            raise FactranError(f"there is no engine `{engine}`", "Give duckdb or souffle.")
        if self._workspace.rules:
            remedy = "Use the default engine, or run the rule file itself on Soufflé."
            raise FactranError("a query on Soufflé cannot use your own relations", remedy)
        from factran.solvers.datalog.query import read_query
        from factran.solvers.datalog.souffle import answer_on_souffle

        library = self._evaluator.library
        return _table(answer_on_souffle(read_query(body, library), library, self._store))

    @explaining_flags()
    def sql(self, select: str) -> Table:
        """Answer one SELECT statement, in which each relation is a table."""
        return _table(self._workspace.sql(select))

    def add(self, name: str, rows: Iterable[Any], columns: Names = ()) -> None:
        """Keep rows, a table or a data frame as the relation `name`, in place of any earlier ones.

        A column is `"name"`, or `"name: type"` if the values do not tell its type.
        """
        from factran.api.own_rows import own_rows

        self._workspace.add_rows(name, *own_rows(name, rows, _listed(columns)))

    @explaining_flags()
    def define(self, rules: str) -> dict[str, Table]:
        """Keep declarations and rules for later calls, and return their outputs.

        They take the place of an earlier text whose first declaration has the same name.
        """
        first = re.search(r"^\s*\.(?:decl|comp|init|type)\s+(\w+)", rules, re.MULTILINE)
        name = f"<rules for {first[1]}>" if first else f"<rules {len(self._workspace.parts) + 1}>"
        return _tables(self._workspace.define(rules, name))

    @explaining_flags()
    def load(self, file: AnyPath) -> None:
        """Keep the relations of a `.dl` file for later calls, in place of an earlier version."""
        from factran.solvers.datalog.source import read_source

        code = read_source([Path(file)], [self._evaluator.library.directory]).code
        self._workspace.replace_parts({**self._workspace.parts, str(Path(file)): code})

    @explaining_flags()
    def run(self, file: AnyPath, *, facts: AnyPath = ".") -> dict[str, Table]:
        """The outputs of a `.dl` file, by name. `facts` is the folder of its `.input` files."""
        if Path(file).suffix.lower() in (".lp", ".asp"):
            remedy = "Call `solve` for an answer set program."
            raise FactranError("`run` takes a `.dl` file", remedy, Location(os.fspath(file)))
        if re.search(r"\n|\.decl ", os.fspath(file)):
            raise FactranError("`run` takes the name of a file", "Give the text to `define`.")
        return _tables(self._workspace.run(Path(file), Path(facts), _warn).tables)

    @explaining_flags()
    def solve(
        self,
        file: AnyPath,
        *,
        models: int = 1,
        constants: Mapping[str, str | int] | None = None,
        time_limit: float | None = None,
    ) -> Answers:
        """Up to `models` answer sets of a `.lp` file, or with 0 all of them."""
        from factran.solvers.asp.answers import solve_file

        if Path(file).suffix.lower() == ".dl":
            remedy = "Call `run` for Datalog."
            raise FactranError("`solve` takes a `.lp` file", remedy, Location(os.fspath(file)))
        evaluator = self._evaluator
        found = solve_file(
            Path(file),
            evaluator.library,
            lambda: evaluator,
            models=models,
            constants=constants,
            time_limit=time_limit,
            rules=self._workspace.rules,
            warn=_warn,
        )
        tables = [_tables(each.tables) for each in found.models]
        return Answers(found.result, tables, [each.cost for each in found.models], found.timed_out)

    @explaining_flags()
    def why(self, atom: str) -> Explanation:
        """How a row follows from the source, or why it does not hold."""
        from factran.workbench.derivations import explain

        return explain(atom, self._evaluator, self._workspace.rules)

    @explaining_flags()
    def loops(self, *, only: Names = (), without: Names = ()) -> Table:
        """A verdict for each DO loop, with the columns of `factran loops --format json`."""
        from factran.api.analyses import judged_loops
        from factran.loop_formats import KEYS, record

        shown, verdicts = judged_loops(self._evaluator, _listed(only), _listed(without))
        return Table(KEYS, (record(loop, verdicts[loop]) for loop in shown))

    @explaining_flags()
    def check(self, *, select: Names = (), ignore: Names = (), rules: Paths = ()) -> Table:
        """The findings, with the columns of `factran check --format json`."""
        from factran.api.analyses import run_checks
        from factran.checking import checks
        from factran.checking.finding_formats import KEYS, record

        available = checks.find_checks(self._evaluator.library, map(Path, _listed(rules)))
        chosen = checks.choose(available, _listed(select), _listed(ignore))
        checked = run_checks(chosen, available, self._evaluator, self._store)
        return Table(KEYS, map(record, checked.findings))

    @explaining_flags()
    def transform(self, name: str, *, only: Names = (), **options: object) -> Transformation:
        """Decide a transformation, and write nothing. An option `--min-work` is `min_work`."""
        from factran.api.transforming import Transformation, decide, tree_root
        from factran.codegen.source import stored_sources

        evaluator, sources = self._evaluator, stored_sources(self._store)
        outcome = decide(name, evaluator, sources, _listed(only), options)
        root = tree_root(self._store.meta["root"], self._folder)
        return Transformation(outcome, sources, root, self._folder)

    def report(self, out: AnyPath, *, skip: Names = (), all_sections: bool = False) -> Path:
        """Write the HTML report to the folder `out`, and return the path of its first page."""
        from factran.report.writing import write_report

        return write_report(self._evaluator, self._store, Path(out), _listed(skip), all_sections)

    def prover(self, procedure: str) -> Prover:
        """Z3, for conditions and array sections that are written with a procedure's names."""
        from factran.solvers.proofs.names import meanings_in
        from factran.solvers.proofs.prover import Prover

        return Prover(meanings_in(procedure, self._evaluator))

    def close(self) -> None:
        """Free its memory. The results that it gave stay valid."""
        self._opened = None
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        files, procedures = map(self._store.size, ("source_file", "procedure"))
        return f"<factran.Database {str(self._store.directory)!r}: {files=}, {procedures=}>"

    @property
    def _workspace(self) -> Workspace:
        if self._opened is None:
            location = Location(str(self._store.directory))
            raise DatabaseError("this database is closed", "Open it again.", location)
        return self._opened

    @property
    def _evaluator(self) -> Evaluator:
        return self._workspace.evaluator


def _table(answer: program.Table) -> Table:
    return Table(answer.columns, answer.rows)


def _tables(answers: Mapping[str, program.Table]) -> dict[str, Table]:
    return {name: _table(each) for name, each in answers.items()}


def _warn(message: object) -> None:
    warnings.warn(str(message), stacklevel=2)


def _listed(given: Paths) -> list[str]:
    """One name stands for a list of one."""
    several = [given] if isinstance(given, str | os.PathLike) else given
    return [os.fspath(each) for each in several]
