"""The physical description of a unit, and the shelf length in it."""

import re
from collections.abc import Iterable
from decimal import Decimal

from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.text import line
from fondsgraph.ingest.ead.tree import Tag
from fondsgraph.schemas import ead
from fondsgraph.schemas.lexical import canonical

EXTENT = ead.PHYSICAL_NOTES["extent"]

_NUMBER = re.compile(r"[0-9][0-9 .,]*")
_DECIMAL_COMMA = re.compile(r"[0-9]+,[0-9]{1,2}")
# Three digits after a comma may be thousands or decimals, so no length is read from them.
_LENGTH = re.compile(
    r"(?P<number>[0-9]{1,9}(?:\.[0-9]{1,6}|,[0-9]{1,2})?)\s?"
    r"(?:(?P<feet>lin(?:ear|\.)\s?f(?:ee|oo)?t)|linear[\s_]?met(?:re|er)s?|mètres? linéaires?"
    r"|lfd?\.? ?m(?:eter)?|strekkende meter|d/m|bm|t\.? ?m)\b",
    re.IGNORECASE,
)
_METRES_IN_A_FOOT = Decimal("0.3048")


def read_physdesc(to: Statements, tag: Tag) -> None:
    """A physdesc: by its parts if it has nothing else, and otherwise as one text."""
    parts = tag.named(*ead.PHYSICAL_NOTES)
    if tag.has_own_text() or len(parts) < len(tag.children):
        to.add_text(EXTENT, line(tag))
        return
    tag.carried = True
    for part in parts:
        read_physical_note(to, part)


def read_physical_note(to: Statements, tag: Tag) -> None:
    """An extent, physfacet or dimensions. A bare number gets its unit."""
    text = line(tag)
    if _NUMBER.fullmatch(text):
        text = f"{text} {tag.take('unit') or tag.take('type')}".strip()
    to.add_text(ead.PHYSICAL_NOTES[tag.name], text)


def read_structured(to: Statements, tag: Tag) -> None:
    """EAD3's physdescstructured."""
    tag.carried = True
    for quantity in tag.named("quantity"):
        if _DECIMAL_COMMA.fullmatch(text := line(quantity)):
            fault = quantity.warning("ead-value-read-as", "quantity", text, text.replace(",", "."))
            to.document.faults.append(fault)
    amount = " ".join(line(part) for part in tag.named("quantity", "unittype")).strip()
    notes = filter(None, map(line, tag.named("descriptivenote")))
    to.add_text(EXTENT, " ".join([amount, *(f"({note})" for note in notes)]).strip())
    for part in tag.named("physfacet", "dimensions"):
        read_physical_note(to, part)


def linear_metres(extents: Iterable[str]) -> str | None:
    """The shelf length, if just one of the extents starts with one. Several may overlap."""
    lengths = [match for extent in extents if (match := _LENGTH.match(extent))]
    if len(lengths) != 1:
        return None
    number = Decimal(lengths[0]["number"].replace(",", "."))
    metres = number * _METRES_IN_A_FOOT if lengths[0]["feet"] else number
    return canonical(f"{metres:f}", "decimal")
