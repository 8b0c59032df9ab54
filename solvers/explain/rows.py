"""The rows of any relation, and the ways in which its rules derive them.

A relation that is not at hand, and not recursive, is looked up through its rules. So explaining one
row evaluates little, even where the relations in between were too large to be worth keeping.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from math import inf

from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.program import Relation, Stratum, is_own
from factran.solvers.datalog.small_terms import Row
from factran.solvers.datalog.syntax import Atom, Literal
from factran.solvers.explain.bindings import Bindings
from factran.solvers.explain.joins import Plain, solve
from factran.solvers.explain.stored import COMMON, StoredRows, spread

Goal = tuple[str, Row]
"""A relation's key and a row of it, in which None stands for any value."""

_MOST_LOOKUPS = 40
_MOST_KEYS = 5000
"""Past these, evaluating a relation is quicker than going through its rules."""


@dataclass(frozen=True, eq=False, slots=True)
class Firing:
    """One way in which a rule derives a row."""

    rule: Plain
    slots: dict[str, int]
    values: Row
    premises: tuple[Goal, ...]

    @property
    def bindings(self) -> Bindings:
        return Bindings(self.slots, [self.values])


def positive(body: Collection[Literal]) -> list[Atom]:
    return [each for each in body if isinstance(each, Atom) and not each.negated]


class Rows:
    def __init__(self, evaluator: Evaluator) -> None:
        self.session = evaluator.session
        self.evaluator = evaluator
        self._stored: dict[str, StoredRows] = {}
        self._found: dict[tuple[str, tuple[int, ...]], dict[Row, list[Row]]] = defaultdict(dict)
        self._lookups: Counter[str] = Counter()
        self._firings: dict[Goal, list[Firing]] = {}
        self._rules: dict[str, list[Plain]] = {}
        self._given: dict[str, set[Row]] = {}
        self._floors: dict[str, float] = {}
        self._levels: dict[str, int] = {}

    def relation(self, key: str) -> Relation:
        return self.evaluator.program.relations[key]

    def stratum(self, key: str) -> Stratum:
        return self.evaluator.program.strata[key]

    def rules(self, key: str) -> list[Plain]:
        if key not in self._rules:
            rules = self.stratum(key).rules
            self._rules[key] = [Plain.of(rule) for rule in rules if rule.head.relation == key]
        return self._rules[key]

    def is_given(self, key: str, row: Row) -> bool:
        """Whether a row that holds is a fact, an input or a solver's, and so needs no rule."""
        relation = self.relation(key)
        if not relation.is_input or not self.stratum(key).rules:
            return relation.is_input
        if key not in self._given:
            self._given[key] = set(self.session.execute(self.evaluator.select_input(relation)))
        return (row or (True,)) in self._given[key]

    def find(
        self, key: str, columns: tuple[int, ...], keys: Collection[Row]
    ) -> dict[Row, list[Row]]:
        """The rows that have each of `keys` in `columns`."""
        if self.floor(key) == inf:
            return {each: [] for each in keys}
        if key not in self._stored:
            found = self._found[key, columns]
            missing = [each for each in keys if each not in found]
            if not missing or self._suits_rules(key, columns, missing):
                found.update((each, []) for each in missing)
                for row in self._derive(key, columns, missing):
                    found[tuple([row[column] for column in columns])].append(row)
                return {each: found[each] for each in keys}
            self.evaluator.require([key])
            self._stored[key] = StoredRows(self.relation(key), self.evaluator.tables, self.session)
        return self._stored[key].find(columns, keys)

    def matching(self, key: str, patterns: Collection[Row]) -> dict[Row, list[Row]]:
        """The rows that fit each pattern."""
        shapes: dict[tuple[int, ...], dict[Row, Row]] = defaultdict(dict)
        for pattern in patterns:
            columns = tuple(column for column, value in enumerate(pattern) if value is not None)
            shapes[columns][tuple(pattern[column] for column in columns)] = pattern
        return {
            by_key[each]: rows
            for columns, by_key in shapes.items()
            for each, rows in self.find(key, columns, by_key).items()
        }

    def firings(self, key: str, rows: Collection[Row]) -> dict[Row, list[Firing]]:
        """Every way in which one rule derives each of these rows."""
        missing = [row for row in rows if (key, row) not in self._firings]
        self._derive(key, tuple(range(len(self.relation(key).fields))), missing)
        return {row: self._firings.get((key, row), []) for row in rows}

    def _suits_rules(self, key: str, columns: tuple[int, ...], keys: Collection[Row]) -> bool:
        relation = self.relation(key)
        self._lookups[key] += 1
        return not (
            relation.is_input
            or self.stratum(key).is_recursive
            or all(spread(relation, column) == COMMON for column in columns)
            or self._lookups[key] > _MOST_LOOKUPS
            or len(keys) > _MOST_KEYS
            or self.evaluator.has(key)
        )

    def _derive(self, key: str, columns: tuple[int, ...], keys: Collection[Row]) -> list[Row]:
        derived: dict[Row, list[Firing]] = defaultdict(list)
        for rule in self.rules(key) if keys else ():
            atoms = positive(rule.body)
            if any(self.floor(atom.relation) == inf for atom in atoms):
                continue
            found = solve(rule.literals, rule.start(columns, keys), self)
            premises = [[(a.relation, row) for row in found.project(a.arguments)] for a in atoms]
            for head, values, *goals in zip(
                found.project(rule.head), found.rows, *premises, strict=True
            ):
                derived[head].append(Firing(rule, found.slots, values, tuple(goals)))
        self._firings.update(((key, row), firings) for row, firings in derived.items())
        return list(derived)

    def floor(self, key: str) -> float:
        """The fewest rows that a derivation could have. It is infinite if there can be none."""
        if key not in self._floors:
            self._survey(key)
        return self._floors[key]

    def level(self, key: str) -> int:
        """Greater than that of whatever its stratum's rules read."""
        self.floor(key)
        return self._levels[key]

    def _survey(self, key: str) -> None:
        stack = [key]
        while stack:
            stratum = self.stratum(stack[-1])
            needs = () if stratum.is_solved else stratum.needs
            if unknown := [need for need in needs if need not in self._floors]:
                stack += unknown
            elif stack.pop() not in self._floors:
                level = 1 + max((self._levels[need] for need in needs), default=0)
                self._levels.update(dict.fromkeys(stratum.relations, level))
                self._find_floors(stratum)

    def _find_floors(self, stratum: Stratum) -> None:
        floors = self._floors
        floors.update((key, 1 if self._has_input(key) else inf) for key in stratum.relations)
        rules = [
            (rule.head.relation, [atom.relation for atom in positive(rule.body)])
            for rule in stratum.rules
            if not (stratum.is_recursive and self._is_known_empty(rule.head.relation))
        ]
        changed = True
        while changed:
            changed = False
            for head, reads in rules:
                if (size := 1 + sum(map(floors.__getitem__, reads))) < floors[head]:
                    floors[head], changed = size, True

    def _is_known_empty(self, key: str) -> bool:
        return self.evaluator.has(key) and not self.evaluator.tables.size(key)

    def _has_input(self, key: str) -> bool:
        relation, database = self.relation(key), self.evaluator.database
        if not relation.is_input or is_own(key) or self.stratum(key).is_solved:
            return relation.is_input
        assert database
        return key not in database.meta["fingerprints"] or database.size(key) > 0
