"""Placement keeps the behaviour of generated programs, and never makes a run remap more.

FACTRAN_SEEDS gives the number of programs. Each holds several independent cases, and its arguments
choose a case and the decisions of its branches.
"""

import os
import random
import textwrap

import pytest

SEEDS = range(int(os.environ.get("FACTRAN_FIRST_SEED", 0)), int(os.environ.get("FACTRAN_SEEDS", 1)))
CASES, INPUTS = 3, 8
LEVELS = ("pure-1step", "pure", "full-1step", "full")
MAPPINGS = ("(block,*)", "(*,block)", "(cyclic,*)")

COMMON = """\
module dice
integer :: state = 1, depth = 0
contains
integer function roll(sides)
integer :: sides
state = mod(state*1103 + 12345, 32749)
roll = mod(state/7, sides)
end function
subroutine show(probe)
real :: probe(4,4)
!hpf$ template wide(9,4)
!hpf$ distribute wide(block,*)
!hpf$ align probe(i,j) with *wide(2*i,j)
print *, nint(probe(2,2))
end subroutine
end module"""


class Case:
    """A module of arrays and procedures, which call later ones and at times an earlier one."""

    def __init__(self, number, rng):
        self.number, self.rng, self.labels = number, rng, iter(range(10, 9999, 10))
        self.count = rng.randint(2, 4)
        self.dummies = [None] + [rng.random() < 0.5 for _ in range(self.count - 1)]
        self.favourite = rng.randrange(3)

    def lines(self):
        rng, n = self.rng, self.number
        yield from (f"module case{n}", "use dice", "implicit none")
        yield from ("real :: a(4,4) = 1, b(4,4) = 2, s = 0", "integer :: k = 2, u = 1")
        yield "real :: c(4,4) = 0, log(3)"
        yield from rng.choice([
            [f"!hpf$ distribute a{self.mapping()}", f"!hpf$ distribute b{self.mapping()}"],
            [f"!hpf$ distribute {self.mapping()} :: a, b"],
            [f"!hpf$ distribute a{self.mapping()}", "!hpf$ align b(i,j) with a(i,j)"],
            [f"!hpf$ distribute a{self.mapping()}", "!hpf$ align b(i,j) with a(j,5-i)"],
            [f"!hpf$ distribute a{self.mapping()}", "!hpf$ align b(i,j) with a(j,i)"],
        ])  # fmt: skip
        yield "contains"
        for kernel, mapping in enumerate([*MAPPINGS, "(cyclic(k),*)"]):
            yield from (f"subroutine kernel{kernel}(x)", "real :: x(4,4)")
            yield from (f"!hpf$ distribute x{mapping}", "x = mod(x + 3, 17.0)", "call show(x)")
            yield "end subroutine"
        yield from ("real function total(x)", "real :: x(4,4)")
        yield from (f"!hpf$ distribute x{self.mapping()}", "total = x(3,3)", "end function")
        for proc in range(self.count):
            yield from self.procedure(proc)
        yield "end module"

    def mapping(self):
        return MAPPINGS[self.kernel()]

    def kernel(self):
        return self.favourite if self.rng.random() < 0.6 else self.rng.randrange(3)

    def procedure(self, proc):
        rng, has_dummy = self.rng, self.dummies[proc]
        self.proc, self.arrays = proc, ["a", "a", "b", "w"]
        yield f"recursive subroutine p{proc}{'(y)' if has_dummy else ''}"
        yield from ("integer :: i0, i1, i2, n0, n1, n2", "real :: w(4,4), v(4,4), v0(4,4), t")
        yield from (f"!hpf$ distribute {rng.choice(MAPPINGS)} :: w, v0", "!hpf$ align v with v0")
        if has_dummy:
            self.arrays = rng.choice([["y"], [*self.arrays, "y", "y", "y"]])
            yield "real :: y(4,4)"
            mapping = rng.choice(MAPPINGS)
            declarations = ["inherit y", f"distribute y{mapping}", f"distribute y *{mapping}"]
            yield from [f"!hpf$ {rng.choice(declarations)}"] * (rng.random() < 0.8)
        yield from ("w = 3; v = 4", "t = 0", "i0 = 7")
        yield from self.block(0, rng.randint(1, 5), in_loop=False)
        yield from ["print *, nint(t), i0"] * (rng.random() < 0.3)
        yield "end subroutine"

    def block(self, depth, size, in_loop):
        for _ in range(size):
            if depth < 3 and self.rng.random() < 0.4 - 0.1 * depth:
                yield from self.construct(depth, in_loop)
            else:
                yield from self.action(in_loop)

    def action(self, in_loop):
        rng, array = self.rng, self.rng.choice(self.arrays)
        guard = "if (roll(2) == 0) " * (rng.random() < 0.2)
        match rng.choices(range(8), [5, 6, 3, 5, 2, 2, 1, 1])[0]:
            case 0 if array == "w" and rng.random() < 0.1:
                yield f"!hpf$ realign v(i,j) with {rng.choice(['w(j,i)', 'v0(i,j)'])}"
                yield "call show(v)"
            case 0 if array != "b":
                varying = f"(cyclic({rng.choice(['k', 'k + 1'])}),*)"
                mapping = varying if rng.random() < 0.25 else self.mapping()
                yield f"!hpf$ redistribute {array}{mapping}"
            case 0 | 1:
                yield f"{guard}call kernel{3 if rng.random() < 0.1 else self.kernel()}({array})"
            case 2:
                yield f"{guard}call show({array})"
            case 3:
                yield from self.call(guard)
            case 4:
                widths = ["k = 3", "k = mod(u, 3) + 1", "k = roll(3) + 1", "k = mod(i0, 3) + 1"]
                yield rng.choice([*widths, "u = u + 1", "t = k"])
            case 5:
                element = f"{array}(mod(i0, 4) + 1,1)"
                scalars = [f"t = {element}", f"s = s + {array}(1,2)", "t = t + k"]
                arrays = [f"c = {array}", f"w = {array} + t", f"log(k) = {element}", "s = c(2,2)"]
                yield rng.choice(scalars + arrays)
                yield from [f"s = total({array}); u = u + 2"] * (rng.random() < 0.3)
            case 6:
                yield "print *, nint(s), k, u"
            case 7:
                leaves = ["return", "return", "stop", *["exit", "cycle"] * 2 * in_loop]
                yield f"if (roll(4) == 0) {rng.choice(leaves)}"

    def call(self, guard):
        rng = self.rng
        is_back = self.proc == self.count - 1 or rng.random() < 0.1
        if is_back and rng.random() < 0.7:
            return
        callee = (
            rng.randrange(self.proc + 1) if is_back else rng.randrange(self.proc + 1, self.count)
        )
        actual = rng.choice(["w", *self.arrays[-2:], rng.choice(self.arrays)])
        call = f"call p{callee}{f'({actual})' if self.dummies[callee] else ''}"
        if is_back:
            yield from ("if (depth < 3) then", "depth = depth + 1", call, "end if")
        else:
            yield guard + call

    def construct(self, depth, in_loop):
        rng, index, limit = self.rng, f"i{depth}", f"n{depth}"

        def body(is_loop=True):
            return self.block(depth + 1, rng.randint(1, 3), is_loop)

        match rng.randrange(10):
            case 0 | 1:
                yield from ("if (roll(2) == 0) then", *body(in_loop))
                yield from (
                    ("else if (roll(2) == 0) then", *body(in_loop)) if rng.random() < 0.2 else ()
                )
                yield from ("else", *body(in_loop)) if rng.random() < 0.4 else ()
                yield "end if"
            case 2 | 3:
                yield from (f"do {index} = 1, 3", *body(), "end do")
            case 4:
                yield from (f"{limit} = roll(3)", f"do {index} = 1, {limit}", *body(), "end do")
            case 5:
                yield from (
                    f"{limit} = roll(3)",
                    f"do while ({limit} > 0)",
                    f"{limit} = {limit} - 1",
                )
                yield from (*body(), "end do")
            case 6:
                label = next(self.labels)
                last = rng.choice(["continue", f"call kernel{self.kernel()}({self.arrays[0]})"])
                yield from (f"{limit} = roll(3)", f"do {label} {index} = 1, {limit}")
                yield from [f"if (roll(3) == 0) goto {label}"] * (rng.random() < 0.3)
                yield from (*body(False), f"{label} {last}")
            case 7:
                yield from ("select case (roll(3))", "case (0)", *body(in_loop))
                yield from ("case (1)", *body(in_loop), "end select")
            case 8:
                label = next(self.labels)
                yield f"{label} call kernel{self.kernel()}({rng.choice(self.arrays)})"
                yield from (*body(in_loop), f"if (roll(3) == 0) goto {label}")
            case 9:
                yield from (f"{limit} = roll(3)", "do", f"{limit} = {limit} - 1", *body(False))
                yield from (f"if ({limit} < 0) exit", "end do")


