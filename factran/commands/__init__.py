"""The commands. A module here that has a function or group of its own name is one."""

import pkgutil
from importlib import import_module

import typer


def add_commands(group: typer.Typer, package: str, chosen: str = "") -> None:
    """If `chosen` is a command, the others are not even imported."""
    names = [found.name for found in pkgutil.iter_modules(import_module(package).__path__)]
    if chosen in names and _add_command(group, package, chosen):
        return
    for name in names:
        _add_command(group, package, name)


def _add_command(group: typer.Typer, package: str, name: str) -> bool:
    command = getattr(import_module(f"{package}.{name}"), name, None)
    if isinstance(command, typer.Typer):
        if not command.registered_commands:
            add_commands(command, f"{package}.{name}")
        group.add_typer(command)
    elif command:
        group.command()(command)
    return bool(command)
