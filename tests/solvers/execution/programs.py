"""Random Fortran programs whose loops are parallel, or only just not.

A program is a driver that reads its input, a kernel with loop nests, and the kernel's callees.
"""

import random
import re
from dataclasses import replace

from tests.solvers.execution.choices import Scope, Writer

# One COMMON block, as the driver and the kernel declare it, and then cut in other ways.
COMMON_LAYOUTS = [
    ("cs, cw(0:15)", ["cs"], ["cw"]),
    ("cs, cw(0:15)", ["cs"], ["cw"]),
    ("cv(0:16)", [], ["cv"]),
    ("cs, c0, ca(8), cb(7)", ["cs", "c0"], ["ca", "cb"]),
]
DUMMY_BOUNDS = ["*", "*", "0:*", "n", "0:n", "8", "n, *", "2, *", ":", "0:", "-1:", ":, :"]
SIGNATURE = "x, y, r, n, p, flag"


def indented(lines):
    return [f"  {line}" for line in lines]


def unit(kind, heading, lines):
    return [f"{kind} {heading}", *indented(lines), f"end {kind}"]


class Program(Writer):
    def __init__(self, number, attempt):
        super().__init__(f"{number} {attempt}")
        self.number = number
        self.units, self.internal, self.callees = [], [], []
        self.labels = 0

    def block(self, scope, most=2):
        """Some idioms, and now and then one of them inside another."""
        is_deep = len(scope.indices) >= (3 if scope.is_kernel else 2)
        weights = {
            self.assignment: 5,
            self.temporary: 3,
            self.reduction: 3,
            self.array_assignment: 1.5,
            self.branch: 1.5,
            self.departure: 0.8 * bool(scope.indices),
            self.induction: 2 * scope.is_kernel,
            self.work_array: 4 * (not is_deep),
            self.loop: 3 * (not is_deep),
            self.call: 4 * bool(scope.calls_left),
            self.internal_call: 0.5 * scope.is_kernel * bool(scope.calls_left),
        }
        count = self.random.randint(1, most)
        idioms = self.random.choices(list(weights), list(weights.values()), k=count)
        parts = [idiom(scope) for idiom in idioms]
        lines = [line for part in parts[1:] for line in part]
        places = [n for n, line in enumerate(lines) if not line.startswith((" ", "e"))]
        place = self.pick(0, *places)
        return lines[:place] + parts[0] + lines[place:]

    def enter(self, scope):
        index = ("i", "j", "l")[len(scope.indices)]
        inner = replace(scope, indices=(*scope.indices, index))
        bare = replace(inner, homes={})
        homes = {name: self.element(bare, name) for name in scope.data}
        if scope.indices and self.chance(0.7):
            outer = scope.indices[-1]
            for name in scope.data:
                linear = f"{index} + ({outer} - 1)*{self.pick(*scope.sizes, '6')}"
                homes[name] = scope.homes.get(name, homes[name])
                if scope.rank(name) == 2:
                    homes[name] = f"{name}({index}, {outer})"
                elif scope.is_kernel and self.chance(0.5):
                    homes[name] = f"{name}({linear})"
        return index, replace(inner, homes=homes)

    def loop(self, scope, body=None, bounds=None):
        index, inner = self.enter(scope)
        lines = body(inner) if body else self.block(inner, 2 + (not scope.indices))
        return [f"do {index} = {bounds or self.bounds(scope)}", *indented(lines), "end do"]

    def guarded(self, lines, condition):
        if len(lines) == 1 and not lines[0].startswith("if"):
            return [f"if ({condition}) {lines[0]}"]
        if self.chance(0.15):
            self.labels += 10
            return [
                f"if (.not. ({condition})) goto {self.labels}",
                *indented(lines),
                f" {self.labels} continue",
            ]
        return [f"if ({condition}) then", *indented(lines), "end if"]

    def branch(self, scope):
        if self.chance(0.5):
            return self.guarded(self.block(scope, 1), self.condition(scope))
        return self.either(scope, self.block(scope, 1), self.block(scope, 1))

    def either(self, scope, one, other):
        opening = f"if ({self.condition(scope)}) then"
        return [opening, *indented(one), "else", *indented(other), "end if"]

    def assignment(self, scope):
        return [f"{self.element(scope)} = {self.value(scope)}"]

    def define_and_use(self, scope, define, use):
        """Under branches that may or may not let the definition cover the use."""
        condition = self.condition(scope)
        match self.random.randrange(9):
            case 0:
                return self.guarded(define(), condition) + use
            case 1:
                return self.guarded(define(), condition) + self.guarded(use, condition)
            case 2:
                return self.either(scope, define(), define()) + use
            case 3 if self.chance(0.5):
                return use + define()
        return define() + use

    def temporary(self, scope):
        name = self.pick(*scope.scalars)
        if self.chance(0.25):
            is_wide = scope.is_kernel
            array = self.pick(*(each for each in scope.arrays if scope.rank(each) == 1))
            array = self.pick("a", "b") if is_wide else array
            use = [f"{array}({name}) = {self.value(scope)}"]
            return self.define_and_use(scope, lambda: [f"{name} = {self.subscript(scope)}"], use)

        def define(inner=scope):
            if len(inner.indices) < 2 and self.chance(0.15):
                return self.loop(inner, define)
            if inner.calls_left and self.chance(0.15):
                return self.call(inner, "set", r=name)
            return [f"{name} = {self.value(inner)}"]

        return self.define_and_use(scope, define, [f"{self.element(scope)} = {name} + 1"])

    def work_array(self, scope):
        name, size = self.pick(*scope.work), self.pick(*scope.sizes, "4")

        def fill(inner):
            place = inner.indices[-1] if self.chance(0.85) else self.subscript(inner, False)
            lines = [f"{name}({place}) = {self.value(inner)}"]
            return self.guarded(lines, self.condition(inner)) if self.chance(0.1) else lines

        def recur(inner):
            j = inner.indices[-1]
            return [f"{name}({j}) = {name}({j} - {self.pick(1, 1, 1, 0)}) + {self.operand(inner)}"]

        def consume(inner):
            j = inner.indices[-1]
            place = self.pick(j, j, j, j, f"{j} + 1", f"{size} - {j} + 1", f"({j} + 1)/2")
            return [f"{self.element(inner)} = {name}({place}) + 1"]

        def define():
            match self.random.randrange(9):
                case 0:
                    return [f"{name} = {self.operand(scope)}"]
                case 1:
                    return [f"{self.section(scope, name, size)} = {self.operand(scope)}"]
                case 2:
                    return [f"{name}(1) = 0", *self.loop(scope, recur, f"2, {size}")]
                case 3:
                    odd, even = f"1, {size}, 2", f"2, {size}, {self.pick(2, 2, 3)}"
                    return self.loop(scope, fill, odd) + self.loop(scope, fill, even)
                case 4 | 5 if scope.calls_left:
                    return self.call(scope, "fill", x=name, n=size)
            return self.loop(scope, fill, covering())

        def covering():
            return f"1, {size}" if self.chance(0.75) else None

        if self.chance(0.2):
            use = [f"{self.element(scope)} = sum({self.section(scope, name, size)})"]
        elif scope.calls_left and self.chance(0.25):
            use = self.call(scope, "gather", y=name, n=size, r=self.element(scope))
        else:
            use = self.loop(scope, consume, covering())
        return self.define_and_use(scope, define, use)

    def induction(self, scope):
        amount = self.pick("1", "1", "1", "2", "inc", "m", *scope.indices, self.operand(scope))
        step = [self.pick(*[f"k = k + {amount}"] * 6, f"k = k - {amount}", f"k = {amount} - k")]
        if self.chance(0.15):
            step = self.guarded(step, self.condition(scope))
        elif self.chance(0.08):
            return [self.pick("m = mod(m + 1, 5)", "inc = -inc", "flag = .not. flag", "k = 2*k")]
        name = self.pick("a", "b")
        use = [f"{name}({self.pick('k', 'k', 'k + 1')}) = {self.pick('k', '1', f'{name}(k) + 1')}"]
        return self.pick(step + use, use + step)

    def reduction(self, scope, target=None):
        work = self.pick(*scope.work)
        sparse = [f"{work}(idx({index}))" for index in scope.indices if scope.is_kernel]
        s = target or self.pick(*scope.scalars, *sparse, self.element(scope, work))
        x, section = self.operand(scope), self.section(scope, work, self.pick(*scope.sizes))
        forms = [f"{s} = {s} + {x}", f"{s} = {x} + {s} - 1", f"{s} = {s} - {x}"] * 2
        forms += [f"{s} = {name}({s}, {x})" for name in ("max", "min", "ior", "iand", "ieor")]
        forms += [f"{s} = {s}*sign(1, {x})", f"{s} = {x} - {s}", f"{s} = max({s} + 1, {x})"]
        forms += [f"if ({x} > {s}) {s} = {x}", f"if ({s} >= {x}) {s} = {x}"]
        forms += [f"if ({x} > {s}) {s} = {x} + 1", f"{section} = {section} + {x}"]
        if scope.calls_left and self.chance(0.2):
            return self.call(scope, "add", **self.pick({"r": s}, {"x": work}))
        return [self.pick(*forms), *(self.reduction(scope, s) if self.chance(0.15) else [])]

    def array_assignment(self, scope):
        size = self.pick(*scope.sizes, "2")
        target, source = (self.section(scope, self.pick(*scope.data), size) for _ in range(2))
        line = f"{target} = {self.pick(self.operand(scope), f'{source} + 1', f'{target}*2')}"
        return [f"where ({source} > 2) {line}" if self.chance(0.2) else line]

    def departure(self, scope):
        action = self.pick("exit", "cycle", "cycle", "return", "stop", "print *, 7")
        return [f"if ({self.condition(scope)}) {action}"]

    def actual(self, scope, bounds, size, name):
        """An actual argument for a dummy array with these `bounds`, if `name` can give one."""
        declared, rank = scope.arrays[name], scope.rank(name)
        if bounds == ":, :":
            i = self.subscript(scope, is_wide=False)
            return f"{name}(1:{size}, {i}:{i} + 1)" if rank == 2 else None
        if bounds.endswith(":"):
            whole = rank == 1 and "*" not in declared and self.chance(0.4)
            return name if whole else self.section(scope, name, f"({size} + 2)")
        if declared.endswith(":") or self.chance(0.2):
            return self.pick(name, self.section(scope, name, f"({size} + 2)"))
        i = self.pick(*scope.indices or ("1",))
        if name not in scope.data:
            return self.pick(name, name, f"{name}(1)", f"{name}(2)")
        start = f"1, {i}" if rank == 2 else f"({i} - 1)*{self.pick(size, size, '6')} + 1"
        return self.pick(name, self.element(scope, name), *[f"{name}({start})"] * 3)

    def call(self, scope, purpose="any", **given):
        size = given.get("n") or self.pick(*scope.sizes, "2", *scope.indices[:1])
        x = given.get("x") or self.pick(*scope.data)
        y = given.get("y") or self.pick(x, *scope.data, *["d"] * 3 * scope.is_kernel)
        fitting = [each for each in self.callees if each[0] == purpose]
        reused = self.pick(*fitting) if fitting and self.chance(0.5) else None
        actuals = [None]
        while None in actuals:
            bounds = reused[2] if reused else [self.pick(*DUMMY_BOUNDS) for _ in "xy"]
            actuals = [self.actual(scope, b, size, n) for b, n in zip(bounds, (x, y), strict=True)]
            reused = reused if None not in actuals else None
        if x == y and not any(each.endswith(":") for each in bounds) and self.chance(0.6):
            actuals = [x, x]
        name = reused[1] if reused else self.callee(purpose, bounds, scope.calls_left - 1)
        r = given.get("r") or self.pick(*scope.scalars)
        p = self.pick(*scope.indices or ("1",), self.subscript(scope, is_wide=False))
        flag = self.pick("flag", "flag", ".true.", ".false.", self.condition(scope))
        arguments = ", ".join([*actuals, r, size, p, flag])
        if name.startswith("fun"):
            return [f"t = {name}({arguments})", f"{self.element(scope)} = t"]
        return [f"call {name}({arguments})"]

    def callee(self, purpose, bounds, calls_left):
        members, scalars, arrays = self.pick(*COMMON_LAYOUTS)
        scope = Scope(
            dict(zip("xy", bounds, strict=True)) | dict.fromkeys(["w", "gw", *arrays], "8"),
            data=["x", "x", "y"] if purpose == "any" else ["y"],
            work=["w", "gw", *arrays],
            scalars=["t", "r", "gs", *scalars],
            sizes=["n"],
            calls_left=calls_left,
        )
        body = self.callee_body(scope, purpose)
        if self.chance(0.1):
            body = self.guarded(body, self.condition(scope))
        elif self.chance(0.1):
            body = [f"if ({self.condition(scope)}) return", *body]
        kind = "function" if purpose == "any" and self.chance(0.25) else "subroutine"
        name = f"{kind[:3]}{self.number}_{len(self.callees)}"
        has_module = kind == "function" or any(each.endswith(":") for each in bounds)
        is_saved = self.chance(0.08)
        declarations = [
            f"integer :: r, n, p, i, j, l{f', {name}' * (kind == 'function')}",
            f"integer :: x({bounds[0]}), y({bounds[1]}), w(0:9)",
            "integer, save :: t = 0" if is_saved else "integer :: t",
            "logical :: flag",
        ]
        if not is_saved:
            body.insert(0, "t = 1")
        if re.search(r"\bw\b", "\n".join(body)):
            body.insert(0, "w = 1")
        if kind == "function":
            body.insert(0, f"{name} = p")
        lines = unit(kind, f"{name}({SIGNATURE})", self.declared(declarations, members, body))
        self.units += unit("module", f"mod_{name}", ["contains", *lines]) if has_module else lines
        self.callees.append((purpose, name, bounds, has_module))
        return name

    def callee_body(self, scope, purpose):
        def own(inner, name):
            j = inner.indices[-1] if self.chance(0.85) else self.subscript(inner)
            return f"{name}({j}{', 1' * (inner.rank(name) == 2)})"

        def over_all(line):
            bounds = "1, n" if self.chance(0.8) else None
            return self.loop(scope, lambda inner: [line(inner)], bounds)

        match purpose:
            case "set":
                return [f"r = {self.pick('p', 'p + n', self.value(scope))}"]
            case "fill" if "*" not in scope.arrays["x"] and self.chance(0.3):
                return ["x = p"]
            case "fill":
                return over_all(lambda inner: f"{own(inner, 'x')} = {self.pick('p', 'i + p')}")
            case "gather":
                return ["r = 0", *over_all(lambda inner: f"r = r + {own(inner, 'y')}")]
            case "add" if self.chance(0.5):
                return self.reduction(scope, "r")
            case "add":
                return self.loop(scope, lambda inner: self.reduction(inner, own(inner, "x")))
        if self.chance(0.4):
            return over_all(lambda inner: f"{own(inner, 'x')} = {own(inner, 'y')} + p")
        return self.loop(scope) if self.chance(0.4) else self.block(scope)

    def internal_call(self, scope):
        inner = replace(scope, indices=(), homes={}, calls_left=0)
        name, lines = f"inner{len(self.internal)}", self.block(replace(inner, indices=("i",)), 1)
        lines = [line for line in lines if not line.endswith(("exit", "cycle"))]
        self.internal += unit("subroutine", f"{name}(i)", ["integer :: i, j, l", *lines])
        return [f"call {name}({self.pick(*scope.indices or ('1',))})"]

    def declared(self, declarations, members, body):
        text = "\n".join(body)
        used = [
            name for _, name, _, has_module in self.callees if has_module and f"{name}(" in text
        ]
        names = ", ".join(member.partition("(")[0] for member in members.split(", "))
        common = [f"integer :: {members}", f"common /block{self.number}/ {names}"]
        return [
            *(f"use mod_{name}" for name in [self.number, *used]),
            "implicit none",
            *declarations,
            *common,
            *body,
        ]

    def kernel(self):
        lead = self.pick("0:9, 0:9", "0:ld, 0:*", "0:ld, 0:9")
        arrays = dict.fromkeys("abd", "-12:44") | {"c": lead}
        work = ["w", "w", "cw", "gw", "z", *["e"] * self.chance(0.3)]
        scope = Scope(
            arrays | dict.fromkeys(work, "0:15"),
            data=["a", "b", "c"],
            work=work,
            scalars=["t", "t", "u", "s", "cs", "gs"],
            sizes=["n", "n", "m"],
            calls_left=2,
            is_kernel=True,
        )
        body = ["read *, w, t, u", self.pick("k = 0", "k = m"), "i = 0", "j = 0"]
        for _ in range(self.pick(1, 1, 2)):
            body += self.loop(scope)
            if self.chance(0.15):
                body += self.block(scope, 1)
            if self.chance(0.4):
                read_later = ["t", "u", "k", "i", "j", "w(1)", "w(m)", "w(1:m)", "w"]
                body.append(f"print *, {', '.join(self.random.sample(read_later, 2))}")
        declarations = [
            "integer :: n, m, inc, ld, s, t, u, i, j, k, l",
            f"integer :: a(-12:44), b(-12:44), c({lead}), d(-12:44), idx(0:9), z(0:15), w(0:15)",
            "logical :: flag",
        ]
        if "e" in work:
            declarations += ["integer :: e(0:9)", f"equivalence (w({self.pick(0, 1, 6)}), e)"]
        body += ["contains", *self.internal] if self.internal else []
        heading = f"kernel{self.number}(a, b, c, d, idx, z, s, n, m, inc, ld, flag)"
        return unit("subroutine", heading, self.declared(declarations, "cs, cw(0:15)", body))

    def driver(self):
        known = ["n = 5", "m = 3", "inc = 1", "ld = 9", "m = n", "n = max(n, 2)", "flag = .false."]
        body = ["read *, a, b, c, d, idx, z, s, n, m, inc, ld, flag, cs, cw, gs, gw"]
        body += [line for line in known if self.chance(0.12)]
        for _ in range(self.pick(1, 1, 1, 2)):
            b, m = ("a" if self.chance(0.1) else "b"), self.pick("m", "m", "m", "m", "m", "n")
            body.append(f"call kernel{self.number}(a, {b}, c, d, idx, z, s, n, {m}, inc, ld, flag)")
        others = ["z", "z(1)", "cs", "cw", "cw(2)", "gs", "gw", "gw(1:m)"]
        shown = ["a", "b", "c", "s", *(each for each in others if self.chance(0.2))]
        declarations = [
            "integer :: n, m, inc, ld, s",
            "integer :: a(-12:44), b(-12:44), c(0:9, 0:9), d(-12:44), idx(0:9), z(0:15)",
            "logical :: flag",
        ]
        body.append(f"print *, {', '.join(shown)}")
        lines = self.declared(declarations, "cs, cw(0:15)", body)
        return unit("subroutine", f"driver{self.number}", lines)


def generate(number, attempt=0):
    """The text of a program that starts at `driverNUMBER`. All its global names hold the number."""
    program = Program(number, attempt)
    rest = program.kernel() + program.driver()
    data = unit("module", f"mod_{number}", ["integer :: gs, gw(0:15)"])
    return "\n".join([*data, *program.units, *rest, ""])


def main_program(numbers):
    calls = [f"if (which == {number}) call driver{number}" for number in numbers]
    return "\n".join(unit("program", "main", ["read *, which", *calls])) + "\n"


def input_values(seed):
    """A function that gives `count` values for the variable `name`."""
    source = random.Random(seed)
    ranges = {"n": [0, 1, 2, 3, 4, 5, 5, 6, 6], "m": range(6), "inc": range(-2, 3)}
    ranges |= {"ld": [7, 8, 9], "flag": [False, True], "idx": range(1, 8)}

    def draw(name, count):
        return source.choices(ranges.get(name, range(-2, 9)), k=count)

    return draw
