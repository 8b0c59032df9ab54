"""Finds the statement that a keyword starts."""

from itertools import chain

from factran.extract.syntax.precedence import Reader
from factran.extract.syntax.skeleton import Rule
from factran.extract.syntax.statements import Syntax
from factran.extract.syntax.tokens import Mismatch

RuleIndex = dict[str, list[Rule]]


def index_rules(*groups: tuple[Rule, ...]) -> RuleIndex:
    """The rules by the first two letters of their keyword, in their order."""
    index: RuleIndex = {}
    for rule in chain(*groups):
        index.setdefault(rule[0][:2], []).append(rule)
    return index


def read_by_keyword(reader: Reader, index: RuleIndex) -> Syntax:
    """Read by the first rule that fits. If none does, the one that got furthest says why."""
    start = reader.start
    furthest, reason = -1, "this is not a Fortran statement"
    for keyword, read in index.get(reader.token[:2], ()):
        if not reader.keyword(keyword):
            continue
        try:
            return read(reader, keyword)
        except Mismatch as error:
            if reader.start > furthest:
                furthest = reader.start
                reason = str(error) or f"what follows {keyword.upper()} is malformed"
            reader.depth = 0
            reader.seek(start)
    reader.seek(max(start, furthest))
    raise Mismatch(reason)
