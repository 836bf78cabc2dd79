"""Writes an invented ARIS table of any size: python -m benchmarks.aris_corpus ROWS FONDS FILE"""

import argparse
import csv
import random
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from fondsgraph.ingest.aris.rows import BOX, CLOSED, CONTENT, FONDS, LEVEL, OPENED, SERIES, TITLE
from fondsgraph.schemas.aris import Level

_FORMS = ("Dopisi", "Zapisniki", "Pogodbe", "Računi", "Poročila", "Odločbe", "Načrti", "Spisi")
_TOPICS = ("odvoz odpadkov", "obnova strehe", "volitve", "šolska kuhinja", "čiščenje jarkov")
_ROWS_A_BOX = 12
_ROWS_A_SERIES = 400


def _title(chance: random.Random) -> str:
    """One, two and three entities, in about the shares that were found in ARIS."""
    form, topic, number = chance.choice(_FORMS), chance.choice(_TOPICS), chance.randrange(1, 900)
    titles = (form, f"Podjetje A{number} – {topic}", f"{form} k. o. Vas B{number}, {topic}")
    return chance.choices(titles, (36, 41, 22))[0]


def _rows_of_fonds(number: int, chance: random.Random) -> Iterator[list[str]]:
    row = 0
    while True:
        series = row // _ROWS_A_SERIES
        start = chance.randrange(1945, 2000)
        yield [
            str(row // _ROWS_A_BOX + 1),
            str(start),
            str(start + chance.randrange(6)),
            _title(chance),
            f"Izmišljen opis vsebine: {', '.join(chance.sample(_TOPICS, 3))} ({row}).",
            chance.choices((Level.SUBSERIES, Level.FILE, Level.ITEM), (1, 24, 75))[0],
            f"{number:04}",
            f"{_FORMS[series % len(_FORMS)]} oddelka {series + 1}",
        ]
        row += 1


def write_table(file: Path, rows: int, fonds: int, seed: int = 1) -> None:
    """A CSV file with `rows` rows, shared evenly among `fonds` fonds. One seed gives one file."""
    chance = random.Random(seed)
    with file.open("w", encoding="utf-8", newline="") as out:
        writer = csv.writer(out)
        writer.writerow((BOX, OPENED, CLOSED, TITLE, CONTENT, LEVEL, FONDS, SERIES))
        for index in range(fonds):
            share = rows // fonds + (index < rows % fonds)
            writer.writerows(islice(_rows_of_fonds(index + 1, chance), share))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int)
    parser.add_argument("fonds", type=int)
    parser.add_argument("file", type=Path)
    arguments = parser.parse_args()
    write_table(arguments.file, arguments.rows, arguments.fonds)
