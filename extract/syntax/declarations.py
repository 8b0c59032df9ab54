"""Statements that give names a type, a shape, attributes or a value."""

from dataclasses import replace

from factran.extract.syntax.attributes import (
    CUDA_ATTRIBUTES,
    AttributeList,
    fold_attribute,
    fold_attributes,
    lower_attributes,
)
from factran.extract.syntax.expressions import Apply, Coindex, Expression, Operation
from factran.extract.syntax.grammar import Node
from factran.extract.syntax.precedence import Reader
from factran.extract.syntax.skeleton import Malformed, Rule, Skeleton, as_name
from factran.extract.syntax.statements import (
    Common,
    CrayPointer,
    Data,
    DataValue,
    Declaration,
    Entity,
    Equivalence,
    Implicit,
    Namelist,
    Syntax,
)
from factran.extract.syntax.tokens import Mismatch
from factran.extract.syntax.type_specs import (
    TYPE_KEYWORDS,
    read_interface,
    read_length,
    read_type,
)

_LACKING = CUDA_ATTRIBUTES | {"codimension", "automatic", "static", "kind", "len"}
# Each attribute statement with the one whose grammar it has.
_ATTRIBUTE_STATEMENTS = {
    "allocatable": "allocatable",
    "asynchronous": "asynchronous",
    "automatic": "volatile",
    "bind": "bind",
    "codimension": "target",
    "contiguous": "volatile",
    "external": "external",
    "intent": "intent",
    "intrinsic": "intrinsic",
    "optional": "optional",
    "pointer": "pointer",
    "protected": "protected",
    "save": "save",
    "static": "save",
    "target": "target",
    "value": "value",
    "volatile": "volatile",
}


def _type_declaration(reader: Reader, keyword: str) -> Syntax:
    sized = reader.token == "*"
    spec = read_type(reader, keyword)
    has_colons = "::" in reader.code
    if sized and keyword == "character" and not has_colons:
        reader.accept(",")
    skeleton = Skeleton(reader, "real")
    peeled = fold_attributes(skeleton, _LACKING)
    old_style = _fold_entities(skeleton, has_colons)
    _, listed, declared = skeleton.parse("Type_Declaration_Stmt").items
    attributes = lower_attributes(skeleton, listed.items, peeled)
    entities = []
    for index, node in enumerate(declared.items):
        name, _, length, initial = node.items
        entity = _entity(skeleton.one(name), attributes)
        if length or initial or old_style:
            entity = replace(
                entity,
                length=skeleton.optional(length),
                initial=skeleton.optional(initial),
                data=old_style.get(index, ()),
            )
        entities.append(entity)
    return Declaration(spec, attributes.keywords, tuple(entities), "", attributes.binding_name)


def _fold_entities(skeleton: Skeleton, has_colons: bool) -> dict[int, tuple[DataValue, ...]]:
    """Fold the entities, and give the `/values/` peeled off them, by the entity's index."""
    reader = skeleton.reader
    old_style = {}
    index = 0
    while True:
        declarator = _declarator(reader)
        length = read_length(reader) if reader.accept("*") else None
        if length and reader.token == "(":
            shape = reader.bounds()
            declarator = Apply(declarator.start, reader.behind(), as_name(declarator), shape)
        skeleton.hold(declarator)
        if length:
            skeleton.add("*")
            skeleton.hold_group((length,))
        if has_colons and (reader.accept("=") or reader.accept("=>")):
            skeleton.add("=")  # After `=>` the grammar knows only null().
            skeleton.hold(reader.expression())
        elif reader.token == "/":
            old_style[index] = tuple(map(_data_value, _data_values(reader)))
        if not skeleton.copy(","):
            return old_style
        index += 1


def _declarator(reader: Reader) -> Expression:
    """`name(bounds)[cobounds]`, as the expression that it looks like."""
    found: Expression = reader.name()
    if reader.token == "(":
        shape = reader.bounds()
        found = Apply(found.start, reader.behind(), found, shape)
    if reader.token == "[":
        cobounds = reader.bounds("[", "]")
        found = Coindex(found.start, reader.behind(), found, cobounds)
    return found


def _entity(declarator: Expression, attributes: AttributeList | None = None) -> Entity:
    shape, cobounds = (attributes.shape, attributes.cobounds) if attributes else (None, ())
    if isinstance(declarator, Coindex):
        cobounds, declarator = declarator.arguments, declarator.base
    if isinstance(declarator, Apply):
        shape, declarator = declarator.arguments, declarator.base
    return Entity(as_name(declarator).name, shape, cobounds=cobounds)


