"""What gets evaluated, how it is planned, and what is kept between commands."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from factran.solvers.datalog import sql_strata
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.tables import FEW_ROWS
from factran.store.database import FACTS_FILE, Database
from factran.store.errors import DatabaseError
from tests.solvers.support import LIBRARY, evaluate, make_database

REACHES = [("main", "dgemm"), ("main", "solve"), ("solve", "dgemm")]


@pytest.fixture
def db(tmp_path):
    # DuckDB reads `[` in a path as a pattern, and `=` as a partition.
    return make_database(tmp_path / "it's [a]=1" / "db")


def reaches(db, library=LIBRARY):
    """The rows, and the relations that had to be evaluated for them."""
    with Database(db) as database:
        evaluator = Evaluator(load_library(library), database)
        rows = evaluator.table("reaches").rows
        return rows, [name for timing in evaluator.timings for name in timing.relations]


def cached(db):
    return sorted((db / "cache").rglob("reaches*"))


def test_only_what_is_needed_is_evaluated_and_only_once(db):
    assert reaches(db) == (REACHES, ["step", "reaches"])
    assert reaches(db) == (REACHES, [])


def test_changed_facts_supersede_only_the_results_that_read_them(db):
    reaches(db)
    make_database(db, literal=[])
    assert reaches(db) == (REACHES, [])
    make_database(db, calls=[("a", "b")])
    assert reaches(db)[0] == [("a", "b")]
    assert len(cached(db)) == 1


def test_a_changed_rule_supersedes_results_and_a_comment_does_not(db, tmp_path):
    library = shutil.copytree(LIBRARY, tmp_path / "library")
    reaches(db, library)
    file = library / "reach.dl"
    file.write_text("// Moved down.\n\n" + file.read_text())
    assert reaches(db, library) == (REACHES, [])
    file.write_text(file.read_text().replace("calls(source, target)", "calls(target, source)"))
    assert reaches(db, library)[0] == sorted((b, a) for a, b in REACHES)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda path: path.unlink(),
        lambda path: path.write_bytes(path.read_bytes()[:40]),
        lambda path: path.write_bytes(path.read_bytes().replace(b"dgemm", b"sgemm")),
    ],
    ids=["deleted", "cut short", "altered"],
)
def test_a_spoiled_result_is_computed_again(db, spoil):
    reaches(db)
    spoil(*cached(db))
    rows, evaluated = reaches(db)
    assert rows == REACHES
    assert "reaches" in evaluated
    assert reaches(db) == (REACHES, [])


def test_answers_need_no_writable_cache(db):
    # Unlike a mode, a file in the folder's place stops root too.
    (db / "cache").write_text("")
    assert reaches(db)[0] == reaches(db)[0] == REACHES


def test_a_large_result_is_kept_and_checked_too(db):
    calls = sorted((f"caller{n}", f"callee{n}") for n in range(FEW_ROWS + 1))
    make_database(db, calls=calls)
    assert reaches(db) == (calls, ["step", "reaches"])
    assert reaches(db) == (calls, [])
    [path] = cached(db)
    assert path.suffix == ".parquet"
    path.write_bytes(path.read_bytes().replace(b"calle", b"talle"))
    rows, evaluated = reaches(db)
    assert rows == calls
    assert "reaches" in evaluated


def test_several_readers_at_once(db):
    with ThreadPoolExecutor(4) as pool:
        assert [rows for rows, _ in pool.map(reaches, [db] * 8)] == [REACHES] * 8


def test_damage_found_in_mid_query_is_reported(tmp_path):
    calls = [(f"caller{n * 7919 % 50021}", f"callee{n}") for n in range(50000)]
    db = make_database(tmp_path / "db", calls=calls)
    with Database(db) as database:
        query = "SELECT max(block_id) FROM pragma_storage_info('facts.stored.fact_calls')"
        [(block,)] = database.connection.execute(query).fetchall()
    with (db / FACTS_FILE).open("r+b") as stream:
        stream.seek(3 * 4096 + block * 262144 + 1000)
        stream.write(b"damage")
    with Database(db) as database, pytest.raises(DatabaseError, match="database is damaged"):
        Evaluator(load_library(LIBRARY), database).table("reaches")


def test_a_database_with_another_schema_is_reported(db, tmp_path):
    library = shutil.copytree(LIBRARY, tmp_path / "library")
    file = library / "schema/facts.dl"
    file.write_text(file.read_text().replace("callee: Procedure", "target: Procedure"))
    with pytest.raises(DatabaseError, match="another version of Factran"):
        reaches(db, library)


def test_connected_atoms_never_become_a_cross_product(tmp_path, monkeypatch):
    plans = []
    original = sql_strata.statements

    def explaining(stratum, relations, tables, inputs, counts, guard):
        query, *rest = original(stratum, relations, tables, inputs, counts, guard)
        plans.append(counts.session.execute(f"EXPLAIN (FORMAT json) {query}")[0][1])
        yield from [query, *rest]

    monkeypatch.setattr(sql_strata, "statements", explaining)
    text = """
    .decl e, far, left, right(a: number, b: number)
    e(1, 2). e(2, 3). e(3, 4). e(4, 5).
    far(a, d) :- e(a, b), e(c, d), e(x, y), b + 1 = y, y = c.
    left(a, b) :- far(a, b).
    left(a, d) :- right(c, d), e(a, b), left(b, c), c != d.
    right(a, c) :- left(a, b), e(b, c).
    .output left
    """
    assert evaluate(tmp_path, text)["left"] == [(1, 4), (2, 5)]
    assert any("RECURSIVE_PARTIAL_KEY_JOIN" in plan for plan in plans)
    assert not [plan for plan in plans if "CROSS_PRODUCT" in plan or "NESTED_LOOP" in plan]


def test_a_value_that_both_sides_have_often_is_not_joined_on_alone(tmp_path, monkeypatch):
    run, execute = [], Session.execute
    monkeypatch.setattr(Session, "execute", lambda *given: run.append(given[1]) or execute(*given))
    # Variable 0 is global: every procedure follows it, and every statement uses it.
    text = """
    .decl uses, owner, followed, found(a: number, b: number)
    owner(stmt, stmt / 10) :- stmt = range(1, 20000).
    uses(stmt, var) :- owner(stmt, _), (var = 0; var = stmt).
    followed(proc, var) :- owner(stmt, proc), (var = 0; var = stmt, stmt % 2 = 0).
    found(stmt, var) :- uses(stmt, var), owner(stmt, proc), followed(proc, var).
    .output found
    """
    assert len(evaluate(tmp_path, text)["found"]) == 19_999 + 9_999
    found = next(sql for sql in run if sql.startswith('CREATE TABLE "found'))
    assert "JOIN" in found
    assert 'ON l."v_var" = r.c1)' not in found


def test_the_cache_can_be_deleted_while_it_is_read(db):
    calls = sorted((f"caller{n}", f"callee{n}") for n in range(FEW_ROWS + 1))
    make_database(db, calls=calls)
    reaches(db)
    with Database(db) as database:
        evaluator = Evaluator(load_library(LIBRARY), database)
        assert evaluator.has("reaches")
        shutil.rmtree(db / "cache")
        assert evaluator.table("reaches").rows == calls


def test_the_text_that_selects_a_cached_relation_keeps_its_meaning(db):
    calls = sorted((f"caller{n}", f"callee{n}") for n in range(FEW_ROWS + 1))
    make_database(db, calls=calls)
    reaches(db)
    with Database(db) as database:
        evaluator = Evaluator(load_library(LIBRARY), database)
        select = evaluator.select("reaches")
        evaluator.tables.to_scan("reaches")
        with open(db / FACTS_FILE, "rb"):
            assert sorted(evaluator.session.execute(select)) == calls


def test_two_large_relations_can_be_read_at_once(db):
    calls = sorted((f"caller{n}", f"callee{n}") for n in range(5 * FEW_ROWS))
    make_database(db, calls=calls)
    with Database(db) as database:
        evaluator = Evaluator(load_library(LIBRARY), database)
        evaluator.require(["step", "reaches"])
        pairs = list(zip(*map(evaluator.tables.stream, ["step", "reaches"]), strict=True))
        assert [sorted(rows) for rows in zip(*pairs, strict=True)] == [calls, calls]


@pytest.mark.parametrize("text", [None, "", "[1]", '{"step": 1}', '{"step": {"count(*)": "x"}}'])
def test_counts_are_measured_once_and_damaged_ones_again(db, monkeypatch, text):
    make_database(db, calls=[(f"caller{n}", f"callee{n}") for n in range(FEW_ROWS + 1)])
    expected, _ = reaches(db)
    shutil.rmtree(db / "cache/relations")
    if text is not None:
        (db / "cache/counts.json").write_text(text)
    run, execute = [], Session.execute
    monkeypatch.setattr(Session, "execute", lambda *given: run.append(given[1]) or execute(*given))

    assert reaches(db) == (expected, ["step", "reaches"])
    assert any("approx_count_distinct" in sql for sql in run) == (text is not None)


def test_each_aggregate_of_a_rule_adds_to_its_sql_and_does_not_double_it(tmp_path, monkeypatch):
    lengths, execute = [], Session.execute
    monkeypatch.setattr(Session, "execute", lambda *a: lengths.append(len(a[1])) or execute(*a))
    counts = ", ".join(f"n{k} = count : {{ e(y), y < x + {k} }}" for k in range(10))
    text = f"""
    .decl e, total(n: number)
    e(x) :- x = range(0, {FEW_ROWS + 1}).
    total({" + ".join(f"n{k}" for k in range(10))}) :- x = 3 + 0, {counts}.
    .output total
    """
    assert evaluate(tmp_path, text)["total"] == [(75,)]
    assert max(lengths) < 20_000
