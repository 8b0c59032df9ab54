"""`factran shell`, through a pipe and in a terminal."""

import io
import os
import sys
import time

import pexpect
import pyte
import pytest

SOURCE = (
    "program main\n  call alpha\nend\nsubroutine alpha\n  call beta\nend\nsubroutine beta\nend\n"
)


@pytest.fixture
def piped(tree, monkeypatch):
    tree.write({"p.f90": SOURCE}).analyze()

    def run(text, encoding="utf-8"):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode(encoding))))
        done = tree.command("shell")
        assert done.returncode == 0
        return done

    return run


def test_rules_stay_defined_and_need_no_declaration(piped):
    done = piped("""\
:format csv
// A comment.
below(p, q) :-
    calls(p, q).
below("main", q)
below(p, r) :- below(p, q),
    calls(q, r).
?- below("main", q).
skip("alpha"). skip("x").
below(_, q), !skip(q)
select count(*) as n from below
calls("main", "alpha").
:forget skip
:rules
:quit
calls(p, q)
""")

    assert done.stdout.startswith("q\nalpha\nq\nalpha\nbeta\nq\nbeta\nn\n3\ntrue\nbelow(p, q) :-\n")
    assert done.stdout.endswith(
        ".decl below(p: Procedure, q: Procedure)\nbelow(p, r) :- below(p, q),\n    calls(q, r).\n"
    )
    assert done.stderr == "Defined below(p: Procedure, q: Procedure)\nDefined skip(arg1: symbol)\n"


def test_sql_of_several_lines_is_answered_whole(piped):
    done = piped("""\
:format csv
SELECT
  callee
FROM calls
WHERE caller = 'main'
select count(*) as n from calls
with c as (select callee from calls)
select max(callee) as m
from c
  ;
  select 7 as s
  calls(p, "beta")
select 1 as k
union all
select 2
order by k;
:format dot
from calls where callee = 'beta'
""")

    assert done.stderr == ""
    assert done.stdout.startswith("callee\nalpha\nn\n2\nm\nbeta\ns\n7\np\nalpha\nk\n1\n2\ndigraph")
    assert done.stdout.endswith('];\n  "alpha" -> "beta";\n}\n')


def test_a_head_on_a_line_of_its_own_and_a_brief_why(piped):
    done = piped(':why calls("main", _) --brief\ntop(p)\n  :- calls(p, _).\n')

    assert done.stdout.splitlines()[1:3] == ["", "It rests on these lines:"]
    assert "put `:-` on the line of the head" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_commands(piped, tree, encoding):
    tree.write(
        {"own.dl": ".decl top(p: Procedure) top(p) :- calls(p, _), !calls(_, p). .output top"}
    )
    script = (
        ":load own.dl\r\n:load own.dl\r\n:timing\r\n:why top(p)\r\n:schema calls\r\n:schema\r\n"
    )

    done = piped(script + "other(p) :- top(p).\r\n:save saved.dl\r\n:help\r\n", encoding)

    assert done.stdout.count("top\np\n----\nmain\n") == 2
    assert done.stdout.count("Time: ") == 2
    for part in (
        'top("main")  own.dl:1',
        "p.f90:2: call alpha",
        "calls(caller: ",
        "Yours\n  top(p",
    ):
        assert part in done.stdout
    assert tree.command("why", "other(p)", "--rules", "saved.dl").stdout.startswith('other("main")')


def test_two_files_can_include_a_third(piped, tree):
    tree.write({"base.dl": ".once\n.decl top(p: symbol) top(p) :- calls(p, _), !calls(_, p).\n"})
    tree.write({f"{n}.dl": f'.include "base.dl"\n.decl {n}() {n}() :- top(_).\n' for n in "ab"})

    done = piped(
        ':load a.dl\n:load b.dl\n.include "base.dl"\na(), b()\n:forget b.dl\na()\n:rules\n'
    )

    assert done.stdout.startswith("true\ntrue\n")
    assert done.stdout.count("base.dl") == 1
    assert "error" not in done.stderr


def test_no_mistake_ends_it_or_changes_anything(piped):
    mistakes = [
        "calls(p",
        "cals(p, q)",
        "good(p) :- calls(p, _), !good(p).",
        "bad(p) :- calls(q, _).",
        "loop2(p) :- loop2(p).",
        "calls(p, p) :- good(p).",
        "unfinished(p) :- good(p)\n",
        ":sql drop table calls",
        ":load gone.dl",
        ":forget nothing",
        ":format xml",
        ":why",
        ":shema",
        "good(1 / 0).",
        '"\0\ud7ff',
    ]

    done = piped("\n".join(["good(p) :- calls(_, p).", *mistakes, "n = count : { good(_) }"]))

    assert done.stderr.count("error: ") == len(mistakes)
    assert "Error: " not in done.stderr
    assert done.stdout == "n\n-\n2\n(1 row)\n"


class Terminal:
    def __init__(self, tree):
        self.screen = pyte.Screen(100, 60)
        self.stream = pyte.ByteStream(self.screen)
        environment = os.environ | {"TERM": "xterm", "XDG_STATE_HOME": str(tree.folder / "state")}
        self.process = pexpect.spawn(
            sys.executable,
            ["-c", "from factran.cli import main; main()", "shell"],
            cwd=tree.folder,
            env=environment,
            dimensions=(60, 100),
        )
        self.screen.write_process_input = self.process.send

    def type(self, keys, then):
        """Press the keys, and wait for the screen to end with this text."""
        self.process.send(keys)
        deadline = time.monotonic() + 60
        while not (text := "\n".join(map(str.rstrip, self.screen.display)).rstrip()).endswith(then):
            assert time.monotonic() < deadline, text
            try:
                self.stream.feed(self.process.read_nonblocking(65536, 0.2))
            except pexpect.TIMEOUT:
                continue

    def leave(self):
        self.process.sendeof()
        self.process.expect(pexpect.EOF)
        self.process.close()
        return self.process.exitstatus


@pytest.fixture
def terminals(tree):
    opened = []
    yield lambda: opened.append(Terminal(tree)) or opened[-1]
    for each in opened:
        each.process.close(force=True)


def test_in_a_terminal(tree, terminals):
    tree.write({"p.f90": SOURCE}).analyze()
    terminal = terminals()
    terminal.type("", "factran>")
    terminal.type("call_ta\t", "factran> call_target")
    terminal.type('(_, "be\t', 'call_target(_, "beta')
    terminal.type('")\r', "true\nfactran>")
    terminal.type("leaf(p) :- procedure(p, _, _, _),\r", "...>")
    terminal.type("!calls(p, _).\r", "Defined leaf(p: Procedure)\nfactran>")
    terminal.type("half typed\x03", "half typed\nfactran>")
    terminal.type("n(0). n(x + 1) :- n(x), x >= 0.\r", "number)\nfactran>")
    terminal.type("n(-1)\r", "n(-1)")
    time.sleep(0.5)
    terminal.type("\x03", "Interrupted.\nfactran>")
    tree.write({"q.f90": "subroutine gamma\nend\n"}).analyze()
    terminal.type("leaf(p)\r", "beta\ngamma\n(2 rows)\nfactran>")
    assert terminal.leave() == 0

    again = terminals()
    again.type("", "factran>")
    again.type("\x1b[A", "factran> leaf(p)")
