"""The transformations: each package here that has a `transformation.py`.

That module's `transform(evaluator, sources, only, **options)` decides, and changes nothing. `only`
holds what the user gave `--only`, and each option has a default.
"""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from factran.codegen.edits import Outcome

NAMES = tuple(
    path.parent.name.replace("_", "-")
    for path in sorted(Path(__file__).parent.glob("*/transformation.py"))
)


def transformation(name: str) -> Callable[..., Outcome]:
    module = import_module(f"factran.codegen.{name.replace('-', '_')}.transformation")
    decide: Callable[..., Outcome] = module.transform
    return decide
