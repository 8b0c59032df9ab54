"""The interface bodies that describe external procedures, and must agree with them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from factran.codegen.edits import DeclinedError
from factran.codegen.names import squeezed
from factran.codegen.outline import Outline
from factran.codegen.relations import Statement
from factran.codegen.specifications import parse_declaration

_HEADING = re.compile(r".*?(?:subroutine|function)([\w$]+)(?:\*\d+)?(?:\(([^)]*)\))?.*")
_PATTERN = re.compile(r"procedure\(([\w$]+)\).*")


@dataclass(frozen=True, slots=True)
class InterfaceBody:
    heading: Statement
    end: Statement
    dummies: list[str]


class Interfaces:
    def __init__(self, outline: Outline) -> None:
        self.outline, self.relations = outline, outline.relations
        self._bodies: defaultdict[str, list[InterfaceBody]] = defaultdict(list)
        """By the name that the linker sees."""
        self._patterns: set[str] = set()
        """The names in PROCEDURE(name), and those that USE statements give them for."""
        labels = {
            (row[0], row[1]): row[-1] for row in self.relations.rows("declared_name") if row[-1]
        }
        for each in self.relations.statements.values():
            if each.kind in ("subroutine", "function") and each.number > 1:
                for name, body in self._body(each):
                    self._bodies[labels.get((each.scope, name), name)].append(body)
            elif each.kind in ("declaration", "binding") and each.text[:1] in ("p", "P"):
                self._patterns.update(_PATTERN.findall(squeezed(each.text)))
        renames = self.relations.rows("imports")
        while more := {row[3] for row in renames if row[1] in self._patterns} - self._patterns:
            self._patterns |= more

    def _body(self, heading: Statement) -> Iterator[tuple[str, InterfaceBody]]:
        """Unless it describes a dummy procedure, or none at all."""
        found, block = _HEADING.fullmatch(squeezed(heading.text)), self.outline.opening(heading)
        parts = self.outline.parts[heading.id]
        if not (found and block and parts) or squeezed(block.text).startswith("abstract"):
            return
        outer = self.outline.opening(block)
        is_variable = self.relations.holds("variable", f"{heading.scope}::{found[1]}")
        if not is_variable and (outer is None or outer.kind == "block"):
            yield found[1], InterfaceBody(heading, parts[-1], (found[2] or "").split(","))

    @cached_property
    def _definitions(self) -> defaultdict[str, int]:
        counts: defaultdict[str, int] = defaultdict(int)
        for _, label in self.relations.rows("external_name"):
            counts[label] += 1
        return counts

    def of(self, procedure: str) -> list[InterfaceBody]:
        """Raises DeclinedError if its characteristics are written where they cannot change."""
        name = self.relations.of("scope", procedure)[0][1]
        labels = self.relations.values("external_name", procedure)
        bodies = [body for label in labels for body in self._bodies[label]]
        if name in self._patterns:
            raise DeclinedError("a PROCEDURE statement takes it as an interface")
        if bodies and any(self._definitions[label] > 1 for label in labels):
            raise DeclinedError("its interface serves another procedure of this name too")
        for scope, local, role, *_, label in self._declared if labels else ():
            if label in labels and not any(body.heading.scope == scope for body in bodies):
                raise DeclinedError(f"`{scope}` gives `{local}` the {role} of something else")
        return bodies

    @cached_property
    def _declared(self) -> list[tuple[str, ...]]:
        return [row for row in self.relations.rows("declared_name") if row[2] == "interface"]

    def intents(self, body: InterfaceBody) -> dict[str, str]:
        """Those that it has already, by name."""
        statements = self.outline.statements[body.heading.scope]
        intents: dict[str, str] = {}
        for each in statements[body.heading.number : body.end.number]:
            if each.kind == "declaration" and self.outline.opening(each) is body.heading:
                declaration = parse_declaration(self.outline.tokens(each))
                for attribute in (a for a in declaration.attributes if a[0].word == "intent"):
                    intent = "".join(token.word for token in attribute[2:-1])
                    intents |= {entity[0].word: intent for entity in declaration.entities}
        return intents
