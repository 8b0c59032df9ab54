"""A statement with its names, labels and expressions folded into placeholders.

`DO 10 I = 1, N-1` becomes `do 0 v1 = v2 , v3`. A program has few distinct skeletons, all of them
shallow, so fparser runs seldom and never on an expression. Folding copies punctuation without
judging it: fparser decides whether the statement is well formed, and which part is which.

What fparser's grammar lacks is peeled off while folding, or borrows the class of a statement with
the same shape.
"""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import TYPE_CHECKING

from factran.extract.syntax.expressions import Expression, Literal, Name
from factran.extract.syntax.grammar import Node, match
from factran.extract.syntax.statements import Syntax
from factran.extract.syntax.tokens import Mismatch

if TYPE_CHECKING:
    from factran.extract.syntax.precedence import Reader

Rule = tuple[str, Callable[["Reader", str], Syntax]]
"""A keyword, and the function that reads the rest of a statement that starts with it."""


class Malformed(Mismatch):
    """fparser rejected the skeleton. It gives no reason, so the caller names the statement."""


class Skeleton:
    def __init__(self, reader: Reader, *words: str) -> None:
        self.reader = reader
        self.words = list(words)
        self.held: list[tuple[Expression, ...]] = []

    def add(self, *words: str) -> None:
        self.words += words

    def hold(self, *run: Expression) -> None:
        """Add one placeholder, for an expression or a comma-separated run of them."""
        self.words.append(f"v{len(self.held)}")
        self.held.append(run)

    def hold_label(self) -> None:
        self.words.append(str(len(self.held)))
        self.held.append((self.reader.label(),))

    def hold_group(self, run: tuple[Expression, ...]) -> None:
        self.add("(")
        if run:
            self.hold(*run)
        self.add(")")

    def copy(self, token: str) -> bool:
        if not self.reader.accept(token):
            return False
        self.words.append(token)
        return True

    def copy_word(self) -> str:
        """Copy a name that the grammar must know as a keyword."""
        word = self.reader.name().name
        if not word.replace("_", "").isalpha():
            raise Mismatch(f"`{word}` is not a keyword")
        self.words.append(word)
        return word

    def fold(
        self, read: Callable[[], Expression], marks: Container[str] = (), until: str = ""
    ) -> None:
        """Up to the token `until`, copy the `marks` and hold whatever else there is."""
        reader = self.reader
        while reader.token != until:
            if reader.token in marks:
                self.words.append(reader.advance())
                continue
            self.hold(read())
            if reader.token not in marks and reader.token != until:
                raise reader.mismatch(f"`{until}`" if until else "the end of the statement")

    def fold_group(self, read: Callable[[], Expression], marks: Container[str] = ()) -> None:
        self.reader.expect("(")
        self.add("(")
        self.fold(read, marks, ")")
        self.copy(")")

    def fold_labels(self) -> None:
        self.hold_label()
        while self.copy(","):
            self.hold_label()

    def fold_optional_name(self) -> None:
        if self.reader.kind == "name":
            self.hold(self.reader.name())

    def parse(self, rule: str) -> Node:
        """fparser's tree for the whole statement."""
        self.reader.expect_end()
        return self.parse_part(rule)

    def parse_part(self, rule: str) -> Node:
        node = match(rule, " ".join(self.words))
        if node is None:
            raise Malformed
        return node

    def expressions(self, node: Node) -> tuple[Expression, ...]:
        """All that was folded below `node`."""
        if len(node.holes) == 1:
            return self.held[node.holes[0]]
        return tuple(found for hole in node.holes for found in self.held[hole])

    def one(self, node: Node) -> Expression:
        found = self.expressions(node)
        if len(found) != 1:
            raise Malformed
        return found[0]

    def optional(self, node: Node) -> Expression | None:
        return self.one(node) if node.holes else None

    def variable(self, node: Node) -> Name:
        return as_name(self.one(node))

    def name(self, node: Node) -> str:
        return self.variable(node).name if node.holes else ""

    def names(self, node: Node) -> tuple[str, ...]:
        return tuple(as_name(found).name for found in self.expressions(node))

    def labels(self, *nodes: Node) -> tuple[int, ...]:
        found = [label for node in nodes for label in self.expressions(node)]
        return tuple(int(label.value) for label in found if isinstance(label, Literal))


def as_name(found: Expression) -> Name:
    if not isinstance(found, Name):
        raise Mismatch("expected a name in place of an expression")
    return found
