"""The region framework that the scalar and the array analyses share.

After Hall et al., "Interprocedural Parallelization Analysis in SUIF", Fig. 5. A region is a
procedure's body or one iteration of a loop, be it a DO loop or a cycle of jumps. Its statements and
inner loops form an acyclic graph. Summaries go up, from inner loops and callees; contexts go down.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

import networkx

from factran.solvers.model.records import Edge, Procedure, Program, Statement

LOOP_TEST = "loop_test"
"""The kind of the node at which each iteration of a DO loop starts, and where the loop ends."""

_TESTED = frozenset(["do", "do_concurrent", "do_forever"])

Vertex = TypeVar("Vertex", bound=Hashable)
Flow = TypeVar("Flow")


@dataclass(slots=True, eq=False)
class Region:
    procedure: Procedure
    parent: Region | None
    headers: Sequence[Statement]
    """Where control comes in. Only a loop that is entered by jumps has several."""
    items: list[Statement | Region] = field(default_factory=list)
    """Each before its successors."""
    item_of: dict[Statement, Statement | Region] = field(default_factory=dict)
    """For each statement at any depth, the item that is it or holds it."""
    exits: list[Edge] = field(default_factory=list)

    @property
    def do(self) -> Statement | None:
        """The DO statement, if this is its loop and has no other way in."""
        header = self.headers[0]
        if len(self.headers) > 1 or self.parent is None:
            return None
        if header.kind == "do_while":
            return header
        return header.construct if header.kind == LOOP_TEST else None

    def is_within(self, other: Region) -> bool:
        region: Region | None = self
        while region and region is not other:
            region = region.parent
        return region is not None

    def leads_back(self, edge: Edge) -> bool:
        return self.parent is not None and edge.head in self.headers

    def walk(self) -> Iterator[Region]:
        """This region and the loops in it, outer ones first."""
        pending = [self]
        while pending:
            yield (region := pending.pop())
            pending += reversed([item for item in region.items if isinstance(item, Region)])


def procedure_region(procedure: Procedure) -> Region:
    """This gives each DO loop of `procedure` its test node, so it is called once."""
    procedure.statements = sorted(_with_loop_tests(procedure), key=lambda each: each.number)
    return _region(procedure, None, [procedure.entry], procedure.statements)


def _with_loop_tests(procedure: Procedure) -> Iterator[Statement]:
    """DO and END DO both lead into and out of the loop. Let one node do that for both."""
    tests: dict[Statement, Statement] = {}
    for statement in procedure.statements:
        yield statement
        if statement.kind in _TESTED:
            place = statement.file, statement.line
            test = Statement(f"{statement.id}?", statement.number + 0.5, LOOP_TEST, *place)
            test.construct, test.opening = statement, statement.opening
            test.edges = [
                each._replace(tail=test) for each in statement.edges if each.kind != "unknown"
            ]
            yield tests.setdefault(statement, test)
            if statement.kind == "do_concurrent" and statement.operand("condition"):
                yield _mask(test)
        loop = statement.construct if statement.kind == "end_do" else statement
        if loop in tests:
            unknown = [edge for edge in statement.edges if edge.kind == "unknown"]
            statement.edges = [Edge(statement, tests[loop], "next"), *unknown]


def _mask(test: Statement) -> Statement:
    """A node after the test of a DO CONCURRENT, at which an iteration may be skipped."""
    mask = Statement(f"{test.id}?", test.number + 0.25, "mask", test.file, test.line)
    body = [edge for edge in test.edges if edge.kind == "true"]
    mask.edges = [*(edge._replace(tail=mask) for edge in body), Edge(mask, test, "false")]
    test.edges = [edge._replace(head=mask) if edge in body else edge for edge in test.edges]
    return mask


def _region(
    procedure: Procedure, parent: Region | None, headers: list[Statement], members: list[Statement]
) -> Region:
    region = Region(procedure, parent, headers)
    inside = set(members)
    successors = {
        each: [e.head for e in each.edges if e.head in inside and not region.leads_back(e)]
        for each in members
    }
    region.exits = [edge for each in members for edge in each.edges if edge.head not in inside]
    if all(head.number > tail.number for tail, heads in successors.items() for head in heads):
        region.items = list(members)
        region.item_of = {each: each for each in members}
        return region
    groups = strong_components(successors)
    group_of = {member: index for index, group in enumerate(groups) for member in group}
    entered = {
        h for tail, heads in successors.items() for h in heads if group_of[h] != group_of[tail]
    }
    for group in groups:
        item: Statement | Region = group[0]
        if len(group) > 1 or item in successors[group[0]]:
            entries = [each for each in group if each in entered or each in headers]
            item = _region(procedure, region, entries or group[:1], group)
        region.items.append(item)
        region.item_of.update(dict.fromkeys(group, item))
    return region


def strong_components(successors: Mapping[Vertex, Iterable[Vertex]]) -> list[list[Vertex]]:
    """Each before those that it leads to. Within one, vertices keep the mapping's order."""
    graph: networkx.DiGraph[Vertex] = networkx.DiGraph()
    graph.add_nodes_from(successors)
    graph.add_edges_from((tail, head) for tail, heads in successors.items() for head in heads)
    position = {vertex: index for index, vertex in enumerate(successors)}
    # Tarjan's method finishes a component only after all that it leads to.
    found = reversed(list(networkx.strongly_connected_components(graph)))
    return [sorted(group, key=position.__getitem__) for group in found]


