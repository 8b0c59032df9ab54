"""The commands that should feel instant, as multiples of `python -c "import duckdb"`."""

import json
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from benchmarks.sources import FACTRAN, analyzed, command_line, named_sources
from factran.tables import print_rows

BASELINE = (sys.executable, "-P", "-c", "import duckdb")


def _run(command: Sequence[str]) -> tuple[float, str]:
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - started, done.stdout


def compare(database: Path, sample: int, repeats: int) -> int:
    """Print the table, and return how many of its rows miss their target."""
    db = ("--db", str(database))
    rows = json.loads(_run([*FACTRAN, "query", "gmod(p, v)", "--format", "json", *db])[1])
    if not rows:
        sys.exit("`gmod` has no rows to ask about.")
    chosen = rows[:: -(-len(rows) // sample)]
    query = f'gmod("{chosen[0]["p"]}", v)'
    atoms = [f'gmod("{row["p"]}", "{row["v"]}")' for row in chosen]
    works = [
        ("--help", 1.5, [[*FACTRAN, "--help"]], "Usage"),
        ("query, cached", 3.0, [[*FACTRAN, "query", query, *db]], chosen[0]["v"]),
        ("why, gmod", 10.0, [[*FACTRAN, "why", atom, *db] for atom in atoms], "mod_ref.dl"),
    ]
    table = []
    for name, target, commands, expected in works:
        ratios = sorted(_ratio(command, expected, repeats) for command in commands)
        table.append((name, len(ratios), round(median(ratios), 2), round(ratios[-1], 2), target))
    print_rows(("work", "commands", "median", "slowest", "target"), table, "table")
    return sum(slowest > target for *_, slowest, target in table)


def _ratio(command: Sequence[str], expected: str, repeats: int) -> float:
    """The two take turns, so that a busy spell slows both."""
    own, baseline = [], []
    for _ in range(repeats):
        seconds, output = _run(command)
        if expected not in output or "does not hold" in output:
            sys.exit(f"`{' '.join(command[len(FACTRAN) :])}` gave a wrong answer:\n{output}")
        own.append(seconds)
        baseline.append(_run(BASELINE)[0])
    return median(own) / median(baseline)


def main() -> None:
    parser = command_line(__doc__)
    parser.add_argument("--sample", type=int, default=12, metavar="N", help="rows for `why`")
    parser.add_argument("--repeats", type=int, default=5, metavar="N", help="the median is used")
    options = parser.parse_args()
    if min(options.sample, options.repeats) < 1:
        parser.error("--sample and --repeats must be at least 1")
    with analyzed(named_sources(parser, options)) as database:
        sys.exit(min(compare(database, options.sample, options.repeats), 1))


if __name__ == "__main__":
    main()
