"""Builds the terms for calls: of procedures, generics, bindings, operators and intrinsics."""

from collections.abc import Sequence
from dataclasses import replace

from factran.extract.library.intrinsics import (
    intrinsic_function,
    intrinsic_subroutine,
    is_standard,
    needs_module,
)
from factran.extract.library.types import UNKNOWN, Type
from factran.extract.link.derived import components, holds_pointer
from factran.extract.link.generics import (
    Candidate,
    Fit,
    associate,
    binding_candidate,
    bound_candidates,
    choose,
    generic_candidates,
    is_elemental,
)
from factran.extract.link.symbols import Meaning, Place, Scope, Symbol
from factran.extract.link.terms import Actual, Arguments, Dispatch, Invocation, Term
from factran.extract.syntax.expressions import Expression

PROCEDURE = Type("procedure")


def procedure_term(symbol: Symbol, span: Expression | Term) -> Term:
    """A procedure's name, as a callee, an actual argument or a pointer's target."""
    if symbol.role == "unknown":
        kind, value = "imported" if "listed" in symbol.attributes else "external", symbol.name
    elif symbol.role == "procedure":
        kind, value = "procedure", symbol.id
    elif symbol.role == "external":
        kind, value = "external", symbol.label or symbol.name
    elif symbol.role == "intrinsic":
        kind, value = "intrinsic_procedure", symbol.name
    else:
        term = Term("variable", symbol.id, span.start, span.end, PROCEDURE, 0, symbol=symbol)
        term.place = Place(symbol, symbol) if "pointer" in symbol.attributes else None
        return term
    return Term(kind, value, span.start, span.end, PROCEDURE, 0, symbol=symbol)


def call_by_name(
    name: str, meaning: Meaning, arguments: Arguments, kind: str, span: Expression, scope: Scope
) -> Term:
    """`kind` is `subroutine` or `function`."""
    symbol = meaning.symbol
    if meaning.generics:
        candidates = list(generic_candidates(meaning.generics, arguments))
        chosen, fit = choose(candidates, scope.program)
        if fit is Fit.YES and len(meaning.generics) > 1:
            chosen = _innermost_choice(name, arguments, scope) or chosen
        has_fallback = meaning.type is not None or _is_intrinsic(name, kind, scope)
        if fit is not Fit.NO or not has_fallback:
            if fit is not Fit.YES and meaning.gaps:
                chosen = [*chosen, Candidate(None, None, associate(arguments, None))]
            is_open = has_fallback and fit is not Fit.YES
            return invocation(chosen or candidates, arguments, kind, span, scope, is_open)
        symbol = None
    if meaning.type and kind == "function":
        return _constructor(Type("derived", name=meaning.type.id), arguments, span, scope)
    if symbol is None or _may_be_intrinsic(symbol):
        is_stated = symbol is not None and symbol.role == "intrinsic"
        intrinsic = symbol.name if symbol else name
        if _is_intrinsic(intrinsic, kind, scope, is_stated, bool(meaning.gaps)):
            if symbol and symbol.role == "local":
                symbol.role = "intrinsic"
            return _intrinsic(intrinsic, arguments, kind, span, scope)
    if symbol is None:
        symbol = Symbol(name, scope, "external", name)
        scope.owner.called.add(name)
        if not meaning.gaps:
            symbol.type = scope.implicit_type(name)[0]
    elif symbol.role == "dummy":
        symbol.attributes.add("procedure")
    elif symbol.role == "intrinsic" or (symbol.role == "local" and not symbol.is_procedure):
        symbol.role = "external"
    interface = symbol.find_interface()
    candidate = Candidate(symbol, interface, associate(arguments, interface))
    return invocation([candidate], arguments, kind, span, scope)


def _innermost_choice(name: str, arguments: Arguments, scope: Scope) -> list[Candidate]:
    """A scope's own elemental procedure goes before a host's whose ranks agree."""
    for generics in scope.generics_by_depth(name):
        chosen, fit = choose(list(generic_candidates(generics, arguments)), scope.program)
        if fit is not Fit.NO:
            return chosen if fit is Fit.YES else []
    return []


def call_by_binding(
    object_: Term, name: str, arguments: Arguments, kind: str, span: Expression, scope: Scope
) -> Term:
    """A call of `object_%name`, which is no component. It may be unknown."""
    program = scope.program
    candidates = bound_candidates(object_, name, arguments, program)
    chosen = choose(candidates, program)[0] or candidates
    if not chosen:
        unknown = Candidate(None, None, associate(arguments, None, (object_, "")))
        chosen = [binding_candidate(object_, name, arguments, program) or unknown]
    term = invocation(chosen, arguments, kind, span, scope)
    term.value, term.operands = name, [("object", object_), *term.operands]
    return term


def call_by_component(
    pointer: Term, arguments: Arguments, kind: str, span: Expression, scope: Scope
) -> Term:
    """A call through a procedure pointer component."""
    assert pointer.symbol
    component, interface = pointer.symbol, pointer.symbol.find_interface()
    object_ = pointer.operands[0][1]
    passed = None if "nopass" in component.attributes else (object_, component.passed)
    candidate = Candidate(component, interface, associate(arguments, interface, passed))
    return invocation([candidate], arguments, kind, span, scope, callee=pointer)


