"""Writes a seeded corpus of invented HKB files, which refer to each other."""

import random
from collections.abc import Iterable, Iterator
from itertools import count, islice
from pathlib import Path

_THINGS = ("Razglednice", "Plakati", "Nacrti", "Fotografije", "Zemljovidi", "Pisma", "Novine")
_SUBJECTS = ("brodogradnja", "kazalište", "obrt", "ribarstvo", "školstvo", "šport", "željeznica")
_TOWNS = ("Čakovec", "Đakovo", "Hvar", "Karlovac", "Pazin", "Požega", "Šibenik", "Varaždin")
_CHILDREN = 6
_SHARE_OF_DRAFTS = 0.02
_SHARE_OF_RESTRICTED = 0.1


def write_corpus(folder: Path, records: int, per_file: int = 1000, seed: int = 1) -> None:
    """A record is an entity of any kind. The same arguments always give the same bytes."""
    folder.mkdir(parents=True, exist_ok=True)
    for number, start in enumerate(range(0, records, per_file), 1):
        entities = _entities(random.Random(f"{number}/{seed}"), number)
        text = document(islice(entities, min(per_file, records - start)))
        (folder / f"collection-{number:05}.xml").write_text(text, encoding="utf-8")


def document(entities: Iterable[str]) -> str:
    """The text of a file."""
    lines = "\n".join(entities)
    return f'<HKB xmlns="https://w3id.org/fondsgraph/hkb">\n{lines}\n</HKB>\n'


def tag(name: str, *content: object) -> str:
    """An element. The content is not escaped."""
    return f"<{name}>{''.join(map(str, content))}</{name}>"


def _named(key: str, name: str, between: str = "") -> str:
    return tag("Identifikator", key) + between + tag("Naziv", name)


def entry(status: str = "objavljen") -> str:
    """The `Zapis` of an entity."""
    times = tag("Nastanak", "2008-03-01") + tag("ZadnjaPromjena", "2009-05-04T12:00:00")
    return tag("Zapis", tag("Status", status), times, tag("Vlasnik", "urednik"))


def _entities(rng: random.Random, file: int) -> Iterator[str]:
    """Without end. Each refers only to earlier ones, so a file may stop anywhere."""
    yield from _setting(file)
    for number in count():
        key = f"{file}.{number}"
        yield _unit(rng, file, number)
        if number % 4 == 3:
            name = tag("Naziv", f"Datoteka {key}")
            head = tag("Identifikator", key) + tag("Tip", "interna") + name
            yield tag("ElektronickaLokacija", head, tag("Lokator", f"https://f.example/{key}"))
            yield _object(rng, key)
        if number % 50 == 0:
            links = tag("Lokacija", f"L{file}") + tag("JedinicaGradje", key)
            yield tag("OpisJedinice", _named(key, f"Katalog {key}"), links)


def institution(file: int) -> str:
    """The institutions of later files lie below that of the first."""
    above = tag("HijerarhijskiOdnos", tag("IdViseUstanove", "U1")) if file > 1 else ""
    names = tag("OznakaUstanove", f"U{file}") + tag("Naziv", f"Ogledna ustanova {file}")
    return tag("Ustanova", names, above, tag("Vrsta", tag("Vrsta", "muzej")), entry())


def _setting(file: int) -> Iterator[str]:
    """The projects of later files lie below that of the first."""
    yield institution(file)
    above = tag("VisiProjekt", "P1") if file > 1 else ""
    yield tag("Projekt", _named(f"P{file}", "Ogledni projekt"), tag("Status", "u tijeku"), above)
    keeper = tag("UstanovaLokacije", tag("Ustanova", f"U{file}"))
    yield tag("FizickaLokacija", _named(f"L{file}", "Čitaonica"), keeper)
    terms = tag("Vrsta", "website") + tag("Jezik", "hrvatski") + tag("Dostupnost", "slobodno")
    yield tag("Usluga", _named(f"S{file}", "Ogledna usluga"), terms, entry())


def _unit(rng: random.Random, file: int, number: int) -> str:
    thing, subject, town = rng.choice(_THINGS), rng.choice(_SUBJECTS), rng.choice(_TOWNS)
    parent, place = divmod(number - 1, _CHILDREN)
    placement = tag("IdViseJedinice", f"{file}.{parent}") + tag("RedniBroj", place + 1)
    holding = tag("Identifikator", f"U{file}") + tag("RedniBroj", 1)
    author = rng.randrange(500)
    # The years narrow as the numbers grow, so that each unit lies within its parent.
    margin = min(number.bit_length() * 5, 70)
    years = tag("PocetnaGodina", 1850 + margin) + tag("ZadnjaGodina", 2000 - margin)
    is_draft = number > _CHILDREN and rng.random() < _SHARE_OF_DRAFTS
    return tag(
        "JedinicaGradje",
        _named(f"{file}.{number}", f"{thing}: {subject}, {town} {rng.randrange(4000)}"),
        tag("HijerarhijskiOdnos", placement) if number else "",
        tag("Opis", f"{thing} iz mjesta {town}, ukupno {rng.randint(1, 900)}."),
        tag("VrijemeNastanka", tag("Razdoblje", "19. i 20. stoljeće"), years),
        tag("Razina", "serija" if number else "zbirka"),
        tag("Predmet", subject),
        tag("Tema", tag("Naziv", thing), tag("RedniBroj", 1)),
        tag("Mjesto", town),
        "" if number else tag("Ustanova", holding),
        tag("Autor", _named(f"A{author}", f"Autor {author}")) if number % 5 == 0 else "",
        "" if number else tag("Projekt", f"P{file}") + tag("Usluga", "S1"),
        tag("DigitalnaDostupnost", "djelomično"),
        entry("nacrt" if is_draft else "objavljen"),
    )


def _object(rng: random.Random, key: str) -> str:
    belonging = tag("JedinicaGradje", tag("Identifikator", key), tag("RedniBroj", 1))
    return tag(
        "Objekt",
        _named(key, f"Snimka {key}", tag("Tip", "digitalni") + belonging),
        tag("HijerarhijskiOdnos", tag("RedniBroj", 1)),
        tag("Lokacija", key),
        tag("Dostupnost", "ograničeno" if rng.random() < _SHARE_OF_RESTRICTED else "master"),
    )
