"""Cuts the text of a date into tokens. Each kind of token has one character, for patterns to match.

n  a number below 100    Y  a year           M  a month's name    I  a date in figures
D  a decade, as 1950s    d  a decade, as 50s X  a year with digits left out
C  century               L  decade           S  season            H T Q  half, third, quarter
a b z  early, mid, late  B A  BCE, CE        !  another calendar  U  undated
-  to                    , & |  a list       F W  from, between   K  bulk
< >  before, after       + =  and later, and earlier              P  the present
~ ?  circa, doubtful     #  not known to us  ( ) ;  themselves    R  see also
E  made, as "written"    G  issued           N  handled later, as "digitised"
%  a number too long for a year, or a sign that one date corrects another
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from fondsgraph.model.archival_dates import words

LAST = -1
"""The value of "last", as in the last quarter."""


class Token(NamedTuple):
    """`value` is a number's or a month's, and negative for a month that depends on the language."""

    kind: str
    text: str
    value: int = 0


def _fold(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _phrases() -> Iterator[tuple[tuple[str, ...], tuple[str, int]]]:
    lists = [(text, kind, 0) for kind, text in words.BY_KIND.items()]
    lists += [(text, "M", number) for number, text in enumerate(words.MONTHS, 1)]
    lists += [(text, "n", number) for number, text in enumerate(words.ORDINALS, 1)]
    lists += [(text, "n", n) for n, text in enumerate(words.ENGLISH_ORDINALS.split(), 5)]
    lists += [(text, "M", -number) for number, text in words.CROATIAN_OR_CZECH.items()]
    centuries = enumerate(words.ITALIAN_CENTURIES.split(), 12)
    lists += [(text, "X", hundreds) for hundreds, text in centuries]
    lists += [(words.LAST, "n", LAST)]
    for text, kind, value in lists:
        for phrase in _fold(text).split():
            yield tuple(phrase.split("_")), (kind, value)


_PHRASES = dict(_phrases())
_LONGEST = max(map(len, _PHRASES))
_OPENING = {phrase[0] for phrase in _PHRASES if len(phrase) > 1}

# Folding would make these the same as other words.
_BEFORE_FOLDING = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=\S) à (?!partir)|\bt/m\b", " to "),
        (r"\b[dD]ès\b", "since"),
        (r"^\W*v\. ?(?=[0-9]{3})", "circa "),
        (r"(?<=[0-9]{3}0)\. ?l(?:éta|etech)\b", "s"),
        (r"\b[бБ]/(?=[дрДР]\b)", "б."),
        (r"(?<=[0-9])T[0-9]{2}:[0-9:.]+(?:Z|[+-][0-9]{2}:[0-9]{2})?", ""),
        # Brackets mark what the archivist supplied, and may stand inside a year.
        (r"(?<=[0-9])\]?\[(?=[0-9?.-]{1,2}\])", ""),
        (r"(?<=\[[0-9]{2})\](?=[0-9]{2})|(?<=\[[0-9])\](?=[0-9]{3})", ""),
        (r"(?<=\[[0-9]{2})\.\.(?=\??\])", "--"),
        (r"(?<=\[[0-9]{3})\.(?=\??\])", "-"),
        (r"\(\?\)", "?"),
        # A day in a year that is one of several says no more than those years.
        (r"(\[[^]]*[0-9]{4}[^]]+[0-9]{4}\??\])-[01][0-9](?:-[0-3][0-9])?(?![0-9])", r"\1"),
        # A year in brackets after another corrects it, or gives it in another calendar.
        (r"(?<=[0-9]{4}) ?\[(?=[0-9]{4})", " recte "),
        (r"(?<![0-9])['’]([2-9])00\b(?!['’])", r" 1\1xx"),  # the Italian '800
        (r"(?<=[0-9IVX])\.?[°ºª]", " "),
        (r"(?<![0-9.])(?<![0-9]\. )([12])\.([0-9]{3})(?![0-9])", r"\1\2"),  # the Spanish 1.905
        # A dash that an export could not encode.
        (r"(?:(?<=[0-9]{4})|(?<=[^\W\d])) \? (?=\w)", "-"),
    )
]
# Most texts have nothing that those patterns look for.
_TIDY = re.compile(r"(?!\W*v\.)(?!.*[0-9](?:T|\. ?l|\.[0-9]))[-–A-Za-z0-9 ,.;]*")
_LEXEME = re.compile(
    r"""(?P<I>[0-9]{4}(?P<mark>[-/.])[0-9]{1,2}(?P=mark)[0-9]{1,2}(?![0-9])
        |[0-9]{1,2}(?P<other>[-/])[0-9]{1,2}(?P=other)[0-9]{4}(?![0-9])
        |[0-9]{8}(?![0-9])|[0-9]{4}[-/](?:0[1-9]|1[0-2])(?![0-9]|\.?[ ]?[0-9])
        |(?:[0-9]{1,2}/|(?<![^\W\d][ ])(?<![^\W\d]\.[ ])(?<![^\W\d]\.)[0-9]{1,2}-)[0-9]{4}(?![0-9]))
    |(?P<D>[0-9]{1,3}0)\.?(?:['’]?s|-?(?:t?ih|t?e(?![a-z]))(?<=[a-z])|er|-?(?:ті|ти|их|х|і|и))
        (?![^\W\d])
    |(?P<X>(?:1[0-9]|20)(?:[0-9](?:[?xu_]|-(?![ ]?[0-9]))|[?xu_][0-9]|[?xu_-]{2}|\?))(?![^\W_])
    |(?P<number>[0-9]+)(?:(?:st|nd|rd|th|eme|ere|er|re|ste|de|te|e|d|-го|-[еаи]|-?og)(?![^\W\d]))?
    |(?P<word>[^\W\d_]+)
    |(?P<sign>\.\.+|--|[^\s.:\[\]'’"«»])""",
    re.VERBOSE,
)
_ROMAN = re.compile(r"(x{0,2})(ix|iv|v?i{0,3})(?:e|eme|er)?")
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_LOOK_ALIKES = str.maketrans("хі", "xi")
_SIGNS = {
    **dict.fromkeys((*"-/‐‑‒–—―−", "--"), "-"),
    **{sign: sign for sign in ",;()&?~+<>"},
    "±": "~",
    "©": "",
}


def tokens_in(text: str) -> list[Token]:
    """The tokens of a text, less the words that change nothing."""
    for pattern, replacement in () if _TIDY.fullmatch(text) else _BEFORE_FOLDING:
        text = pattern.sub(replacement, text)
    lexemes = list(_LEXEME.finditer(_fold(text)))
    tokens: list[Token] = []
    at = 0
    while at < len(lexemes):
        token, length = _word(lexemes, at) if lexemes[at]["word"] else (_figure(lexemes[at]), 1)
        at += length
        if token.kind:
            tokens.append(token)
    return tokens


def kinds_of(tokens: list[Token]) -> str:
    """One character for each token."""
    return "".join([token.kind for token in tokens])


def _figure(lexeme: re.Match[str]) -> Token:
    text = lexeme[0]
    if digits := lexeme["D"]:
        if len(digits) == 2 and text.endswith(("e", "er")) and "-" not in text:
            return Token("n", text, int(digits))  # the French 20e is an ordinal
        return Token("d" if len(digits) == 2 else "D", text, int(digits))
    if digits := lexeme["number"]:
        if len(digits) > 4:
            return Token("%", text)
        return Token("n" if len(digits) < 3 else "Y", digits, int(digits))
    if lexeme["sign"]:
        return Token("P" if text.startswith("..") else _SIGNS.get(text, "#"), text)
    return Token("I" if lexeme["I"] else "X", text)


def _word(lexemes: list[re.Match[str]], at: int) -> tuple[Token, int]:
    """The longest phrase that starts here, and how many lexemes it takes."""
    text = lexemes[at][0]
    reach = lexemes[at : at + _LONGEST + 1] if text in _OPENING else []
    ahead = [(n, m[0]) for n, m in enumerate(reach, 1) if m[0] != "-"]
    for length in range(len(ahead), 1, -1):
        phrase = tuple(word for _, word in ahead[:length])
        if phrase in _PHRASES:
            kind, value = _PHRASES[phrase]
            return Token(kind, " ".join(phrase), value), ahead[length - 1][0]
    following = lexemes[at + 1] if at + 1 < len(lexemes) else None
    if text == "c":
        is_circa = following and (not at or following[0][0].isdigit())
        return Token("~" if is_circa else "C", text), 1
    if number := _roman(lexemes, at, following):
        return Token("n", text, number), 1
    kind, value = _PHRASES.get((text,), ("#", 0))
    return Token(kind, f"{value}xx" if kind == "X" else text, value), 1


def _roman(lexemes: list[re.Match[str]], at: int, following: re.Match[str] | None) -> int:
    lexeme = lexemes[at]
    found = _ROMAN.fullmatch(lexeme[0].translate(_LOOK_ALIKES))
    if not found:
        return 0
    if found[0] in ("i", "v"):  # these are also "and" and "in"
        is_marked = lexeme.string.startswith((".", "-", "/", "–"), lexeme.end())
        is_century = following and _PHRASES.get((following[0],), " ")[0] == "C"
        is_month = at and len(lexemes[at - 1][0]) < 3 and following and len(following[0]) == 4
        if not (is_marked or is_century or (is_month and following and following["number"])):
            return 0
    return 10 * len(found[1]) + _UNITS.index(found[2])
