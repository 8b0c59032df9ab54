"""The callee's tokens as text that means the same in the caller."""

from collections.abc import Collection, Iterator, Mapping
from math import prod

from factran.codegen.edits import DeclinedError
from factran.codegen.inline.arguments import Arguments
from factran.codegen.inline.arrays import Array, Bounds, Surroundings
from factran.codegen.inline.bindings import Binding, Substring
from factran.codegen.inline.caller import Caller
from factran.codegen.inline.names import Names
from factran.codegen.inline.program import Site
from factran.codegen.inline.sums import operand
from factran.codegen.relations import Statement
from factran.codegen.tokens import Token, Tokens, closing, joined, split, text_at

_INQUIRIES = ("present", "lbound", "ubound", "size", "len")


class Translation:
    def __init__(
        self, caller: Caller, site: Site, ordinal: int, may_divide: bool, copied: Collection[str]
    ) -> None:
        """The dummy arrays that are named in `copied` get storage of their own."""
        self.caller, self.site, self.relations = caller, site, caller.relations
        self.limits: dict[str, Bounds] = {}
        """Of the open DO loops, by the caller's name for their variable."""
        self.settled: dict[str, str] = {}
        """The names that open constructs declare."""
        self.names = Names(caller, site.callee, self._text, ordinal)
        around = Surroundings(
            self._value, self._given_value, self.limits, caller.intrinsic, may_divide
        )
        self.arguments = Arguments(site, self.names, around, copied)
        self._is_upper = caller.program.is_upper(site.callee)
        self._labels: dict[int, int] = {}
        self._passed: dict[Token, set[str]] = {}

    def _value(self, name: str) -> str | None:
        return self.arguments.values.get(name) or self.caller.value(name)

    def _given_value(self, name: str) -> str | None:
        seen = () if self.caller.is_hidden(name) else self.caller.find(name)
        given = (
            v for e in seen for v in self.relations.values("inline_plan.given_value", e.variable)
        )
        return self._value(name) or next(map(str, given), None)

    def label(self, old: int) -> int:
        if old and old not in self._labels:
            self._labels[old] = self.caller.label(old)
        return old and self._labels[old]

    def construct(self, name: str) -> str:
        return self.caller.name((self.site.id, "construct", name), name)

    def statement(self, statement: Statement, tokens: Tokens) -> str:
        """`tokens` are all or some of its own."""
        rows = self.relations.of("dummy_use.passed_on", statement.id)
        self._passed = {
            token: {how for start, how in rows if start == token.start} for token in tokens if rows
        }
        text = self._text(self._without_absent(statement, tokens), self.site.callee, self.settled)
        self._passed = {}
        return text

    def _without_absent(self, statement: Statement, given: Tokens) -> Tokens:
        """What is absent here is left out of the calls that pass it on."""
        tokens = list(given)
        for token in reversed(given):
            if "optional" not in self._passed.get(token, ()) or not self._is_absent(token.word):
                continue
            index = tokens.index(token)
            first = index - 2 * (text_at(tokens, index - 1) == "=")
            self._add_keywords(statement, tokens, index)
            if text_at(tokens, first - 1) == ",":
                del tokens[first - 1 : index + 1]
            else:
                del tokens[first : index + 1 + (text_at(tokens, index + 1) == ",")]
        return tokens

    def _add_keywords(self, statement: Statement, tokens: list[Token], index: int) -> None:
        """To the arguments that follow the one at `index`, and have none."""
        keywords: dict[int, str] = dict(self.relations.of("dummy_use.keyword", statement.id))
        absent = tokens[index]
        while text_at(tokens, index := index + 1) != ")":
            if tokens[index].text in ("(", "["):
                index = closing(tokens, index)
            elif tokens[index].text == "," and text_at(tokens, index + 2) != "=":
                argument = tokens[index + 1]
                if argument.start not in keywords:
                    raise DeclinedError(f"it passes on `{absent.word}`, which is absent")
                name = Token(keywords[argument.start], "member", -1, argument.gap)
                named = [name, Token("=", "mark", -1, ""), argument._replace(gap="")]
                self._passed[named[-1]] = self._passed.get(argument, set())
                tokens[index + 1 : index + 2] = named

    def _is_absent(self, name: str) -> bool:
        return any(map(self.arguments.is_absent, self.caller.scopes.find(self.site.callee, name)))

    def _binding(self, name: str, scope: str, settled: Mapping[str, str]) -> Binding | None:
        entity = min(self.caller.scopes.find(scope, name), default=None)
        if name in settled or not entity or entity.home != self.site.callee or not entity.variable:
            return None
        return self.arguments.binding(entity.variable)

    def _text(self, tokens: Tokens, scope: str, settled: Mapping[str, str]) -> str:
        return joined(self._pieces(tokens, scope, settled))

    def _pieces(
        self, tokens: Tokens, scope: str, settled: Mapping[str, str]
    ) -> Iterator[tuple[str, str]]:
        index = 0
        while index < len(tokens):
            token = tokens[index]
            if token.role == "name":
                text, index = self._reference(tokens, index, scope, settled)
            elif token.role == "label":
                text = str(self.label(int(token.text)))
            else:
                text = self.construct(token.word) if token.role == "construct" else token.text
            if text in (token.word, token.text):
                text = token.word if self._is_upper and token.role != "string" else token.text
            yield token.gap, text
            index += 1

    def _reference(
        self, tokens: Tokens, index: int, scope: str, settled: Mapping[str, str]
    ) -> tuple[str, int]:
        """The text for what starts with a name, and the index of the last token that it takes."""
        token, has_list = tokens[index], text_at(tokens, index + 1) == "("
        name, end = token.word, closing(tokens, index + 1) if has_list else index
        if name in settled:
            return settled[name], index
        meaning = self.caller.scopes.find(scope, name)
        is_intrinsic = all(each.role == "intrinsic" for each in meaning)
        if has_list and is_intrinsic and name in _INQUIRIES:
            answer = self._inquiry(name, split(tokens[index + 2 : end]), scope, settled)
            if answer is not None:
                return answer, end
        binding = self._binding(name, scope, settled)
        if binding is None:
            spelling = self.names.spelling(name, scope)
            if meaning and is_intrinsic and not has_list and not self.caller.find(spelling):
                self.caller.declare(spelling, [("intrinsic", spelling)])
            return spelling, index
        view = binding.view
        if view and has_list:
            subscripts = [
                [self._text(part, scope, settled) for part in split(subscript, ":")]
                for subscript in split(tokens[index + 2 : end])
            ]
            if isinstance(view, Substring):
                return view.part(*subscripts[0]), end
            return view.part(subscripts), end
        around = text_at(tokens, index - 1), text_at(tokens, index + 1)
        stands_alone = around[0] in ("", "(", ",", "=", ":") and around[1] in ("", ")", ",", ":")
        if binding.is_value and not stands_alone:
            return operand(binding.text), index
        return self._whole(token, binding), index

    def _whole(self, token: Token, binding: Binding) -> str:
        view, passed = binding.view, self._passed.get(token, set())
        if view is None or "sequence" in passed:
            return binding.text
        if "optional" in passed and binding.presence != ".true.":
            if not isinstance(view, Array) or not view.has_its_shape:
                raise DeclinedError(f"it passes on a part of `{binding.text}`, which may be absent")
            return binding.text
        return view.whole() if isinstance(view, Array) else view.part()

    def _inquiry(
        self, function: str, arguments: list[list[Token]], scope: str, settled: Mapping[str, str]
    ) -> str | None:
        """None if the intrinsic gives the right answer for what stands for its argument."""
        keywords = [each[0].word if text_at(each, 1) == "=" else "" for each in arguments]
        values = [each[2:] if key else each for key, each in zip(keywords, arguments, strict=True)]
        subject = values[keywords.index("array") if "array" in keywords else 0]
        if len(subject) != 1 or subject[0].role != "name":
            return None
        if function == "present" and self._is_absent(subject[0].word):
            return ".false."
        binding = self._binding(subject[0].word, scope, settled)
        if binding and function == "present":
            return binding.presence
        if not binding or not binding.view:
            return None
        is_usual = keywords in ([""], ["", ""], ["", "dim"])
        dimension = "".join(self._text(each, scope, settled) for each in values[1:])
        if is_usual and (answer := self._declared(function, subject[0].word, dimension)):
            return answer
        if not isinstance(binding.view, Array) or function in ("size", "len"):
            return None
        return binding.view.inquiry(function, dimension if is_usual else "?")

    def _declared(self, function: str, name: str, dimension: str) -> str | None:
        """An answer that is a constant in the callee, and so may be needed as one."""
        id_ = min(self.caller.scopes.find(self.site.callee, name)).variable
        if function == "len":
            lengths = () if dimension else self.relations.values("trait.length", id_)
            return next(map(str, lengths), None)
        bounds = {str(n): pair for n, *pair in self.relations.of("inline_plan.bounds", id_)}
        if dimension in bounds:
            first, last = bounds[dimension]
            answer = {"lbound": first, "ubound": last, "size": last - first + 1}[function]
            return operand(str(answer))
        if (
            function == "size"
            and not dimension
            and len(bounds) == self.relations.variable(id_).rank
        ):
            return str(prod(last - first + 1 for first, last in bounds.values()))
        return None
