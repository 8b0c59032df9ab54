"""Random programs whose calls have constants, loops around them and strided arguments.

Each is a module, some external procedures and the subroutine `case_N`. Arguments may overlap, so
the programs are compiled without optimization.
"""

import random
from dataclasses import dataclass

ARRAYS = ["u", "u(::2)", "u(2::{s})", "u(24:1:-3)", "g(2, :)", "g(:, {j})", "p", "shared(::2)"]
SCALARS = ["total", "total", "w({i})", "w({i} + 1)", "g(3, {j})", "u({i})", "tally"]
MODES = ["0", "1", "1", "2", "-1", "two", "k", "{i}", "{i} - k", "tally + 0"]
LIMITS = ["1, 3", "1, 4", "2, k", "k, 1", "4, 1, -1", "1, 4, 2", "1, 3, k"]
BODIES = [
    "if (mode > 0) a = a + 1",
    "if (mode == two .or. .not. flag) x({first}) = x({first}) + a",
    "if (mode /= 0) a = a + 12/mode",
    "if (flag .and. a > 50) return",
    "if (mode < 0) goto 9",
    "select case (mode); case (0); a = a + 2; case (1:2); a = a + 5; end select",
    "do l = 0, m - 1; x({first} + l) = mod(3*x({first} + l) + l*mode, 97); end do",
    "do l = 0, 1; x({first} + abs(mod(l*mode, 2))) = a; end do",
    "a = mod(a + x({first} + m - 1), 89)",
    "a = mod(a + sum({whole}) + size({whole}), 83)",
    "{whole} = mod({whole} + 1, 71)",
    "a = a + lbound({whole}, 1) + ubound({whole}, 1)",
    "kept = kept + 1; a = a + mod(kept, 3)",
    "tally = mod(tally + 1, 4)",
    "shared(3) = mod(shared(3) + x({first} + 1), 61)",
    "a = a + mode",
    "if (mode == 1) then; a = a + 3; else if (a > 9) then; a = a - 7; else if (flag) then; "
    "a = 2*a; else; if (mode > 0) a = a + 4; end if",
    "if (.not. flag) then; if (mode == 2) goto 9; kept = kept + 2; end if",
]


@dataclass(frozen=True)
class Kernel:
    name: str
    home: str
    bounds: str


def _call(rng, kernel, array, m, a, mode, flag):
    if kernel.home != "external" and rng.random() < 0.3:
        return f"call {kernel.name}({array}, {m}, flag={flag}, mode={mode}, a={a})"
    return f"call {kernel.name}({array}, {m}, {a}, {mode}, {flag})"


def _kernel(rng, number, kernel, callable_):
    is_recursive = rng.random() < 0.2
    first = "0" if kernel.bounds.startswith("0") else "1"
    # gfortran rejects the bounds of a section of an assumed-size array.
    possible = [each for each in BODIES if kernel.bounds != "*" or "lbound" not in each]
    body = rng.sample(possible, rng.randint(1, 4))
    body = [s.format(first=first, whole="x(:m)" if kernel.bounds == "*" else "x") for s in body]
    if callable_ and rng.random() < 0.6:
        callee = rng.choice(callable_)
        is_sized = callee.bounds == ":" and kernel.bounds == "*"
        array = rng.choice(["x(:m)"] if is_sized else ["x", "x", f"x({first}:{first} + m - 1)"])
        mode = rng.choice(["mode", "mode", "mode + 1", "1"])
        around = rng.choice(["{}", "{}", "if (flag) {}", "if (mode > 0) then; {}; end if"])
        call = around.format(_call(rng, callee, array, "m", "a", mode, "flag"))
        body.insert(rng.randint(0, len(body)), call)
    if is_recursive:
        body.append(f"if (m > 2) call {kernel.name}(x, m - 1, a, mode, flag)")
    kept = f"kept_{kernel.name}"
    return [
        f"{'recursive ' * is_recursive}subroutine {kernel.name}(x, m, a, mode, flag)",
        *[f"use data_{number}"] * (kernel.home == "external"),
        rng.choice(["integer, intent(in) :: m, mode", "integer mode, m"]),
        rng.choice([f"integer x({kernel.bounds})", f"integer, dimension({kernel.bounds}) :: x"]),
        f"integer :: a, l, {kept} = 0",
        "logical flag",
        *(part for each in body for part in each.replace("kept", kept).split("; ")),
        "9 a = mod(a, 101)",
        *["return"] * rng.randint(0, 1),
        f"end subroutine {kernel.name}",
    ]


