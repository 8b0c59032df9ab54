"""The stored profile as relations, for the procedures whose text it was recorded on."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from hashlib import sha256

from factran.solvers.catalog import Read, Row, Shared
from factran.store.profile import Profile

_STRING_OR_CODE = re.compile(r"""('[^']*'|"[^"]*")|[^'"]+""")


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    for name, digest in shared.get(_present_digests).items():
        counts = _profile(shared)[name]
        if counts.digest != digest:
            if relation == "recorded.changed":
                yield (name,)
        elif relation == "recorded.procedure":
            yield name, str(counts.runs), str(counts.calls)
        elif relation == "recorded.edge":
            for edge, count in counts.edges.items():
                yield *(f"{name}#{number}" for number in edge), str(count)
        elif relation == "recorded.pair":
            for (first, second), count in counts.pairs.items():
                yield *(f"{name}#{number}" for number in first + second), str(count)
        elif relation == "recorded.contiguous":
            for (stmt, node), count in counts.contiguous.items():
                yield f"{name}#{stmt}.{node}", str(count)


def _profile(shared: Shared) -> Profile:
    return shared.database.profile if shared.database else {}


def _present_digests(shared: Shared) -> dict[str, str]:
    if not _profile(shared):
        return {}
    procedures = {name for name, _, _ in shared.read("flow_ends")}
    return digests(shared.read, procedures & _profile(shared).keys())


def digests(read: Read, procedures: Collection[str]) -> dict[str, str]:
    """Of each one's statements and labels. Stored profiles hold these, so they must never change.

    Places, comments, blanks and letter case do not count.
    """
    labels: dict[str, int] = dict(read("label"))
    lines: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for stmt, text in read("statement_text"):
        scope, _, number = stmt.rpartition("#")
        if scope in procedures:
            plain = _STRING_OR_CODE.sub(lambda m: m[1] or "".join(m[0].lower().split()), text)
            lines[scope][int(number)] = f"{labels.get(stmt, 0)} {plain}\n"
    return {
        name: sha256("".join(texts[n] for n in sorted(texts)).encode()).hexdigest()[:32]
        for name, texts in lines.items()
    }
