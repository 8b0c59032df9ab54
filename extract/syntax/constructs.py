"""The statements that open and divide constructs, and the one-line IF, WHERE and FORALL."""

from dataclasses import replace

from factran.extract.syntax import actions, input_output
from factran.extract.syntax.actions import (
    is_assignment,
    read_assignment,
    read_specifiers,
    split_specifiers,
)
from factran.extract.syntax.dispatch import index_rules, read_by_keyword
from factran.extract.syntax.expressions import Coindex, Expression, Keyword, TypeSpec
from factran.extract.syntax.grammar import Node
from factran.extract.syntax.precedence import Reader
from factran.extract.syntax.skeleton import Malformed, Rule, Skeleton, as_name
from factran.extract.syntax.statements import Branch, Construct, Executable, GoTo, Index, Syntax
from factran.extract.syntax.tokens import Mismatch
from factran.extract.syntax.type_specs import read_bare_type, read_type_prefix

_LOCALITIES = ("local_init", "local", "shared", "reduce", "default")
_REDUCTIONS = ("+", "*", ".and.", ".or.", ".eqv.", ".neqv.", "max", "min", "iand", "ior", "ieor")


def _if(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold_group(reader.expression)
    if reader.keyword("then", before="$"):
        skeleton.add("then")
        return Construct("if", subject=skeleton.one(skeleton.parse("If_Then_Stmt")))
    if reader.kind == "number":
        skeleton.fold_labels()
        selector, *labels = skeleton.parse("Arithmetic_If_Stmt").items
        return GoTo("arithmetic_if", skeleton.labels(*labels), skeleton.one(selector))
    skeleton.add("continue")
    condition = skeleton.one(skeleton.parse_part("If_Stmt"))
    start = reader.here()
    action = read_assignment(reader) if is_assignment(reader) else read_by_keyword(reader, _ACTIONS)
    if not isinstance(action, Executable) or (
        isinstance(action, Construct) and (action.action is None or action.kind == "if")
    ):
        raise Mismatch("this statement cannot follow IF on one line")
    return Construct("if", subject=condition, action=action, action_start=start)


def _with_assignment(reader: Reader, construct: Construct) -> Construct:
    """The one-line form of WHERE or FORALL, if there is more to read."""
    if not reader.token:
        return construct
    if not is_assignment(reader):
        raise reader.mismatch("an assignment")
    return replace(construct, action_start=reader.here(), action=read_assignment(reader))


def _where(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold_group(reader.expression)
    mask = skeleton.one(skeleton.parse_part("Where_Construct_Stmt"))
    return _with_assignment(reader, Construct(keyword, subject=mask))


def _fold_header(skeleton: Skeleton) -> TypeSpec | None:
    """Fold the triplets and the mask, and give the type peeled off them."""
    reader = skeleton.reader
    reader.expect("(")
    spec = read_type_prefix(reader)
    skeleton.add("(")
    skeleton.fold(reader.expression, ("=", ":", ","), ")")
    skeleton.copy(")")
    return spec


def _lower_header(skeleton: Skeleton, kind: str, header: Node, spec: TypeSpec | None) -> Construct:
    if header.kind != "Forall_Header":
        raise Malformed
    triplets, mask = header.items
    indices = tuple(_index(skeleton.expressions(triplet)) for triplet in triplets.items)
    return Construct(kind, subject=skeleton.optional(mask), indices=indices, index_type=spec)


def _index(parts: tuple[Expression, ...]) -> Index:
    variable, lower, upper, *step = parts
    return Index(as_name(variable), lower, upper, step[0] if step else None)


def _forall(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    spec = _fold_header(skeleton)
    header = skeleton.parse_part("Forall_Construct_Stmt").items[1]
    return _with_assignment(reader, _lower_header(skeleton, keyword, header, spec))


def _do(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    labelled = reader.kind == "number"
    if labelled:
        skeleton.hold_label()
    skeleton.copy(",")
    spec, locality = None, []
    if reader.keyword("while", before=r"\("):
        skeleton.add("while")
        skeleton.fold_group(reader.expression)
    elif reader.keyword("concurrent", before=r"\("):
        skeleton.add("concurrent")
        spec = _fold_header(skeleton)
        while reader.token:
            locality += _locality(reader)
    else:
        skeleton.fold(reader.expression, ("=", ","))
    *head, control = skeleton.parse("Label_Do_Stmt" if labelled else "Nonlabel_Do_Stmt").items
    label = skeleton.labels(*head)[0] if labelled else 0
    if not control:
        return Construct("do_forever", label=label)
    condition, counter, _, header = control.items
    if condition:
        return Construct("do_while", subject=skeleton.one(condition), label=label)
    if counter:
        return Construct("do", indices=(_index(skeleton.expressions(counter)),), label=label)
    construct = _lower_header(skeleton, "do_concurrent", header, spec)
    return replace(construct, label=label, locality=tuple(locality))


def _locality(reader: Reader) -> list[tuple[str, str]]:
    word = reader.any_keyword(_LOCALITIES, before=r"\(")
    if not word:
        raise reader.mismatch("LOCAL, LOCAL_INIT, SHARED, REDUCE or DEFAULT")
    reader.expect("(")
    if word == "reduce":
        if reader.token not in _REDUCTIONS:
            raise reader.mismatch("the operation of a reduction")
        reader.advance()
        reader.expect(":")
    if word == "default":
        reader.expect("none")
    names = () if word == "default" else reader.several(reader.name)
    reader.expect(")")
    return [(word, name.name) for name in names]


def _select_case(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold_group(reader.expression)
    return Construct("select_case", subject=skeleton.one(skeleton.parse("Select_Case_Stmt")))


def _association(parts: tuple[Expression, ...]) -> tuple[str, Expression]:
    return as_name(parts[0]).name, parts[-1]


def _select_type(reader: Reader, keyword: str) -> Syntax:
    """Also SELECT RANK."""
    skeleton = Skeleton(reader, "select type")
    skeleton.fold_group(reader.expression, ("=>",))
    association = _association(skeleton.expressions(skeleton.parse("Select_Type_Stmt")))
    return Construct(keyword.replace(" ", "_"), associations=(association,))


def _associate(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold_group(reader.expression, ("=>", ","))
    listed = skeleton.parse("Associate_Stmt").items[1].items
    associations = tuple(_association(skeleton.expressions(node)) for node in listed)
    return Construct(keyword, associations=associations)


def _block(reader: Reader, keyword: str) -> Syntax:
    """Also CRITICAL."""
    specifiers = read_specifiers(reader) if keyword == "critical" else ()
    Skeleton(reader, keyword).parse(f"{keyword.title()}_Stmt")
    return Construct(keyword, specifiers=specifiers)


def _change_team(reader: Reader, keyword: str) -> Syntax:
    reader.expect("(")
    team = reader.expression()
    associations, rest = [], []
    while reader.accept(","):
        found = reader.argument()
        if isinstance(found, Keyword):
            rest.append(found)
            continue
        reader.expect("=>")
        name = as_name(found.base if isinstance(found, Coindex) else found).name
        associations.append((name, reader.designator()))
    reader.expect(")")
    reader.expect_end()
    specifiers = split_specifiers(tuple(rest))[1]
    return Construct(
        "change_team", subject=team, associations=tuple(associations), specifiers=specifiers
    )


def _else_if(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold_group(reader.expression)
    if not reader.keyword("then"):
        raise reader.mismatch("THEN")
    skeleton.add("then")
    skeleton.fold_optional_name()
    return Branch("else_if", skeleton.expressions(skeleton.parse("Else_If_Stmt").items[0]))


def _else(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold_optional_name()
    skeleton.parse("Else_Stmt")
    return Branch("else")


def _else_where(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, "elsewhere")
    masked = reader.token == "("
    if masked:
        skeleton.fold_group(reader.expression)
    skeleton.fold_optional_name()
    mask = skeleton.parse("Masked_Elsewhere_Stmt" if masked else "Elsewhere_Stmt").items[0]
    return Branch("elsewhere", skeleton.expressions(mask))


def _case(reader: Reader, keyword: str) -> Syntax:
    """Also RANK."""
    skeleton = Skeleton(reader, "case")
    if reader.keyword("default"):
        skeleton.add("default")
    else:
        skeleton.hold_group(reader.bounds())
    skeleton.fold_optional_name()
    values = skeleton.expressions(skeleton.parse("Case_Stmt").items[0])
    if keyword == "rank" and len(values) > 1:
        raise Malformed
    return Branch(keyword if values else "default", values)


def _type_guard(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    spec = None
    if keyword != "class default":
        reader.expect("(")
        spec = read_bare_type(reader)
        reader.expect(")")
        skeleton.add("( t )")
    skeleton.fold_optional_name()
    skeleton.parse("Type_Guard_Stmt")
    return Branch(keyword.replace(" ", "_") if spec else "default", type=spec)


_ONE_LINERS: tuple[Rule, ...] = (("if", _if), ("where", _where), ("forall", _forall))
_ACTIONS = index_rules(actions.RULES, input_output.RULES, _ONE_LINERS)

OPENING_RULES: tuple[Rule, ...] = (
    *_ONE_LINERS,
    ("associate", _associate),
    ("block", _block),
    ("change team", _change_team),
    ("critical", _block),
    ("do", _do),
    ("select case", _select_case),
    ("select rank", _select_type),
    ("select type", _select_type),
)
BRANCH_RULES: tuple[Rule, ...] = (
    ("case", _case),
    ("class default", _type_guard),
    ("class is", _type_guard),
    ("else if", _else_if),
    ("else where", _else_where),
    ("else", _else),
    ("rank", _case),
    ("type is", _type_guard),
)
