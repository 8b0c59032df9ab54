import re
import subprocess

import pytest


class Gfortran:
    """Compiles in a folder of its own, so that module files do not meet."""

    def __init__(self, folder):
        self.folder = folder

    def _compile(self, source, name, flags):
        (self.folder / name).write_text(source)
        options = ["-w", "-ffree-line-length-none", "-fdiagnostics-plain-output", "-fmax-errors=0"]
        command = ["gfortran", *options, *flags, name, "-o", "program"]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True)

    def output(self, source, *flags, name="program.f90"):
        """The lines that the program prints."""
        compiled = self._compile(source, name, flags)
        assert compiled.returncode == 0, compiled.stderr[:3000]
        run = subprocess.run([self.folder / "program"], capture_output=True, text=True, check=True)
        return run.stdout.splitlines()

    def errors(self, source, *flags):
        """The error messages by line number."""
        errors = self._compile(source, "program.f90", ["-fsyntax-only", *flags]).stderr
        found = re.findall(r"^program\.f90:(\d+):(.*)", errors, re.MULTILINE)
        return {int(line): message for line, message in reversed(found)}


@pytest.fixture
def gfortran(tmp_path):
    return Gfortran(tmp_path)
