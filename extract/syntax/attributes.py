"""The attribute lists of declarations, bindings and type definitions."""

from collections.abc import Container, Iterable
from dataclasses import dataclass

from factran.extract.syntax.expressions import Expression
from factran.extract.syntax.grammar import Node
from factran.extract.syntax.skeleton import Skeleton, as_name

CUDA_ATTRIBUTES = frozenset(("device", "managed", "shared", "constant", "pinned", "texture"))

Attributes = dict[str, tuple[Expression, ...]]
"""Each attribute with what stands in its brackets."""

_KEYWORDS = {"Language_Binding_Spec": "bind", "Intent_Spec": "intent"}


@dataclass(frozen=True, slots=True)
class AttributeList:
    keywords: frozenset[str]
    shape: tuple[Expression, ...] | None
    cobounds: tuple[Expression, ...]
    passed: str
    parent: str
    binding_name: Expression | None


def fold_attributes(skeleton: Skeleton, lacking: Container[str] = ()) -> Attributes:
    """Fold `, attribute ... ::`. Those that the grammar is `lacking` are peeled off and given."""
    reader = skeleton.reader
    peeled: Attributes = {}
    listed = reader.token == ","
    while reader.accept(","):
        if reader.token in lacking:
            word = reader.advance()
            peeled[word] = reader.bounds("[", "]") if word == "codimension" else ()
        else:
            skeleton.add(",")
            fold_attribute(skeleton, skeleton.copy_word())
    if not skeleton.copy("::") and listed:
        raise reader.mismatch("`::`")
    return peeled


def fold_attribute(skeleton: Skeleton, word: str) -> None:
    """Fold the group, if there is one, after the keyword `word`."""
    reader = skeleton.reader
    if reader.token != "(":
        return
    if word == "dimension":
        skeleton.hold_group(reader.bounds())
    elif word in ("intent", "bind"):
        skeleton.copy("(")
        if reader.keyword("in out"):
            skeleton.add("inout")
        else:
            skeleton.copy_word()
        if word == "bind" and skeleton.copy(","):
            skeleton.copy_word()
            skeleton.copy("=")
            skeleton.hold(reader.expression())
        reader.expect(")")
        skeleton.add(")")
    else:
        reader.advance()
        skeleton.hold_group((reader.name(),))
        reader.expect(")")


def lower_attributes(
    skeleton: Skeleton, nodes: Iterable[Node], peeled: Attributes | None = None
) -> AttributeList:
    found = dict(peeled or {})
    for node in nodes:
        found[_keyword(node)] = skeleton.expressions(node)
    shape = found.pop("dimension", None)
    cobounds = found.pop("codimension", ())
    parent = "".join(as_name(name).name for name in found.pop("extends", ()))
    passed = "".join(as_name(name).name for name in found.get("pass", ()))
    binding_name = next(iter(found.get("bind", ())), None)
    return AttributeList(frozenset(found), shape, cobounds, passed, parent, binding_name)


def _keyword(node: Node) -> str:
    word = _KEYWORDS.get(node.kind) or node.word or node.items[0].word
    return f"intent({node.word or node.items[1].word})" if word == "intent" else word
