"""Writes a seeded corpus of invented HKB files, which refer to each other."""

import random
from collections.abc import Iterator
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
        lines = "\n".join(islice(entities, min(per_file, records - start)))
        text = f'<HKB xmlns="https://w3id.org/fondsgraph/hkb">\n{lines}\n</HKB>\n'
        (folder / f"collection-{number:05}.xml").write_text(text, encoding="utf-8")


def _tag(name: str, *content: object) -> str:
    return f"<{name}>{''.join(map(str, content))}</{name}>"


def _named(key: str, name: str, between: str = "") -> str:
    return _tag("Identifikator", key) + between + _tag("Naziv", name)


def _entry(status: str = "objavljen") -> str:
    times = _tag("Nastanak", "2008-03-01") + _tag("ZadnjaPromjena", "2009-05-04T12:00:00")
    return _tag("Zapis", _tag("Status", status), times, _tag("Vlasnik", "urednik"))


def _entities(rng: random.Random, file: int) -> Iterator[str]:
    """Without end. Each refers only to earlier ones, so a file may stop anywhere."""
    yield from _setting(file)
    for number in count():
        key = f"{file}.{number}"
        yield _unit(rng, file, number)
        if number % 4 == 3:
            name = _tag("Naziv", f"Datoteka {key}")
            head = _tag("Identifikator", key) + _tag("Tip", "interna") + name
            yield _tag("ElektronickaLokacija", head, _tag("Lokator", f"https://f.example/{key}"))
            yield _object(rng, key)
        if number % 50 == 0:
            links = _tag("Lokacija", f"L{file}") + _tag("JedinicaGradje", key)
            yield _tag("OpisJedinice", _named(key, f"Katalog {key}"), links)


def _setting(file: int) -> Iterator[str]:
    """The institutions and projects of later files lie below those of the first."""
    above = _tag("HijerarhijskiOdnos", _tag("IdViseUstanove", "U1")) if file > 1 else ""
    names = _tag("OznakaUstanove", f"U{file}") + _tag("Naziv", f"Ogledna ustanova {file}")
    yield _tag("Ustanova", names, above, _tag("Vrsta", _tag("Vrsta", "muzej")), _entry())
    above = _tag("VisiProjekt", "P1") if file > 1 else ""
    yield _tag("Projekt", _named(f"P{file}", "Ogledni projekt"), _tag("Status", "u tijeku"), above)
    keeper = _tag("UstanovaLokacije", _tag("Ustanova", f"U{file}"))
    yield _tag("FizickaLokacija", _named(f"L{file}", "Čitaonica"), keeper)
    terms = _tag("Vrsta", "website") + _tag("Jezik", "hrvatski") + _tag("Dostupnost", "slobodno")
    yield _tag("Usluga", _named(f"S{file}", "Ogledna usluga"), terms, _entry())


def _unit(rng: random.Random, file: int, number: int) -> str:
    thing, subject, town = rng.choice(_THINGS), rng.choice(_SUBJECTS), rng.choice(_TOWNS)
    parent, place = divmod(number - 1, _CHILDREN)
    placement = _tag("IdViseJedinice", f"{file}.{parent}") + _tag("RedniBroj", place + 1)
    holding = _tag("Identifikator", f"U{file}") + _tag("RedniBroj", 1)
    author = rng.randrange(500)
    # The years narrow as the numbers grow, so that each unit lies within its parent.
    margin = min(number.bit_length() * 5, 70)
    years = _tag("PocetnaGodina", 1850 + margin) + _tag("ZadnjaGodina", 2000 - margin)
    is_draft = number > _CHILDREN and rng.random() < _SHARE_OF_DRAFTS
    return _tag(
        "JedinicaGradje",
        _named(f"{file}.{number}", f"{thing}: {subject}, {town} {rng.randrange(4000)}"),
        _tag("HijerarhijskiOdnos", placement) if number else "",
        _tag("Opis", f"{thing} iz mjesta {town}, ukupno {rng.randint(1, 900)}."),
        _tag("VrijemeNastanka", _tag("Razdoblje", "19. i 20. stoljeće"), years),
        _tag("Razina", "serija" if number else "zbirka"),
        _tag("Predmet", subject),
        _tag("Tema", _tag("Naziv", thing), _tag("RedniBroj", 1)),
        _tag("Mjesto", town),
        "" if number else _tag("Ustanova", holding),
        _tag("Autor", _named(f"A{author}", f"Autor {author}")) if number % 5 == 0 else "",
        "" if number else _tag("Projekt", f"P{file}") + _tag("Usluga", "S1"),
        _tag("DigitalnaDostupnost", "djelomično"),
        _entry("nacrt" if is_draft else "objavljen"),
    )


def _object(rng: random.Random, key: str) -> str:
    belonging = _tag("JedinicaGradje", _tag("Identifikator", key), _tag("RedniBroj", 1))
    return _tag(
        "Objekt",
        _named(key, f"Snimka {key}", _tag("Tip", "digitalni") + belonging),
        _tag("HijerarhijskiOdnos", _tag("RedniBroj", 1)),
        _tag("Lokacija", key),
        _tag("Dostupnost", "ograničeno" if rng.random() < _SHARE_OF_RESTRICTED else "master"),
    )
