"""What the names in a procedure's conditions and sections stand for."""

from collections import defaultdict
from dataclasses import dataclass

from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.syntax import did_you_mean
from factran.store.errors import FactranError


@dataclass(frozen=True)
class Meaning:
    type: str
    """`?` if the variables of this name differ."""
    rank: int = 0
    is_ambiguous: bool = False
    """Two variables that the procedure can read have this name, so it may mean either."""


# Nearness 0: the procedure's own variables, and those that its calls read. Then its hosts' and
# the components. Then those of any module, since a section may name one that only a callee uses.
# A name that a USE renames has no known type, and neither has a procedure that may be in view,
# which hides the intrinsic of its name.
_VARIABLES = """
WITH RECURSIVE hosts(scope) AS (
    SELECT $1 UNION SELECT host FROM facts.host JOIN hosts USING (scope)
),
in_view(scope) AS (
    FROM hosts UNION SELECT module FROM facts.uses_module JOIN in_view USING (scope)
),
storage AS ({storage}),
own AS (SELECT location FROM storage JOIN facts.variable USING (var) WHERE scope = $1),
outside AS (
    SELECT storage.var, location FROM ({gref}) AS gref JOIN storage ON location = gref.var
    WHERE proc = $1 AND location NOT IN (FROM own)
)
SELECT
    CASE WHEN role = 'component' THEN '%' || name ELSE name END,
    CASE
        WHEN role = 'component' THEN 1
        WHEN scope = $1 OR outside.var IS NOT NULL THEN 0
        WHEN scope IN (FROM hosts) THEN 1
        ELSE 2
    END AS nearness,
    coalesce(location, ''), type, rank
FROM facts.variable
JOIN facts.variable_type USING (var)
LEFT JOIN outside USING (var)
WHERE nearness < 2 OR scope IN (SELECT scope FROM facts.scope WHERE kind LIKE '%module')
UNION ALL
SELECT name, CASE WHEN scope = $1 THEN 0 WHEN scope IN (FROM hosts) THEN 1 ELSE 2 END, '', '?', 0
FROM (
    SELECT scope, name FROM facts.imports WHERE name <> remote
    UNION ALL
    SELECT scope, name FROM facts.declared_name
    WHERE role <> 'intrinsic' AND scope IN (FROM in_view)
)
"""


def meanings_in(procedure: str, evaluator: Evaluator) -> dict[str, Meaning]:
    known = {str(row[0]) for row in evaluator.table("procedure").rows}
    procedure = procedure if procedure in known else procedure.lower()
    if procedure not in known:
        remedy = did_you_mean(procedure, known, "Name it as the relation `procedure` does.")
        raise FactranError(f"there is no procedure `{procedure}`", remedy)
    evaluator.require(["storage", "gref"])
    query = _VARIABLES.format(storage=evaluator.select("storage"), gref=evaluator.select("gref"))
    found = defaultdict(list)
    for name, *rest in evaluator.session.execute(query, procedure):
        found[name].append(rest)
    meanings = {}
    for name, rows in found.items():
        least = min(nearness for nearness, *_ in rows)
        nearest = [row[1:] for row in rows if row[0] == least]
        kinds = {(type_, rank) for _, type_, rank in nearest}
        type_, rank = kinds.pop() if len(kinds) == 1 else ("?", 0)
        meanings[name] = Meaning(type_, rank, len({place for place, *_ in nearest}) > 1)
    return meanings
