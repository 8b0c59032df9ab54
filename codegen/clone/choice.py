"""Chooses among the clones within a budget, by rules/copying/clones.lp."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from factran.codegen.clone.effects import Constants
from factran.codegen.clone.variants import Variant
from factran.codegen.copying.records import Call
from factran.solvers.answer_sets import Atom, best_answer

_SCALE = 1_000_000


@dataclass(frozen=True)
class Option:
    variant: Variant
    constants: Constants
    guard: str
    gain: float


def choose(options: Mapping[Call, Sequence[Option]], budget: int | None) -> dict[Call, Option]:
    """The best option of a call comes first."""
    if budget is None or not options:
        return {call: each[0] for call, each in options.items()}
    calls = list(options)
    variants = list(dict.fromkeys(each.variant for call in calls for each in options[call]))
    numbers = {variant: number for number, variant in enumerate(variants)}
    for variant in variants:
        for inner in variant.inner.values():
            if inner not in numbers:
                numbers[inner] = len(variants)
                variants.append(inner)
    answer = best_answer("copying/clones.lp", _facts(options, numbers, budget))
    return {
        calls[site]: next(each for each in options[calls[site]] if each.variant is variants[clone])
        for _, (site, clone) in answer
    }


def _facts(
    options: Mapping[Call, Sequence[Option]],
    numbers: Mapping[Variant, int],
    budget: int,
) -> Iterator[Atom]:
    total = sum(each[0].gain for each in options.values()) or 1.0
    yield "budget", [budget]
    for site, own in enumerate(options.values()):
        for rank, each in enumerate(reversed(own), 1):
            yield "option", [site, numbers[each.variant], rank + int(_SCALE * each.gain / total)]
    for variant, number in numbers.items():
        yield "size", [number, variant.size]
        yield from (("needs", [number, numbers[inner]]) for inner in variant.inner.values())
