"""A program prints the same whether gfortran reads its lines or our statements."""

import shutil
import subprocess

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is missing")

FIXED = [
    "      integer*4 h, k(2)",
    "      data k /4h!';\", 4hab",
    "     &/",
    "      do 1 0 h = 1, 2".ljust(72) + "SEQ00010",
    "   10 pri",
    "c     between",
    "     !nt 20, h, k ! it's",
    "   20 format(i2, 1x3ha!b, 2a4, 43h;",
    "     +tail, '|')",
    "\tprint *, '[tab",
    "\t1]', '[gap",
    "     &",
    "     &]'; print *, 1",
    "     0print *, 2",
    "      end",
]
FREE = [
    "integer&",
    "k; k = 1&",
    "  &2",
    "print *, k, '[a ! &",
    "  ! between",
    "  & b;&",
    "     c]' ! it's",
    "print *, 'one'&",
    "  'string'",
    "10 format(4h!;'a, i3); print 10, &",
    "",
    "  k",
    "end",
]


def output_of(path, lines, encoding="utf-8"):
    path.write_text("".join(f"{line}\n" for line in lines), encoding)
    program = path.with_suffix(".exe")
    flags = ["-std=legacy", "-w", "-ffree-line-length-none"]
    subprocess.run(["gfortran", *flags, path, "-o", program], check=True)
    return subprocess.run([program], capture_output=True, check=True).stdout


@pytest.mark.parametrize(("name", "lines"), [("a.f", FIXED), ("a.f90", FREE)])
def test_the_statements_mean_what_the_lines_mean(read, tmp_path, name, lines):
    result = read(name, *lines)
    joined = [f"{label or ''} {text}".replace("do 1 0", "do 10") for label, text in result.labelled]
    expected = output_of(tmp_path / name, lines)
    assert b"]" in expected
    assert (output_of(tmp_path / "joined.f90", joined), result.remarks) == (expected, [])


def cards(encoding):
    """With sequence numbers from the 73rd byte on, and strings that run up to it."""
    numbered = [
        "      print *, 'Größe [°C]'",
        "      print *, '[é",
        "     &]'",
        "\tprint *, 'é', 1",
    ]
    for line in numbered:
        yield line.encode(encoding).ljust(67 if "\t" in line else 72).decode(encoding) + "SEQ00010"
    yield from ["      print *, '[ü", "     &]'", "      end"]


@pytest.mark.parametrize("suffix", ["f", "F"])
@pytest.mark.parametrize(
    ("saved", "compiled"), [("utf-8", "utf-8"), ("latin-1", "latin-1"), ("utf-16", "utf-8")]
)
def test_the_last_column_is_counted_in_bytes(read, tmp_path, suffix, saved, compiled):
    name, lines = f"a.{suffix}", list(cards(compiled))
    result = read(name, files={name: "\n".join(lines).encode(saved)})
    expected = output_of(tmp_path / name, lines, compiled)
    joined = output_of(tmp_path / "joined.f90", result.texts, compiled)
    assert (joined, result.remarks) == (expected, [])
