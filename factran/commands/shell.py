"""`factran shell`."""

import sys
from contextlib import closing
from pathlib import Path

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.own_rules import FactsOption, RulesOption


def shell(
    rules: RulesOption = None, facts: FactsOption = Path(), db: DatabaseOption = DEFAULT_DATABASE
) -> None:
    """Enter queries, rules and commands, at a prompt or through a pipe."""
    from factran.shell.entries import entries, piped_lines
    from factran.shell.interpreter import Interpreter

    with closing(Interpreter(db, facts)) as interpreter:
        for file in rules or ():
            interpreter.execute(f":load {file}")
        if sys.stdin.isatty() and sys.stdout.isatty():
            from factran.shell.terminal import converse

            converse(interpreter)
            return
        for entry in entries(piped_lines(sys.stdin.buffer)):
            interpreter.execute(entry)
            if interpreter.is_done:
                break
