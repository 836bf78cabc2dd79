"""Invented example files, and the example queries."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent
DATA = FOLDER / "data"


@dataclass(frozen=True, slots=True)
class ExampleQuery:
    """A query, whose first line is a comment with the question that it answers."""

    name: str
    text: str

    @property
    def question(self) -> str:
        """What it asks, in English."""
        return self.text.partition("\n")[0].removeprefix("# ")


def example_queries() -> list[ExampleQuery]:
    """Every example query, by name."""
    texts = {file.stem: file.read_text(encoding="utf-8") for file in FOLDER.glob("queries/*.rq")}
    return [ExampleQuery(name, text) for name, text in sorted(texts.items())]
