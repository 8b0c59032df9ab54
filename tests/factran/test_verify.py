import shutil
import signal
import time

import psutil
import pytest

pytestmark = pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is not installed")

# By name, the files are in the wrong order for their modules.
SOURCES = {
    "src/a_main.F90": """\
program main
  use totals
  integer :: n
  read *, n
  open (7, file='result.txt', status='new')
  write (7, *) n
  call scale(n)
  print *, total(n) * FACTOR
end
""",
    "src/totals.f90": """\
module totals
contains
  double precision function total(n)
    total = 0
    do i = 1, n
      total = total + 1d0 / i
    end do
  end
end
""",
    "src/wide.f": f"""\
      subroutine scale(n)
      include 'k.inc'
      n ={" " * 70}n * k
      end
""",
    "include/k.inc": "      parameter (k = 100)\n",
    "input": "10\n",
}
TINY = {"p.f90": "program p\nprint *, 1\nend\n"}


def version(tree, name, files, **replacements):
    """Write `files` into the folder `name`, with some words replaced."""
    for path, text in files.items():
        for old, new in replacements.items():
            text = text.replace(old, new)
        tree.write({f"{name}/{path}": text})


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def project(tree):
    tree.write(SOURCES)
    options = ("-I", "include", "-D", "FACTOR=2", "--line-length", "132")
    assert tree.command("analyze", "src", *options).returncode == 0
    return tree


@pytest.fixture
def scripted(tree):
    """Verifies two shell scripts, which need no compiler."""
    tree.write(TINY).analyze()
    version(tree, "par", TINY)

    def verify(original, other, *options):
        tree.write({"run.sh": original, "par/run.sh": other})
        return tree.command("verify", "par", "--build", "true", "--run", "sh run.sh", *options)

    return verify


def test_a_parallel_version_is_built_as_the_sources_were_read(project):
    parallel = "    !$ use extra\n    total = 0\n    !$omp parallel do reduction(+:total)\n"
    version(project, "par", SOURCES, **{"    total = 0\n": parallel})
    project.write({"par/src/z_new.f90": "module extra\nend\n"})
    before = contents(project.folder)

    done = project.command("verify", "par", "--stdin", "input")

    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("Same: 2 lines of output and exit status 0.\nSpeed-up: ")
    assert done.stdout.endswith("median of 3 runs).\n")
    assert contents(project.folder) == before


def test_a_copy_of_one_folder_gets_openmp_and_shows_the_first_difference(project):
    inner = {name[4:]: text for name, text in SOURCES.items() if name.startswith("src/")}
    version(project, "par", inner, **{"total = 0\n": "total = 0\n    !$ total = 1\n"})

    done = project.command("verify", "par", "--stdin", "input")

    assert done.returncode == 1
    heading, one, other, detail = done.stdout.splitlines()
    assert heading == "Different: standard output"
    assert one.split()[:3] == ["original", "line", "1:"] and "14.9709" in one
    assert other.split()[:3] == ["par", "line", "1:"] and "16.9709" in other
    assert "differ by 2.0e+0" in detail


def test_the_original_is_the_text_that_was_analyzed(tree):
    tree.write(TINY).analyze()
    version(tree, ".", TINY, **{"1": "2"})

    done = tree.command("verify", ".")

    assert "p.f90 changed since the analysis" in done.stderr
    assert done.returncode == 1
    assert [line.split()[-1] for line in done.stdout.splitlines()[1:]] == ["1", "2"]


@pytest.mark.parametrize(
    ("statement", "report"),
    [
        ("print *, (", "par does not build: compiling p.f90 ended with status 1"),
        ("call missing", "par does not build: linking ended with status 1"),
        ("call abort", "par crashed with SIGABRT"),
        ("read *, i", "par crashed with a run-time error"),
        ("print *, 1; stop 3", "the original exits with status 0, par with 3"),
    ],
)
def test_a_failure_is_reported_as_what_it_is(tree, statement, report):
    tree.write(TINY).analyze()
    version(tree, "par", TINY, **{"print *, 1": statement})

    done = tree.command("verify", "par")

    assert (done.returncode, done.stdout.splitlines()[0]) == (1, f"Different: {report}.")


