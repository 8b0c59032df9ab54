"""A change to a module's declarations reaches each file that depends on it."""


def test_a_change_reaches_through_files_that_use_each_other(tree):
    files = {
        "one.f90": "module a\nuse base\nend\nmodule c\nuse b\nend\n",
        "two.f90": "module b\nuse a\nend\n",
        "base.f90": "module base\nend\n",
        "top.f90": "subroutine top\nuse c\nx = 2\nend\n",
        "apart.f90": "subroutine apart\nend\n",
    }
    tree.write(files).analyze()
    assert tree.query("gmod(_, v)") == []

    report = tree.write({"base.f90": "module base\nreal :: x\nend\n"}).analyze()

    assert (report.read, report.relinked) == (1, 3)
    assert tree.query("gmod(_, v)") == [("base::x",)]
