"""`factran profile`."""

import sys
from typing import Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.own_rules import warn
from factran.commands.parameters import Option
from factran.commands.running_options import (
    BuildOption,
    FlagsOption,
    RunOption,
    StdinOption,
    TimeoutOption,
)
from factran.commands.sources import Sources, takes_sources
from factran.store.wording import counted, escaped

_SHOWN = 20


@takes_sources
def profile(
    sources: Sources,
    build: BuildOption = None,
    run: RunOption = None,
    flags: FlagsOption = "",
    stdin: StdinOption = None,
    timeout: TimeoutOption = 600.0,
    reset: Annotated[
        bool, Option("--reset", help="Replace the profile, and do not add to it.")
    ] = False,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Run a copy of the program, and record its branch counts."""
    from factran.execution.profiling import record_profile

    sources.analyze_if_given(db)
    done = record_profile(
        db,
        build=build,
        run=run,
        flags=flags,
        stdin=stdin,
        timeout=timeout,
        reset=reset,
        output=sys.stdout,
        warn=warn,
    )
    for name, reason in list(done.declined.items())[:_SHOWN]:
        warn(escaped(f"warning: `{name}` is not profiled: {reason}."))
    if len(done.declined) > _SHOWN:
        query = "factran query 'procedure(p, _, _, _), !profiled(p)'"
        warn(f"{len(done.declined) - _SHOWN} more are not profiled; list them with {query}")
    left = f", {len(done.declined)} left to static estimates" if done.declined else ""
    print(
        f"Profiled {counted(done.procedures, 'procedure')} ({done.called} called)"
        f"{left}. The profile holds {counted(done.runs, 'run')}."
    )
