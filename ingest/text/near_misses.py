"""Works out what a text that is no value of its type was meant to be."""

import re
from collections.abc import Callable
from difflib import get_close_matches
from functools import cache, partial
from typing import NamedTuple
from unicodedata import normalize

from fondsgraph.ingest.text.mojibake import readings
from fondsgraph.model.findings import LANGUAGES
from fondsgraph.ontology.code_lists import CodeList
from fondsgraph.schemas.lexical import canonical

_LONGEST = 200
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\xad]")
_GROUPED = r"[1-9][0-9]{0,2}(?P<group>[ .,'’])[0-9]{3}(?:(?P=group)[0-9]{3})*"
_NUMBER = re.compile(
    rf"(?P<sign>[+-]?)(?P<whole>[0-9]*|{_GROUPED})(?:(?P<point>[.,])(?P<fraction>[0-9]*))?"
)
_THOUSANDS_OR_FRACTION = re.compile(r"([+-]?[1-9][0-9]{0,2})[.,]([0-9]{3})")
_WITH_WORD = re.compile(r"(.*[0-9])\.? ?[^\W\d]+\.?")
_TIME = (
    r"\.?(?:[ T]+(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?P<second>:[0-9]{2}[0-9.]*)?"
    r" ?(?P<zone>\S*))?"
)
_TWO_NUMBERS = r"(?P<a>[0-9]{1,2})(?P<mark>[./-]) ?(?P<b>[0-9]{1,2})"
_YEAR_FIRST = re.compile(rf"(?P<year>[0-9]{{4}})[./-] ?{_TWO_NUMBERS}{_TIME}")
_YEAR_LAST = re.compile(rf"{_TWO_NUMBERS}(?P=mark) ?(?P<year>[0-9]{{4}}){_TIME}")
_MONTH = re.compile(r"([0-9]{1,2})[./-] ?([0-9]{4})\.?")
_TRUTH = dict.fromkeys(("yes", "da", "ano", "так"), "true") | dict.fromkeys(
    ("no", "ne", "ні"), "false"
)


class Guess(NamedTuple):
    """The readings of a text, the likeliest first. It is `certain` if there can be no other."""

    readings: tuple[str, ...] = ()
    certain: bool = False
    certain_if_day_first: bool = False


def guess_value(text: str, kind: str, codes: CodeList | None = None) -> Guess:
    """What was meant by a text that is no value of this kind, or no code of this list."""
    if len(text) > _LONGEST:
        return Guess()
    if codes:
        return _code(text, codes)
    return _GUESSERS[kind](as_seen(text)) if kind in _GUESSERS else Guess()


def dotted_date_order(text: str) -> str | None:
    """`day` or `month`, whichever must stand first in a date such as 31.12.2015."""
    match = _YEAR_LAST.fullmatch(as_seen(text))
    if match is None or match["mark"] != ".":
        return None
    return "day" if int(match["a"]) > 12 else "month" if int(match["b"]) > 12 else "either"


def as_seen(text: str) -> str:
    """The text without what a reader cannot see: odd spaces, and accents that stand apart."""
    return " ".join(_INVISIBLE.sub("", normalize("NFC", text)).replace("−", "-").split())


def _of(datatypes: tuple[str, ...], *texts: str, certain: bool = True) -> Guess:
    valid = tuple(dict.fromkeys(t for t in texts if any(canonical(t, d) for d in datatypes)))
    return Guess(valid, certain and len(valid) == 1)


def _number(datatype: str, text: str) -> Guess:
    if match := _THOUSANDS_OR_FRACTION.fullmatch(text):
        fraction = f"{match[1]}.{match[2]}"
        return _of((datatype,), _whole(fraction, datatype), match[1] + match[2], certain=False)
    match = _NUMBER.fullmatch(text)
    if match and (match["point"] != match["group"] or not match["group"]):
        whole = match["sign"] + re.sub("[^0-9]", "", match["whole"])
        number = f"{whole}.{match['fraction']}" if match["fraction"] else whole
        return _of((datatype,), _whole(number, datatype))
    return _without_word(partial(_number, datatype), text)