def _initialized(skeleton: Skeleton, node: Node) -> Entity:
    """`name`, `name = value` or `name => target`."""
    name, *initial = skeleton.expressions(node)
    return Entity(as_name(name).name, initial=initial[0] if initial else None)


def _procedure_declaration(reader: Reader, keyword: str) -> Syntax:
    spec = read_interface(reader)
    skeleton = Skeleton(reader, "procedure ( )")
    peeled = fold_attributes(skeleton, ("protected", "volatile"))
    is_component = not {"pass", "nopass"}.isdisjoint(skeleton.words)
    skeleton.fold(reader.designator, (",", "=>"))
    rule = "Proc_Component_Def_Stmt" if is_component else "Procedure_Declaration_Stmt"
    _, listed, declared = skeleton.parse(rule).items
    attributes = lower_attributes(skeleton, listed.items, peeled)
    entities = tuple(_initialized(skeleton, node) for node in declared.items)
    return Declaration(
        spec, attributes.keywords, entities, attributes.passed, attributes.binding_name
    )


def _enumerator(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold(reader.expression, ("::", ",", "="))
    declared = skeleton.parse("Enumerator_Def_Stmt").items[1]
    entities = tuple(_initialized(skeleton, node) for node in declared.items)
    return Declaration(None, frozenset((keyword,)), entities)


def _parameter(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    if reader.token == "(":
        skeleton.fold_group(reader.expression, (",", "="))
    else:
        skeleton.add("(")
        skeleton.fold(reader.expression, (",", "="))
        skeleton.add(")")
    declared = skeleton.parse("Parameter_Stmt").items[1]
    entities = tuple(_initialized(skeleton, node) for node in declared.items)
    return Declaration(None, frozenset((keyword,)), entities)


def _attribute_statement(reader: Reader, keyword: str) -> Syntax:
    grammar = _ATTRIBUTE_STATEMENTS[keyword]
    skeleton = Skeleton(reader, grammar)
    if keyword in ("intent", "bind"):
        fold_attribute(skeleton, keyword)
    if not skeleton.copy("::") and reader.token:
        skeleton.add("::")
    shaped = grammar in ("allocatable", "pointer", "target")
    skeleton.fold((lambda: _declarator(reader)) if shaped else reader.name, (",", "/"))
    node = skeleton.parse(f"{grammar.title()}_Stmt")
    entities = tuple(
        Entity(f"/{skeleton.name(item)}/")
        if item.kind in ("Saved_Entity", "Bind_Entity")
        else _entity(skeleton.one(item))
        for item in node.items[-1].items
    )
    if keyword in ("intent", "bind"):
        attributes = lower_attributes(skeleton, node.items[:1])
        return Declaration(None, attributes.keywords, entities, "", attributes.binding_name)
    return Declaration(None, frozenset({keyword} - {"codimension"}), entities)


def _cuda_attributes(reader: Reader, keyword: str) -> Syntax:
    words = frozenset(as_name(word).name for word in reader.bounds())
    reader.accept("::")
    names = reader.several(reader.name)
    reader.expect_end()
    return Declaration(None, words, tuple(Entity(name.name) for name in names))


def _access(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold(reader.generic_name, ("::", ","))
    names = skeleton.names(skeleton.parse("Access_Stmt"))
    return Declaration(None, frozenset((keyword,)), tuple(map(Entity, names)))


def _sequence(reader: Reader, keyword: str) -> Syntax:
    Skeleton(reader, keyword).parse("Sequence_Stmt")
    return Declaration(None, frozenset((keyword,)), ())


def _dimension(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, "dimension")
    skeleton.copy("::")
    while True:
        skeleton.hold(reader.name())
        skeleton.hold_group(reader.bounds())
        if not skeleton.copy(","):
            break
    pairs = [pair.items for pair in skeleton.parse("Dimension_Stmt").items[0].items]
    entities = (Entity(skeleton.name(name), skeleton.expressions(shape)) for name, shape in pairs)
    return Declaration(None, frozenset(), tuple(entities))


def _cray_pointer(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    while True:
        skeleton.fold_group(lambda: _declarator(reader), (",",))
        if not skeleton.copy(","):
            break
    pairs = [pair.items for pair in skeleton.parse("Cray_Pointer_Stmt").items[1].items]
    return CrayPointer(
        tuple((skeleton.name(name), _entity(skeleton.one(pointee))) for name, pointee in pairs)
    )


def _common(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold(lambda: _declarator(reader), (",", "/", "//"))
    blocks = [block.items for block in skeleton.parse("Common_Stmt").items[0].items]
    return Common(
        tuple(
            (skeleton.name(name), tuple(map(_entity, skeleton.expressions(members))))
            for name, members in blocks
        )
    )


def _namelist(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold(reader.name, (",", "/"))
    groups = [group.items for group in skeleton.parse("Namelist_Stmt").items]
    return Namelist(tuple((skeleton.name(name), skeleton.names(names)) for name, names in groups))


def _equivalence(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    while True:
        skeleton.fold_group(reader.designator, (",",))
        if not skeleton.copy(","):
            break
    sets = skeleton.parse("Equivalence_Stmt").items[1].items
    return Equivalence(tuple(map(skeleton.expressions, sets)))


def _data(reader: Reader, keyword: str) -> Syntax:
    sets = []
    # Taken one set at a time, every DATA statement has the same skeleton.
    while True:
        skeleton = Skeleton(reader, keyword)
        skeleton.hold(*reader.several(lambda: reader.item(reader.designator)))
        skeleton.add("/")
        skeleton.hold(*_data_values(reader))
        skeleton.add("/")
        objects, values = map(skeleton.expressions, skeleton.parse_part("Data_Stmt").items[0].items)
        sets.append((objects, tuple(map(_data_value, values))))
        if not reader.accept(",") and not reader.token:
            return Data(tuple(sets))


def _data_values(reader: Reader) -> tuple[Expression, ...]:
    """`/values/`, where `repeat*value` is read as a product."""

    def signed() -> Expression:
        if reader.token not in ("+", "-"):
            return reader.primary()
        start, sign = reader.here(), reader.advance()
        value = reader.primary()
        return Operation(start, value.end, sign, (value,))

    def repeated() -> Expression:
        first = signed()
        if not reader.accept("*"):
            return first
        value = signed()
        return Operation(first.start, value.end, "*", (first, value))

    reader.expect("/")
    values = reader.several(repeated)
    reader.expect("/")
    return values


def _data_value(found: Expression) -> DataValue:
    if isinstance(found, Operation) and found.operator == "*":
        return DataValue(*found.operands)
    return DataValue(None, found)


def _implicit(reader: Reader, keyword: str) -> Syntax:
    if reader.keyword("none"):
        words = [as_name(word).name for word in reader.arguments()] if reader.token == "(" else []
        if not set(words) <= {"type", "external"}:
            raise Malformed
        Skeleton(reader, "implicit none").parse("Implicit_Stmt")
        return Implicit((), none=not words or "type" in words)
    skeleton = Skeleton(reader, keyword)
    specs = []
    while True:
        word = reader.any_keyword(TYPE_KEYWORDS)
        if not word:
            raise reader.mismatch("a type")
        specs.append(read_type(reader, word, letters_follow=True))
        reader.expect("(")
        skeleton.add("real (")
        while not skeleton.copy(")"):
            if not (skeleton.copy(",") or skeleton.copy("-")):
                skeleton.copy_word()
        if not skeleton.copy(","):
            break
    rules = skeleton.parse("Implicit_Stmt").items[0].items
    letters = ["".join(map(_letters, rule.items[1].items)) for rule in rules]
    return Implicit(tuple(zip(specs, letters, strict=True)))


def _letters(node: Node) -> str:
    first, last = node.items[0].word, node.items[1].word or node.items[0].word
    if len(first + last) != 2:
        raise Mismatch("IMPLICIT takes single letters")
    return "".join(map(chr, range(ord(first), ord(last) + 1)))


RULES: tuple[Rule, ...] = (
    *((keyword, _type_declaration) for keyword in TYPE_KEYWORDS),
    *((keyword, _attribute_statement) for keyword in _ATTRIBUTE_STATEMENTS),
    ("attributes", _cuda_attributes),
    ("common", _common),
    ("data", _data),
    ("dimension", _dimension),
    ("enumerator", _enumerator),
    ("equivalence", _equivalence),
    ("implicit", _implicit),
    ("namelist", _namelist),
    ("parameter", _parameter),
    ("pointer", _cray_pointer),
    ("private", _access),
    ("procedure", _procedure_declaration),
    ("public", _access),
    ("sequence", _sequence),
    ("virtual", _dimension),
)
