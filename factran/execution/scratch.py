"""Scratch copies of the analyzed tree, and of trees that were made from it."""

import os
import shutil
import stat
import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from factran.codegen.writing import BUILT, NOT_COPIED
from factran.extract.files import BUILTIN_FOLDER
from factran.extract.source.forms import form_by_extension
from factran.store.database import Database
from factran.store.errors import FactranError, Location
from factran.store.wording import escaped


@dataclass(frozen=True)
class Original:
    """The tree that a database was made from. All its paths are absolute."""

    root: Path
    """Where `analyze` ran, from which the database names files."""
    home: Path
    """What is copied whole: `root`, unless all the sources lie elsewhere."""
    texts: Mapping[Path, bytes]
    """The sources and include files, as they were analyzed."""

    def path(self, name: str) -> Path:
        return Path(os.path.normpath(self.root / name))

    def name(self, path: Path) -> str:
        return os.path.relpath(path, self.root)

    def change_warning(self) -> str:
        """Empty, unless a file has changed or gone since."""
        with _explained():
            changed = [
                self.name(path)
                for path, text in self.texts.items()
                if not path.is_file() or path.read_bytes() != text
            ]
        if not changed:
            return ""
        more = f" and {len(changed) - 1} more" if len(changed) > 1 else ""
        return escaped(
            f"warning: {changed[0]}{more} changed since the analysis. The original is built from "
            "the text that was analyzed; to use the new text, run `factran analyze` again."
        )


def read_original(database: Database) -> Original:
    root = Path(database.meta["root"])
    if not root.is_dir():
        raise FactranError(
            "the folder where the analysis ran is gone",
            "Run `factran analyze PATH...` again.",
            Location(str(root)),
        )
    rows = database.connection.execute(
        "SELECT name, deflated FROM facts.stored.file JOIN facts.stored.source USING (digest) "
        "WHERE name NOT IN (SELECT name FROM facts.stored.input WHERE role = 'models') "
        "ORDER BY name"
    ).fetchall()
    texts = {
        Path(os.path.normpath(root / name)): zlib.decompress(deflated)
        for name, deflated in rows
        if not name.startswith(BUILTIN_FOLDER)
    }
    is_at_root = any(path.is_relative_to(root) for path in texts)
    home = root if is_at_root or not texts else Path(os.path.commonpath([p.parent for p in texts]))
    return Original(root, home, texts)


def counterpart(original: Original, other: Path) -> Path:
    """The folder of the original that `other` is a version of: where most sources line up."""
    if not other.is_dir():
        raise FactranError(
            "there is no such folder",
            "Name the folder that `factran transform --out` wrote.",
            Location(str(other)),
        )
    home = original.home
    folders = {
        each for path in original.texts for each in path.parents if each.is_relative_to(home)
    }

    def found(folder: Path) -> int:
        inside = (path for path in original.texts if path.is_relative_to(folder))
        return sum((other / path.relative_to(folder)).is_file() for path in inside)

    best = max(sorted(folders), key=found, default=home)
    if not found(best):
        example = next(map(original.name, original.texts), "")
        raise FactranError(
            f"this folder has none of the analyzed sources, such as {example}",
            "Name the folder that `factran transform --out` wrote, or another database with --db.",
            Location(str(other)),
        )
    return best


@dataclass(frozen=True)
class Copy:
    """`folder` stands for the root of the file system, so that every `../` still leads right."""

    original: Original
    folder: Path

    def path(self, path: Path) -> Path:
        return self.folder / path.relative_to(path.anchor)

    @property
    def home(self) -> Path:
        return self.path(self.original.home)


def copy_original(original: Original, folder: Path, skipped: Collection[Path]) -> Copy:
    """The sources have the text that was analyzed, whatever has become of them."""
    copy = Copy(original, folder)
    with _explained():
        _copy_folder(original.home, copy.home, {folder.parent, *map(Path.resolve, skipped)})
        _write_texts(copy, original.texts)
    return copy


def _write_texts(copy: Copy, paths: Collection[Path]) -> None:
    for path in paths:
        copy.path(path).parent.mkdir(parents=True, exist_ok=True)
        copy.path(path).write_bytes(copy.original.texts[path])


def write_files(copy: Copy, files: Mapping[str, bytes]) -> None:
    """`files` are named as the database names them."""
    with _explained():
        for name, data in files.items():
            copy.path(copy.original.path(name)).write_bytes(data)


def work_folders(top: Path, stdin: bytes, *names: str) -> list[Path]:
    """Makes them in `top`, beside the file `stdin` that each run reads."""
    with _explained():
        (top / "stdin").write_bytes(stdin)
        for name in names:
            (top / name).mkdir()
    return [top / name for name in names]


def copy_version(
    original: Original, other: Path, replaced: Path, folder: Path, skipped: Collection[Path]
) -> Copy:
    """The original, with `other` in the place of its folder `replaced`."""
    copy = Copy(original, folder)
    with _explained():
        if replaced != original.home:
            copy_original(original, folder, [*skipped, replaced])
            shutil.rmtree(copy.path(replaced))
        _write_texts(copy, [path for path in original.texts if not path.is_relative_to(replaced)])
        left_out = {folder.parent, *map(Path.resolve, skipped)} - {other.resolve()}
        _copy_folder(other, copy.path(replaced), left_out)
        for path in map(copy.path, original.texts):
            if path.is_file():
                path.touch()
    return copy


def _copy_folder(source: Path, target: Path, left_out: set[Path]) -> None:
    """Links are followed, so that nothing in the copy can write to the user's files."""
    target.mkdir(parents=True, exist_ok=True)
    left_out = left_out | {source.resolve(), *source.resolve().parents}
    for path in source.iterdir():
        copy = target / path.name
        if path.name in NOT_COPIED or Path(os.path.realpath(path)) in left_out:
            continue
        if path.is_dir():
            _copy_folder(path, copy, left_out)
        elif path.is_file() and path.suffix not in BUILT:
            # Only sources get a new time, so a program that was built before is out of date.
            (shutil.copy if form_by_extension(path.name) else shutil.copy2)(path, copy)
            copy.chmod(copy.stat().st_mode | stat.S_IWUSR)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FactranError(
            f"cannot make the scratch copy: {error.strerror}",
            "Check the permissions, and the space in the folder that TMPDIR names.",
            Location(str(error.filename)) if error.filename else None,
        ) from error
