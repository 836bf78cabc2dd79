"""Writes a seeded table of invented ARHiNET fonds, with the content of the XML corpus."""

import csv
from collections.abc import Iterator
from pathlib import Path

from lxml import etree
from xlsxwriter import Workbook

from benchmarks.arhinet_corpus import fonds_xml

_HEADER = (
    *("ImateljId", "RazinaId", "Signatura", "Naziv", "GodinaOd", "GodinaDo", "Sadrzaj"),
    *("Oznaka/Naziv", "Oznaka/VrstaOstaleOznakeId", "Stvaratelj/StvarateljId"),
    *("Stvaratelj/UlogaId", "Gradja/KomPodvrstaId", "Medij/VrstaMedijaId"),
    *("KolicinaArhivskihJedinica/MjernaJedinicaId", "KolicinaArhivskihJedinica/Kolicina"),
    *("KolicinaTehnickihJedinica/VrstaTehnickeJediniceId", "KolicinaTehnickihJedinica/Kolicina"),
)


def write_table(file: Path, rows: int, per_fonds: int = 1000, seed: int = 1) -> None:
    """A workbook if the name ends in .xlsx, and else CSV."""
    records = _records(rows, per_fonds, seed)
    if file.suffix == ".xlsx":
        with Workbook(file, {"constant_memory": True}) as book:
            sheet = book.add_worksheet()
            for number, record in enumerate(records):
                sheet.write_row(number, 0, record)
    else:
        with file.open("w", encoding="utf-8", newline="") as out:
            csv.writer(out, delimiter=";").writerows(records)


def _records(rows: int, per_fonds: int, seed: int) -> Iterator[list[str]]:
    yield list(_HEADER)
    for holder, start in enumerate(range(0, rows, per_fonds), 1):
        root = etree.fromstring(fonds_xml(holder, min(per_fonds, rows - start), seed))
        for unit in root.iter("{*}RegistraturnaJedinica"):
            cells = {str(name): str(value) for name, value in unit.items()}
            for child in unit:
                name = etree.QName(child).localname
                cells[name] = child.text or ""
                cells |= {f"{name}/{key!s}": str(value) for key, value in child.items()}
            yield [cells.get(name, "") for name in _HEADER]
