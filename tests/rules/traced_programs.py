"""Random Fortran programs, each written twice: plainly, and with calls that trace its run.

A trace has one event a line:

    enter PROC, leave          a call starts, and returns
    name VAR ADDRESS VALUE     on entry, what the analyses call VAR is at ADDRESS
    at LINE                    the statement on this line of the plain text is next
    read ADDRESS, write ADDRESS
    free ADDRESS               a local variable ends
"""

import random
import re
from dataclasses import dataclass

RUNTIME = """
module tracing
  integer :: fuel = 150
  integer(8) :: seed
contains
  subroutine event(kind, n)
    character(*) kind
    print '(a, 1x, i0)', kind, loc(n)
  end subroutine
  subroutine wrote(n)
    print '(a, 1x, i0)', 'write', loc(n)
    if (abs(n) > 10000) stop
  end subroutine
  subroutine show(name, n)
    character(*) name
    print '(a, 1x, a, 2(1x, i0))', 'name', name, loc(n), n
  end subroutine
  integer function copy(n)
    copy = n
  end function
  subroutine at(line)
    fuel = fuel - 1
    if (fuel < 0) stop
    print '(a, 1x, i0)', 'at', line
  end subroutine
end module
integer function idraw(n)
  use tracing
  seed = mod(seed * 48271_8 + 11, 2147483647_8)
  idraw = int(mod(seed / 64, int(n, 8)))
end
"""

PLAIN_RUNTIME = """
integer function idraw(n)
  read *, idraw
  idraw = mod(idraw, n)
end
"""

LAYOUTS = [
    {"c1": 1, "c2": 1, "c3": 1, "c4": 1},
    {"v": 2, "d3": 1, "d4": 1},
    {"e1": 1, "w": 3},
    {"v": 2, "u": 2},
    {"w": 4},
]
MODULE_VARIABLES = ["g1", "g2", "g3"]
LOCALS = ["t1", "t2", "i1", "i2"]
_VARIABLE = re.compile(r"\b(?:[vwu]\(\d\)|[abks]\b|[cdegti]\d\b)")
_ROUTINES = 4


class Texts:
    """The two texts, as they grow."""

    def __init__(self):
        self.plain = PLAIN_RUNTIME.splitlines()
        self.traced = RUNTIME.splitlines()

    def add(self, *lines):
        self.plain += lines
        self.traced += lines

    def trace(self, *lines):
        self.traced += lines

    def run(self, line, reads="", writes=()):
        """A statement that reads the variables in the expression `reads`."""
        self.trace(f"call at({len(self.plain) + 1})")
        self.trace(*(f"call event('read', {name})" for name in _VARIABLE.findall(reads)))
        self.add(line)
        self.trace(*(f"call wrote({name})" for name in writes))


def generate(seeds):
    """The plain and the traced text. The traced program reads a seed of these, and one for data."""
    texts = Texts()
    for seed in seeds:
        _Program(texts, seed).write()
    texts.add("program main")
    texts.trace("use tracing")
    texts.plain.append("read *, number")
    texts.trace("read *, number, seed")
    texts.add("select case (number)")
    for seed in seeds:
        texts.add(f"case ({seed})", f"call p{seed}_start()")
    texts.add("end select", "end")
    return "\n".join(texts.plain) + "\n", "\n".join(texts.traced) + "\n"


def _cells(name, size):
    return [name] if size == 1 else [f"{name}({index + 1})" for index in range(size)]


