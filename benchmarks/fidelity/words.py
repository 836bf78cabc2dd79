"""Looks for each word and attribute of a source unit in the same unit of the written EAD."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from unicodedata import normalize
from urllib.parse import unquote

from lxml import etree

Element = etree._Element

MAY_GO = {
    *("actuate", "show", "linktype"),  # how a link opens
    *("render", "altrender", "althead", "placement", "tpattern"),  # type and layout
    *("align", "char", "charoff", "colsep", "colwidth", "frame", "pgwide", "rowsep", "valign"),
    *("encodinganalog", "relatedencoding"),  # the same field in another standard
    "audience",  # what is public needs no mark
}
"""Attributes that need not be written. So may an `id` but that of a unit, and `xlink:type`."""
DEFAULTS = {("era", "ce"), ("calendar", "gregorian")}
"""What a date means without these attributes."""

_COMPONENT = re.compile(r"c(?:0[1-9]|1[0-2])?")
_WORD = re.compile(r"[^\W_]+")
_HTML_TAG = re.compile(r"</?[A-Za-z][^<>]*>")
_IN_ALTRENDER = re.compile(r"\{([^={}]+)=([^{}]*)\}")
_XLINK_TYPE = "{http://www.w3.org/1999/xlink}type"
_EAD3 = "{http://ead3.archivists.org/schema/}"
# A heading may be written as a label, and a link in the text as an address.
_WORDED = ("label", "title", "href")


@dataclass
class Losses:
    """`lost` counts by element, or by element and attribute, and `examples` has one of each."""

    seen: Counter[str] = field(default_factory=Counter)
    lost: Counter[tuple[str, str]] = field(default_factory=Counter)
    examples: dict[tuple[str, str], str] = field(default_factory=dict)

    def lose(self, what: str, where: str, example: str, count: int = 1) -> None:
        """Note that some words, attributes, units or values are not there."""
        self.lost[what, where] += count
        self.examples.setdefault((what, where), example)

    def add(self, other: "Losses") -> None:
        """Take in those of another file."""
        self.seen += other.seen
        self.lost += other.lost
        self.examples = other.examples | self.examples

    def total(self, what: str) -> int:
        """How many are lost, wherever that is."""
        return sum(count for (kind, _), count in self.lost.items() if kind == what)


class _FindingAid:
    """Its units in the order of the file, each with the elements that are its own."""

    def __init__(self, archdesc: Element) -> None:
        self.units: list[list[Element]] = []
        self.depths: list[int] = []
        self.internal: set[Element] = set()
        self._by_id: dict[str, tuple[list[Element], Element]] = {}
        if any(map(_is_internal, archdesc.iterancestors())):
            self.internal.add(archdesc)
        pending: list[tuple[Element, list[Element], int]] = [(archdesc, [], 0)]
        while pending:
            element, unit, depth = pending.pop()
            if element is archdesc or _is_component(element.tag):
                unit, depth = [], depth + 1
                self.units.append(unit)
                self.depths.append(depth)
            unit.append(element)
            if _is_internal(element) or element.getparent() in self.internal:
                self.internal.add(element)
            if key := element.get("id"):
                self._by_id.setdefault(key, (unit, element))
            pending += [(child, unit, depth) for child in reversed(element)]

    def join_wrapper(self) -> None:
        """Take the archdesc and its only component for one unit, as the German portal means it."""
        inner = self.units.pop(1)
        self.units[0] += inner
        self.depths = [1, *(depth - 1 for depth in self.depths[2:])]
        for key, (unit, element) in self._by_id.items():
            self._by_id[key] = self.units[0] if unit is inner else unit, element

    def attributes(self, element: Element) -> Iterator[tuple[str, str]]:
        """Names and plain values. A pointer is known by what it points to, as ids may change."""
        for key, given in element.items():
            name, value = _name(key), normalize("NFC", " ".join(str(given).split()))
            if not value or key == _XLINK_TYPE:
                continue
            if name == "target" and value in self._by_id:
                value = f"unit {self._numbers[id(self._by_id[value][0])]}"
            elif name == "parent" and value in self._by_id:
                parent = self._by_id[value][1]  # a container, or a component that has one
                value = " ".join(_words(_all_text(next(parent.iter("{*}container"), parent))))
            yield name, (unquote(value) if "%" in value else value).casefold()

    @cached_property
    def _numbers(self) -> dict[int, int]:
        return {id(unit): number for number, unit in enumerate(self.units)}


def compare_words(source: Element, written: Element, losses: Losses) -> None:
    """Count what is public in one `archdesc`, and what of that the other lacks."""
    theirs, ours = _FindingAid(source), _FindingAid(written)
    for public, same in _same_units(theirs, ours, losses):
        _find_words(public, same, losses)
        _find_attributes(theirs, public, ours, same, losses)


def compare_public_words(source: Element, written: Element, losses: Losses) -> None:
    """The same for the words alone, where the written file leaves out the internal units."""
    theirs = _FindingAid(source)
    for unit in theirs.units[1:]:
        if unit[0] in theirs.internal and (parent := unit[0].getparent()) is not None:
            parent.remove(unit[0])
    theirs = _FindingAid(source) if theirs.internal else theirs
    for public, same in _same_units(theirs, _FindingAid(written), losses):
        _find_words(public, same, losses)


def _same_units(
    theirs: _FindingAid, ours: _FindingAid, losses: Losses
) -> Iterator[tuple[list[Element], list[Element]]]:
    if len(theirs.units) == len(ours.units) + 1 and theirs.depths.count(2) == 1:
        theirs.join_wrapper()
    losses.seen["units"] += len(theirs.units)
    if theirs.depths != ours.depths:
        example = f"{len(theirs.units)} became {len(ours.units)}"
        losses.lose("units", "another hierarchy", example, len(theirs.units))
        return
    for unit, same in zip(theirs.units, ours.units, strict=True):
        # The product withholds by more marks than `audience`, and then writes that one.
        yield [element for element in unit if element not in theirs.internal], same


def _find_words(unit: list[Element], written: list[Element], losses: Losses) -> None:
    texts = [text for element in written for text in _own_texts(element)]
    there = set(_words(" ".join(texts)))
    losses.seen["words"] += len(wanted := _words(" ".join(t for e in unit for t in _own_texts(e))))
    if there.issuperset(wanted):
        return
    there.update(_words("".join(_all_text(e) + " " for e in written if _is_running_text(e))))
    for element in written:
        there.update(_words(" ".join(str(v) for k, v in element.items() if _name(k) in _WORDED)))
        there.update(_words(" ".join(v for _, v in _extras(element.get("altrender", "")))))
    for element in unit:
        for text in _own_texts(element):
            # HTML that came as text becomes markup.
            for word in _words(html.unescape(_HTML_TAG.sub(_addresses_in, text))):
                if word not in there and not _is_part_of_word(word, element, there):
                    losses.lose("words", _path(element), f"{word!r}, line {element.sourceline}")


def _is_part_of_word(piece: str, element: Element, there: set[str]) -> bool:
    """Whether markup cuts a word, as in `19<emph>th</emph>`, that is written whole."""
    around = (each for each in (element, element.getparent()) if each is not None)
    return any(
        word in there and word not in _words(" ".join(map(str, each.itertext())))
        for each in filter(_is_running_text, around)
        for word in _words(_all_text(each))
        if piece in word
    )


def _find_attributes(
    theirs: _FindingAid,
    unit: list[Element],
    ours: _FindingAid,
    written: list[Element],
    losses: Losses,
) -> None:
    there = {pair for element in written for pair in ours.attributes(element)}
    there.update([pair for name, value in there if name == "altrender" for pair in _extras(value)])
    for element in unit:
        for name, value in theirs.attributes(element):
            is_local_id = name == "id" and not _is_component(element.tag) and element is not unit[0]
            if name in MAY_GO or is_local_id or (name, value) in DEFAULTS:
                continue
            losses.seen["attributes"] += 1
            if (name, value) not in there and not _is_renamed(element, value, there):
                example = f"{value!r}, line {element.sourceline}"
                losses.lose("attributes", f"{_name(element.tag)}/@{name}", example)


def _extras(altrender: str) -> Iterator[tuple[str, str]]:
    """What EAD 2002 has no attribute for, as `{daotype=derived}` or `{part.type=last; first}`."""
    for name, values in _IN_ALTRENDER.findall(altrender):
        owner, _, own = name.rpartition(".")
        yield own, values
        yield from ((own, value) for value in values.split("; ") if owner)


def _is_renamed(element: Element, value: str, there: set[tuple[str, str]]) -> bool:
    """EAD3 has other names for its attributes, and one for each end of a `normal`."""
    return element.tag.startswith(_EAD3) and any(
        value == other or (name == "normal" and value in other.split("/")) for name, other in there
    )


def _own_texts(element: Element) -> list[str]:
    return [text for text in (element.text, *[child.tail for child in element]) if text]


def _all_text(element: Element) -> str:
    return "".join(map(str, element.itertext()))


def _is_running_text(element: Element) -> bool:
    return len(element) > 0 and (
        any(map(str.strip, _own_texts(element))) or _name(element.tag) in ("p", "unittitle")
    )


def _words(text: str) -> list[str]:
    return _WORD.findall(normalize("NFC", text))


def _addresses_in(tag: re.Match[str]) -> str:
    return " ".join(["", *re.findall(r"""href=["']([^"']*)""", tag[0]), ""])


def _is_internal(element: Element) -> bool:
    return element.get("audience", "external").strip().lower() != "external"


def _path(element: Element) -> str:
    parent = element.getparent()
    return f"{'' if parent is None else _name(parent.tag)}/{_name(element.tag)}"


@cache
def _is_component(tag: str) -> bool:
    return bool(_COMPONENT.fullmatch(tag.rpartition("}")[2]))


@cache
def _name(tag: str) -> str:
    return "c" if _is_component(tag) else tag.rpartition("}")[2]
