"""Wherever `transform --in-place` is cut short, all files end up new, or all as they were."""

import os
import re
import resource
import signal
from itertools import count

import pytest

from factran.codegen.replacing import recover, replace_all
from factran.store.errors import FactranError

OLD = {"a.f": b"old a", "b.f": b"old b", "sub/c.f": b"old c"}
NEW = {name: data.replace(b"old", b"new") for name, data in OLD.items()}
STEPS = ("open", "fsync", "replace", "unlink", "utime")


def files(tree):
    found = (path for path in tree.folder.rglob("*") if path.is_file())
    names = {path.relative_to(tree.folder).as_posix(): path for path in found}
    return {name: path.read_bytes() for name, path in names.items() if ".factran/" not in name}


def replace(tree):
    replace_all({tree.folder / name: data for name, data in NEW.items()}, tree.database)


class Killed(BaseException):
    pass


def failing(work, step, error):
    """Whether `work` got as far as its `step`th change on disk, which raises `error`.

    After `Killed`, no later change reaches the disk either.
    """
    taken = count()
    has_failed = False

    def guarded(real):
        def call(*arguments, **options):
            nonlocal has_failed
            is_ours = re.search(r"^\d+$|\.(old|new|json|f)$", str(arguments[0]))
            if is_ours and (next(taken) == step or (has_failed and error is Killed)):
                has_failed = True
                raise error
            return real(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name in STEPS:
            patch.setattr(os, name, guarded(getattr(os, name)))
        patch.setattr(os, "fsync", guarded(lambda handle: None))
        try:
            work()
        except (Killed, KeyboardInterrupt, FactranError):
            assert has_failed
    return has_failed


@pytest.mark.parametrize("error", [Killed, KeyboardInterrupt, OSError(28, "No space left")])
def test_a_failure_at_any_step(tree, error):
    tree.database.mkdir()
    endings = []
    for step in count():
        if not failing(lambda: replace(tree.write(OLD)), step, error):
            break
        if error is not Killed:
            assert {name: files(tree)[name] for name in OLD} in (OLD, NEW)
        recover(tree.database)
        endings.append(files(tree))

    undone = endings.count(OLD)
    assert endings == [OLD] * undone + [NEW] * (len(endings) - undone)
    assert 20 < undone < len(endings)


def half_done(tree):
    tree.database.mkdir(exist_ok=True)
    for step in count():
        recover(tree.database)
        assert failing(lambda: replace(tree.write(OLD)), step, Killed)
        if files(tree)["b.f"] == NEW["b.f"]:
            break
    return tree


def test_the_recovery_may_be_killed_too(tree):
    for step in count():
        half_done(tree)
        was_killed = failing(lambda: recover(tree.database), step, Killed)
        recover(tree.database)
        assert files(tree) == OLD
        if not was_killed:
            break


def test_an_edit_made_since_the_kill_stays(tree, capsys):
    half_done(tree).write({"b.f": b"mine"})
    capsys.readouterr()

    recover(tree.database)

    note, warning = capsys.readouterr().err.splitlines()
    assert "a.f: note:" in note and "b.f: warning:" in warning
    assert files(tree) == OLD | {"b.f": b"mine", warning.split()[-2]: OLD["b.f"]}


SOURCES = {f"{name}.f90": f"subroutine {name}(x)\n  real x\n  x = 1\nend\n" for name in "ab"}
COMMAND = ("transform", "intents", ".", "--in-place")
KILL_AFTER_ONE_FILE = """
import os
def then_kill(old, new, real=os.replace):
    real(old, new)
    if str(new).endswith(".f90"):
        os.kill(os.getpid(), 9)
os.replace = then_kill
"""


def test_the_command_works_after_a_kill_and_a_full_disk(tree):
    def changed():
        assert files(tree).keys() == SOURCES.keys()
        return [b"intent(" in data for data in files(tree).values()]

    with tree.write(SOURCES).start(*COMMAND, prelude=KILL_AFTER_ONE_FILE) as killed:
        assert killed.wait(120) == -signal.SIGKILL
    assert b"intent(" in files(tree)["a.f90"]
    assert "a.f90: note: an interrupted" in tree.command("analyze", ".").stderr
    assert changed() == [False, False]

    with tree.start(
        *COMMAND,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    ) as cramped:
        message = cramped.communicate(timeout=120)[1]
    assert (cramped.returncode, len(message.splitlines())) == (2, 2), message
    assert changed() == [False, False]

    assert tree.command(*COMMAND).returncode == 0
    assert changed() == [True, True]


def test_a_closed_standard_output(tree):
    with tree.start("schema", "gmod", preexec_fn=lambda: os.close(1)) as process:
        message = process.communicate(timeout=120)[1]

    assert process.returncode == 2
    assert message.startswith("error: standard output is closed\n")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_under_standard_output(tree):
    with open("/dev/full", "w") as full, tree.start("schema", "gmod", stdout=full) as process:
        message = process.communicate(timeout=120)[1]

    assert process.returncode == 2
    assert message.startswith("error: cannot write the output: No space left on device\n")
    assert len(message.splitlines()) == 2
