"""Holds a loop's verdict against what one run of the loop did."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from tests.solvers.execution.expressions import InvalidRunError, value_of

HIGHEST_DEGREE = 3
OPERATORS = ("+", "*", "min", "max", "iand", "ior", "ieor")


@dataclass(frozen=True)
class Treatment:
    kind: str
    """`shared`, `private`, `induction`, or the operator of a reduction."""
    copies_in: bool = False
    copies_out: bool = False


SHARED, INDUCTION = Treatment("shared"), Treatment("induction")
TREATMENTS = {
    SHARED,
    INDUCTION,
    *(Treatment("private", a, b) for a in (False, True) for b in (False, True)),
    *map(Treatment, OPERATORS),
}


class Trace:
    """One run of a program."""

    def __init__(self, machine):
        self.machine = machine
        self.places = defaultdict(list)
        for place, access in enumerate(machine.log):
            self.places[access.address].append(place)

    def is_read_from(self, address, place):
        """Is the value that `address` holds at `place` in the log ever read?"""
        places = self.places.get(address, ())
        following = bisect_left(places, place)
        return following < len(places) and self.machine.log[places[following]].written is None


class Observation:
    """One run of a loop."""

    def __init__(self, trace, loop):
        self.trace, self.loop = trace, loop
        self.trips = len(loop.starts) - 1
        self.touches = defaultdict(list)
        for iteration, (start, end) in enumerate(pairwise(loop.starts), 1):
            for access in trace.machine.log[start:end]:
                self.touches[access.address].append((iteration, access))

    def holds(self, condition):
        return condition is None or value_of(condition.lower())(self.loop.entry)

    def fault(self, address, treatment):
        """Why the element at `address` cannot be treated so, if it cannot."""
        touches = self.touches.get(address, ())
        writers = [iteration for iteration, access in touches if access.written is not None]
        if treatment == SHARED:
            is_conflict = writers and touches[0][0] != touches[-1][0]
            return "two iterations conflict" if is_conflict else None
        if treatment == INDUCTION:
            return None if self.is_polynomial(address) else "it is no polynomial"
        if treatment.kind != "private":
            is_updated = all(access.operator == treatment.kind for _, access in touches)
            return None if is_updated else "it is not only updated"
        firsts = dict(reversed(touches))
        exposed = [iteration for iteration, access in firsts.items() if access.written is None]
        if exposed and writers and writers[0] < max(exposed):
            return "a value flows between iterations"
        if exposed and not treatment.copies_in:
            return "a value from before the loop is read"
        if not self.trace.is_read_from(address, self.loop.starts[-1]):
            return None
        if writers and not treatment.copies_out:
            return "its value is read after the loop"
        if writers and writers[-1] != self.trips:
            return "the last iteration does not write the value that is read afterwards"
        if not writers and treatment.copies_out and not treatment.copies_in:
            return "copying out would destroy a value that is read afterwards"
        return None

    def is_polynomial(self, address):
        before = self.loop.entry.memory
        values = [before[address] if address < len(before) else None]
        last_writes = {n: a.written for n, a in self.touches[address] if a.written is not None}
        for iteration in range(1, self.trips + 1):
            values.append(last_writes.get(iteration, values[-1]))
        if None in values:
            return False
        for _ in range(HIGHEST_DEGREE + 1):
            values = [b - a for a, b in pairwise(values)]
        return not any(values)

    def treatments(self, verdict):
        first, last = verdict["firstprivate"], verdict["lastprivate"]
        names = [self.loop.index, *verdict["private"], *first, *last, *verdict["threadprivate"]]
        return (
            {name: Treatment("private", name in first, name in last) for name in names}
            | {name: Treatment(operator) for name, operator in verdict["reductions"].items()}
            | dict.fromkeys(verdict["inductions"], INDUCTION)
        )

    def addresses(self, name):
        """The loop's procedure may have no name of its own for a callee's work space."""
        if name in self.loop.entry.views:
            return self.loop.entry.views[name].addresses
        bare = name.rpartition(":")[2].rpartition("/")[2]
        return self.trace.machine.statics.get(bare, ())

    def contradictions(self, verdict):
        """Each way in which this run refutes a verdict that is not serial."""
        try:
            if not self.holds(verdict["condition"]) or not self.trips:
                return
        except (InvalidRunError, KeyError) as error:
            yield f"the condition cannot be evaluated: {error}"
            return
        if self.loop.disturbance:
            yield f"the loop runs `{self.loop.disturbance}`"
            return
        treatments = self.treatments(verdict)
        for address, names in self.copies(treatments, verdict["threadprivate"]).items():
            is_written = any(each.written is not None for _, each in self.touches.get(address, ()))
            if len(names) > 1 and is_written:
                yield f"{self.describe(address)} is in two places: {sorted(map(str, names))}"
            for name in names:
                treatment = treatments.get(name, SHARED)
                if fault := self.fault(address, treatment):
                    yield f"{self.describe(address)} is {treatment.kind}, but {fault}"

    def copies(self, treatments, threadprivate):
        """For each address, the variables whose copies hold it. None is the shared original.

        A clause reaches only what is named in the loop's own text, or passed down from there.
        """
        depth = self.loop.entry.depth
        everywhere = {address: name for name in threadprivate for address in self.addresses(name)}
        copies = {}
        for address, touches in self.touches.items():
            names = {access.route[depth].name for _, access in touches}
            copies[address] = {name if name in treatments else None for name in names}
            if address in everywhere:
                copies[address] = {everywhere[address]}
        for name, treatment in treatments.items():
            for address in self.addresses(name) if treatment.copies_out else ():
                copies.setdefault(address, {name})
        return copies

    def describe(self, address):
        owners = self.trace.machine.owners
        lines = sorted({access.line for _, access in self.touches.get(address, ())})
        return f"an element of `{owners[address]}` (lines {', '.join(map(str, lines))})"

    def possible_treatments(self):
        """For each variable that the loop writes, the treatments that this run does not refute."""
        owners = self.trace.machine.owners
        addresses = defaultdict(list)
        for address in self.touches:
            addresses[owners[address]].append(address)
        possible = {}
        for owner, own in addresses.items():
            writes = [a for each in own for _, a in self.touches[each] if a.written is not None]
            if writes:
                # A few iterations fit any polynomial, so ask for increments of one scalar too.
                counts = len(own) == 1 and all(each.operator == "+" for each in writes)
                possible[owner] = {
                    treatment
                    for treatment in (TREATMENTS if counts else TREATMENTS - {INDUCTION})
                    if not any(self.fault(each, treatment) for each in own)
                }
        return possible


def was_parallel(observations):
    """Did the loop repeat, and would one set of clauses have served in every run?"""
    if all(each.trips < 2 for each in observations):
        return False
    possible = {}
    for each in observations:
        for owner, treatments in each.possible_treatments().items():
            possible[owner] = possible.get(owner, TREATMENTS) & treatments
        if each.loop.disturbance or not all(possible.values()):
            return False
    return True
