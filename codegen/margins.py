"""The room that a file's own text takes on its line, for edits that must keep its columns."""

import re

from factran.codegen.source import SourceFile


def blanked(source: SourceFile, text: str) -> str:
    """A blank for each byte, which is what compilers count. Tabs stay."""
    if source.decoded.encoding == "utf-8":
        text = text.encode().decode("latin-1")
    return re.sub(r"[^\t]", " ", text)
