"""Invented example files, and the example queries."""

import re
from dataclasses import dataclass
from pathlib import Path

from fondsgraph.model.translations import translate

FOLDER = Path(__file__).parent
DATA = FOLDER / "data"

_COMMENT = re.compile(r"^( *# )(.*)", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class ExampleQuery:
    """A query, whose first line is a comment with the question that it answers."""

    name: str
    text: str

    @property
    def question(self) -> str:
        """What it asks."""
        return self.text.partition("\n")[0].removeprefix("# ")

    @property
    def comments(self) -> list[str]:
        """The question and the other comments. Each is one line, and is translated by itself."""
        return [found[2] for found in _COMMENT.finditer(self.text)]

    @property
    def code(self) -> str:
        """The text without its comments, which is the same in every language."""
        return _COMMENT.sub("", self.text)

    def translated(self, lang: str) -> "ExampleQuery":
        """The same query, with its comments in a language."""
        text = _COMMENT.sub(lambda found: found[1] + translate(found[2], lang), self.text)
        return ExampleQuery(self.name, text)


def example_queries() -> list[ExampleQuery]:
    """Every example query, by name."""
    texts = {file.stem: file.read_text(encoding="utf-8") for file in FOLDER.glob("queries/*.rq")}
    return [ExampleQuery(name, text) for name, text in sorted(texts.items())]
