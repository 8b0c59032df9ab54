"""Makes the report."""

from collections.abc import Collection
from itertools import count
from pathlib import Path

from factran.progress import terminal_progress
from factran.report import PARTS
from factran.report.contents import read_contents
from factran.report.folder import Folder
from factran.report.pages import COMMON_FILES, Pages
from factran.solvers.datalog.evaluator import Evaluator
from factran.store.database import Database
from factran.store.errors import FactranError


def write_report(
    evaluator: Evaluator, database: Database, out: Path, skip: Collection[str], all_sections: bool
) -> Path:
    """Returns the first page."""
    if unknown := sorted(set(skip).difference(PARTS)):
        remedy = f"Those that can be left out are {', '.join(PARTS)}."
        raise FactranError(f"the report has no part `{unknown[0]}`", remedy)
    folder = Folder(out)
    folder.require_free(COMMON_FILES)
    stages, done = len(PARTS) - len(set(skip)) + 2, count()
    with terminal_progress() as progress:

        def announce(stage: str) -> None:
            progress.advance(f"Working out {stage}", next(done), stages)

        contents = read_contents(evaluator, database, skip, all_sections, announce)
        announce("the pages")
        pages = Pages(contents, Path(database.meta["root"]).name, set(skip))
        folder.write(pages.names, pages)
    return out / "index.html"
