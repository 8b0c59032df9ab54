"""The interprocedural cloning algorithm of Benkner et al., sections IV.C and IV.D.

A signature is a procedure with the dummy arrays that its clone takes by descriptor. Each has one
clone, whichever calls ask for it.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from factran.codegen.avoid_copies.candidates import MOST_CANDIDATES, candidates
from factran.codegen.avoid_copies.extents import RULES, CallText, needs_exact_extent
from factran.codegen.copying.arrays import as_sections, assumed_shape
from factran.codegen.copying.copier import Copier
from factran.codegen.copying.declarations import reshape
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Case, Copy, Route
from factran.codegen.edits import DeclinedError
from factran.codegen.expressions import Expression

Signature = tuple[str, tuple[str, ...]]


@dataclass(frozen=True)
class Argument:
    node: Expression
    formal: str
    contiguous: float
    is_sure: bool
    """Whether it is strided with no need for a test."""


@dataclass
class Decision:
    route: Route = ()
    probability: float = 0
    """That the call goes to a clone."""
    notes: list[str] = field(default_factory=list)
    """Why some arguments are still copied."""


class Worklist:
    def __init__(self, program: Program, threshold: float, failed: dict[Signature, str]) -> None:
        """`failed` has the signatures that cannot have a clone. `finish` adds to it."""
        self._program, self._threshold, self._failed = program, threshold, failed
        self._trial = Copier(program, "avoid-copies")
        self._clones: dict[Signature, Copy] = {}
        self._pending: list[Signature] = []

    def finish(self) -> bool:
        """Decides the calls in the clones. False if one has failed, so that all must start anew."""
        before = len(self._failed)
        for signature in self._pending:
            try:
                self._specialize(signature)
            except DeclinedError as reason:
                self._failed[signature] = str(reason)
        return len(self._failed) == before

    def _specialize(self, signature: Signature) -> None:
        copy = self._clones[signature]
        for call in self._program.calls_within(copy.procedure):
            if route := self.decide(
                CallText(self._program, call, copy.changes), signature[1]
            ).route:
                copy.routes[call] = route
        Copier(self._program, "avoid-copies").check_copy(copy)

    def decide(self, text: CallText, strided: Collection[str] = ()) -> Decision:
        """`strided` has the dummy arrays that the calling clone takes by descriptor."""
        decision, call = Decision(), text.call
        arguments, handed_on = self._arguments(text, strided, decision.notes)
        if not arguments:
            return decision
        try:
            decision.route = self._route(text, arguments, decision)
            if handed_on and (not decision.route or decision.route[-1].condition):
                decision.route += (self._case(text, handed_on, []),)
            if decision.route:
                self._trial.check_route(call, decision.route)
        except DeclinedError as reason:
            decision = Decision(notes=[str(reason)])
            if handed_on:
                decision.route = (self._case(text, handed_on, []),)
                self._trial.check_route(call, decision.route)
        return decision

    def _arguments(
        self, text: CallText, strided: Collection[str], notes: list[str]
    ) -> tuple[list[Argument], list[Argument]]:
        """Those that a clone could take, and those of them that the caller has by descriptor."""
        relations, call = self._program.relations, text.call
        found, handed_on = [], []
        for id_, formal, contiguous in relations.of("avoid.array", call.site):
            is_handed_on = any(each in strided for each in relations.values("avoid.part_of", id_))
            if not (is_handed_on or relations.holds("may_be_strided", id_)):
                continue
            node = self._program.expressions[id_]
            try:
                self._program.refuse("copying.refusal", call.site)
                self._program.refuse("avoid.refusal", id_)
                text.fit(node, formal)
                self._clone((call.callee, (formal,)), is_wanted=False)
            except DeclinedError as reason:
                if is_handed_on:
                    raise
                notes.append(f"`{node.text}` stays a copy: {reason}")
                continue
            is_sure = is_handed_on or relations.holds("avoid.plainly_strided", id_)
            found.append(Argument(node, formal, 0 if is_sure else contiguous, is_sure))
            handed_on += found[-1:] * is_handed_on
        return sorted(found, key=lambda each: each.node.start), handed_on

    def _route(self, text: CallText, arguments: Sequence[Argument], decision: Decision) -> Route:
        unsure = [each for each in arguments if not each.is_sure]
        least = self._threshold ** len(self._program.relations.of("avoid.array", text.call.site))
        vectors = [
            (probability, vector)
            for probability, vector in candidates([each.contiguous for each in unsure], least)
            if any(vector) or len(unsure) < len(arguments)
        ]
        if len(vectors) >= MOST_CANDIDATES:
            vectors = vectors[:MOST_CANDIDATES]
            decision.notes.append(f"only the {MOST_CANDIDATES} likeliest signatures get a clone")
        if not vectors:
            shares = ", ".join(f"`{a.node.text}` {1 - a.contiguous:.2f}" for a in arguments)
            decision.notes.append(
                f"no clone would be called with a probability of {least:.3g} (strided: {shares})"
            )
        if vectors and unsure and not self._can_guard(text):
            # A clone takes contiguous arrays too, and only loses the compiler's knowledge of that.
            likely = [each for n, each in enumerate(unsure) if any(v[n] for _, v in vectors)]
            return (self._case(text, [a for a in arguments if a.is_sure or a in likely], []),)
        if vectors and unsure:
            self._program.require_intrinsics(text.call.statement.scope, ["is_contiguous"])
        cases = []
        for probability, vector in vectors:
            pairs = list(zip(unsure, vector, strict=True))
            tests = [f"{'.not. ' * s}is_contiguous({text.repeated(a.node)})" for a, s in pairs]
            chosen = [each for each in arguments if each.is_sure or (each, True) in pairs]
            cases.append(self._case(text, chosen, tests))
            decision.probability += probability
        return tuple(cases)

    def _can_guard(self, text: CallText) -> bool:
        return not self._program.relations.holds("copying.unguardable", text.call.site)

    def _case(self, text: CallText, arguments: Sequence[Argument], tests: list[str]) -> Case:
        fits = [text.fit(each.node, each.formal) for each in arguments]
        dummies = [formal for _, formal in self._program.relations.of("dummy", text.call.callee)]
        formals = sorted((each.formal for each in arguments), key=dummies.index)
        return Case(
            self._clone((text.call.callee, tuple(formals)), is_wanted=True),
            " .and. ".join(dict.fromkeys([*tests, *(test for each, _ in fits for test in each)])),
            tuple(change for _, changes in fits for change in changes),
        )

    def _clone(self, signature: Signature, is_wanted: bool) -> Copy:
        program, (procedure, formals) = self._program, signature
        if signature in self._failed:
            raise DeclinedError(self._failed[signature])
        if signature not in self._clones:
            names = [program.relations.variable(each).name for each in formals]
            if unseen := program.text(procedure).unseen_names.intersection(names):
                raise DeclinedError(f"other builds would use `{min(unseen)}` in ways not analyzed")
            copy = Copy(procedure, "strided", f"for strided {', '.join(names)}")
            copy.needs_interface = True
            for formal in formals:
                reshape(program, copy, formal, ", ".join(assumed_shape(program, formal)))
                if not needs_exact_extent(program, formal):
                    copy.changes += as_sections(program, RULES, formal)
            self._clones[signature] = copy
        if is_wanted and signature not in self._pending:
            self._pending.append(signature)
        return self._clones[signature]
