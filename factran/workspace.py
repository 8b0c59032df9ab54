"""An evaluator together with the user's own relations, which stay defined from call to call."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from factran.solvers.datalog.program import Table
from factran.solvers.datalog.query import answer_query, read_query
from factran.solvers.datalog.source import Code, read_source, text_code
from factran.solvers.datalog.syntax import Directive

if TYPE_CHECKING:
    from factran.solvers.datalog.delimited import Warn
    from factran.solvers.datalog.evaluator import Evaluator, Rows
    from factran.solvers.datalog.rule_file import Outcome, RuleFile


class Workspace:
    """Rules are kept in named parts. A call that fails changes nothing."""

    def __init__(
        self, evaluator: "Evaluator", facts: Path = Path(), warn: "Warn" = lambda _: None
    ) -> None:
        self.evaluator = evaluator
        self.rules: RuleFile | None = None
        """All the parts as one program."""
        self.parts: Mapping[str, Code] = {}
        self._given: Mapping[str, Rows] = {}
        self._facts, self._warn = facts, warn

    def define(self, text: str, name: str = "rules") -> dict[str, Table]:
        """Add rules, in place of any earlier part of this name. Returns their `.output` rows."""
        return self._add(name, text_code(text, name), self._given)

    def load(self, path: Path) -> dict[str, Table]:
        """The same for a file, as it is now."""
        code = read_source([path], [self.evaluator.library.directory]).code
        return self._add(str(path), code, self._given)

    def add_rows(self, name: str, fields: Sequence[tuple[str, str]], rows: "Rows") -> None:
        """Define a relation by its columns, each with its type, and by rows that suit them."""
        columns = ", ".join(f"{column}: {type_name}" for column, type_name in fields)
        code = text_code(f".decl {name}({columns})\n.input {name}", f"<{name}>")
        self._add(f"<{name}>", code, {**self._given, name: rows})

    def replace_parts(self, parts: Mapping[str, Code]) -> None:
        rules = self._read(list(parts.values()), self._given, self._facts, self._warn)
        self.rules, self.parts = rules, parts

    def query(self, text: str) -> Table:
        return answer_query(read_query(text, self.evaluator.library, self.rules), self.evaluator)

    def sql(self, text: str) -> Table:
        from factran.solvers.datalog.sql import answer_sql

        return answer_sql(text, self.evaluator, self.rules)

    def run(self, path: Path, facts: Path = Path(), warn: "Warn" = lambda _: None) -> "Outcome":
        """Run a file that can use what is defined here, and keep nothing of it."""
        others = [code for name, code in self.parts.items() if name != str(path)]
        return self._outcome(self._read([*others, path], self._given, facts, warn), others)

    def _add(self, name: str, code: Code, given: Mapping[str, "Rows"]) -> dict[str, Table]:
        parts = {**self.parts, name: code}
        rules = self._read(list(parts.values()), given, self._facts, self._warn)
        outcome = self._outcome(rules, [each for key, each in parts.items() if key != name])
        self.rules, self.parts, self._given = rules, parts, given
        return outcome.tables

    def _read(
        self, parts: Sequence[Path | Code], given: Mapping[str, "Rows"], facts: Path, warn: "Warn"
    ) -> "RuleFile":
        from factran.solvers.datalog.rule_file import read_rules

        rules = read_rules(parts, self.evaluator.library, facts, warn, given)
        assert rules.program, "checking the rules is what this is for"
        return rules

    def _outcome(self, rules: "RuleFile", earlier: Sequence[Code]) -> "Outcome":
        """The outputs of all but the earlier parts."""
        from factran.solvers.datalog.rule_file import evaluate_rules

        old = {line for code in earlier for _, line in code}
        definitions = [
            each
            for each in rules.definitions
            if not (isinstance(each, Directive) and each.action != "input" and each.at.line in old)
        ]
        return evaluate_rules(replace(rules, definitions=definitions), self.evaluator)
