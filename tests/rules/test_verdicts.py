"""Each DO statement in verdicts/ ends with `!=` and all that is said of its loop, sorted."""

import re
from collections import defaultdict
from pathlib import Path

import pytest

CASES = sorted((Path(__file__).parent / "verdicts").glob("*.f90"))


def expected_in(source):
    lines = enumerate(source.read_text().splitlines(), 1)
    return {number: found[1] for number, line in lines if (found := re.search(r"!= (.*)", line))}


def found_in(tree):
    words = defaultdict(list)
    for loop, clause, name in tree.query("loop_clause(loop, clause, name)"):
        words[loop, clause].append(name)
    for loop, name, operator in tree.query("loop_reduction(loop, name, operator)"):
        words[loop, "reduction"].append(f"{operator}:{name}")
    for loop, condition in tree.query("loop_condition(loop, condition)"):
        words[loop, "if"].append(condition)
    for loop, code, name in tree.query("loop_blocker(loop, code, name, _, _, _)"):
        words[loop, code].append(name)
    for loop, line in tree.query("loop_assumption(loop, _, line, _)"):
        words[loop, "assuming"].append(str(line))
    verdicts = tree.query("loop(loop, _, _, line), loop_verdict(loop, verdict)")
    return {
        line: " ".join(
            [verdict]
            + [
                f"{word}({', '.join(names)})".removesuffix("()")
                for (owner, word), names in sorted(words.items())
                if owner == loop
            ]
        )
        for loop, line, verdict in verdicts
    }


@pytest.mark.parametrize("source", CASES, ids=lambda path: path.stem)
def test_verdicts(source, tree):
    report = tree.copy(source).analyze()

    assert report.unparsed == 0
    assert found_in(tree) == expected_in(source)
