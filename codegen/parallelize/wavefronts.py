"""The edits that run a nest of two serial loops as a wavefront.

Each thread has a band of the outer loop, and goes through it tile by tile, one tile behind the
thread before it. Barriers keep them in step: unlike `ordered`, they let a waiting thread sleep.
"""

import re

from factran.codegen.do_loops import DoLoop
from factran.codegen.edits import DeclinedError, Edit, insert_after, insert_before, replace_lines
from factran.codegen.names import as_operand, conjunction
from factran.codegen.parallelize.directives import ParallelLoop

_TILES_FOR_EACH_THREAD = 4
_DO_AND_LABEL = re.compile(r"(?:[\w$]+\s*:\s*)?do(?:\s*\d+)?", re.IGNORECASE)


class Wavefront(ParallelLoop):
    @property
    def summary(self) -> str:
        conditions = conjunction(self.plan.conditions)
        return f"made the loop nest a wavefront{f' if `{conditions}`' if conditions else ''}"

    def edits(self) -> list[Edit]:
        outer, inner, style = self.loop, self.plan.inner, self.style
        assert inner
        if self.own or self.inductions:
            raise DeclinedError("a wavefront would need large copies")
        row, column = outer.limits.index.lower(), inner.limits.index.lower()
        wave, band, bands = (self.fresh.name(row, each) for each in ("wave", "band", "bands"))
        tile, tiles = (self.fresh.name(column, each) for each in ("tile", "tiles"))
        test = f"if ({conjunction(self.plan.conditions)}) " if self.plan.conditions else ""
        relabelled, ending = outer.own_ending(self.fresh)
        before = [
            *(style.statement("continue", outer.do.label) if outer.do.label else []),
            *self._introductions(),
            *style.statement("block"),
            *style.conditional("use omp_lib, only: omp_get_max_threads"),
            *style.statement(f"integer(8) :: {wave}, {band}, {bands}, {tile}, {tiles}"),
            *style.statement(f"{bands} = 1"),
            *style.conditional(f"{test}{bands} = omp_get_max_threads()"),
            *style.statement(f"{tiles} = {_TILES_FOR_EACH_THREAD}*({bands} - 1) + 1"),
            *style.directive(" ".join(["parallel", *self._copied_in(), f"if({bands} > 1)"])),
            *style.statement(f"do {wave} = 0, {bands} + {tiles} - 2"),
            *style.directive(" ".join(["do", *self._loop_clauses([row, tile])])),
            *style.statement(f"do {band} = 0, {bands} - 1"),
            *style.statement(f"{tile} = {wave} - {band}"),
            *style.statement(f"if ({tile} < 0 .or. {tile} >= {tiles}) cycle"),
        ]
        after = [*self._lines(["end do", "end do"]), *style.directive("end parallel")]
        after += style.statement("end block")
        return [
            *relabelled,
            insert_before(outer.do.file, outer.do.line, before),
            _with_part(outer, band, bands, label=0),
            _with_part(inner, tile, tiles, inner.do.label),
            insert_after(outer.do.file, outer.last.end_line, [*after, *ending]),
        ]


def _with_part(loop: DoLoop, part: str, parts: str, label: int) -> Edit:
    """Its DO statement, for one of equal parts of its iterations."""
    do, limits = loop.do, loop.limits
    start = _DO_AND_LABEL.match(do.text)
    if not start or limits.step.replace(" ", "") not in ("1", "-1"):
        raise DeclinedError("a wavefront needs steps of 1 or -1")
    first, sign = limits.lower, "+" if limits.direction > 0 else "-"
    low, high = (first, limits.upper) if limits.direction > 0 else (limits.upper, first)
    length = as_operand(
        _plus(high, 1 - int(low)) if low.isdigit() else f"{high} - {as_operand(low)} + 1"
    )
    before = _plus(first, -limits.direction)
    ends = (
        f"{origin} {sign} {count}*{length}/{parts}".removeprefix("0 + ")
        for origin, count in ((first, part), (before, f"({part} + 1)"))
    )
    text = f"{start[0]} {limits.index} = {', '.join(ends)}{'' if sign == '+' else ', -1'}"
    numbers = range(do.line, do.end_line + 1)
    lines = [loop.source.line(n)[: loop.source.last_column or None] for n in numbers]
    if len(lines) > 1 and any("!" in each or re.match("[cC*#]", each) for each in lines):
        raise DeclinedError("there are comments within its DO statement")
    _, mark, comment = lines[0].partition("!")
    comments = [f"{'' if loop.source.is_fixed else loop.style.indent}!{comment}"] if mark else []
    return replace_lines(
        do.file, do.line, do.end_line, comments + loop.style.statement(text, label)
    )


def _plus(expression: str, number: int) -> str:
    if expression.isdigit():
        return str(int(expression) + number)
    return f"{expression} {'+' if number > 0 else '-'} {abs(number)}" if number else expression
