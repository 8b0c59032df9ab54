"""`factran schema`."""

import json
from enum import StrEnum
from typing import Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.parameters import Argument, Option


class SchemaFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    MARKDOWN = "markdown"


def schema(
    name: Annotated[
        str | None, Argument(metavar="[RELATION]", help="Describe this one in full.")
    ] = None,
    form: Annotated[
        SchemaFormat, Option("--format", help="How to print the list.")
    ] = SchemaFormat.TABLE,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """List the relations, with their columns and meaning. Needs no database."""
    from factran.solvers.datalog.library import load_library
    from factran.workbench import reference

    library = load_library()
    if form is SchemaFormat.TABLE:
        print(reference.describe(name, library) if name else reference.overview(library))
        return
    chosen = library.find(name) if name else None
    if form is SchemaFormat.JSON:
        relations = [chosen] if chosen else library.public.values()
        records = [reference.record(relation, library) for relation in relations]
        print(json.dumps(records, indent=2, ensure_ascii=False))
    else:
        print(reference.markdown_entry(chosen) if chosen else reference.markdown(library))
