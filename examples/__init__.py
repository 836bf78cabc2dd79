"""Invented example files, and the example queries."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent
DATA = FOLDER / "data"


@dataclass(frozen=True, slots=True)
class ExampleQuery:
    """A query, whose first line is a comment with the question that it answers."""

    name: str
    question: str
    text: str


def example_queries() -> list[ExampleQuery]:
    """Every example query, by name."""
    texts = {file.stem: file.read_text(encoding="utf-8") for file in FOLDER.glob("queries/*.rq")}
    return [
        ExampleQuery(name, text.partition("\n")[0].removeprefix("# "), text)
        for name, text in sorted(texts.items())
    ]
