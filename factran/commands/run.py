"""`factran run`."""

from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import Annotated

from factran.commands.options import (
    DEFAULT_DATABASE,
    DatabaseOption,
    Engine,
    EngineOption,
    Format,
    FormatOption,
)
from factran.commands.own_rules import FactsOption, RulesOption, read_own_rules, warn
from factran.commands.parameters import Argument, Option
from factran.store.errors import FactranError


def run(
    file: Annotated[
        Path,
        Argument(metavar="FILE", help="Rules: a .dl file for Soufflé, or an .lp for clingo."),
    ],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write each output to DIR/NAME.csv, as Soufflé does."),
    ] = None,
    rules: RulesOption = None,
    facts: FactsOption = Path(),
    form: FormatOption = Format.TABLE,
    engine: EngineOption = Engine.DUCKDB,
    profile: Annotated[
        bool, Option("--profile", help="Show the time and the rows of each relation.")
    ] = False,
    max_rows: Annotated[
        int | None, Option(metavar="N", min=1, help="Refuse a relation of yours with more.")
    ] = None,
    max_memory: Annotated[
        str | None, Option(metavar="SIZE", help="Refuse rules that need more, such as 4GB.")
    ] = None,
    models: Annotated[
        int | None,
        Option("--models", "-n", metavar="N", min=0, help="Answers of an .lp; 0 for all."),
    ] = None,
    const: Annotated[
        list[str] | None,
        Option("--const", "-c", metavar="NAME=VALUE", help="Set a constant of an .lp."),
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Stop solving an .lp after so long.")
    ] = None,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Run a Datalog or answer set program over the facts."""
    from factran.opening import open_database
    from factran.solvers.datalog.evaluator import Evaluator
    from factran.solvers.datalog.library import load_library
    from factran.solvers.datalog.limits import read_limits
    from factran.solvers.datalog.rule_file import run_rule_file
    from factran.workbench import run_formats

    is_asp, on_souffle = file.suffix.lower() in (".lp", ".asp"), engine is Engine.SOUFFLE
    if not is_asp and (models is not None or const or time_limit is not None):
        cause = "--models, --const and --time-limit are for .lp files"
        raise FactranError(cause, "Leave them out.")
    if on_souffle and (is_asp or profile or max_rows or max_memory):
        cause = ".lp files, --profile, --max-rows and --max-memory need the embedded engine"
        raise FactranError(cause, "Leave out --engine.")
    library, limits = load_library(), read_limits(max_rows, max_memory)
    own = read_own_rules([*(rules or ()), *[file] * (not is_asp)], library, facts)
    with ExitStack() as stack:
        database = cache(lambda: stack.enter_context(open_database(db)))
        if is_asp:
            from factran.solvers.asp.answers import solve_file

            answers = solve_file(
                file,
                library,
                lambda: Evaluator(library, database(), limits),
                models=1 if models is None else models,
                constants=dict(each.partition("=")[::2] for each in const or ()),
                time_limit=time_limit,
                rules=own,
                facts=facts,
                warn=warn,
                limits=limits,
            )
            run_formats.print_answers(answers, form, out)
            timings = answers.profile
        else:
            assert own
            if on_souffle:
                from factran.solvers.datalog.souffle import run_on_souffle

                outcome = run_on_souffle(own, library, database, out or Path())
            else:
                outcome = run_rule_file(own, library, database, limits)
            if not own.directives("output") and not outcome.sizes:
                warn(f"{file}: warning: nothing is printed. Add `.output NAME` for each relation.")
            tables = run_formats.write_outputs(own, outcome, out) if out else outcome.tables
            run_formats.print_outputs(tables, outcome.sizes, form)
            timings = outcome.profile
    if profile:
        run_formats.print_profile(timings)
