"""Damaged sources, directives and models cost a warning or one message, and never a traceback."""

import os
import random
from contextlib import suppress
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from factran.extract.extractor import Extractor, Job, Round
from factran.extract.library.models import parse_models
from factran.extract.source.records import ReadOptions
from factran.store.errors import FactranError
from tests.reliability.mutation import mutated

EXAMPLES = int(os.environ.get("FACTRAN_TEST_FUZZ", "40"))
FUZZING = settings(
    max_examples=EXAMPLES,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
PROGRAMS = {
    path.name: path.read_text("utf-8")
    for path in sorted((Path(__file__).parent / "programs").iterdir())
}
MODELS = "{s,d}filter(n, inout signal) io\nsum{,2}(call f, out area,\n  none x) stop state # end\n"
# What fuzzing has found.
FINDS = {
    "entry_in_block.f90": "subroutine a(x)\nif (x > 0) then\nentry b(x)\nx = 1\nend if\nend\n",
    "own_interface.f90": "interface\nsubroutine p\nmodule procedure r\nend interface\ncall r\nend",
    "procedure_in_common.f90": "subroutine c\nexternal d\ncommon /e/ c, d, y\ny = 1\nend\n",
    "equivalenced_procedure.f90": "subroutine f\nequivalence (f, y, z)\ny = 1\nend\n",
}


def faults(files, spool):
    round_ = Round(spool, texts={name: text.encode() for name, text in files.items()})
    records = Extractor(round_).run([Job(name, ReadOptions(), 1) for name in files])
    found = (each.message for r in records if r.summary for each in r.summary.diagnostics)
    return [message for message in found if "Factran failed" in message]


@FUZZING
@given(name=st.sampled_from(list(PROGRAMS)), generator=st.randoms(use_true_random=True))
def test_a_damaged_source_gives_facts(tmp_path, name, generator):
    assert faults({name: mutated(PROGRAMS[name], generator, changes=8)}, tmp_path) == []


@settings(FUZZING, max_examples=5 * EXAMPLES)
@given(generator=st.randoms(use_true_random=True), extra=st.text("{},() \n#a\0é", max_size=6))
def test_damaged_models(generator, extra):
    with suppress(FactranError):
        models = parse_models(mutated(MODELS + extra, generator), "lib.models")
        assert len({each.name for each in models}) == len(models)


def test_damaged_sources_and_directives_get_verdicts_and_findings(tree):
    generator = random.Random(EXAMPLES)
    tree.write(FINDS)
    for number in range(EXAMPLES // 10):
        for name, text in PROGRAMS.items():
            text = mutated(text.replace("xx", f"x{number}"), generator, changes=5)
            tree.write({f"{number}/{name}": text})

    loops, check = tree.command("loops", "."), tree.command("check")

    assert "Factran failed" not in loops.stderr
    assert (loops.returncode, check.returncode) == (0, 1)
    assert "parallel" in loops.stdout
