"""Invented AES covers of any size, made from the example."""

import random
from pathlib import Path

from lxml import etree

from fondsgraph import examples

RECORDS_PER_COVER = 100
EXAMPLE = Path(examples.__file__).parent / "data" / "aes-council-minutes.xml"
_KINDS = ("Наказ", "Протокол", "Звіт", "Лист", "Акт", "Рішення")
_TOPICS = ("бюджет", "водопостачання", "благоустрій", "освіту", "землеустрій", "транспорт")


def write_corpus(folder: Path, records: int, per_cover: int = RECORDS_PER_COVER) -> list[Path]:
    """Valid, open covers with so many records in all: 50 to an inventory, 200 to a fonds."""
    folder.mkdir(parents=True, exist_ok=True)
    chance = random.Random(records)
    files = []
    for case, start in enumerate(range(0, records, per_cover)):
        root = etree.fromstring(EXAMPLE.read_bytes())
        metadata = next(root.iter("MetadataArchivalPreserv"))
        fonds, year = 1000 + case // 200, chance.randint(2015, 2020)
        for name, value in {
            "numberFund": str(fonds),
            "nameFund": f"Установа {fonds}",
            "numberInventory": str(case // 50 % 4 + 1),
            "numberFolder": str(case % 50 + 1),
            "titleFolder": f"Документи про {chance.choice(_TOPICS)}",
            "dateFolder": f"{year}–{year + chance.randint(0, 1)}",
        }.items():
            metadata.set(f"{name}MetadataArchivalPreserv", value)
        preservation = next(root.iter("ArchivalPreserv"))
        numbers = range(1, min(per_cover, records - start) + 1)
        preservation[1:-2] = [_record(number, chance) for number in numbers]
        files.append(folder / f"aes-{case:05}.xml")
        files[-1].write_bytes(etree.tostring(root, encoding="UTF-8", xml_declaration=True))
    return files


def _record(number: int, chance: random.Random) -> etree._Element:
    record = etree.Element(
        "Record",
        nameFileRecord=f"{number:06}.xml",
        titleRecord=f"{chance.choice(_KINDS)} № {number} про {chance.choice(_TOPICS)}",
        pageRecord=f"{2 * number - 1}-{2 * number}",
    )
    record.tail = "\n    "
    return record
