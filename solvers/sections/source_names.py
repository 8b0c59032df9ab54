"""Names as a loop's own source has them, for clauses and run-time conditions."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property

from factran.solvers.algebra.text import Printer, UnnamedError
from factran.solvers.algebra.values import TRUE, Value
from factran.solvers.catalog import Read
from factran.solvers.model.records import Variable
from factran.solvers.model.regions import Region
from factran.solvers.sections.frames import Frame
from factran.solvers.sections.storage import Storage, root_of, within_bounds
from factran.solvers.symbolic.operations import SORTS
from factran.solvers.symbolic.state import CONTENT, PRESENCE, Key

_SAFE = frozenset(
    """leaf constant sum nonnegative zero not and or compare arithmetic choice max min abs quotient
    mod modulo element viewed fitted part""".split()  # noqa: SIM905
)
_INTRINSICS = frozenset(["choice", "max", "min", "abs", "mod", "modulo"])
_DEFAULT_KIND = 4

_ASSERTION = re.compile(r"\s*assume\s+(distinct|independent)\s*\(([^)]*)\)\s*", re.IGNORECASE)


def source_names(storage: Storage, read: Read) -> Callable[[Frame], "SourceNames"]:
    renamed = {
        (procedure, id_): text.lower() for procedure, id_, text in sorted(read("written_as"))
    }
    long = {procedure for (procedure,) in read("has_long_products")}
    return cache(lambda frame: SourceNames(frame, storage, renamed, frame.procedure.id in long))


class SourceNames:
    def __init__(
        self,
        frame: Frame,
        storage: Storage,
        renamed: Mapping[tuple[str, str], str],
        has_long_products: bool = True,
    ) -> None:
        """`renamed` has the names that procedures write for module variables."""
        self.frame = frame
        self.storage = storage
        self.has_long_products = has_long_products
        procedure, program = frame.procedure, frame.program
        host = program.procedures.get(procedure.host)
        used = (
            access.variable
            for each in frame.accesses.values()
            for found in each.values()
            for access in found
        )
        visible = [*(host.variables if host else ()), *used, *procedure.variables]
        self._declared = {root_of(each): each for each in visible}
        self._names = {
            root: renamed.get((procedure.id, each.id), each.name)
            for root, each in self._declared.items()
        }
        self._roots = {name: root for root, name in self._names.items()}

    def declaration(self, root: str, otherwise: Variable | None = None) -> Variable:
        return self._declared.get(root) or otherwise or self.storage.variables[root]

    def name(self, root: str, otherwise: Variable | None = None) -> str:
        return self._names.get(root) or self.declaration(root, otherwise).name

    def root_named(self, name: str) -> str | None:
        return self._roots.get(name)

    def assertion(self, text: str) -> tuple[str, set[str]]:
        """What a directive assumes, `distinct` or `independent` if anything, and of which roots."""
        if not (found := _ASSERTION.fullmatch(text)):
            return "", set()
        named = (self.root_named(each.strip().lower()) for each in found[2].split(","))
        return found[1].lower(), set(filter(None, named))

    def usable_name(self, root: str) -> str | None:
        """A name that the procedure has, or can get with a USE or COMMON statement."""
        variable = self.declaration(root)
        if root in self._names:
            return self._names[root] if self._roots[self._names[root]] == root else None
        is_public = self.storage.is_global(root) and "private" not in variable.attributes
        is_unique = is_public and self.storage.global_names[variable.name] == 1
        is_in_host = variable.scope == self.frame.procedure.host
        is_free = variable.name not in self._roots
        return variable.name if (is_unique or is_in_host) and is_free else None


class EntryNames:
    """Writes values with the variables as they are on entry to a loop."""

    def __init__(self, names: SourceNames, loop: Region, *, any_product: bool = False) -> None:
        """`any_product` is for a text that is widened later, or that only estimates work."""
        self._any_product = any_product
        self.names = names
        self.frame = names.frame
        self.before = self.frame.values.loops[loop].before
        self._indices = {control.key for control in self.frame.values.loops[loop].controls}
        self._printer = Printer(self._name_of)

    def __call__(self, value: Value) -> str | None:
        """None if that cannot be done, or if evaluating it might go wrong."""
        return self._printer.or_none(value)

    def _name_of(self, value: Value) -> str | None:
        if (
            value.op == "leaf"
            and (key := value.data.key)
            and self._holds(key, value)
            and (name := self._of_key(key))
        ):
            return name
        if value in self._by_value:
            return self._by_value[value]
        may_fail = value.op in ("quotient", "mod", "modulo") and not value.operands[1].is_constant
        is_hidden = self.names.root_named("merge" if value.op == "choice" else value.op)
        is_hidden = is_hidden if value.op in _INTRINSICS else None
        if value.op not in _SAFE or may_fail or is_hidden or not self._is_in_bounds(value):
            raise UnnamedError(value)
        if value.op == "sum" and not self._any_product and self._may_overflow(value):
            raise UnnamedError(value)
        return None

    def _may_overflow(self, value: Value) -> bool:
        """Values have no kinds, so a product that the code took in 64 bits might be taken in 32."""
        return (
            any(
                sum(not self._is_long(atom) for atom in monomial) + (factor not in (1, -1)) > 1
                for monomial, factor in value.terms.items()
            )
            and self.names.has_long_products
        )

    def _is_long(self, atom: Value) -> bool:
        key = atom.data.key if atom.op == "leaf" else None
        if key is None or key.space != CONTENT or not self._holds(key, atom):
            return False
        variables = self.names.storage.variables
        chain = (
            self.frame.program.along(variables[key.root], key.path)
            if key.root in variables
            else None
        )
        return chain is not None and chain[-1].kind > _DEFAULT_KIND

    def _is_in_bounds(self, value: Value) -> bool:
        if value.op != "element":
            return True
        version, *subscripts = value.operands
        key = next((each.data.key for each in version.leaves), None)
        variable = self.names.storage.variables.get(key.root) if key and not key.path else None
        if variable is None or variable.rank != len(subscripts):
            return False
        bounds = self.frame.bounds(variable, self.frame.procedure.exit)
        limits = within_bounds(tuple(subscripts), bounds)
        return len(limits) == 2 * variable.rank and all(each is TRUE for each in limits)

    def _holds(self, key: Key, value: Value) -> bool:
        return (
            key not in self._indices
            and self.frame.specialized(self.before.read(key, value.sort)) is value
        )

    @cached_property
    def _by_value(self) -> dict[Value, str]:
        """Values that are in a variable on entry, although they arose under another name."""
        evaluator = self.frame.values.at(self.frame.procedure.entry)
        evaluator.state = self.before
        found: dict[Value, str] = {}
        for root, variable in self._scalars():
            value = evaluator.content(variable, "", SORTS[variable.type])
            name = self._of_key(Key(CONTENT, root))
            if (
                value
                and name
                and not (value := self.frame.specialized(value)).is_constant
                and value.op not in ("sum", "not")
                and Key(CONTENT, root) not in self._indices
            ):
                found.setdefault(value, name)
        return found

    def _scalars(self) -> Iterator[tuple[str, Variable]]:
        for root in self.frame.accesses:
            variable = (
                self.names.declaration(root) if root in self.names.storage.variables else None
            )
            if (
                variable
                and variable.rank == 0
                and variable.type in SORTS
                and "~" not in variable.id
                and variable.role not in ("index", "associate", "temporary")
            ):
                yield root, variable

    def _of_key(self, key: Key) -> str | None:
        if key.root not in self.names.storage.variables or not (
            name := self.names.usable_name(key.root)
        ):
            return None
        if key.space == PRESENCE:
            return f"present({name})"
        path, is_bound, inquiry = key.path.partition("%(")
        chain = self.frame.program.along(self.names.declaration(key.root), path)
        if chain is None or any(each.is_dynamic or "optional" in each.attributes for each in chain):
            return None
        if any(each.rank for each in chain[:-1]) or self.names.root_named(
            inquiry.partition(" ")[0]
        ):
            return None
        if not all(
            self.frame.procedure.id.startswith(f"{c.scope}::")
            for c in chain[1:]
            if "private" in c.attributes
        ):
            return None
        if is_bound:
            which, dimension = inquiry.rstrip(")").split()
            return f"{which}({name}{path}, {dimension})"
        return name + path
