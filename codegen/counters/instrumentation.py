"""The sources with probes in every procedure that can have them."""

import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from factran.codegen.counters.probes import RELATIONS, Plan, Prober
from factran.codegen.counters.rewriting import rewritten
from factran.codegen.counters.spots import Inclusion, Spot, Spots
from factran.codegen.edits import DeclinedError
from factran.codegen.relations import Relations, Statement
from factran.codegen.source import Sources
from factran.solvers.datalog.evaluator import Evaluator

_RUNTIME = Path(__file__).with_name("runtime.f90")
_INCLUDE = re.compile(
    r"""\s*(#?)\s*include\s*(['"<])((?:[^'">]*[/\\])?)[^'">]+(['">])""", re.IGNORECASE
)


@dataclass
class Instrumentation:
    relations: Relations
    files: dict[str, bytes] = field(default_factory=dict)
    """The new text of source files, and new include files."""
    plans: dict[int, list[Plan]] = field(default_factory=dict)
    """By the number of a compiled file, with which the names of its tables of counts start."""
    declined: dict[str, str] = field(default_factory=dict)
    """Why a procedure has no probes."""


def instrument(evaluator: Evaluator, sources: Sources) -> Instrumentation:
    relations = Relations(evaluator, RELATIONS)
    statements = defaultdict(list)
    for each in relations.statements.values():
        statements[each.scope].append(each)
    compiled: defaultdict[str, dict[str, list[Statement]]] = defaultdict(dict)
    for scope, file, _ in relations.rows("compiled_in"):
        compiled[file][scope] = statements[scope]
    result = Instrumentation(relations)
    code = [line for line in _RUNTIME.read_text().splitlines() if not line.startswith("!")]
    for number, file in enumerate(sorted(compiled), 1):
        spots = Spots(file, compiled[file], relations)
        prober = Prober(spots, relations, f"factran_{number}")
        headings = Counter(spots.of.get(each[0].id) for each in compiled[file].values() if each)
        for entries in _procedures(compiled[file], relations):
            try:
                _check_includes(entries, spots, headings, sources)
                plans = prober.add(entries)
                result.plans.setdefault(number, []).extend(plans)
            except DeclinedError as reason:
                result.declined |= {each[0].scope: str(reason) for each in entries}
        if number in result.plans:
            runtime = [line.replace("NNN", str(number)) for line in code]
            try:
                result.files |= _texts(spots, sources, number, runtime)
            except DeclinedError as reason:
                plans = result.plans.pop(number)
                result.declined |= {each.procedure: f"in its file, {reason}" for each in plans}
    return result


def _procedures(
    scopes: Mapping[str, list[Statement]], relations: Relations
) -> list[list[list[Statement]]]:
    """The statements of each procedure, and then those of each of its entries."""
    found: defaultdict[str, list[list[Statement]]] = defaultdict(list)
    for scope in sorted(scopes, key=lambda each: relations.holds("entry_of", each)):
        if relations.holds("flow_ends", scope):
            found[next(iter(relations.values("entry_of", scope)), scope)].append(scopes[scope])
    return list(found.values())


def _check_includes(
    entries: Sequence[Sequence[Statement]],
    spots: Spots,
    headings: Mapping[Spot | None, int],
    sources: Sources,
) -> None:
    if (heading := spots.of.get(entries[0][0].id)) and headings[heading] > 1:
        raise DeclinedError("one file includes its text more than once")
    own = (spots.of[each.id] for entry in entries for each in entry if each.text)
    for path in {each.inclusion for each in own}:
        for depth, line in enumerate(path):
            if not _INCLUDE.match(sources[spots.files[path[:depth]]].line(line)):
                raise DeclinedError("it includes a file whose name is not written plainly")


def _texts(spots: Spots, sources: Sources, number: int, runtime: list[str]) -> dict[str, bytes]:
    inside: defaultdict[Inclusion, list[Spot]] = defaultdict(list)
    for spot in spots.in_order():
        inside[spot.inclusion].append(spot)
    changed = {spot.inclusion for spot in spots.of.values() if spot.is_changed}
    needed = sorted({path[:depth] for path in changed for depth in range(len(path) + 1)})
    names = {path: f"factran_{number}_{index}.inc" for index, path in enumerate(needed) if path}
    main, texts = sources[spots.files[()]], {}
    for path in needed:
        # An include file is read in the form of its includer, which may differ from file to file.
        source = replace(sources[spots.files[path]], is_fixed=main.is_fixed)
        includes = {
            inner[-1]: _including(source.line(inner[-1]), name)
            for inner, name in names.items()
            if inner[:-1] == path
        }
        lines = [*([] if path else runtime), *rewritten(source, inside[path], includes)]
        name = posixpath.join(posixpath.dirname(source.name), names[path]) if path else source.name
        texts[name] = source.encoded("".join(f"{line}\n" for line in lines))
    return texts


def _including(line: str, name: str) -> str:
    found = _INCLUDE.match(line)
    assert found
    hash_, opening, folder, closing = found.groups()
    return f"{hash_ or '      '}include {opening}{folder}{name}{closing}"
