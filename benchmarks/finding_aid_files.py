"""Writes a tree of invented units in each format. Titles and texts need no escaping."""

import csv
import io
from collections.abc import Iterator
from itertools import count
from typing import Literal

from lxml import etree

from benchmarks import aes_corpus, hkb_corpus, nsesss_corpus
from benchmarks.finding_aids import Unit
from benchmarks.hkb_corpus import tag
from fondsgraph.ingest.aris.rows import BOX, CLOSED, CONTENT, FONDS, LEVEL, OPENED, SERIES, TITLE
from fondsgraph.schemas.aris import Level


def arhinet(top: Unit, holder: int = 1) -> str:
    """Each unit has its number among its siblings. The format has no boxes."""

    def element(unit: Unit) -> str:
        held = f'ImateljId="{holder}" ' if unit is top else ""
        years = ' GodinaOd="{}" GodinaDo="{}"'.format(*unit.years) if unit.years else ""
        creator = f'<Stvaratelj StvarateljId="{holder}" UlogaId="1"/>' if unit is top else ""
        return (
            f'<RegistraturnaJedinica {held}RazinaId="{(0, 2, 4, 5)[unit.depth]}" '
            f'Signatura="{unit.number}" Naziv="{unit.title}"{years}>{creator}'
            f"{unit.text and tag('Sadrzaj', unit.text)}\n{''.join(map(element, unit.children))}"
            "</RegistraturnaJedinica>\n"
        )

    return f'<ARHiNET xmlns="http://arhinet.arhiv.hr/ARHiNET.xsd">\n{element(top)}</ARHiNET>\n'


def ead(top: Unit, keys: Literal["id", "unitid"] | None = None, eadid: str = "F1") -> str:
    """An `id` counts the components of the file, and a `unitid` is a path of numbers."""
    serial = count(1)

    def description(unit: Unit, number: str) -> str:
        did = tag(
            "did",
            tag("unitid", number) if keys == "unitid" else "",
            tag("unittitle", unit.title),
            '<unitdate normal="{0}/{1}">{0}-{1}</unitdate>'.format(*unit.years)
            if unit.years
            else "",
            f'<container type="box">{unit.box}</container>' if unit.box else "",
            tag("repository", "Exampleton Town Archives") if unit is top else "",
        )
        return did + (unit.text and tag("scopecontent", tag("p", unit.text)))

    def components(parent: Unit, above: str) -> Iterator[str]:
        for unit in parent.children:
            number, level = f"{above}/{unit.number}", ("series", "file", "item")[parent.depth]
            identifier = f' id="ref{next(serial)}"' if keys == "id" else ""
            yield f'\n<c level="{level}"{identifier}>{description(unit, number)}'
            yield from components(unit, number)
            yield "</c>"

    title = tag("filedesc", tag("titlestmt", tag("titleproper", top.title)))
    return (
        f'<ead xmlns="urn:isbn:1-931666-22-9">{tag("eadheader", tag("eadid", eadid), title)}'
        f'<archdesc level="fonds">{description(top, eadid)}'
        f"{tag('dsc', *components(top, eadid))}</archdesc></ead>\n"
    )


def hkb(top: Unit) -> str:
    """An identifier is a path of numbers, as in the example. The institution comes too."""

    def entities(unit: Unit, above: str) -> Iterator[str]:
        key = f"{above}.{unit.number}" if above else "ZB-1"
        place = tag("IdViseJedinice", above) + tag("RedniBroj", unit.number)
        years = zip(("PocetnaGodina", "ZadnjaGodina"), unit.years or (), strict=False)
        yield tag(
            "JedinicaGradje",
            tag("Identifikator", key) + tag("Naziv", unit.title),
            above and tag("HijerarhijskiOdnos", place),
            tag("Opis", unit.text or "Bez opisa."),
            tag("VrijemeNastanka", tag("Razdoblje", "20. stoljeće"), *(tag(*y) for y in years)),
            tag("Razina", "serija" if above else "zbirka"),
            tag("Predmet", "uprava") + tag("Tema", tag("Naziv", "Grad"), tag("RedniBroj", 1)),
            "" if above else tag("Ustanova", tag("Identifikator", "U1"), tag("RedniBroj", 1)),
            tag("DigitalnaDostupnost", "djelomično") + hkb_corpus.entry(),
        )
        for child in unit.children:
            yield from entities(child, key)

    return hkb_corpus.document([hkb_corpus.institution(1), *entities(top, "")])


def aes(top: Unit) -> str:
    """One cover. A record's file is named by its number, and the sheets run on."""
    root = etree.fromstring(aes_corpus.EXAMPLE.read_bytes())
    metadata = next(root.iter("MetadataArchivalPreserv"))
    metadata.set("titleFolderMetadataArchivalPreserv", top.title)
    records, last = [], 0
    for unit in top.children:
        name, sheets = f"11-{unit.number:03}.xml", f"{last + 1}-{last + unit.sheets}"
        records.append(
            etree.Element("Record", nameFileRecord=name, titleRecord=unit.title, pageRecord=sheets)
        )
        last += unit.sheets
    next(root.iter("ArchivalPreserv"))[1:-2] = records
    return etree.tostring(root, encoding="unicode")


def nsesss(top: Unit, originator: int = 1) -> str:
    """One list. An entry is nothing but the identifier of an entity and a decision."""
    decisions = nsesss_corpus.DECISIONS
    entries = [
        nsesss_corpus.entry(unit.entity, tag("Operace", decisions[unit.sheets % len(decisions)]))
        for unit in top.children
    ]
    return nsesss_corpus.list_xml("rozhodnuti-1", 4, originator, 3, entries)


def aris(top: Unit) -> str:
    """A table. It has no numbers: the order of the rows gives the signatures."""
    out, series = io.StringIO(), ""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow((BOX, OPENED, CLOSED, TITLE, CONTENT, LEVEL, FONDS, SERIES))
    for unit in top.walk():
        level = (Level.FONDS, Level.SERIES, Level.FILE, Level.ITEM)[unit.depth]
        series = unit.title if level is Level.SERIES else series
        years = unit.years or ("", "")
        writer.writerow((unit.box, *years, unit.title, unit.text, level, "0001", series))
    return out.getvalue()
