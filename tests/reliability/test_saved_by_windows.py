"""Rules, models, rows and expected rows work in each encoding, with each line end."""

import pytest

from tests.reliability.spellings import ENCODINGS

FILES = {
    "t.f90": "subroutine s(a, b)\ncall lib(a, b)\nend\n",
    "lib.models": "# é\nlib(a, out b)\n",
    "t.dl": """// é
.decl e(name: symbol, n: number)
.input e
.decl r(name: symbol, var: symbol)
r(name, var) :- e(name, n), n > 1, name != "é", gmod("s", var).
.output r
""",
    "e.facts": "café\t2\né\t3\nb\t1\n",
    "t.expected": "?analyze --models lib.models\n?- r(name, var)\ncafé\ts::b\n  \n",
    "t.lp": '% é\nq(N) :- e("café", N).\n#show q/1.\n',
}


@pytest.mark.parametrize("encoding", ["latin-1", "mark and crlf", "utf-16", "no final newline"])
def test_every_kind_of_file(tree, encoding):
    tree.write({name: ENCODINGS[encoding](text) for name, text in FILES.items()})

    assert tree.command("test", "t.expected").stdout == "PASSED t.expected\n1 passed\n"
    assert tree.command("run", "t.lp", "--format", "csv").stdout.split()[1:] == ["2"]
