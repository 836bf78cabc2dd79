"""Reads what a user typed as words to look for. Nothing in it is an operator."""

import re
from dataclasses import dataclass

from fondsgraph.store.publication.search_text import fold

MOST_WORDS = 32

_TOKEN = re.compile(r"[^\W_]+")
_SHORTEST_BEGINNING = 3
# The commonest case endings of Croatian, Slovene, Czech and Ukrainian, as they are once folded.
_INFLECTED = re.compile(
    "(.{4,}?)(?:ama|ima|ami|om|em|ih|og|oj|eho|ega|ych|[aeiouy]"
    "|ами|ями|ого|ому|ои|ою|ом|ии|их|ів|ах|ях|[аеєиіоуюяь])"
)


@dataclass(frozen=True, slots=True)
class Word:
    """A folded word, or a reference code as a run of them. `beginning` is what a hit starts with.

    One without a beginning must be found whole.
    """

    text: str
    beginning: str | None

    @property
    def expression(self) -> str:
        """The word in the syntax of FTS5."""
        return f'"{self.beginning}"*' if self.beginning else f'"{self.text}"'

    def finds(self, text: str) -> bool:
        """Whether a piece of a record's own text holds this word."""
        tokens = _TOKEN.findall(fold(text))
        if self.beginning:
            return any(token.startswith(self.beginning) for token in tokens)
        return f" {self.text} " in f" {' '.join(tokens)} "


def words_of(typed: str) -> list[Word]:
    """The words of a search, up to MOST_WORDS."""
    words: list[Word] = []
    for chunk in fold(typed).split()[:MOST_WORDS]:
        tokens = _TOKEN.findall(chunk)[:MOST_WORDS]
        if any(token.isdigit() for token in tokens):
            words.append(Word(" ".join(tokens), None))
        else:
            words += [Word(token, _beginning(token)) for token in tokens]
    return words[:MOST_WORDS]


def _beginning(token: str) -> str | None:
    if inflected := _INFLECTED.fullmatch(token):
        return inflected[1]
    return token if len(token) >= _SHORTEST_BEGINNING else None
