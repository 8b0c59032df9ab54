"""Where one file's facts are gathered."""

from collections import defaultdict
from dataclasses import dataclass, field

from factran.extract.link.commons import Layout
from factran.extract.link.symbols import Symbol
from factran.extract.link.terms import Term
from factran.store.errors import Diagnostic, Location
from factran.store.spool import Row


@dataclass(slots=True)
class Sink:
    rows: defaultdict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    """By relation. A row may stand twice."""
    diagnostics: list[Diagnostic] = field(default_factory=list)
    layouts: dict[Layout, Location] = field(default_factory=dict)
    """Each way that the file declares a COMMON block, with the first place where it does."""
    called: set[str] = field(default_factory=set)
    """The names of the external procedures that it refers to."""
    met: dict[Symbol, None] = field(default_factory=dict)
    """Variables that are in no scope's table, in the order in which they turned up."""
    scalar_actuals: list[tuple[Term, str]] = field(default_factory=list)
    """Each with its scope. A later statement may show that one is the name of a procedure."""
    described: set[str] = field(default_factory=set)
    """The variables and types that have their facts, since ENTRYs share some."""

    def add(self, relation: str, *row: str | int) -> None:
        self.rows[relation].append(row)
