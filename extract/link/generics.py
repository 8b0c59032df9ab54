"""Matches actual arguments to dummy ones, and picks the specific procedures of a generic."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

from factran.extract.library.types import Type
from factran.extract.link.derived import ancestry
from factran.extract.link.symbols import Generic, Program, Scope, Symbol
from factran.extract.link.terms import Actual, Arguments, Dispatch, Term


class Fit(IntEnum):
    NO = 0
    MAYBE = 1
    """A type, kind or rank is not known."""
    YES = 2


@dataclass(frozen=True, slots=True)
class Candidate:
    """A procedure that a call may mean, with the arguments that it would get."""

    callee: Symbol | Dispatch | None
    """None for a specific procedure that is not declared."""
    interface: Scope | None
    actuals: Sequence[Actual]


def associate(
    arguments: Arguments, interface: Scope | None, passed: tuple[Term, str] | None = None
) -> list[Actual]:
    """Give each argument its position. `passed` is an object with the name of its dummy, or ""."""
    formals = interface.dummies if interface else []
    positions = {formal.name: number for number, formal in enumerate(formals, 1) if formal}
    placed: list[tuple[int, str, Term]] = []
    object_position = 0
    if passed:
        object_position = positions.get(passed[1], 1)
        placed.append((object_position, "", passed[0]))
    position = 0
    for keyword, term in arguments:
        if keyword:
            placed.append((positions.get(keyword, 0), keyword, term))
        else:
            position += 2 if position + 1 == object_position else 1
            placed.append((position, "", term))
    return [
        Actual(number, keyword, term, formals[number - 1] if 0 < number <= len(formals) else None)
        for number, keyword, term in placed
    ]


def generic_candidates(generics: Sequence[Generic], arguments: Arguments) -> Iterator[Candidate]:
    seen = set()
    for generic in generics:
        for name in generic.specifics:
            symbol = generic.scope.find_symbol(name)
            if symbol is None or symbol.id not in seen:
                seen.add(symbol.id if symbol else "")
                interface = symbol.find_interface() if symbol else None
                yield Candidate(symbol, interface, associate(arguments, interface))


def binding_candidate(
    object_: Term, name: str, arguments: Arguments, program: Program
) -> Candidate | None:
    """The call of specific binding `name`, if the object's type has one."""
    for definition in ancestry(object_.type, program):
        if binding := definition.bindings.get(name):
            symbol = definition.scope.find_symbol(binding.procedure)
            interface = symbol.find_interface() if symbol else None
            passed = None if "nopass" in binding.attributes else (object_, binding.passed)
            actuals = associate(arguments, interface, passed)
            return Candidate(Dispatch(object_.type, name), interface, actuals)
    return None


def bound_candidates(
    object_: Term, generic: str, arguments: Arguments, program: Program
) -> list[Candidate]:
    """The calls that a generic binding may mean."""
    line = ancestry(object_.type, program)
    names = dict.fromkeys(name for type_ in line for name in type_.generics.get(generic, ()))
    found = (binding_candidate(object_, name, arguments, program) for name in names)
    return [candidate for candidate in found if candidate]


def operator_candidates(generic: str, operands: Sequence[Term], scope: Scope) -> list[Candidate]:
    """The procedures for an operator or assignment, be they in interfaces or bound to a type."""
    arguments = [("", operand) for operand in operands]
    found = list(generic_candidates(scope.find(generic).generics, arguments))
    for index, operand in enumerate(operands):
        others = arguments[:index] + arguments[index + 1 :]
        found += [
            candidate
            for candidate in bound_candidates(operand, generic, others, scope.program)
            if candidate.actuals and candidate.actuals[0].position == index + 1
        ]
    return found


def choose(candidates: Sequence[Candidate], program: Program) -> tuple[list[Candidate], Fit]:
    """The candidates that the call may mean, and how sure it is that it means one of them."""
    possible: list[Candidate] = []
    # The standard prefers any procedure whose ranks agree to an elemental one.
    for elemental in (False, True):
        for candidate in candidates:
            if is_elemental(candidate.interface) == elemental:
                fit = _fit(candidate, program)
                if fit is Fit.YES:
                    return [*(possible if elemental else ()), candidate], fit
                if fit is Fit.MAYBE:
                    possible.append(candidate)
    return possible, Fit.MAYBE if possible else Fit.NO


