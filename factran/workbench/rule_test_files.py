"""Which files of a folder make up each test of rules."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from factran.extract.source.forms import form_by_extension
from factran.store.errors import FactranError, Location
from factran.store.text import read_text

SUFFIX = ".expected"


@dataclass(frozen=True)
class RuleTest:
    expected: Path
    """It need not exist yet."""
    rules: Path | None
    root: Path
    """Where `analyze` runs, and so what the names of files are relative to."""
    sources: tuple[str, ...]


def find_tests(paths: Iterable[Path]) -> list[RuleTest]:
    """Each path is a folder to search, or one of a test's files."""
    found: dict[Path, RuleTest] = {}
    for path in paths:
        if not path.exists():
            raise FactranError(
                "there is no such file or folder", "Check the path.", Location(str(path))
            )
        beside = _tests_in(path.parent) if path.name else []
        tests = [each for each in beside if path in (each.expected, each.rules, each.root)]
        tests = [each for each in tests if not path.is_dir() or each.root == path != path.parent]
        if path.is_dir():
            tests += [each for folder in _folders(path) for each in _tests_in(folder)]
        elif not tests:
            tests = [
                each for each in beside if path.name in each.sources and each.root == path.parent
            ]
        if not tests:
            raise FactranError(
                "there is no test here",
                f"A test is NAME{SUFFIX} beside Fortran files and perhaps NAME.dl. To make "
                f"NAME{SUFFIX} from the outputs of NAME.dl, use --accept.",
                Location(str(path)),
            )
        found.update((each.expected, each) for each in tests)
    return list(found.values())


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError:
        return []


def _folders(top: Path) -> list[Path]:
    folders = [top]
    for folder in folders:
        folders += (each for each in _entries(folder) if each.is_dir() and not each.is_symlink())
    return sorted(folders)


def _tests_in(folder: Path) -> list[RuleTest]:
    entries = _entries(folder)
    fortran = [path for path in entries if form_by_extension(path.name) and path.is_file()]
    names = [path.stem for path in entries if path.suffix == SUFFIX]
    names += [""] * (folder / SUFFIX).is_file()
    rule_files = {path.stem: path for path in entries if path.suffix == ".dl"}
    shared = [path for name, path in rule_files.items() if name not in names]
    if len(rule_files) > 1 or not names:
        new = (path for path in shared if fortran or (folder / path.stem).is_dir())
        names += (path.stem for path in new if ".output" in read_text(path, "rule file"))
    tests = []
    for name in sorted(names):
        rules = rule_files.get(name) or (shared[0] if len(shared) == len(rule_files) == 1 else None)
        others = {each for each in names if each != name}
        own = [path.name for path in fortran if path.stem == name]
        root, sources = folder, [path.name for path in fortran if path.stem not in others]
        if (folder / name).is_dir():
            root, sources = folder / name, ["."]
        elif own and others:
            sources = own
        elif not others and any(map(_has_fortran, entries)):
            sources = [path.name for path in entries if _has_fortran(path)]
        tests.append(RuleTest(folder / f"{name}{SUFFIX}", rules, root, tuple(sources)))
    return tests


def _has_fortran(path: Path) -> bool:
    """Whether it is a source file, or a folder that has some and no tests of its own."""
    if not path.is_dir():
        return bool(form_by_extension(path.name))
    inside = [each for folder in _folders(path) for each in _entries(folder)]
    is_test = any(each.suffix in (SUFFIX, ".dl") for each in inside)
    return not is_test and any(form_by_extension(each.name) for each in inside)
