"""`factran test`."""

import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.parameters import Argument, Option
from factran.store.errors import FactranError
from factran.store.wording import escaped


def test(
    paths: Annotated[
        list[Path], Argument(metavar="PATH...", help="Folders of tests, or a test's file.")
    ],
    accept: Annotated[
        bool, Option("--accept", help="Write the actual rows to the .expected files.")
    ] = False,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Compare the rows that rules give with .expected files. Each test has its own database."""
    from factran.tables import styled
    from factran.workbench.rule_test_files import find_tests
    from factran.workbench.rule_tests import run_test

    counts: Counter[str] = Counter()
    for each in find_tests(paths):
        name = escaped(str(each.expected))
        try:
            result = run_test(each)
            if accept and not result.passed:
                result.accept()
        except FactranError as error:
            counts["with errors"] += 1
            print(f"{styled('ERROR', '31')} {name}", flush=True)
            print(error, file=sys.stderr)
            continue
        for diagnostic in result.diagnostics:
            print(diagnostic, file=sys.stderr)
        verdict = "passed" if result.passed else "accepted" if accept else "failed"
        counts[verdict] += 1
        print(f"{styled(verdict.upper(), '31' if verdict == 'failed' else '32')} {name}")
        for line in result.diff():
            print(styled(line, "32" if line[0] == "+" else "31") if line[0] in "+-" else line)
        sys.stdout.flush()
    summary = ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items()))
    print(summary + ". If the actual rows are right, use --accept." * ("failed" in counts))
    raise SystemExit(2 if "with errors" in counts else int("failed" in counts))
