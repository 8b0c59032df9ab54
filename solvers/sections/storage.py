"""The arrays that sections are about, and which of them share storage by declaration."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache

from factran.solvers.algebra import logic
from factran.solvers.algebra.values import ONE, Value, integer
from factran.solvers.catalog import Read
from factran.solvers.model.records import Program, Variable
from factran.solvers.sections.pieces import UNKNOWN_ROUTINE, Piece
from factran.solvers.sections.reshape import Layout, reshaped
from factran.solvers.symbolic.references import Bounds
from factran.solvers.symbolic.state import CONTENT, Key


def root_of(variable: Variable) -> str:
    """Declarations with one root are the same array. That of a COMMON member is not its id."""
    return variable.view or (variable.locations[0] if variable.locations else variable.id)


class Storage:
    def __init__(self, program: Program, read: Read) -> None:
        self.program = program
        self.variables: dict[str, Variable] = {}
        """A declaration of each root."""
        for variable in program.variables.values():
            if variable.locations:
                self.variables.setdefault(root_of(variable), variable)
        self.globals = {location for (location,) in read("global")}
        shared = {
            root_of(v): v.name
            for v in program.variables.values()
            if v.area or v.role in ("module", "constant")
        }
        self.global_names = Counter(shared.values())
        self._holders = {location for (location,) in read("holds_pointer")}
        self._overlaps: defaultdict[str, set[str]] = defaultdict(set)
        for id_, other in read("overlaps"):
            self._overlaps[id_].add(other)
            self._overlaps[other].add(id_)
        self._padded = {
            each.area
            for each in program.variables.values()
            if not each.is_exact and "equivalenced" not in each.attributes
        }
        self.roots_at = cache(self._roots_at)
        self.overlapping = cache(self._overlapping)

    def _roots_at(self, location: str) -> list[str]:
        return list(dict.fromkeys(map(root_of, self.program.declarations.get(location, ()))))

    def _overlapping(self, root: str) -> list[str]:
        """The other roots that may share storage with it, by COMMON or EQUIVALENCE."""
        variable = self.variables.get(root)
        own = variable.locations if variable else []
        locations = [*own, *sorted(other for each in own for other in self._overlaps.get(each, ()))]
        roots = dict.fromkeys(each for location in locations for each in self.roots_at(location))
        return [each for each in roots if each != root]

    def is_global(self, root: str) -> bool:
        return root in self.variables and self.variables[root].locations[0] in self.globals

    def holds_pointer(self, root: str) -> bool:
        return self.variables[root].locations[0] in self._holders

    def pointer_of(self, key: Key) -> tuple[str, bool] | None:
        """The path of the last pointer on the way to `key`, and whether there may be many of it."""
        variable = self.variables[key.root]
        chain = self.program.along(variable, key.path)
        if not self.holds_pointer(key.root) or key.space != CONTENT:
            return None
        if chain is None or "cray_pointer" in variable.attributes:
            return key.path, variable.is_derived
        last = max(
            (n for n, each in enumerate(chain) if "pointer" in each.attributes), default=None
        )
        if chain[-1].is_derived:
            return key.path, True
        if last is None:
            return None
        return "%".join(key.path.split("%")[: last + 1]), any(each.rank for each in chain[:last])

    def translated(self, piece: Piece, root: str) -> list[Piece]:
        """The elements of `root` that lie under a piece of an overlapping root."""
        source, target = self.variables[piece.key.root], self.variables[root]
        moved = replace(
            piece,
            key=Key(piece.key.space, root),
            role=piece.role if piece.role == UNKNOWN_ROUTINE else "",
        )
        own, other = _constant_bounds(source), _constant_bounds(target)
        size = _element_size(source)
        is_placed = source.area == target.area and source.area not in self._padded
        if (
            not is_placed
            or source.offset is None
            or target.offset is None
            or own is None
            or other is None
        ):
            return [moved.blurred()]
        if size is None or size != _element_size(target) or (source.offset - target.offset) % size:
            return [moved.blurred()]
        dimensions = other or [Bounds(ONE, ONE, ONE)]
        layout = Layout(dimensions, [each.lower for each in dimensions])
        found = []
        for each in reshaped(
            moved, own, layout, (), (root, "overlap"), (source.offset - target.offset) // size
        ):
            each = each.where(within_bounds(each.subscripts[-1:], dimensions[-1:]))
            found.append(each if other else replace(each, subscripts=()))
        return found


def within_bounds(subscripts: tuple[Value | None, ...], bounds: list[Bounds]) -> list[Value]:
    pairs = [(s, b) for s, b in zip(subscripts, bounds, strict=False) if s]
    above = [logic.at_most(b.lower, s) for s, b in pairs if b.lower]
    return above + [logic.at_most(s, b.upper) for s, b in pairs if b.upper]


def _element_size(variable: Variable) -> int | None:
    if (
        variable.is_derived
        or variable.is_dynamic
        or variable.type == "character"
        or not variable.kind
    ):
        return None
    return variable.kind * (2 if variable.type == "complex" else 1)


def _constant_bounds(variable: Variable) -> list[Bounds] | None:
    found = []
    for dimension in range(1, variable.rank + 1):
        lower = variable.lower[dimension].constant if dimension in variable.lower else 1
        upper = variable.upper[dimension].constant if dimension in variable.upper else None
        if lower is None or upper is None:
            return None
        found.append(Bounds(integer(lower), integer(upper), integer(max(upper - lower + 1, 0))))
    return found
