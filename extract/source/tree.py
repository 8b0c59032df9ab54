"""Find the Fortran files under the paths that the user named."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from functools import cache

from factran.extract.source.forms import EXTENSIONS, form_by_extension
from factran.store.errors import Location, SourceError


def source_name(path: str) -> str:
    """A path as facts name it: normalized, relative to the current folder, and with `/`."""
    try:
        name = os.path.relpath(path or ".")
    except ValueError:  # On another drive.
        name = os.path.abspath(path)
    return name.replace(os.sep, "/")


def find_sources(paths: Sequence[str], excludes: Sequence[str]) -> list[str]:
    """The sorted names of the files in `paths`, and of the Fortran files in its folders."""
    for path in paths:
        if not os.path.exists(path):
            raise SourceError("no such file or folder", "Check the path.", Location(path))
    names = [source_name(path) for path in paths]
    globs = [_normalized_glob(glob) for glob in excludes]
    # A file that is reached twice keeps the name with no link in it, or else the first in order.
    found: dict[str, str] = {}
    real_folder = cache(os.path.realpath)
    for name in sorted(_candidates(names, globs)):
        folder, base = os.path.split(name)
        is_link = os.path.islink(name)
        real = os.path.realpath(name) if is_link else os.path.join(real_folder(folder), base)
        if real not in found or real == os.path.abspath(name):
            found[real] = name
    if found:
        return sorted(found.values())
    where = ", ".join(paths) or "an empty list of paths"
    if globs and any(_candidates(names, ())):
        raise SourceError(f"every Fortran file in {where} is excluded", "Loosen --exclude.")
    raise SourceError(
        f"there are no Fortran files in {where}",
        f"Folders are searched for {' '.join(EXTENSIONS)}, in either case. "
        "Name any other file itself.",
    )


def _candidates(names: Sequence[str], globs: Sequence[str]) -> Iterator[str]:
    folders: deque[str] = deque()
    for name in sorted(names):
        if _is_excluded(name, globs):
            continue
        if os.path.isdir(name):
            folders.append(name)
        else:
            yield name
    seen = set()
    while folders:
        folder = folders.popleft()
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        for entry in _entries(folder):
            name = entry.name if folder == "." else f"{folder}/{entry.name}"
            if entry.name.startswith(".") or _matches_end(name.split("/"), globs):
                continue
            is_plain_file = entry.is_file(follow_symlinks=False)
            if not is_plain_file and os.path.isdir(name):
                # Links wait until last, so that a folder is walked under its own name if it can be.
                (folders.append if entry.is_symlink() else folders.appendleft)(name)
            # A dangling link is kept, to be reported as unreadable. A pipe would never end.
            elif form_by_extension(name) and (
                is_plain_file or os.path.isfile(name) or not os.path.exists(name)
            ):
                yield source_name(name) if name.startswith("..") else name


def _entries(folder: str) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            return sorted(entries, key=lambda entry: entry.name)
    except OSError as error:
        raise SourceError(
            f"cannot list this folder: {error.strerror}",
            "Check its permissions, or leave it out with --exclude.",
            Location(folder),
        ) from error


def _normalized_glob(glob: str) -> str:
    glob = f"./{source_name(glob)}" if os.path.isabs(glob) else glob.replace(os.sep, "/")
    return glob.rstrip("/")


def _is_excluded(name: str, globs: Sequence[str]) -> bool:
    """Whether a glob matches some run of the name's parts."""
    parts = [] if name == "." else name.split("/")
    return any(_matches_end(parts[:end], globs) for end in range(1, len(parts) + 1))


def _matches_end(parts: Sequence[str], globs: Sequence[str]) -> bool:
    """Whether a glob matches a run that ends with the last of the parts."""
    if not globs or parts[-1] == "..":
        return False
    # The leading `./` lets `*/old/*` match at the top, and `./old` match only there.
    runs = ["/".join([".", *parts]), *("/".join(parts[at:]) for at in range(len(parts)))]
    return any(
        fnmatchcase(run, glob) for glob in globs for run in (runs if "/" in glob else runs[1:])
    )
