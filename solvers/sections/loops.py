"""What the tests of all loops share: what to examine, and under which names."""

from collections import defaultdict
from functools import lru_cache

from factran.solvers.catalog import Shared
from factran.solvers.model.records import Procedure, Site, Variable
from factran.solvers.model.regions import Region
from factran.solvers.sections.frames import Frame
from factran.solvers.sections.liveness import Liveness
from factran.solvers.sections.overlaps import Overlaps
from factran.solvers.sections.source_names import source_names
from factran.solvers.sections.storage import root_of
from factran.solvers.sections.summaries import Sections

MOST_STATEMENTS = 100
"""How much of its callees a serial loop searches for further blockers on one array."""


class Evidence:
    def __init__(self, shared: Shared, sections: Sections) -> None:
        read = shared.read
        self.sections = sections
        self.overlaps = Overlaps(sections, read)
        self.liveness = Liveness(sections, self.overlaps, read)
        self.examined: defaultdict[str, dict[str, bool]] = defaultdict(dict)
        """For each loop, the locations to look into, and whether the rules find each one live."""
        for loop, location, is_live in sorted(read("examined")):
            self.examined[loop][location] = bool(is_live)
        self.assertions: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for loop, directive, text in sorted(read("loop_directive")):
            self.assertions[loop].append((directive, text))
        self.names = source_names(sections.storage, read)
        self.named = lru_cache(1)(self._named)
        self.overlapping_roots: dict[str, set[str]] = {}
        """Of the roots that overlap others, those that a procedure or its callees name."""
        self._weights: dict[str, int] = {}
        for group in reversed(sections.symbolic.groups):
            self._gather(group.procedures)

    def _gather(self, procedures: list[Procedure]) -> None:
        statements = [statement for each in procedures for statement in each.statements]
        sites = [site for each in procedures for site in each.sites]
        own = {root_of(access.variable) for each in statements for access in each.accesses}
        callees = {id_ for site in sites for id_ in site.targets}
        found = set(filter(self.sections.storage.overlapping, own))
        found.update(*(self.overlapping_roots.get(id_, ()) for id_ in callees))
        weight = len(statements) + sum(self._weights.get(id_, 0) for id_ in callees)
        for each in procedures:
            self.overlapping_roots[each.id] = found
            self._weights[each.id] = min(weight, MOST_STATEMENTS + 1)

    def weight(self, site: Site) -> int:
        """About how many statements a call leads to."""
        return sum(self._weights.get(id_, 0) for id_ in site.targets)

    def roots(self, loop: Region) -> list[str]:
        """What to examine. Of several declarations over a location, those that the loop uses."""
        storage, named, found = self.sections.storage, self.named(loop), []
        for location in self.examined[loop.do.id if loop.do else ""]:
            roots = storage.roots_at(location)
            found += [each for each in roots if not storage.overlapping(each) or each in named]
            if not any(named.intersection((each, *storage.overlapping(each))) for each in roots):
                found += roots[:1]
        return list(dict.fromkeys(found))

    def _named(self, loop: Region) -> set[str]:
        """The roots that the loop's statements name, and the shared ones that its callees do."""
        own = {root_of(access.variable) for each in loop.item_of for access in each.accesses}
        callees = {id_ for each in loop.item_of for site in each.sites for id_ in site.targets}
        return own.union(*(self.overlapping_roots.get(id_, ()) for id_ in callees))

    def reported_as(self, frame: Frame, root: str, otherwise: Variable | None = None) -> str:
        """The variable that stands for `root` in the rows."""
        variable = self.names(frame).declaration(root, otherwise)
        return variable.id if variable.view else variable.locations[0]
