"""Running a user's `.lp` file, with the rows of just the relations that it mentions."""

import json
import os
import re
import signal
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from clingo import ast

from factran.solvers.asp.inputs import facts_of, find_inputs
from factran.solvers.asp.mentions import Signature, find_mentions
from factran.solvers.asp.text import as_error, is_plain_term, read_program
from factran.solvers.datalog.delimited import Warn
from factran.solvers.datalog.evaluator import Evaluator, Timing
from factran.solvers.datalog.export import lp_name
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.limits import Limits, read_limits
from factran.solvers.datalog.program import Table, is_own, reached
from factran.solvers.datalog.rule_file import RuleFile
from factran.solvers.datalog.source import Source
from factran.store.errors import Diagnostic, FactranError, Location, RuleError

Result = Literal["satisfiable", "optimal", "unsatisfiable", "unknown"]

_LONGEST_WAIT = 1e6


@dataclass(frozen=True)
class Model:
    cost: tuple[int, ...]
    """One sum for each priority, the highest first. It is empty if nothing is optimized."""
    tables: dict[str, Table]
    """The shown atoms, by predicate."""


@dataclass(frozen=True)
class Answers:
    result: Result
    models: tuple[Model, ...]
    timed_out: bool
    profile: Sequence[Timing] = field(default=(), repr=False, compare=False)
    """Of the relations that were loaded."""


def solve_file(
    path: Path,
    library: Library,
    open_evaluator: Callable[[], Evaluator],
    *,
    models: int = 1,
    constants: Mapping[str, object] | None = None,
    time_limit: float | None = None,
    rules: RuleFile | None = None,
    facts: Path = Path(),
    warn: Warn = lambda _: None,
    limits: Limits | None = None,
) -> Answers:
    """`models` is 0 for all. `open_evaluator` is called only if a shipped relation is needed."""
    if not 0 <= models < 2**31 or not (time_limit is None or time_limit > 0):
        remedy = "Ask for 0 or more models, in more than 0 seconds."
        raise FactranError("the number of models or the time limit is out of range", remedy)
    source = read_program(path)
    mentions = find_mentions(source)
    mentions.constants.update(constants or ())
    visible = {lp_name(each): each for each in (rules or library).names.relations.values()}
    relations, texts = find_inputs(mentions, visible, facts, warn)
    profile: list[Timing] = []
    if relations:
        keys = [each.key for each in relations.values()]
        stands_alone = rules and all(map(is_own, reached(rules.program, keys)))
        evaluator = Evaluator(library, None, limits) if stands_alone else open_evaluator()
        earlier = len(evaluator.profile)
        texts += facts_of(relations.values(), evaluator, rules)
        profile = evaluator.profile[earlier:]
    if not mentions.chooses_shown:
        texts += ["#show.", *(f"#show {name}/{arity}." for name, arity in mentions.defined)]
    job = {
        "arguments": [f"--models={models}", "--opt-mode=optN", "--warn=no-atom-undefined"]
        + [_constant(name, value) for name, value in (constants or {}).items()],
        "texts": [source.text, "\n".join(texts)],
        "memory": (limits or read_limits()).memory,
        "parent": os.getpid(),
    }
    columns = mentions.defined | {
        key: tuple(each.name for each in relation.fields) for key, relation in relations.items()
    }
    return replace(_answers(*_run(job, time_limit), source, columns, warn), profile=profile)


def _constant(name: str, value: object) -> str:
    """It is only parsed here. Evaluating `1 \\ 0` would end this process."""
    statements: list[ast.AST] = []
    if re.fullmatch(r"_*[a-z][\w']*", name, re.ASCII) and is_plain_term(str(value)):
        with suppress(RuntimeError):
            ast.parse_string(f"#const {name} = {value}.", statements.append, logger=lambda *_: None)
            _, definition, *rest = statements
            if not rest and definition.ast_type == ast.ASTType.Definition:
                return f"--const={name}={definition.value}"
    raise FactranError(
        f"`{name}={value}` is not a constant that clingo can read",
        """Give an integer of 32 bits, as in n=3, or for a name 'top="dgemm"'.""",
    )


def _run(job: Mapping[str, object], seconds: float | None) -> tuple[list[dict[str, Any]], bool]:
    """What the worker reported, and whether its time ran out."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]
    wait = seconds and min(seconds, _LONGEST_WAIT)
    try:
        done = subprocess.run(
            command, input=json.dumps(job).encode(), capture_output=True, timeout=wait
        )
        if done.returncode == -signal.SIGFPE:
            raise RuleError("a division overflowed 32 bits", "Do not divide -2147483648 by -1.")
        output, timed_out = done.stdout, False
    except subprocess.TimeoutExpired as expired:
        output, timed_out = expired.stdout or b"", True
    return [json.loads(line) for line in output.split(b"\n")[:-1]], timed_out


def _answers(
    reports: list[dict[str, Any]],
    timed_out: bool,
    source: Source,
    columns: Mapping[Signature, tuple[str, ...]],
    warn: Warn,
) -> Answers:
    messages = [each["message"] for each in reports if "message" in each]
    last = reports[-1] if reports else {}
    if "error" in last and "bad_alloc" not in last["error"]:
        raise as_error(next((m for m in messages if ": error: " in m), last["error"]), source)
    if not (is_complete := last.get("is_complete")) and not timed_out:
        raise RuleError(
            "clingo ran out of memory, or was ended",
            "Look for a rule whose atoms share no variable, or that computes values for ever.",
            Location(source.lines[-1].file),
        )
    for error in (as_error(message, source) for message in dict.fromkeys(messages)):
        warn(Diagnostic(error.location or Location("clingo"), "warning", "clingo", error.cause))
    found = [each for each in reports if "atoms" in each]
    result: Result = "satisfiable" if found else "unsatisfiable" if is_complete else "unknown"
    if optimal := [each for each in found if each["is_optimal"]]:
        result, found = "optimal", optimal
    elif found and found[-1]["cost"]:
        result, found = "optimal" if is_complete else "satisfiable", found[-1:]
    models = tuple(
        Model(tuple(last.get("optimum") or each["cost"]), _tables(each["atoms"], columns))
        for each in found
    )
    return Answers(result, models, not is_complete)


def _tables(atoms: list[Any], columns: Mapping[Signature, tuple[str, ...]]) -> dict[str, Table]:
    rows: dict[Signature, list[Any]] = defaultdict(list)
    for name, values in atoms:
        rows[name, len(values)].append(tuple(values))
    tables = {}
    for name, arity in sorted(rows):
        title = name if sum(other == name for other, _ in rows) == 1 else f"{name}-{arity}"
        names = columns.get((name, arity)) or tuple(f"arg{n + 1}" for n in range(arity))
        tables[title] = Table(title, names, rows[name, arity])
    return tables