def _whole(number: str, datatype: str) -> str:
    return re.sub(r"\.0+$", "", number) if datatype == "integer" else number


def _without_word(guess: Callable[[str], Guess], text: str) -> Guess:
    """`1992. godine` or `0,3 m`. The word may matter, so nothing is certain."""
    match = _WITH_WORD.fullmatch(text)
    return Guess(guess(match[1]).readings) if match else Guess()


def _date(datatypes: tuple[str, ...], text: str) -> Guess:
    if (bare := _of(datatypes, text.removesuffix("."))).readings:
        return bare
    if match := _MONTH.fullmatch(text):
        return _of(datatypes, f"{match[2]}-{match[1]:0>2}")
    if match := re.fullmatch(r"([0-9]{4})[./-] ?([0-9]{1,2})\.?", text):  # 2010/11 may be two years
        return _of(datatypes, f"{match[1]}-{match[2]:0>2}", certain=False)
    if re.fullmatch("[0-9]{8}", text):
        return _of(datatypes, f"{text[:4]}-{text[4:6]}-{text[6:]}", certain=False)
    if match := _YEAR_FIRST.fullmatch(text):
        orders, certain = [("a", "b")], True
    elif match := _YEAR_LAST.fullmatch(text):
        # With full stops the month does not come first by any custom: that is a slip of some kind.
        orders, certain = [("b", "a"), ("a", "b")], dotted_date_order(text) != "month"
    else:
        return _without_word(partial(_date, datatypes), text)
    days = [f"{match['year']}-{match[month]:0>2}-{match[day]:0>2}" for month, day in orders]
    if match["hour"]:
        if "dateTime" not in datatypes:
            return _of(datatypes, *days, certain=False)
        time = f"T{match['hour']:0>2}:{match['minute']}{match['second'] or ':00'}{match['zone']}"
        days = [day + time for day in days]
    guess = _of(datatypes, *days, certain=certain)
    return guess._replace(certain_if_day_first=len(guess.readings) > 1 and match["mark"] == ".")


def _boolean(text: str) -> Guess:
    word = text.lower()
    return _of(("boolean",), _TRUTH.get(word, word), certain=word not in _TRUTH)


def _digits(text: str) -> Guess:
    digits = text.replace(" ", "")
    return Guess((digits,), True) if re.fullmatch("[0-9]+", digits) else Guess()


def _url(text: str) -> Guess:
    return Guess((f"https://{text}",)) if re.fullmatch(r"www\.\S+", text) else Guess()


def _code(text: str, codes: CodeList) -> Guess:
    spellings = {as_seen(text), *(as_seen(garbling.original) for garbling in readings(text))}
    if (number := _number("integer", as_seen(text))).certain:
        spellings.add(canonical(number.readings[0], "integer") or "")
    folded = {spelling.casefold() for spelling in spellings}
    if same := tuple(code for code in codes.concepts if code.casefold() in folded):
        return Guess(same, len(same) == 1)
    word = as_seen(text).casefold()
    words = {code.casefold(): code for code in codes.concepts if not code.isdigit()}
    close = (words[match] for match in get_close_matches(word, words, 1, 0.75))
    return Guess(tuple(_codes_by_label(codes).get(word, close)))


@cache
def _codes_by_label(codes: CodeList) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for code, concept in codes.concepts.items():
        for label in {codes.label(concept, lang).casefold() for lang in LANGUAGES}:
            found.setdefault(label, []).append(code)
    return found


_GUESSERS: dict[str, Callable[[str], Guess]] = {
    "integer": partial(_number, "integer"),
    "decimal": partial(_number, "decimal"),
    "boolean": _boolean,
    "date": partial(_date, ("date",)),
    "date-time": partial(_date, ("dateTime",)),
    "date-or-time": partial(_date, ("date", "dateTime")),
    "partial-date": partial(_date, ("gYear", "gYearMonth", "date")),
    "digits": _digits,
    "url": _url,
}
