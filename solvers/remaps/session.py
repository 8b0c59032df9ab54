"""One run of placement: the present state of the program, and what the analyses say of it."""

from collections.abc import Iterator
from functools import cached_property

from factran.solvers.remaps.analysis import Analysis, Engine, Questions
from factran.solvers.remaps.effects import Effects
from factran.solvers.remaps.mappings import Mapping
from factran.solvers.remaps.objects import Mapped
from factran.solvers.remaps.placement import Passing, Placement, Remap, dist
from factran.solvers.remaps.program import Program


class Session:
    def __init__(self, program: Program, engine: Engine, is_constrained: bool = True) -> None:
        self.program, self.engine, self.is_constrained = program, engine, is_constrained
        self.effects = Effects(program)
        self.placement = program.original.copy()
        self.lifted: set[tuple[str, Remap]] = set()
        """What procedures have handed to their callers, or may not."""

    def changed(self, placement: Placement | None = None) -> None:
        """Call this after each change of the placement."""
        self.placement = placement or self.placement
        for name in ("analysis", "brackets", "candidates"):
            self.__dict__.pop(name, None)

    def analyze(self, questions: Questions) -> Analysis:
        return Analysis(self.program, self.effects, self.engine, self.placement, questions)

    @cached_property
    def analysis(self) -> Analysis:
        asked = [x for x in self.brackets if x.array and not x.subscripts and not self._is_known(x)]
        patterns = {pattern for _, pattern in self.candidates}
        brackets = [(each, pattern) for each, pattern in self._free() if pattern in patterns]
        return self.analyze(Questions(asked, self.candidates, brackets, {}, self.is_constrained))

    # The assignments that calls imply

    @cached_property
    def brackets(self) -> dict[Passing, Mapping]:
        """The calls that may remap an array and restore it, with the mapping that each asks for."""
        program, placement = self.program, self.placement
        open_ = [x for x in program.passings if x not in placement.settled] + [*placement.handed]
        wanted = ((each, program.wanted(each, placement)) for each in open_)
        return {each: mapping for each, mapping in wanted if mapping}

    def _is_known(self, passing: Passing) -> bool:
        is_original = passing.formal and passing not in self.placement.displaced
        is_relaid = passing.array in self.placement.declared
        return bool(is_original and not is_relaid and self.program.steady_actual(passing))

    def reaching(self, passing: Passing) -> Mapping | None:
        """The mapping that its actual argument surely has."""
        if self._is_known(passing):
            return self.program.steady_actual(passing)
        is_whole = passing.array and not passing.subscripts
        return self.analysis.reaching(passing) if is_whole else None

    def returns_unchanged(self, passing: Passing) -> bool:
        is_remapped = self.placement.remaps(passing.formal)
        return not is_remapped or self.analysis.returns_unchanged(passing)

    def fixed_dummy(self, passing: Passing) -> str:
        """Why the dummy argument's declaration cannot be made descriptive, if it cannot."""
        program, formal = self.program, self.program.objects.get(passing.formal)
        if formal is None or program.declared(formal.id, self.placement).mode == "descriptive":
            return ""
        if not program.is_selected(program.lines(passing.stmt)):
            return "it is not selected"
        if not all(program.directives.is_own(part) for part in formal.parts if part.maps):
            return "an include file declares the dummy argument's mapping for other arrays too"
        return ""

    def obstacle(self, passing: Passing) -> str:
        """Why its remapping and restore cannot be taken off the call, wherever they are to go."""
        if reason := self.fixed_dummy(passing) or passing.obstacle:
            return reason
        is_sayable = self.brackets[passing].is_distribution
        return "" if is_sayable else "no distribution is the same as the dummy argument's alignment"

    def _free(self) -> Iterator[tuple[Passing, Remap]]:
        for each, mapping in self.brackets.items():
            if not self.obstacle(each):
                yield each, self.program.remap(each.array, mapping)

    @cached_property
    def candidates(self) -> list[tuple[str, Remap]]:
        """The remappings that a procedure might hand to its callers."""
        return [each for each in dict.fromkeys(self._candidates()) if each not in self.lifted]

    def _candidates(self) -> Iterator[tuple[str, Remap]]:
        program, placement = self.program, self.placement
        found = [(program.proc(each.stmt), pattern) for each, pattern in self._free()]
        found += [
            (program.proc(slot.stmt), each.pattern)
            for slot, each in placement.assignments()
            if isinstance(each.pattern, Remap)
        ]
        for proc, pattern in found:
            each = program.objects[pattern.array]
            is_plain = pattern.mapping.is_distribution and not pattern.operands
            if is_plain and self._may_hand_over(proc, each):
                is_new = pattern.mapping != program.declared(each.id, placement).mapping
                if is_new or not each.is_dummy:
                    yield proc, pattern

    def _may_hand_over(self, proc: str, each: Mapped) -> bool:
        program = self.program
        calls = program.calls_of[proc]
        if not calls or program.is_exposed(proc) or program.slots.frozen(proc):
            return False
        if each.is_template or program.objects.obstacle(each):
            return False
        if not each.is_dummy:
            obstacles = (program.call_obstacle(site, stmt, each.id, 0) for site, stmt in calls)
            return not (each.owner or program.is_steady(each) or any(obstacles))
        own = (x for _, x in self.placement.assignments() if x.pattern.target == dist(each.id))
        actuals = [passing for passing in program.passings if passing.formal == each.id]
        is_selected = all(program.is_selected(program.lines(stmt)) for _, stmt in calls)
        is_free = is_selected and not any(x.obstacle for x in own)
        return each.owner == proc and is_free and all(passing.array for passing in actuals)