def test_flags_may_name_a_c_file(tree):
    files = {"p.f90": "print *, iseven()\nend\n", "seven.c": "int iseven_(void) { return 7; }\n"}
    tree.write(files).analyze()

    done = tree.command("verify", ".", "--flags", "-O1 seven.c", "--runs", "1")

    assert done.stdout.startswith("Same: 1 line of output")


def test_an_original_that_fails_is_bad_input(project):
    version(project, "par", SOURCES)

    done = project.command("verify", "par")

    assert (done.returncode, done.stdout) == (2, "")
    assert "the original crashed with a run-time error" in done.stderr
    assert "End of file" in done.stderr


def test_make_does_not_take_an_old_program_for_up_to_date(tree):
    files = TINY | {"Makefile": "p: p.f90\n\tgfortran -o p p.f90\n", "p": "#!/bin/sh\necho old\n"}
    tree.write(files).analyze()
    version(tree, "par", files, **{"1": "2"})
    for each in ("p", "par/p"):
        (tree.folder / each).chmod(0o755)

    assert tree.command("verify", "par", "--build", "make", "--run", "./p").returncode == 1


def test_standard_error_written_files_and_later_runs_count(scripted, tmp_path):
    flaky = f"test -e {tmp_path}/seen && echo 2 || echo 1; touch {tmp_path}/seen"

    assert "Different: standard error" in scripted("echo 1 >&2", "echo 2 >&2").stdout
    assert "Different: the file out" in scripted("echo 1 >out", "echo 2 >out").stdout
    assert "only the original writes the file out" in scripted("echo 1 >out", "").stdout
    assert "Different in run 2: standard output" in scripted("echo 1", flaky).stdout


def test_tolerances_and_ignored_lines(scripted):
    scripts = "echo 1.000; echo process $$; pwd", "echo 1.001; echo process $$; pwd"

    unsteady = scripted(*scripts, "--tolerance", "1e-2")

    assert unsteady.returncode == 1
    assert "differs from run to run too, at line 2 of standard output" in unsteady.stdout
    assert scripted(*scripts, "--ignore", "^process").returncode == 1
    assert scripted(*scripts, "--ignore", "^process", "--tolerance", "1e-2").returncode == 0


def has_ended(pid_file):
    try:
        process = psutil.Process(int(pid_file.read_text()))
        while process.status() != psutil.STATUS_ZOMBIE and time.time() < process.create_time() + 60:
            time.sleep(0.01)
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_time_out_ends_the_whole_process_group(scripted, tmp_path):
    done = scripted("", f"sleep 300 & echo $! >{tmp_path}/pid; wait", "--timeout", "2")

    assert (done.returncode, done.stdout) == (1, "Different: par timed out after 2 s.\n")
    assert has_ended(tmp_path / "pid")


def test_being_terminated_ends_the_program_too(tree, tmp_path):
    tree.write(TINY).analyze()
    pid = tmp_path / "pid"
    run = f"sleep 300 & echo $! >{pid}.new; mv {pid}.new {pid}; wait"
    process = tree.start("verify", ".", "--build", "true", "--run", run)
    while not pid.exists() and process.poll() is None:
        time.sleep(0.01)

    process.terminate()
    process.communicate()

    assert process.returncode == 128 + signal.SIGTERM
    assert has_ended(pid)


def test_under_nohup_a_hangup_ends_nothing(tree):
    tree.write(TINY).analyze()
    nohup = "import signal; signal.signal(signal.SIGHUP, signal.SIG_IGN)"
    options = ("--build", "true", "--run", "kill -HUP $PPID $$", "--runs", "1")

    process = tree.start("verify", ".", *options, prelude=nohup)

    assert process.communicate()[0].startswith("Same: ")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere"], "there is no such folder"),
        (["empty"], "none of the analyzed sources, such as p.f90"),
        ([".", "--build", "make"], "--build does not say what to run"),
        ([".", "--ignore", "("], "no regular expression"),
        ([".", "--tolerance", "nan"], "negative or not finite"),
        ([".", "--stdin", "absent"], "cannot read this input file"),
        ([".", "--build", "false", "--run", "true"], "the original does not build"),
        ([".", "--build", "true", "--run", "./absent"], "the original could not be started"),
        (["."], "2 main programs"),
    ],
)
def test_bad_usage(tree, arguments, cause):
    tree.write(TINY | {"q.f90": "program q\nend\n", "empty/notes": ""}).analyze()

    done = tree.command("verify", *arguments)

    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
