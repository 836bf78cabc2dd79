"""Invented NSESSS lists of any size."""

import random
from pathlib import Path

ENTRIES_PER_LIST = 10_000
_SELECT = "vybrat za archiválii"
DECISIONS = (_SELECT, "zničit", "předložit k výběru", "vyřadit z výběru")


def write_corpus(folder: Path, records: int, per_list: int = ENTRIES_PER_LIST) -> list[Path]:
    """Valid lists with so many entries in all: decisions, each followed by their confirmation."""
    folder.mkdir(parents=True, exist_ok=True)
    chance = random.Random(records)
    files: list[Path] = []
    for batch, start in enumerate(range(0, records, per_list)):
        room = min(per_list, records - start)
        decisions: list[str] = []
        transfers: list[str] = []
        while (written := len(decisions) + len(transfers)) < room:
            number = start + written
            decision = chance.choices(DECISIONS, weights=(3, 12, 1, 1))[0]
            decisions.append(entry(number, f"<Operace>{decision}</Operace>"))
            if decision == _SELECT and written + 1 < room and chance.random() < 0.8:
                identifier = f'<IdentifikatorDA zdroj="DA">DA-{number:08}</IdentifikatorDA>'
                transfers.append(entry(number, identifier))
        for kind, month, entries in (("decisions", 3, decisions), ("transfer", 6, transfers)):
            if entries:
                files.append(folder / f"nsesss-{batch:04}-{kind}.xml")
                text = list_xml(f"{kind}-{batch}", 4 - batch % 3, batch % 5 + 1, month, entries)
                files[-1].write_bytes(text.encode())
    return files


def entry(number: int, branch: str) -> str:
    """An entry for the entity with this number."""
    return (
        f'  <EntitaSeznamu>\n    <Identifikator zdroj="ERMS">SP-{number:08}</Identifikator>\n'
        f"    {branch}\n  </EntitaSeznamu>\n"
    )


def list_xml(identifier: str, version: int, originator: int, month: int, entries: list[str]) -> str:
    """The text of a list."""
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<Seznam xmlns="http://www.mvcr.cz/nsesss/v{version}" ID="{identifier}" '
        f'identifikatorArchivu="900000020" identifikatorPuvodce="{originator:08}" '
        f'datumVytvoreni="2024-{month:02}-12T09:30:00+01:00">\n{"".join(entries)}</Seznam>\n'
    )
