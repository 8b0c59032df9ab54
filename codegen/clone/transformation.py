"""From constant arguments to clones: find each call's options, choose, and write them."""

from collections.abc import Iterable, Sequence

from factran.codegen.clone import DEFAULT_GROWTH, SMALLEST_BUDGET
from factran.codegen.clone.choice import Option, choose
from factran.codegen.clone.constants import spelled
from factran.codegen.clone.effects import Constants
from factran.codegen.clone.variants import Variant, Variants
from factran.codegen.copying.copier import Copier
from factran.codegen.copying.program import LARGE, Program
from factran.codegen.copying.records import Call, Case, Route, uses
from factran.codegen.edits import DeclinedError, Outcome
from factran.codegen.estimates import estimates_advice
from factran.codegen.growth import allowance, check_growth
from factran.codegen.names import as_operand
from factran.codegen.selection import names_line
from factran.codegen.source import Sources
from factran.solvers.datalog.evaluator import Evaluator
from factran.store.errors import FactranError

_RELATIONS = """
    branches.arm branches.part branches.removable clone.steers
    clone.case clone.compared clone.decides clone.gives clone.known clone.offset
    clone.size clone.stride clone.term clone.weight copying.made_by trait.length
"""
_EFFECTS = {"verdict": "a loop's verdict", "stride": "a stride", "branch": "a branch"}


def transform(
    evaluator: Evaluator,
    sources: Sources,
    only: Sequence[str] = (),
    growth: float | None = None,
    everywhere: bool = False,
) -> Outcome:
    check_growth(growth)
    if everywhere and growth is not None:
        raise FactranError("--all and --growth exclude each other", "Give one of them.")
    program = Program(evaluator, sources, "clone.read", _RELATIONS)
    cloning = _Cloning(program, is_asked=any(map(names_line, only)))
    return cloning.run(
        program.selected_calls(only), None if everywhere else _budget(program, growth)
    )


def _budget(program: Program, growth: float | None) -> int:
    """In statements. What earlier runs added is already spent."""
    relations, own, spent = program.relations, 0, 0
    for procedure, statements in relations.rows("clone.size"):
        is_clone = "clone" in relations.values("copying.made_by", procedure)
        own, spent = own + statements * (not is_clone), spent + statements * is_clone
    return max(allowance(own, growth, DEFAULT_GROWTH, SMALLEST_BUDGET) - spent, 0)


class _Cloning:
    def __init__(self, program: Program, is_asked: bool) -> None:
        """`is_asked` if the user named lines, and so should hear of calls that gain nothing."""
        self.program, self.is_asked = program, is_asked
        self.trial = Copier(program, "clone")
        self.variants = Variants(program, self.trial)
        self.outcome = Outcome()

    def run(self, calls: Sequence[Call], budget: int | None) -> Outcome:
        program, outcome, options = self.program, self.outcome, {}
        for call in calls:
            try:
                if found := self._options(call):
                    options[call] = found
            except DeclinedError as reason:
                outcome.declined.append(call.remark(str(reason)))
        chosen = choose(options, budget)
        for call in (each for each in options if each not in chosen):
            cause = (
                f"a clone of `{program.name(call.callee)}` has {options[call][0].variant.size} "
                f"statements, and the budget of {budget} has no room for it; --growth raises that"
            )
            outcome.declined.append(call.remark(cause))
        self._write(dict(sorted(chosen.items())))
        if options and budget is not None:
            outcome.advice += estimates_advice(program.evaluator, {c.callee for c in options})
        if program.is_large:
            outcome.advice.append(
                f"The program has over {LARGE:,} statements, so neither loop verdicts nor the "
                "values of variables were worked out."
            )
        return outcome

    def _options(self, call: Call) -> list[Option]:
        """With the clones of its callees, and without."""
        variants = self.variants
        constants, sure = variants.constants(call, variants.known), variants.handed_on(call, {})
        if not variants.variant(call.callee, constants):
            if self.is_asked:
                raise DeclinedError("no constant argument changes a verdict, a branch or a stride")
            return []
        options: dict[Variant, Option] = {}
        reasons = []
        for given, is_deep in ((constants, True), (constants, False), (sure, True), (sure, False)):
            variant = variants.variant(call.callee, given, is_deep)
            if variant and variant not in options and (given is constants or not options):
                try:
                    options[variant] = self._option(call, variant, given, sure)
                except DeclinedError as reason:
                    reasons.append(reason)
        if not options:
            raise reasons[0]
        return list(options.values())

    def _option(self, call: Call, variant: Variant, given: Constants, sure: Constants) -> Option:
        variants = self.variants
        # Those that need a guard are the first to be left out.
        given = dict(sorted(given.items(), key=lambda each: each[0] in sure))
        needed = variants.essential(call.callee, given, bool(variant.inner))
        arguments = variants.arguments(call)
        tests = [
            f"{'' if value else '.not. '}{as_operand(arguments[formal].text)}"
            if isinstance(value, bool)
            else f"{arguments[formal].text} == {spelled(value)}"
            for formal, value in needed.items()
            if formal not in sure
        ]
        guard = " .and. ".join(dict.fromkeys(tests))
        self.trial.check_route(call, (Case(variant.copy, guard),))
        weights = self.program.relations.of("clone.weight", call.statement.id)
        runs = max((per_run for _, per_run in weights), default=0)
        return Option(variant, needed, guard, min(runs * variant.gain, 1e30))

    def _write(self, chosen: dict[Call, Option]) -> None:
        routes: dict[Call, Route] = {}
        for call, option in chosen.items():
            self.variants.add_context(option.variant, option.constants)
            routes[call] = (Case(option.variant.copy, option.guard),)
        for variant in _with_inner(option.variant for option in chosen.values()):
            copy, own = variant.copy, variant.copy.routes
            within = self.program.calls_within(copy.procedure)
            live = (call for call in within if call.statement not in variant.dead)
            copy.routes = {call: routes[call] for call in live if call in routes} | own
            try:
                Copier(self.program, "clone").check_copy(copy)
            except DeclinedError:
                copy.routes = own
        copier = Copier(self.program, "clone")
        names = {call: copier.name(option.variant.copy) for call, option in chosen.items()}
        copier.provide(uses(routes), self.outcome)
        self.outcome.edits += copier.retarget(routes)
        for call, option in chosen.items():
            guard = f" if `{option.guard}`" if option.guard else ""
            kinds = {e.kind for each in _with_inner([option.variant]) for e in each.effects}
            effects = " and ".join(text for kind, text in _EFFECTS.items() if kind in kinds)
            text = f"calls the clone `{names[call]}`{guard}, which settles {effects}"
            self.outcome.changed.append(call.remark(text))


def _with_inner(variants: Iterable[Variant]) -> list[Variant]:
    """They, the clones that they call, and so on."""
    found = list(dict.fromkeys(variants))
    for each in found:
        found += (inner for inner in dict.fromkeys(each.inner.values()) if inner not in found)
    return found
