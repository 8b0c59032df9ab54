"""The options of the commands that build and run a scratch copy."""

from pathlib import Path
from typing import Annotated

from factran.commands.parameters import Option

BuildOption = Annotated[
    str | None, Option(metavar="CMD", help="Build with this, and not with gfortran.")
]
RunOption = Annotated[str | None, Option(metavar="CMD", help="Run this, and not ./a.out.")]
FlagsOption = Annotated[
    str, Option(metavar="TEXT", help="More flags for gfortran, such as libraries.")
]
StdinOption = Annotated[Path | None, Option(metavar="FILE", help="The standard input of each run.")]
TimeoutOption = Annotated[
    float, Option(metavar="SECONDS", help="The limit for each build step and run.")
]
