"""The facts that an answer set program needs: relations, and the user's own files of rows."""

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

import clingo

from factran.solvers.asp.mentions import Mentions, Signature
from factran.solvers.asp.text import is_number
from factran.solvers.datalog.delimited import Warn
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.export import lp_fact
from factran.solvers.datalog.program import Relation
from factran.solvers.datalog.rule_file import RuleFile
from factran.solvers.datalog.syntax import Place, did_you_mean
from factran.store.errors import Diagnostic, Location, RuleError
from factran.store.text import read_text


def _warning(at: Place, code: str, message: str) -> Diagnostic:
    return Diagnostic(Location(at.line.file, at.line.number, at.column), "warning", code, message)


def find_inputs(
    mentions: Mentions, visible: Mapping[str, Relation], facts: Path, warn: Warn
) -> tuple[dict[Signature, Relation], list[str]]:
    """The relations to load, and the facts from the user's own files."""
    relations: dict[Signature, Relation] = {}
    texts: list[str] = []
    own = {name for name, _ in mentions.defined}
    for (name, arity), at in mentions.used.items():
        relation = visible.get(name)
        if (name, arity) in mentions.defined:
            continue
        if relation and len(relation.fields) == arity:
            if not set(relation.kinds) <= {"symbol", "number"}:
                remedy = "Convert its columns to numbers or symbols in a rule of your own."
                raise at.error(f"clingo has no values for {relation.signature}", remedy)
            relations[name, arity] = relation
        elif (path := facts / f"{name}.facts").is_file():
            texts += _own_facts(path, name, arity)
        elif relation and name not in own:
            remedy = f"It is {relation.signature}. Write `_` for a column that does not matter."
            raise at.error(f"`{name}` has {len(relation.fields)} columns, not {arity}", remedy)
        else:
            remedy = did_you_mean(name, {*visible, *own} - {name}, "")
            warn(_warning(at, "undefined", f"nothing defines `{name}/{arity}`. {remedy}".strip()))
    for signature, word, at in mentions.bare_words:
        if signature in relations and word not in mentions.constants:
            warn(_warning(at, "unquoted", f'`{word}` matches no row. For a name, write "{word}"'))
    return relations, texts


def _own_facts(path: Path, name: str, arity: int) -> Iterator[str]:
    for number, line in enumerate(read_text(path, "file of rows").split("\n"), 1):
        if len(cells := line.split("\t")) == arity and line:
            yield f"{name}({','.join(map(_term, cells))})."
        elif line:
            cause = f"this row has {len(cells)} columns, and `{name}` is used with {arity}"
            raise RuleError(cause, "Separate them with tabs.", Location(str(path), number), line)


def _term(cell: str) -> str:
    """What is written as a 32-bit integer is one, and anything else is a string."""
    is_integer = re.fullmatch("0|-?[1-9][0-9]*", cell)
    return cell if is_integer and is_number(cell) else str(clingo.String(cell))


def facts_of(
    relations: Collection[Relation], evaluator: Evaluator, rules: RuleFile | None
) -> list[str]:
    with evaluator.using_rules(rules):
        evaluator.require(each.key for each in relations)
        queries = [
            f"SELECT string_agg(fact, '' ORDER BY fact) "
            f"FROM (SELECT {lp_fact(each)} AS fact FROM ({evaluator.select(each.key)}))"
            for each in relations
        ]
        return [evaluator.session.execute(query)[0][0] or "" for query in queries]
