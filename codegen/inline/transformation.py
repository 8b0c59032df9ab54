"""Inlines in rounds, each on a fresh analysis of the last one's text, until nothing changes."""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field

from factran.codegen.edits import DeclinedError, Outcome, Remark
from factran.codegen.estimates import estimates_advice
from factran.codegen.growth import check_growth
from factran.codegen.inline.caller import Caller
from factran.codegen.inline.choice import Choice, line_of
from factran.codegen.inline.goals import Goals, Offer, room_to_grow
from factran.codegen.inline.program import Program, Site
from factran.codegen.inline.rewriting import Rewriting
from factran.codegen.inline.scopes import Scopes
from factran.codegen.inline.versions import Origin, Replacement, Versions
from factran.codegen.source import Sources
from factran.solvers.datalog.evaluator import Evaluator
from factran.store.errors import FactranError, Location


def transform(
    evaluator: Evaluator,
    sources: Sources,
    only: Sequence[str] = (),
    callee: str | Sequence[str] = (),
    everywhere: bool = False,
    growth: float | None = None,
) -> Outcome:
    check_growth(growth)
    callees = [callee] if isinstance(callee, str) else callee
    has_goal = not (only or callees or everywhere)
    if growth is not None and not has_goal:
        raise FactranError(
            "--growth limits only the calls that Factran chooses",
            "Leave it out, or leave out --all, --only and --callee.",
        )
    program = Program(evaluator, sources, has_goal)
    choice = Choice.of(evaluator, program, only, callees)
    with ExitStack() as cleanup:
        versions = Versions(evaluator, sources, cleanup)
        goals = Goals(program, versions) if has_goal else None
        inlining = _Inlining(versions, choice, goals, growth)
        while changes := inlining.round(program):
            versions.advance(changes)
            if not inlining.may_go_on:
                break
            program = Program(versions.analyzed(), versions.sources, has_goal)
        inlining.outcome.edits += versions.edits()
    if has_goal:
        inlining.outcome.advice += estimates_advice(evaluator, inlining.callers)
    return inlining.outcome


@dataclass
class _Inlining:
    versions: Versions
    choice: Choice
    goals: Goals | None
    """None if the user chose the calls."""
    growth: float | None
    outcome: Outcome = field(default_factory=Outcome)
    may_go_on: bool = False
    """Whether the last round may have left, or made, something for another."""
    callers: set[str] = field(default_factory=set)
    """Those that had a call worth trying."""

    def _origin(self, program: Program, site: Site) -> Origin:
        return self.versions.origin(site.statement.file, line_of(program, site))

    def _offers(self, program: Program) -> list[Offer]:
        if self.goals:
            return self.goals.offers(program)
        origins = {site: self._origin(program, site) for site in program.sites}
        return [
            Offer([site])
            for site, origin in origins.items()
            if self.choice.has(site, origin)
            and (
                program.relations.holds("scope", site.callee)
                or self.choice.has_line_of(site, origin)
            )
        ]

    def round(self, program: Program) -> list[Replacement]:
        """What is declined may be possible later, so only the last round's reasons stay."""
        scopes = Scopes(program, may_reorder=not self.goals)
        room = room_to_grow(program, self.growth) if self.goals else math.inf
        rewritings: dict[str, Rewriting] = {}
        self.outcome.declined.clear()
        self.may_go_on, calling = bool(self.goals), {site.caller for site in program.sites}
        for offer in self._offers(program):
            is_affordable = offer.size <= max(room, 0)
            for site in offer.sites:
                if site.caller not in rewritings:
                    rewritings[site.caller] = Rewriting(Caller(program, scopes, site.caller))
                try:
                    program.refuse("inline_plan.refusal", site.id)
                    if not is_affordable:
                        raise DeclinedError("the budget has no room for all the calls of its loop")
                    room -= rewritings[site.caller].add(site, not self.goals, room)
                    remarks, text = self.outcome.changed, f"inlined `{site.name}`{offer.why}"
                    self.may_go_on |= site.callee in calling and not self.choice.has_only_lines
                except DeclinedError as reason:
                    self.may_go_on = True
                    remarks, text = self.outcome.declined, f"`{site.name}`: {reason}"
                if (origin := self._origin(program, site)).how != "copied":
                    remarks.append(Remark(Location(site.statement.file, origin.line), text))
        self.callers.update(rewritings)
        for file, module_file in scopes.new_dependences:
            advice = f"Compile {module_file} before {file}, which may now use its module."
            self.outcome.advice += [advice] * (advice not in self.outcome.advice)
        return [change for each in rewritings.values() for change in each.changes()]
