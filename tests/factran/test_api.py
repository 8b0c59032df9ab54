import json
import pickle
import subprocess
import sys
from contextlib import chdir

import pandas
import pytest

import factran

SOURCE = """\
subroutine outer(a, n)
  real :: a(n)
  call inner(a, n)
  call shift(a, a, n)
end
subroutine inner(a, n)
  real :: a(n)
  do i = 1, n
    a(i) = 2*a(i)
  end do
end
subroutine shift(x, y, n)
  real :: x(n), y(n)
  do i = 2, n
    x(i) = y(i - 1)  ! café
  end do
end
"""
CALLS = [("outer", "inner"), ("outer", "shift")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("api")
    (folder / "a.f90").write_text(SOURCE, encoding="latin-1")
    with chdir(folder):
        factran.analyze("a.f90").close()
    return folder


@pytest.fixture
def db(folder):
    with factran.open(folder / ".factran") as database:
        yield database


def test_importing_the_package_imports_nothing_else():
    script = "import sys, factran; print([m for m in sys.modules if m.startswith('factran.')])"

    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_the_public_names_exist_and_are_documented():
    public = [getattr(factran, name) for name in factran.__all__]
    methods = [f for name, f in vars(factran.Database).items() if not name.startswith("_")]

    assert [each for each in (*public, *methods) if not each.__doc__] == []
    assert not hasattr(factran, "Evaluator")


def test_rows_have_names(db):
    table = db.sql('FROM calls AS c("from", count) ORDER BY ALL')
    row = table[1]

    assert table == CALLS
    assert (table.columns, table["count"]) == (("from", "count"), ["inner", "shift"])
    assert (row.from_, row.count, row["from"], row[-1]) == ("outer", "shift", "outer", "shift")
    assert dict(row) == {"from": "outer", "count": "shift"}
    assert repr(row) == "Row(from='outer', count='shift')"
    assert pickle.loads(pickle.dumps(row)).count == "shift"
    assert pickle.loads(pickle.dumps(table))[:1] == table[:1] != table
    with pytest.raises(KeyError, match="only from, count"):
        table["callee"]


def test_a_body_with_no_variables_is_true_or_false(db):
    assert db.query('calls("outer", "inner")')
    assert not db.query('calls("inner", "outer")')
    assert repr(db.query('calls("inner", "outer")')) == "false"


def test_pandas_and_networkx(db):
    sites = db.query("call_site(s, caller, _, line), call_target(s, callee)")
    frame = sites.to_pandas()
    labelled = db.sql("SELECT caller, callee, n FROM calls, range(2) AS r(n)").to_networkx()

    assert list(frame.columns) == ["s", "caller", "line", "callee"]
    assert frame["line"].sum() == 7
    assert list(db.query("calls(a, a)").to_pandas().columns) == ["a"]
    assert list(db.query("calls(a, b)").to_networkx().edges) == CALLS
    assert sorted(each["n"] for each in labelled["outer"]["inner"].values()) == [0, 1]
    with pytest.raises(factran.FactranError, match="needs two columns"):
        db.query("calls(a, _)").to_networkx()


def test_pandas_is_optional(db, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)

    with pytest.raises(factran.FactranError, match="pip install pandas"):
        db.query("calls(a, b)").to_pandas()


def test_a_notebook_shows_the_first_rows_escaped():
    table = factran.Table(["<b>"], [(f"<i>{n}",) for n in range(60)])
    html = table._repr_html_()

    assert "<b>" not in html and "<i>" not in html
    assert "&lt;i&gt;49" in html and "&lt;i&gt;50" not in html
    assert "the first 50 of 60 rows" in html
    assert repr(table).endswith("<i>49\n(the first 50 of 60 rows)")
    assert str(table).endswith("<i>59\n(60 rows)")


def test_added_rows_join_queries_sql_rules_and_files(db, tmp_path):
    (tmp_path / "slow.dl").write_text(".decl slow(p: symbol)\n.output slow\nslow(p) :- hot(p).")
    db.add("time", pandas.DataFrame({"proc": ["inner", "shift"], "share": [0.75, 0.25]}))
    db.define(".decl hot(p: symbol)\nhot(p) :- time(p, share), share > 0.5.")

    assert db.query("hot(p), calls(c, p)") == [("inner", "outer")]
    assert db.sql("SELECT sum(share) FROM time") == [(1.0,)]
    assert db.run(tmp_path / "slow.dl")["slow"] == [("inner",)]

    db.add("time", {"shift": 0.875}, ["proc", "share"])
    assert db.query("hot(p)") == [("shift",)]
    db.define(".decl hot(p: symbol)\nhot(p) :- time(p, share), share > 0.9.")
    assert db.query("hot(p)") == []


@pytest.mark.parametrize(
    ("rows", "columns", "expected"),
    [
        (["b", "a\t\"'\n", "b"], (), [("a\t\"'\n",), ("b",)]),
        ("one", "name", [("one",)]),
        (((n, str(n)) for n in (2**31 - 1, True)), (), [(1, "True"), (2**31 - 1, "2147483647")]),
        ([], ["n: number"], []),
        ([1, 2.5], (), [(1.0,), (2.5,)]),
        (factran.Table(["x"], [(3,)]), (), [(3,)]),
    ],
)
def test_the_forms_of_added_rows(db, rows, columns, expected):
    db.add("mine", rows, columns)

    assert sorted(db.sql("FROM mine")) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda db: db.add("r", [("a", 1), ("b",)]), r"\('b',\) does not fit `r\(c1, c2\)`"),
        (lambda db: db.add("r", ["a", 1]), "holds 1, which is no symbol"),
        (lambda db: db.add("r", [2**31]), "which is no number"),
        (lambda db: db.add("r", [1.0, float("nan")]), "holds nan"),
        (lambda db: db.add("r", [None]), "holds None"),
        (lambda db: db.add("r", []), "no rows to tell its columns by"),
        (lambda db: db.add("r) .decl", [1]), "cannot name a relation"),
        (lambda db: db.add("r", [1], "n: text"), "cannot have the type `text`"),
        (lambda db: db.add("kept", ["text"]), "kept|symbol"),
        (lambda db: db.define(".decl twice(n: number)\ntwice(n) :- kpet(n)."), "mean `kept`"),
        (lambda db: db.load("missing.dl"), "missing.dl: error: cannot read"),
        (lambda db: db.run(".decl a(x: symbol)"), "Give the text to `define`"),
        (lambda db: db.query("calls(a, b)", engine="z3"), "no engine `z3`"),
        (lambda db: db.query("calls(a, b)", engine="souffle"), "cannot use your own relations"),
        (lambda db: db.loops(without="aliases"), "no technique `aliases`"),
        (lambda db: db.check(select="uninitialised"), "mean `uninitialized`"),
        (lambda db: db.transform("parallelise"), "mean `parallelize`"),
        (lambda db: db.transform("parallelize", minwork=0), "mean `min_work`"),
        (lambda db: db.report("out", skip="graph"), "no part `graph`"),
        (lambda db: db.prover("iner"), "mean `inner`"),
        (lambda db: factran.analyze([]), "no sources"),
        (lambda db: factran.analyze(".", form="tabs"), "no source form `tabs`"),
        (lambda db: factran.open("nowhere"), "nowhere: error: there is no database"),
    ],
)
def test_bad_input_is_explained_and_changes_nothing(db, call, message):
    db.add("kept", [4], "n")
    db.define(".decl twice(n: number)\ntwice(2 * n) :- kept(n).")

    with pytest.raises(factran.FactranError, match=message):
        call(db)

    assert db.query("twice(n)") == [(8,)]


