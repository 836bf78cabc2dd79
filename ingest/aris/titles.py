"""Rebuilds a title so that it names the content, its creator and its years, without abbreviations.

Slovene case endings are never guessed: a genitive comes from the archivist or is asked for.
"""

import re
from collections.abc import Mapping

from fondsgraph.ingest.aris.plan import Abbreviation, Plan, title_key
from fondsgraph.ingest.aris.units import Doubt, Unit
from fondsgraph.schemas.aris import UNSAFE_START

_DASH = re.compile(r"(?<![0-9]) [-–—] | [-–—] (?![0-9])|(?<=[^\W\d])[–—](?=[^\W\d])")
_YEAR = re.compile(r"(?<![0-9/])(?:1[0-9]|20)[0-9]{2}(?![0-9])")
_PARTS = re.compile(r"[;:(]")
_WORD = re.compile(r"\w+")
_LONGEST_ABBREVIATION = 4
_COMPANY = "podjetja "

_PREPOSITIONS = frozenset(
    {"o", "v", "na", "za", "z", "s", "k", "h", "pri", "po", "ob", "med", "pred", "pod", "nad"}
)
_CONJUNCTIONS = ("in", "ter", "ali")
_SHORT_FORM = re.compile(
    r"(?<![\w.])(?:[A-ZČŠŽĆĐ][a-z]?[A-ZČŠŽĆĐ]{1,5}\b|(?:[a-zčšž]{1,4}\. ?)+(?<! )(?= \w))"
)
_ROMAN = re.compile("[IVX]+")


class Glossary:
    """What a plan says about words, ready for use on many titles."""

    def __init__(self, plan: Plan) -> None:
        self.genitives = {title_key(name): text for name, text in plan.genitives.items()}
        self.abbreviations = Abbreviations(plan.abbreviations)
        self.dashed = [pair for name in plan.genitives for pair in _joined_words(name)]
        self.names = {
            word.lower(): word for name in plan.genitives for word in _WORD.findall(name)[1:]
        }


class TitleBuilder:
    """Builds the titles of one fonds. `creator` is the genitive of the fonds' creator."""

    def __init__(self, glossary: Glossary, fonds_name: str, creator: str) -> None:
        self._glossary = glossary
        self._fonds_key = title_key(fonds_name)
        self._creator = creator
        self._dashed = [*glossary.dashed, *_joined_words(fonds_name), *_joined_words(creator)]

    def build(self, unit: Unit, school_years: bool) -> str:
        """The unit's title. What a person should look at is noted on the unit."""
        text = self._without_shouting(unit)
        if text.endswith(("...", "…")):
            unit.doubt(Doubt.CUT_SHORT)
        elif re.search(r"[^\W\d_]{5}\.\Z", text):
            text = text[:-1]
        sides = [(text[: dash.start()], text[dash.end() :]) for dash in _DASH.finditer(text)]
        sides = [side for side in sides if not self._is_in_a_name(*side)]
        title = self._with_body(text, sides, unit) if sides else self._with_creator(text, unit)
        if not _names_its_years(text, unit):
            if years := _years(unit.start, unit.end, school_years):
                title = f"{title} {years}"
            else:
                unit.doubt(Doubt.NO_YEARS)
        if UNSAFE_START.match(title):
            unit.doubt(Doubt.UNSAFE_START, title[0])
            return f"Gradivo: {title}"
        return title[0].upper() + title[1:]

    def _without_shouting(self, unit: Unit) -> str:
        text = unit.name
        if not text.isupper() or len(text) <= _LONGEST_ABBREVIATION or UNSAFE_START.match(text):
            return text
        if " " in text:
            unit.doubt(Doubt.CAPITALS)
        known = self._glossary.abbreviations.pattern

        def lowered(match: re.Match[str]) -> str:
            word = match[0].lower()
            return match[0] if known.fullmatch(match[0]) else self._glossary.names.get(word, word)

        return _WORD.sub(lowered, text)

    def _is_in_a_name(self, left: str, right: str) -> bool:
        """Whether a known name has a dash between the same two words, in any grammatical case."""
        words = _words_at_dash(left, right)
        return any(all(map(_same_stem, words, pair)) for pair in self._dashed)

    def _with_body(self, text: str, sides: list[tuple[str, str]], unit: Unit) -> str:
        """`body – content` turns into the content, and then the body in the genitive."""
        expand = self._glossary.abbreviations.expand
        for body, content in [*reversed(sides), *((right, left) for left, right in sides)]:
            if genitive := self._given_genitive(body):
                return f"{expand(content, unit)} {genitive}"
        # A name may have a dash of its own, so the content is what starts with a small letter.
        body, content = next((side for side in sides if side[1][:1].islower()), sides[-1])
        if not content[:1].isupper() and (
            genitive := self._glossary.abbreviations.genitive_of(body)
        ):
            return f"{expand(content, unit)} {expand(genitive, unit)}"
        unit.doubt(Doubt.NO_GENITIVE, body)
        return expand(text, unit)

    def _given_genitive(self, body: str) -> str | None:
        key = title_key(body)
        if genitive := self._glossary.genitives.get(key):
            return genitive
        is_creator = key == self._fonds_key or _is_declined(body, self._creator)
        return self._creator if is_creator else None

    def _with_creator(self, text: str, unit: Unit) -> str:
        """A title that names nobody gets the creator of the fonds."""
        expanded = self._glossary.abbreviations.expand(text, unit)
        words = expanded.split()
        names_somebody = any(word.lstrip('("»„')[:1].isupper() for word in words[1:])
        if ";" in text or (
            not names_somebody and (_PARTS.search(text) or _names_its_years(text, unit))
        ):
            unit.doubt(Doubt.COMPOUND)
        elif names_somebody or text.endswith(("...", "…")):
            pass
        elif not self._creator:
            unit.doubt(Doubt.NO_CREATOR)
        elif self._creator.casefold() not in expanded.casefold():
            if preposition := next((word for word in words if word in _PREPOSITIONS), None):
                unit.doubt(Doubt.PREPOSITION, preposition)
            return f"{expanded} {self._creator}"
        return expanded


