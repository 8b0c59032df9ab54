"""The commands as typer sees them, which gives their help and checks their arguments."""

import inspect
import pkgutil
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Annotated, Any, get_args

import typer

from factran.commands.parameters import Option


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"factran {version('factran')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Turn a Fortran source tree into relations, and analyze it with rules."""


def application(command: str = "") -> typer.Typer:
    """With every command, or with just this one if it exists."""
    app = typer.Typer(
        name="factran",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    _add_commands(app, "factran.commands", command)
    return app


def _add_commands(group: typer.Typer, package: str, chosen: str = "") -> None:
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
            _add_commands(command, f"{package}.{name}")
        group.add_typer(command)
    elif command:
        group.command()(_for_typer(command))
    return bool(command)


def _for_typer(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def marked(**arguments: object) -> None:
        command(**arguments)

    own = inspect.signature(command).parameters.values()
    parameters = [each.replace(annotation=_typer_marked(each.annotation)) for each in own]
    marked.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    marked.__annotations__ = {each.name: each.annotation for each in parameters}
    return marked


def _typer_marked(annotation: Any) -> Any:
    kind, mark = get_args(annotation)
    if isinstance(mark, Option):
        return Annotated[kind, typer.Option(*mark.flags, **mark.settings)]
    return Annotated[kind, typer.Argument(**mark.settings)]
