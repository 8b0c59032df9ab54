import json

from tests.solvers.support import factran


def test_the_list_has_public_relations_with_a_sentence_each():
    lines = factran("schema").out.splitlines()
    assert lines[:3] == [
        "Facts of a toy program",
        "  procedure(proc, file, line)",
        "      `proc` starts at `line` of `file`.",
    ]
    assert "  leaves.member(proc)" in lines
    assert not [line for line in lines if "step" in line]


def test_one_relation_in_full():
    out = factran("schema", "PROCEDURE").out
    assert out.startswith("procedure(proc: Procedure, file: File, line: number)\n")
    assert "Entries are not listed." in out
    assert "Procedure: A routine's name." in out


def test_json():
    assert json.loads(factran("schema", "leaves.member", "--format", "json").out) == [
        {
            "name": "leaves.member",
            "columns": [{"name": "proc", "type": "Procedure", "primitive": "symbol"}],
            "meaning": "`proc` calls nothing.",
            "derived": True,
            "file": "reach.dl",
        }
    ]


def test_markdown():
    out = factran("schema", "--format", "markdown").out
    assert (
        "## Facts of a toy program\n\nA stand-in for the shipped schema.\n\n### procedure\n" in out
    )
    assert "`calls(caller: Procedure, callee: Procedure)` (fact)\n\n`caller` names" in out
    assert "| `Procedure` | symbol | A routine's name. |" in out


def test_an_unknown_relation_gets_a_suggestion():
    result = factran("schema", "reach")
    assert result.status == 2
    assert "Did you mean `reaches`?" in result.err
