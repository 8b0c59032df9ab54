"""The commands. A module here that has a function or group of its own name is one."""

import pkgutil
from importlib import import_module

import typer


def add_commands(group: typer.Typer, package: str) -> None:
    for found in pkgutil.iter_modules(import_module(package).__path__):
        command = getattr(import_module(f"{package}.{found.name}"), found.name, None)
        if isinstance(command, typer.Typer):
            add_commands(command, f"{package}.{found.name}")
            group.add_typer(command)
        elif command:
            group.command()(command)
