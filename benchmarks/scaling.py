"""How time and memory grow with the size of a generated program."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.generated import LINES_A_SUBSYSTEM, write_program
from benchmarks.measure import Cost, compile_factran, measure
from benchmarks.sources import Sources, count_command, forget_relations
from factran.tables import print_rows

_ALLOWANCE = 1.3
"""Ten times the lines may cost 13 times as much."""


def _costs(lines: int, seed: int, groups: Sequence[str]) -> tuple[int, dict[str, Cost]]:
    """The true number of lines, and the cost of each piece of work."""
    with TemporaryDirectory() as folder:
        root, database = Path(folder) / "tree", Path(folder) / "db"
        lines = write_program(root, lines, seed)
        answer = [Sources(root, ["."]).analyze_command(database), count_command(["gmod"], database)]
        costs = {"cold, to gmod": measure(answer, root)}
        for group in groups:
            forget_relations(database)
            costs[f"derive {group}"] = measure([count_command(group.split(","), database)], root)
    return lines, costs


def _rows(cost: Cost) -> int:
    return max(sum(json.loads(cost.outputs[-1])[0].values()), 1)


def compare(sizes: Sequence[int], seed: int, groups: Sequence[str]) -> int:
    """Print the table, and return how many of its rows grow too fast."""
    # An untimed run has the rule library parsed and remembered.
    _costs(LINES_A_SUBSYSTEM, seed, ())
    (few, small), (many, large) = (_costs(lines, seed, groups) for lines in sizes)
    table, missed = [], 0
    for work, before in small.items():
        after = large[work]
        allowed = _ALLOWANCE * max(many / few, _rows(after) / _rows(before))
        ratios = after.seconds / before.seconds, after.peak_bytes / max(before.peak_bytes, 1)
        missed += max(ratios) > allowed
        table.append(
            (
                work,
                f"{_rows(before):,} to {_rows(after):,}",
                f"{before.seconds:.1f} to {after.seconds:.1f}",
                f"{before.processor_seconds:.1f} to {after.processor_seconds:.1f}",
                f"{before.peak_bytes / 1e6:.0f} to {after.peak_bytes / 1e6:.0f}",
                *(round(ratio, 1) for ratio in (*ratios, allowed)),
            )
        )
    print(f"From {few:,} to {many:,} lines")
    columns = ("work", "rows", "seconds", "core-seconds", "peak MB", "time", "memory", "allowed")
    print_rows(columns, table, "table")
    return missed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, nargs=2, default=[100_000, 1_000_000], metavar="N")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--derive",
        action="append",
        default=[],
        metavar="RELATION,...",
        help="add a row that derives these from the made database, with nothing cached",
    )
    options = parser.parse_args()
    compile_factran()
    sys.exit(min(compare(options.lines, options.seed, options.derive), 1))


if __name__ == "__main__":
    main()
