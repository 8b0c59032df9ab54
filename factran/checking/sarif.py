"""Findings as a SARIF 2.1.0 log."""

import json
import os
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from factran.checking.checks import Result
from factran.checking.findings import Finding
from factran.places import Place

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_ROOT = "SRCROOT"
_STRAY_BYTE = re.compile(r"\\u(dc[89a-f][0-9a-f])")
"""How the facts spell a byte of a file's name that is not UTF-8."""


def as_sarif(findings: Sequence[Finding], results: Sequence[Result], root: Path) -> str:
    """`root` is the folder that file names are relative to."""
    names = [each.check.name for each in results]
    rules = [
        {"id": each.check.name, "shortDescription": _message(each.summary)} for each in results
    ]
    run = {
        "tool": {"driver": {"name": "Factran", "version": version("factran"), "rules": rules}},
        "originalUriBaseIds": {_ROOT: {"uri": root.as_uri().removesuffix("/") + "/"}},
        "columnKind": "unicodeCodePoints",
        "results": [_result(each, names.index(each.rule), root) for each in findings],
    }
    log = {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}
    return json.dumps(log, indent=2, ensure_ascii=False)


def _result(finding: Finding, rule_index: int, root: Path) -> dict[str, object]:
    return {
        "ruleId": finding.rule,
        "ruleIndex": rule_index,
        "level": finding.severity,
        "message": _message(finding.message or finding.rule),
        "locations": [_location(finding.place, root)],
        "relatedLocations": [
            {"id": number, **_location(note.place, root)}
            | ({"message": _message(note.message)} if note.message else {})
            for number, note in enumerate(finding.related, 1)
        ],
    }


def _message(text: str) -> dict[str, str]:
    """SARIF takes `{0}` for a placeholder, and `[text](target)` for a link."""
    text = re.sub(r"\[([^\[\]]*)\](?=\()", r"\\[\1\\]", text)
    return {"text": text.replace("{", "{{").replace("}", "}}")}


def _location(place: Place, root: Path) -> dict[str, object]:
    """SARIF allows no `..` in a URI, so a file outside `root` gets an absolute one."""
    name = _STRAY_BYTE.sub(lambda found: chr(int(found[1], 16)), place.file)
    path = Path(os.path.normpath(root / name))
    if path.is_relative_to(root):
        uri = quote(os.fsencode(path.relative_to(root).as_posix()))
        artifact = {"uri": uri, "uriBaseId": _ROOT}
    else:
        artifact = {"uri": path.as_uri()}
    region = {"startLine": place.line, "endLine": place.end_line}
    return {"physicalLocation": {"artifactLocation": artifact, "region": region}}
