"""Factran's times as ratios, beside fparser2's one-core parse of the same tree in the same run."""

import argparse
import json
import random
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from benchmarks.baseline import Baseline, fparser_baseline
from benchmarks.measure import Cost, compile_factran, measure
from benchmarks.peers import gfortran_commands, in_module_order, psyclone_commands
from benchmarks.sources import (
    FACTRAN,
    Sources,
    command_line,
    count_command,
    forget_relations,
    named_sources,
    summary_line,
)
from factran.tables import print_rows

_UNMODIFIED = """
    SELECT file, end_line, variable.name FROM dummy
    JOIN variable USING (var) JOIN variable_type USING (var) JOIN scope ON scope.scope = proc
    WHERE type = 'integer' AND rank = 0 AND proc IN (SELECT callee FROM calls)
        AND var NOT IN (SELECT var FROM gmod)
        AND var NOT IN (SELECT var FROM attribute WHERE attribute <> 'implicit')
        AND proc NOT IN (SELECT host FROM host)
    ORDER BY ALL
"""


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


def updates(sources: Sources, database: Path, seed: int) -> Iterator[Work]:
    answer = [sources.analyze_command(database), count_command(["gmod"], database)]
    chance = random.Random(seed)
    yield Work("cold, to gmod", answer, lambda: shutil.rmtree(database))
    yield Work("one file edited, to gmod", answer, lambda: _edit(sources.root, database, chance), 1)
    yield Work("nothing edited, to gmod", answer, files_read=0)


def derivations(groups: Sequence[str], database: Path) -> Iterator[Work]:
    for group in groups:
        command = count_command(group.split(","), database)
        yield Work(f"derive {group}", [command], lambda: forget_relations(database))


def verdicts(database: Path) -> Work:
    command = [*FACTRAN, "loops", "--db", str(database), "--format", "json"]
    return Work("loops", [command], lambda: forget_relations(database), count_rows=len)


def _edit(root: Path, database: Path, chance: random.Random) -> None:
    """Have a routine pass an argument that it left alone to a new routine, which modifies it.

    That changes calls, variables and `gmod`, so no cached answer serves. It suits either form.
    """
    query = [*FACTRAN, "query", "--sql", _UNMODIFIED, "--db", str(database), "--format", "json"]
    if not (choices := json.loads(measure([query], root).outputs[0])):
        sys.exit("No routine that is called has an integer argument for an edit to modify.")
    file, end_line, name = chance.choice(choices).values()
    text = (root / file).read_bytes()
    lines, added = text.splitlines(), f"added{len(text)}"
    lines.insert(end_line - 1, f"      call {added}({name})".encode())
    lines += [f"      subroutine {added}(n)".encode(), b"      n = 1", b"      end", b""]
    (root / file).write_bytes(b"\n".join(lines))


