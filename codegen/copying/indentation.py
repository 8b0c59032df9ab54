"""Moves the user's own lines sideways."""

import re

from factran.codegen.source import FIXED_WIDTH, FREE_WIDTH

_CLOSED = re.compile(r"""'[^']*'|"[^"]*"|!.*""")
_DEPENDS_ON_COLUMNS = re.compile(r"""['"]|\d\s*[hH]""")


def shifted(lines: list[str], is_fixed: bool, columns: int) -> list[str]:
    """To the right, or to the left if `columns` is negative; not at all unless they all can."""
    margin, width = (6, FIXED_WIDTH) if is_fixed else (0, FREE_WIDTH)
    moved = []
    for line in lines:
        if not line.strip() or line.startswith(("#", "!")) or (is_fixed and line[0] in "cC*"):
            moved.append(line)
            continue
        lead, code = line[:margin], line[margin:]
        is_odd = "\t" in line or _DEPENDS_ON_COLUMNS.search(_CLOSED.sub("", code))
        if is_odd or len(line.encode()) + max(columns, 0) > width:
            return lines
        moved.append(lead + " " * columns + code.removeprefix(" " * -columns))
    return moved
