"""The gen/kill components, against plain data flow on a graph with every call inlined."""

import json
import os
import random
from collections import defaultdict
from itertools import count

from tests.solvers.support import both_engines

PROBLEMS = ("ForwardMay", "ForwardMust", "BackwardMay", "BackwardMust")
PROGRAMS = int(os.environ.get("FACTRAN_TEST_FLOW_PROGRAMS", "8"))
MARKS = """
// Names that the components use too.
.type Statement <: number
.decl alias, runs(n: Statement)

.decl marks(stmt: symbol, fact: symbol, digit: symbol)
marks(stmt, var, digit) :- defines(stmt, var), expression(_, stmt, "literal", digit).
marks(stmt, "flag", digit) :- io_statement(stmt, _, _), expression(_, stmt, "literal", digit).
.decl holds(problem: symbol, line: number, side: symbol, fact: symbol)
.output holds
"""
INSTANCE = """
.init {0}_ = {0}
{0}_.gen(stmt, fact) :- marks(stmt, fact, "1").
{0}_.kill(stmt, fact) :- marks(stmt, fact, "2").
holds("{0}", line, side, fact) :-
    statement(stmt, _, _, _, line),
    ({0}_.before(stmt, fact), side = "before"; {0}_.after(stmt, fact), side = "after").
"""
FRAME, GLOBALS = ("a", "b", "t", "u"), ("g", "h")


class Programs:
    """Families of four procedures. Only a `tangled` one has aliases and recursion."""

    def __init__(self, seed):
        self.random, self.bodies = random.Random(seed), {}
        self.lines = ["module shared", "integer :: g, h, c", "end module"]

    def add(self, family, tangled):
        for level in range(4):
            name = f"p{family}x{level}"
            self.lines += [f"recursive subroutine {name}(a, b)", "use shared", "integer a, b, t, u"]
            callees = [f"p{family}x{n}" for n in range(1 if tangled else level + 1, 4)]
            self.bodies[name] = self.block(callees, tangled, 2)
            self.lines.append("end")

    def emit(self, text):
        self.lines.append(text)
        return len(self.lines)

    def block(self, callees, tangled, depth):
        pick, body = self.random.choice, []
        for _ in range(self.random.randint(2, 4)):
            kind = pick(["mark"] * 3 + ["call"] * 2 * bool(callees) + ["if", "loop"] * bool(depth))
            if kind == "mark":
                fact, digit = pick((*FRAME, *GLOBALS, "flag")), pick("112")
                text = f"print *, {digit}" if fact == "flag" else f"{fact} = {digit}"
                body.append((kind, self.emit(text), fact, digit))
            elif kind == "call":
                choose = self.random.choices if tangled else self.random.sample
                callee, actuals = pick(callees), choose(FRAME + GLOBALS * tangled, k=2)
                line = self.emit(f"call {callee}({', '.join(actuals)})")
                body.append((kind, line, callee, actuals))
            else:
                line = self.emit("if (c > 0) then" if kind == "if" else "do while (c > 0)")
                inner = self.block(callees, tangled, depth - 1)
                if ending := kind == "if" and pick(["", "", "", "return", "stop"]):
                    self.emit(ending)
                self.emit("end if" if kind == "if" else "end do")
                body.append((kind, line, inner, ending))
        return body


class Inlined:
    """One family's flow graph, in which a fact is a place in storage."""

    def __init__(self, bodies, top):
        self.bodies, self.serial = bodies, count()
        self.edges, self.effects, self.points, self.stops = [], {}, [], []
        self.start = self.node()
        self.end = self.call(top, ["first", "second"], self.start, 0)

    def node(self, after=None, gen=(), kill=()):
        node = next(self.serial)
        self.effects[node] = set(gen), set(kill)
        if after is not None:
            self.edges.append((after, node))
        return node

    def call(self, proc, actuals, at, depth):
        own = [f"local{next(self.serial)}" for _ in range(2)]
        places = dict(zip((*FRAME, *GLOBALS), (*actuals, *own, *GLOBALS), strict=True))
        places["flag"] = "flag"
        leave = self.node(kill=own)
        last = self.block(self.bodies[proc], proc, places, self.node(at, kill=own), leave, depth)
        self.edges.append((last, leave))
        return leave

    def block(self, body, proc, places, at, leave, depth):
        for kind, line, what, how in body:
            before = at = self.node(at)
            if kind == "mark":
                at = self.node(at, **{"gen" if how == "1" else "kill": [places[what]]})
            elif kind == "call" and depth < 3:
                at = self.call(what, [places[name] for name in how], at, depth + 1)
            elif kind == "call":
                at = self.node()
            else:
                last = self.block(what, proc, places, at, leave, depth)
                at = self.node(before)
                if how == "stop":
                    self.stops.append(self.node(last))
                else:
                    self.edges.append((last, leave if how else at if kind == "if" else before))
                continue
            self.points += [(line, "before", before, proc, places)]
            self.points += [(line, "after", at := self.node(at), proc, places)]
        return at

    def solve(self, problem):
        """Whether each fact holds, for each inlined copy of each side of a line."""
        live = self.reached([self.start], self.edges, lambda node: True)
        forward, must = "Forward" in problem, "Must" in problem
        edges = [edge if forward else edge[::-1] for edge in self.edges if edge[0] in live]
        boundary = [self.start] if forward else [self.end, *self.stops]
        known, found = {}, defaultdict(list)

        def holding(place):
            adds, removes = ({n for n in live if place in self.effects[n][i]} for i in (0, 1))
            if must:
                return live - self.reached([*removes, *boundary], edges, lambda n: n not in adds)
            return self.reached(adds, edges, lambda node: node not in removes)

        for line, side, node, proc, places in self.points:
            for name, place in places.items() if node in live else ():
                if place not in known:
                    known[place] = holding(place)
                scope = f"{proc}::" if name in FRAME else "shared::" * (name in GLOBALS)
                found[problem, line, side, scope + name].append(node in known[place])
        return {key: (all if must else any)(values) for key, values in found.items()}

    @staticmethod
    def reached(seeds, edges, passes):
        following, seen = defaultdict(list), set(seeds)
        for source, target in edges:
            following[source].append(target)
        for node in (queue := list(seen)):
            fresh = [each for each in following[node] if each not in seen and passes(each)]
            seen.update(fresh)
            queue += fresh
        return seen


