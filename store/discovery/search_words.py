"""Reads what a user typed as words to look for. Only quotation marks are an operator."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from fondsgraph.model.search_text import AS_CYRILLIC, AS_LATIN, TOKEN, fold, spelt
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.inflection import beginning_of, forms_of

MOST_WORDS = 32

_CHUNK = re.compile(r"""["„“”«»]([^"„“”«»]*)["“”«»]|([^\s"„“”«»]+)""")
_LETTERS_OR_DIGITS = re.compile(r"[^\W\d_]+|\d+")
# The commonest prepositions, conjunctions and articles of Croatian, Slovene, Czech, Ukrainian and
# English. They are optional in a hit, so that "u Zagrebu" finds "Zagreb".
_FILLER = re.compile(
    "[aikosuvz]|do|iz|ke|kod|na|ob|od|po|pri|při|pro|sa|se|ve|za|ze"
    "|[війзу]|від|для|до|із|на|по|при|про|та"
    "|an|and|at|for|from|in|of|on|the|to"
)


@dataclass(frozen=True, slots=True)
class Word:
    """A folded word, phrase or reference code to search for.

    A hit contains the `text`, one of its other `forms`, or a word that starts with `beginning`.
    Only a plain word has a `spelling`, which keeps its diacritics.
    """

    text: str
    forms: Collection[str] = ()
    beginning: str | None = None
    spelling: str | None = None
    is_filler: bool = False

    @property
    def expression(self) -> str:
        """The word in the syntax of FTS5."""
        own = f'"{self.beginning}"*' if self.beginning else f'"{self.text}"'
        return "({})".format(" OR ".join((own, *(f'"{form}"' for form in sorted(self.forms)))))

    def spans_in(self, tokens: list[str]) -> Iterator[range]:
        """The ranges of `tokens`, a text's folded words, that match this word."""
        runs = [form.split() for form in (self.text, *self.forms) if " " in form]
        for at, token in enumerate(tokens):
            is_begun = self.beginning and token.startswith(self.beginning)
            if is_begun or token == self.text or token in self.forms:
                yield range(at, at + 1)
            yield from (range(at, at + len(r)) for r in runs if tokens[at : at + len(r)] == r)

    def finds(self, text: str) -> bool:
        """Whether a text contains this word in any of its forms."""
        return any(self.spans_in(TOKEN.findall(fold(text))))


def words_of(db: Database, typed: str) -> list[Word]:
    """The words of a search, up to MOST_WORDS, each with the forms that the catalogue has."""
    words: list[Word] = []
    for phrase, chunk in _CHUNK.findall(typed)[:MOST_WORDS]:
        tokens = TOKEN.findall(fold(phrase or chunk))[:MOST_WORDS]
        if tokens and phrase:
            words.append(Word(" ".join(tokens)))
        elif not all(map(str.isalpha, tokens)):
            words.append(_code(" ".join(tokens)))
        else:
            spellings = TOKEN.findall(spelt(chunk))
            # A stray combining mark splits the spelling but not the folded word. Then use the
            # folded tokens.
            pairs = zip(
                tokens, spellings if [*map(fold, spellings)] == tokens else tokens, strict=True
            )
            is_filler = bool(_FILLER.fullmatch(chunk if words else chunk.lower()))  # not "fonds A"
            words += (
                Word(token, forms_of(db, spelling), beginning_of(token), spelling, is_filler)
                for token, spelling in [*pairs][: MOST_WORDS - len(words)]
            )
        if len(words) >= MOST_WORDS:
            break
    return words


def required(words: list[Word]) -> list[Word]:
    """The words that a hit must have. A filler counts only at the end, or before a code."""
    return [
        word
        for word, after in zip_longest(words, words[1:])
        if not (word.is_filler and after and after.text.replace(" ", "").isalpha())
    ]


def _code(text: str) -> Word:
    """A reference code, also spaced at digits ("ms 12") and in look-alike Latin or Cyrillic."""
    spaced = " ".join(_LETTERS_OR_DIGITS.findall(text))
    forms = {form.translate(table) for form in (text, spaced) for table in (AS_LATIN, AS_CYRILLIC)}
    return Word(text, (forms | {spaced}) - {text, ""})
