"""USE and IMPORT, and the statements that define interfaces, derived types and enumerations."""

from factran.extract.syntax.attributes import fold_attribute, fold_attributes, lower_attributes
from factran.extract.syntax.precedence import Reader
from factran.extract.syntax.skeleton import Malformed, Rule, Skeleton
from factran.extract.syntax.statements import (
    Binding,
    Enum,
    Generic,
    Import,
    Interface,
    Syntax,
    TypeDefinition,
    Use,
)


def _use(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    fold_attributes(skeleton)
    skeleton.hold(reader.name())
    if skeleton.copy(",") and reader.keyword("only", before=":"):
        skeleton.add("only")
        skeleton.copy(":")
    skeleton.fold(reader.generic_name, (",", "=>"))
    nature, _, module, only, listed = skeleton.parse("Use_Stmt").items
    pairs = tuple((names[0], names[-1]) for names in map(skeleton.names, listed.items))
    return Use(skeleton.name(module), nature.word, "only" in only.word, pairs)


def _import(reader: Reader, keyword: str) -> Syntax:
    mode = ""
    if reader.accept(","):
        if mode := reader.any_keyword(("none", "all"), before="$"):
            return Import((), mode)
        reader.expect("only")
        reader.expect(":")
        mode = "only"
    skeleton = Skeleton(reader, keyword, "::") if mode else Skeleton(reader, keyword)
    skeleton.fold(reader.name, ("::", ","))
    return Import(skeleton.names(skeleton.parse("Import_Stmt")), mode)


def _interface(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold(reader.generic_name)
    return Interface(skeleton.name(skeleton.parse("Interface_Stmt")), keyword != "interface")


def _specifics(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold(reader.name, ("::", ","))
    if keyword == "final":
        return Generic("final()", skeleton.names(skeleton.parse("Final_Binding")))
    return Generic("", skeleton.names(skeleton.parse("Procedure_Stmt")))


def _generic(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    fold_attributes(skeleton)
    skeleton.hold(reader.generic_name())
    skeleton.fold(reader.name, ("=>", ","))
    access, name, specifics = skeleton.parse("Generic_Binding").items
    attributes = frozenset((access.word,) if access else ())
    return Generic(skeleton.name(name), skeleton.names(specifics), attributes)


def _binding(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    if reader.token == "(":
        skeleton.fold_group(reader.name)
    fold_attributes(skeleton)
    shared = len(skeleton.words)
    bindings = []
    # The grammar has one binding to a statement.
    while True:
        skeleton.hold(reader.name())
        if skeleton.copy("=>"):
            skeleton.hold(reader.name())
        interface, listed, _, name, procedure = skeleton.parse_part("Specific_Binding").items
        bindings.append((skeleton.name(name), skeleton.name(procedure or interface or name)))
        if not reader.accept(","):
            break
        del skeleton.words[shared:]
    reader.expect_end()
    attributes = lower_attributes(skeleton, listed.items)
    return Binding(tuple(bindings), attributes.keywords, attributes.passed)


def _type_definition(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    fold_attributes(skeleton)
    skeleton.hold(reader.name())
    if reader.token == "(":
        skeleton.fold_group(reader.name, (",",))
    listed, name, parameters = skeleton.parse("Derived_Type_Stmt").items
    attributes = lower_attributes(skeleton, listed.items)
    return TypeDefinition(
        skeleton.name(name), attributes.parent, attributes.keywords, skeleton.names(parameters)
    )


def _enum(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    if not skeleton.copy(","):
        raise Malformed
    fold_attribute(skeleton, skeleton.copy_word())
    skeleton.parse("Enum_Def_Stmt")
    return Enum()


RULES: tuple[Rule, ...] = (
    ("abstract interface", _interface),
    ("enum", _enum),
    ("generic", _generic),
    ("import", _import),
    ("interface", _interface),
    ("type", _type_definition),
    ("use", _use),
)
INTERFACE_RULES: tuple[Rule, ...] = (("module procedure", _specifics), ("procedure", _specifics))
BINDING_RULES: tuple[Rule, ...] = (("procedure", _binding), ("final", _specifics))
