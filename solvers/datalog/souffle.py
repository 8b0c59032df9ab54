"""Running rules on a real Soufflé.

The library and the user's rules run as two programs, the first feeding the second. So neither
sees the other's private names. Each runs as written, except that we supply the `.input` and
`.output` directives: Soufflé's default format cannot hold a tab or a line break in a symbol.
"""

import re
import shutil
import subprocess
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from factran.solvers.datalog.delimited import (
    QUOTED,
    Dialect,
    Row,
    format_rows,
    make_folder,
    parse_rows,
    write_lines,
)
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.export import declaration, write_facts
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.program import Relation, Table, Type, is_own, reached
from factran.solvers.datalog.query import Query
from factran.solvers.datalog.rule_file import OpenDatabase, Outcome, RuleFile, is_plain
from factran.solvers.datalog.source import Source
from factran.solvers.datalog.syntax import Directive, Line, Place, Rule, atoms
from factran.solvers.datalog.types import PRIMITIVES
from factran.store.database import Database
from factran.store.errors import FactranError, Location, RuleError

_ERROR = re.compile(
    r"^Error: (?P<cause>(?:.*\n(?!Error:|Warning:))*?.*?)"
    r" in file program\.dl at line (?P<line>\d+)\n"
    r"(?:.*\n(?P<dashes>-*)\^)?",
    re.MULTILINE,
)
_WARNING = re.compile(r"^Warning: .*\n(?:.*\n-*\^-*\n)?", re.MULTILINE)
_CRASH = re.compile(r"in file program\.dl \[(?P<line>\d+):")
_UNIT_SEPARATED = Dialect(delimiter="\x1f")
_Files = dict[Path, Relation]


def _text(value: object) -> str:
    return '"' + str(value).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _executable() -> str:
    if found := shutil.which("souffle"):
        return found
    raise FactranError(
        "there is no `souffle` on PATH",
        "Install Soufflé 2.5 (https://souffle-lang.github.io), or leave out `--engine souffle`.",
    )


@dataclass(frozen=True)
class _Program:
    """One run of Soufflé: the rules as written, and the lines that we add after them."""

    folder: Path
    source: Source
    added: list[str]

    def add_file(self, action: str, relation: Relation) -> Path:
        """Add an `input` or `output` directive, and return the file that it names."""
        # Numbered, since some file systems would confuse `path` with `Path`.
        path, dialect = self.folder / f"{len(self.added)}.{relation.name}.tsv", _dialect(relation)
        self.added.append(
            f".{action} {relation.name}(filename={_text(path)}, "
            f"delimiter={_text(dialect.delimiter)}, rfc4180={str(dialect.quoted).lower()})"
        )
        return path

    def supply(self, relation: Relation, rows: Iterable[Row]) -> None:
        write_lines(self.add_file("input", relation), format_rows((), rows, _dialect(relation)))

    def run(self, wanted: Iterable[Relation], options: Sequence[str] = ()) -> dict[str, Table]:
        return _tables(self.write(wanted, options))

    def write(self, wanted: Iterable[Relation], options: Sequence[str] = ()) -> _Files:
        distinct = {relation.name: relation for relation in wanted}.values()
        outputs = {self.add_file("output", relation): relation for relation in distinct}
        program = self.folder / "program.dl"
        write_lines(program, [self.source.text, *(f"{line}\n" for line in self.added)])
        command = [_executable(), "--no-preprocessor", "--no-warn", "--jobs=auto", *options]
        try:
            result = subprocess.run([*command, program], capture_output=True, check=False)
        except OSError as error:
            raise FactranError(
                f"cannot start Soufflé: {error.strerror}", "Check its installation."
            ) from error
        if result.returncode:
            raise self._failure(result.stderr.decode(errors="replace"), result.returncode)
        return outputs

    def _failure(self, report: str, status: int) -> RuleError:
        for found in _ERROR.finditer(report):
            if (number := int(found["line"])) <= len(self.source.lines):
                line = self.source.lines[number - 1]
                column = 0 if found["dashes"] is None else len(found["dashes"]) + 1
                cause = " ".join(found["cause"].split())
                return Place(line, column).error(f"Soufflé says: {cause}")
        if (crash := _CRASH.search(report)) and int(crash["line"]) <= len(self.source.lines):
            return Place(self.source.lines[int(crash["line"]) - 1], 0).error(
                "Soufflé crashed in this rule",
                "Look for a division by zero, or `to_number` of text that is no number. Soufflé "
                "may test conditions in any order, so filter in a helper relation first.",
            )
        lines = _WARNING.sub("", report).strip().splitlines()
        ending = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
        return RuleError(
            f"Soufflé {ending}", "\n  ".join(lines[:12]), Location(self.source.lines[-1].file)
        )


def _dialect(relation: Relation) -> Dialect:
    """Soufflé quotes the symbols inside a record in a way of its own, so leave those unquoted."""
    return _UNIT_SEPARATED if any(each.type.is_compound for each in relation.fields) else QUOTED


def _tables(files: _Files) -> dict[str, Table]:
    return {relation.name: _read(path, relation) for path, relation in files.items()}


def _read(path: Path, relation: Relation) -> Table:
    text, dialect = path.read_bytes().decode(errors="replace"), _dialect(relation)
    if dialect.quoted:
        # Soufflé 2.5 writes a quote as `\""`, although it reads `""`.
        text = text.replace('\\""', '""')
    try:
        rows = parse_rows(text, relation.name, relation, dialect)
    except RuleError as error:
        # Soufflé's own packages are built with 64-bit values.
        raise relation.at.error(
            f"cannot read what Soufflé wrote for `{relation.name}`: {error.cause}",
            "Values have 32 bits here, even if `souffle --version` says 64. Convert a larger one "
            "with `to_string`.",
        ) from error
    return Table(relation.name, tuple(each.name for each in relation.fields), sorted(rows))


