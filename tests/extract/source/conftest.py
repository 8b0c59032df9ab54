import pytest

from factran.extract.source.reader import read_source
from factran.extract.source.records import Directive, ReadOptions, Statement


class Read:
    """The result of reading the given lines as the file `name`, in shapes that tests compare."""

    def __init__(self, name, *lines, files=None, **options):
        tree = {name: "".join(f"{line}\n" for line in lines), **(files or {})}
        self.asked = []

        def load(wanted):
            self.asked.append(wanted)
            content = tree.get(wanted)
            return content.encode() if isinstance(content, str) else content

        self.source = read_source(name, ReadOptions(**options), load)
        self.items = list(self.source.items)
        self.statements = [item for item in self.items if isinstance(item, Statement)]
        self.texts = [statement.text for statement in self.statements]
        self.labelled = [(statement.label, statement.text) for statement in self.statements]
        self.directives = [
            (item.family, item.text, item.line, item.end_line)
            for item in self.items
            if isinstance(item, Directive)
        ]
        self.remarks = [
            f"{each.location} {each.severity} {each.code}" for each in self.source.diagnostics
        ]

    def place(self, text):
        """The line and column of `text`, in the first statement that holds it."""
        statement = next(each for each in self.statements if text in each.text)
        return statement.position(statement.text.index(text))


@pytest.fixture(scope="session")
def read():
    return Read
