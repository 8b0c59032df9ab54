"""Which procedures must be compiled again: two databases, compared by the rules in `stale/`."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from hashlib import sha256

from factran.solvers.datalog.check import check
from factran.solvers.datalog.evaluator import Evaluator, Rows
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.rule_file import read_rule_file

_COMPARISON = "stale/compare.program.dl"
_AS_THEY_ARE = {
    "imports": "declared.imports",
    "matters": "assumed.matters",
    "call_effect": "assumed.call_effect",
    "call_kills": "assumed.call_kills",
    "overlap": "assumed.overlap",
    "entry_value": "assumed.entry_value",
}
"""The shipped relation behind each input of the comparison."""
_DIGESTED = {"meaning": "declared.resolved", "description": "declared.says"}

_MESSAGES = {
    "new": "it is new",
    "text": "its text has changed",
    "declaration": "the declaration of `{subject}` has changed",
    "meaning": "a name or a type in it means something else, through a change outside it",
    "mod": "{call} may now modify `{subject}`",
    "ref": "{call} may now read `{subject}`",
    "kill": "{call} no longer surely assigns all of `{subject}`",
    "alias": "`{subject}` and `{detail}` may now share storage",
    "constant": "`{subject}` is no longer always {detail} on entry",
}
"""By code, in the order of the report."""

_VERBATIM = re.compile(r"""('[^']*'|"[^"]*"|(?<=[(,/=*])[ \d]*\d *[hH].*)""", re.DOTALL)
"""A character literal, or all that follows what may start a Hollerith constant."""


@dataclass(frozen=True)
class Reason:
    code: str
    subject: str | None
    """The variable, constant, type or interface that the changed fact is about."""
    file: str
    line: int
    """Of the call, for a fact about one; else of the procedure."""
    message: str


@dataclass(frozen=True)
class StaleProcedure:
    procedure: str
    file: str
    line: int
    reasons: tuple[Reason, ...]


def find_stale(library: Library, old: Evaluator, new: Evaluator) -> list[StaleProcedure]:
    """The procedures of `new` whose code, if compiled against `old`, may now be wrong."""
    snapshots = {"old": _snapshot(old), "new": _snapshot(new)}
    file = read_rule_file(library.directory / _COMPARISON, library)
    key = file.names.relations["stale"].key

    def read(name: str) -> Rows:
        side, _, relation = name.partition(".")
        return snapshots[side][relation]

    tables, _ = Evaluator(library, None).run(
        check(file.definitions, file.names), [key], read=lambda relation: read(relation.name)
    )
    return _report(tables[key].rows, new)


def _snapshot(evaluator: Evaluator) -> dict[str, Rows]:
    evaluator.require([*_AS_THEY_ARE.values(), *_DIGESTED.values()])
    rows: dict[str, Rows] = {
        name: evaluator.table(shipped).rows for name, shipped in _AS_THEY_ARE.items()
    }
    for name, shipped in _DIGESTED.items():
        rows[name] = evaluator.session.execute(
            "SELECT subject, md5(string_agg(md5(text), '' ORDER BY text)) "
            f"FROM ({evaluator.select(shipped)}) said(subject, text) GROUP BY subject",
        )
    return rows | {"text": _text_digests(evaluator)}


def _text_digests(evaluator: Evaluator) -> Rows:
    """A statement's name holds its place in its procedure, and its text has been through cpp."""
    statement, text, label, directive, precedes = map(
        evaluator.select,
        ("statement", "statement_text", "label", "directive", "directive_precedes"),
    )
    parts = evaluator.session.execute(
        f"""SELECT scope, stmt || ' ' || coalesce(label, 0), text, 0
            FROM ({statement}) JOIN ({text}) USING (stmt) LEFT JOIN ({label}) USING (stmt)
            UNION ALL
            SELECT scope, coalesce(stmt, '') || ' ' || family, text, line
            FROM ({directive}) LEFT JOIN ({precedes}) USING (directive)
            ORDER BY 1, 2, 4, 3""",
    )
    digests = {proc: sha256() for proc, *_ in evaluator.table("procedure").rows}
    plain = cache(_without_layout)
    for scope, place, written, _ in parts:
        if scope in digests:
            digests[scope].update(f"{place} {plain(str(written))}\n".encode())
    return [(proc, digest.hexdigest()) for proc, digest in digests.items()]


def _without_layout(text: str) -> str:
    pieces = _VERBATIM.split(text)
    pieces[::2] = ("".join(piece.lower().split()) for piece in pieces[::2])
    return "".join(pieces)


def _report(rows: Rows, new: Evaluator) -> list[StaleProcedure]:
    starts = _places(new, "SELECT proc, file, line FROM ({})", "procedure")
    sites = _places(new, "SELECT site, file, line FROM ({})", "site")
    targets = defaultdict(list)
    for site, callee in new.table("call_target").rows:
        targets[site].append(f"`{callee}`")
    reasons: dict[str, set[Reason]] = defaultdict(set)
    for proc, code, subject, site, detail in (map(str, row) for row in rows):
        if code == "alias":
            subject, detail = sorted((subject, detail))
        call = f"the call of {' or '.join(targets[site])}" if targets[site] else "the call"
        message = _MESSAGES[code].format(call=call, subject=subject, detail=detail)
        place = sites[site] if site else starts[proc]
        reasons[proc].add(Reason(code, subject or None, *place, message))
    return [
        StaleProcedure(proc, *starts[proc], tuple(sorted(reasons[proc], key=_rank)))
        for proc in sorted(reasons, key=lambda proc: (starts[proc], proc))
    ]


def _places(evaluator: Evaluator, query: str, relation: str) -> Mapping[str, tuple[str, int]]:
    rows = evaluator.session.execute(query.format(evaluator.select(relation)))
    return {str(name): (str(file), int(line)) for name, file, line in rows}


def _rank(reason: Reason) -> tuple[int, str, int, str]:
    return list(_MESSAGES).index(reason.code), reason.file, reason.line, reason.message
