"""Programs with long chains of calls and many globals, which are followed only on demand."""

import json

from factran.solvers.symbolic.loops import MOST_CARRIED


def test_a_value_is_followed_through_a_long_chain_of_calls(tree):
    depth = 300
    links = "".join(
        f"subroutine link{n}\n use state\n call link{n + 1}\n call bump\nend\n"
        for n in range(depth)
    )
    tree.write(
        {
            "chain.f90": f"""module state
  integer :: count
end module
subroutine bump
  use state
  count = count + 1
end
subroutine link{depth}
end
{links}
subroutine show(n)
  print *, n
end
program main
  use state
  count = 0
  call link0
  call show(count)
end
"""
        }
    ).analyze()

    assert tree.query('constant("show", var, value)') == [("show::n", str(depth))]


def test_a_driver_with_many_globals_keeps_its_own_values(tree):
    names = [f"g{n}" for n in range(MOST_CARRIED + 10)]
    declarations = "".join(f"  integer :: {name}\n" for name in names)
    updates = "".join(f"  {name} = {name} + 1\n" for name in names)
    tree.write(
        {
            "driver.f90": f"""module state
  integer :: length
{declarations}end module
subroutine advance
  use state
{updates}end
subroutine kernel(a, k)
  use state
  real :: a(*)
  do i = 1, 50
    a(i + length) = a(i) + k
  end do
  do i = 1, 50
    a(i + g7) = a(i)
  end do
end
subroutine start
  use state
  length = 50
  g7 = -60
end
program main
  integer :: step
  real :: a(-99:200)
  call start
  do step = 1, 100
    call kernel(a(1), 2)
    call advance
  end do
  print *, a
end
"""
        }
    )

    *kernels, driver = json.loads(tree.command("loops", ".", "--format", "json").stdout)

    assert [each["verdict"] for each in kernels] == ["parallel", "conditional"]
    assert driver["verdict"] == "serial"
    assert [
        (b["code"], b["variable"] or "") for b in driver["blockers"] if "dep" not in b["code"]
    ] == [("not-examined", "")]
