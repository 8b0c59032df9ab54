"""Rules that never end, or need too much, get a refusal at their place; and `run --profile`."""

import re
import resource

import pytest

COUNTING = ".decl n(x: number) n(0).\nn(x + 1) :- n(x){}.\n.printsize n"
PRODUCT = """.decl n(x: number) n(range(0, 6000)).
.decl pair(x: number, y: number) pair(x, y) :- n(x), n(y). .printsize pair"""


def run(tree, text, *options):
    return tree.write({"r.dl": text}).command("run", "r.dl", *options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COUNTING.format(""), "still grows after 3,000 rounds"),
        ('.decl n(x: symbol) n("a").\nn(y) :- n(x), y = cat(x, x). .output n', "20,000 bytes"),
    ],
)
def test_an_endless_rule_is_refused_unasked(tree, monkeypatch, text, message):
    monkeypatch.setattr("factran.solvers.datalog.limits._MOST_ROUNDS", 3000)
    done = run(tree, text)

    assert done.returncode == 2
    assert done.stderr.startswith("r.dl:2:1: error: this rule seems never to end")
    assert message in done.stderr


@pytest.mark.parametrize("rows", [100, 9000])
def test_a_limit_on_rows_is_exact(tree, monkeypatch, rows):
    text = COUNTING.format(f", x < {rows - 1}")
    monkeypatch.setenv("FACTRAN_MAX_ROWS", str(rows - 1))

    assert f"`n` has more than {rows - 1:,} rows" in run(tree, text).stderr
    assert run(tree, text, "--max-rows", str(rows)).stdout == f"n\t{rows}\n"


def test_a_limit_on_memory(tree):
    done = run(tree, PRODUCT, "--max-memory", "60MB")

    assert done.stderr.startswith("r.dl:2:7: error: ran out of memory while evaluating `pair`")
    assert "not an amount of memory" in run(tree, PRODUCT, "--max-memory", "lots").stderr


def test_a_cap_from_outside_is_heeded(tree):
    tree.write({"r.dl": PRODUCT.replace("6000", "60000")})

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000,) * 2)

    with tree.start("run", "r.dl", preexec_fn=cap) as process:
        error = process.communicate(timeout=120)[1]

    assert process.returncode == 2
    assert "ran out of memory" in error


def test_a_profile_has_each_relation_and_spoils_no_data(tree):
    tree.write({"p.f90": "subroutine a\n  call b\nend\n"}).analyze()
    text = ".decl top(p: symbol) top(p) :- calls(p, _), procedure(p, _, _, _). .output top"

    first, second = (run(tree, text, "--profile", "--format", "csv") for _ in range(2))

    def listed(done):
        return set(re.findall(r"^(\S+) +(\w+) +(\d+) +\d+\.\d{3}", done.stderr, re.MULTILINE))

    assert first.stdout == second.stdout == "p\na\n"
    assert ("calls", "shipped", "1") in listed(first)
    assert listed(second) == {
        ("top", "yours", "1"),
        ("calls", "cached", "1"),
        ("procedure", "fact", "1"),
    }
