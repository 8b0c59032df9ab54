"""How long `factran report` takes beyond its analyses, against making the database."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import measure
from benchmarks.sources import FACTRAN, command_line, named_sources
from factran.tables import print_rows


def main() -> None:
    parser = command_line(__doc__)
    parser.add_argument("--full", action="store_true", help="add rows for the whole report")
    options = parser.parse_args()
    sources = named_sources(parser, options)
    with TemporaryDirectory() as folder:
        database, out = Path(folder) / "db", Path(folder) / "report"
        report = [*FACTRAN, "report", "--db", str(database), "--out", str(out)]
        works = {"analyze": sources.analyze_command(database), "quick": [*report, "--quick"]}
        if options.full:
            works |= {"full": report, "full, with the analyses cached": report}
        costs, sizes = {}, {}
        for name, command in works.items():
            costs[name] = measure([command], sources.root)
            sizes[name] = sum(path.stat().st_size for path in out.rglob("*.*"))
    rows = [
        (
            name,
            round(cost.seconds, 2),
            f"{cost.seconds / costs['analyze'].seconds:.2f}",
            round(cost.peak_bytes / 1e6),
            round(sizes[name] / 1e6, 2),
        )
        for name, cost in costs.items()
    ]
    print_rows(("work", "seconds", "of analyze", "peak MB", "report MB"), rows, "table")


if __name__ == "__main__":
    main()
