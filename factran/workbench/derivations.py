"""Why a row holds or does not."""

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from factran.places import SourceText
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.expressions import shortest_float, single_precision
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.program import is_own, reached
from factran.solvers.datalog.query import ANSWER, Query, read_query
from factran.solvers.datalog.syntax import Atom, Constant, Wildcard, atoms, did_you_mean
from factran.solvers.explain.bindings import Bindings, in_order
from factran.solvers.explain.failures import Failures
from factran.solvers.explain.places import locate
from factran.solvers.explain.rows import Rows
from factran.solvers.explain.steps import Builder, Step
from factran.store.wording import escaped
from factran.workbench.derivation_tree import BRANCHES, PLAIN_BRANCHES, Printer

if TYPE_CHECKING:
    from factran.solvers.datalog.rule_file import RuleFile

_NAMED_BY = {
    "Procedure": ("procedure", "model", "call_target"),
    "Variable": ("variable", "common_piece"),
}


@dataclass(frozen=True, repr=False)
class Explanation:
    holds: bool
    root: Step
    is_shortest: bool
    """False if there were too many derivations to compare them all."""
    notes: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return "\n".join(self.lines())

    def lines(
        self, depth: int | None = None, branches: str = BRANCHES, is_brief: bool = False
    ) -> Iterator[str]:
        """The tree, down to `depth` steps below the root."""
        yield from map(escaped, Printer(depth, branches, is_brief).lines(self.root))
        yield from (f"note: {escaped(note)}" for note in self.notes)

    def records(self) -> list[dict[str, object]]:
        """The steps, root first. `premises` holds positions in this list."""
        steps, position = [self.root], {self.root: 0}
        for step in steps:
            for premise in step.premises:
                if position.setdefault(premise, len(steps)) == len(steps):
                    steps.append(premise)
        return [
            {
                "kind": step.kind,
                "text": step.text,
                "file": step.location and step.location.file,
                "line": step.location and (step.location.line or None),
                "source": step.source,
                "note": step.note,
                "premises": [position[premise] for premise in step.premises],
            }
            for step in steps
        ]


def print_explanation(
    explanation: Explanation, form: str, depth: int | None = None, is_brief: bool = False
) -> None:
    if form == "json":
        record = {
            "holds": explanation.holds,
            "shortest": explanation.is_shortest,
            "notes": explanation.notes,
            "steps": explanation.records(),
        }
        print(json.dumps(record, indent=1, ensure_ascii=False))
        return
    is_unicode = (sys.stdout.encoding or "utf").lower().startswith("utf")
    print(*explanation.lines(depth, BRANCHES if is_unicode else PLAIN_BRANCHES, is_brief), sep="\n")


def needs_database(atom: str, library: Library, rules: "RuleFile | None") -> bool:
    if not rules:
        return True
    mentioned = read_query(atom, library, rules, private=True).program.strata[ANSWER].needs
    return not all(map(is_own, reached(rules.program, mentioned)))


def explain(atom: str, evaluator: Evaluator, rules: "RuleFile | None" = None) -> Explanation:
    """`atom` may be any query. If it has variables, its first row is explained."""
    query = read_query(atom, evaluator.library, rules, private=True)
    with evaluator.using_rules(rules), evaluator.using(query.program):
        # The user's relations are kept nowhere else, so they must not be freed along the way.
        evaluator.require(filter(is_own, reached(evaluator.program, [ANSWER])))
        answers = evaluator.table(ANSWER).rows
        builder = Builder(rows := Rows(evaluator))
        notes = []
        if answers:
            first = min(answers, key=in_order)
            row = tuple(single_precision(v) if isinstance(v, float) else v for v in first)
            root = builder.step((ANSWER, row))
            notes += [f"this is the first of {len(answers):,} rows"] * (len(answers) > 1)
        else:
            notes += _unknown_names(query, rows)
            failures = Failures(builder, is_misnamed=bool(notes))
            root = failures.explain((ANSWER, (None,) * len(query.answer.fields)))
        builder.finish()
        root = _as_asked(root, query)
        if root.kind == "absent" and (negated := _sole_atom(query)):
            pattern = Bindings.of((), [()]).project(negated.arguments)[0]
            root.premises = [Failures(builder).explain((negated.relation, pattern))]
            builder.finish()
        _add_sources(builder, rules)
    if not builder.is_shortest:
        notes.append("there are too many derivations to compare; each recursion alone is shortest")
    return Explanation(bool(answers), root, builder.is_shortest, tuple(notes))


def _sole_atom(query: Query) -> Atom | None:
    """As it is typed, unless it has something to compute."""
    [literal] = query.program.strata[ANSWER].rules[0].body
    is_plain = all(isinstance(term, Constant | Wildcard) for term in literal.arguments)
    return literal if isinstance(literal, Atom) and is_plain else None


def _as_asked(root: Step, query: Query) -> Step:
    """Leave out the rule that was made of the query."""
    if root.kind == "missing" and len(root.premises) == 1:
        root.premises = root.premises[0].premises
    if len(query.body) == len(query.body[0]) == len(root.premises) == 1:
        return root.premises[0]
    root.text, root.location = " ".join(query.source.text.split()), None
    for alternative in (step for step in root.premises if step.kind == "failure"):
        alternative.text, alternative.location = alternative.text.partition(" :- ")[2][:-1], None
    return root


def _unknown_names(query: Query, rows: Rows) -> Iterator[str]:
    """The commonest reason for a missing row is a name that is misspelled, or lacks its scope."""
    for atom in atoms(literal for body in query.body for literal in body):
        given = {str(term.value) for term in atom.arguments if isinstance(term, Constant)}
        for term, field in zip(atom.arguments, rows.relation(atom.relation).fields, strict=True):
            keys = [
                key for key in _NAMED_BY.get(field.type.name, ()) if key in query.names.relations
            ]
            if not (keys and rows.evaluator.database and isinstance(term, Constant)):
                continue
            name, columns = str(term.value), {key: int(key == "call_target") for key in keys}
            if any(rows.find(key, (c,), [(name,)])[name,] for key, c in columns.items()):
                continue
            known = {row[c] for key, c in columns.items() for row in rows.find(key, (), [()])[()]}
            suggestion = _suggestion(name, known, given)
            yield f"the program has no {field.type.name.lower()} `{name}`{suggestion}"


def _suggestion(name: str, known: set[str], given: set[str]) -> str:
    """A name in a scope that is also `given` comes first."""
    scope, _, last = name.rpartition("::")
    elsewhere = sorted(each for each in known if each.endswith((f"::{last}", f"/{last}")))
    elsewhere.sort(key=lambda each: each.rpartition("::")[0] not in given)
    beside = sorted(each for each in known if each.rpartition("::")[0] == scope)
    if elsewhere and not (scope and beside):
        return f". Names have their scope, as in `{elsewhere[0]}`"
    return f". {did_you_mean(name, beside, '')}".removesuffix(". ")


def _add_sources(builder: Builder, rules: "RuleFile | None") -> None:
    database = builder.rows.evaluator.database
    text = database and SourceText(database)
    places = locate([goal for _, goal in builder.leaves], builder.rows)
    inputs = {key for step, (key, _) in builder.leaves if step.kind == "input"}
    origins = {key: rules.origins(builder.rows.relation(key)) for key in inputs} if rules else {}
    for (step, (key, row)), place in zip(builder.leaves, places, strict=True):
        if step.kind == "input":
            written = tuple(shortest_float(v) if isinstance(v, float) else v for v in row)
            step.location = origins[key].get(written)
        elif place and text:
            step.location, step.source = place, text.line(place.file, place.line).strip()
