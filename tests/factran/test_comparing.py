import re

import pytest

from factran.execution.comparing import Leniency, Line, compare

DEFAULT = Leniency(1e-6, 0, [])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("x = 1.0000000", "x =   1.0000001"),
        ("0.1D+01", "1.0E+00"),
        ("0.10000000-100", "0.10000001E-100"),
        ("1.0Q+4000", "1.00000001Q+4000"),
        ("(1.0,-0.0)", "(1.0,0.0)"),
        (" 1.5-2.50000000", " 1.5-2.50000001"),
        (".5", "0.5"),
        ("NaN", "-nan"),
        ("+Infinity", "Inf"),
    ],
)
def test_lines_that_agree(one, other):
    assert compare([one], [other], DEFAULT).difference is None


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("1.000", "1.001"),
        ("1.0D-30", "2.0D-30"),
        ("0.1-100", "0.1-101"),
        ("10000000", "10000001"),
        ("1.0", "-1.0"),
        ("1.0", "NaN"),
        ("Infinity", "-Infinity"),
        ("1.0E+300", "Infinity"),
        ("1.0", "*****"),
        ("1.0 2.0", "1.0"),
        ("1 2", "12"),
        ("mass 1.0", "heat 1.0"),
    ],
)
def test_lines_that_differ(one, other):
    assert compare([one], [other], DEFAULT).difference is not None


def test_an_absolute_tolerance_covers_noise_around_zero():
    assert compare(["1.0E-17"], ["-3.0E-17"], Leniency(0, 1e-15, [])).difference is None


def test_ignored_lines_keep_the_numbers_of_the_others():
    leniency = Leniency(0, 0, [re.compile("^time")])

    found = compare(["time 1", "a", "b"], ["a", "time 2", "time 3"], leniency)

    assert (found.lines, found.difference.one, found.difference.other) == (1, Line(3, "b"), None)
