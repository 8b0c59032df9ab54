"""Whether anything that a loop leaves in an array may be read afterwards.

The rules' liveness takes an array as a whole, so to them a work array that is filled anew before
each use never dies. Here a read counts only if no write after the loop covers it.
"""

from collections.abc import Sequence

from factran.solvers.catalog import Read
from factran.solvers.model.load import grouped
from factran.solvers.model.records import Edge, Procedure
from factran.solvers.model.regions import Region
from factran.solvers.sections.frames import Frame
from factran.solvers.sections.overlaps import Overlaps
from factran.solvers.sections.pieces import Piece
from factran.solvers.sections.questions import Premises
from factran.solvers.sections.storage import root_of
from factran.solvers.sections.summaries import Sections
from factran.solvers.symbolic.state import CONTENT
from factran.solvers.symbolic.transfer import main_site

MOST_CALLERS = 64
"""How many procedures are searched for a later read, before there is taken to be one."""


class Liveness:
    def __init__(self, sections: Sections, overlaps: Overlaps, read: Read) -> None:
        self.sections = sections
        self.overlaps = overlaps
        self.on_return = grouped(read("live_on_return"))

    def after_loop(self, frame: Frame, loop: Region, root: str, with_bounds: bool) -> bool:
        """With `with_bounds`, relying on the array's allocation counts as a read too."""
        assert loop.parent
        return _Search(self, with_bounds).after(frame, loop.exits, loop.parent, root)

    def reaches_unknown_caller(self, procedure: Procedure, root: str) -> bool:
        return _Search(self, False).is_handed_out(procedure, root)


class _Search:
    def __init__(self, liveness: Liveness, with_bounds: bool) -> None:
        self.liveness = liveness
        self.sections = liveness.sections
        self.with_bounds = with_bounds
        self._seen: set[tuple[Procedure, str]] = set()

    def after(self, frame: Frame, edges: Sequence[Edge], region: Region, root: str) -> bool:
        procedure, variable = frame.procedure, self.sections.storage.variables[root]
        if self.is_handed_out(procedure, root):
            return True
        if "target" in variable.attributes or self._has_other_names(procedure, root):
            return True
        flows = self.sections.flows(frame, root)
        while True:
            # The rest of this iteration, then any later one, and then what follows the loop.
            exposed = [piece for edge in edges for piece in flows.after(edge, region).exposed]
            exposed += flows.of_region(region).exposed if region.parent else []
            if self._is_read(exposed, frame, region, root):
                return True
            if region.parent is None:
                return self._after_return(procedure, root)
            edges, region = region.exits, region.parent

    def is_handed_out(self, procedure: Procedure, root: str) -> bool:
        return self._escapes(procedure, root) and self._has_unknown_caller(procedure)

    def _has_other_names(self, procedure: Procedure, root: str) -> bool:
        overlaps = self.liveness.overlaps
        return any(
            overlaps.ways(procedure, root, each) for each in overlaps.candidates(procedure, root)
        )

    def _is_read(self, exposed: list[Piece], frame: Frame, region: Region, root: str) -> bool:
        variable, header = self.sections.storage.variables[root], region.headers[0]
        premises = Premises(
            frame, frame.conditions(header), self.sections.contexts(frame.procedure)
        )
        pieces = (each for each in exposed if self.with_bounds or each.key.space == CONTENT)
        return premises.allow(
            frame.clipped(each, variable, frame.procedure.exit) for each in pieces
        )

    def _escapes(self, procedure: Procedure, root: str) -> bool:
        variable = self.sections.storage.variables[root]
        if procedure.kind == "program":
            return False
        if self.with_bounds:
            return (
                not (variable.scope == procedure.id and variable.role == "local")
                or "save" in variable.attributes
            )
        live = self.liveness.on_return.get(procedure.id, ())
        return any(each in live for each in variable.locations)

    def _has_unknown_caller(self, procedure: Procedure) -> bool:
        has_none = not self.liveness.overlaps.callers[procedure.id]
        is_open = procedure.id in self.sections.symbolic.open_entries
        return is_open or has_none or not self.sections.is_contextual

    def _after_return(self, procedure: Procedure, root: str) -> bool:
        if not self._escapes(procedure, root) or (procedure, root) in self._seen:
            return False
        self._seen.add((procedure, root))
        variable = self.sections.storage.variables[root]
        if len(self._seen) > MOST_CALLERS or variable is procedure.result:
            return True
        for caller, site in self.liveness.overlaps.callers[procedure.id]:
            frame, outer = self.sections.frame(caller), root
            if variable in procedure.dummies:
                actual = site.arguments.get(variable)
                if actual is None or actual.access is None:
                    continue
                outer = root_of(actual.access.variable)
            state = frame.values.states.get(site.statement)
            is_plain = (
                state
                and main_site(site.statement) is site
                and outer in self.sections.storage.variables
            )
            if (
                not state
                or not is_plain
                or self.after(frame, site.statement.edges, state.region, outer)
            ):
                return True
        return False
