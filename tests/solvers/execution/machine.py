"""Runs the generated programs, and logs each read and write of each element."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from math import prod
from typing import NamedTuple

from tests.solvers.execution.expressions import (
    Elements,
    InvalidRunError,
    key_of,
    split,
    update_operator,
    value_of,
)

LARGEST_VALUE = 10**6
LONGEST_LOG = 12_000
COMMON_SIZE = 100


class Known(NamedTuple):
    """How one call on the stack knows a variable."""

    name: str | None
    origin: object
    """Two names with one origin are the same variable, for all to see."""


class View(NamedTuple):
    addresses: range | list
    lowers: tuple
    extents: tuple
    route: tuple
    """A `Known` for each depth of the stack."""

    def inquire(self, what, dimension=None):
        if dimension is None:
            return prod(self.extents)
        lower, extent = self.lowers[dimension - 1], self.extents[dimension - 1]
        lower = lower if extent else 1
        return {"size": extent, "lbound": lower, "ubound": lower + extent - 1}[what]

    def select(self, subscripts):
        """The addresses of a designator, and its shape."""
        if not subscripts:
            return self.addresses, self.extents
        offsets, shape, stride = [0], [], 1
        for subscript, lower, extent in zip(subscripts, self.lowers, self.extents, strict=True):
            chosen = [subscript]
            if isinstance(subscript, slice):
                first = lower if subscript.start is None else subscript.start
                last = lower + extent - 1 if subscript.stop is None else subscript.stop
                chosen = steps(first, last, 1 if subscript.step is None else subscript.step)
                shape.append(len(chosen))
            if not all(0 <= each - lower < extent for each in chosen):
                raise InvalidRunError("a subscript out of bounds")
            offsets = [offset + (each - lower) * stride for each in chosen for offset in offsets]
            stride *= extent
        if offsets and max(offsets) >= len(self.addresses):
            raise InvalidRunError("past the end of the actual argument")
        return [self.addresses[offset] for offset in offsets], tuple(shape)


def steps(first, last, step=1):
    if step == 0:
        raise InvalidRunError("a step of zero")
    return range(first, last + (1 if step > 0 else -1), step)


class Access(NamedTuple):
    address: int
    written: int | None
    """The new value, or None for a read."""
    route: tuple
    line: int
    operator: str | None = None
    """That of the update which this is a part of."""


@dataclass
class Frame:
    views: dict
    depth: int
    memory: list
    log: list
    line: int = 0

    def __getitem__(self, key):
        view = self.views[key[0]]
        addresses, shape = view.select(key[1:])
        values = [self.memory[address] for address in addresses]
        if None in values:
            raise InvalidRunError("an undefined value")
        self.log.extend(Access(address, None, view.route, self.line) for address in addresses)
        return Elements(values) if shape else values[0]

    def store(self, view, addresses, values):
        if max(map(abs, values), default=0) > LARGEST_VALUE or len(self.log) > LONGEST_LOG:
            raise InvalidRunError("too large")
        for address, value in zip(addresses, values, strict=True):
            self.memory[address] = value
            self.log.append(Access(address, value, view.route, self.line))


@dataclass
class LoopRun:
    line: int
    index: str
    entry: Frame
    """With a copy of the memory as the loop found it."""
    starts: list = field(default_factory=list)
    """Where in the log each iteration starts, and then where the last one ends."""
    disturbance: str | None = None


class JumpError(Exception):
    pass


class Machine:
    """One run of procedure `start`. `draw(name, count)` gives the values that a READ finds."""

    def __init__(self, units, start, draw):
        self.units, self.draw = units, draw
        self.memory, self.owners, self.log = [], [], []
        self.inputs, self.outputs, self.loops = [], [], []
        self.areas, self.statics, self.frames, self.running = {}, {}, {}, []
        self.has_aliases = False
        try:
            self.invoke(start, [], Frame({}, -1, self.memory, self.log))
        except JumpError as jump:
            assert jump.args == ("stop",)

    def allocate(self, owner, size):
        self.memory += [None] * size
        self.owners += [owner] * size
        return range(len(self.memory) - size, len(self.memory))

    def area(self, name, size):
        if name not in self.areas:
            self.areas[name] = self.allocate(name, size)
        return self.areas[name]

    def declare(self, name, frame, actuals):
        unit, is_module = self.units[name], name.startswith("mod")
        for text in unit.declarations:
            keyword, rest = re.match(r"(\w+)(.*)", text).groups()
            if keyword == "use":
                self.declare(rest.strip(), frame, {})
            elif keyword == "common":
                _, block, members = rest.split("/")
                self.overlay(frame, split(members), self.area(block, COMMON_SIZE), block)
            elif keyword == "equivalence":
                element, inner = split(rest.strip()[1:-1])
                outer, *subscripts = key_of(element)(frame)
                [start], _ = frame.views[outer].select(subscripts)
                self.overlay(frame, [inner], range(start, frame.views[outer].addresses.stop))
            else:
                for entity in split(rest.partition("::")[2]):
                    is_static = is_module or "save" in rest
                    self.declare_entity(entity, frame, actuals, name if is_static else None)

    def overlay(self, frame, names, addresses, block=None):
        for name in names:
            view = frame.views[name]
            size = len(view.addresses)
            route = route_to(name, block, frame.depth) if block else view.route
            frame.views[name] = view._replace(addresses=addresses[:size], route=route)
            if block:
                self.statics[name] = addresses[:size]
                self.owners[addresses.start : addresses.start + size] = [name] * size
            addresses = addresses[size:]

    def declare_entity(self, entity, frame, actuals, keeper):
        name, bounds, initial = re.fullmatch(r"(\w+)(?:\((.*)\))?(?: = (.*))?", entity).groups()
        actual, lowers, extents = actuals.get(name), [], []
        for dimension, bound in enumerate(split(bounds or "")):
            lower, _, upper = bound.rpartition(":")
            lowers.append(value_of(lower or "1")(frame))
            if upper in ("", "*"):
                extents.append(len(actual.addresses) if upper else actual.extents[dimension])
            else:
                extents.append(max(value_of(upper)(frame) - lowers[-1] + 1, 0))
        size = prod(extents)
        if actual:
            if size > len(actual.addresses) and "*" not in (bounds or ""):
                raise InvalidRunError("a dummy argument larger than its actual")
            addresses, route = actual.addresses[:size], actual.route
        elif keeper:
            addresses = self.statics[name] = self.area(f"{keeper}::{name}", size)
            route = route_to(name, addresses, frame.depth)
        else:
            addresses = self.allocate(name, size)
            route = route_to(name, object(), frame.depth)
        if initial and self.memory[addresses[0]] is None:
            self.memory[addresses[0]] = value_of(initial)(frame)
        frame.views[name] = View(addresses, tuple(lowers), tuple(extents), route)

    def bind(self, text, dummy, frame, origins):
        if not (key := key_of(text)):
            addresses = self.allocate(dummy, 1)
            self.memory[-1] = value_of(text)(frame)
            return View(addresses, (), (), route_to(dummy, object(), frame.depth + 1))
        name, *subscripts = key(frame)
        view = frame.views[name]
        addresses, shape = view.select(subscripts)
        if subscripts and not shape:
            addresses = view.addresses[view.addresses.index(addresses[0]) :]
        origin = origins.setdefault(text, object()) if subscripts else view.route[-1].origin
        return View(addresses, (), shape, (*view.route, Known(dummy, origin)))

    def invoke(self, name, arguments, caller):
        unit, origins = self.units[name], {}
        actuals = {
            dummy: self.bind(text, dummy, caller, origins)
            for text, dummy in zip(arguments, unit.dummies, strict=True)
        }
        frame = self.frames[name] = Frame({}, caller.depth + 1, self.memory, self.log, caller.line)
        if unit.host in self.frames:
            for each, view in self.frames[unit.host].views.items():
                route = route_to(each, view.route[-1].origin, frame.depth)
                frame.views[each] = view._replace(route=(*view.route[:-1], *route[-2:]))
        start = len(self.log)
        self.declare(name, frame, actuals)
        try:
            self.run(unit.body, frame)
        except JumpError as jump:
            if jump.args != ("return",):
                raise
        finally:
            if actuals:
                self.check_overlap(frame.depth, self.log[start:], actuals.values())
        return frame

    def check_overlap(self, depth, accesses, actuals):
        """Arguments may overlap only where the call plainly shows it."""
        names = defaultdict(set)
        for each in accesses:
            names[each.address].add(each.route[depth])
        for actual in actuals:
            # A compiler may copy a scattered section in and out, as a whole.
            if actual.extents and is_scattered(actual.addresses):
                for address in actual.addresses:
                    names[address].add(actual.route[depth])
        for address in {each.address for each in accesses if each.written is not None}:
            if len({known.origin for known in names[address]}) > 1:
                raise InvalidRunError("arguments that overlap")
            self.has_aliases |= len(names[address]) > 1

    def run(self, block, frame):
        awaited = None
        for statement in block:
            if awaited and statement.parts != awaited:
                continue
            awaited, frame.line = None, statement.line
            try:
                getattr(self, f"run_{statement.kind}")(statement, frame)
            except JumpError as jump:
                awaited = (jump.args[0].removeprefix("goto "),)
                if not any(each.kind == "label" and each.parts == awaited for each in block):
                    raise

    def run_do(self, statement, frame):
        index, bounds = statement.parts
        values = steps(*(value_of(each)(frame) for each in split(bounds)))
        view = frame.views[index]
        entry = Frame(frame.views, frame.depth, self.memory[:], [])
        loop = LoopRun(statement.line, index, entry)
        self.loops.append(loop)
        self.running.append(loop)
        try:
            for value in values:
                loop.starts.append(len(self.log))
                frame.line = statement.line
                frame.store(view, view.addresses, [value])
                try:
                    self.run(statement.blocks[0], frame)
                except JumpError as jump:
                    if jump.args != ("cycle",):
                        raise
            frame.store(view, view.addresses, [values.start + len(values) * values.step])
        except JumpError as jump:
            loop.disturbance = jump.args[0]
            if jump.args != ("exit",):
                raise
        finally:
            self.running.pop().starts.append(len(self.log))

    def run_block_if(self, statement, frame):
        self.run(statement.blocks[not value_of(statement.parts[0])(frame)], frame)

    def run_if(self, statement, frame):
        start, [guarded] = len(self.log), statement.blocks[0]
        self.run_block_if(statement, frame)
        if guarded.kind == "assignment":
            operator = update_operator(*guarded.parts, statement.parts[0])
            if operator:
                name, *subscripts = key_of(guarded.parts[0])(Frame(**vars(frame) | {"log": []}))
                self.mark_update(start, frame.views[name].select(subscripts)[0], operator)

    def run_where(self, statement, frame):
        self.run_assignment(statement.blocks[0][0], frame, value_of(statement.parts[0])(frame))

    def run_assignment(self, statement, frame, mask=None):
        target, value = statement.parts
        name, *subscripts = key_of(target)(frame)
        view, start = frame.views[name], len(self.log)
        addresses, _ = view.select(subscripts)
        result = value_of(value)(frame)
        values = result if isinstance(result, Elements) else [result] * len(addresses)
        chosen = [n for n in range(len(addresses)) if mask is None or mask[n]]
        frame.store(view, [addresses[n] for n in chosen], [values[n] for n in chosen])
        if operator := update_operator(target, value):
            self.mark_update(start, addresses, operator)

    def mark_update(self, start, addresses, operator):
        """A second read of the target is no part of the update."""
        reads, writes = set(addresses), set(addresses)
        for place, each in enumerate(self.log[start:], start):
            unseen = reads if each.written is None else writes
            if each.address in unseen:
                unseen.remove(each.address)
                self.log[place] = each._replace(operator=operator)

    def run_call(self, statement, frame):
        self.invoke(statement.parts[0], split(statement.parts[1]), frame)

    def run_function(self, statement, frame):
        target, name, arguments = statement.parts
        result = self.invoke(name, split(arguments), frame)[name,]
        frame.store(frame.views[target], frame.views[target].addresses, [result])

    def run_read(self, statement, frame):
        for name in split(statement.parts[0]):
            view = frame.views[name]
            values = self.draw(name, len(view.addresses))
            frame.store(view, view.addresses, values)
            self.inputs += values
        self.inputs.append("\n")

    def run_print(self, statement, frame):
        for item in split(statement.parts[0]):
            value = value_of(item)(frame)
            self.outputs += value if isinstance(value, Elements) else [value]
        for loop in self.running:
            loop.disturbance = "output"

    def run_jump(self, statement, frame):
        raise JumpError(*statement.parts)

    def run_label(self, statement, frame):
        pass


def route_to(name, origin, depth):
    return (*[Known(None, origin)] * depth, Known(name, origin))


def is_scattered(addresses):
    return isinstance(addresses, list) and any(b != a + 1 for a, b in pairwise(addresses))
