"""References to a dummy array, for a copy in which the array may be larger."""

from collections.abc import Iterator

from factran.codegen.copying.program import Program
from factran.codegen.expressions import Expression
from factran.codegen.statement_text import Change


def bound(program: Program, side: str, formal: str, dimension: int) -> Expression | None:
    """`side` is `lower` or `upper`."""
    rows = program.relations.of(f"{side}_bound", formal)
    return next((program.expressions[id_] for number, id_ in rows if number == dimension), None)


def assumed_shape(program: Program, formal: str) -> list[str]:
    """For each dimension, bounds that keep the lower one."""
    rank = program.relations.variable(formal).rank
    lower = (bound(program, "lower", formal, number) for number in range(1, rank + 1))
    return [f"{each.text}:" if each else ":" for each in lower]


def declared_bounds(program: Program, formal: str) -> list[str]:
    """Those of each dimension, of an explicit shape or an assumed size."""
    lower = [each.removesuffix(":") for each in assumed_shape(program, formal)]
    upper = (bound(program, "upper", formal, number) for number in range(1, len(lower) + 1))
    return [
        f"{low}:" * bool(low) + (high.text if high else "*")
        for low, high in zip(lower, upper, strict=True)
    ]


def as_sections(
    program: Program, rules: str, formal: str, new: str = "", place: int = 0
) -> Iterator[Change]:
    """Spells out the declared end of the array, and adds the subscript `new` after `place` others.

    `rules` is an instance of `DummyArrays`.
    """
    relations, nodes = program.relations, program.expressions
    rank = relations.variable(formal).rank
    upper = bound(program, "upper", formal, rank)
    open_ended = relations.values(f"{rules}.to_the_end", formal)
    end = upper.text if upper else ""
    for node in (nodes[id_] for id_ in relations.values(f"{rules}.reference", formal)):
        part = node.parent
        if not (part and part.kind == "index" and node.role == "base"):
            closed = f":{end}" if node.id in open_ended else ":"
            subscripts = [":"] * (rank - 1) + [closed] * bool(rank)
            subscripts[place:place] = [new] * bool(new)
            if new or node.id in open_ended:
                yield node.followed_by(f"({', '.join(subscripts)})")
            continue
        final = part.operands[-1]
        if final.id in open_ended:
            lower = final.operand("lower")
            colon = final.statement.text.index(":", lower.end if lower else final.start) + 1
            yield Change(final.statement, colon, colon, end)
        if new and place == rank:
            yield Change(part.statement, part.end - 1, part.end, f", {new})")
        elif new:
            at = part.operands[place + 1].start
            at = len(part.statement.text[:at].rstrip())
            yield Change(part.statement, at, at, f" {new}," if place else f"{new}, ")
