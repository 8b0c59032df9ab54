"""Runs two built copies of a program in turn, and compares all that they put out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from factran.execution.comparing import Difference, Leniency, Line, compare
from factran.execution.processes import Command, Ending, execute, failure_report, shown_line
from factran.execution.scratch import Copy
from factran.store.errors import FactranError
from factran.store.wording import counted, escaped

ORIGINAL = "original"

_SNIFFED_BYTES = 8192


@dataclass(frozen=True)
class Side:
    name: str
    copy: Copy
    work: Path
    """For what is no part of the tree."""


@dataclass(frozen=True)
class Trial:
    command: Command
    stdin: Path
    timeout: float
    runs: int
    leniency: Leniency


@dataclass(frozen=True)
class Verdict:
    is_same: bool
    report: str


@dataclass(frozen=True)
class _Run:
    side: Side
    ending: Ending
    texts: Mapping[str, Path]
    """Both streams, and the text files that it wrote, by what a report calls them."""
    binaries: list[str]

    def lines(self, name: str) -> Iterator[str]:
        """A program that prints its own path does not differ by that."""
        with self.texts[name].open(encoding="utf-8", errors="backslashreplace") as stream:
            yield from (line.replace(str(self.side.copy.folder), "") for line in stream)


def verify(original: Side, other: Side, trial: Trial) -> Verdict:
    """Every run is compared, since a race need not show in the first."""
    pairs: list[tuple[_Run, _Run]] = []
    lines = 0
    for number in range(1, trial.runs + 1):
        first = _run_original(original, trial, number)
        second = _run(other, trial, number)
        which = f" in run {number}" if number > 1 else ""
        if failure := second.ending.failure:
            cause = f"Different: {other.name} {failure}{which}."
            return Verdict(False, failure_report(cause, second.ending.last_words))
        lines, report = _compared(first, second, trial.leniency)
        if report:
            hint = _hint(first, trial, number)
            return Verdict(False, f"Different{which}: {report}{hint}")
        pairs.append((first, second))
    return Verdict(True, "\n".join(_agreement(pairs, lines)))


def _run_original(side: Side, trial: Trial, number: int) -> _Run:
    run = _run(side, trial, number)
    if failure := run.ending.failure:
        raise FactranError(
            failure_report(f"the original {failure}", run.ending.last_words),
            "There is nothing to compare with. Check --run, --stdin and --timeout.",
        )
    return run


def _files(folder: Path) -> dict[Path, tuple[int, int]]:
    files = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    return {path: (path.stat().st_mtime_ns, path.stat().st_size) for path in files}


def _run(side: Side, trial: Trial, number: int) -> _Run:
    """The files that a run adds are moved away, so that the next starts as this one did."""
    home, before = side.copy.home, _files(side.copy.folder)
    ending = execute(trial.command, home, side.work / f"run{number}", trial.timeout, trial.stdin)
    texts = {"standard output": ending.output, "standard error": ending.errors}
    binaries = []
    for index, (path, stamp) in enumerate(sorted(_files(side.copy.folder).items())):
        if before.get(path) != stamp:
            top = home if path.is_relative_to(home) else side.copy.folder
            name = escaped(str(path.relative_to(top)))
            kept = side.work / f"run{number}.{index}"
            if path in before:
                kept.write_bytes(path.read_bytes())
            else:
                path.rename(kept)
            if _is_binary(kept):
                binaries.append(name)
            else:
                texts[f"the file {name}"] = kept
    return _Run(side, ending, texts, binaries)


def _is_binary(path: Path) -> bool:
    with path.open("rb") as stream:
        return b"\0" in stream.read(_SNIFFED_BYTES)


def _compared(first: _Run, second: _Run, leniency: Leniency) -> tuple[int, str]:
    """How many lines agree, and the first difference if there is one."""
    lines = 0
    statuses = first.ending.status, second.ending.status
    if statuses[0] != statuses[1]:
        cause = (
            f"the original exits with status {statuses[0]}, {second.side.name} with {statuses[1]}."
        )
        return lines, failure_report(cause, second.ending.last_words)
    for name in {**first.texts, **second.texts}:
        if name not in first.texts or name not in second.texts:
            writer = "the original" if name in first.texts else second.side.name
            return lines, f"only {writer} writes {name}."
        found = compare(first.lines(name), second.lines(name), leniency)
        lines += found.lines
        if found.difference:
            return lines, _shown(name, found.difference, second.side.name)
    return lines, ""


def _shown(name: str, difference: Difference, other: str) -> str:
    width = max(len(ORIGINAL), len(other))

    def side(label: str, line: Line | None) -> str:
        text = f"line {line.number}: {shown_line(line.text)}" if line else "(no more lines)"
        return f"  {label:{width}}  {text}"

    rows = [name, side(ORIGINAL, difference.one), side(other, difference.other)]
    if difference.detail:
        rows.append(
            f"{difference.detail}. --tolerance and --absolute-tolerance allow for rounding."
        )
    return "\n".join(rows)


def _hint(first: _Run, trial: Trial, number: int) -> str:
    """Times and dates differ between any two runs."""
    again = _run(first.side, trial, number + trial.runs)
    for name in first.texts if not again.ending.failure else ():
        if name in again.texts:
            found = compare(first.lines(name), again.lines(name), trial.leniency).difference
            if found and found.one:
                return (
                    f"\nThe original differs from run to run too, at line {found.one.number} of "
                    f"{name}. Leave such lines out with --ignore."
                )
    return ""


def _agreement(pairs: list[tuple[_Run, _Run]], lines: int) -> Iterator[str]:
    first, second = pairs[-1]
    amount = f"{counted(lines, 'line')} of output"
    yield f"Same: {amount} and exit status {first.ending.status}."
    if binaries := sorted({*first.binaries, *second.binaries}):
        yield f"Not compared, since they are not text: {', '.join(binaries)}."
    before, after = (median(pair[side].ending.seconds for pair in pairs) for side in (0, 1))
    basis = f"median of {len(pairs)} runs" if len(pairs) > 1 else "one run"
    yield (
        f"Speed-up: {before / after:.2f} "
        f"({ORIGINAL} {before:.3f} s, {second.side.name} {after:.3f} s; {basis})."
    )
