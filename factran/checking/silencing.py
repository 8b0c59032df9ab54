"""The comments `! factran: ignore` and `! factran: ignore RULE, RULE`."""

import re
import sys
from collections import defaultdict
from collections.abc import Collection, Sequence

from factran.checking.checks import rule_name
from factran.checking.findings import Finding
from factran.places import SourceText
from factran.solvers.datalog.syntax import did_you_mean
from factran.store.database import Database
from factran.store.errors import Diagnostic, Location

_IGNORE = re.compile(r"ignore\b(?!-)(?P<rules>.*?)(?:\s--\s.*)?", re.IGNORECASE)

_COMMENTS = """
SELECT DISTINCT directive.file, directive.line, text, form = 'fixed', statement.line
FROM facts.directive
JOIN facts.compiled_in USING (scope)
JOIN facts.source_file ON source_file.file = compiled_in.file
LEFT JOIN facts.directive_precedes USING (directive)
LEFT JOIN facts.statement
    ON statement.stmt = directive_precedes.stmt AND statement.file = directive.file
WHERE family = 'factran'
ORDER BY ALL
"""
# A one-line IF is two statements, and is the only construct without an end.
_CONTINUED = """
WITH reaches AS (
    SELECT stmt, stmt AS last FROM facts.statement
    UNION ALL
    SELECT opening, stmt FROM facts.nested_in
    WHERE opening NOT IN (SELECT stmt FROM facts.construct_part)
        AND opening NOT IN (SELECT construct FROM facts.construct_part)
)
SELECT DISTINCT file, line, end_line
FROM reaches
JOIN facts.statement USING (stmt)
JOIN facts.statement_span ON statement_span.stmt = last
WHERE end_line > line AND file IN (SELECT file FROM facts.directive WHERE family = 'factran')
ORDER BY ALL
"""


def without_silenced(
    findings: Sequence[Finding], known: Collection[str], database: Database, text: SourceText
) -> list[Finding]:
    """Warns of a comment that seems to misspell one of the `known` checks."""
    starts: dict[tuple[str, int], int] = {}
    for file, line, end_line in database.connection.execute(_CONTINUED).fetchall():
        first = starts.get((file, line), line)
        starts |= {(file, number): first for number in range(line, end_line + 1)}

    def statement(file: str, line: int) -> tuple[str, int]:
        return file, starts.get((file, line), line)

    silenced: defaultdict[tuple[str, int], set[str]] = defaultdict(set)
    for file, line, words, is_fixed, following in database.connection.execute(_COMMENTS).fetchall():
        if found := _IGNORE.fullmatch(words):
            rules = [rule_name(name) for name in re.findall(r"[^\s,]+", found["rules"])]
            _warn_of_slips(rules, known, Location(file, line))
            is_alone = re.match(r"[Cc*]|\s*!", text.line(file, line)) and (file, line) not in starts
            if is_fixed and is_alone and following:
                line = following
            silenced[statement(file, line)].update(rules or known)
    return [
        each
        for each in findings
        if each.rule not in silenced[statement(each.place.file, each.place.line)]
    ]


def _warn_of_slips(rules: Sequence[str], known: Collection[str], location: Location) -> None:
    """A name like no known one may be a user's check that this run did not load."""
    for rule in rules:
        if rule not in known and (hint := did_you_mean(rule, known, "")):
            message = f"there is no check `{rule}`. {hint}"
            print(Diagnostic(location, "warning", "unknown-check", message), file=sys.stderr)
