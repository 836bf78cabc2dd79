"""What the number formats of an XLSX file say of its cells. The loading library drops them."""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from typing import Literal
from xml.parsers import expat

Showing = Literal["percentage", "day-and-month", "month"] | int
"""What a format shows. A number is the width that it pads a whole number to with zeros."""

_BUILT_IN = {"9": "0%", "10": "0.00%", "16": "d-mmm", "17": "mmm-yy"}
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general')


@dataclass(frozen=True, slots=True)
class Formats:
    """`styles` has the telling ones by their index, and `sheets` each sheet's name by its part.

    `is_uncalculated` says that the program which wrote the file left its formulas to be worked out.
    """

    styles: dict[str, Showing] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)
    counts_from_1904: bool = False
    is_uncalculated: bool = False


def read_formats(archive: zipfile.ZipFile) -> Formats:
    """Those of an XLSX file. An ODS file has none. Raises ValueError or ExpatError if damaged."""
    styles = _elements(archive, "xl/styles.xml")
    codes = _BUILT_IN | {
        each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.get("numFmts", ())
    }
    showings = (_showing(codes.get(xf.get("numFmtId", ""), "")) for xf in styles.get("cellXfs", ()))
    book = _elements(archive, "xl/workbook.xml")
    parts = {
        each.get("Id"): posixpath.normpath(posixpath.join("/xl", each.get("Target", "")))[1:]
        for each in _elements(archive, "xl/_rels/workbook.xml.rels").get("Relationships", ())
    }
    return Formats(
        {str(index): showing for index, showing in enumerate(showings) if showing},
        {parts.get(s.get("id"), "").lower(): s.get("name", "") for s in book.get("sheets", ())},
        any(each.get("date1904") in ("1", "true") for each in book.get("workbook", ())),
        any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.get("workbook", ())),
    )


def new_parser() -> expat.XMLParserType:
    """A parser for a part of a workbook, which has no use for entities."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = _refuse_entity
    return parser


def _refuse_entity(*_: object) -> None:
    raise ValueError("it declares an XML entity")


def _elements(archive: zipfile.ZipFile, part: str) -> dict[str, list[dict[str, str]]]:
    """The attributes of each element of a part, by the name of its parent. Prefixes are dropped."""
    found: dict[str, list[dict[str, str]]] = {}
    path = [""]

    def start(tag: str, attributes: dict[str, str]) -> None:
        own = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        found.setdefault(path[-1], []).append(own)
        path.append(tag.rpartition(":")[2])

    if part in archive.namelist() and archive.getinfo(part).file_size:
        parser = new_parser()
        parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
        with archive.open(part) as stream:
            parser.ParseFile(stream)
    return found


def _showing(code: str) -> Showing | None:
    signs = _LITERAL.sub("", code.lower()).partition(";")[0]
    if "%" in signs:
        return "percentage"
    if padded := re.fullmatch("#*(0[0#]{1,29})", signs):
        return len(padded[1])
    shown = set("dmyh").intersection(signs)
    return "day-and-month" if shown == {"d", "m"} else "month" if shown == {"m", "y"} else None
