"""Carry out preprocessor directives as `gfortran -cpp` does, keeping each line's origin."""

import re
from dataclasses import dataclass, field

from factran.extract.source.conditions import holds
from factran.extract.source.expansion import Expander
from factran.extract.source.files import File, Files, Style
from factran.extract.source.limits import LimitExceeded
from factran.extract.source.lines import COMMENT, Line
from factran.extract.source.macros import (
    NAME,
    OPENMP_VERSION,
    PREDEFINED,
    Macro,
    parse_definition,
)
from factran.extract.source.records import MissingInclude, ReadOptions
from factran.extract.source.splicing import splice
from factran.store.errors import Location

_DIRECTIVE = re.compile(rf"([ \t]*+)#[ \t{COMMENT}]*+({NAME})?(.*)", re.DOTALL)
_INCLUDED = re.compile(r"""\s*(?:"([^"]+)"|'([^']+)'|<([^>]+)>)""")
_NAME = re.compile(NAME)
_LINE_MARKER = re.compile(r"[0-9]|$")
"""What follows a `#` that stands alone, or that another cpp left before a line number."""
_OPENERS = frozenset({"if", "ifdef", "ifndef"})
_CONDITIONALS = _OPENERS | {"elif", "elifdef", "elifndef", "else", "endif"}
_IGNORED = frozenset({"line", "pragma", "ident", "sccs", "assert", "unassert"})
_KNOWN = _CONDITIONALS | {"define", "undef", "include", "error", "warning", "pragma"}
_PREDEFINED = {name: Macro(name, body) for name, body in PREDEFINED.items()}


@dataclass(slots=True)
class Preprocessed:
    lines: list[Line] = field(default_factory=list)
    gaps: list[tuple[int, MissingInclude]] = field(default_factory=list)
    """Where text is missing, each after the given number of lines."""


@dataclass(slots=True)
class _Conditional:
    place: Location
    active: bool
    settled: bool
    """Whether no later branch can be taken."""


def preprocess(file: File, files: Files, options: ReadOptions, fixed: bool) -> Preprocessed:
    return _Preprocessor(files, options, fixed).run(file)


