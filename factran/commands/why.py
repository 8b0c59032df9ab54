"""`factran why`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.own_rules import FactsOption, RulesOption, read_own_rules
from factran.commands.parameters import Argument, Option


class WhyFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


def why(
    atom: Annotated[str, Argument(metavar="ATOM", help="""Such as 'gmod("dgemm", "dgemm::c")'.""")],
    rules: RulesOption = None,
    facts: FactsOption = Path(),
    depth: Annotated[
        int | None, Option(metavar="N", min=0, help="Show only N steps below the row.")
    ] = None,
    brief: Annotated[
        bool, Option("--brief", help="Show only your rules' steps, and the source lines.")
    ] = False,
    form: Annotated[
        WhyFormat, Option("--format", help="A tree, or a list of steps.")
    ] = WhyFormat.TEXT,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Show a row's shortest derivation down to source lines, or where each rule fails."""
    from contextlib import nullcontext

    from factran.opening import open_database
    from factran.solvers.datalog.evaluator import Evaluator
    from factran.solvers.datalog.library import load_library
    from factran.workbench.derivations import explain, needs_database, print_explanation

    library = load_library()
    own = read_own_rules(rules, library, facts)
    with open_database(db) if needs_database(atom, library, own) else nullcontext() as database:
        explanation = explain(atom, Evaluator(library, database), own)
    print_explanation(explanation, form, depth, brief)
