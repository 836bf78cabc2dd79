"""Reads the physical description of a unit, and works out its shelf length."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from fondsgraph.ingest.ead import names, qualifiers
from fondsgraph.ingest.ead.shelf_length import (
    Length,
    Unread,
    is_unit_of_length,
    length_in,
    one_of,
    takes_no_shelf,
)
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.terms import typed
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.lexical import canonical

ELEMENTS = {"physdesc", "physdescstructured", *ead.PHYSICAL_NOTES}

_EXTENT = ead.PHYSICAL_NOTES["extent"]
_NUMBER = re.compile(r"[.,]?[0-9][0-9 .,/]*")
_DECIMAL_COMMA = re.compile(r"[0-9]+,[0-9]{1,2}")
_WHOLE, _PART = "whole", "part"


@dataclass(frozen=True, slots=True)
class _Extent:
    """One text. Those of one `group` describe the same records, and its `coverage` may be empty."""

    tag: Tag
    text: str
    length: Length | Unread | None
    group: Tag
    coverage: str


class Extents:
    """The extents of one unit. Only the public ones count towards its shelf length."""

    def __init__(self, unit: Statements) -> None:
        self._unit = unit
        self._extents: list[_Extent] = []

    def read(self, to: Statements, tag: Tag, within: Tag) -> None:
        """State one of the ELEMENTS, which is a child of `within`."""
        group, coverage, first = tag, _coverage(tag), len(to.stated)
        if within.name == "physdescset":
            if within.attributes.get("parallel") in ("true", "1"):
                group, coverage = within, _coverage(within) or coverage
            elif _coverage(within) == _PART or not coverage:
                coverage = _PART
        if tag.name == "physdescstructured":
            texts = _read_structured(to, tag)
        else:
            texts = _read_physdesc(to, tag) if tag.name == "physdesc" else _read_note(to, tag)
        _keep_together(to, tag, within, first)
        for source, text in texts:
            # The Czech profile's quantities are written by programs.
            length = length_in(text, source.name == "physdescstructured" and text.endswith(" bm"))
            if to is not self._unit:
                if not (tag.internal and coverage == _PART):
                    continue
                length = None
            self._extents.append(_Extent(source, text, length, group, coverage))

    def state_length(self) -> None:
        """State the length of the whole unit, or say why there is none."""
        if not (self._extents and any(extent.length for extent in self._extents)):
            return
        wholes = [extent for extent in self._extents if extent.coverage != _PART]
        marked = [extent for extent in wholes if extent.coverage == _WHOLE and extent.length]
        if not wholes or (len(wholes) < len(self._extents) and all(map(_is_digital, wholes))):
            metres = self._sum_of_parts()
        else:
            metres = self._length_of(marked or wholes)
        if isinstance(metres, Decimal):
            text = canonical(f"{metres:f}", "decimal")
            assert text is not None
            self._unit.add(v.LINEAR_METRES, typed(text, "decimal"))
        elif metres in (None, Unread.PART):
            self._unit.document.not_carried["shelf length of only a part"] += 1

    def _sum_of_parts(self) -> Decimal | Unread | None:
        groups: dict[Tag, list[_Extent]] = {}
        for extent in self._extents:
            groups.setdefault(extent.group, []).append(extent)
        lengths = [
            self._length_of(group)
            for group in groups.values()
            if any(extent.length for extent in group) or not any(map(_is_digital, group))
        ]
        metres = [each for each in lengths if isinstance(each, Decimal)]
        unread = [each for each in lengths if not isinstance(each, Decimal)]
        return unread[0] if unread else sum(metres, Decimal(0))

    def _length_of(self, extents: list[_Extent]) -> Decimal | Unread | None:
        """The one length of extents that all describe the same records."""
        faults = self._unit.document.faults
        measured = [extent for extent in extents if extent.length not in (None, Unread.PART)]
        # ArchivesSpace's summary of the containers may give the length of each kind.
        measured = [extent for extent in measured if not _is_summary(extent.tag)] or measured
        for extent in measured:
            if isinstance(extent.length, Unread):
                faults.append(
                    extent.tag.warning(extent.length.value, extent.tag.written, extent.text)
                )
                return extent.length
        lengths = [extent.length for extent in measured if isinstance(extent.length, Length)]
        if not lengths:
            return None
        groups = {extent.group for extent in measured if extent.coverage == _WHOLE}
        if length := one_of(lengths, may_repeat=len(groups) == len(measured)):
            return length.metres
        tag, texts = measured[0].tag, "; ".join(extent.text for extent in measured)
        faults.append(tag.warning("ead-lengths-differ", tag.written, texts))
        return Unread.UNCLEAR


def _keep_together(to: Statements, tag: Tag, within: Tag, first: int) -> None:
    """The parts of one physdesc speak of the same things: these prints are sepia."""
    tag.kept, values = True, to.stated[first:]
    if not values or (len(values) == 1 and _is_bare(tag)):
        return
    physdesc = _as_physdesc(tag, within)
    found = qualifiers.qualifiers_in(physdesc, physdesc.given)
    found.values = values
    qualifiers.state(to, found, physdesc)


def _is_bare(tag: Tag) -> bool:
    """Whether it is one text, with no attribute that says anything."""
    if tag.taken or "altrender" in tag.attributes or tag.name not in ELEMENTS:
        return False
    return names.DISPLAY_ATTRIBUTES.issuperset(tag.attributes) and (
        not tag.children
        or (len(tag.children) == 1 and not tag.has_own_text() and _is_bare(tag.children[0]))
    )


def _as_physdesc(tag: Tag, within: Tag) -> Tag:
    """The physdesc of EAD 2002 that says the same."""
    if tag.name == "physdesc":
        return tag
    if tag.name != "physdescstructured":
        return Tag(
            "physdesc", tag.written, tag.line, tag.internal, {}, children=[replace(tag, tail="")]
        )
    amount = replace(tag, children=tag.named("quantity", "unittype", "descriptivenote"))
    attributes = amount.inner_attributes(with_taken=True)
    extent = Tag("extent", "extent", tag.line, tag.internal, attributes, _amount(tag)[1])
    rest = [replace(child, tail="") for child in tag.children if child not in amount.children]
    shared = within.attributes if within.name == "physdescset" else {}
    attributes = {f"physdescset.{name}": value for name, value in shared.items()} | tag.given
    return Tag(
        "physdesc", tag.written, tag.line, tag.internal, attributes, children=[extent, *rest]
    )


def _coverage(tag: Tag) -> str:
    """EAD 2002 has no coverage, so ArchivesSpace puts it in altrender."""
    words = f"{tag.attributes.get('coverage', '')} {tag.attributes.get('altrender', '')}".lower()
    return next((word for word in words.split() if word in (_WHOLE, _PART)), "")


def _is_summary(tag: Tag) -> bool:
    return tag.attributes.get("altrender") == "carrier"


def _is_digital(extent: _Extent) -> bool:
    return extent.length is None and takes_no_shelf(extent.text)


def _read_physdesc(to: Statements, tag: Tag) -> list[tuple[Tag, str]]:
    """By its parts if it has nothing else, and otherwise as one text. Gives its extents."""
    parts = tag.named(*ead.PHYSICAL_NOTES)
    if not tag.has_own_text():
        found = [extent for part in parts for extent in _read_note(to, part, tag)]
        rest = line(tag, without=parts)
        if any(map(str.isalnum, rest)):
            to.add_text(ead.PHYSICAL_NOTES["physfacet"] if parts else _EXTENT, rest)
            found += [] if parts else [(tag, rest)]
        return found
    for part in parts:
        unit = part.attributes.get("unit", "")
        if _NUMBER.fullmatch(part.text.strip()) and unit.lower() not in part.tail.lower():
            part.text = f"{part.text.rstrip()} {part.take('unit')}"
    text = _with_label(line(tag), tag)
    to.add_text(_EXTENT, text)
    sizes = [part for part in parts if part.name != "extent"]
    return [(tag, line(tag, without=sizes) if sizes else text)]


def _read_note(to: Statements, tag: Tag, physdesc: Tag | None = None) -> list[tuple[Tag, str]]:
    """An extent, physfacet or dimensions. A number gets its unit, and a size says what it is of."""
    inner = tag.named("dimensions")
    if inner and not tag.has_own_text() and len(inner) == len(tag.children):
        unit = tag.take("unit")
        for each in inner:
            each.attributes = {"unit": unit, **each.attributes} if unit else each.attributes
            _read_note(to, each)
        return []
    text = line(tag)
    is_number = bool(_NUMBER.fullmatch(text))
    unit = tag.attributes.get("unit", "")
    if unit and (is_number or (text[-1:].isdigit() and unit.lower() not in text.lower())):
        text = f"{text} {tag.take('unit')}"
    elif is_number and tag.name == "extent":
        text = _with_label(_with_label(text, tag), physdesc or tag)
        text = f"{text} {tag.take('type')}".strip() if _NUMBER.fullmatch(text) else text
    if is_number and tag.name != "extent" and (kind := tag.take("type")):
        text = f"{kind.lower().replace('_', ' ') if kind.isupper() else kind} {text}"
    to.add_text(ead.PHYSICAL_NOTES[tag.name], text)
    return [(tag, text)] if text and tag.name == "extent" else []


def _with_label(text: str, tag: Tag) -> str:
    """A bare number with the label that says it is a length."""
    if _NUMBER.fullmatch(text) and is_unit_of_length(tag.attributes.get("label", "")):
        return f"{tag.take('label').rstrip(' :')}: {text}"
    return text


def _read_structured(to: Statements, tag: Tag) -> list[tuple[Tag, str]]:
    """EAD3's physdescstructured."""
    tag.carried = True
    for quantity in tag.named("quantity"):
        if _DECIMAL_COMMA.fullmatch(text := line(quantity)):
            fault = quantity.warning("ead-value-read-as", "quantity", text, text.replace(",", "."))
            to.document.faults.append(fault)
    amount, text = _amount(tag)
    to.add_text(_EXTENT, text)
    for part in tag.named("physfacet", "dimensions"):
        _read_note(to, part)
    return [(tag, amount)] if amount else []


def _amount(structured: Tag) -> tuple[str, str]:
    """The quantity with its unit, and that with any notes."""
    amount = " ".join(line(part) for part in structured.named("quantity", "unittype")).strip()
    notes = filter(None, map(line, structured.named("descriptivenote")))
    return amount, " ".join([amount, *(f"({note})" for note in notes)]).strip()
