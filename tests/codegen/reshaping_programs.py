"""Random calls that give an array, or a part of one, to a dummy of some other shape."""

import math
import random
from dataclasses import dataclass


@dataclass
class Actual:
    declaration: list[str]
    text: str
    extents: list[int]
    """Empty for an element."""
    size: int


def actual_argument(pick):
    lowers = [pick.choice([1, 1, 0, -2, 3]) for _ in range(pick.randint(1, 3))]
    uppers = [lower + pick.randint(1, 4) for lower in lowers]
    extents = [upper - lower + 1 for lower, upper in zip(lowers, uppers, strict=True)]
    bounds = ", ".join(f"{lower}:{upper}" for lower, upper in zip(lowers, uppers, strict=True))
    colons = ", ".join(":" * len(lowers))
    declaration = pick.choice(
        [
            [f"integer :: a({bounds})"],
            [f"integer :: a({bounds.replace(':', ':one - 1 + ')})".replace("+ -", "- ")],
            [f"integer, allocatable :: a({colons})", f"allocate (a({bounds}))"],
        ]
    )
    form = pick.choice(["whole", "element", "section"])
    if form == "whole":
        return Actual(declaration, "a", extents, math.prod(extents))
    if form == "element":
        steps = [pick.choice([0, pick.randrange(extent)]) for extent in extents]
        skipped = sum(step * math.prod(extents[:n]) for n, step in enumerate(steps))
        subscripts = (
            f"{low + step}{pick.choice(['', '*one'])}"
            for low, step in zip(lowers, steps, strict=True)
        )
        return Actual(declaration, f"a({', '.join(subscripts)})", [], math.prod(extents) - skipped)
    subscripts, kept = [], []
    for lower, upper in zip(lowers, uppers, strict=True):
        text, count = pick.choice(
            [
                (":", upper - lower + 1),
                (f"{lower + 1}:", upper - lower),
                ("::2*one", (upper - lower) // 2 + 1),
                (f"{upper}:{lower}:-1", upper - lower + 1),
                *[(f"{upper}", 0)] * bool(kept),
            ]
        )
        subscripts.append(text)
        kept += [count] * bool(count)
    return Actual(declaration, f"a({', '.join(subscripts)})", kept, math.prod(kept))


def dummy_shape(pick, actual):
    """The extents, and the text of each dimension, in which `m` is the first extent."""
    if actual.extents and pick.random() < 0.35:
        lowers = [pick.choice([1, 0, -1]) for _ in actual.extents]
        return lowers, actual.extents, [f"{lower}:" for lower in lowers]
    extents, room = [], actual.size
    for number in range(pick.randint(1, 3)):
        like = [each for each in actual.extents[number : number + 1] if each <= room]
        extents.append(pick.choice([*like, *like, pick.randint(1, min(room, 6)), room]))
        room //= extents[-1]
    lowers = [pick.choice([1, 1, 0, 2]) for _ in extents]
    texts = [f"{low}:{low + extent - 1}" for low, extent in zip(lowers, extents, strict=True)]
    if pick.random() < 0.5:
        texts[0] = f"{lowers[0]}:m + {lowers[0]} - 1"
    if not actual.extents or pick.random() < 0.2:
        texts[-1] = pick.choice([texts[-1], f"{lowers[-1]}:*"])
    return lowers, extents, texts


def procedures(number):
    pick = random.Random(number)
    actual = actual_argument(pick)
    lowers, extents, texts = dummy_shape(pick, actual)
    indices = ["i", "j", "k"][: len(extents)]
    body = [f"x({', '.join(indices)}) = x({', '.join(indices)}) + 1000*({' + 7*'.join(indices)})"]
    for index, lower, extent in zip(indices, lowers, extents, strict=True):
        limits = pick.choice(
            [f"{lower}, {lower + extent - 1}", f"{lower + extent - 1}, {lower}, -1"]
        )
        body = [f"do {index} = {limits}", *body, "end do"]
    rest = "".join(f", {lower}" for lower in lowers[1:])
    body += pick.sample(
        [
            f"print *, x({lowers[0]}:{lowers[0] + extents[0] - 1}:2{rest})",
            "print *, lbound(x)",
            "m = 1",
            "if (m > 2) return",
            *["print *, x, ubound(x)", f"x(:{rest}) = -x(:{rest})"] * ("*" not in texts[-1]),
        ],
        k=pick.randint(0, 2),
    )
    body.append(f"print *, x({lowers[0] + extents[0] - 1}{rest})")
    return [
        f"subroutine caller{number}(one)",
        "integer :: one",
        *actual.declaration,
        "a = reshape([(i, i=1, size(a))], shape(a))",
        f"m = {extents[0]}",
        f"call callee{number}({actual.text}, m)",
        f"print *, {number}, m, a",
        "end subroutine",
        f"subroutine callee{number}(x, m)",
        f"integer :: x({', '.join(texts)})",
        *body,
        "end subroutine",
    ]


def program(numbers):
    lines = ["module cases", "contains", *(line for n in numbers for line in procedures(n))]
    lines += ["end module", "use cases", *(f"call caller{n}(1)" for n in numbers), "end"]
    return "".join(f"{line}\n" for line in lines)
