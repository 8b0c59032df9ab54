"""What the shell does with each entry."""

import sys
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from factran.opening import open_database
from factran.shell.declarations import undeclared
from factran.shell.entries import as_command, code_of, is_definition
from factran.solvers.datalog.check import Names
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.parser import parse_program
from factran.solvers.datalog.program import Table, is_own
from factran.solvers.datalog.source import Code, Source, read_source, text_code
from factran.solvers.datalog.syntax import Constant, Declaration, Instance, Item, Rule, did_you_mean
from factran.store.database import FACTS_FILE
from factran.store.errors import FactranError, Location, RuleError
from factran.tables import print_rows
from factran.workbench import reference
from factran.workbench.derivations import explain, print_explanation
from factran.workbench.run_formats import print_outputs
from factran.workbench.workspace import Workspace

COMMANDS = {
    "schema": ("[RELATION]", "List the relations, or describe one"),
    "why": ("ATOM [--brief]", "Show why a row holds, or why not"),
    "sql": ("SELECT ...", "Answer SQL"),
    "load": ("FILE.dl", "Define a file's rules, or read it again, and print its outputs"),
    "rules": ("", "Show what you have defined"),
    "forget": ("[NAME]", "Remove a relation of yours or a file, or everything"),
    "save": ("FILE.dl", "Write what you have defined to a new file"),
    "timing": ("[on|off]", "Show how long each entry takes"),
    "format": ("table|csv|json|dot", "Choose how rows are printed"),
    "help": ("", "Show this"),
    "quit": ("", "Leave, as Ctrl-D does"),
}
_ALIASES = {"q": "quit", "exit": "quit", "?": "help", "h": "help", "time": "timing"}
_INTRODUCTION = """\
calls("main", p)                   A query
leaf(p) :- procedure(p, _, _, _),  A rule, which ends at its `.` and stays defined
    !calls(p, _).
"""


