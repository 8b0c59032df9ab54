import pytest

FILL = """\
subroutine {name}(a, n)
  real :: a(n)
  do i = 1, n
    a(i) = i
  end do
  do i = 2, n
    a(i) = a(i) + a(i - 1)
  end do
end subroutine
"""
FILES = {
    "src/one.f90": FILL.format(name="one"),
    "src/two.f90": FILL.format(name="two"),
    "Makefile": "all:\n",
}
COMMAND = ("transform", "parallelize", "--min-work", "0")


def parallel(name):
    return FILL.format(name=name).replace("  do i = 1", "  !$omp parallel do\n  do i = 1")


@pytest.fixture
def project(tree):
    return tree.write(FILES)


def test_a_diff_a_tree_and_in_place(project):
    def read(name):
        return (project.folder / name).read_text()

    diff = project.command(*COMMAND, "src", "--only", "one")
    assert diff.stdout.startswith("--- a/src/one.f90\n+++ b/src/one.f90\n")
    assert [line for line in diff.stdout.splitlines() if line[:2] == "+ "] == [
        "+  !$omp parallel do"
    ]
    assert "src/one.f90:3: made the loop parallel\n" in diff.stderr
    assert "src/one.f90:6: declined: it is serial: true dependence on `a`" in diff.stderr

    copy = project.command(*COMMAND, "--out", "par")
    assert "2 changes in 2 files, 0 declined.\n" in copy.stdout
    assert (read("par/src/two.f90"), read("par/Makefile")) == (parallel("two"), "all:\n")
    assert read("src/two.f90") == FILES["src/two.f90"]
    assert not (project.folder / "par/.factran").exists()

    refused = project.command(*COMMAND, "--out", "src")
    assert (refused.returncode, "holds analyzed sources" in refused.stderr) == (2, True)

    assert project.command(*COMMAND, "--in-place").returncode == 0
    assert read("src/one.f90") == parallel("one")

    stale = project.command(*COMMAND, "--in-place")
    assert (stale.returncode, "has changed" in stale.stderr) == (2, True)

    again = project.command(*COMMAND, "src")
    assert (again.stdout, again.stderr) == ("", "No changes, 0 declined.\n")


def test_the_flags_that_a_large_common_block_needs_are_printed(tree):
    tree.write({"big.f90": "common /big/ a(3000000)\ndo i = 1, 3000000\na(i) = i\nend do\nend\n"})

    done = tree.command("transform", "parallelize", ".")

    assert "+!$omp parallel do\n" in done.stdout
    assert "-O1 or higher: at -O0, gfortran reserves stack for all of /big/" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["parallelize", "src", "--out", "par", "--in-place"], "exclude each other"),
        (["parallelize", "src", "--only", "three"], "names no procedure"),
        (["parallelize", "src", "--min-work", "-1"], "--min-work"),
        (["parallelize"], "there is no database"),
        (["vectorize", "src"], "No such command"),
    ],
)
def test_bad_usage(project, arguments, message):
    done = project.command("transform", *arguments)

    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
