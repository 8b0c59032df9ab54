"""The C preprocessor, which Soufflé runs on every rule file."""

import io
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import pcpp

from factran.extract.source.conditions import holds
from factran.solvers.datalog.source import MAXIMUM_INCLUDE_DEPTH, Code, read_code
from factran.solvers.datalog.syntax import Line, Place

_DEFINED = re.compile(r"\bdefined\s*(?:\(\s*(\w+)\s*\)|(\w+))")


class _Preprocessor(pcpp.Preprocessor):  # type: ignore[misc]
    def __init__(self, root: Path, search: Sequence[Path]) -> None:
        super().__init__()
        self.root = root
        self.files: dict[str, list[Line]] = {}
        self.rewrite_paths: list[tuple[str, str]] = []
        self.directive: Any = None
        self.define("RAM_DOMAIN_SIZE 32")
        for folder in search:
            self.add_path(str(folder))

    def load(self, path: str) -> str:
        is_root = path == os.path.abspath(self.root)
        code = read_code(self.root if is_root else Path(os.path.relpath(path)))
        self.files[path] = [line for _, line in code]
        # The cycle that `.once` breaks must end here, before `.once` itself is seen.
        once = any(text.strip() == ".once" for text, _ in code)
        if once:
            self.include_once[path] = None
        return "\n".join(text for text, _ in code)

    def line(self, file: str, number: int) -> Line:
        lines = self.files[os.path.abspath(file)]
        return lines[min(number, len(lines)) - 1]

    def fail(self, cause: str, remedy: str) -> NoReturn:
        line = self.line(self.directive.source, self.directive.lineno)
        raise Place(line, line.text.find("#") + 1).error(cause, remedy)

    def evalexpr(self, tokens: Any) -> tuple[bool, None]:
        """Decide an `#if` as C does, which pcpp's own evaluator does not always do."""
        text = _DEFINED.sub(
            lambda found: str(int((found[1] or found[2]) in self.macros)),
            "".join(token.value for token in tokens),
        )
        expanded = self.expand_macros(self.tokenize(text))
        if (value := holds("".join(token.value for token in expanded))) is None:
            self.fail("this condition has no value", "Write an integer expression, as in C.")
        return value, None

    def on_file_open(self, is_system_include: bool, includepath: str) -> io.StringIO:
        if not os.path.isfile(includepath):
            raise FileNotFoundError(includepath)
        if self.include_depth > MAXIMUM_INCLUDE_DEPTH:
            self.fail(
                f"includes are nested more than {MAXIMUM_INCLUDE_DEPTH} deep",
                "If files include one another, start each with `#pragma once`.",
            )
        return io.StringIO(self.load(os.path.abspath(includepath)))

    def on_directive_handle(self, directive: Any, *_: Any) -> bool:
        self.directive = directive
        return True

    def on_include_not_found(self, *details: Any) -> NoReturn:
        self.fail(f"cannot find `{details[-1]}`", "Give its path relative to this file.")

    def on_directive_unknown(self, directive: Any, tokens: Any, *_: Any) -> bool:
        if directive.value == "error":
            self.fail("".join(token.value for token in tokens).strip() or "#error", "")
        if directive.value not in ("pragma", "warning", "line"):
            self.fail(f"`#{directive.value}` is not a directive", "A comment starts with `//`.")
        return True

    def on_error(self, file: str, line: int, message: str) -> NoReturn:
        raise Place(self.line(file, line), 1).error(
            message.strip(), "Check the preprocessor directives."
        )


def preprocess(path: Path, search: Sequence[Path]) -> Code:
    """Expand the file. A line that changed is shown as expanded, so that a caret fits it."""
    preprocessor = _Preprocessor(path, search)
    root = os.path.abspath(path)
    preprocessor.parse(preprocessor.load(root), root)
    code: Code = []
    text, origin = "", None
    while token := preprocessor.token():
        if origin is None and token.value.strip():
            origin = preprocessor.line(token.source, token.lineno)
        text += token.value
        if "\n" in token.value:
            if origin:
                code.append(_aligned(text, origin))
            text, origin = "", None
    return [*code, _aligned(text, origin or preprocessor.files[root][-1])]


def _aligned(text: str, origin: Line) -> tuple[str, Line]:
    text = text.replace("\n", " ").rstrip()
    return text, origin if origin.text.startswith(text) else Line(origin.file, origin.number, text)