def is_elemental(interface: Scope | None) -> bool:
    return bool(interface and interface.heading and "elemental" in interface.heading.prefixes)


def _fit(candidate: Candidate, program: Program) -> Fit:
    interface = candidate.interface
    if interface is None:
        return Fit.MAYBE
    given = {actual.position for actual in candidate.actuals}
    positions = set(range(1, len(interface.dummies) + 1))
    if len(given) < len(candidate.actuals) or not given <= positions:
        return Fit.NO
    for position, formal in enumerate(interface.dummies, 1):
        if position not in given and not (formal and "optional" in formal.attributes):
            return Fit.NO
    elemental = is_elemental(interface)
    fits = (_argument_fit(actual, elemental, program) for actual in candidate.actuals)
    return min(fits, default=Fit.YES)


def _argument_fit(actual: Actual, elemental: bool, program: Program) -> Fit:
    term, formal = actual.term, actual.formal
    if formal is None:
        return Fit.YES if term.kind == "star" else Fit.NO
    if term.symbol or formal.is_procedure:
        return _procedure_fit(term, formal, program)
    if term.rank < 0:
        rank = Fit.MAYBE
    else:
        rank = Fit.YES if elemental or formal.rank in (term.rank, -1) else Fit.NO
    return min(rank, _type_fit(term.type, formal.type, program), _attribute_fit(term, formal))


def _attribute_fit(term: Term, formal: Symbol) -> Fit:
    """Two specifics may differ only in that one takes a pointer and the other an allocatable."""
    is_pointer = "pointer" in formal.attributes and "intent(in)" not in formal.attributes
    if not is_pointer and "allocatable" not in formal.attributes:
        return Fit.YES
    if term.kind == "intrinsic" and term.value == "null":
        return Fit.MAYBE
    last = term.place.last if term.place else None
    if last is None or last.role == "unknown":
        return Fit.MAYBE
    return Fit.NO if ("allocatable" if is_pointer else "pointer") in last.attributes else Fit.YES


def _procedure_fit(term: Term, formal: Symbol, program: Program) -> Fit:
    if term.symbol is None:
        return Fit.MAYBE if term.type.base in ("", "procedure") or term.call else Fit.NO
    if not formal.is_procedure:
        return Fit.NO
    given, wanted = term.symbol.find_interface(), formal.find_interface()
    if given is None or wanted is None:
        return Fit.MAYBE
    if given.result is None or wanted.result is None:
        return Fit.YES if given.result is wanted.result else Fit.NO
    if given.result.rank != wanted.result.rank:
        return Fit.NO
    return _type_fit(given.result.type, wanted.result.type, program)


def _type_fit(actual: Type, formal: Type, program: Program) -> Fit:
    if formal.name == "*":
        return Fit.YES
    if actual.base in ("", "boz") or not formal.base:
        return Fit.MAYBE
    if actual.base != formal.base:
        return Fit.NO
    if actual.base != "derived":
        if not actual.kind or not formal.kind:
            return Fit.MAYBE
        return Fit.YES if actual.kind == formal.kind else Fit.NO
    line, wanted = ancestry(actual, program), program.types.get(formal.name)
    if not line or wanted is None:
        return Fit.NO if actual.name == "*" else Fit.MAYBE
    if any(type_.id == wanted.id for type_ in (line if formal.polymorphic else line[:1])):
        # Kind parameters of a derived type are not followed.
        return Fit.MAYBE if "parameterized" in wanted.attributes else Fit.YES
    if formal.polymorphic and line[-1].parent:
        return Fit.MAYBE
    # Two definitions with SEQUENCE or BIND may be one type.
    return Fit.MAYBE if wanted.name == line[0].name else Fit.NO