def program(seed):
    rng = random.Random(seed)
    lines = COMMON.splitlines()
    for number in range(CASES):
        lines += Case(number, rng).lines()
    lines += ["program main", "use dice"]
    lines += [f"use case{n}, only: start{n} => p0" for n in range(CASES)]
    lines += [
        "character(len=8) :: word",
        "call get_command_argument(2, word)",
        "read (word, *) state",
    ]
    lines += ["call get_command_argument(1, word)"]
    lines += [*(f"if (word == '{n}') call start{n}" for n in range(CASES)), "end"]
    if seed % 2:
        return {"cases.f": "".join(map(in_fixed_form, lines))}
    return {"cases.f90": textwrap.indent("\n".join([*lines, ""]), "  ")}


def in_fixed_form(line):
    label, _, rest = line.partition(" ")
    if label == "!hpf$":
        return f"chpf$ {rest}\n"
    return f"{label:>5} {rest}\n" if label.isdigit() else f"      {line}\n"


@pytest.mark.parametrize("seed", SEEDS)
def test_every_level_keeps_the_output_and_the_mappings_and_remaps_no_more(hpf, seed):
    def runs(built):
        return [built.run(case, 977 * n + seed) for case in range(CASES) for n in range(INPUTS)]

    def seen(results):
        return [(each.status, each.output) for each in results]

    source = hpf(program(seed))
    before = runs(source.runnable("none"))
    numbers = ["".join(x for x in each.output.splitlines(True) if "(" not in x) for each in before]
    assert numbers == [each.output for each in runs(source)]

    saved, results = 0, {}
    for level in LEVELS:
        after = results[level] = runs(source.runnable(level))
        assert seen(after) == seen(before), level
        assert all(new.remaps <= old.remaps for new, old in zip(after, before, strict=True)), level
        saved += sum(old.remaps - new.remaps for new, old in zip(after, before, strict=True))
    assert saved > 0

    level = "pure" if seed // 2 % 2 else "full"
    written = source.placed("--level", level)
    assert written.placed("--level", level).texts == written.texts
    assert runs(written.runnable("none")) == results[level]
