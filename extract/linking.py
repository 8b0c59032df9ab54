"""Decides, from the files' outlines, what each file's global names mean."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from factran.extract.files import digest
from factran.extract.link.program import Linkage, nearest
from factran.extract.records import Definition, Record
from factran.store.errors import Diagnostic
from factran.store.spool import Row

_PROCEDURES = ("subroutine", "function")


def compiled_files(records: Mapping[str, Record]) -> dict[str, Record]:
    """Leave out the files that are there only to be included by others."""
    included = {name for record in records.values() for *_, name in record.outline.includes}
    offered: defaultdict[str, set[str]] = defaultdict(set)
    for record in records.values():
        for *_, name in record.outline.includes if record.name not in included else ():
            offered[name].update(each.name for each in record.outline.definitions)

    def is_redundant(record: Record) -> bool:
        names = {each.name for each in record.outline.definitions}
        return record.name in offered and (
            record.outline.is_fragment or names <= offered[record.name]
        )

    return {name: record for name, record in records.items() if not is_redundant(record)}


@dataclass(frozen=True, slots=True)
class _Placed:
    file: str
    index: int
    definition: Definition


class Links:
    def __init__(self, records: Mapping[str, Record]) -> None:
        self.records = records
        self._by_name: defaultdict[str, list[_Placed]] = defaultdict(list)
        self._modules: defaultdict[str, dict[str, _Placed]] = defaultdict(dict)
        placed = [
            _Placed(name, index, definition)
            for name in sorted(records)
            for index, definition in enumerate(records[name].outline.definitions)
        ]
        # Nothing refers to a main program by name, so it is the one to give way.
        for each in sorted(placed, key=lambda each: each.definition.kind == "program"):
            self._by_name[each.definition.name].append(each)
            if key := each.definition.module_key:
                self._modules[key].setdefault(each.file, each)
        self._mains = [each.definition for each in placed if each.definition.kind == "program"]
        self.linkage = Linkage(
            {key: list(files) for key, files in self._modules.items()},
            dict(self._renamed()),
            frozenset(p.definition.name for p in placed if p.definition.kind in _PROCEDURES),
        )
        self._choices = {name: self._choices_of(record) for name, record in records.items()}
        self._reached = self._digests_of_used_files()

    def key(self, record: Record) -> str:
        """A digest of what the file's facts depend on, or "" if on nothing but its own text."""
        extensions = record.summary.extensions if record.summary else ()
        parts = [self._choices[record.name][1], *sorted(self.linkage.externals & set(extensions))]
        parts += [self._reached[name] for name in self._choices[record.name][0]]
        return digest(ascii(parts).encode()) if any(parts) else ""

    def _digests_of_used_files(self) -> dict[str, str]:
        """Of what each declares, together with all that it uses at any remove."""
        used = {name for files, _ in self._choices.values() for name in files}
        order = TopologicalSorter({name: self._choices[name][0] for name in used})
        with suppress(CycleError):
            order.prepare()
        digests: dict[str, str] = {}
        while ready := order.get_ready():
            for name in ready:
                below = [digests[each] for each in self._choices[name][0]]
                digests[name] = digest(ascii([self._offer(name), below]).encode())
            order.done(*ready)
        # What is left lies on or above a cycle of files.
        for name in used - digests.keys():
            seen, pending = {name}, [name]
            while pending:
                fresh = set(self._choices[pending.pop()][0]) - seen
                seen |= fresh
                pending += fresh
            digests[name] = digest(ascii([*map(self._offer, sorted(seen))]).encode())
        return digests

    def _offer(self, name: str) -> list[str]:
        record = self.records[name]
        return [name, record.outline.interface, repr(record.options), self._choices[name][1]]

    def rival_modules(self) -> Iterator[Row]:
        for name, record in self.records.items():
            for key in record.outline.uses:
                if modules := self._modules.get(key):
                    best, rivals = nearest(list(modules), name)
                    for rival in rivals:
                        yield name, self._id(modules[best]), self._id(modules[rival])

    def diagnostics(self) -> Iterator[Diagnostic]:
        for first, *others in self._by_name.values():
            for other in others:
                if message := self._clash(first.definition, other):
                    yield Diagnostic(other.definition.location, "warning", "duplicate", message)
        for main in self._mains[1:]:
            message = (
                f"main program `{main.name}` shares the tree with `{self._mains[0].name}` at "
                f"{self._mains[0].location}, so their COMMON blocks and callers are pooled. For "
                "sharper results, analyze one program at a time"
            )
            yield Diagnostic(main.location, "warning", "several-mains", message)

    def _clash(self, first: Definition, other: _Placed) -> str:
        second = other.definition
        is_harmless = second.kind in ("program", "block_data") or (
            second.kind == "submodule" and first.module_key != second.module_key
        )
        if is_harmless:
            return ""
        choice = (
            "A USE takes the nearest"
            if second.module_key
            else "A call prefers its own file, then its folder, and else may reach either"
        )
        return (
            f"`{second.name}` is also defined at {first.location}, so this one is named "
            f"`{self._id(other)}`. {choice}; leave one out with --exclude"
        )

    def _id(self, each: _Placed) -> str:
        return self.linkage.renamed.get((each.file, each.index), each.definition.name)

    def _renamed(self) -> Iterator[tuple[tuple[str, int], str]]:
        for name, (_, *others) in self._by_name.items():
            taken: set[str] = set()
            for each in others:
                id_ = f"{name}@{each.file.lower()}"
                id_ = f"{id_}~{len(taken) + 1}" if id_ in taken else id_
                taken.add(id_)
                yield (each.file, each.index), id_

    def _choices_of(self, record: Record) -> tuple[list[str], str]:
        """The files whose modules it uses, and as text all that was chosen for it."""
        keys = [key for key in record.outline.uses if key in self._modules]
        used = [nearest(list(self._modules[key]), record.name)[0] for key in keys]
        ids = [
            self.linkage.renamed.get((record.name, i))
            for i in range(len(record.outline.definitions))
        ]
        renamed = [f"{index}={id_}" for index, id_ in enumerate(ids) if id_]
        return used, " ".join([*keys, *used, *renamed])
