"""`factran transform`, with a module for each of its subcommands."""

import typer

transform = typer.Typer(
    name="transform",
    help="Change the sources, and print the changes as a diff.",
    no_args_is_help=True,
    rich_markup_mode=None,
)
