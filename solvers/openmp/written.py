"""Sizes, and what lists and directives say. See rules/parallelize/estimates.dl."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

from factran.solvers.catalog import Row, Shared
from factran.solvers.model.records import Variable
from factran.solvers.rows import by_first
from factran.solvers.symbolic.analysis import SymbolicAnalysis

_LARGEST_KILOBYTES = 1 << 22
"""Sums of sizes must fit in 32 bits."""
_DESCRIPTOR_BYTES = 64
_LOOP = (
    r"(?:parallel|target|teams|kernels|serial|masked|master)*(?:do|loop|simd|distribute|taskloop)"
)
_ROLES = {
    "declaration": "threadprivate|declare|routine|requires",
    "ends": f"end{_LOOP}",
    "loop": _LOOP,
    "region": "",
}
"""By how the text starts, without blanks. The first that fits counts."""


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    solvers = {"written.size": _sizes, "written.listed_in": _listed, "written.role": _roles}
    return solvers[relation](shared)


def _sizes(shared: Shared) -> Iterator[Row]:
    program = shared.get(SymbolicAnalysis).program
    parts: defaultdict[str, list[Variable]] = defaultdict(list)
    for (type_, _), component in program.components.items():
        parts[type_].append(component)

    def size(variable: Variable) -> float:
        if variable.is_dynamic:
            return _DESCRIPTOR_BYTES
        if variable.is_derived:
            element = sum(map(size, parts[variable.type]))
        elif variable.type == "character":
            length = variable.length.constant if variable.length else 1
            is_fixed = length is not None and "assumed_length" not in variable.attributes
            element = (length or 0) * (variable.kind or 1) if is_fixed else math.inf
        else:
            element = variable.kind * (2 if variable.type == "complex" else 1)
        return max(element, 1) * _elements(variable)

    for variable in program.variables.values():
        is_scalar = variable.rank == 0 and not variable.is_derived and variable.type != "character"
        is_sized = variable.locations and not is_scalar and not variable.is_dynamic
        if is_sized and (found := size(variable)) < math.inf:
            yield variable.id, min(math.ceil(found / 1024), _LARGEST_KILOBYTES)


def _elements(variable: Variable) -> float:
    count = 1.0 if variable.rank >= 0 else math.inf
    for dimension in range(1, variable.rank + 1):
        lower, upper = variable.lower.get(dimension), variable.upper.get(dimension)
        first, last = lower.constant if lower else 1, upper.constant if upper else None
        count *= math.inf if first is None or last is None else max(last - first + 1, 1)
    return count


def _roles(shared: Shared) -> Iterator[Row]:
    for id_, _, family, text, *_ in shared.read("directive"):
        if family == "conditional" and not re.match(r"use\b", text, re.IGNORECASE):
            yield id_, "code"
        elif family in ("omp", "acc"):
            packed = text.lower().replace(" ", "")
            yield id_, next(role for role, start in _ROLES.items() if re.match(start, packed))


def _listed(shared: Shared) -> Iterator[Row]:
    """A name may be that of a host's or a module's variable, or rename one. All of these count."""
    program = shared.get(SymbolicAnalysis).program
    scopes = {id_: scope for id_, scope, kind, *_ in shared.read("statement") if kind == "namelist"}
    lists = [
        (scopes[id_], "namelist", text)
        for id_, text in shared.read("statement_text")
        if id_ in scopes
    ]
    lists += [
        (scope, "threadprivate", text)
        for _, scope, family, text, *_ in shared.read("directive")
        if family == "omp" and text.lower().startswith("threadprivate")
    ]
    by_name: defaultdict[str, list[Variable]] = defaultdict(list)
    for variable in program.variables.values() if lists else ():
        by_name[variable.name].append(variable)
        by_name[variable.area].append(variable)
    renamings = by_first((name, remote) for _, name, _, remote in shared.read("imports"))
    for scope, kind, text in lists:
        packed = text.lower().replace(" ", "")
        blocks = re.findall(r"/[\w$]+/", packed) if kind == "threadprivate" else []
        names = [*blocks, *re.findall(r"[\w$]+", re.sub(r"/[\w$]+/", ",", packed))]
        for name in names:
            names += sorted({remote for (remote,) in renamings.get(name, ())}.difference(names))
            for each in by_name.get(name, ()):
                if each.role == "module" or f"{scope}::".startswith(f"{each.scope}::"):
                    yield each.id, kind
