"""Runs rules/remaps/placement.program.dl on one placement."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from collections.abc import Mapping as Dict
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property

from factran.solvers.datalog import private_cache
from factran.solvers.datalog import program as datalog
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import Library, load_library
from factran.solvers.remaps.effects import Act, Effects
from factran.solvers.remaps.graphs import Graphs
from factran.solvers.remaps.mappings import Mapping
from factran.solvers.remaps.objects import Mapped
from factran.solvers.remaps.placement import (
    Assignment,
    Ordinary,
    Passing,
    Pattern,
    Placement,
    Remap,
    dist,
)
from factran.solvers.remaps.program import Program
from factran.solvers.rows import Row

_PROGRAM = "remaps/placement.program.dl"
_INSTANCE = "placement."


class Engine:
    """Holds the relations of one analysis at a time, each evaluated when it is first asked for."""

    def __init__(self, library: Library | None = None) -> None:
        self._library = library
        self._stack = ExitStack()
        self._loaded: Dict[str, Sequence[Row]] | None = None

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._library or load_library(), None)

    @cached_property
    def _program(self) -> datalog.Program:
        library = self._evaluator.library

        def checked() -> datalog.Program:
            from factran.solvers.datalog.rule_file import read_rule_file

            return read_rule_file(library.directory / _PROGRAM, library).program

        files = [library.directory / _PROGRAM, *sorted(library.directory.glob("motion/*.dl"))]
        parts = (part for file in files for part in (str(file), file.read_bytes()))
        return private_cache.remember(private_cache.digest(*parts), checked)

    def rows(self, inputs: Dict[str, Sequence[Row]], relation: str) -> Sequence[Row]:
        if inputs is not self._loaded:
            self._stack.close()
            self._loaded = inputs
            using = self._evaluator.using(
                self._program, lambda each: inputs.get(each.name.removeprefix(_INSTANCE), ())
            )
            self._stack.enter_context(using)
        return self._evaluator.table(datalog.own_key(_INSTANCE + relation)).rows


@dataclass
class Questions:
    """What is wanted of an analysis besides the motion of the assignments."""

    passings: Collection[Passing] = ()
    """Those whose actual's mapping is wanted."""
    candidates: Collection[tuple[str, Remap]] = ()
    """Procedures that might hand a remapping to their callers."""
    brackets: Collection[tuple[Passing, Remap]] = ()
    """The remappings around calls that could go with it."""
    constants: Dict[str, Ordinary] = field(default_factory=dict)
    """The statements that give a variable a constant value."""
    is_constrained: bool = True


