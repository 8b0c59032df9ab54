"""Expand the macros in lines, as traditional cpp does."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Literal

from factran.extract.source import limits
from factran.extract.source.directives import without_comment
from factran.extract.source.limits import LimitExceeded
from factran.extract.source.lines import COMMENT, Line, LineBuilder
from factran.extract.source.macros import NAME, Macro
from factran.extract.source.splicing import STRING, is_fortran_comment
from factran.store.errors import Location

_NAMES = re.compile(NAME)
_TOKEN = re.compile(rf"{STRING}|{NAME}|{COMMENT}")
_DEFINED = re.compile(rf"defined\b\s*+(?:\(\s*+({NAME})\s*+\)|({NAME}))")
_OPENING = re.compile(rf"[ \t{COMMENT}]*+\(")
_PUNCTUATION = re.compile(rf"{STRING}|[(),]")
_FIXED_MARK = re.compile(r" {5}[^ 0]|\t[1-9]")
_FREE_MARK = re.compile(r"\s*+&")
_NAME_CHARACTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"


class Expander:
    """The macros now defined, and the work that they have cost so far."""

    def __init__(self, fixed: bool, warn: Callable[[Location, str, str], None]) -> None:
        self.macros: dict[str, Macro] = {}
        self.place = Location("")
        """The line being expanded."""
        self._fixed = fixed
        self._warn = warn
        self._context: Literal["code", "comment", "directive"] = "code"
        self._line_work = 0
        self._file_work = 0
        self._unclosed_calls = 0

    def expand_operand(self, text: str, place: Location) -> str:
        """Expand the operand of a directive, where `defined` is an operator."""
        self.place, self._line_work, self._context = place, 0, "directive"
        return self._expand(text, ())

    def expand_lines(self, lines: Sequence[Line]) -> Iterator[Line]:
        """Expand lines between which no macro changes. A call over several lines joins them."""
        defined = self.macros.keys()
        index = 0
        while index < len(lines):
            line = lines[index]
            index += 1
            if COMMENT in line.text or not defined.isdisjoint(_NAMES.findall(line.text)):
                self.place, self._line_work = Location(line.file, line.number), 0
                self._context = "comment" if self._is_comment(line.text) else "code"
                if self._context == "code" and self._unclosed_calls < limits.UNCLOSED_MACRO_CALLS:
                    line, index = self._with_rest_of_call(line, lines, index)
                line = self._expand_line(line)
            yield line

    def _is_comment(self, text: str) -> bool:
        """A `!` comment is told by its mark wherever it matters, but a C in column 1 is not."""
        return self._fixed and text.startswith(("*", "C", "c")) and is_fortran_comment(text)

    def _expand_line(self, line: Line) -> Line:
        builder, at = LineBuilder(line), 0
        for start, end, replacement in self._uses(line.text, ()):
            builder.copy(line, at, start)
            builder.insert(replacement, line.origin(start), line.text[start] != COMMENT)
            at = end
        builder.copy(line, at)
        return builder.build()

    def _expand(self, text: str, active: tuple[str, ...]) -> str:
        if len(active) > limits.MACRO_DEPTH:
            raise LimitExceeded(
                f"macros are nested more than {limits.MACRO_DEPTH} deep. "
                "Look for macros that use each other."
            )
        parts, at = [], 0
        for start, end, replacement in self._uses(text, active):
            parts += [text[at:start], replacement]
            at = end
        return "".join([*parts, text[at:]])

    def _uses(self, text: str, active: tuple[str, ...]) -> Iterator[tuple[int, int, str]]:
        """The start, end and full expansion of each use of a macro. `active` enclose the text."""
        at = 0
        while token := _TOKEN.search(text, at):
            at = token.end()
            if token[0] == COMMENT:
                yield token.start(), at, ""
            elif self._context == "directive" and (test := _DEFINED.match(text, token.start())):
                at = test.end()
                yield token.start(), at, f" {int((test[1] or test[2]) in self.macros)} "
            elif token[0] in self.macros and (use := self._use(token[0], text, at, active)):
                replacement, at = use
                # An expansion may end in the name of a macro whose arguments follow it.
                while _OPENING.match(text, at):
                    before = replacement.rstrip(_NAME_CHARACTERS)
                    macro = self.macros.get(replacement[len(before) :])
                    if macro is None or macro.parameters is None:
                        break
                    if not (use := self._use(macro.name, text, at, active)):
                        break
                    replacement, at = before + use[0], use[1]
                yield token.start(), at, replacement

    def _use(
        self, name: str, text: str, at: int, active: tuple[str, ...]
    ) -> tuple[str, int] | None:
        """The expansion of the macro whose name ends at `at`, and where its use ends."""
        macro = self.macros[name]
        # Arguments go in unexpanded, so `f(f(x))` meets f again inside f, and must expand it.
        if name in active and (macro.parameters is None or macro.names_itself):
            return None
        if name == "__LINE__":
            body = str(self.place.line)
        elif name == "__FILE__":
            body = f'"{self.place.file}"'
        elif macro.parameters is None:
            body = macro.body
        else:
            if not (call := self._call(macro, text, at)):
                return None
            arguments, at = call
            if macro.names_itself:
                arguments = [self._expand(each, (*active, "")) for each in arguments]
            self._check_size(macro, arguments)
            body = macro.substitute(arguments)
        self._spend(limits.MACRO_CHARACTERS_PER_USE + len(body))
        return self._expand(body, (*active, name)), at

    def _call(self, macro: Macro, text: str, at: int) -> tuple[list[str], int] | None:
        """The arguments that follow a macro's name, and where they end."""
        opening = _OPENING.match(text, at)
        if not opening:
            return None
        arguments, start, depth = [], opening.end(), 1
        for token in _PUNCTUATION.finditer(text, start):
            depth += (token[0] == "(") - (token[0] == ")")
            if depth == 0 or (depth == 1 and token[0] == ","):
                arguments.append(text[start : token.start()])
                start = token.end()
            if depth == 0:
                if macro.accepts(arguments):
                    return arguments, start
                break
        self._spend(len(text) - at)
        if self._context != "comment" and at <= len(without_comment(text)):
            usage = f"{macro.name}({', '.join(macro.parameters or ())})"
            cause = "lacks its closing parenthesis" if depth else "has other arguments"
            message = f"this use of the macro {usage} {cause}, and is not expanded. Correct it."
            self._warn(self.place, "preprocessor", message)
        return None

    def _with_rest_of_call(self, line: Line, lines: Sequence[Line], index: int) -> tuple[Line, int]:
        """Join to `line` the lines from `index` that a macro's arguments run over.

        gfortran would leave continuation marks in the arguments; like fpp, we take them out.
        """
        builder, current, start, depth = LineBuilder(line), line, 0, 0
        for following in range(index, min(index + limits.MACRO_ARGUMENT_LINES, len(lines)) + 1):
            code = without_comment(current.text[start:]).rstrip()
            depth, ends_in_name = self._open_parentheses(code, depth)
            after = lines[following] if following < len(lines) else None
            if not depth and not (ends_in_name and after and _OPENING.match(after.text)):
                builder.copy(current, start)
                return (line if current is line else builder.build()), following
            if after is None or after.file != line.file:
                break
            builder.copy(current, start, start + len(code.removesuffix("&")))
            mark = (_FIXED_MARK if self._fixed else _FREE_MARK).match(after.text)
            if not mark:
                builder.insert(" ", after.origin(0), expanded=False)
            current, start = after, mark.end() if mark else 0
            if self._fixed and after.text.startswith(("c", "C", "*")):
                start = len(after.text)
        self._unclosed_calls += 1
        return line, index

    def _open_parentheses(self, code: str, depth: int) -> tuple[int, bool]:
        """How deep in a macro's arguments `code` ends, and whether it ends with such a macro."""
        expects_arguments = False
        for token in re.finditer(rf"{STRING}|{NAME}|[^\s{COMMENT}]", code):
            if token[0] == "(" and (depth or expects_arguments):
                depth += 1
            elif token[0] == ")" and depth:
                depth -= 1
            macro = self.macros.get(token[0])
            if macro and macro.parameters is None:
                macro = self.macros.get(macro.body)
            expects_arguments = macro is not None and macro.parameters is not None
        return depth, expects_arguments

    def _check_size(self, macro: Macro, arguments: Sequence[str]) -> None:
        """Refuse an outsize substitution before it takes the memory."""
        uses = sum(macro.body.count(parameter) for parameter in macro.parameters or ())
        size = uses * sum(map(len, arguments))
        if size > limits.MACRO_CHARACTERS_PER_FILE:
            self._spend(size)

    def _spend(self, characters: int) -> None:
        self._line_work += characters
        self._file_work += characters
        if self._line_work > limits.MACRO_CHARACTERS_PER_LINE:
            extent = f"{limits.MACRO_CHARACTERS_PER_LINE:,} characters for this line"
        elif self._file_work > limits.MACRO_CHARACTERS_PER_FILE:
            extent = f"{limits.MACRO_CHARACTERS_PER_FILE:,} characters for this file"
        else:
            return
        raise LimitExceeded(f"macro expansion passes {extent}. Look for a macro that runs away.")
