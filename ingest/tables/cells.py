"""Reads a cell as people type it and spreadsheets store it.

A reader gives None for what it cannot read, so that the caller can keep the text and report it.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping

_BLANK = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_INVISIBLE = re.compile("[\u00ad\u200b\ufeff\ufffe\uffff]")
_UNACCENTED = str.maketrans("đł", "dl")
_WHOLE = re.compile(r"'?([+-]?[0-9]{1,18})(?:\.|[.,]0{1,2})?")
_GROUPED_WHOLE = re.compile(r"([1-9])[., ]([0-9]{3})")
_PLAIN_DECIMAL = re.compile(r"([+-]?[0-9]*)(?:[.,]([0-9]*))?")
_GROUPED_DECIMAL = re.compile(
    r"([+-]?[1-9][0-9]{0,2}([ .,'])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?"
)
_THOUSAND_OR_FRACTION = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_CODE_AND_LABEL = re.compile(r"(\S+)\s*(?:[-–:=]\s|\()\s*(.+?)\)?|(.+?)\s*[(\[](\S+)[)\]]")


def tidy(text: str) -> str:
    """One line with single spaces, composed letters and nothing invisible."""
    return unicodedata.normalize("NFC", _BLANK.sub(" ", _INVISIBLE.sub("", text)).strip())


def name_key(text: str) -> str:
    """What is left of a name without its case, accents, spacing and punctuation."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_UNACCENTED)
    return "".join(filter(str.isalnum, letters))


def whole_number(text: str) -> int | None:
    """The number in `12`, `012`, `12.` or `12,0`."""
    match = _WHOLE.fullmatch(tidy(text))
    return int(match[1]) if match else None


def padded_number(text: str, digits: int) -> str | None:
    """A number of fixed width with the zeros that a spreadsheet took off: `920` is `0920`."""
    grouped = _GROUPED_WHOLE.fullmatch(tidy(text))
    number = int(grouped[1] + grouped[2]) if grouped else whole_number(text)
    return None if number is None or number < 0 else f"{number:0{digits}}"


def decimal(text: str) -> str | None:
    """A number with a decimal point and no grouping. A lone comma or point is the decimal mark."""
    text = tidy(text)
    if (plain := _PLAIN_DECIMAL.fullmatch(text)) and text.strip("+-.,"):
        whole, fraction = plain[1] if plain[1].strip("+-") else f"{plain[1]}0", plain[2]
    elif grouped := _GROUPED_DECIMAL.fullmatch(text):
        whole, fraction = grouped[1].replace(grouped[2], ""), grouped[3]
    else:
        return None
    return f"{whole}.{fraction}" if fraction else whole


def may_be_thousands(text: str) -> bool:
    """Whether the mark in a number such as `1.250` could as well group thousands."""
    return bool(_THOUSAND_OR_FRACTION.fullmatch(tidy(text)))


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that starts the decimals in each typed number of a column that leaves no doubt."""
    marks = set()
    for text in map(tidy, set(texts)):
        if "." in (decimal(text) or "") and not may_be_thousands(text):
            marks.add("." if text.rfind(".") > text.rfind(",") else ",")
    return marks.pop() if len(marks) == 1 else None


class Choices:
    """A list of codes, each of which a cell may give by its code, by a label, or by both."""

    def __init__(self, labels: Mapping[str, Iterable[str]]) -> None:
        self._codes = set(labels)
        self._by_name: dict[str, list[str]] = {}
        for code, names in labels.items():
            for key in {name_key(name) for name in (*names, code) if not name.isdecimal()}:
                self._by_name.setdefault(key, []).append(code)

    def matching(self, text: str) -> list[str]:
        """The codes that a cell may mean: none, one, or several that share a label."""
        text = tidy(text)
        if found := self._matching_whole(text):
            return found
        both = _CODE_AND_LABEL.fullmatch(text)
        if not both:
            return []
        first, second = (self._matching_whole(part) for part in both.groups() if part)
        return [code for code in first if code in second]

    def _matching_whole(self, text: str) -> list[str]:
        for code in (text, str(whole_number(text))):
            if code in self._codes:
                return [code]
        return self._by_name.get(name_key(text), [])