def test_loops_and_findings_are_those_of_the_commands(db, folder, tree):
    def printed(*command):
        return json.loads(
            tree.command(*command, "--db", folder / ".factran", "--format=json").stdout
        )

    findings = db.check(select="aliased-arguments")

    assert db.loops()["verdict"] == ["parallel", "serial"]
    assert list(map(dict, db.loops(only="shift"))) == printed("loops", "--only=shift")
    assert findings["line"] == [4]
    assert list(map(dict, findings)) == printed("check", "--select=aliased-arguments")


def test_a_loaded_file_serves_queries_and_explanations(db, folder, tree):
    rules = ".decl leaf(p: Procedure)\nleaf(p) :- calls(_, p), !calls(p, _)."
    db.load(tree.write({"leaf.dl": rules}).folder / "leaf.dl")
    printed = tree.command(
        "query", "leaf(p)", "--rules=leaf.dl", "--format=csv", "--db", folder / ".factran"
    )

    assert printed.stdout == "p\ninner\nshift\n"
    assert "a.f90:3: call inner(a, n)" in repr(db.why('leaf("inner")'))
    assert not db.why('leaf("outer")')


def test_answer_sets_see_added_rows(db, tmp_path):
    (tmp_path / "pick.lp").write_text("n { pick(P) : calls(_, P), not banned(P) } n.")
    db.add("banned", "shift")

    one, two = (db.solve(tmp_path / "pick.lp", models=0, constants={"n": n}) for n in (1, 2))

    assert (one.result, one.models) == ("satisfiable", [{"pick": [("inner",)]}])
    assert (two.result, two.models, two.timed_out) == ("unsatisfiable", [], False)


