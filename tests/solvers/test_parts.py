"""A solver's work, shared among processes."""

import multiprocessing
import os
import signal

import pytest

from factran.solvers.parts import in_parts
from factran.store.errors import FactranError

SIZES = {item: 100 + item for item in range(60)}


def test_each_item_is_worked_on_once_in_another_process():
    results = in_parts(lambda items: (os.getpid(), list(items)), SIZES)

    assert sorted(item for _, items in results for item in items) == list(SIZES)
    assert len({process for process, _ in results} - {os.getpid()}) == len(results) > 2
    assert not multiprocessing.active_children()


def refuse(items):
    raise FactranError("a refusal")


@pytest.mark.parametrize(
    ("work", "message"),
    [(refuse, "a refusal"), (lambda _: os.kill(os.getpid(), signal.SIGKILL), "process died")],
)
def test_a_worker_that_fails_gives_one_error_and_leaves_no_process(work, message):
    with pytest.raises(FactranError, match=message):
        in_parts(work, SIZES)
    assert not multiprocessing.active_children()