@dataclass(frozen=True, slots=True)
class Outcome(Generic[Flow]):
    """Where one pass through a region may end."""

    back: Flow | None
    exits: Mapping[Edge, Flow]


class Forward(Protocol[Flow]):
    """A flow is the transfer function from the start of a region to a point in it."""

    def start(self, region: Region, item: Statement | Region) -> Flow:
        """The flow at a header, or at an item that nothing leads to."""

    def meet(self, region: Region, at: Statement, flows: Sequence[Flow]) -> Flow: ...

    def step(self, statement: Statement, before: Flow) -> Mapping[Edge, Flow]: ...

    def close(self, loop: Region, before: Flow, iteration: Outcome[Flow]) -> Mapping[Edge, Flow]:
        """The flows after any number of iterations."""


def flow_forward(region: Region, analysis: Forward[Flow]) -> Outcome[Flow]:
    incoming: dict[Statement | Region, list[Flow]] = {}
    back: list[Flow] = []
    exits: dict[Edge, Flow] = {}
    for item in region.items:
        first = item.headers[0] if isinstance(item, Region) else item
        flows = incoming.pop(item, [])
        if not flows or first in region.headers:
            flows.append(analysis.start(region, item))
        before = flows[0] if len(flows) == 1 else analysis.meet(region, first, flows)
        if isinstance(item, Region):
            after = analysis.close(item, before, flow_forward(item, analysis))
        else:
            after = analysis.step(item, before)
        for edge, flow in after.items():
            if region.leads_back(edge):
                back.append(flow)
            elif edge.head in region.item_of:
                incoming.setdefault(region.item_of[edge.head], []).append(flow)
            else:
                exits[edge] = flow
    return Outcome(analysis.meet(region, region.headers[0], back) if back else None, exits)


@dataclass(frozen=True, slots=True)
class CallGroup:
    """Procedures that all reach one another through calls, or one that does not reach itself."""

    procedures: list[Procedure]
    is_recursive: bool


def callers_first(program: Program) -> list[CallGroup]:
    procedures = program.procedures
    callees = {
        caller: [
            procedures[id_] for site in caller.sites for id_ in site.targets if id_ in procedures
        ]
        for caller in procedures.values()
    }
    groups = strong_components(callees)
    return [CallGroup(each, len(each) > 1 or each[0] in callees[each[0]]) for each in groups]


def settle(group: CallGroup, improve: Callable[[Procedure, int], bool]) -> None:
    """Repeat over a recursive group until nothing changes.

    `improve` gets the number of the round, by which it must widen, and tells whether it changed
    anything.
    """
    round_ = 0
    while any([improve(each, round_) for each in group.procedures]) and group.is_recursive:  # noqa: C419
        round_ += 1
