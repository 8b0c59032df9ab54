"""The fact schema and every analysis, as rule files."""

from pathlib import Path

DIRECTORY = Path(__file__).parent
