"""How often control passes the slots, by the profile or by the static estimates."""

from collections import Counter, defaultdict
from functools import cache

from factran.solvers.remaps.bodies import RESTARTED, Point
from factran.solvers.remaps.program import Program


class Costs:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._passes = cache(self._of_procedure)

    def of_statement(self, stmt: str) -> float:
        return float(self._program.facts.value("executions", stmt) or 0)

    def of_slot(self, slot: Point) -> float:
        return self._passes(self._program.proc(slot.stmt))[slot]

    def _of_procedure(self, proc: str) -> defaultdict[Point, float]:
        body = self._program.bodies.of(proc)
        ways = Counter((route.stmt, route.to) for route in body.routes)
        found: defaultdict[Point, float] = defaultdict(float)
        for route in body.routes:
            runs = self.of_statement(route.stmt)
            if body.statements[route.stmt].kind in RESTARTED:
                runs = max(runs - self.of_statement(body.last[route.stmt]), 0)
            edges = self._program.facts.of("edge_probability", route.chooser)
            chance = sum(probability for to, probability in edges if to == route.to)
            for point in route.points:
                found[point] += runs * chance / ways[route.stmt, route.to]
        return found
