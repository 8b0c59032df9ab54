"""The users' files of models, as `analyze` takes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from factran.extract.library.models import Model, parse_models
from factran.store.text import as_text


@dataclass(frozen=True)
class ModelFile:
    name: str
    content: bytes
    models: Sequence[Model]


def model_file(name: str, content: bytes) -> ModelFile:
    return ModelFile(name, content, parse_models(as_text(content, Path(name), "model file"), name))