def invocation(
    candidates: Sequence[Candidate],
    arguments: Arguments,
    kind: str,
    span: Expression | Term,
    scope: Scope,
    may_be_intrinsic: bool = False,
    callee: Term | None = None,
) -> Term:
    """The call of one of `candidates`. `callee` designates the only one, if no name does."""
    callees: list[Term | Dispatch] = []
    for candidate in candidates or [Candidate(None, None, ())]:
        if isinstance(candidate.callee, Symbol):
            callees.append(callee or procedure_term(candidate.callee, span))
        else:
            callees.append(candidate.callee or Term("imported", "?", span.start, span.end))
    is_sure = len(candidates) == 1 and not may_be_intrinsic
    if is_sure:
        actuals = candidates[0].actuals
    else:
        listed = [c.actuals for c in candidates] or [associate(arguments, None)]
        actuals = list(dict.fromkeys(replace(a, formal=None) for each in listed for a in each))
    interface = candidates[0].interface if is_sure else None
    call = Invocation(kind, callees, actuals, interface, not is_sure, may_be_intrinsic)
    operands = [("callee", term) for term in callees if isinstance(term, Term)]
    operands += [(keyword or "argument", term) for keyword, term in arguments]
    term = Term("call", "", span.start, span.end, operands=operands, call=call)
    if kind in ("function", "operator") and not may_be_intrinsic:
        _give_result(term, candidates, scope)
    return term


def _give_result(term: Term, candidates: Sequence[Candidate], scope: Scope) -> None:
    results = {_result(candidate) for candidate in candidates}
    types, ranks = {result[0] for result in results}, {result[1] for result in results}
    term.type = types.pop() if len(types) == 1 else UNKNOWN
    term.rank = ranks.pop() if len(ranks) == 1 else -1
    is_pointer = any(result[2] for result in results)
    if is_pointer or holds_pointer(term.type, scope.program):
        hold_in_temporary(term, scope, is_pointer)


def hold_in_temporary(term: Term, scope: Scope, is_pointer: bool = False) -> Symbol:
    """Give a value that holds pointers a variable, so that they can be followed."""
    temporary = scope.construct().declare("(result)", "temporary")
    temporary.type, temporary.rank = term.type, term.rank
    if is_pointer:
        temporary.attributes.add("pointer")
    term.place = Place(temporary, temporary)
    return temporary


def _result(candidate: Candidate) -> tuple[Type, int, bool]:
    """The type and rank of a function's result, and whether it is a pointer."""
    interface = candidate.interface
    if interface is None or interface.result is None:
        type_ = candidate.callee.type if isinstance(candidate.callee, Symbol) else UNKNOWN
        return (type_, 0, False) if type_.base else (UNKNOWN, -1, False)
    result = interface.result
    if result.is_procedure:
        return PROCEDURE, 0, False
    rank = result.rank
    if is_elemental(interface):
        rank = elemental_rank([actual.term for actual in candidate.actuals])
    return result.type, rank, "pointer" in result.attributes


def elemental_rank(operands: Sequence[Term]) -> int:
    ranks = [operand.rank for operand in operands]
    return max(ranks, default=0) or min(ranks, default=0)


def _may_be_intrinsic(symbol: Symbol) -> bool:
    """A type declaration alone does not stop a name from being intrinsic."""
    if symbol.role == "intrinsic":
        return True
    return symbol.role in ("local", "module", "unknown") and not symbol.is_procedure


def _is_intrinsic(
    name: str, kind: str, scope: Scope, is_stated: bool = False, has_gaps: bool = False
) -> bool:
    if (intrinsic_subroutine if kind == "subroutine" else intrinsic_function)(name) is None:
        return False
    if is_stated or needs_module(name):
        return is_stated
    return is_standard(name) or not (has_gaps or scope.program.overrides_extension(name))


def _intrinsic(name: str, arguments: Arguments, kind: str, span: Expression, scope: Scope) -> Term:
    term = Term("intrinsic", name, span.start, span.end)
    if function := kind == "function" and intrinsic_function(name):
        operands = [(keyword, argument.as_operand()) for keyword, argument in arguments]
        result = function.result(operands, scope.kinds)
        term.type, term.rank = result.type, result.rank
        term.constant, term.size = result.value, result.size
        keywords = [function.keyword(position) for position in range(len(arguments))]
    else:
        model = intrinsic_subroutine(name)
        assert model
        term.kind = "intrinsic_subroutine"
        keywords = [keyword for keyword, _ in model.arguments] + [""] * len(arguments)
    term.operands = [
        (keyword or implied or "argument", argument)
        for (keyword, argument), implied in zip(arguments, keywords, strict=False)
    ]
    return term


def _constructor(type_: Type, arguments: Arguments, span: Expression, scope: Scope) -> Term:
    names = [component.name for component in components(type_, scope.program)]
    names += ["argument"] * len(arguments)
    operands = [(key or name, term) for (key, term), name in zip(arguments, names, strict=False)]
    return Term("constructor", type_.name, span.start, span.end, type_, 0, operands)


def implied_call(object_: Term, binding: str, others: Sequence[Term] = ()) -> Term:
    """The finalizers, or the components' defined assignment or I/O, that an object may have."""
    actuals = [Actual(number, "", term) for number, term in enumerate([object_, *others], 1)]
    call = Invocation("implied", [Dispatch(object_.type, binding)], actuals)
    return Term("call", binding, object_.start, object_.end, call=call)
