"""The user's own cache folder, for what Factran works out from its own files.

Like `__pycache__`, it holds pickles, so it is used only when nobody else can write to it.
"""

import hashlib
import os
import pickle
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

T = TypeVar("T")
_ENTRIES_KEPT = 32
_CHECK_BYTES = 8


class Deferred(Sequence[T]):
    """Part of a remembered value, unpickled only if it is looked at."""

    def __init__(self, items: Iterable[T]) -> None:
        listed = tuple(items)
        self._length, self._pickled = len(listed), pickle.dumps(listed)

    @cached_property
    def _items(self) -> tuple[T, ...]:
        return cast(tuple[T, ...], pickle.loads(self._pickled))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Deferred) and self._items == other._items

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __iter__(self) -> Iterator[T]:
        return iter(self._items)


def digest(*parts: str | bytes) -> str:
    state = hashlib.blake2b(digest_size=12)
    for part in parts:
        data = part.encode(errors="surrogatepass") if isinstance(part, str) else part
        state.update(b"%d:%b" % (len(data), data))
    return state.hexdigest()


@cache
def engine_digest() -> str:
    """Changes with the engine's code, and so retires whatever an earlier version computed."""
    files = sorted(Path(__file__).parent.glob("*.*"))
    return digest(sys.version, *(file.read_bytes() for file in files if file.is_file()))


def folder() -> Path | None:
    try:
        path = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "factran"
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = path.stat()
    except (OSError, RuntimeError):
        return None
    shared = sys.platform != "win32" and (status.st_uid != os.getuid() or status.st_mode & 0o022)
    return None if shared else path


def remember(key: str, make: Callable[[], T]) -> T:
    """What `make` returned for this key before, if that is still intact."""
    if (home := folder()) is None:
        return make()
    path = home / f"{digest(engine_digest(), key)}.pickle"
    with suppress(OSError):
        data = path.read_bytes()
        if data[-_CHECK_BYTES:] == _check(memoryview(data)[:-_CHECK_BYTES]):
            return cast(T, pickle.loads(data))
    value = make()
    data = pickle.dumps(value)
    with suppress(OSError):
        partial = path.with_suffix(f".{os.getpid()}")
        partial.write_bytes(data + _check(data))
        partial.replace(path)
        for old in sorted(home.iterdir(), key=os.path.getmtime)[:-_ENTRIES_KEPT]:
            old.unlink()
    return value


def _check(data: bytes | memoryview) -> bytes:
    return b"%0*x" % (_CHECK_BYTES, zlib.crc32(data))
