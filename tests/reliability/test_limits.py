"""The largest and the endless inputs, through the command and under a cap on memory."""

import json
import resource

import pytest

CAP = 2_000_000_000


def routine(*lines):
    return "\n".join(["subroutine s(a, x)", "real a(10)", *lines, "end", ""])


def capped(tree, *arguments, status=0):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))

    with tree.start(*arguments, preexec_fn=cap) as process:
        out, error = process.communicate(timeout=300)
    assert process.returncode == status, error
    return out, error


RUNAWAYS = {
    "cycle.f90": (routine("include 'cycle.f90'"), "closes a cycle"),
    "cpp_cycle.F90": (routine('#include "cpp_cycle.F90"'), "cycle"),
    "device.f90": (routine("include '/dev/zero'"), "cannot find the include file"),
    "binary.f": (bytes(range(256)) * 4000, "is not text"),
    "macros.F90": (
        routine(*(f"#define M{n} M{n + 1} M{n + 1}" for n in range(60)), "x = M0"),
        "characters for this line",
    ),
    "brackets.f90": (routine(f"x = {'(' * 20_000}x{')' * 20_000}"), "nested too deeply"),
    "long.f90": (routine("x = " + "x" * 4_000_000), "longer than 4,000,000"),
}
REFUSED = {
    "s.f90:43: error: the statement function `f40`": routine(
        "f0(y) = y", *(f"f{n + 1}(y) = f{n}(y)*f{n}(y)" for n in range(40)), "x = f40(x)"
    ),
    "s.f90:1002: error: constructs are nested": routine(*["do"] * 30_000, *["end do"] * 30_000),
}


def test_each_runaway_costs_a_warning(tree):
    tree.write({name: text for name, (text, _) in RUNAWAYS.items()} | {"huge.f": ""})
    with (tree.folder / "huge.f").open("r+b") as sparse:
        sparse.truncate(2 * CAP)

    lines = capped(tree, "analyze", ".", "-j", "1")[1].splitlines()

    for name, (_, cause) in (RUNAWAYS | {"huge.f": ("", "larger than 64 MiB")}).items():
        assert any(line.startswith(f"{name}:") and cause in line for line in lines), name
    assert not any("Factran failed" in line for line in lines)


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_left_out_is_refused(tree, message):
    error = capped(tree.write({"s.f90": REFUSED[message]}), "analyze", ".", status=2)[1]

    assert error.startswith(message)


def test_what_users_bring_is_within_the_limits(tree):
    ifs = [*(f"if (x > {n}) then" for n in range(400)), "a(i) = 1", *["end if"] * 400]
    powers = " + ".join(f"1.0d-3*x**{n}" for n in range(2000))
    table = ["real t(5000)", "data t / &", *["1.5, &"] * 4999, "1.5 /"]
    tree.write({"s.f90": routine(*table, "do i = 1, 10", f"a(i) = {powers}", *ifs, "end do")})

    out, error = capped(tree, "loops", ".", "--format", "json")

    assert "warning:" not in error
    assert [each["verdict"] for each in json.loads(out)] == ["parallel"]
