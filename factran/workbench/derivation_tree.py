"""An explanation's steps as an indented tree."""

from collections.abc import Callable, Iterator

from factran.solvers.explain.steps import Step
from factran.store.errors import Location
from factran.store.wording import printable

BRANCHES, PLAIN_BRANCHES = "├└│─", "|`|-"

_DEEPEST = 24
"""What lies deeper than this is printed afterwards, under a number."""
_LONGEST_RULE = 100
_WORTH_A_LIST = 30
"""A tree of more steps is followed by a list of its source lines."""
_REMARKS = {
    "missing": "does not hold",
    "failure": "fails",
    "blocked": "fails, since",
    "false": "is false",
    "holds": "holds",
}


class Printer:
    """Prints a shared step once, and stops `depth` steps below the root.

    If brief, it passes over the insides of shipped rules.
    """

    def __init__(self, depth: int | None, branches: str, is_brief: bool) -> None:
        self._depth, self._branches, self._is_brief = depth, branches, is_brief
        self._shown: set[Step] = set()
        self._postponed: dict[Step, int] = {}
        self._last_source: object = None
        self._sources: dict[Location, str] = {}

    def lines(self, root: Step) -> Iterator[str]:
        printed = 0
        for line in self._trees(root):
            printed += 1
            yield line
        if self._is_brief:
            self._sources = {
                step.location: printable(step.source)
                for step in _below(root, lambda _: True)
                if step.location and step.source
            }
        if (self._is_brief or printed > _WORTH_A_LIST) and self._sources and root.kind == "rule":
            yield from ("", "It rests on these lines:")
            yield from (f"  {place}: {self._sources[place]}" for place in sorted(self._sources))

    def _trees(self, root: Step) -> Iterator[str]:
        trees = [(root, 0)]
        for number, (top, depth) in enumerate(trees):
            if number:
                yield ""
            stack = [(top, f"[{number}] " * bool(number), "", depth)]
            while stack:
                step, lead, indent, level = stack.pop()
                premises, remark = self._premises(step), ""
                if premises:
                    remark = self._reason_to_stop(step, level, level - depth, is_top=not indent)
                if len(self._postponed) == len(trees):
                    trees.append((step, level))
                premises = [] if remark else premises
                yield from self._own_lines(step, lead, indent, remark, bool(premises))
                middle, last, upright, dash = tuple(self._branches)
                for index, premise in enumerate(reversed(premises)):
                    branch, below = (middle, upright) if index else (last, " ")
                    stack.append(
                        (premise, f"{indent}{branch}{dash} ", f"{indent}{below}  ", level + 1)
                    )

    def _premises(self, step: Step) -> list[Step]:
        if not (self._is_brief and step.is_shipped):
            return step.premises
        return list(filter(_is_own, _below(step, lambda each: not _is_own(each))))

    def _reason_to_stop(self, step: Step, level: int, indented: int, *, is_top: bool) -> str:
        if is_top:
            return "..." * (level == self._depth)
        if step in self._postponed:
            return f"see [{self._postponed[step]}]"
        if step in self._shown:
            return "see above"
        if level == self._depth:
            return "..."
        if indented >= _DEEPEST:
            self._postponed[step] = len(self._postponed) + 1
            return f"see [{len(self._postponed)}]"
        self._shown.add(step)
        return ""

    def _own_lines(
        self, step: Step, lead: str, indent: str, remark: str, has_premises: bool
    ) -> Iterator[str]:
        text = step.text
        if step.kind == "failure" and len(text) > _LONGEST_RULE:
            text = text[:_LONGEST_RULE].rpartition(", ")[0] + ", ..."
        is_new = step.source and step.location != self._last_source
        remarks = "; ".join(filter(None, [_REMARKS.get(step.kind), step.note, remark]))
        place = str(step.location) if step.location and not is_new else ""
        yield lead + "  ".join(filter(None, [text, place, remarks and f"({remarks})"]))
        if is_new and step.location:
            self._sources[step.location] = source = printable(step.source)
            self._last_source = step.location
            upright = self._branches[2] if has_premises else " "
            yield f"{indent}{upright}  {step.location}: {source}"


def _is_own(step: Step) -> bool:
    """Whether the user's own rules or input account for it."""
    is_followed = step.kind == "rule" or (step.kind == "missing" and bool(step.premises))
    return step.kind == "input" or (is_followed and not step.is_shipped)


def _below(top: Step, is_opened: Callable[[Step], bool]) -> Iterator[Step]:
    """Each step once, in the order of the tree."""
    seen, stack = {top}, top.premises[::-1]
    while stack:
        if (step := stack.pop()) not in seen:
            seen.add(step)
            yield step
            if is_opened(step):
                stack += reversed(step.premises)
