"""What the report shows, read from the relations."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from factran.api.analyses import judged_loops, run_checks
from factran.checking import checks
from factran.checking.findings import Finding
from factran.codegen.loop_nests import SourceLoop
from factran.codegen.source import SourceFile, stored_sources
from factran.extract.files import BUILTIN_FOLDER
from factran.solvers.datalog.evaluator import Evaluator
from factran.store.database import Database
from factran.verdicts import Verdict

MOST_GLOBALS = 200
"""A procedure's page lists no more. In old code, most procedures reach most of COMMON."""

Loop = tuple[SourceLoop, Verdict]

_PROCEDURES = "SELECT proc, procedure.kind, procedure.file, procedure.line FROM {procedure}"
_CALLS = (
    "SELECT DISTINCT caller, callee, file, line FROM {call_site} JOIN {call_target} USING (site)"
)
_VARIABLES = """
WITH listed AS (
    SELECT proc, var, min(position) AS position
    FROM (
        SELECT proc, var, position FROM {dummy}
        UNION ALL SELECT proc, var, NULL FROM {gmod}
        UNION ALL SELECT proc, var, NULL FROM {gref}
    )
    GROUP BY ALL
),
marked AS (
    SELECT listed.*, gmod.var IS NOT NULL AS is_modified, gref.var IS NOT NULL AS is_read,
        count(*) FILTER (position IS NULL) OVER (PARTITION BY proc) AS outside
    FROM listed LEFT JOIN {gmod} USING (proc, var) LEFT JOIN {gref} USING (proc, var)
    QUALIFY position IS NOT NULL OR $most >= row_number() OVER (
        PARTITION BY proc, position IS NULL ORDER BY is_modified DESC, listed.var
    )
),
components AS (
    SELECT proc, var, list(path ORDER BY path) AS paths
    FROM {gmod_path} SEMI JOIN marked USING (proc, var)
    GROUP BY ALL HAVING min(path) <> ''
)
SELECT proc, outside, var, position IS NOT NULL, is_modified, is_read, coalesce(paths, [])
FROM marked LEFT JOIN components USING (proc, var)
ORDER BY proc, position NULLS LAST, is_modified DESC, var
"""
_TYPES = """
SELECT location, min(type), min(kind), min(rank), min(attribute.attribute)
FROM {variable_type} JOIN {storage} USING (var)
LEFT JOIN (FROM {attribute} WHERE attribute.attribute LIKE 'intent%') AS attribute USING (var)
GROUP BY location HAVING count(DISTINCT (type, kind, rank)) = 1
"""
_GLOBALS = """
WITH named AS (
    SELECT var, proc, true AS modifies FROM {imod}
    UNION SELECT var, proc, false FROM {iref}
    UNION SELECT actual, caller, modifies
    FROM {binds} JOIN {call_site} USING (site)
    JOIN (SELECT var, true AS modifies FROM {rmod} UNION SELECT var, false FROM {rref})
        ON var = formal
)
SELECT var,
    coalesce(list(proc ORDER BY proc) FILTER (modifies), []),
    coalesce(list(proc ORDER BY proc) FILTER (NOT modifies), [])
FROM {global} LEFT JOIN named USING (var)
GROUP BY var
"""
_STATEMENTS = """
SELECT text, list(DISTINCT (file, line) ORDER BY (file, line))
FROM {statement} JOIN {statement_text} USING (stmt) WHERE text <> '' GROUP BY text
"""


@dataclass
class Variable:
    """A dummy argument of a procedure, or something outside it that a call may touch."""

    id: str
    is_dummy: bool
    is_modified: bool
    is_read: bool
    components: Sequence[str]
    """Those that may be modified, unless all may."""
    type: str
    is_killed: bool = False
    is_used: bool = False


@dataclass
class Procedure:
    name: str
    kind: str
    file: str
    line: int
    callers: dict[str, list[tuple[str, int]]] = field(default_factory=dict)
    """With the places of the calls."""
    callees: dict[str, list[tuple[str, int]]] = field(default_factory=dict)
    effects: list[str] = field(default_factory=list)
    variables: dict[str, Variable] = field(default_factory=dict)
    unlisted_globals: int = 0
    constants: list[tuple[str, str]] = field(default_factory=list)
    sections: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    """By variable, and then by kind."""
    is_over_budget: bool = False
    """Whether it calls too much code for its sections to be worked out."""
    loops: list[Loop] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


@dataclass
class Contents:
    sources: dict[str, SourceFile]
    procedures: dict[str, Procedure]
    calls: list[tuple[str, str, str, int]]
    """Caller, callee, file and line."""
    modelled: set[str]
    globals: list[tuple[str, list[str], list[str]]]
    """Each with the procedures that modify it by name, and those that read it."""
    statements: list[tuple[str, list[tuple[str, int]]]]
    """Each distinct text with its places."""
    diagnostics: list[tuple[str, int, str, str, str]]
    loops: list[Loop] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    silenced: int = 0


