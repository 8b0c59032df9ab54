"""Marks for a command's parameters. They stand in for typer's, which is slow to load."""

from typing import TypedDict, Unpack


class Settings(TypedDict, total=False):
    """As typer names them."""

    help: str
    metavar: str
    min: float
    max: float


class Argument:
    def __init__(self, **settings: Unpack[Settings]) -> None:
        self.settings = settings


class Option:
    def __init__(self, *flags: str, **settings: Unpack[Settings]) -> None:
        """With no `flags`, it has that of its parameter's name."""
        self.flags, self.settings = flags, settings