class _Program:
    def __init__(self, texts, seed):
        self.texts = texts
        self.random = random.Random(seed)
        self.prefix = f"p{seed}"
        self.alternate = [self.random.random() < 0.2 for _ in range(_ROUTINES)]
        self.favorite = [self.random.choice(["7", "-3", "five", "-five"]) for _ in range(_ROUTINES)]

    def write(self):
        texts, prefix = self.texts, self.prefix
        texts.add(f"module {prefix}", "integer, parameter :: five = 5", "integer :: g1, g2, g3 = 9")
        texts.add("end module")
        # The first declaration names the pieces of the block.
        texts.add(f"block data {prefix}_data", "implicit integer (a-z)", self.common(LAYOUTS[0]))
        texts.add("data c4 /-4/", "end")
        self.write_helpers()
        _Routine(self, -1).write()
        for number in range(_ROUTINES):
            _Routine(self, number).write()

    def common(self, layout):
        members = (name if size == 1 else f"{name}({size})" for name, size in layout.items())
        return f"common /{self.prefix}_block/ {', '.join(members)}"

    def write_helpers(self):
        texts, prefix = self.texts, self.prefix
        texts.add(f"subroutine {prefix}_pair(x)")
        texts.trace("use tracing")
        texts.add("integer x(2)", "x = 2")
        texts.trace("call wrote(x(1))", "call wrote(x(2))")
        texts.add("end")
        texts.trace(f"subroutine {prefix}_show()", "use tracing", f"use {prefix}")
        texts.trace("implicit integer (a-z)", self.common(LAYOUTS[0]))
        texts.trace(*(f"call show('{prefix}::{name}', {name})" for name in MODULE_VARIABLES))
        texts.trace(*(f"call show('/{prefix}_block/{name}', {name})" for name in LAYOUTS[0]))
        texts.trace("end")


