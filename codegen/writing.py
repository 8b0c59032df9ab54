"""Puts edited files on disk: over the originals, or into a copy of the whole tree."""

import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from factran.codegen.replacing import explained, recover, replace_all, write_file
from factran.codegen.source import Sources
from factran.store.errors import FactranError, Location

# `make` would take these for up to date, and link code from other sources.
BUILT = frozenset([".o", ".obj", ".mod", ".smod"])
NOT_COPIED = frozenset([".git", ".hg", ".svn", ".factran"])


def require_unchanged(root: Path, sources: Sources) -> None:
    """A transformation holds only for the text that was analyzed, in every file."""
    for name, source in sources.items():
        with explained("read this file", root / name):
            is_same = (root / name).is_file() and (root / name).read_bytes() == source.data
        if not is_same:
            raise FactranError(
                "this file has changed or gone since it was analyzed, so nothing was written",
                "Name the sources in the command, or run `factran analyze` again.",
                Location(name),
            )


def write_in_place(
    root: Path, sources: Sources, changed: Mapping[str, bytes], database: Path
) -> None:
    """All of the files change, or none."""
    recover(database)
    require_unchanged(root, sources)
    replace_all({(root / name).resolve(): data for name, data in changed.items()}, database)


def write_tree(
    root: Path, sources: Sources, changed: Mapping[str, bytes], out: Path, skipped: Collection[Path]
) -> None:
    """Copy the tree to `out`, but for the `skipped` folders, with the changes made.

    The tree is `root`, or if some sources lie outside it, the nearest folder that holds them all.
    """
    require_unchanged(root, sources)
    root, target = root.resolve(), out.resolve()
    paths = {name: Path(os.path.normpath(root / name)) for name in sources}
    inside = [paths[name] for name in sources if name in changed or sources[name].is_compiled]
    if not all(path.is_relative_to(root) for path in inside):
        root = Path(os.path.commonpath([path.parent for path in inside]))
        if root.parent == root:
            raise FactranError(
                "the sources have no folder in common, so there is no tree for --out to write",
                "Gather them under one folder, or apply the diff.",
            )
    if root.is_relative_to(target) or any(
        path.resolve().is_relative_to(target) for path in paths.values()
    ):
        raise FactranError(
            "--out names a folder that holds analyzed sources",
            "Name another folder, leave this one out with --exclude, or use --in-place.",
            Location(str(out)),
        )
    own = {path: name for name, path in paths.items() if path.is_relative_to(root)}
    needed = {parent for path in own for parent in path.parents}
    left_out = {target, *(each.resolve() for each in skipped)}
    for path in sorted({*_files(root, left_out, needed), *own}):
        copy = target / path.relative_to(root)
        with explained("write this file", copy):
            _make_folders(target, copy.parent)
            if path in own:
                data = changed.get(own[path], sources[own[path]].data)
                write_file(copy, data, like=path)
            else:
                _copy(path, copy, root)


def _files(folder: Path, left_out: Collection[Path], needed: Collection[Path]) -> Iterator[Path]:
    """Files, links and empty folders. A link is followed only on the way to a source."""
    with explained("list this folder", folder):
        entries = sorted(folder.iterdir())
    if not entries:
        yield folder
    for path in entries:
        if path in needed:
            yield from _files(path, left_out, needed)
        elif path.name in NOT_COPIED or path.resolve() in left_out:
            continue
        elif path.is_symlink() or (path.is_file() and path.suffix not in BUILT):
            yield path
        elif path.is_dir():
            yield from _files(path, left_out, needed)


def _make_folders(target: Path, folder: Path) -> None:
    """A link that is already in `target` could lead out of it, so it gives way."""
    target.mkdir(parents=True, exist_ok=True)
    for part in folder.relative_to(target).parts:
        if (target := target / part).is_symlink():
            target.unlink()
        target.mkdir(exist_ok=True)


def _copy(path: Path, copy: Path, root: Path) -> None:
    if copy.is_symlink() or copy.is_file():
        copy.unlink()
    if path.is_symlink():
        real = path.resolve()
        copy.symlink_to(os.path.relpath(real, path.parent) if real.is_relative_to(root) else real)
    elif path.is_dir():
        copy.mkdir(exist_ok=True)
    else:
        # With its old time, a program that was built before is older than its sources.
        shutil.copy2(path, copy)
