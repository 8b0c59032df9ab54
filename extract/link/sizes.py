"""The bounds and lengths of declared variables, where they are constant."""

from math import prod

from factran.extract.link.resolve import Resolver
from factran.extract.link.symbols import Scope, Symbol, Written
from factran.extract.syntax import expressions as e


def is_automatic(symbol: Symbol) -> bool:
    """Whether a local variable must be made anew on each entry."""
    resolver = Resolver(symbol.scope)
    sizes = [*symbol.shape, *symbol.parameters, *filter(None, [symbol.length])]
    pending = [resolver.term(written.expression) for written in sizes]
    for term in pending:
        if term.place and term.place.root.role != "unknown":
            return True
        if term.constant is None:
            pending += [operand for _, operand in term.operands]
    return bool({"absent", "automatic"} & symbol.attributes)


def constant_value(written: Written | None, scope: Scope) -> int | None:
    return Resolver(scope).term(written.expression).constant if written else None


def constant_bounds(symbol: Symbol) -> list[tuple[int | None, int | None]]:
    """The lower and upper bound of each dimension, where they are constant."""
    resolver, bounds = Resolver(symbol.scope), []
    shape, symbol.shape = symbol.shape, ()  # A bound that asks for its own array must not loop.
    for dimension in (written.expression for written in shape):
        lower, upper = e.split_bounds(dimension)
        default = None if isinstance(dimension, e.Range) else 1
        first = resolver.term(lower).constant if lower else default
        bounds.append((first, resolver.term(upper).constant if upper else None))
    symbol.shape = shape
    return bounds


def element_count(symbol: Symbol) -> int | None:
    bounds = constant_bounds(symbol)
    extents = [max(up - low + 1, 0) for low, up in bounds if low is not None and up is not None]
    return prod(extents) if len(extents) == symbol.rank else None
