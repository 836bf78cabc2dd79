"""Spells out the abbreviations in a title, in the case that their place calls for."""

import re
from collections.abc import Mapping

from fondsgraph.ingest.aris.plan import Abbreviation
from fondsgraph.ingest.aris.units import Doubt, Unit

PREPOSITIONS = frozenset(
    {"o", "v", "na", "za", "z", "s", "k", "h", "pri", "po", "ob", "med", "pred", "pod", "nad"}
)
_CONJUNCTIONS = ("in", "ter", "ali")
_SHORT_FORM = re.compile(
    r"(?<![\w.])(?:[A-ZČŠŽĆĐ][a-z]?[A-ZČŠŽĆĐ]{1,5}\b|(?:[a-zčšž]{1,4}\. ?)+(?<! )(?= \w))"
)
_ROMAN = re.compile("[IVX]+")


def _key(short: str) -> str:
    return short.replace(" ", "").casefold()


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


def _leaves_case_open(word: str) -> bool:
    """After a noun comes the genitive. After these, it depends on the meaning."""
    return word.lower() in (*PREPOSITIONS, *_CONJUNCTIONS) or word[-1] in ",;:(-–—"