@dataclass
class _Routine:
    """Number -1 starts the program. The others have dummies `a`, `b` and, to read only, `k`."""

    program: _Program
    number: int

    def __post_init__(self):
        self.texts, self.random = self.program.texts, self.program.random
        self.is_start = self.number < 0
        self.name = f"{self.program.prefix}_{'start' if self.is_start else self.number}"
        self.layout = LAYOUTS[0] if self.is_start else self.random.choice(LAYOUTS)
        self.arrays = {name: size for name, size in self.layout.items() if size > 1}
        cells = [cell for name, size in self.layout.items() for cell in _cells(name, size)]
        shared = self.random.sample([*cells, *MODULE_VARIABLES], self.random.randint(0, 4))
        self.dummies = [] if self.is_start else ["a", "b", "k"]
        self.writable = [*shared, *self.dummies[:2] * 2, "t1", "t2", "s"]
        self.readable = [*self.writable, *self.random.sample(cells, 1), "g3", *self.dummies[2:] * 3]
        self.length = self.random.randint(2, 6)
        self.has_alternate = not self.is_start and self.program.alternate[self.number]

    def write(self):
        texts, prefix = self.texts, self.program.prefix
        dummies = ", ".join(self.dummies + ["*"] * self.has_alternate)
        texts.add(f"recursive subroutine {self.name}({dummies})", f"use {prefix}")
        texts.trace("use tracing")
        texts.add("implicit integer (a-z)", self.program.common(self.layout), "data s /1/")
        texts.trace(f"print '(a)', 'enter {self.name}'", f"call {prefix}_show()")
        for name in [*self.dummies, "s", *LOCALS]:
            texts.trace(f"call show('{self.name}::{name}', {name})")
        for name in ["t1", "t2", *["g1", "g2", "c1", "c2", "c3"] * self.is_start]:
            value = self.random.choice(["idraw(9)", "3", "-7", "five"])
            texts.run(f"{name} = {value}", writes=[name])
        for position in range(1, self.length + 1):
            self.position = position
            texts.add(f"{position} continue")
            if self.is_start and position % 2:
                self.call([])
            else:
                self.statement([], 0)
        texts.add(f"{self.length + 1} continue")
        self.leave("end")

    def leave(self, statement):
        self.texts.trace(
            *(f"call event('free', {name})" for name in LOCALS), "print '(a)', 'leave'"
        )
        self.texts.add(statement)

    def statement(self, indices, depth):
        simple = [self.assign] * 6 + [self.call] * 3 + [self.assign_array] * 2 + [self.jump] * 2
        if depth < 2 and self.random.random() < 0.3:
            self.random.choice([self.branch, self.loop])(indices, depth + 1)
        else:
            self.random.choice(simple)(indices)

    def block(self, indices, depth):
        for _ in range(self.random.randint(1, 2)):
            self.statement(indices, depth)

    def expression(self, indices):
        one, other = (self.random.choice(self.readable + indices) for _ in range(2))
        small = self.random.choice(["2", "3", "(-2)", "five"])
        return self.random.choice(
            [
                *("4", "-7", "five", "idraw(5)", one, f"{one} + {other}", f"{one} - {small}"),
                *(f"{one} * {small}", f"({one} - 8) / {small}", f"mod(-{one}, {small})"),
            ]
        )

    def assign(self, indices):
        target, value = self.random.choice(self.writable), self.expression(indices)
        self.texts.run(f"{target} = {value}", value, [target])

    def assign_array(self, indices):
        if not self.arrays:
            self.assign(indices)
            return
        name, size = self.random.choice(list(self.arrays.items()))
        if self.random.random() < 0.3:
            self.texts.run(f"{name} = 6", writes=_cells(name, size))
        else:
            self.texts.run(f"call {self.program.prefix}_pair({name})")

    def call(self, indices):
        later = range(self.number + 1, _ROUTINES)
        recurses = not self.is_start and (not later or self.random.random() < 0.15)
        if recurses and self.random.random() < 0.6:
            self.assign(indices)
            return
        callee = self.random.randrange(_ROUTINES) if recurses else self.random.choice(later)
        is_usual = self.random.random() < 0.6
        last = self.program.favorite[callee] if is_usual else self.expression(indices)
        actuals = [self.random.choice(self.writable), self.random.choice(self.writable), last]
        actuals += [f"*{self.later_label()}"] * self.program.alternate[callee]
        if recurses:
            self.texts.run("if (idraw(3) == 0) then")
        self.texts.run(
            f"call {self.program.prefix}_{callee}({', '.join(actuals)})",
            "" if _VARIABLE.fullmatch(last) else last,
        )
        if not _VARIABLE.fullmatch(last):
            # Equal literals share one address, which would make them look like one variable.
            actuals[2] = f"copy({last})"
            self.texts.traced[-1] = f"call {self.program.prefix}_{callee}({', '.join(actuals)})"
        if recurses:
            self.texts.add("end if")

    def later_label(self):
        return self.random.randint(self.position + 1, self.length + 1)

    def test(self, indices):
        variable = self.random.choice(self.readable + indices)
        condition = self.random.choice(["idraw(2) == 0", f"{variable} > 2", f"{variable} == 7"])
        self.texts.run(f"if ({condition}) then", condition)

    def jump(self, indices):
        kind = self.random.choice(["back", "forward", "forward", "return", "stop"])
        if kind in ("back", "stop"):
            self.texts.run("if (idraw(3) == 0) then")
        else:
            self.test(indices)
        if kind == "return":
            self.leave("return 1" if self.has_alternate else "return")
        elif kind == "stop":
            self.texts.add("stop")
        else:
            back = self.random.randint(1, self.position)
            self.texts.add(f"goto {back if kind == 'back' else self.later_label()}")
        self.texts.add("end if")

    def branch(self, indices, depth):
        self.test(indices)
        self.block(indices, depth)
        if self.random.random() < 0.6:
            self.texts.add("else")
            self.block(indices, depth)
        self.texts.add("end if")

    def loop(self, indices, depth):
        index, variable = f"i{depth}", self.random.choice(self.readable)
        bounds = self.random.choice(
            ["1, 2", "2, 1", "2, 1, -1", "1, 2, -1", "1, idraw(3)", f"1, min({variable}, 3)"]
        )
        self.texts.run(f"do {index} = {bounds}", bounds, [index])
        self.block([*indices, index], depth)
        self.texts.add("end do")
