"""Random subscripts, values, conditions and bounds for the generated programs."""

import random
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Scope:
    """What the statements at one place may name."""

    arrays: dict
    """The bounds of each array, as they are declared."""
    data: list
    work: list
    scalars: list
    sizes: list
    calls_left: int
    is_kernel: bool = False
    indices: tuple = ()
    homes: dict = field(default_factory=dict)
    """The element that most references to an array name, so that many loops are parallel."""

    def rank(self, name):
        return self.arrays[name].count(",") + 1


class Writer:
    """The choices of expressions. `Program` adds those of statements."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, *choices):
        return self.random.choice(choices)

    def chance(self, probability):
        return self.random.random() < probability

    def subscript(self, scope, is_wide=True):
        """Only the kernel's data arrays are wide enough for every form."""
        i, j = (self.pick(*scope.indices or ("1", "2")) for _ in range(2))
        size = self.pick(*scope.sizes)
        if self.chance(0.45):
            return i
        forms = [f"{i} + 1", f"{size} + 1", "1", "2", f"{i}/2 + 1", f"({i} + 1)/2"]
        forms += [f"mod({i}, {self.pick(2, 3, 7)}) + 1", f"min({i}, 3)", f"max({i}, {size})"]
        if not scope.is_kernel:
            return self.pick(*forms, "p", "p", f"{i} + p", f"n - {i} + 1")
        if is_wide:
            forms += [f"{i} - 1", f"2*{i}", f"2*{i} + 1", f"{size} - {i}", f"{i} + {size}"]
            forms += [f"{i}*inc", f"{i} + inc", f"idx({i})", f"{i} + {j}", f"({i} - 3)/2", "k"]
            forms += [f"{j} + ({i} - 1)*{size}", f"{i}*({i} - 1)/2 + {j}", f"mod({i} - 3, 4)"]
        return self.pick(*forms)

    def element(self, scope, name=None):
        name = name or self.pick(*scope.data)
        if name in scope.homes and self.chance(0.8):
            return scope.homes[name]
        is_wide = name in scope.data and scope.rank(name) == 1
        return (
            f"{name}({', '.join(self.subscript(scope, is_wide) for _ in range(scope.rank(name)))})"
        )

    def section(self, scope, name, size):
        """A section of rank 1 with `size` elements."""
        if scope.rank(name) == 2:
            other = self.subscript(scope, is_wide=False)
            return self.pick(*[f"{name}(1:{size}, {other})"] * 2, f"{name}({other}, 1:{size})")
        forms = [f"1:{size}", f"1:{size}", f"2:{size} + 1", f"{size}:1:-1", f"1:2*{size}:2"]
        if scope.is_kernel and name in scope.data:
            i = self.pick(*scope.indices or ("1",))
            forms += [f"({i} - 1)*{size} + 1:{i}*{size}", f"{i}:{i} + 6*{size} - 1:6"] * 3
        return f"{name}({self.pick(*forms)})"

    def operand(self, scope):
        if self.chance(0.07):
            return self.pick(*scope.scalars, self.element(scope, self.pick(*scope.work)))
        if self.chance(0.45):
            return self.element(scope)
        given = [f"d({index})" for index in scope.indices if scope.is_kernel]
        return self.pick(*given, *given, *scope.indices, *scope.sizes, "1", "3")

    def value(self, scope):
        one = self.operand(scope)
        return self.pick(one, f"{one} + {self.operand(scope)}", f"{one} - 2", f"mod({one}, 5)")

    def condition(self, scope):
        i, size = self.pick(*scope.indices or scope.sizes), self.pick(*scope.sizes)
        on_data = f"{self.operand(scope)} > 2"
        on_index = self.pick(
            f"{i} == 1", f"{i} > 1", f"{i} == {size}", f"{i} < {size}", f"mod({i}, 2) == 0"
        )
        invariant = self.pick("flag", ".not. flag", f"{size} > 2", f"{size} /= 0")
        both = f"{on_index} {self.pick('.and.', '.or.')} {self.pick(on_data, invariant)}"
        return self.pick(on_data, on_data, on_index, on_index, invariant, invariant, both)

    def bounds(self, scope):
        size = self.pick(*scope.sizes)
        if self.chance(0.5):
            return f"1, {size}"
        forms = [f"2, {size}", f"1, {size} - 1", f"{size}, 1, -1", f"1, {size}, 2", "1, 4"]
        forms += [f"{size}, 2, -2", f"1, min({size}, 3)", f"1, {size}/2", "1, 6, 3"]
        if scope.is_kernel:
            forms += ["m, n", "1, n, max(inc, 1)", "3, n, inc", f"0, {size}"]
        for outer in scope.indices:
            forms += [f"1, {outer}", f"{outer}, {size}", f"{outer} + 1, {size}"] * 2
        return self.pick(*forms)
