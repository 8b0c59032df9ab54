"""The text of a counted DO loop: its limits, its lines, and its labels."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from factran.codegen.edits import DeclinedError, Edit, replace_lines
from factran.codegen.fresh import FreshNames
from factran.codegen.layout import Style
from factran.codegen.names import as_operand, split_at_commas, squeezed
from factran.codegen.relations import Relations, Statement
from factran.codegen.source import SourceFile

_HEADER = re.compile(r"(?:[\w$]+\s*:\s*)?do\s*(\d*)\s*,?\s*([a-z][\w$]*)\s*=(.*)", re.IGNORECASE)
_STARTS_WITH_DO = re.compile(r"[\s\d]*(?:[\w$]+\s*:\s*)?do", re.IGNORECASE)
_ENDS_LOOP = re.compile(r"\s*(?:\d|end\s*do)", re.IGNORECASE)
_CPP_BRANCH = re.compile(r"(?! {5}#)\s*#\s*(?:if|el|endif|define|undef)")
COMPILER_HINT = re.compile(r"(?:[c*]|\s*!)(?:gcc|dir|dec)\$", re.IGNORECASE)
_CONSTRUCT_NAME = re.compile(r"[\w$]+\s*:(?!:)")


@dataclass(frozen=True, slots=True)
class Limits:
    index: str
    lower: str
    upper: str
    step: str = "1"

    @property
    def direction(self) -> int:
        """1 or -1 if the step is a literal, and else 0."""
        is_literal = re.fullmatch(r"[-+]?\s*\d+", self.step)
        return 0 if not is_literal else -1 if self.step.startswith("-") else 1

    @property
    def is_entered(self) -> str:
        if self.direction:
            return f"{self.upper} {'>=' if self.direction > 0 else '<='} {self.lower}"
        lower, step = as_operand(self.lower), as_operand(self.step)
        return f"({self.upper} - {lower} + {step})/{step} > 0"

    @property
    def distance(self) -> str:
        """From one limit to the other, to within 1."""
        first, last = (self.upper, self.lower) if self.direction < 0 else (self.lower, self.upper)
        return last if first in ("0", "1") else f"{last} - {as_operand(first)}"

    @property
    def earlier_iterations(self) -> str:
        gone = self.index if self.lower == "0" else f"({self.index} - {as_operand(self.lower)})"
        return gone if self.step == "1" else f"({gone}/{as_operand(self.step)})"

    @property
    def is_last(self) -> str:
        if self.step == "1":
            return f"{self.index} == {self.upper}"
        return f"({self.upper} - {self.index})/{as_operand(self.step)} == 0"


class DoLoop:
    """Raises DeclinedError unless lines can go before and after the loop, and after its DO."""

    def __init__(self, relations: Relations, source: SourceFile, body: Sequence[str], id_: str):
        self._relations = relations
        self.source = source
        self.do = relations.statements[id_]
        statements = (relations.statements[each] for each in body)
        self.body = sorted((each for each in statements if each.text), key=lambda s: s.number)
        self.last = self.body[-1] if self.body else self.do
        self.style = Style.at(source, self.do.line)
        self._check_lines()

    def _check_lines(self) -> None:
        do, last, line = self.do, self.last, self.source.line
        if last.file != do.file or last is do:
            raise DeclinedError("it does not end in the file where it starts")
        if (do.is_expanded and not _STARTS_WITH_DO.match(line(do.line))) or (
            last.is_expanded and not _ENDS_LOOP.match(line(last.line))
        ):
            raise DeclinedError("a macro writes its first or last statement")
        outside = set(self._relations.neighbours(last)) - set(self.body)
        if outside or any(self._relations.neighbours(do)):
            raise DeclinedError("its first or last statement shares a line with another")
        if any(_CPP_BRANCH.match(line(n)) for n in range(do.line, last.end_line + 1)):
            raise DeclinedError("other cpp definitions would change its text")
        if do.line > 1 and COMPILER_HINT.match(line(do.line - 1)):
            raise DeclinedError("a compiler directive must stay just before it")

    @cached_property
    def limits(self) -> Limits:
        """As the source has them, so that macros stay."""
        text = self.do.text
        if self.do.is_expanded and self.do.line == self.do.end_line:
            text = self.source.line(self.do.line)[: self.source.last_column or None]
            text = text.partition("!")[0].lstrip(" \t0123456789")
        elif self.do.is_expanded:
            text = ""
        found = _HEADER.fullmatch(text.replace(" ", "") if self.source.is_fixed else text.strip())
        parts = split_at_commas(found[3]) if found else []
        if not found or len(parts) not in (2, 3):
            raise DeclinedError("a macro hides its limits")
        if self.do.is_expanded:
            if self.style.is_upper and not text.isupper():
                raise DeclinedError("a macro in its limits may be in lower case")
            parts = [each if each.isdigit() else f"({each})" for each in parts]
        return Limits(found[2], *parts)

    @property
    def inner_style(self) -> Style:
        first = self.body[0]
        is_near = first.file == self.do.file and not first.label
        return Style.at(self.source, first.line) if is_near else self.style.deeper()

    def lines(self, labels: Mapping[int, int] = {}) -> list[str]:
        """Its text without the label of the DO statement, and with other `labels` replaced."""
        numbers = range(self.do.line, self.last.end_line + 1)
        lines = {number: self.source.line(number) for number in numbers}
        if self.do.label:
            lines[self.do.line] = _with_label(lines[self.do.line], self.do.label, "")
        for each in (self.do, *self.body) if labels else ():
            if each.label in labels and each is not self.do:
                lines[each.line] = _with_label(lines[each.line], each.label, labels[each.label])
            if (target := _target(each)) in labels:
                lines[each.line] = _retargeted(lines[each.line], target, labels[target])
        return list(lines.values())

    def copy(self, fresh: FreshNames) -> list[str]:
        """Text that can stand in the same procedure."""
        labelled = [each for each in self.body if each.label]
        for each in (self.do, *self.body):
            jumps = self._relations.holds("plan.jumps", each.id) and not _target(each)
            is_odd_jump = jumps and each.kind not in ("exit", "cycle")
            if _CONSTRUCT_NAME.match(each.text) or each.kind in ("data", "assign"):
                raise DeclinedError(f"it needs a second version, and line {each.line} is unique")
            if labelled and (is_odd_jump or each.file != self.do.file):
                raise DeclinedError(
                    f"it needs a second version, with new labels at line {each.line}"
                )
        return self.lines({each.label: fresh.label(each.label, each) for each in labelled})

    def own_ending(self, fresh: FreshNames) -> tuple[list[Edit], list[str]]:
        """Edits that give outer loops that share its last statement a new one, and that one."""
        label, relations = _target(self.do), self._relations
        outer = [each for each in self._outer_loops() if label and _target(each) == label]
        if not outer:
            return [], []
        for id_, loop in relations.rows("in_loop"):
            if loop == outer[-1].id and relations.holds("plan.jumps", id_):
                jump = relations.statements[id_]
                if jump not in self.body and re.search(rf"(?<!\d)0*{label}\b", jump.text):
                    raise DeclinedError(f"line {jump.line} jumps to the label that ends it")
        if any(each.file != self.do.file for each in outer):
            raise DeclinedError("it shares its last statement with a loop in another file")
        new = fresh.label(label, self.do)
        edits = [
            replace_lines(
                s.file, s.line, s.line, [_retargeted(self.source.line(s.line), label, new)]
            )
            for s in outer
        ]
        return edits, Style.at(self.source, outer[-1].line).statement("continue", new)

    @property
    def ends_outer_loop(self) -> bool:
        """Whether another loop shares its last statement."""
        label = _target(self.do)
        return bool(label) and any(_target(each) == label for each in self._outer_loops())

    def _outer_loops(self) -> Iterator[Statement]:
        id_ = self.do.id
        while parents := self._relations.values("loop_parent", id_):
            yield self._relations.statements[id_ := parents[0]]


def _target(statement: Statement) -> int:
    """The label that a DO or plain GO TO names, or else 0."""
    is_simple = statement.kind.startswith("do") or statement.kind == "goto"
    found = re.match(r"(?:[\w$]+:)?(?:do|goto)(\d+)", squeezed(statement.text))
    return int(found[1]) if found and is_simple else 0


def _with_label(line: str, old: int, new: int | str) -> str:
    found = re.match(rf"\s*(0*{old})(?!\d)", line)
    if not found:
        raise DeclinedError(f"label {old} is not written plainly")
    return line[: found.start(1)] + str(new).rjust(len(found[1])) + line[found.end(1) :]


def _retargeted(line: str, old: int, new: int) -> str:
    pattern = rf"(?<![a-z_$])((?:do|go\s*to)\s*0*){old}(?!\d)"
    changed, count = re.subn(pattern, rf"\g<1>{new}", line, flags=re.IGNORECASE)
    if count != 1:
        raise DeclinedError(f"a use of label {old} is not written plainly")
    return changed
