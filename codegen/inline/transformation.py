"""Inlines in rounds, each on a fresh analysis of the last one's text, until nothing changes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field

from factran.codegen.edits import DeclinedError, Outcome, Remark
from factran.codegen.estimates import estimates_advice
from factran.codegen.inline import DEFAULT_GROWTH, SMALLEST_BUDGET
from factran.codegen.inline.caller import Caller
from factran.codegen.inline.choice import Choice, Key, line_of
from factran.codegen.inline.lines import MARK
from factran.codegen.inline.program import Program, Site
from factran.codegen.inline.rewriting import Rewriting
from factran.codegen.inline.scopes import Scopes
from factran.codegen.inline.versions import Change, Origin, Versions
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
    if growth is not None and not (isinstance(growth, int | float) and 0 <= growth < math.inf):
        raise FactranError(f"the growth `{growth}` is no percentage", "Give a number from 0 up.")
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
        inlining = _Inlining(versions, choice, has_goal, growth)
        inlining.respect_profile(program)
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
    has_goal: bool
    """False if the user chose the calls."""
    growth: float | None
    outcome: Outcome = field(default_factory=Outcome)
    cold: set[Key] = field(default_factory=set)
    may_go_on: bool = False
    """Whether the last round may have left, or made, something for another."""
    callers: set[str] = field(default_factory=set)
    """Those that had a call worth trying."""

    def respect_profile(self, program: Program) -> None:
        """Later rounds have no profile, so note which calls it speaks against."""
        relations = program.relations
        for site in program.sites if self.has_goal else ():
            is_wanted = relations.holds("inline_goal.gain", site.id)
            if relations.holds("profiled", site.caller) and not is_wanted:
                self.cold.add((site.statement.file, line_of(program, site), site.callee))

    def _origin(self, program: Program, site: Site) -> Origin:
        return self.versions.origin(site.statement.file, line_of(program, site))

    def _wanted(self, program: Program) -> Iterator[tuple[Site, str]]:
        """Each call with why it is worth it, the best first."""
        relations = program.relations
        if not self.has_goal:
            for site in program.sites:
                origin = self._origin(program, site)
                is_known = relations.holds("scope", site.callee)
                if self.choice.has(site, origin) and (
                    is_known or self.choice.names_line(site, origin)
                ):
                    yield site, ""
            return
        gains = [
            (count / len(program.statements[site.callee]), site, f" {why}")
            for site in program.sites
            for count, why in relations.of("inline_goal.gain", site.id)
            if (site.statement.file, self._origin(program, site).line, site.callee) not in self.cold
        ]
        yield from (each[1:] for each in sorted(gains, key=lambda each: -each[0]))

    def round(self, program: Program) -> list[Change]:
        """What is declined may be possible later, so only the last round's reasons stay."""
        scopes, room = Scopes(program), _room(program, self.growth) if self.has_goal else None
        rewritings: dict[str, Rewriting] = {}
        self.outcome.declined.clear()
        self.may_go_on, calling = self.has_goal, {site.caller for site in program.sites}
        for site, why in self._wanted(program):
            origin = self._origin(program, site)
            if site.caller not in rewritings:
                rewritings[site.caller] = Rewriting(Caller(program, scopes, site.caller))
            try:
                for reason in program.relations.values("inline_plan.refusal", site.id):
                    raise DeclinedError(reason)
                size = rewritings[site.caller].add(site, not self.has_goal, room)
                room = None if room is None else room - size
                remarks, text = self.outcome.changed, f"inlined `{site.name}`{why}"
                self.may_go_on |= site.callee in calling and not self.choice.has_only_lines
            except DeclinedError as reason:
                self.may_go_on = True
                remarks, text = self.outcome.declined, f"`{site.name}`: {reason}"
            if origin.how != "copied":
                remarks.append(Remark(Location(site.statement.file, origin.line), text))
        self.callers.update(rewritings)
        for file, module_file in scopes.new_dependences:
            self.outcome.advice.append(
                f"Compile {module_file} before {file}, which may now use its module."
            )
        return [change for each in rewritings.values() for change in each.changes()]


def _room(program: Program, growth: float | None) -> int:
    """The statements that may still be added. The comments around copies tell what was spent."""
    copied: set[tuple[str, int]] = set()
    for name, source in program.sources.items():
        depth = 0
        for number, line in enumerate(source.lines if "inlined" in source.decoded.text else (), 1):
            if found := MARK.fullmatch(line.lstrip()[1:]):
                depth = max(depth + (-1 if found[1] else 1), 0)
            elif depth:
                copied.add((name, number))
    places = {(s.file, s.line) for s in program.relations.statements.values() if s.text}
    spent = len(places & copied)
    size = len(places) - spent
    if growth is None:
        return max(size * DEFAULT_GROWTH // 100, SMALLEST_BUDGET) - spent
    return int(size * growth / 100) - spent
