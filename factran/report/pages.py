"""Turns the report's contents into the text of its files."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from factran.checking.findings import SEVERITIES, Finding
from factran.loop_formats import clause_texts
from factran.report.contents import Contents, Loop
from factran.report.highlighting import Highlighter, marked
from factran.report.links import Links
from factran.store.wording import counted

_FOLDER = Path(__file__).parent
_TOP_PAGES = ("index", "graph", "procedures", "globals", "files", "loops", "findings", "search")
_ASSETS = ("report.css", "graph.js", "listing.js", "search.js")

COMMON_FILES = (
    *(f"{name}.html" for name in _TOP_PAGES),
    *(f"assets/{name}" for name in (*_ASSETS, "names.js", "statements.js")),
)
"""Those that every report has."""


@dataclass
class _Remarks:
    """What is shown at one line of source."""

    procedures: list[str] = field(default_factory=list)
    callees: dict[str, None] = field(default_factory=dict)
    loops: list[Loop] = field(default_factory=list)
    blocked: dict[tuple[str, int], None] = field(default_factory=dict)
    """The places of the loops that this line keeps serial."""
    findings: list[Finding] = field(default_factory=list)
    diagnostics: list[tuple[str, str, str]] = field(default_factory=list)


class Pages:
    def __init__(self, contents: Contents, title: str, skipped: Collection[str]) -> None:
        self._contents = contents
        self._links = Links(contents.procedures, contents.sources)
        self._remarks = _remarks_by_line(contents)
        self._shared = {"title": title, "skipped": sorted(skipped), "contents": contents}
        self.names = [*COMMON_FILES, *self._links.procedures.values(), *self._links.files.values()]

    def __iter__(self) -> Iterator[tuple[str, str]]:
        contents, links = self._contents, self._links
        for name in _ASSETS:
            yield f"assets/{name}", (_FOLDER / "assets" / name).read_text(encoding="utf-8")
        yield "assets/names.js", _script("NAMES", self._names())
        yield "assets/statements.js", _script("STATEMENTS", self._statements())

        top, inner = self._environment(""), self._environment("../")
        totals = self._totals()
        for name in _TOP_PAGES:
            yield f"{name}.html", top.get_template(f"{name}.html").render(totals)
        template = inner.get_template("procedure.html")
        for name, procedure in contents.procedures.items():
            yield links.procedures[name], template.render(procedure=procedure)
        template, highlighter = inner.get_template("source.html"), Highlighter()
        for name, source in contents.sources.items():
            lines, remarks = highlighter.lines(source), self._remarks.get(name, {})
            yield links.files[name], template.render(file=name, lines=lines, remarks=remarks)

    def _environment(self, root: str) -> Environment:
        """For the pages from which `root` leads to the report's folder."""
        environment = Environment(
            loader=FileSystemLoader(_FOLDER / "templates"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        environment.globals.update(
            self._shared,
            root=root,
            named=partial(self._links.procedure, root),
            place=partial(self._links.place, root),
            message=partial(self._links.message, root),
        )
        environment.filters.update(
            clauses=clause_texts, marked=marked, grouped="{:,}".format, counted=counted
        )
        return environment

    def _totals(self) -> dict[str, object]:
        contents = self._contents
        verdicts = Counter(verdict.word for _, verdict in contents.loops)
        codes = (code for _, v in contents.loops for code in sorted({b.code for b in v.blockers}))
        severities = Counter(each.severity for each in contents.findings)
        callers = Counter(callee for _, callee in dict.fromkeys(row[:2] for row in contents.calls))
        return {
            "verdicts": {word: verdicts[word] for word in ("parallel", "conditional", "serial")},
            "blockers": Counter(codes).most_common(),
            "severities": {name: severities[name] for name in SEVERITIES if severities[name]},
            "rules": Counter(each.rule for each in contents.findings).most_common(),
            "unknown": [
                name
                for name, _ in callers.most_common()
                if name not in contents.procedures and name not in contents.modelled
            ],
            "files": [
                (name, len(source.lines), list(self._remarks.get(name, {}).values()))
                for name, source in contents.sources.items()
            ],
        }

    def _names(self) -> dict[str, object]:
        """For the search box and the call graph. A routine without source has no page."""
        contents, links = self._contents, self._links
        procedures = contents.procedures
        names = dict.fromkeys([*procedures, *sorted(callee for _, callee, _, _ in contents.calls)])
        numbers = {name: number for number, name in enumerate(names)}
        return {
            "procedures": [
                {
                    "name": marked(name),
                    "page": links.procedures.get(name),
                    "kind": procedures[name].kind if name in procedures else None,
                    "callees": [numbers[c] for c in procedures[name].callees]
                    if name in procedures
                    else [],
                }
                for name in names
            ],
            "files": [[marked(name), page] for name, page in links.files.items()],
            "globals": [name for name, _, _ in contents.globals],
        }

    def _statements(self) -> list[list[object]]:
        """Each text, followed by the number of the file and the line of each of its places."""
        numbers = {name: number for number, name in enumerate(self._links.files)}
        return [
            [marked(text), *(n for f, at in places if f in numbers for n in (numbers[f], at))]
            for text, places in self._contents.statements
        ]


def _remarks_by_line(contents: Contents) -> dict[str, dict[int, _Remarks]]:
    at: defaultdict[str, dict[int, _Remarks]] = defaultdict(lambda: defaultdict(_Remarks))
    for procedure in contents.procedures.values():
        at[procedure.file][procedure.line].procedures.append(procedure.name)
    for _, callee, file, line in contents.calls:
        if callee in contents.procedures:
            at[file][line].callees[callee] = None
    for loop, verdict in contents.loops:
        at[loop.file][loop.line].loops.append((loop, verdict))
        for blocker in verdict.blockers:
            if (blocker.file, blocker.line) != (loop.file, loop.line):
                at[blocker.file][blocker.line].blocked[loop.file, loop.line] = None
    for finding in contents.findings:
        at[finding.place.file][finding.place.line].findings.append(finding)
    for file, line, severity, code, message in contents.diagnostics:
        at[file][line].diagnostics.append((severity, code, message))
    return {file: dict(sorted(lines.items())) for file, lines in at.items()}


def _script(name: str, value: object) -> str:
    """A page on file:// may load a script, but may not fetch JSON."""
    text = json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
    return f"const {name} = {text};\n"
