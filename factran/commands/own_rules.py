"""The options by which a command takes the user's own rules and their inputs."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from factran.commands.parameters import Option
from factran.store.errors import FactranError, Location

if TYPE_CHECKING:
    from factran.solvers.datalog.library import Library
    from factran.solvers.datalog.rule_file import RuleFile

RulesOption = Annotated[
    list[Path] | None,
    Option("--rules", metavar="FILE.dl", help="Use your own relations too. Can be repeated."),
]
FactsOption = Annotated[
    Path, Option("--facts", metavar="DIR", help="The folder of your own .input relations.")
]


def warn(message: object) -> None:
    print(message, file=sys.stderr)


def read_own_rules(files: list[Path] | None, library: "Library", facts: Path) -> "RuleFile | None":
    if not facts.is_dir():
        raise FactranError("there is no such folder", "Check --facts.", Location(str(facts)))
    if not files:
        return None
    from factran.solvers.datalog.rule_file import read_rules

    return read_rules(files, library, facts, warn)