def _use(rng, kernel):
    is_loop = rng.random() < 0.5
    names = {"i": "i" if is_loop else "2", "j": rng.choice(["i", "1"]) if is_loop else "3"}
    arrays = ARRAYS + ["g(1, {j})"] * 2 * (kernel.bounds != ":")
    array, a, mode = (rng.choice(each).format(s="k", **names) for each in (arrays, SCALARS, MODES))
    flag = rng.choice([".true.", ".false.", "k > 1"])
    call = _call(rng, kernel, array, rng.choice(["3", "4", "k + 2"]), a, mode, flag)
    lines = [f"do i = {rng.choice(LIMITS)}", call, "end do"] if is_loop else [call]
    pointing = rng.choice(["p => u(1:8)", "p => u(::k)", "p => g(4, :)", "i = 7", "print *, i"])
    return [*lines, pointing]


def case(number):
    """Its statements."""
    rng = random.Random(number)
    homes = rng.choices(["external", "module", "internal"], k=3)
    homes.sort(key=["external", "module", "internal"].index)
    kernels = [
        Kernel(
            f"k{n}_{number}", home, rng.choice(["m", "0:m - 1", "*", *[":"] * (home != "external")])
        )
        for n, home in enumerate(homes)
    ]
    texts = {"external": [], "module": [], "internal": []}
    for n, kernel in enumerate(kernels):
        texts[kernel.home] += _kernel(rng, number, kernel, kernels[:n])
    public = [f"public {each.name}" for each in kernels if each.home == "module"]
    return [
        f"module data_{number}",
        "integer, parameter :: two = 2",
        "integer :: tally = 0, shared(10) = 1",
        "end module",
        *texts["external"],
        f"module code_{number}",
        f"use data_{number}",
        "private",
        *public,
        "contains",
        *texts["module"],
        "end module",
        f"subroutine case_{number}(given)",
        f"use data_{number}",
        f"use code_{number}" + rng.choice(["", ", only: " + ", ".join(s[7:] for s in public)]),
        "integer, target :: u(24), g(4, 4)",
        "integer, pointer :: p(:)",
        "integer :: w(5), total, given",
        "u = [(l, l = 1, 24)]; g = 3; w = 5; total = 0; i = 0",
        "p => u(::2)",
        f"k = {rng.choice(['2', 'given'])}",
        *(line for _ in range(6) for line in _use(rng, rng.choice(kernels))),
        f"print *, {number}, u, g, w, total, tally, shared",
        "contains",
        *texts["internal"],
        "end subroutine",
    ]


def _fixed(statement):
    """Lines break anywhere, in names too."""
    label, text = ("9", statement[2:]) if statement.startswith("9 ") else ("", statement)
    parts = [text[n : n + 45].upper() for n in range(0, len(text), 45)]
    return f"{label:6}" + "\n     +".join(parts)


def files(numbers):
    calls = "".join(f"call case_{number}(k)\n" for number in numbers)
    return {
        "free.f90": "".join(f"{s}\n" for n in numbers if n % 2 for s in case(n)).encode(),
        "fixed.f": "".join(
            f"{_fixed(s)}\n" for n in numbers if not n % 2 for s in case(n)
        ).encode(),
        "main.f90": f"do k = 1, 2\n{calls}end do\nend\n".encode(),
    }
