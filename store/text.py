"""The one place where users' bytes become text."""

import codecs
from dataclasses import dataclass
from pathlib import Path

from factran.store.errors import FactranError, Location

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


@dataclass(frozen=True, slots=True)
class Decoded:
    """A file's text, such that `mark + text.encode(encoding)` gives its bytes back."""

    text: str
    encoding: str
    mark: bytes

    @property
    def is_binary(self) -> bool:
        return "\0" in self.text

    def lines(self) -> list[str]:
        """The lines without their ends. Only LF, CRLF and CR end a line; a form feed does not."""
        lines = self.text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        return lines if lines[-1] else lines[:-1]


def decode(data: bytes) -> Decoded:
    """Decode by byte-order mark, else as unmarked UTF-16 or UTF-8, else as Latin-1."""
    mark, encoding = next(
        (pair for pair in _MARKS if data.startswith(pair[0])), (b"", _unmarked_encoding(data))
    )
    body = data[len(mark) :]
    try:
        return Decoded(body.decode(encoding), encoding, mark)
    except UnicodeDecodeError:
        return Decoded(body.decode("latin-1"), "latin-1", mark)


def _unmarked_encoding(data: bytes) -> str:
    """Mostly-ASCII text in UTF-16 has a zero in every second byte."""
    sample = data[:512]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 3 > len(sample) and min(even, odd) * 20 <= len(sample):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def read_text(path: Path, what: str) -> str:
    """Read a file that the user named, with LF line ends. `what` is such as "rule file"."""
    return as_text(read_bytes(path, what), path, what)


def read_bytes(path: Path, what: str) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        cause = f"cannot read this {what}: {error.strerror}"
        raise FactranError(cause, "Check the path.", Location(str(path))) from error


def as_text(data: bytes, path: Path, what: str) -> str:
    decoded = decode(data)
    if decoded.is_binary:
        raise FactranError(f"this {what} is not text", "Check the path.", Location(str(path)))
    return "".join(f"{line}\n" for line in decoded.lines())
