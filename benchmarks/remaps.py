"""The time of `transform place-remaps` on HPF sources, as a ratio to that of `analyze`."""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import measure
from benchmarks.sources import FACTRAN, command_line, named_sources, summary_line
from benchmarks.speed import Work, median_costs
from factran.solvers.remaps import LEVELS
from factran.store.database import CACHE_FOLDER
from factran.tables import print_rows

MOST = 3
"""The largest ratio that passes."""


def totals(account: str) -> list[str]:
    """The last row of the account's table."""
    rows = (line.split()[1:] for line in account.splitlines() if line.startswith("total "))
    return next(rows, ["0"] * 4)


def main() -> None:
    parser = command_line(__doc__)
    parser.add_argument("--repeats", type=int, default=3, metavar="N", help="the median is shown")
    options = parser.parse_args()
    sources = named_sources(parser, options)
    with TemporaryDirectory() as folder:
        database, out = Path(folder) / "db", Path(folder) / "out"
        analyze = sources.analyze_command(database)
        place = [*FACTRAN, "transform", "place-remaps", "--db", str(database), "--out", str(out)]

        def forget() -> None:
            shutil.rmtree(database / CACHE_FOLDER, ignore_errors=True)

        # An untimed first run has the rules parsed and remembered.
        print(summary_line(measure([analyze, place], sources.root).outputs[0]), flush=True)
        works = [Work("analyze", [analyze], lambda: shutil.rmtree(database))]
        works += [Work(level, [[*place, "--level", level]], forget) for level in LEVELS]
        cold, *costs = median_costs(works, sources.root, options.repeats)

    print(f"analyze: {cold.seconds:.2f} s")
    ratios = [cost.seconds / cold.seconds for cost in costs]
    rows = [
        (level, round(cost.seconds, 2), round(ratio, 2), *totals(cost.outputs[0]))
        for level, cost, ratio in zip(LEVELS, costs, ratios, strict=True)
    ]
    columns = ("level", "seconds", "of analyze", "remaps before", "after", "in a run", "after")
    print_rows(columns, rows, "table")
    if max(ratios) > MOST:
        sys.exit(f"Placement takes more than {MOST} times as long as `analyze`.")


if __name__ == "__main__":
    main()
