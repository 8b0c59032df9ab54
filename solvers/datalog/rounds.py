"""The first rounds of a recursion with many rules, one statement at a time.

A recursive CTE starts by hashing each table for each rule that reads it, whether or not the rule
ever fires. Here a round plans for the rows that it really has, and most recursions of this kind
end within a few.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from factran.solvers.datalog.bodies import Planner, simplified
from factran.solvers.datalog.counts import Counts
from factran.solvers.datalog.fixpoint import columns_of, layout_of, recursive_positions, undefined
from factran.solvers.datalog.program import Relation, Stratum
from factran.solvers.datalog.scans import SqlTable
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.syntax import Atom, Rule
from factran.solvers.datalog.tables import new_table

_MOST_ROUNDS = 8
_FEWEST_HASHED_ROWS = 600_000
_FEWEST_REPEATS = 8
"""How many times over the CTE must hash its largest table, for rounds to be worth a try."""
_NEW = "new "


def rows_worth_rounds(stratum: Stratum, sizes: Mapping[str, int]) -> int:
    """How many rows to derive in rounds before the CTE takes over. It is 0 for most strata."""
    hashed = [
        sizes.get(literal.relation, 0)
        for rule in stratum.rules
        for _ in recursive_positions(rule, stratum.relations)
        for literal in rule.body
        if isinstance(literal, Atom)
    ]
    least = max(_FEWEST_HASHED_ROWS, _FEWEST_REPEATS * max(hashed, default=0))
    return sum(hashed) // _FEWEST_REPEATS if sum(hashed) >= least else 0


class Rounds:
    def __init__(self, session: Session, stratum: Stratum, relations: Sequence[Relation]) -> None:
        self._session, self._stratum = session, stratum
        self._relations = {each.key: each for each in relations}
        self.tables: dict[str, list[str]] = defaultdict(list)
        """Those that hold rows of each relation, a table for each round."""

    @property
    def rows(self) -> dict[str, str]:
        """A table expression for each relation that has any rows."""
        return {
            key: f"({' UNION ALL '.join(f'FROM {table}' for table in tables)})"
            for key, tables in self.tables.items()
        }

    def run(self, complete: Mapping[str, SqlTable], counts: Counts, most_rows: int) -> bool:
        """Whether the fixed point was reached."""
        new: dict[str, str] = {}
        for _ in range(_MOST_ROUNDS):
            known = self.rows
            own = known | {_NEW + key: table for key, table in new.items()}
            tables = {**complete, **{key: SqlTable(table) for key, table in own.items()}}
            selects = defaultdict(list)
            for index, rule in self._variants(new):
                values, bindings = Planner(tables, counts).select(rule, undefined(index))
                key = rule.head.relation
                row = layout_of([self._relations[key]]).row(key, values)
                selects[key].append(f"SELECT {row} FROM ({bindings})")
            new = {}
            for key, listed in selects.items():
                table, size = self._fresh_rows(self._relations[key], listed, known.get(key))
                most_rows -= size
                if size:
                    self.tables[key].append(new.setdefault(key, table))
                else:
                    self._session.execute(f"DROP TABLE {table}")
            if not new or most_rows < 0:
                break
        return not new

    def _variants(self, new: Mapping[str, str]) -> Iterator[tuple[int, Rule]]:
        """Each rule that may fire, once for each of its atoms that has new rows."""
        for index, rule in enumerate(map(simplified, self._stratum.rules)):
            recursive = recursive_positions(rule, self._relations)
            if not recursive and not new:
                yield index, rule
            if all(atom.relation in self.tables for atom in recursive.values()):
                for position, atom in recursive.items():
                    if atom.relation in new:
                        body = list(rule.body)
                        body[position] = replace(atom, relation=_NEW + atom.relation)
                        yield index, replace(rule, body=tuple(body))

    def _fresh_rows(
        self, relation: Relation, selects: list[str], known: str | None
    ) -> tuple[str, int]:
        table, query = (
            new_table(relation),
            f"SELECT DISTINCT * FROM ({' UNION ALL '.join(selects)})",
        )
        if known:
            query += f" ANTI JOIN {known} USING ({', '.join(columns_of(relation))})"
        [(size,)] = self._session.execute(f"CREATE TEMP TABLE {table} AS {query}")
        return table, size