class Interpreter:
    def __init__(self, directory: Path, facts: Path) -> None:
        self.is_done = False
        self._directory, self._library = directory, load_library()
        self._form, self._is_timed, self._entered = "table", False, 0
        self._in_use = ExitStack()
        """Keeps the rows of the user's relations from one query to the next."""
        self.database = open_database(directory)
        self._stamp = self._present_stamp()
        evaluator = Evaluator(self._library, self.database)
        self.workspace = Workspace(evaluator, facts, lambda each: print(each, file=sys.stderr))

    @property
    def names(self) -> Names:
        return (self.workspace.rules or self._library).names

    def execute(self, entry: str) -> None:
        """Whatever goes wrong is reported, and leaves the definitions as they were."""
        started, command = time.perf_counter(), as_command(entry)
        if not command and not code_of(entry):
            return
        try:
            self._follow_database()
            if command:
                self._command(*command)
            else:
                self._datalog(entry)
        except FactranError as error:
            self._report(error)
        except BrokenPipeError:
            raise
        except (KeyboardInterrupt, Exception) as error:
            # The engine may have been stopped between any two steps.
            self._stamp = None
            is_asked = isinstance(error, KeyboardInterrupt)
            self._report("Interrupted." if is_asked else f"error: {type(error).__name__}: {error}")
        else:
            if self._is_timed and (not command or command[0] in ("why", "sql", "load")):
                print(f"Time: {time.perf_counter() - started:.3f} s")
        sys.stdout.flush()

    def close(self) -> None:
        self._in_use.close()
        self.database.close()

    def _report(self, message: object) -> None:
        sys.stdout.flush()
        print(message, file=sys.stderr)

    def _present_stamp(self) -> object:
        with suppress(OSError):
            status = (self._directory / FACTS_FILE).stat()
            return status.st_ino, status.st_mtime_ns
        return ()

    def _follow_database(self) -> None:
        """Take up the new facts if `analyze` has run meanwhile."""
        if (stamp := self._present_stamp()) not in ((), self._stamp):
            database = open_database(self._directory)
            self.close()
            self._stamp, self.database = stamp, database
            self.workspace.evaluator = Evaluator(self._library, database)

    def _ask(self, answer: Callable[[str], Table], text: str) -> None:
        self._in_use.enter_context(self.workspace.evaluator.using_rules(self.workspace.rules))
        table = answer(text)
        print_rows(table.columns, table.rows, self._form)

    def _datalog(self, entry: str) -> None:
        name, code = f"<{self._entered + 1}>", code_of(entry)
        if code.startswith("?-") or not (is_definition(code) or self._are_facts(entry)):
            self._ask(self.workspace.query, entry.replace("?-", "  ", code.startswith("?-")))
            return
        if code.startswith(":-"):
            remedy = "A line with just an atom is a query, so put `:-` on the line of the head."
            raise FactranError("this rule has no head", remedy)
        new = list(undeclared(_items(entry, name), self.names))
        declarations = "".join(f"\n.decl {relation.signature}" for relation in new)
        self._define(lambda: self.workspace.define(entry.rstrip() + declarations, name))
        self._entered += 1

    def _are_facts(self, entry: str) -> bool:
        """`edge(1, 2).` adds a row, unless the relation is a shipped one."""
        try:
            items = _items(entry, "")
        except RuleError:
            return False
        return all(
            isinstance(item, Rule)
            and all(isinstance(term, Constant) for term in item.head.arguments)
            and (not (known := self.names.relations.get(item.head.relation)) or is_own(known.key))
            for item in items
        )

    def _define(self, add: Callable[[], Mapping[str, Table]]) -> None:
        self._in_use.close()
        before = self.names.relations
        tables = add()
        for name, relation in self.names.relations.items():
            if relation != before.get(name) and is_own(relation.key) and "." not in name:
                self._report(f"Defined {relation.signature}")
        print_outputs(tables, {}, self._form)

    def _command(self, name: str, argument: str) -> None:
        if (name := _ALIASES.get(name, name)) not in COMMANDS:
            remedy = did_you_mean(
                f":{name}", (f":{each}" for each in COMMANDS), "`:help` lists them."
            )
            raise FactranError(f"there is no command `:{name}`", remedy)
        usage = COMMANDS[name][0]
        choices = usage.strip("[]").split("|")
        is_wrong = argument not in choices if argument and choices[1:] else False
        if is_wrong or (usage[:1] not in ("", "[") and not argument):
            raise FactranError(f"`:{name}` cannot take this", f"Write `:{name} {usage}`.")
        getattr(self, f"_do_{name}")(argument)

    def _do_help(self, _: str) -> None:
        print(_INTRODUCTION)
        for name, (usage, meaning) in COMMANDS.items():
            print(f"{f':{name} {usage}':35}{meaning}")

    def _do_quit(self, _: str) -> None:
        self.is_done = True

    def _do_schema(self, name: str) -> None:
        own = {n: each for n, each in self.names.relations.items() if is_own(each.key)}
        if name in own:
            print(*filter(None, [own[name].signature, own[name].documentation]), sep="\n  ")
        elif name:
            print(reference.describe(name, self._library))
        else:
            print(
                reference.overview(self._library, hint="`:schema RELATION` describes one in full.")
            )
            yours = [f"  {each.signature}" for name, each in own.items() if "." not in name]
            print(*(["", "Yours", *yours] if yours else []), sep="\n")

    def _do_why(self, words: str) -> None:
        atom = words.removeprefix("--brief").removesuffix("--brief").strip()
        evaluator, rules = self.workspace.evaluator, self.workspace.rules
        self._in_use.enter_context(evaluator.using_rules(rules))
        explanation = explain(_unquoted(atom), evaluator, rules)
        print_explanation(explanation, self._form, is_brief=atom != words)

    def _do_sql(self, text: str) -> None:
        self._ask(self.workspace.sql, text)

    def _do_load(self, file: str) -> None:
        self._define(lambda: self.workspace.load(Path(_unquoted(file)).expanduser()))

    def _do_rules(self, _: str) -> None:
        print(self._text(), end="")

    def _text(self) -> str:
        return "".join(_written(name, code) for name, code in self.workspace.parts.items())

    def _do_save(self, file: str) -> None:
        try:
            with Path(_unquoted(file)).expanduser().open("x", encoding="utf-8") as stream:
                stream.write(self._text())
        except OSError as error:
            cause = f"cannot write this file: {error.strerror}"
            raise FactranError(cause, "Name a new one.", Location(file)) from error

    def _do_forget(self, name: str) -> None:
        parts = self.workspace.parts
        kept = {
            key: code
            for key, code in parts.items()
            if name
            and key != str(Path(name))
            and not _defines(parse_program(Source.of(code))[0], name)
        }
        if name and len(kept) == len(parts):
            raise FactranError(f"you have defined no `{name}`", "`:rules` shows what you have.")
        self._in_use.close()
        self.workspace.replace_parts(kept)

    def _do_timing(self, state: str) -> None:
        self._is_timed = state == "on" if state else not self._is_timed
        print(f"Timing is {'on' if self._is_timed else 'off'}.")

    def _do_format(self, form: str) -> None:
        self._form = form


def _written(name: str, code: Code) -> str:
    """An entry as it was typed. A file is included, or copied if `.include` cannot name it."""
    if name.startswith("<"):
        lines = dict.fromkeys(line for _, line in code if line.file == name)
        return "".join(f"{line.text}\n" for line in lines)
    path = Path(name).absolute().as_posix()
    if set(path).isdisjoint('"\\\r\n'):
        return f'.include "{path}"\n'
    return "".join(f"{text}\n" for text, _ in code)


def _items(entry: str, name: str) -> tuple[Item, ...]:
    return parse_program(read_source([text_code(entry, name)]))[0]


def _defines(items: tuple[Item, ...], name: str) -> bool:
    defined = [item.head.relation for item in items if isinstance(item, Rule)]
    defined += [item.name for item in items if isinstance(item, Declaration | Instance)]
    return any(name in (each, each.partition(".")[0]) for each in defined)


def _unquoted(text: str) -> str:
    """Quotes are a habit from the command line."""
    is_quoted = len(text) > 1 and text[0] == text[-1] in "'\"" and text[0] not in text[1:-1]
    return text[1:-1] if is_quoted else text
