"""The bytes of source files, and the digests that tell whether they changed."""

import hashlib
import os
from stat import S_ISREG

from factran.extract.library.modules import builtin_include
from factran.extract.source.limits import FILE_BYTES

BUILTIN_FOLDER = "<factran>"
"""The last folder on the include path, which stands for the compiler's own."""


def load(name: str) -> bytes | None:
    folder, _, base = name.rpartition("/")
    if folder == BUILTIN_FOLDER:
        text = builtin_include(base)
        return text.encode() if text else None
    try:
        # A device or a pipe might never end.
        if not S_ISREG((status := os.stat(name)).st_mode):
            return None
        with open(name, "rb") as stream:
            return stream.read(min(status.st_size, FILE_BYTES) + 1)
    except (OSError, ValueError):
        return None


def digest(content: bytes | None) -> str:
    """The empty digest is that of a missing file."""
    return "" if content is None else hashlib.sha256(content).hexdigest()[:32]
