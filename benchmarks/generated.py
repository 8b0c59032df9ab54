"""Seeded Fortran programs of any size, with deep and recursive call graphs and many globals.

A program has one subsystem for each 10,000 lines. Half of them are modules, and half are fixed
form with COMMON. Within one, calls form a chain of 240 with further calls and cycles across it.
Subsystems call those below them in a tree. Two things get deeper as the program grows: a chain
of modules that use one another, and a chain of calls through them that hands an argument down.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

LINES_A_SUBSYSTEM = 10_000
_FILES, _ROUTINES_A_FILE = 10, 24
_ROUTINES = _FILES * _ROUTINES_A_FILE
_BLOCKS, _MEMBERS = 20, 10
_BRANCHES = 8
_LINKS = 25
"""Of the long chain, in each subsystem."""


def write_program(folder: Path, lines: int, seed: int) -> int:
    """Write a program of about so many lines, and return how many it has."""
    count = max(round(lines / LINES_A_SUBSYSTEM), 1)
    files = {"main.f90": [*_main()]}
    for number in range(count):
        subsystem = _Subsystem(number, count, random.Random(f"{seed} {number}"))
        files |= {f"s{number}/{name}": [*text] for name, text in subsystem.files()}
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("".join(f"      {line}\n" for line in text))
    return sum(map(len, files.values()))


def _main() -> Iterator[str]:
    yield from ("program main", "use chain0", "real :: a(100), s", "a = 0", "s = 0")
    yield from ("call enter0(a, 100, s)", "call link0x0(s)", "print *, a, s", "end")


@dataclass(frozen=True)
class _Subsystem:
    number: int
    count: int
    chance: random.Random

    @property
    def _is_modern(self) -> bool:
        return self.number % 2 == 0

    def files(self) -> Iterator[tuple[str, Iterator[str]]]:
        yield "chain.f90", self._chain()
        yield "enter.f90", self._entrance()
        if self._is_modern:
            yield "state.f90", self._state()
        for file in range(_FILES):
            yield f"part{file}.f{'90' * self._is_modern}", self._part(file)

    def _chain(self) -> Iterator[str]:
        own, has_next = self.number, self.number + 1 < self.count
        yield f"module chain{own}"
        yield from [f"use chain{own + 1}"] * has_next
        yield "contains"
        for link in range(_LINKS):
            yield from (f"subroutine link{own}x{link}(s)", "real :: s")
            if link + 1 < _LINKS:
                yield f"call link{own}x{link + 1}(s)"
            else:
                yield f"call link{own + 1}x0(s)" if has_next else "s = 1"
            yield "end subroutine"
        yield "end module"

    def _entrance(self) -> Iterator[str]:
        yield f"subroutine enter{self.number}(a, n, s)"
        yield from [f"use part{self.number}x0"] * self._is_modern
        yield from ("integer :: n", "real :: a(n), s", f"call {self._routine(0)}(a, n, s)")
        first = _BRANCHES * self.number + 1
        for below in range(first, min(first + _BRANCHES, self.count)):
            yield f"call enter{below}(a, n, s)"
        yield "end"

    def _state(self) -> Iterator[str]:
        yield f"module state{self.number}"
        for block in range(_BLOCKS):
            yield from (f"real :: {name}" for name in self._members(block))
        yield "end module"

    def _members(self, block: int) -> list[str]:
        return [f"g{self.number}x{block}x{member}" for member in range(_MEMBERS)]

    def _routine(self, index: int) -> str:
        return f"r{self.number}x{index}"

    def _part(self, file: int) -> Iterator[str]:
        if self._is_modern:
            yield from (f"module part{self.number}x{file}", f"use state{self.number}")
            yield from [f"use part{self.number}x{file + 1}"] * (file + 1 < _FILES)
            yield "contains"
        for index in range(file * _ROUTINES_A_FILE, (file + 1) * _ROUTINES_A_FILE):
            yield f"recursive subroutine {self._routine(index)}(a, n, s)"
            yield from self._body(index)
            yield "end subroutine"
        yield from ["end module"] * self._is_modern

    def _body(self, index: int) -> Iterator[str]:
        block = self.chance.randrange(_BLOCKS)
        members = self._members(block)
        yield from ("integer n, i, k", "real a(n), s, t, u, w(100)")
        if not self._is_modern:
            for pair in zip(members[::2], members[1::2], strict=True):
                yield f"common /c{self.number}x{block}/ {', '.join(pair)}"
        yield from ("t = s", f"k = {self.chance.randint(1, 9)}", "u = 0")
        for _ in range(6 if self._is_modern else 5):
            yield from self._statements(members)
        yield f"{self.chance.choice(members)} = t + u"
        for callee in self._callees(index):
            scalar = self.chance.choice("stu")
            yield f"if (n > k) call {self._routine(callee)}(a, n - 1, {scalar})"

    def _statements(self, members: list[str]) -> list[str]:
        one, other = self.chance.sample(members, 2)
        return self.chance.choice(
            [
                ["do i = 1, n", f"  u = u + a(i) * {one}", "  t = max(t, a(i))", "end do", "k = 2"],
                ["do i = 2, n", f"  a(i) = a(i - 1) + {one}", "end do", "s = s + a(n)", "u = t"],
                ["do i = 1, 100", f"  w(i) = {one} * i", "end do", "t = w(k)", "k = k + 1"],
                [f"if ({one} > t) then", f"  t = {other} - u", "else", "  u = u / 2", "end if"],
            ]
        )

    def _callees(self, index: int) -> list[int]:
        """A module's routine cannot call back into a module that uses its own."""
        callees = [index + 1, index + self.chance.randint(2, 40)]
        if self.chance.random() < 0.2:
            first = index - index % _ROUTINES_A_FILE if self._is_modern else max(index - 30, 0)
            callees.append(self.chance.randint(first, index))
        return [callee for callee in callees if callee < _ROUTINES]
