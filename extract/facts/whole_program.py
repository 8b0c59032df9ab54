"""The facts that no single file decides: COMMON pieces, models, unknown names and warnings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import permutations

from factran.extract.facts.trees import effect_name
from factran.extract.library.models import Model
from factran.extract.link.commons import Layout, cut_into_pieces
from factran.extract.records import Summary
from factran.store.errors import Diagnostic, Location
from factran.store.spool import Row

Facts = Iterator[tuple[str, Row]]


def whole_program_facts(summaries: Sequence[Summary], models: Mapping[str, Model]) -> Facts:
    yield from _common_pieces(summaries)
    yield from _unknown_variables(summaries)
    called = {name for summary in summaries for name in summary.called}
    defined = {name for summary in summaries for name in summary.defined}
    for name in sorted((called - defined) & models.keys()):
        yield from _model(models[name])


def missing_text(summaries: Sequence[Summary]) -> Iterator[Diagnostic]:
    """One warning for each module or include file, however often it is asked for."""
    for name, locations in _places(p for each in summaries for p in each.missing_modules).items():
        elsewhere = f" (used in {len(locations)} files)" if len(locations) > 1 else ""
        message = (
            f"module `{name}` has no source{elsewhere}, so its names are unknown. Add its file "
            "to the paths, or describe its routines with --models"
        )
        yield Diagnostic(min(locations), "warning", "missing-module", message)
    for name, locations in _places(p for each in summaries for p in each.missing_includes).items():
        elsewhere = f" (included in {len(locations):,} places)" if len(locations) > 1 else ""
        message = (
            f"cannot find the include file '{name}'{elsewhere}, so what it declares is unknown. "
            "Name its folder with -I."
        )
        yield Diagnostic(min(locations), "warning", "missing-include", message)


def _places(pairs: Iterable[tuple[str, Location]]) -> dict[str, set[Location]]:
    places: defaultdict[str, set[Location]] = defaultdict(set)
    for name, location in pairs:
        places[name].add(location)
    return places


def _common_pieces(summaries: Sequence[Summary]) -> Facts:
    blocks: defaultdict[str, dict[Layout, None]] = defaultdict(dict)
    declared = [pair for summary in summaries for pair in summary.layouts]
    for _, layout in sorted(declared, key=lambda pair: (pair[0], pair[1].id)):
        blocks[layout.block][layout] = None
    for block, layouts in blocks.items():
        for slot, piece, covers in cut_into_pieces(list(layouts)):
            yield "slot_piece", (slot, piece, covers)
            yield "common_piece", (piece, block)


def _unknown_variables(summaries: Sequence[Summary]) -> Facts:
    by_name: defaultdict[str, set[str]] = defaultdict(set)
    for unknown in (each for summary in summaries for each in summary.unknowns):
        by_name[unknown.name].add(unknown.id)
        scope, _, name = unknown.id.rpartition("::")
        yield "variable", (unknown.id, scope, name, "unknown")
        yield "variable_type", (unknown.id, "?", 0, -1)
        if unknown.may_be_common:
            yield "may_be_common", (unknown.id,)
    # One missing module may pass on another's variable.
    for ids in by_name.values():
        yield from (("equivalent", pair) for pair in permutations(sorted(ids), 2))


def _model(model: Model) -> Facts:
    yield "model", (model.name, model.location.file, model.location.line)
    for effect in model.effects:
        yield "model_effect", (model.name, effect_name(effect))
    for position, (name, mode) in enumerate(model.arguments, 1):
        id_ = f"{model.name}::{name}"
        yield "dummy", (model.name, position, id_)
        yield "variable", (id_, model.name, name, "dummy")
        yield "variable_type", (id_, "?", 0, -1)
        yield "model_argument", (id_, mode)