def read_contents(
    evaluator: Evaluator,
    database: Database,
    skip: Collection[str],
    all_sections: bool,
    announce: Callable[[str], None],
) -> Contents:
    """`announce` is told each stage as it starts."""
    reader = _Reader(evaluator)
    announce("calls and side effects")
    contents = reader.outline(database)
    if "loops" not in skip:
        announce("loops")
        shown, verdicts = judged_loops(evaluator)
        contents.loops = [(loop, verdicts[loop]) for loop in shown]
        for loop, verdict in contents.loops:
            for name in dict.fromkeys(loop.procedures):
                reader.procedures[name].loops.append((loop, verdict))
    for part, add in (
        ("dataflow", reader.add_dataflow),
        ("constants", reader.add_constants),
        ("sections", partial(reader.add_sections, all_sections)),
    ):
        if part not in skip:
            announce(part)
            add()
    if "findings" not in skip:
        announce("findings")
        available = checks.find_checks(evaluator.library, ())
        checked = run_checks(list(available.values()), available, evaluator, database)
        contents.findings, contents.silenced = checked.findings, checked.silenced
        reader.add_findings(checked.findings)
    return contents


class _Reader:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self.procedures = {row[0]: Procedure(*row) for row in self._rows(_PROCEDURES)}

    def _rows(self, query: str) -> list[Any]:
        """`{name}` in the query is a relation. The rows are sorted, unless it has an order."""
        names = re.findall(r"{(\w+)}", query)
        self._evaluator.require(names)
        tables = {name: f'({self._evaluator.select(name)}) AS "{name}"' for name in names}
        query = query.format(**tables).replace("$most", str(MOST_GLOBALS))
        is_ordered = query.strip().splitlines()[-1].startswith("ORDER BY")
        return self._evaluator.session.execute(query if is_ordered else f"{query} ORDER BY ALL")

    def _by_procedure(self, query: str) -> Iterable[tuple[Procedure, Any]]:
        """Modelled routines have rows too, but no page."""
        rows = self._rows(query)
        return ((self.procedures[name], rest) for name, *rest in rows if name in self.procedures)

    def outline(self, database: Database) -> Contents:
        calls = self._rows(_CALLS)
        for caller, callee, file, line in calls:
            if caller in self.procedures:
                self.procedures[caller].callees.setdefault(callee, []).append((file, line))
            if callee in self.procedures:
                self.procedures[callee].callers.setdefault(caller, []).append((file, line))
        types = {variable: _type_text(*rest) for variable, *rest in self._rows(_TYPES)}
        for procedure, (outside, id_, *marks) in self._by_procedure(_VARIABLES):
            is_dummy, is_modified, is_read, components = marks
            procedure.unlisted_globals = max(outside - MOST_GLOBALS, 0)
            procedure.variables[id_] = Variable(
                id_, is_dummy, is_modified, is_read, components, types.get(id_, "")
            )
        for procedure, (kind,) in self._by_procedure("FROM {effect}"):
            procedure.effects.append(kind)
        read = self._rows("SELECT file FROM {source_file} UNION SELECT included FROM {includes}")
        stored = stored_sources(database)
        return Contents(
            {n: stored[n] for (n,) in read if n in stored and not n.startswith(BUILTIN_FOLDER)},
            self.procedures,
            calls,
            {name for (name,) in self._rows("SELECT proc FROM {model}")},
            self._rows(_GLOBALS),
            self._rows(_STATEMENTS),
            self._rows("FROM {diagnostic}"),
        )

    def add_dataflow(self) -> None:
        self._evaluator.require(["gkill", "guse"])
        query = "SELECT *, true FROM {gkill} UNION ALL SELECT *, false FROM {guse}"
        for procedure, (id_, is_kill) in self._by_procedure(query):
            if variable := procedure.variables.get(id_):
                variable.is_killed |= is_kill
                variable.is_used |= not is_kill

    def add_constants(self) -> None:
        for procedure, (variable, value) in self._by_procedure("FROM {constant}"):
            procedure.constants.append((variable, value))

    def add_sections(self, all_sections: bool) -> None:
        relation = "procedure_section" if all_sections else "report.section"
        for row in self._evaluator.table(relation).rows:
            name, variable, kind, text = map(str, row)
            by_kind = self.procedures[name].sections.setdefault(variable, {})
            by_kind.setdefault(kind, []).append(text)
        if not all_sections:
            summarized = {name for (name,) in self._evaluator.table("report.summarized").rows}
            for name, procedure in self.procedures.items():
                procedure.is_over_budget = name not in summarized

    def add_findings(self, findings: Iterable[Finding]) -> None:
        scopes = defaultdict(list)
        for file, line, scope in self._rows("SELECT DISTINCT file, line, scope FROM {statement}"):
            if scope in self.procedures:
                scopes[file, line].append(self.procedures[scope])
        for finding in findings:
            for procedure in scopes.get((finding.place.file, finding.place.line), ()):
                procedure.findings.append(finding)


def _type_text(type_: str, kind: int, rank: int, intent: str | None) -> str:
    dimension = f", rank {rank}" if rank > 0 else ""
    return type_ + f"({kind})" * bool(kind) + dimension + (f", {intent}" if intent else "")
