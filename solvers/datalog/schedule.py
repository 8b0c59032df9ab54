"""Which stratum of a plan to evaluate next, and when a table is no longer needed.

A rule that reads an empty relation cannot fire, so what else it reads may never be evaluated.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence

from factran.solvers.datalog.program import Stratum, is_own
from factran.solvers.datalog.syntax import Atom, Rule, atoms


def able_to_fire(
    stratum: Stratum, seeded: Collection[str], is_empty: Callable[[str], bool]
) -> list[Rule]:
    """The rules that have no positive atom of a relation that is, or stays, empty.

    They are in an order in which they can first fire. The relations `seeded` start with rows.
    """
    filled = {*seeded, *(key for key in stratum.needs if not is_empty(key))}
    waiting = [(rule, set(_positive(rule))) for rule in stratum.rules]
    able: list[Rule] = []
    while fresh := [rule for rule, reads in waiting if reads <= filled]:
        waiting = [pair for pair in waiting if not pair[1] <= filled]
        filled.update(rule.head.relation for rule in fresh)
        able += fresh
    return able


def _positive(rule: Rule) -> list[str]:
    return [each.relation for each in rule.body if isinstance(each, Atom) and not each.negated]


class Schedule:
    """`plan` has each stratum after all that it may need and that is not at hand."""

    def __init__(
        self,
        plan: Sequence[Stratum],
        wanted: Collection[str],
        inputs: Collection[str],
        is_empty: Callable[[str], bool],
    ) -> None:
        self._inputs, self._is_empty = inputs, is_empty
        self._pending = {key: stratum for stratum in plan for key in stratum.relations}
        self._started: set[str] = set()
        self._readers = Counter(key for stratum in plan for key in stratum.needs)
        self._needs: dict[str, list[str]] = {}
        self._goals = dict.fromkeys(_goals(plan, wanted))

    def next_ready(self) -> Stratum | None:
        """One that is needed as far as is known, and whose own needs are at hand."""
        seen: set[str] = set()
        for goal in self._goals:
            stack = [goal]
            while stack:
                stratum = self._pending[stack.pop()]
                if (name := stratum.relations[0]) in seen or name in self._started:
                    continue
                seen.add(name)
                missing = [key for key in self._needed_by(stratum) if key in self._pending]
                if not missing:
                    return stratum
                stack += reversed(missing)
        return None

    def _needed_by(self, stratum: Stratum) -> Sequence[str]:
        """What could make the rest needless comes first."""
        if stratum.is_solved:
            return stratum.needs
        if (name := stratum.relations[0]) not in self._needs:
            seeded = [key for key in stratum.relations if key in self._inputs]
            rules = able_to_fire(stratum, seeded, self._is_empty)
            reads = [key for rule in rules for key in _positive(rule)]
            reads += (atom.relation for rule in rules for atom in atoms(rule.body))
            self._needs[name] = [k for k in dict.fromkeys(reads) if k not in stratum.relations]
        return self._needs[name]

    def start(self, stratum: Stratum) -> None:
        self._started.add(stratum.relations[0])

    def finish(self, stratum: Stratum) -> Iterator[str]:
        """Yields the relations that nothing will read any more."""
        if emptied := set(filter(self._is_empty, stratum.relations)):
            self._needs = {
                k: needs for k, needs in self._needs.items() if emptied.isdisjoint(needs)
            }
        ended = [stratum]
        self._close(stratum)
        yield from (key for key in stratum.relations if not self._readers[key])
        while ended:
            for key in ended.pop().needs:
                self._readers[key] -= 1
                if self._readers[key]:
                    continue
                if (source := self._pending.get(key)) is None:
                    yield key
                elif self._is_needless(source):
                    self._close(source)
                    ended.append(source)

    def _close(self, stratum: Stratum) -> None:
        self._goals.pop(stratum.relations[0], None)
        for key in stratum.relations:
            del self._pending[key]

    def _is_needless(self, stratum: Stratum) -> bool:
        name = stratum.relations[0]
        is_read = any(self._readers[key] for key in stratum.relations)
        return not (is_read or name in self._goals or name in self._started)


def _goals(plan: Sequence[Stratum], wanted: Collection[str]) -> Iterator[str]:
    """The strata that are evaluated come what may.

    Rules that need no solver run first, and free their tables before its objects fill memory.
    """
    waves: dict[str, int] = {}
    for stratum in plan:
        wave = max((waves.get(need, 0) for need in stratum.needs), default=0) + stratum.is_solved
        waves.update(dict.fromkeys(stratum.relations, wave))
    later = [stratum for stratum in plan if waves[stratum.relations[0]]]
    fixed = {*wanted, *(key for each in later for key in (*each.relations, *each.needs))}
    for stratum in sorted(plan, key=lambda each: (waves[each.relations[0]], not each.is_solved)):
        if is_own(stratum.relations[0]) or not fixed.isdisjoint(stratum.relations):
            yield stratum.relations[0]
