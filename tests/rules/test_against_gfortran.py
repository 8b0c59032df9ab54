"""Nothing that a random program does when it runs may contradict the analyses.

FACTRAN_TEST_PROGRAMS sets how many programs are tried.
"""

import os
import shutil
import subprocess
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import pytest

from tests.rules.traced_programs import LOCALS, generate

PROGRAMS = int(os.environ.get("FACTRAN_TEST_PROGRAMS", "40"))
BATCH = 200
RUNS = 6
RELATIONS = ["gmod", "guse", "gkill", "constant", "may_return", "live_in", "live_on_return"]


@dataclass
class Call:
    proc: str
    names: dict = field(default_factory=dict)
    """The address of each variable."""
    written: set = field(default_factory=set)


def is_local(var):
    return var.rpartition("::")[2] in LOCALS


class Judge:
    """Holds what the analyses claim, and counts the observations that could have refuted it."""

    def __init__(self, tree):
        def grouped(body):
            groups = defaultdict(set)
            for key, value in tree.query(body):
                groups[key].add(value)
            return groups

        tree.evaluator.require(RELATIONS)
        self.claims = {
            name: grouped(f"{name}(proc, var)")
            for name in ("gmod", "guse", "gkill", "followed", "live_on_return")
        }
        self.constants = {(p, v): int(value) for p, v, value in tree.query("constant(p, v, value)")}
        self.returning = {proc for (proc,) in tree.query("may_return(proc)")}
        live = grouped("live_in(stmt, var)")
        self.live_in = {n: live[s] for s, n in tree.query("statement(s, _, _, _, line)")}
        self.tried = Counter()
        self.contradictions = set()

    def expect(self, holds, relation, *row):
        self.tried[relation] += 1
        if not holds:
            self.contradictions.add((relation, *row))

    def replay(self, trace):
        stack, statics, steps = [], {}, []
        for kind, *words in map(str.split, trace.splitlines()):
            if kind == "enter":
                stack.append(Call(words[0]))
            elif kind == "name":
                self.name(stack[-1], statics, *words)
            elif kind == "at":
                steps.append((kind, int(words[0]), stack[-1]))
            elif kind == "leave":
                steps.append((kind, None, self.leave(stack.pop(), statics)))
            else:
                steps.append((kind, words[0], None))
                for call in stack if kind != "free" else ():
                    self.touch(call, statics, kind, words[0])
        self.replay_backwards(steps, statics)

    def name(self, call, statics, var, address, value):
        is_own = var.startswith(f"{call.proc}::") and not var.endswith("::s")
        (call.names if is_own else statics)[var] = address
        if (call.proc, var) in self.constants:
            self.expect(self.constants[call.proc, var] == int(value), "constant", call.proc, var)

    def touch(self, call, statics, kind, address):
        """Of several names for one address, the analyses list the one that the call used."""
        names = {
            var for var, at in (statics | call.names).items() if at == address and not is_local(var)
        }
        if names and address not in call.written:
            relation = "gmod" if kind == "write" else "guse"
            self.expect(names & self.claims[relation][call.proc], relation, call.proc, min(names))
        if kind == "write":
            call.written.add(address)

    def leave(self, call, statics):
        self.expect(call.proc in self.returning, "may_return", call.proc)
        for var in self.claims["gkill"][call.proc]:
            self.expect((statics | call.names).get(var) in call.written, "gkill", call.proc, var)
        names = {var: at for var, at in call.names.items() if not is_local(var)}
        return Call(call.proc, names)

    def replay_backwards(self, steps, statics):
        wanted = set()
        for kind, key, call in reversed(steps):
            if kind == "read":
                wanted.add(key)
            elif call is None:
                wanted.discard(key)
            elif kind == "at":
                for var in self.wanted_by_name(call, statics, wanted):
                    self.expect(var in self.live_in[key], "live_in", call.proc, key, var)
            else:
                for var in self.wanted_by_name(call, statics, wanted):
                    is_live = var in self.claims["live_on_return"][call.proc]
                    self.expect(is_live, "live_on_return", call.proc, var)

    def wanted_by_name(self, call, statics, wanted):
        """`k` may be a temporary, whose place on the stack is filled again without a trace."""
        return [
            var
            for var, address in (statics | call.names).items()
            if address in wanted
            and var in self.claims["followed"][call.proc]
            and not var.endswith("::k")
        ]


def traces(folder, text, seeds):
    (folder / "traced.f90").write_text(text)
    subprocess.run(["gfortran", "-O0", "-w", "traced.f90", "-o", "traced"], cwd=folder, check=True)
    for seed in seeds:
        for run in range(RUNS):
            data = f"{seed} {7919 * (seed + 1) + 104729 * run}"
            yield subprocess.check_output([folder / "traced"], input=data, text=True)


@pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")
@pytest.mark.parametrize("first", range(0, PROGRAMS, BATCH))
def test_no_run_contradicts_the_analyses(first, tree, tmp_path):
    seeds = range(first, min(first + BATCH, PROGRAMS))
    plain, traced = generate(seeds)
    assert list(tree.write({"plain.f90": plain}).analyze().diagnostics) == []
    judge = Judge(tree)

    for trace in traces(tmp_path, traced, seeds):
        judge.replay(trace)

    print(dict(judge.tried))
    assert sorted(judge.contradictions) == []
    assert [name for name in RELATIONS if judge.tried[name] < 5 * len(seeds)] == []
