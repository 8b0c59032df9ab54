"""Grounds and solves one program. It is a process of its own, since grounding cannot be stopped.

It reads one JSON object, and writes one a line: each message, each model, and at last the result.
"""

import json
import os
import sys
import threading
import time

import clingo


def _send(**members: object) -> None:
    print(json.dumps(members), flush=True)


def _value(symbol: clingo.Symbol) -> str | int:
    if symbol.type == clingo.SymbolType.Number:
        return symbol.number
    return symbol.string if symbol.type == clingo.SymbolType.String else str(symbol)


def _atom(symbol: clingo.Symbol) -> tuple[str, list[str | int]]:
    """A shown term that has no name goes under `shown`."""
    if symbol.type != clingo.SymbolType.Function:
        return "shown", [_value(symbol)]
    return "-" * symbol.negative + (symbol.name or "shown"), [*map(_value, symbol.arguments)]


def _report(model: clingo.Model) -> None:
    atoms = [_atom(symbol) for symbol in sorted(set(model.symbols(shown=True)))]
    _send(atoms=atoms, cost=model.cost, is_optimal=model.optimality_proven)


def _end_with(parent: int) -> None:
    """A grounding that never ends must not outlive a parent that was killed."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def main() -> None:
    job = json.load(sys.stdin)
    threading.Thread(target=_end_with, args=[job["parent"]], daemon=True).start()
    if job["memory"] and sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (job["memory"], job["memory"]))
    try:
        control = clingo.Control(job["arguments"], logger=lambda _, text: _send(message=text))
        for text in job.pop("texts"):
            control.add("base", [], text)
        control.ground([("base", [])])
        result = control.solve(on_model=_report)
        # A model's own cost wraps around at 32 bits.
        costs = control.statistics["summary"].get("costs", ()) if result.satisfiable else ()
        _send(is_complete=not result.unknown, optimum=[int(each) for each in costs])
    except RuntimeError as error:
        _send(error=str(error))


if __name__ == "__main__":
    main()