def median_costs(works: Sequence[Work], root: Path, repeats: int) -> list[Cost]:
    """The works take turns, so that a drift in the machine's speed falls on them alike."""
    rounds = [[_cost(work, root) for work in works] for _ in range(repeats)]
    return [
        replace(
            sorted(costs, key=lambda cost: cost.seconds)[repeats // 2],
            peak_bytes=max(cost.peak_bytes for cost in costs),
        )
        for costs in zip(*rounds, strict=True)
    ]


def _cost(work: Work, root: Path) -> Cost:
    work.prepare()
    cost = measure(work.commands, root)
    if work.files_read is not None and json.loads(cost.outputs[0])["read"] != work.files_read:
        sys.exit(f"`{work.name}` should read {work.files_read} files: {cost.outputs[0]}")
    return cost


def _source_files(root: Path, names: Sequence[str]) -> list[Path]:
    files = [(root / name).resolve() for name in names]
    if not all(file.is_relative_to(root) for file in files):
        sys.exit("The sources are edited in a copy of ROOT, so name them relative to it.")
    return files


def _options() -> tuple[argparse.Namespace, Sources]:
    parser = command_line(__doc__)
    parser.add_argument("--sample", type=int, default=40, metavar="N", help="files for fparser2")
    parser.add_argument("--seed", type=int, default=0, help="picks the sample and the edits")
    parser.add_argument(
        "--repeats", type=int, default=3, metavar="N", help="of the first three rows"
    )
    parser.add_argument(
        "--derive",
        action="append",
        default=[],
        metavar="RELATION,...",
        help="add a row that derives these from the made database, with nothing cached",
    )
    parser.add_argument(
        "--loops", action="store_true", help="add a row for `factran loops`, likewise"
    )
    parser.add_argument("--gfortran", metavar="COMMAND", help="add a row for its -fsyntax-only")
    parser.add_argument("--psyclone", metavar="COMMAND", help="add a row for its loop analysis")
    options = parser.parse_args()
    if min(options.sample, options.repeats) < 1:
        parser.error("--sample and --repeats must be at least 1")
    for command in filter(None, (options.gfortran, options.psyclone)):
        if not shutil.which(command.split()[0]):
            parser.error(f"there is no command `{command}`")
    return options, named_sources(parser, options)


def main() -> None:
    options, original = _options()
    compile_factran()
    with TemporaryDirectory() as folder:
        root, database = Path(folder).resolve() / "tree", Path(folder) / "db"
        hidden = shutil.ignore_patterns(".*")
        shutil.copytree(original.root, root, ignore=hidden, ignore_dangling_symlinks=True)
        sources = Sources(root, original.arguments)
        # An untimed first run finds the files, and has the rule library parsed and remembered.
        first = [sources.analyze_command(database), count_command(["calls"], database)]
        print(summary_line(measure(first, root).outputs[0]), flush=True)
        names = in_module_order(database)
        files = _source_files(root, names)

        def parse_sample() -> Baseline:
            baseline = fparser_baseline(files, options.sample, options.seed)
            return baseline or sys.exit("fparser2 rejects every file of the sample.")

        baselines = [parse_sample()]
        results: list[tuple[str, Cost, str, float]] = []

        def record(*rows: tuple[str, Cost, str]) -> None:
            """A machine's speed drifts, so rows have the mean of the samples around them."""
            baselines.append(parse_sample())
            results.extend((*row, mean(each.seconds for each in baselines[-2:])) for row in rows)

        def run(works: Sequence[Work], repeats: int) -> Iterator[tuple[str, Cost, str]]:
            for work, cost in zip(works, median_costs(works, root, repeats), strict=True):
                yield work.name, cost, f"{work.count_rows(json.loads(cost.outputs[-1])):,} rows"

        record(*run([*updates(sources, database, options.seed)], options.repeats))
        for work in derivations(options.derive, database):
            record(*run([work], 1))
        if options.loops:
            record(*run([verdicts(database)], 1))
        for peer, commands in (("gfortran", gfortran_commands), ("psyclone", psyclone_commands)):
            if command := getattr(options, peer):
                listed = commands(command, names, sources.arguments, Path(folder))
                cost = measure(listed, root, may_fail=True)
                accepted = f"{len(cost.outputs):,} of {len(names):,} files accepted"
                record((f"{peer}, one core", cost, accepted))

    seconds, sample = [each.seconds for each in baselines], baselines[0]
    print(
        f"fparser2: {min(seconds):.1f} to {max(seconds):.1f} s for {sample.lines:,} lines, scaled "
        f"from {sample.parsed_files} files of {sample.parsed_lines:,} lines "
        f"({sample.rejected_files} more rejected)"
    )
    rows = [
        (
            name,
            round(cost.seconds, 2),
            round(cost.processor_seconds, 2),
            f"{cost.seconds / baseline:.3f}",
            f"{cost.seconds / results[0][1].seconds:.3f}",
            round(cost.peak_bytes / 1e6),
            result,
        )
        for name, cost, result, baseline in results
    ]
    columns = ("work", "seconds", "core-seconds", "of fparser2", "of cold", "peak MB", "result")
    print_rows(columns, rows, "table")


if __name__ == "__main__":
    main()