def test_a_transformation_writes_only_when_told(db, folder, tmp_path):
    change = db.transform("parallelize", only="inner", min_work=0)

    assert change.changed["line"] == [8]
    assert "+  !$omp parallel do" in change.diff
    assert b"caf\xe9" in change.files["a.f90"]
    assert (folder / "a.f90").read_text("latin-1") == SOURCE
    change.write(tmp_path / "out")
    assert [(p.name, p.read_bytes()) for p in (tmp_path / "out").iterdir()] == [
        *change.files.items()
    ]


def test_an_open_database_keeps_its_facts_and_its_folder(tree, tmp_path):
    with chdir(tree.write({"a.f90": "call one\nend", "b.f90": "call two\nend\n?"}).folder):
        old = factran.analyze("a.f90")
        with pytest.warns(UserWarning, match=r"b\.f90:3: warning"):
            new = factran.analyze([tree.folder / "b.f90"])

    with chdir(tmp_path), old, new:
        assert old.query("calls(_, p)") == [("one",)]
        assert ("two",) in new.query("calls(_, p)")
    assert not (tmp_path / ".factran").exists()
    with pytest.raises(factran.FactranError, match="closed"):
        old.query("calls(a, b)")


def test_dot_quotes_every_name(folder, tree):
    def dot(*query):
        return tree.command("query", *query, "--db", folder / ".factran", "--format", "dot")

    odd = dot("--sql", "SELECT 'a\"b\\', '&lt;' || chr(10)").stdout

    assert '\n  "outer" -> "inner";\n  "outer" -> "shift";\n}\n' in dot("calls(a, b)").stdout
    assert '  "a\\"b\\\\" -> "&amp;lt;\\n";\n' in odd
    assert "this result has 1" in dot("calls(a, _)").stderr


def test_macros_from_a_dict_keep_their_values(tmp_path):
    (tmp_path / "m.F90").write_text(
        "#ifdef ON\ncall NAME\n#endif\n#ifdef OFF\ncall no\n#endif\nend\n"
    )

    macros = {"NAME": "chosen", "ON": True, "OFF": False}

    with chdir(tmp_path), factran.analyze("m.F90", define=macros) as db:
        assert db.query("calls(_, callee)")["callee"] == ["chosen"]


def test_the_wrong_method_names_the_right_one(db):
    with pytest.raises(factran.FactranError, match="call `sql`"):
        db.query("SELECT * FROM calls")
    with pytest.raises(factran.FactranError, match="Call `run`"):
        db.solve("rules.dl")


def test_a_flag_in_an_error_is_given_its_name_in_python(db):
    with pytest.raises(factran.FactranError) as caught:
        db.loops(only="nowhere")

    assert caught.value.__notes__ == ["  In Python, --only is the argument `only`."]
