import pytest

from factran.store.errors import FactranError
from tests.codegen.copying.judging import judged, program, run, transformed

LEGACY = program("clone_legacy.F", "clone_sizes.inc", "clone_calls.inc")
TWO_CALLS = """
call cold(1, x)
do i = 1, 1000
  call hot(1, x)
end do
end
subroutine cold(k, x)
  if (k > 0) x = 1
end
subroutine hot(k, x)
  if (k > 0) x = x + 1
end
"""


def test_a_stride_that_may_be_zero_gets_a_clone_without_the_sum(make_tree):
    result = judged(make_tree, "clone", program("clone_cooper.f"))

    lines = result.command("loops").stdout.splitlines()
    verdicts = {lines[n].split()[-1]: lines[n + 1] for n, s in enumerate(lines) if ": bump" in s}
    assert "reduction" in verdicts["bump"]
    assert verdicts["bump_inc1"].endswith("parallel")


def test_modules_generics_recursion_and_hosts(make_tree):
    result = judged(make_tree, "clone", program("clone_modern.f90"), "-std=f2008")

    assert result.query('loop(loop, "shift_clone", _, _), parallel_loop(loop)')
    assert result.query('calls("power_negate", p)') == [("power_negate",)]
    assert result.query('calls("shapes::outer_mode0", p)') == [("shapes::inner_mode1",)]


def test_arms_that_cannot_run_are_left_out(make_tree):
    result = judged(make_tree, "clone", program("clone_branches.f90"))

    parallel = {proc for _, proc in result.query("loop(l, proc, _, _), parallel_loop(l)")}
    assert {"arms::sweep_clone", "arms::named_how1"} <= parallel
    assert parallel.isdisjoint(["arms::sweep", "arms::sweep_mode2_loud", "arms::named"])
    text = (result.folder / "clone_branches.f90").read_text()
    assert "    do i = 2, n\n      t = i\n      a(i) = t\n    end do\n" in text


def test_fixed_form_stays_right_under_other_definitions(make_tree):
    files = {name: data.replace(b"\n", b"\r\n") for name, data in LEGACY.items()}

    result = judged(make_tree, "clone", files, "-std=legacy")

    other = ("-std=legacy", "-DSHORT")
    assert run(result, files, *other) == run(make_tree().write(files), files, *other)
    text = (result.folder / "clone_legacy.F").read_bytes()
    assert text.count(b"\n") == text.count(b"\r\n")


def test_the_budget_goes_to_the_call_that_runs_most_and_is_spent_once(make_tree):
    files = {"a.f90": TWO_CALLS}

    outcome, changed = transformed(make_tree().write(files), "clone", growth=30)

    assert [each.location.line for each in outcome.changed] == [4]
    assert [(r.location.line, "budget" in r.text) for r in outcome.declined] == [(2, True)]
    assert "static estimates stand in" in outcome.advice[0]
    assert transformed(make_tree().write(changed), "clone", growth=30)[1] == {}


def test_options(tree):
    tree.write({"a.f90": TWO_CALLS})

    def lines(*arguments, **options):
        return [
            r.location.line for r in transformed(tree, "clone", *arguments, **options)[0].changed
        ]

    assert lines(growth=0) == []
    assert lines(everywhere=True) == [2, 4]
    assert lines(["cold"]) == lines(["a.f90:2"]) == [2]
    with pytest.raises(FactranError, match="no percentage"):
        lines(growth=float("nan"))
    done = tree.command("transform", "clone", "--all", "--growth", "5")
    assert (done.returncode, "exclude each other" in done.stderr) == (2, True)


def test_names_that_look_like_a_module_or_a_keyword(make_tree):
    judged(make_tree, "clone", program("clone_names.f90"))
