"""Opens a database, and first renews its facts if another release made them."""

import os
from pathlib import Path

from factran.extract.version import extractor_version
from factran.solvers.datalog.fact_schema import fact_schema
from factran.store.database import Database


def open_database(directory: Path) -> Database:
    """One that keeps no sources or cannot be written is read as it is, if its relations suffice."""
    database, schema = Database(directory), fact_schema()
    is_current = database.meta.get("extractor") == extractor_version(schema)
    if is_current or "root" not in database.meta or not os.access(directory, os.W_OK):
        return database
    database.close()

    from factran.extract.analyze import extract_again
    from factran.progress import terminal_progress

    with terminal_progress() as progress:
        extract_again(directory.absolute(), schema, progress)
    return Database(directory)
