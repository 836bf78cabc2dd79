"""Writes small, valid HKB entities by hand, one a line. Each is named after its identifier."""

NAMESPACE = "https://w3id.org/fondsgraph/hkb"


def document(*entities):
    """The first entity is on line 2."""
    return "\n".join([f'<HKB xmlns="{NAMESPACE}">', *entities, "</HKB>"]).encode()


def saved(folder, name, *entities):
    path = folder / name
    path.write_bytes(document(*entities))
    return path


def tag(name, *content):
    """The element, or nothing if its first content is None."""
    return "" if content[0] is None else f"<{name}>{''.join(content)}</{name}>"


def each(name, values):
    return "".join(tag(name, value) for value in values)


def _numbered(name, inner, target, ordinal=1):
    return "" if target is None else tag(name, tag(inner, target), tag("RedniBroj", str(ordinal)))


def _entry(status):
    times = tag("Nastanak", "2008-01-01") + tag("ZadnjaPromjena", "2008-01-02")
    return tag("Zapis", tag("Status", status) + times, tag("Vlasnik", "urednik"))


def _named(key, between=""):
    return tag("Identifikator", key) + between + tag("Naziv", f"Naziv {key}")


def unit(
    key,
    parent=None,
    *,
    status="objavljen",
    holder="I",
    level=None,
    years=(None, None),
    descriptions=(),
    responsible=(),
    authors=(),
    project=None,
    services=(),
    ordinal=1,
    mark=None,
):
    """`authors` are pairs of an identifier and a name."""
    start, end = years
    return tag(
        "JedinicaGradje",
        _named(key, tag("Oznaka", mark)),
        _numbered("HijerarhijskiOdnos", "IdViseJedinice", parent, ordinal),
        tag("Opis", "Opis"),
        tag(
            "VrijemeNastanka",
            tag("Razdoblje", "20. stoljeće"),
            tag("PocetnaGodina", start),
            tag("ZadnjaGodina", end),
        ),
        tag("Razina", level or ("serija" if parent else "zbirka")),
        each("OpisJedinice", descriptions),
        tag("Predmet", f"predmet {key}"),
        tag("Tema", tag("Naziv", "tema"), tag("VisaTema", f"nad {key}"), tag("RedniBroj", "1")),
        _numbered("Ustanova", "Identifikator", None if parent else holder),
        each(
            "OdgovornostZaNastanak",
            [tag("Identifikator", author) + tag("Uloga", "pisac") for author in responsible],
        ),
        each("Autor", [tag("Identifikator", a) + tag("Naziv", name) for a, name in authors]),
        tag("Projekt", project),
        each("Usluga", services),
        tag("DigitalnaDostupnost", "djelomično"),
        _entry(status),
    )


def description(key, of, *, at=None, project=None):
    links = tag("Lokacija", at) + tag("JedinicaGradje", of) + tag("Projekt", project)
    return tag("OpisJedinice", _named(key), links)


def object_(key, *units, parent=None, at=None, access="korisnička kopija", source=None, joins=()):
    belonging = "".join(_numbered("JedinicaGradje", "Identifikator", unit) for unit in units)
    return tag(
        "Objekt",
        _named(key, tag("Tip", "digitalni") + belonging),
        tag("HijerarhijskiOdnos", tag("IdVisegObjekta", parent), tag("RedniBroj", "1")),
        tag("Lokacija", at),
        tag("Izvor", source and tag("Naziv", "izvor") + tag("IdentifikatorPredloska", source)),
        each("Pridruzivanje", joins),
        tag("Dostupnost", access),
    )


def institution(key="I", parent=None, *, status="objavljen", ties=(), projects=(), services=()):
    return tag(
        "Ustanova",
        tag("OznakaUstanove", key),
        tag("Naziv", f"Naziv {key}"),
        tag("HijerarhijskiOdnos", parent and tag("IdViseUstanove", parent)),
        tag("Vrsta", tag("Vrsta", "muzej")),
        each("Veze", [tag("Identifikator", i) + tag("VrstaVeze", "suradnja") for i in ties]),
        each("ProjektUstanove", [tag("Identifikator", p) + tag("Uloga", "x") for p in projects]),
        each("UslugaUstanove", [tag("Identifikator", service) for service in services]),
        _entry(status),
    )


def room(key, parent=None, *, keeper="I", users=()):
    return tag(
        "FizickaLokacija",
        _named(key),
        _numbered("HijerarhijskiOdnos", "IdViseLokacije", parent),
        tag("UstanovaLokacije", tag("Ustanova", keeper), each("DrugiKorisnik", users)),
    )


def site(key):
    locator = tag("Lokator", f"https://files.example/{key}")
    return tag("ElektronickaLokacija", _named(key, tag("Tip", "interna")), locator)


def service(key, *, status="objavljen", units=(), projects=(), at=()):
    return tag(
        "Usluga",
        _named(key),
        tag("Vrsta", "website") + tag("Jezik", "hrvatski") + tag("Dostupnost", "slobodno"),
        each("JediniceGradjeUsluge", units),
        each("UslugaProjekta", projects),
        each("LokacijaUsluge", [tag("Identifikator", location) for location in at]),
        _entry(status),
    )


def project(key, parent=None, *, start=None, end=None):
    dates = tag("Pocetak", start) + tag("Zavrsetak", end)
    return tag("Projekt", _named(key), tag("Status", "u tijeku"), dates, tag("VisiProjekt", parent))