@contextmanager
def _program(source: Source, omitted: Iterable[Directive] = ()) -> Iterator[_Program]:
    _executable()
    text = list(source.text)
    for directive in omitted:
        for index in range(*directive.span):
            text[index] = "\n" if text[index] == "\n" else " "
    with TemporaryDirectory(prefix="factran-") as folder:
        yield _Program(Path(folder), Source("".join(text), source.lines), [])


def evaluate_shipped(
    names: Sequence[str], library: Library, database: Database
) -> dict[str, Table]:
    # Soufflé takes seconds to read the library, and would only copy these.
    if not any(library.program.strata[name].rules for name in names):
        facts = Evaluator(library, database)
        return {name: facts.table(name) for name in names}
    with shipped_files(names, library, database) as files:
        return _tables(files)


@contextmanager
def shipped_files(
    names: Sequence[str], library: Library, database: Database, options: Sequence[str] = ()
) -> Iterator[_Files]:
    """Soufflé's output for shipped relations. Only what solvers write comes from the cache."""
    relations = library.program.relations
    facts = Evaluator(library, database)
    with _program(library.source, library.directives) as program:
        for relation in (relations[key] for key in reached(library.program, names)):
            if relation.is_input:
                path = program.add_file("input", relation)
                write_facts(facts, facts.select_input(relation), relation, path, QUOTED)
        yield program.write((relations[name] for name in names), options)


def _components(relations: Mapping[str, Relation]) -> Iterator[str]:
    """Declarations for the relations, by name, nested in an instance for each dot."""
    instances: dict[str, dict[str, Relation]] = {}
    for name, relation in relations.items():
        instance, _, rest = name.partition(".")
        if rest:
            instances.setdefault(instance, {})[rest] = relation
        else:
            yield declaration(relation, name)
    for instance, members in instances.items():
        yield f".comp factran_{instance} {{ {' '.join(_components(members))} }}"
        yield f".init {instance} = factran_{instance}"


def _provide(
    program: _Program,
    types: Mapping[str, Type],
    relations: Mapping[str, Relation],
    tables: Mapping[str, Table],
) -> None:
    """Make shipped types and relations visible, as far as the user has not taken their names."""
    program.added.extend(
        f".type {name} = {types[name].kind}"
        for name in types
        if name not in PRIMITIVES and "." not in name
    )
    program.added.extend(_components(relations))
    for name, relation in relations.items():
        program.supply(replace(relation, name=name), tables[relation.key].rows)


def run_on_souffle(
    file: RuleFile, library: Library, open_database: OpenDatabase, out: Path = Path()
) -> Outcome:
    """`out` is where Soufflé puts the outputs that are not delimited text, such as SQLite."""
    directives = [each for each in file.definitions if isinstance(each, Directive)]
    ours = [each for each in directives if is_plain(each)]
    rules = [each for each in file.definitions if isinstance(each, Rule)]
    mentioned = {each.relation: file.relation(each) for each in directives}
    for atom in atoms(literal for rule in rules for literal in rule.body):
        mentioned[atom.relation] = file.names.relation(atom.relation, atom.at)
    shipped = {name: relation for name, relation in mentioned.items() if not is_own(relation.key)}
    with _program(file.source, ours) as program:
        needed = [each.key for each in (*shipped.values(), *file.borrowed.values())]
        tables = evaluate_shipped(needed, library, open_database()) if needed else {}
        types = {name: each for name, each in file.names.types.items() if name not in file.taken}
        _provide(program, types, shipped, tables)
        solved: dict[str, Table] = {}
        if keys := [each.key for each in file.solved]:
            solved, _ = Evaluator(library, open_database()).run(file.program, keys, read=file.read)
        for name in dict.fromkeys(each.relation for each in ours if each.action == "input"):
            relation = file.names.relations[name]
            given = tables[name] if name in file.borrowed else solved.get(relation.key)
            program.supply(relation, given.rows if given else file.read(relation))
        options = [f"--fact-dir={file.facts}"]
        if not all(map(is_plain, file.directives("output"))):
            make_folder(out)
            options.append(f"--output-dir={out}")
        wanted = (file.relation(each) for each in ours if each.action != "input")
        results = program.run(wanted, options)
    return Outcome(
        {each.relation: results[each.relation] for each in ours if each.action == "output"},
        {d.relation: len(results[d.relation].rows) for d in ours if d.action == "printsize"},
    )


def answer_on_souffle(query: Query, library: Library, database: Database) -> Table:
    mentioned = (atom.relation for literals in query.body for atom in atoms(literals))
    shipped = {name: library.public[name] for name in mentioned}
    answer = replace(query.answer, name="factran_answer")
    head = f"{answer.name}({', '.join(each.name for each in answer.fields)}) :-"
    body = query.source.text.rstrip().removesuffix(".")
    lines = (Line("query", 1, head), *query.source.lines)
    with _program(Source(f"{head}\n{body}.\n", lines)) as program:
        tables = evaluate_shipped(list(shipped), library, database) if shipped else {}
        _provide(program, library.types, shipped, tables)
        program.added.append(declaration(answer, answer.name))
        return replace(program.run([answer])[answer.name], name=query.answer.name)
