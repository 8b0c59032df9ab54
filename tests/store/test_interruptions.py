"""Kills, Ctrl-C, dead workers and commands that run at once."""

import json
import signal

import pytest

from factran.store.writer import updating

OLD = {"s.f90": "subroutine s(a, b)\ncall t(a)\nend\n", "t.f90": "subroutine t(x)\nx = 1\nend\n"}
NEW = {"s.f90": "subroutine s(a, b)\ncall u(b)\nend\n", "t.f90": "subroutine u(y)\ny = 1\nend\n"}
OLD_ROWS, NEW_ROWS = [("s::a",), ("t::x",)], [("s::b",), ("u::y",)]

# Sends a signal just after a function returns, in whichever process runs it.
SIGNAL_AFTER = """
import os, signal, pathlib, shutil
from factran.extract import extractor, workers
from factran.store import processes
workers._BATCH_BYTES = 1
parent, real = os.getpid(), {function}
def then_signal(*arguments, **options):
    result = real(*arguments, **options)
    os.kill({victim}, {signal})
    return result
{function} = then_signal
"""


def interrupted(tree, function, number, victim="parent"):
    tree.write(OLD).analyze()
    assert tree.query("gmod(_, v)") == OLD_ROWS
    prelude = SIGNAL_AFTER.format(function=function, victim=victim, signal=int(number))
    process = tree.write(NEW).start("analyze", ".", "-j", "2", prelude=prelude, process_group=0)
    # The pipes close only when the workers have gone too.
    try:
        return process.communicate(timeout=120)[1], process.returncode
    finally:
        process.kill()


def assert_the_next_run_works(tree):
    tree.analyze()
    assert tree.query("gmod(_, v)") == NEW_ROWS
    assert not (tree.database / "facts.scratch").exists()


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        ("extractor.spool_rows", OLD_ROWS),
        ("processes.Worker.send", OLD_ROWS),
        ("os.fsync", OLD_ROWS),
        ("pathlib.Path.write_text", NEW_ROWS),
    ],
    ids=["extracting", "drafting", "before the rename", "after the rename"],
)
def test_a_kill_leaves_the_old_database_or_the_new_one(tree, function, expected):
    _, status = interrupted(tree, function, signal.SIGKILL)

    assert status == -signal.SIGKILL
    assert tree.query("gmod(_, v)") == expected
    assert_the_next_run_works(tree)


def test_a_kill_between_the_rename_and_the_checksum(tree):
    tree.write(OLD).analyze()
    checksum = tree.database / "facts.checksum"
    old = checksum.read_bytes()
    tree.write(NEW).analyze()
    checksum.write_bytes(old)

    assert tree.query("gmod(_, v)") == NEW_ROWS
    assert_the_next_run_works(tree)


@pytest.mark.parametrize("victim", ["parent", "-parent"], ids=["the parent", "the whole group"])
@pytest.mark.parametrize("function", ["extractor.spool_rows", "os.fsync"])
def test_ctrl_c_is_quiet_however_often_it_is_pressed(tree, function, victim):
    assert interrupted(tree, function, signal.SIGINT, victim) == ("", 130)
    assert tree.query("gmod(_, v)") == OLD_ROWS
    assert_the_next_run_works(tree)


@pytest.mark.parametrize("forks_before", [0, 1], ids=["the writer", "a reader"])
def test_ctrl_c_during_a_fork_is_not_lost(tree, forks_before):
    prelude = f"""
import os, signal
from factran.extract import workers
workers._BATCH_BYTES = 1
signals = iter([0] * {forks_before} + [signal.SIGINT])
os.register_at_fork(after_in_parent=lambda: os.kill(os.getpid(), next(signals, 0)))
"""
    process = tree.write(OLD).start("analyze", ".", "-j", "2", prelude=prelude)

    assert (process.communicate(timeout=120), process.returncode) == (("", ""), 130)


def test_a_dead_worker_is_one_message(tree):
    message, status = interrupted(tree, "extractor.spool_rows", signal.SIGKILL, "os.getpid()")

    assert (status, len(message.splitlines())) == (2, 2)
    assert "a worker process died" in message
    assert tree.query("gmod(_, v)") == OLD_ROWS
    assert_the_next_run_works(tree)


@pytest.mark.parametrize("function", ["shutil.copyfile", "os.fsync"])
def test_the_death_of_the_process_that_writes_is_one_message(tree, function):
    message, status = interrupted(tree, function, signal.SIGKILL, "os.getpid()")

    assert (status, len(message.splitlines())) == (2, 2)
    assert "a worker process died" in message
    assert tree.query("gmod(_, v)") == OLD_ROWS
    assert_the_next_run_works(tree)


def test_a_death_in_the_middle_of_a_reply_is_one_message(tree):
    prelude = """
import os
from multiprocessing.connection import Connection
parent, send = os.getpid(), Connection._send
def send_half(self, data):
    send(self, data if os.getpid() == parent else data[:-1])
    if os.getpid() != parent:
        os._exit(1)
Connection._send = send_half
"""
    process = tree.write(OLD).start("analyze", ".", prelude=prelude)

    assert "a worker process died" in process.communicate(timeout=120)[1]
    assert process.returncode == 2


def test_the_ends_of_workers_are_seen_under_a_parent_that_ignores_them(tree):
    prelude = "import signal\nsignal.signal(signal.SIGCHLD, signal.SIG_IGN)"
    process = tree.write(OLD).start("analyze", ".", prelude=prelude)

    assert (process.communicate(timeout=120)[1], process.returncode) == ("", 0)


def test_writers_take_turns_and_readers_do_not_wait(tree):
    tree.write(OLD).analyze()
    tree.write(NEW)

    with updating(tree.database):
        writers = [tree.start("analyze", ".", "--format", "json") for _ in range(2)]
        assert all(each.stderr.readline().startswith("Waiting for another") for each in writers)
        assert tree.query("gmod(_, v)") == OLD_ROWS
    tree.close()

    assert sorted(json.loads(each.communicate()[0])["read"] for each in writers) == [0, 2]
    assert tree.query("gmod(_, v)") == NEW_ROWS


def test_a_reader_keeps_its_snapshot_and_does_not_spoil_the_cache(make_tree):
    reader, writer = make_tree().write(OLD), make_tree()
    writer.folder, writer.database = reader.folder, reader.database
    reader.analyze()
    assert reader.query("procedure(p, _, _, _)") == [("s",), ("t",)]

    writer.write(NEW).analyze()

    assert reader.query("gmod(_, v)") == OLD_ROWS
    assert writer.query("gmod(_, v)") == NEW_ROWS
