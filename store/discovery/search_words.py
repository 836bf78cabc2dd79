"""Makes words to look for out of typed text, each with the other ways in which it is written."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from fondsgraph.model.search_text import AS_CYRILLIC, AS_LATIN, TOKEN, fold, spelt
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.inflection import beginning_of, forms_of

_LONGEST_PHRASE = 32
_LONGEST_ACRONYM = 6
_POSSESSIVE = re.compile(r"(?<=[^\W_])['’‘ʼ`´][sS]\b")
_CAPITALS = re.compile(rf"\b[^\W\d_]{{2,{_LONGEST_ACRONYM}}}\b")
_BETWEEN_INITIALS = re.compile(r"(?<=\b[^\W\d]) (?=[^\W\d]\b)")
_LETTERS_OR_DIGITS = re.compile(r"[^\W\d_]+|\d+")
# The commonest prepositions, conjunctions and articles of Croatian, Slovene, Czech, Ukrainian and
# English. They are optional in a hit, so that "u Zagrebu" finds "Zagreb".
_FILLER = re.compile(
    "[aikosuvz]|do|iz|ke|kod|na|ob|od|po|pri|při|pro|sa|se|ve|za|ze"
    "|[війзу]|від|для|до|із|на|по|при|про|та"
    "|an|and|at|for|from|in|of|on|or|the|to"
)


@dataclass(frozen=True)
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
    is_phrase: bool = False

    @property
    def is_code(self) -> bool:
        """Whether it has both letters and digits, and so is unlikely to be anything else."""
        return any(map(str.isalpha, self.text)) and any(map(str.isdigit, self.text))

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

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        runs = (form.split() for form in (self.text, *self.forms))
        forms = "|".join(r"[\W_]+".join(map(re.escape, run)) for run in runs)
        begun = f"|{re.escape(self.beginning)}" if self.beginning else ""
        return re.compile(rf"(?<![^\W_])(?:(?:{forms})(?![^\W_]){begun})")

    def finds(self, text: str) -> bool:
        """Whether a text contains this word in any of its forms."""
        return bool(self._pattern.search(fold(text)))


def words_of(db: Database, chunk: str, is_first: bool) -> Iterator[Word]:
    """The words of a run of text without spaces, each with the forms that the catalogue has."""
    if not all(map(str.isalpha, _tokens(chunk))):
        yield _code(" ".join(_tokens(_POSSESSIVE.sub("s", chunk))))
        return
    is_filler = bool(_FILLER.fullmatch(chunk.lower() if is_first else chunk))  # not "fonds A"
    chunk = _POSSESSIVE.sub("", chunk)
    tokens, spellings = _tokens(chunk), TOKEN.findall(spelt(chunk))
    # A stray combining mark splits the spelling but not the folded word. Then use the tokens.
    if [*map(fold, spellings)] != tokens:
        spellings = tokens
    for is_letter, run in groupby(spellings, lambda spelling: len(spelling) == 1):
        words = [*run]
        if is_letter and words[1:]:
            yield Word(fold(" ".join(words)), {fold("".join(words))})
            continue
        for spelling in words:
            token, forms = fold(spelling), forms_of(db, spelling)
            if 1 < len(spelling) <= _LONGEST_ACRONYM and not is_filler:
                forms.add(fold(" ".join(spelling)))
            yield Word(token, forms, beginning_of(token), spelling, is_filler)


def phrase_of(text: str) -> Word:
    """The words in their order. Only the stops of an acronym and an apostrophe may differ."""
    spelt_out = _CAPITALS.sub(lambda w: " ".join(w[0]) if w[0].isupper() else w[0], text)
    typed, *forms = (" ".join(_tokens(t)) for t in (text, spelt_out, _POSSESSIVE.sub("s", text)))
    forms.append(_BETWEEN_INITIALS.sub("", typed))
    forms.append(" ".join(_tokens(re.sub(r"(?<=\w)s['’](?!\w)", "'s", text))))
    return Word(typed, {*forms} - {typed, ""}, is_phrase=True)


def _tokens(text: str) -> list[str]:
    return TOKEN.findall(fold(text))[:_LONGEST_PHRASE]


def _code(text: str) -> Word:
    """A reference code, also spaced at digits ("ms 12") and in look-alike Latin or Cyrillic."""
    spaced = " ".join(_LETTERS_OR_DIGITS.findall(text))
    forms = {form.translate(table) for form in (text, spaced) for table in (AS_LATIN, AS_CYRILLIC)}
    return Word(text, (forms | {spaced}) - {text, ""})
