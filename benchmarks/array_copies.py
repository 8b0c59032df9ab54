"""The gain of `transform avoid-copies` on stencil.f90, for contiguous and strided arguments.

python -m benchmarks.array_copies [--kernel two-arrays]

The goals are set for the default kernel, which is that of Benkner et al., Table I.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

KERNEL = Path(__file__).with_name("stencil.f90")
KERNELS = {"one-array": 1, "two-arrays": 2, "recurrence": 3}
SIZES = (1_000, 10_000, 100_000, 1_000_000)
_LEAST_GAIN, _FROM_SIZE, _MOST_LOSS = 1.5, 10_000, 1.05


@dataclass(frozen=True)
class Timing:
    elements: int
    stride: int
    original: float
    transformed: float

    @property
    def is_met(self) -> bool:
        if self.stride == 1:
            return self.transformed <= _MOST_LOSS * self.original
        return self.elements < _FROM_SIZE or self.original >= _LEAST_GAIN * self.transformed


def _run(command: Sequence[str | Path], folder: Path, given: str = "") -> tuple[str, str]:
    done = subprocess.run(command, cwd=folder, input=given, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr or f"`{command[0]}` ended with status {done.returncode}")
    return done.stdout, done.stderr


def prepare(folder: Path) -> list[Path]:
    """The folders of the original and of the transformed kernel."""
    original, transformed = folder / "original", folder / "transformed"
    original.mkdir()
    shutil.copy(KERNEL, original)
    factran = [sys.executable, "-c", "from factran.cli import main; main()"]
    _run([*factran, "transform", "avoid-copies", ".", "--out", transformed], original)
    return [original, transformed]


def makes_copies(folder: Path, kernel: int) -> bool:
    _run(["gfortran", "-fcheck=array-temps", KERNEL.name, "-o", "checked"], folder)
    inputs = (f"{kernel} 100 {stride} 2" for stride in (1, 2))
    warnings = (_run([folder / "checked"], folder, each)[1] for each in inputs)
    return any("array temporary" in each for each in warnings)


def timing(
    folders: Sequence[Path], kernel: int, elements: int, stride: int, work: int, runs: int
) -> Timing:
    """The two programs run in turn, and the best time of each counts."""
    given = f"{kernel} {elements} {stride} {max(work // elements, 1)}"
    rows = [[_run([f / "timed"], f, given)[0].split() for f in folders] for _ in range(runs)]
    if len({checksum for row in rows for _, checksum in row}) > 1:
        sys.exit(f"the results differ at {elements} elements and stride {stride}")
    return Timing(elements, stride, *(min(float(row[n][0]) for row in rows) for n in (0, 1)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flags", default="-O3", help="for gfortran, as in --flags=-O2")
    parser.add_argument("--kernel", choices=KERNELS, default="one-array")
    parser.add_argument("--runs", type=int, default=9)
    parser.add_argument("--work", type=int, default=100_000_000, help="elements times steps")
    options = parser.parse_args()
    kernel = KERNELS[options.kernel]
    with tempfile.TemporaryDirectory() as scratch:
        folders = prepare(Path(scratch))
        before, after = (makes_copies(each, kernel) for each in folders)
        print(f"Copies under -fcheck=array-temps: {before} before, {after} after")
        for folder in folders:
            _run(["gfortran", *options.flags.split(), KERNEL.name, "-o", "timed"], folder)
        print(f"{'elements':>9} {'stride':>6} {'original s':>11} {'transformed s':>14} {'gain':>6}")
        is_met = before and not after
        for elements, stride in ((size, stride) for stride in (1, 2) for size in SIZES):
            row = timing(folders, kernel, elements, stride, options.work, options.runs)
            is_met &= row.is_met
            print(
                f"{elements:9} {stride:6} {row.original:11.3f} {row.transformed:14.3f}"
                f" {row.original / row.transformed:6.2f}{'' if row.is_met else '  missed'}"
            )
    sys.exit(0 if is_met else 1)


if __name__ == "__main__":
    main()