class Analysis:
    def __init__(
        self,
        program: Program,
        effects: Effects,
        engine: Engine,
        placement: Placement,
        questions: Questions,
    ) -> None:
        self._program, self._effects, self._engine = program, effects, engine
        self._placement, self._questions = placement, questions
        self._arrays = self._watched_arrays()
        self._handed_on = list(self._inheritances())
        self.patterns = {each.key: each for each in self._patterns()}
        watched = {dist(each.id) for each in self._arrays}
        watched.update(x for each in self.patterns.values() for x in (each.target, *each.operands))
        self._mappings = {dist(id_): each for id_, each in program.objects.items()}
        values = watched - self._mappings.keys()
        self._aliases = [x for x in program.facts.rows("alias") if x[2] in values] if values else []
        self._watched = watched | {other for _, other, _ in self._aliases}
        apart = {each.stmt for each in questions.passings}
        apart.update(passing.stmt for passing, _ in questions.brackets)
        acts = (act for act in self._acts() if act[0] not in placement.taken)
        self.graphs = Graphs(program, placement, acts, apart | {*questions.constants})
        self._add_rows(self.graphs.rows)

    def rows(self, relation: str) -> Sequence[Row]:
        return self._engine.rows(self.graphs.rows, relation)

    # Inputs

    def _watched_arrays(self) -> list[Mapped]:
        """With each dummy that inherits its mapping, the actuals that it gets it from."""
        program, questions = self._program, self._questions
        patterns = [each.pattern for _, each in self._placement.assignments()]
        ids = [each.array for each in patterns if isinstance(each, Remap)]
        ids += [each.array for each in questions.passings]
        ids += [pattern.array for _, pattern in questions.candidates]
        found = list(dict.fromkeys(ids))
        for id_ in found:
            if program.declared(id_, self._placement).mapping is None:
                actuals = {x.array for x in program.passings if x.formal == id_ and x.array}
                found += sorted(actuals.difference(found))
        return [program.objects[id_] for id_ in found]

    def _own_patterns(self) -> Iterator[Pattern]:
        yield from (each.pattern for _, each in self._placement.assignments())
        yield from (pattern for _, pattern in self._questions.candidates)
        yield from self._questions.constants.values()
        yield from filter(None, (self._effects.initial(x, self._placement) for x in self._arrays))

    def _patterns(self) -> Iterator[Pattern]:
        yield from self._own_patterns()
        yield from (inner for *_, inner in self._handed_on)

    def _inheritances(self) -> Iterator[tuple[Passing, Remap, Remap]]:
        program = self._program
        heirs = {
            each.id
            for each in self._arrays
            if program.declared(each.id, self._placement).mapping is None
            and each.is_known
            and each.id not in program.objects.hosted
        }
        known = list(dict.fromkeys(x for x in self._own_patterns() if isinstance(x, Remap)))
        for outer in known:
            for each in program.passings if not outer.operands else ():
                if each.formal in heirs and each.array == outer.array and not each.subscripts:
                    inner = program.remap(each.formal, outer.mapping)
                    yield each, outer, inner
                    if inner not in known:
                        known.append(inner)

    def _acts(self) -> Iterator[Act]:
        arrays, placement = self._mappings, self._placement
        for location in sorted(self._watched):
            if location in arrays:
                for stmt, how, subject in self._effects.on_mapping(arrays[location], placement):
                    is_followed = how != "establishes" or subject in self.patterns
                    yield (stmt, how, subject) if is_followed else (stmt, "overwrites", location)
            else:
                yield from self._effects.on_value(location)
        yield from ((x.stmt, "uses", dist(x.array)) for x in placement.handed)
        for stmt, pattern in self._questions.constants.items():
            yield stmt, "establishes", pattern.key

    def _add_rows(self, rows: defaultdict[str, list[Row]]) -> None:
        program, graphs = self._program, self.graphs
        for key, pattern in self.patterns.items():
            rows["assigns"].append((key, pattern.target))
            rows["operand"] += [(key, location) for location in pattern.operands]
        for key in {key for _, key in rows["occurs"]}:
            procs = (x for x in graphs.procedures if not program.is_writable(x, self.patterns[key]))
            rows["hidden"] += [(proc, key) for proc in procs]
        arrays = self._mappings
        values = self._watched - arrays.keys()
        rows["may_alias"] += self._aliases
        for location in self._watched & arrays.keys():
            each = arrays[location]
            if each.is_dummy:
                rows["dummy"].append((location,))
            if each.owner and each.id not in program.objects.hosted:
                rows["local"].append((location, each.owner))
        frames = ((location, program.frame(location)) for location in values)
        rows["local"] += [row for row in frames if row[1] and row[1] not in program.hosts]
        for passing, outer, inner in self._handed_on:
            edges = graphs.edges_of[passing.stmt]
            rows["hands_on"] += [(edge, outer.key, inner.key) for edge in edges[1:2]]
        if not self._questions.is_constrained:
            rows["unconstrained"].append(())
        self._add_questions(rows)

    def _add_questions(self, rows: defaultdict[str, list[Row]]) -> None:
        questions, graphs = self._questions, self.graphs
        for passing in questions.passings:
            if edges := graphs.edges_of[passing.stmt]:
                rows["question"].append((_asker(passing), edges[0], edges[-1], dist(passing.array)))
        for edge, (assignment, _) in graphs.assignments.items() if questions.constants else ():
            rows["question"] += [(edge, edge, edge, x) for x in assignment.pattern.operands]
        rows["candidate"] += [(proc, pattern.key) for proc, pattern in questions.candidates]
        for passing, pattern in questions.brackets:
            for edge in graphs.edges_of[passing.stmt]:
                rows["bracket"].append((edge, pattern.key))
                if (inner := self._promise(passing)) is not None:
                    rows["relies"].append((edge, pattern.key, passing.callee, inner))

    def _promise(self, passing: Passing) -> str | None:
        """The pattern that the callee must return with, if it may remap its dummy."""
        formal = self._program.objects.get(passing.formal)
        if formal is None or not self._placement.remaps(formal.id):
            return None
        initial = self._effects.initial(formal, self._placement)
        return initial.key if initial else ""

    # Answers

    @cached_property
    def _reaching(self) -> Dict[str, list[Pattern]]:
        found = defaultdict(list)
        for asker, key in self.rows("reaching"):
            found[asker].append(self.patterns[key])
        return found

    def reaching(self, passing: Passing) -> Mapping | None:
        """The mapping that its actual has on every path, and can be given again after the call."""
        found = (x.mapping for x in self._reaching[_asker(passing)] if isinstance(x, Remap))
        return min(found, default=None)

    def constants(self) -> Iterator[tuple[Assignment, dict[str, str]]]:
        """Each assignment, with the values that its operands are known to have."""
        for edge, (assignment, _) in self.graphs.assignments.items():
            known = (x for x in self._reaching[edge] if isinstance(x, Ordinary))
            yield assignment, {each.target: each.text for each in known}

    def returns_unchanged(self, passing: Passing) -> bool:
        """Whether the dummy argument ends with the mapping that it started with."""
        inner = self._promise(passing)
        return inner is None or (passing.callee, inner) in self.rows("on_return")


def _asker(passing: Passing) -> str:
    return f"{passing.site} {passing.formal} {passing.array}"