class _Preprocessor:
    def __init__(self, files: Files, options: ReadOptions, fixed: bool) -> None:
        self._files = files
        self._options = options
        self._fixed = fixed
        self._expander = Expander(fixed, files.warn)
        self._macros = self._expander.macros
        self._output = Preprocessed()
        self._unexpanded: list[Line] = []
        self._once: set[str] = set()
        self._changes = 0
        # Each open file, and how often the macros had changed when it was opened.
        self._chain: list[tuple[str, int]] = []

    def run(self, file: File) -> Preprocessed:
        self._predefine(Location(file.name))
        try:
            self._read(file)
        except LimitExceeded as error:
            place = self._expander.place
            self._files.warn(place, "unreadable", f"reading stops here: {error}")
            self._leave_gap(file.name, place)
        return self._output

    def _predefine(self, place: Location) -> None:
        self._macros.update(_PREDEFINED)
        if self._options.openmp:
            self._define(f"_OPENMP {OPENMP_VERSION}", place)
            self._define("_REENTRANT 1", place)
        for definition in self._options.defines:
            name, equals, value = definition.partition("=")
            self._define(f"{name} {value if equals else 1}", place)
        for name in self._options.undefines:
            self._macros.pop(name, None)

    def _read(self, file: File) -> None:
        self._chain.append((file.name, self._changes))
        spliced = splice(file)
        swallowing = set(spliced.swallowing)
        nest: list[_Conditional] = []
        for line in spliced.lines:
            active = not nest or nest[-1].active
            found = _DIRECTIVE.match(line.text) if "#" in line.text else None
            if found and self._is_directive(found[1], found[2]):
                place = Location(file.name, line.number)
                if found[2] in _CONDITIONALS:
                    self._branch(found[2], found[3].replace(COMMENT, " "), place, nest)
                elif active:
                    self._obey(found[2] or "", found[3], place)
            elif active:
                self._unexpanded.append(line)
                if line.number in swallowing:
                    self._warn(
                        Location(file.name, line.number),
                        "cpp makes code that follows a part of this comment, because of its `/*` "
                        "or its final backslash. Reword the comment if that is not meant.",
                    )
        self._flush()
        for conditional in nest:
            self._warn(conditional.place, "this conditional is never closed. Add its #endif.")
            self._leave_gap("#endif", conditional.place)
        self._chain.pop()

    def _is_directive(self, indent: str, keyword: str | None) -> bool:
        """gfortran wants `#` in column 1. Others allow blanks first, but not in column 6."""
        return not indent or (keyword in _KNOWN and not (self._fixed and indent == " " * 5))

    def _branch(
        self, keyword: str, operand: str, place: Location, nest: list[_Conditional]
    ) -> None:
        if keyword in _OPENERS:
            nest.append(_Conditional(place, False, settled=bool(nest) and not nest[-1].active))
        if not nest:
            self._warn(place, f"this #{keyword} has no #if, and is ignored. Remove it.")
        elif keyword == "endif":
            nest.pop()
        else:
            conditional = nest[-1]
            conditional.active = not conditional.settled and self._test(keyword, operand, place)
            conditional.settled = conditional.settled or conditional.active

    def _test(self, keyword: str, operand: str, place: Location) -> bool:
        if keyword == "else":
            return True
        if "_OPENMP" not in self._macros and "_OPENMP" in _NAME.findall(operand):
            self._files.openmp_tests[place] = None
        if keyword.endswith("def"):
            name = _NAME.match(operand.lstrip())
            result = (name[0] in self._macros) != keyword.endswith("ndef") if name else None
        else:
            try:
                result = holds(self._expander.expand_operand(operand, place))
            except LimitExceeded:
                self._flush()
                self._expander.place = place
                raise
        if result is None:
            self._flush()
            self._warn(
                place,
                f"cannot evaluate this #{keyword}, so its lines are left out and count as "
                "unknown. Correct it, or define its macros with -D.",
            )
            self._leave_gap(f"#{keyword}", place)
        return bool(result)

    def _obey(self, keyword: str, operand: str, place: Location) -> None:
        text = operand.replace(COMMENT, " ").strip()
        if keyword in ("define", "undef", "include"):
            self._flush()
        if keyword == "define":
            self._define(operand, place)
        elif keyword == "undef":
            if (name := _NAME.match(text)) and self._macros.pop(name[0], None):
                self._changes += 1
        elif keyword == "include":
            self._include(text, place)
        elif keyword == "error":
            message = f"#error {text}: a compiler would stop here. Check the -D options."
            self._files.warn(place, "error-directive", message)
        elif keyword == "warning":
            self._files.note(place, "warning-directive", f"#warning {text}")
        elif keyword == "pragma" and text == "once":
            self._once.add(place.file)
        elif not keyword and text.startswith(":"):
            self._warn(place, "this directive is fypp's, and is ignored. Analyze what fypp writes.")
        elif keyword not in _IGNORED and (keyword or not _LINE_MARKER.match(text)):
            shown = keyword or text.split()[0][:40]
            self._warn(place, f"#{shown} is not a known directive, and is ignored. Correct it.")

    def _define(self, text: str, place: Location) -> None:
        macro = parse_definition(text)
        if macro is None:
            shown = text.replace(COMMENT, " ").strip()[:40]
            self._warn(place, f"the macro definition `{shown}` is malformed. Correct it.")
        elif self._macros.get(macro.name) != macro:
            self._macros[macro.name] = macro
            self._changes += 1

    def _include(self, operand: str, place: Location) -> None:
        self._expander.place = place
        found = _INCLUDED.match(operand) or _INCLUDED.match(
            self._expander.expand_operand(operand, place)
        )
        if not found:
            self._warn(place, 'this #include names no file. Write "file", or define it with -D.')
            self._leave_gap(operand, place)
            return
        written = found[1] or found[2] or found[3]
        style: Style = "bracketed" if found[3] else "quoted"
        file = self._files.include(written, place, len(self._chain), style)
        if file is None:
            self._leave_gap(written, place)
        elif file.name in self._once:
            return
        elif (file.name, self._changes) in self._chain:
            # Nothing has changed since this file was opened, so no guard can end the cycle.
            self._files.warn_of_cycle(place, [name for name, _ in self._chain], file.name)
            self._leave_gap(written, place)
        else:
            self._read(file)

    def _flush(self) -> None:
        lines, self._unexpanded = self._unexpanded, []
        self._output.lines.extend(self._expander.expand_lines(lines))

    def _leave_gap(self, name: str, place: Location) -> None:
        gap = MissingInclude(name, place.file, place.line)
        self._output.gaps.append((len(self._output.lines), gap))

    def _warn(self, place: Location, message: str) -> None:
        self._files.warn(place, "preprocessor", message)
