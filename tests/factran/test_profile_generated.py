"""Random control flow, whose statements count themselves. FACTRAN_SEEDS gives more programs."""

import os
import random
from collections import Counter
from itertools import count

import pytest

SEEDS = range(int(os.environ.get("FACTRAN_SEEDS", "2")))
PROCEDURES = 25

# It ends deep in some calls, but not in the condition of an ELSE IF or DO WHILE.
SUPPORT = """\
program main
common /state/ seed, steps, n(9999)
integer seed, steps
seed = 1
do 1 i = 1, 99999
call p0
1 continue
end
integer function pick(m)
common /state/ seed, steps, n(9999)
integer seed, steps
seed = mod(seed*171 + 11, 30269)
pick = mod(seed/7, abs(m))
steps = steps + 1
if (steps .lt. 60000 .or. m .lt. 0) return
print '(i9)', n
stop
end
subroutine fork(*, *)
integer pick
return pick(3)
end
"""


class Writer:
    """Each method gives statements, as (label, text)."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.counters, self.labels = count(1), count(1)

    def procedure(self, number):
        self.callees = range(number + 1, PROCEDURES)
        calls = [(0, f"call p{each}") for each in self.callees] * (number == 0)
        heading = [f"subroutine p{number}", "common /state/ seed, steps, n(9999)"]
        end = next(self.labels)
        body = self.block([end], 0) if number else calls
        return [*((0, t) for t in (*heading, "integer seed, steps, pick")), *body, (end, "end")]

    def counter(self):
        number = next(self.counters)
        return f"n({number}) = n({number}) + 1"

    def block(self, goals, depth):
        """`goals` are labels that lie ahead."""
        statements = []
        for _ in range(self.random.randint(1, 3)):
            back, ahead = next(self.labels), next(self.labels)
            (_, first), *rest = self.statement([*goals, ahead], depth)
            again = [(0, f"if (pick(3) .eq. 0) goto {back}")] * (self.random.random() < 0.2)
            statements += [(back, first), *rest, (ahead, self.counter()), *again]
        return statements

    def action(self, goals):
        a, b, c = (self.random.choice(goals) for _ in range(3))
        call = f"call p{self.random.choice(self.callees)}" if self.callees else "continue"
        jumps = [f"goto {a}", f"goto ({a}, {b}), pick(3)", f"call fork(*{a}, *{b})", "return"]
        jumps.append(f"if (pick(3) - 1) {a}, {b}, {c}")
        return self.random.choice([*jumps, call, self.counter(), self.counter()])

    def statement(self, goals, depth):
        def inner(*more):
            return self.block([*goals, *more], depth + 1)

        index, label = f"i{depth}", next(self.labels)
        loop = f"{index} = 1, pick(3)"
        match self.random.randrange(9 if depth < 3 else 2):
            case 0:
                return [(0, self.action(goals))]
            case 1:
                return [(0, f"if (pick(2) .eq. 0) {self.action(goals)}")]
            case 2:
                arms = ["else if (pick(-2) .eq. 0) then", "else"][: self.random.randrange(3)]
                later = [each for arm in arms for each in [(0, arm), *inner()]]
                return [(0, "if (pick(2) .eq. 0) then"), *inner(label), *later, (label, "end if")]
            case 3:
                arms = ["case (0)", "case (1)", "case default"][: self.random.randint(1, 3)]
                later = [each for arm in arms for each in [(0, arm), *inner()]]
                return [(0, "select case (pick(3))"), *later, (0, "end select")]
            case 4:
                return [(0, f"do {loop}"), *inner(label), (label, "end do")]
            case 5:
                last = self.random.choice(["continue", f"if (pick(2) .eq. 0) {self.counter()}"])
                shared = [(0, f"do {label} {loop}"), (0, f"do {label} j{loop}")]
                return [*shared, *inner(label), (label, last)]
            case 6:
                return [(0, f"do {label} {loop}"), *inner(label), (label, "end do")]
            case 7:
                cycle = (0, "if (pick(2) .eq. 0) cycle")
                return [(0, "do while (pick(-2) .eq. 0)"), cycle, *inner(), (0, "end do")]
        return [(0, "do"), (0, "if (pick(2) .eq. 0) exit"), *inner(), (0, "end do")]

    def text(self, statements, is_fixed):
        """With statements continued anywhere, or joined by semicolons."""
        lines = []
        for label, text in statements:
            cut = self.random.randrange(1, len(text)) if text != "end" else 0
            style = self.random.random()
            can_join = lines and not label and not text.startswith("subroutine")
            if style < 0.2 and can_join and len(lines[-1]) + len(text) < 70:
                lines[-1] += f"; {text}"
            elif style < 0.4 and cut:
                lines.append(f"{label or '':<6}{text[:cut]}{'' if is_fixed else '&'}")
                lines.append(f"     &{text[cut:]}")
            else:
                lines.append(f"{label or ''}\t{text}" if style > 0.9 else f"{label or '':<6}{text}")
        return "".join(f"{line}\r\n" for line in lines)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_profile_agrees_with_the_programs_own_counts(tree, seed):
    writer, is_fixed = Writer(seed), seed % 2 == 0
    statements = [each for number in range(PROCEDURES) for each in writer.procedure(number)]
    name = "random.f" if is_fixed else "random.f90"
    tree.write({"support.f90": SUPPORT, name: writer.text(statements, is_fixed)})

    done = tree.command("profile", ".", "--flags=-O0")

    assert (done.returncode, done.stderr) == (0, "")
    own = [int(line) for line in done.stdout.splitlines()[:-1]]
    counters = tree.query('statement_text(s, t), match("n[(].*", t), executions(s, n)')
    found = {int(text[2:].partition(")")[0]): int(runs) for _, text, runs in counters}
    assert len(found) > 100
    assert found == {number: own[number - 1] for number in found}

    edges = {(a, b): n for a, b, n in tree.query("edge_count(a, b, n)")}
    assert edges.keys() <= set(tree.query("flow(a, b, _)"))
    arrivals = Counter()
    for *_, c, d, n in tree.query("two_edge_count(a, b, c, d, n)"):
        arrivals[c, d] += n
    assert arrivals
    assert arrivals == {edge: edges[edge] for edge in arrivals}