def holding(tree, source, engine="duckdb", problems=PROBLEMS):
    tree.write(
        {"p.f90": source, "flow.dl": MARKS + "".join(map(INSTANCE.format, problems))}
    ).analyze()
    done = tree.command("run", "flow.dl", "--format", "json", "--engine", engine)
    assert done.stderr == ""
    return {tuple(row.values()) for row in json.loads(done.stdout)}


@both_engines
def test_exact_without_aliases_or_recursion_and_safe_with_them(tree, engine):
    programs = Programs(seed=1)
    for family in range(PROGRAMS):
        programs.add(family, tangled=family % 2)
    cases = [f"case ({n})\ncall p{n}x0(i + 0, i + 0)" for n in range(PROGRAMS)]
    main = ["program main", "select case (i)", *cases, "end select", "end\n"]

    found = holding(tree, "\n".join(programs.lines + main), engine)

    compared, exact = 0, 0
    for family in range(PROGRAMS):
        graph = Inlined(programs.bodies, f"p{family}x0")
        called = {point[3] for point in graph.points}
        is_exact = family % 2 == 0 and len(called) == 4
        exact += is_exact
        for problem in PROBLEMS:
            for key, holds in graph.solve(problem).items():
                if is_exact or holds == ("May" in problem):
                    compared += holds
                    assert (key in found) == holds, (key, programs.lines[key[1] - 1])
    assert compared > 100 * PROGRAMS
    assert exact
    print(f"{exact} of {PROGRAMS} programs were compared exactly")


MODERN = """\
module m
  integer :: g
contains
  subroutine by_value(v)
    integer, value :: v
    v = 2
  end
  subroutine part(x)
    integer :: x(3)
    x = 2
  end
  subroutine clear(x)
    x = 2
  end
  logical function resets()
    g = 2
    resets = .true.
  end
  subroutine twice(f)
    call f
  end
end
program main
  use m
  integer :: n, a(9)
  logical :: l
  n = 1
  a = 1
  g = 1
  x = 1
  call by_value(n)
  call part(a)
  l = l .and. resets()
  call clear(x)
  continue
  call inner
  continue
  call twice(inner)
  continue
contains
  subroutine inner
    n = 2
    x = 1
  end
end
"""


def test_copies_parts_functions_and_hosts(tree):
    found = holding(tree, MODERN, problems=PROBLEMS[:2])

    def names(problem, line):
        rows = (row for row in found if row[:3] == (problem, line, "before"))
        return " ".join(sorted(row[3].rpartition("::")[2] for row in rows))

    assert [names("ForwardMay", line) for line in (35, 37, 39)] == ["a g n", "a g x", "a g x"]
    assert [names("ForwardMust", line) for line in (35, 37, 39)] == ["n", "x", "x"]


POINTERS = """\
module m
  integer, pointer :: shared
contains
  subroutine through(q)
    integer, pointer :: q
    q = 1
    shared = 1
  end
  subroutine top
    integer, target :: a, b, c
    integer, pointer :: p
    p => a
    shared => b
    call through(p)
    continue
  end
end
"""


def test_a_callee_reaches_locals_through_pointers(tree):
    found = holding(tree, POINTERS, problems=PROBLEMS[:1])

    assert {row[3] for row in found if row[:3] == ("ForwardMay", 15, "before")} == {
        "m::shared",
        "m::top::a",
        "m::top::b",
        "m::top::p",
    }
