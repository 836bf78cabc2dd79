"""Writes a seeded corpus of invented ARHiNET fonds, one a file."""

import random
from collections.abc import Iterator
from pathlib import Path

KOPER_UNITS = 147_000
"""The size of one regional archive's catalogue (Koper, 2022)."""

_KINDS = (
    *("Elaborati", "Molbe", "Očevidnici", "Presude"),
    *("Programi", "Troškovnici", "Urudžbeni zapisnici", "Zaključci"),
)
_MATTERS = (
    *("za mostove", "za sajmove", "za vinograde", "za luku", "za kazalište"),
    *("za tramvaj", "za bolnicu", "za solanu", "za mlinove", "za elektranu"),
)
_TOWNS = (
    *("Bjelovar", "Đurđevac", "Gospić", "Korčula", "Otočac"),
    *("Poreč", "Senj", "Trogir", "Vinkovci", "Županja"),
)
_FILES_LEVEL = 4


def write_corpus(folder: Path, units: int, per_file: int = 1000, seed: int = 1) -> None:
    """The same arguments always give the same bytes."""
    folder.mkdir(parents=True, exist_ok=True)
    for holder, start in enumerate(range(0, units, per_file), 1):
        text = fonds_xml(holder, min(per_file, units - start), seed)
        (folder / f"fonds-{holder:05}.xml").write_text(text, encoding="utf-8")


def fonds_xml(holder: int, units: int, seed: int, edition: int = 1) -> str:
    """One fonds. Another seed gives other units, which a store would not take for a correction.

    Each later edition is a correction that changes every lower unit: it has one more series in
    front, which renumbers the rest, and a new note on the years.
    """
    rng = random.Random(f"{holder}/{seed}")
    first = 1860 + holder % 90
    note = f"<NapomenaORazdoblju>Provjereno {edition}. put.</NapomenaORazdoblju>" * (edition > 1)
    lines = [
        '<ARHiNET xmlns="http://arhinet.arhiv.hr/ARHiNET.xsd">',
        f'<RegistraturnaJedinica ImateljId="{holder}" RazinaId="0" Signatura="1" '
        f'Naziv="Ogledni fond {holder}" GodinaOd="{first}" GodinaDo="2010">',
        f'<Stvaratelj StvarateljId="{holder + 70_000}" UlogaId="1"/>',
        *(
            f'<RegistraturnaJedinica RazinaId="1" Signatura="{number}" '
            f'Naziv="Dopuna {edition - number}" GodinaOd="2010" GodinaDo="2010"/>'
            for number in range(1, edition)
        ),
        *_lower_units(rng, 1, units - 1, range(first, 2011), note, shift=edition - 1),
        "</RegistraturnaJedinica>",
        "</ARHiNET>\n",
    ]
    return "\n".join(lines)


def _phrase(rng: random.Random) -> str:
    return (
        f"{rng.choice(_KINDS)} {rng.choice(_MATTERS)}, {rng.choice(_TOWNS)} {rng.randrange(4000)}"
    )


def _lower_units(
    rng: random.Random, level: int, total: int, years: range, note: str, shift: int = 0
) -> Iterator[str]:
    siblings = total if level == _FILES_LEVEL else min(total, rng.randint(4, 6))
    for number in range(1, siblings + 1):
        size = len(range(number - 1, total, siblings))
        first, last = sorted(rng.choices(years, k=2))
        yield (
            f'<RegistraturnaJedinica RazinaId="{level}" Signatura="{number + shift}" '
            f'Naziv="{_phrase(rng)}" GodinaOd="{first}" GodinaDo="{last}">{note}'
        )
        if size == 1:
            yield from _description(rng)
        yield from _lower_units(rng, level + 1, size - 1, range(first, last + 1), note)
        yield "</RegistraturnaJedinica>"


def _description(rng: random.Random) -> Iterator[str]:
    if rng.random() < 0.5:
        yield f"<Sadrzaj>{'. '.join(_phrase(rng) for _ in range(rng.randint(1, 4)))}.</Sadrzaj>"
    if rng.random() < 0.3:
        yield f'<Oznaka Naziv="K-{rng.randrange(10**5)}" VrstaOstaleOznakeId="6"/>'
    yield f'<Gradja KomPodvrstaId="{rng.choices((1, 4, 25), (6, 2, 1))[0]}"/>'
    yield f'<Medij VrstaMedijaId="{rng.choices((1, 3, 10), (6, 2, 2))[0]}"/>'
    metres = rng.randint(1, 250) / 100
    yield f'<KolicinaArhivskihJedinica MjernaJedinicaId="1" Kolicina="{metres}"/>'
    kind, number = rng.choice((23, 26, 91)), rng.randint(1, 15)
    yield f'<KolicinaTehnickihJedinica VrstaTehnickeJediniceId="{kind}" Kolicina="{number}"/>'
