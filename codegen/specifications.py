"""What the declarations of a scope write about each name, as tokens."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from factran.codegen.names import split_at_commas
from factran.codegen.relations import Statement
from factran.codegen.tokens import Token, Tokens, closing, split, text_at, tokenize

_TYPE = re.compile(r"double.*|integer|real|complex|logical|character|byte|type|class|procedure")
_PREFIXES = r"(?:recursive|pure|impure|elemental|non_recursive|module)+"


@dataclass(frozen=True, slots=True)
class Declaration:
    """The parts of a type declaration or an attribute statement."""

    type: Tokens
    attributes: list[list[Token]]
    entities: list[list[Token]]


def parse_declaration(tokens: Tokens) -> Declaration:
    end = 1 + (text_at(tokens, 1) == "*")
    if text_at(tokens, end) == "(":
        end = closing(tokens, end) + 1
    elif end == 2:
        end = 3
    head, rest = list(tokens[:end]), tokens[end:]
    *before, listed = split(rest, "::")
    attributes = [each for part in before for each in split(part) if each]
    if _TYPE.fullmatch(head[0].word):
        return Declaration(head, attributes, _entities(listed))
    return Declaration((), [head, *attributes], _entities(listed))


def _entities(tokens: Tokens) -> list[list[Token]]:
    """The commas of `a /1, 2/` separate nothing."""
    entities: list[list[Token]] = []
    for part in filter(None, split(tokens)):
        last = entities[-1] if entities else []
        if len(split(last, "/")) == 2 and len(split(last, "=")) == 1:
            last += [Token(",", "mark", part[0].start, ""), *part]
        else:
            entities.append(part)
    return entities


@dataclass(slots=True)
class Written:
    type: Tokens = ()
    shape: Tokens = ()
    """What stands between the parentheses."""
    length: Tokens = ()
    """The `*n` after the name."""
    value: Tokens = ()
    """After `=`."""
    values: Tokens = ()
    """The old style of initial value, with its slashes."""
    definitions: list[Statement] = field(default_factory=list)
    """The DATA statements that name it, or the statement function that it is."""

    @property
    def bounds(self) -> list[tuple[Tokens, Tokens]]:
        """Each lower and upper bound. One that is left out, or is `*`, has no tokens."""
        dimensions = [[[], *split(each, ":")][-2:] for each in split(self.shape) if each]
        return [(low, [] if text_at(high, 0) == "*" else high) for low, high in dimensions]

    @property
    def character_length(self) -> Tokens:
        """No tokens for the default."""
        if selector := self.length or (self.type[1:] if text_at(self.type, 1) == "*" else ()):
            return selector[1:]
        return self._selector("len", 0)

    @property
    def character_kind(self) -> Tokens:
        return self._selector("kind", 1) if text_at(self.type, 1) == "(" else ()

    def _selector(self, keyword: str, place: int) -> Tokens:
        for position, part in enumerate(split(self.type[2:-1])):
            has_keyword = text_at(part, 1) == "="
            if text_at(part, 0) == keyword if has_keyword else position == place:
                return part[2:] if has_keyword else part
        return ()


class Specification:
    """`statements` are those that lie directly in the scope."""

    def __init__(self, statements: Iterable[tuple[Statement, bool]], result: str) -> None:
        """Each statement comes with whether it is in fixed form. `result` names a function's."""
        self.names: defaultdict[str, Written] = defaultdict(Written)
        self.implicit: dict[str, Tokens] = {}
        """By first letter."""
        for statement, is_fixed in statements:
            if statement.kind == "function":
                self._heading(statement.text, result)
            elif statement.kind == "implicit":
                self.implicit.update(_implicit_rules(statement.text))
            elif statement.kind in ("declaration", "common", "data", "statement_function"):
                self._add(statement, is_fixed)

    def _heading(self, text: str, result: str) -> None:
        found = re.match(r"(.*?)function[\w$]+(\*\d+)?\(", "".join(text.split()), re.IGNORECASE)
        if found and (type_ := re.sub(f"^{_PREFIXES}|{_PREFIXES}$", "", found[1], flags=re.I)):
            self.names[result].type = _type_tokens(type_)
            self.names[result].length = tokenize(found[2] or "")

    def _add(self, statement: Statement, is_fixed: bool) -> None:
        if statement.kind == "data":
            # It may hold Hollerith constants, which matter only to who copies it.
            for name in re.findall(r"[a-z][\w$]*", _data_objects(statement.text, is_fixed)):
                self.names[name].definitions.append(statement)
            return
        tokens = tokenize(statement.text, statement.kind, is_fixed)
        if statement.kind == "statement_function":
            self.names[tokens[0].word].definitions.append(statement)
        elif statement.kind == "common":
            for members in split(tokens[1:], "/")[::2]:
                for entity in (each for part in split(members, "//") for each in split(part)):
                    self._entity(entity, Declaration((), [], []))
        elif tokens[0].word == "parameter":
            for definition in split(tokens[2:-1]):
                self.names[definition[0].word].value = definition[2:]
        else:
            declaration = parse_declaration(tokens)
            for entity in declaration.entities:
                self._entity(entity, declaration)

    def _entity(self, tokens: Tokens, declaration: Declaration) -> None:
        if not tokens or tokens[0].role != "name":
            return
        written, index = self.names[tokens[0].word], 1
        written.type = declaration.type or written.type
        for attribute in declaration.attributes:
            if attribute[0].word == "dimension" and attribute[1:]:
                written.shape = attribute[2:-1]
        while (mark := text_at(tokens, index)) in ("(", "*"):
            first = index + (mark == "*")
            end = closing(tokens, first) if text_at(tokens, first) == "(" else first
            if mark == "(":
                written.shape = tokens[index + 1 : end]
            else:
                written.length = tokens[index : end + 1]
            index = end + 1
        if mark == "=":
            written.value = tokens[index + 1 :]
        elif mark == "/":
            written.values = tokens[index:]


def _type_tokens(text: str) -> Tokens:
    return tokenize(re.sub("(?i)^double", r"\g<0> ", text), "declaration")


def _implicit_rules(text: str) -> Iterator[tuple[str, Tokens]]:
    rules = "".join(text.split())[len("implicit") :]
    for rule in () if rules.lower().startswith("none") else split_at_commas(rules):
        type_, _, letters = rule.removesuffix(")").rpartition("(")
        for span in letters.lower().split(","):
            for letter in range(ord(span[0]), ord(span[-1]) + 1):
                yield chr(letter), _type_tokens(type_)


def _data_objects(text: str, is_fixed: bool) -> str:
    """The statement without its keyword and its values, in lower case."""
    bare = re.sub(r"""'[^']*'|"[^"]*\"""", "", text.lower())
    bare = (bare.replace(" ", "") if is_fixed else bare)[len("data") :]
    return " ".join(bare.split("/")[::2])