class Abbreviations:
    """The abbreviations of a plan. Those with full stops are found in any spacing and case."""

    def __init__(self, meanings: Mapping[str, Abbreviation]) -> None:
        self._meanings = {_key(short): meaning for short, meaning in meanings.items()}
        patterns = [
            f"(?i:{' ?'.join(map(re.escape, re.findall(r'[^. ]+[.]?|[.]', short)))})"
            if "." in short
            else re.escape(short) + r"(?!\w)"
            for short in sorted(meanings, key=len, reverse=True)
        ]
        self.pattern = re.compile(rf"(?<![\w.])(?:{'|'.join(patterns)})")

    def genitive_of(self, name: str) -> str | None:
        """The genitive of a name such as `OŠ Podgora`, where only the abbreviation changes."""
        match = self.pattern.match(name)
        genitive = self._meanings[_key(match[0])].genitive if match else ""
        return f"{genitive} {name[match.end() :].lstrip()}".strip() if match and genitive else None

    def expand(self, text: str, unit: Unit) -> str:
        """The text with all spelt out that can be. The rest is noted on the unit."""

        def spelt_out(match: re.Match[str]) -> str:
            meaning, before = self._meanings[_key(match[0])], text[: match.start()].split()
            if not before:
                full = meaning.nominative
            elif meaning.nominative != meaning.genitive and _leaves_case_open(before[-1]):
                full = ""
            else:
                full = meaning.genitive
            if not full:
                unit.doubt(Doubt.CASE, match[0])
            return (full or match[0]) + " " * text[match.end() : match.end() + 1].isalnum()

        for short in _SHORT_FORM.findall(self.pattern.sub("…", text)):
            if not _ROMAN.fullmatch(short):
                unit.doubt(Doubt.ABBREVIATION, short)
        return self.pattern.sub(spelt_out, text)


def _names_its_years(text: str, unit: Unit) -> bool:
    """A number outside the unit's years is something else, such as that of a plot."""
    years = map(int, _YEAR.findall(text))
    return any((unit.start or year) <= year <= (unit.end or year) for year in years)


def _joined_words(name: str) -> list[tuple[str, str]]:
    """The words on both sides of each dash in a name, with or without spaces round it."""
    dashes = re.finditer("[-–—]", name)
    return [_words_at_dash(name[: dash.start()], name[dash.end() :]) for dash in dashes]


def _words_at_dash(left: str, right: str) -> tuple[str, str]:
    before, after = _WORD.findall(left.casefold()), _WORD.findall(right.casefold())
    return "".join(before[-1:]), "".join(after[:1])


def _is_declined(name: str, genitive: str) -> bool:
    """Whether a genitive that the archivist gave is this very name, but for its endings."""
    words = _WORD.findall(name.casefold())
    forms = _WORD.findall(genitive.casefold().removeprefix(_COMPANY))
    return 0 < len(words) == len(forms) and all(map(_same_stem, words, forms))


def _same_stem(word: str, form: str) -> bool:
    stem = max(len(word) - 1, len(form) - 3, 3)
    return word[:stem] == form[:stem]


def _years(start: int | None, end: int | None, school_years: bool) -> str:
    if not (start and end):
        return f"od leta {start}" if start else f"do leta {end}" if end else ""
    if start == end:
        return f"iz leta {start}"
    if not school_years:
        return f"od leta {start} do leta {end}"
    if end == start + 1:
        return f"v šolskem letu {start}/{end}"
    return f"od šolskega leta {start}/{start + 1} do šolskega leta {end - 1}/{end}"


def _key(short: str) -> str:
    return short.replace(" ", "").casefold()


def _leaves_case_open(word: str) -> bool:
    """After a noun comes the genitive. After these, it depends on the meaning."""
    return word.lower() in (*_PREPOSITIONS, *_CONJUNCTIONS) or word[-1] in ",;:(-–—"
