from tests.codegen.copying.judging import judged, program, run, transformed


def test_the_upper_limit_takes_the_place_of_the_index(make_tree):
    result = judged(make_tree, "embed", program("embed_cooper.f"))

    assert "CALL TOUCH_LOOP(V, N)" in (result.folder / "embed_cooper.f").read_text()
    assert result.query("loop(loop, proc, _, _), parallel_loop(loop)")[-1][1] == "touch_loop"
    assert not result.query('loop(_, "looped", _, _)')


def test_arguments_that_vary_and_all_that_happens_once_a_call(make_tree):
    judged(make_tree, "embed", program("embed_modern.f90"), "-std=f2008")


def test_fixed_form_directives_and_other_builds(make_tree):
    files = program("embed_legacy.F")

    result = judged(make_tree, "embed", files, "-std=legacy")

    other = ("-std=legacy", "-DLOUD", "-fopenmp")
    assert run(result, files, *other) == run(make_tree().write(files), files, *other)


def test_only_names_a_callee_or_a_line(tree):
    tree.write(program("embed_cooper.f"))

    assert len(transformed(tree, "embed", ["touch"])[0].changed) == 1
    assert transformed(tree, "embed", ["fill"])[1] == {}
    [refusal] = transformed(tree, "embed", ["embed_cooper.f:13"])[0].declined
    assert "calls no subroutine" in refusal.text


def test_the_interface_of_a_copy_has_its_dummy_procedures(make_tree):
    judged(make_tree, "embed", program("embed_procedures.f90"))
