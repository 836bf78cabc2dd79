"""Reads a typed search as a tree: words, phrases, OR, a minus, brackets and fields.

Nothing is an error. An operator that lacks an operand is passed over, or is a plain word.
"""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from fondsgraph.model.search_text import TOKEN, fold
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.search_words import Word, phrase_of, words_of

MOST_WORDS = 32

_MOST_PIECES = 4 * MOST_WORDS
_QUOTES = '"„“”«»'
_PIECE = re.compile(
    rf"""
    [{_QUOTES}] (?P<phrase> [^{_QUOTES}]* ) ["“”«»]
    | (?P<open> \( ) | (?P<close> \) )
    # A hyphen after a word, or between two numbers, is part of a code or a range.
    | (?<![^\s(]) (?! (?<=\d\s) .\d ) (?P<minus> [-−–] ) (?= [\w({_QUOTES}] )
    # A space may follow only the first field, since "Dress code: rules" is a title.
    | (?P<field> ^ (?i:title|code|name) (?=:\s) | (?i:title|code|name) (?=:\S) ) :
    | (?P<operator> OR | AND | NOT ) (?= [\s(){_QUOTES}] | $ )
    | (?P<chunk>
        (?: [^\W\d_] \.\ (?= [^\W\d_] \. ) )*  # initials with spaces: W. P. A.
        (?: [^\s(){_QUOTES}] | (?<=\w) \( \w+ \) )+ )
    """,
    re.VERBOSE,
)


@dataclass(frozen=True, slots=True)
class AllOf:
    """A hit matches all that is `wanted`, and nothing that is `unwanted`."""

    wanted: tuple["Query", ...] = ()
    unwanted: tuple["Query", ...] = ()

    def __bool__(self) -> bool:
        return bool(self.wanted or self.unwanted)

    @property
    def required(self) -> list["Query"]:
        """The wanted parts without the fillers. A filler counts at the end, or before a code."""
        afters = (*self.wanted[1:], None)
        return [
            part
            for part, after in zip(self.wanted, afters, strict=False)
            if not (isinstance(part, Word) and part.is_filler)
            or after is None
            or (isinstance(after, Word) and not after.text.replace(" ", "").isalpha())
        ]


@dataclass(frozen=True, slots=True)
class AnyOf:
    """A hit matches one of the options."""

    options: tuple["Query", ...]


@dataclass(frozen=True, slots=True)
class InField:
    """A hit matches `query` in its `title`, in its `code`, or in the `name` of one agent."""

    field: str
    query: "Query"


Query = Word | AllOf | AnyOf | InField


class _Piece(NamedTuple):
    kind: str
    text: str


def parsed(db: Database, typed: str) -> Query:
    """The first MOST_WORDS words of a search. It is an empty AllOf if there are none."""
    return _Parser(db, typed).all_of(is_in_brackets=False)


def wanted_words(query: Query, with_fillers: bool = False) -> Iterator[Word]:
    """The words that can make a resource a hit, as they were typed."""
    if isinstance(query, Word):
        yield query
    elif isinstance(query, InField):
        yield from wanted_words(query.query, with_fillers)
    elif isinstance(query, AnyOf):
        for option in query.options:
            yield from wanted_words(option, with_fillers)
    else:
        for part in query.wanted if with_fillers else query.required:
            yield from wanted_words(part, with_fillers)


class _Parser:
    """OR joins its two neighbours, as in a web search: `a b OR c` is `a (b OR c)`."""

    def __init__(self, db: Database, typed: str) -> None:
        self._db, self._words_read = db, 0
        self._pieces = deque(islice(_pieces(typed), _MOST_PIECES))
        # A title that is pasted in capitals may well have the word.
        self._negations = () if typed.isupper() else (_Piece("operator", "NOT"),)

    def all_of(self, is_in_brackets: bool) -> Query:
        parts: list[Query] = []
        while self._pieces:
            if self._take(_Piece("close", ")")):
                if is_in_brackets:
                    break
            elif parts and self._take_before_operand(*self._negations):
                parts.append(_without(self._operand()))
            elif not (parts and self._take_before_operand(_Piece("operator", "AND"))):
                parts += filter(None, [self._any_of()])
        return _all_of(parts)

    def _any_of(self) -> Query:
        options = [self._operand()]
        while self._take_before_operand(_Piece("operator", "OR")):
            options.append(self._operand())
        options = [*filter(None, options)]
        return AnyOf(tuple(options)) if options[1:] else _all_of(options)

    def _operand(self) -> Query:
        if not self._pieces or self._pieces[0].kind == "close":
            return AllOf()
        kind, text = self._pieces.popleft()
        if kind == "open":
            return self.all_of(is_in_brackets=True)
        if kind == "minus":
            return _without(self._operand())
        if kind == "field":
            query = self._operand()
            return InField(text.casefold(), query) if query else self._words("chunk", text)
        if kind == "operator" and text != "NOT" and (self._words_read or self._pieces):
            return self._operand()
        return self._words(kind, text)

    def _words(self, kind: str, text: str) -> Query:
        is_first = not self._words_read
        found = [phrase_of(text)] if kind == "phrase" else words_of(self._db, text, is_first)
        words: list[Query] = [*islice(found, MOST_WORDS - self._words_read)]
        self._words_read += len(words)
        return _all_of(words)

    def _take(self, *wanted: _Piece) -> bool:
        return self._pieces[0] in wanted and bool(self._pieces.popleft())

    def _take_before_operand(self, *wanted: _Piece) -> bool:
        return len(self._pieces) > 1 and self._pieces[1].kind != "close" and self._take(*wanted)


def _pieces(typed: str) -> Iterator[_Piece]:
    for found in _PIECE.finditer(" ".join(typed.split())):
        kind = found.lastgroup or ""
        if kind not in ("phrase", "chunk") or TOKEN.search(fold(found[kind])):
            yield _Piece(kind, found[kind])


def _without(query: Query) -> Query:
    return AllOf(unwanted=(query,)) if query else query


def _all_of(parts: list[Query]) -> Query:
    if len(parts) == 1:
        return parts[0]
    groups = [part if isinstance(part, AllOf) else AllOf((part,)) for part in parts]
    return AllOf(
        tuple(each for group in groups for each in group.wanted),
        tuple(each for group in groups for each in group.unwanted),
    )
