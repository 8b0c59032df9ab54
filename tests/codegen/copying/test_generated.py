"""Random programs print the same after each of the three transformations, one after another.

FACTRAN_TEST_COPIED_PROGRAMS sets how many are tried, and FACTRAN_TEST_FIRST_PROGRAM the first.
"""

import os
import random

from tests.codegen.copying.generated import files
from tests.codegen.copying.judging import run, transformed

FIRST = int(os.environ.get("FACTRAN_TEST_FIRST_PROGRAM", "0"))
NUMBERS = range(FIRST, FIRST + int(os.environ.get("FACTRAN_TEST_COPIED_PROGRAMS", "6")))
STEPS = [("embed", {}), ("clone", {"everywhere": True}), ("avoid-copies", {"threshold": 0})]


def test_generated_programs_print_the_same(make_tree):
    sources = files(NUMBERS)
    tree = make_tree().write(sources)
    expected = run(tree, sources).splitlines()

    for name, options in random.Random(FIRST).sample(STEPS, len(STEPS)):
        outcome, changed = transformed(tree, name, **options)
        tree.write(changed)

        assert len(outcome.changed) >= len(NUMBERS) / 6, name
        assert run(tree, sources).splitlines() == expected, name
        assert transformed(tree, name, **options)[1] == {}, name
