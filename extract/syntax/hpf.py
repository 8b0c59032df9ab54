"""The syntax of HPF directives, after version 2.0 of the language and its approved extensions."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from factran.extract.syntax.expressions import Expression, Name, Range, Star
from factran.extract.syntax.precedence import Reader
from factran.extract.syntax.tokens import Mismatch

_DISTRIBUTING = ("distribute", "redistribute")
_ALIGNING = ("align", "realign")
_DECLARING = ("template", "processors")
_PLAIN = ("dynamic", "inherit", "subset")
_ATTRIBUTES = (*_DISTRIBUTING, *_ALIGNING, *_DECLARING, *_PLAIN, "dimension", "shadow", "range")
_CLAUSES = ("new", "reduction", "resident", "on home", "on", "home")
_UNMAPPING = ("independent", "on", "resident", "task_region", "end on", "end task_region")
_SEQUENCING = ("sequence", "no sequence")


@dataclass(frozen=True, slots=True)
class Format:
    kind: str
    """`*`, `block`, `cyclic`, `gen_block` or `indirect`."""
    argument: Expression | None = None


@dataclass(frozen=True, slots=True)
class Distribution:
    mode: str
    """`prescriptive`, `descriptive` or `transcriptive`."""
    formats: tuple[Format, ...] | None
    """None where they are inherited, and empty where they are left to the compiler."""
    onto: str
    """`*` where the processors are inherited."""


@dataclass(frozen=True, slots=True)
class Alignment:
    mode: str
    sources: tuple[Expression, ...]
    target: str
    subscripts: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Said:
    """One thing that a directive says of one name."""

    keyword: str
    name: str
    text: str
    """A directive that says this alone."""
    mapping: Distribution | Alignment | None = None
    shape: tuple[Expression, ...] = ()


@dataclass(frozen=True, slots=True)
class _Attribute:
    keyword: str
    text: str = ""
    mapping: Distribution | Alignment | None = None
    shape: tuple[Expression, ...] = ()


@lru_cache(maxsize=1 << 12)
def parse_directive(text: str) -> tuple[str, tuple[Said, ...]]:
    """Its first keyword, and what it says of mappings. Raises Mismatch."""
    try:
        return _directive(Reader(text, fixed=False))
    except RecursionError:
        raise Mismatch("it is nested too deeply") from None
    except Mismatch as error:
        try:
            return _directive(Reader(text, fixed=True))
        except (Mismatch, RecursionError):
            raise error from None


def _directive(reader: Reader) -> tuple[str, tuple[Said, ...]]:
    said: tuple[Said, ...] = ()
    if keyword := reader.any_keyword(_UNMAPPING):
        _clauses(reader)
    elif keyword := reader.any_keyword(_SEQUENCING):
        reader.accept("::")
        if reader.token:
            reader.several(lambda: _name_or_block(reader))
    else:
        is_combined = any(mark == "::" for mark, _ in reader.outer_marks(reader.start))
        said = tuple(_combined(reader) if is_combined else _statement(reader))
        keyword = said[0].keyword
    reader.expect_end()
    return keyword.replace(" ", "_"), said


def _clauses(reader: Reader) -> None:
    if reader.token == "(":
        reader.arguments()
    while reader.token:
        reader.accept(",")
        if reader.any_keyword(_CLAUSES):
            if reader.token == "(":
                reader.seek(reader.group_end(reader.start))
        elif not reader.keyword("begin"):
            raise reader.mismatch("NEW, REDUCTION, RESIDENT or ON")


def _name_or_block(reader: Reader) -> None:
    if reader.accept("/"):
        reader.name()
        reader.expect("/")
    elif not reader.accept("//"):
        reader.name()


def _keyword(reader: Reader) -> str:
    if keyword := reader.any_keyword(_ATTRIBUTES):
        return keyword
    raise reader.mismatch("an HPF keyword")


def _statement(reader: Reader) -> Iterator[Said]:
    keyword = _keyword(reader)
    if keyword == "dimension":
        raise reader.mismatch("`::`")
    for name, attribute in reader.several(lambda: (reader.name(), _attribute(reader, keyword))):
        yield _said(reader, name, attribute)


def _combined(reader: Reader) -> Iterator[Said]:
    attributes = reader.several(lambda: _attribute(reader, _keyword(reader)))
    reader.expect("::")
    shaped = next((each for each in attributes if each.shape), _Attribute("dimension"))
    if all(each.keyword == "dimension" for each in attributes):
        raise Mismatch("DIMENSION needs TEMPLATE or PROCESSORS")
    for name, own in reader.several(lambda: (reader.name(), _attribute(reader, "dimension"))):
        shape = own if own.shape else shaped
        for each in sorted(attributes, key=lambda each: each.keyword not in _DECLARING):
            if each.keyword in _DECLARING:
                yield _said(reader, name, _Attribute(each.keyword, shape.text, None, shape.shape))
            elif each.keyword != "dimension":
                yield _said(reader, name, each)


def _said(reader: Reader, name: Name, attribute: _Attribute) -> Said:
    gap = "" if attribute.text.startswith("(") else " "
    text = f"{attribute.keyword} {reader.text[name.start : name.end]}{gap}{attribute.text}"
    return Said(attribute.keyword, name.name, text.strip(), attribute.mapping, attribute.shape)


def _attribute(reader: Reader, keyword: str) -> _Attribute:
    """What follows the keyword, or in the statement form the name."""
    start, position = reader.here(), reader.start
    mapping: Distribution | Alignment | None = None
    shape: tuple[Expression, ...] = ()
    if keyword in _DISTRIBUTING:
        mapping = _distribution(reader)
    elif keyword in _ALIGNING:
        mapping = _alignment(reader)
    elif keyword in ("shadow", "range"):
        while reader.token == "(":
            reader.seek(reader.group_end(reader.start))
            if reader.code[reader.start :].replace(" ", "").startswith(",("):
                reader.advance()
    elif keyword not in _PLAIN and reader.token == "(":
        shape = reader.bounds()
    if keyword.startswith("re") and mapping and _has_star(mapping):
        raise Mismatch("only a dummy argument's declaration can describe or inherit a mapping")
    text = reader.text[start : reader.behind()] if reader.start > position else ""
    return _Attribute(keyword, text, mapping, shape)


def _has_star(mapping: Distribution | Alignment) -> bool:
    inherits = isinstance(mapping, Distribution) and (
        mapping.formats is None or mapping.onto == "*"
    )
    return inherits or mapping.mode != "prescriptive"


def _distribution(reader: Reader) -> Distribution:
    modes = set()
    formats: tuple[Format, ...] | None = ()
    is_starred = reader.accept("*")
    if reader.accept("("):
        formats = reader.several(lambda: _format(reader))
        reader.expect(")")
        modes.add("descriptive" if is_starred else "prescriptive")
    elif is_starred:
        formats = None
        modes.add("transcriptive")
    onto = ""
    if reader.keyword("onto"):
        is_starred = reader.accept("*")
        if is_starred and reader.kind != "name":
            onto = "*"
            modes.add("transcriptive")
        else:
            start = reader.start
            reader.designator()
            onto = reader.code[start : reader.previous_end].replace(" ", "")
            modes.add("descriptive" if is_starred else "prescriptive")
    for mode in ("prescriptive", "descriptive", "transcriptive"):
        if mode in modes:
            return Distribution(mode, formats, onto)
    raise reader.mismatch("a list of formats, or ONTO")


def _format(reader: Reader) -> Format:
    if reader.accept("*"):
        return Format("*")
    kind = reader.any_keyword(("block", "cyclic", "gen_block", "indirect"))
    if not kind:
        raise reader.mismatch("BLOCK, CYCLIC or `*`")
    if reader.token != "(" and kind in ("block", "cyclic"):
        return Format(kind)
    reader.expect("(")
    argument = reader.expression()
    reader.expect(")")
    return Format(kind, argument)


def _alignment(reader: Reader) -> Alignment:
    sources = reader.arguments() if reader.token == "(" else ()
    if not all(isinstance(each, Name | Star) or is_colon(each) for each in sources):
        raise Mismatch("each dimension of what is aligned must be a name, `:` or `*`")
    if not reader.keyword("with"):
        raise reader.mismatch("WITH")
    mode = "descriptive" if reader.accept("*") else "prescriptive"
    target = reader.name().name
    return Alignment(mode, sources, target, reader.arguments() if reader.token == "(" else ())


def is_colon(subscript: Expression) -> bool:
    return isinstance(subscript, Range) and not (
        subscript.lower or subscript.upper or subscript.stride
    )
