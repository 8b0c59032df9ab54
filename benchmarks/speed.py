"""Factran's times as ratios, beside fparser2's one-core parse of the same tree in the same run."""

import json
import random
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.baseline import fparser_baseline
from benchmarks.measure import Cost, measure
from benchmarks.sources import FACTRAN, Sources, command_line, named_sources, summary_line
from factran.store.database import CACHE_FOLDER, Database
from factran.tables import print_rows


@dataclass(frozen=True)
class Work:
    """One row of the table."""

    name: str
    commands: Sequence[Sequence[str]]
    prepare: Callable[[], object] = lambda: None
    """Runs before each repeat, and is not timed."""
    files_read: int | None = None
    """How many files `analyze` must report as read, for the row to mean what it says."""
    count_rows: Callable[[list[dict[str, int]]], int] = lambda counts: sum(counts[0].values())
    """From the JSON that the last command prints."""


def count_command(relations: Sequence[str], database: Path) -> list[str]:
    """Counting derives every row, and leaves out the time to print them."""
    counts = ", ".join(f'(SELECT count(*) FROM "{name}") AS "{name}"' for name in relations)
    options = ["--db", str(database), "--format", "json"]
    return [*FACTRAN, "query", "--sql", f"SELECT {counts}", *options]


def updates(sources: Sources, database: Path, edited: Path) -> Iterator[Work]:
    answer = [sources.analyze_command(database), count_command(["gmod"], database)]
    yield Work("cold, to gmod", answer, lambda: shutil.rmtree(database))
    yield Work("one file edited, to gmod", answer, lambda: _add_routine(edited), 1)
    yield Work("nothing edited, to gmod", answer, files_read=0)


def derivations(groups: Sequence[str], database: Path) -> Iterator[Work]:
    def forget() -> None:
        shutil.rmtree(database / CACHE_FOLDER, ignore_errors=True)

    for group in groups:
        yield Work(f"derive {group}", [count_command(group.split(","), database)], forget)


def verdicts(sources: Sources, database: Path) -> Work:
    command = [*FACTRAN, "loops", *sources.arguments, "--db", str(database), "--format", "json"]
    return Work("cold, to loops", [command], lambda: shutil.rmtree(database), count_rows=len)


def _add_routine(file: Path) -> None:
    """An edit that changes `gmod`, so that no cached answer serves. It suits either form."""
    text = file.read_bytes()
    lines = ["", f"      subroutine added{len(text)}(x)", "      x = 1", "      end", ""]
    file.write_bytes(text + "\n".join(lines).encode())


def median_cost(work: Work, root: Path, repeats: int) -> Cost:
    costs = []
    for _ in range(repeats):
        work.prepare()
        costs.append(cost := measure(work.commands, root))
        if work.files_read is not None and json.loads(cost.outputs[0])["read"] != work.files_read:
            sys.exit(f"`{work.name}` should read {work.files_read} files: {cost.outputs[0]}")
    middle = sorted(costs, key=lambda cost: cost.seconds)[repeats // 2]
    return Cost(middle.seconds, max(cost.peak_bytes for cost in costs), middle.outputs)


def _source_files(root: Path, database: Path) -> list[Path]:
    with Database(database) as made:
        names = made.connection.execute("SELECT file FROM facts.source_file ORDER BY 1").fetchall()
    files = [(root / name).resolve() for (name,) in names]
    if not all(file.is_relative_to(root) for file in files):
        sys.exit("The sources are edited in a copy of ROOT, so name them relative to it.")
    return files


def main() -> None:
    parser = command_line(__doc__)
    parser.add_argument("--sample", type=int, default=40, metavar="N", help="files for fparser2")
    parser.add_argument("--seed", type=int, default=0, help="picks the sample and the edited file")
    parser.add_argument("--repeats", type=int, default=3, metavar="N", help="the median is shown")
    parser.add_argument(
        "--derive",
        action="append",
        default=[],
        metavar="RELATION,...",
        help="add a row that derives these from the made database, with nothing cached",
    )
    parser.add_argument("--loops", action="store_true", help="add a row for `factran loops`")
    options = parser.parse_args()
    original = named_sources(parser, options)
    if min(options.sample, options.repeats) < 1:
        parser.error("--sample and --repeats must be at least 1")

    with TemporaryDirectory() as folder:
        root, database = Path(folder).resolve() / "tree", Path(folder) / "db"
        hidden = shutil.ignore_patterns(".*")
        shutil.copytree(original.root, root, ignore=hidden, ignore_dangling_symlinks=True)
        sources = Sources(root, original.arguments)
        # An untimed first run finds the files, and has the rule library parsed and remembered.
        first = [sources.analyze_command(database), count_command(["calls"], database)]
        print(summary_line(measure(first, root).outputs[0]), flush=True)
        files = _source_files(root, database)
        baseline = fparser_baseline(files, options.sample, options.seed)
        if baseline is None:
            sys.exit("fparser2 rejects every file of the sample.")
        edited = random.Random(options.seed).choice(files)
        works = [*updates(sources, database, edited), *derivations(options.derive, database)]
        if options.loops:
            works.append(verdicts(sources, database))
        costs = [median_cost(work, root, options.repeats) for work in works]

    print(
        f"fparser2: {baseline.seconds:.1f} s for {baseline.lines:,} lines, scaled from "
        f"{baseline.parsed_files} files of {baseline.parsed_lines:,} lines "
        f"({baseline.rejected_files} more rejected). Edited: {edited.relative_to(root)}"
    )
    rows = [
        (
            work.name,
            round(cost.seconds, 2),
            f"{cost.seconds / baseline.seconds:.3f}",
            f"{cost.seconds / costs[0].seconds:.3f}",
            round(cost.peak_bytes / 1e6),
            work.count_rows(json.loads(cost.outputs[-1])),
        )
        for work, cost in zip(works, costs, strict=True)
    ]
    print_rows(("work", "seconds", "of fparser2", "of cold", "peak MB", "rows"), rows, "table")


if __name__ == "__main__":
    main()
