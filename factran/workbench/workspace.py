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
        return self._add(name, self._expanded(text_code(text, name)), self._given)

    def load(self, path: Path) -> dict[str, Table]:
        """The same for a file, as it is now."""
        return self._add(str(path), self._expanded(path), self._given)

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
        code = self._expanded(path)
        return self._outcome(self._read([*others, code], self._given, facts, warn), code)

    def _expanded(self, part: Path | Code) -> Code:
        return read_source([part], [self.evaluator.library.directory]).code

    def _add(self, name: str, code: Code, given: Mapping[str, "Rows"]) -> dict[str, Table]:
        parts = {key: each for key, each in self.parts.items() if key != name} | {name: code}
        rules = self._read(list(parts.values()), given, self._facts, self._warn)
        outcome = self._outcome(rules, code)
        self.rules, self.parts, self._given = rules, parts, given
        return outcome.tables

    def _read(
        self, parts: Sequence[Code], given: Mapping[str, "Rows"], facts: Path, warn: "Warn"
    ) -> "RuleFile":
        from factran.solvers.datalog.rule_file import read_rules

        rules = read_rules(_each_file_once(parts), self.evaluator.library, facts, warn, given)
        assert rules.program, "checking the rules is what this is for"
        return rules

    def _outcome(self, rules: "RuleFile", part: Code) -> "Outcome":
        """The outputs of one part."""
        from factran.solvers.datalog.rule_file import evaluate_rules

        lines = {line for _, line in part}
        definitions = [
            each
            for each in rules.definitions
            if not isinstance(each, Directive) or each.action == "input" or each.at.line in lines
        ]
        return evaluate_rules(replace(rules, definitions=definitions), self.evaluator)


def _each_file_once(parts: Sequence[Code]) -> list[Code]:
    """A file that several parts include is taken from the last, which read it most recently."""
    files = {
        name: Path(name).resolve() for name in {line.file for part in parts for _, line in part}
    }
    last = {files[line.file]: index for index, part in enumerate(parts) for _, line in part}
    return [
        [(text, line) for text, line in part if last[files[line.file]] == index]
        for index, part in enumerate(parts)
    ]
