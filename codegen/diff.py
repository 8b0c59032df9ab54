"""Changes as a unified diff, byte for byte as `git apply` and `patch -p1` need it."""

import difflib
import os
import re
from collections.abc import Iterator, Mapping

from factran.codegen.source import Sources

_LINE = re.compile(rb"[^\n]*\n|[^\n]+")


def unified_diff(sources: Sources, changed: Mapping[str, bytes]) -> bytes:
    return b"".join(
        line for name, data in changed.items() for line in _of_file(name, sources[name].data, data)
    )


def _of_file(name: str, old: bytes, new: bytes) -> Iterator[bytes]:
    lines = difflib.diff_bytes(
        difflib.unified_diff,
        _LINE.findall(old),
        _LINE.findall(new),
        _heading(f"a/{name}"),
        _heading(f"b/{name}"),
    )
    for line in lines:
        yield line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"


def _heading(name: str) -> bytes:
    """Both tools take a tab as the end of a name with blanks, and C's quoting for worse ones."""
    raw = os.fsencode(name)
    escaped = re.sub(rb'[\x00-\x1f"\\]', lambda found: b"\\%03o" % found[0][0], raw)
    if escaped != raw:
        return b'"' + escaped + b'"'
    return raw + b"\t" if b" " in raw else raw
