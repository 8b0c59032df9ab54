"""A wheel, installed outside the checkout, has every file and works."""

import json
import os
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDERS = ("factran", "codegen", "solvers", "extract", "rules", "store")
PROGRAM = """\
subroutine s(a, x, y)
  use iso_fortran_env, only: real64
  real(real64) :: a, x(3), y(3)
  call daxpy(3, a, x, 1, y, 1)
end
"""
RULES = """\
.decl written(var: symbol, kind: number)
.output written
written(var, kind) :- gmod("s", var), variable_type(var, _, kind, _).
"""


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def build_wheel(copy):
    """The wheel, and the names that it should hold."""
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__py*", ".*"))
    names = {
        f"factran/{path.relative_to(copy).as_posix().removeprefix('factran/')}"
        for path in copy.rglob("*")
        if path.is_file()
    }
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    run(sys.executable, "-P", "-c", build, cwd=copy)
    [wheel] = copy.glob("dist/*.whl")
    return wheel, names


def install(wheel, home):
    """With no network: the libraries come from this environment, but not its editable install."""
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin/python"]
    run(*pip, "install", "--no-deps", "--no-index", "--no-compile", wheel)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    (packages / "libraries.pth").write_text("\n".join(site.getsitepackages()))


def test_an_installed_wheel(tree, tmp_path):
    wheel, names = build_wheel(tmp_path / "copy")
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == names

    install(wheel, home := tmp_path / "home")
    tree.write({"s.f90": PROGRAM, "written.dl": RULES})
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache"), "PYTHONPATH": ""}
    options = {"cwd": tree.folder, "env": environment}
    where = run(home / "bin/python", "-c", "from factran import rules; print(rules)", **options)
    summary = run(home / "bin/factran", "analyze", ".", **options)
    rows = run(home / "bin/factran", "run", "written.dl", "--format", "json", **options)

    assert str(home) in where
    assert summary.endswith("0 unparsed, 0 warnings\n")
    assert json.loads(rows) == [{"var": "s::y", "kind": 8}]
