"""The statements that start program units and procedures, CONTAINS, and every END."""

import re
from dataclasses import replace

from factran.extract.syntax.actions import read_specifiers
from factran.extract.syntax.attributes import fold_attribute
from factran.extract.syntax.expressions import Expression, Keyword, Literal, TypeSpec
from factran.extract.syntax.grammar import Node
from factran.extract.syntax.precedence import Reader
from factran.extract.syntax.skeleton import Malformed, Rule, Skeleton, as_name
from factran.extract.syntax.statements import Contains, End, Heading, Syntax
from factran.extract.syntax.type_specs import TYPE_KEYWORDS, read_length, read_type, with_size

_PREFIXES = ("pure", "impure", "elemental", "recursive", "module")
_LACKING_PREFIXES = ("non_recursive", "attributes", "extrinsic")
_KINDS = ("subroutine", "function", "entry")
_HEADING_WORDS = (*_KINDS, *TYPE_KEYWORDS, *_PREFIXES, *_LACKING_PREFIXES)
_MODULE_AND_NAME = re.compile(r"\s*module\s*[\w$]+\s*", re.IGNORECASE)
_ENDED = (
    *("associate", "block data", "block", "critical", "do", "enum", "forall", "function", "if"),
    *("interface", "module", "program", "select", "submodule", "subroutine", "type", "where"),
)


def _procedure(reader: Reader, word: str) -> Syntax:
    skeleton = Skeleton(reader)
    prefixes = set()
    spec: TypeSpec | None = None
    while word not in _KINDS:
        if word in TYPE_KEYWORDS and spec is None:
            spec = read_type(reader, word)
        elif word in _PREFIXES:
            skeleton.add(word)
            prefixes.add(word)
        elif word == "non_recursive":
            prefixes.add(word)
        elif word == "extrinsic":
            prefixes.add(_extrinsic(reader))
        elif word in _LACKING_PREFIXES:
            prefixes.update(f"{word}({as_name(found).name})" for found in reader.bounds())
        else:
            raise reader.mismatch("SUBROUTINE or FUNCTION")
        word = reader.any_keyword(_HEADING_WORDS)
    if spec and word != "function":
        raise Malformed
    skeleton.add(word)
    skeleton.hold(reader.name())
    if spec and spec == TypeSpec(spec.base) and reader.accept("*"):
        spec = with_size(spec, read_length(reader))
    if reader.token == "(" or word == "function":
        skeleton.fold_group(reader.name, (",",) if word == "function" else (",", "*"))
        while reader.token in ("result", "bind"):
            fold_attribute(skeleton, skeleton.copy_word())
    *_, name, listed, suffix = skeleton.parse(f"{word.title()}_Stmt").items
    dummies = tuple(skeleton.name(dummy) or "*" for dummy in listed.items)
    result, binding = _suffix(suffix)
    binding_name: Expression | None = skeleton.optional(binding)
    if binding:
        prefixes.add("bind")
    return Heading(
        word,
        skeleton.name(name),
        dummies,
        skeleton.name(result),
        spec,
        frozenset(prefixes),
        binding_name,
    )


def _extrinsic(reader: Reader) -> str:
    """HPF's prefix, with a language and a model written as one keyword: `extrinsic(hpf_local)`."""
    given = {"language": "hpf", "model": "global"}
    keywords = ("language", "model", "external_name")
    for keyword, found in zip(keywords, reader.arguments(), strict=False):
        key, value = (found.name, found.value) if isinstance(found, Keyword) else (keyword, found)
        given[key] = value.value.lower() if isinstance(value, Literal) else as_name(value).name
    return f"extrinsic({given['language']}_{given['model']})".replace("_global", "")


def _extrinsic_unit(reader: Reader, keyword: str) -> Syntax:
    prefix = _extrinsic(reader)
    if not (kind := reader.any_keyword(("program", "module", "block data"))):
        raise Malformed
    heading = _named_unit(reader, kind)
    assert isinstance(heading, Heading)
    return replace(heading, prefixes=frozenset([prefix]))


def _suffix(node: Node) -> tuple[Node, Node]:
    """The RESULT and the BIND."""
    return (node.items[0], node.items[1]) if node.kind == "Suffix" else (Node(), node)


def _named_unit(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold_optional_name()
    if keyword == "program" and reader.token == "(":
        reader.arguments()  # The files of a CDC program, which declare nothing.
    kind = keyword.replace(" ", "_")
    return Heading(kind, skeleton.name(skeleton.parse(f"{kind.title()}_Stmt")))


def _module_as_written(reader: Reader, keyword: str) -> Syntax:
    """Without its blanks, `MODULE SUBROUTINES` is also the heading of a subroutine `s`. Only the
    nesting could tell which, so here alone the blanks of fixed form count."""
    if not _MODULE_AND_NAME.fullmatch(reader.text):
        raise Malformed
    return _named_unit(reader, keyword)


def _separate_procedure(reader: Reader, keyword: str) -> Syntax:
    name = reader.name().name
    reader.expect_end()
    return Heading("procedure", name)


def _submodule(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold_group(reader.name, (":",))
    skeleton.hold(reader.name())
    ancestors, name = skeleton.parse("Submodule_Stmt").items
    return Heading(keyword, skeleton.name(name), ancestors=skeleton.names(ancestors))


def _contains(reader: Reader, keyword: str) -> Syntax:
    Skeleton(reader, keyword).parse("Contains_Stmt")
    return Contains()


def _bare_end(reader: Reader, keyword: str) -> Syntax:
    reader.expect_end()
    return End("")


def _end(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold(reader.generic_name if keyword == "end interface" else reader.name)
    kind = keyword.removeprefix("end ").replace(" ", "_")
    return End(kind, skeleton.name(skeleton.parse(f"End_{kind.title()}_Stmt")))


def _newer_end(reader: Reader, keyword: str) -> Syntax:
    specifiers = read_specifiers(reader) if keyword == "end team" else ()
    name = reader.name().name if reader.token else ""
    reader.expect_end()
    return End(keyword.removeprefix("end "), name, specifiers)


PROCEDURE_RULES: tuple[Rule, ...] = tuple((word, _procedure) for word in _HEADING_WORDS)
HEADING_RULES: tuple[Rule, ...] = (
    ("module", _module_as_written),
    ("module procedure", _separate_procedure),
    *PROCEDURE_RULES,
    ("extrinsic", _extrinsic_unit),
    ("block data", _named_unit),
    ("module", _named_unit),
    ("program", _named_unit),
    ("submodule", _submodule),
)
RULES: tuple[Rule, ...] = (
    ("contains", _contains),
    ("end", _bare_end),
    *((f"end {ended}", _end) for ended in _ENDED),
    ("end procedure", _newer_end),
    ("end team", _newer_end),
)
