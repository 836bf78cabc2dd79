"""Builds ARHiNET files: small ones by hand, and seeded ones that use every optional part."""

import random
from xml.sax.saxutils import quoteattr

from lxml import etree

from fondsgraph.ontology.code_lists import code_list

NAMESPACE = "http://arhinet.arhiv.hr/ARHiNET.xsd"
NUMBERS = {"Kolicina", "RazinaId", "Signatura", "ImateljId", "GodinaOd", "GodinaDo", "StvarateljId"}
_AWKWARD = [
    "Đakovo",
    " ",
    "  ",
    "\n",
    "\r",
    "\t",
    '"',
    "'",
    "<&>",
    "\\",
    "\\n",
    "]]>",
    "𝒜",
    "c\u030c",
    "\u2028",
    "#",
    "@en",
    "a",
]


def unit(title, *inside, level=1, number=1, **attributes):
    more = "".join(f" {name}={quoteattr(str(value))}" for name, value in attributes.items())
    start = (
        f'<RegistraturnaJedinica RazinaId="{level}" Signatura="{number}" Naziv={quoteattr(title)}'
    )
    return "\n".join([f"{start}{more}>", *inside, "</RegistraturnaJedinica>"])


def fonds(title, *inside, holder=7, number=1, **attributes):
    return unit(title, *inside, level=0, number=number, ImateljId=holder, **attributes)


def units(*titles):
    return [unit(title, number=number) for number, title in enumerate(titles, 1)]


def listing(*tops):
    """A file with one tag a line: the first fonds is on line 2."""
    return "\n".join([f'<ARHiNET xmlns="{NAMESPACE}">', *tops, "</ARHiNET>"]).encode()


def generated(seed, everything=False):
    """A valid tree. With `everything` no optional part is left out."""
    rng = random.Random(seed)

    def some(most=1):
        return range(most if everything else rng.randint(0, most))

    def text():
        return "".join(rng.choices(_AWKWARD, k=rng.randint(0, 6)))

    def code(name):
        return rng.choice(list(code_list(f"arhinet-{name}").concepts)[: rng.choice((2, 99))])

    def quantity():
        return rng.choice(["0.30", "12", "007.5", ".5", "-0", "1000000.000001"])

    def add(parent, name, required=None, optional=None):
        attributes = (required or {}) | {k: v for k, v in (optional or {}).items() if some()}
        return etree.SubElement(parent, f"{{{NAMESPACE}}}{name}", attributes)

    def add_text(parent, *names):
        for name in names:
            for _ in some():
                add(parent, name).text = text()

    def add_unit(parent, level):
        year = rng.randint(1800, 2000)
        node = add(
            parent,
            "RegistraturnaJedinica",
            {
                "RazinaId": str(level),
                "Signatura": rng.choice(["1", "2", "02", "-3"]),
                "Naziv": text(),
            },
            {"ImateljId": str(rng.randint(1, 3)), "GodinaOd": str(year), "GodinaDo": str(year + 9)},
        )
        add_text(node, "NapomenaORazdoblju", "Sadrzaj", "Napomena")
        for _ in some(2):
            add(node, "Oznaka", {"Naziv": text()}, {"VrstaOstaleOznakeId": code("mark-type")})
        for _ in some(2):
            optional = {"UlogaId": code("role"), "Razdoblje": text()}
            creator = add(node, "Stvaratelj", {"StvarateljId": str(rng.randint(1, 3))}, optional)
            add_text(creator, "NapomenaOStvaratelju")
        for _ in some(4):
            add(node, "Gradja", {"KomPodvrstaId": code("material")})
        for _ in some(3):
            add(node, "Medij", {"VrstaMedijaId": code("medium")})
        for _ in some(2):
            required = {"MjernaJedinicaId": code("measure")}
            add(node, "KolicinaArhivskihJedinica", required, {"Kolicina": quantity()})
        for _ in some(2):
            required = {"VrstaTehnickeJediniceId": code("container")}
            extent = add(node, "KolicinaTehnickihJedinica", required, {"Kolicina": quantity()})
            add_text(extent, "TvarneZnacajke")
        for _ in some(2) if level < 1 else ():
            add_unit(node, level + 1)

    root = etree.Element(f"{{{NAMESPACE}}}ARHiNET", nsmap={None: NAMESPACE})
    for _ in range(rng.randint(1, 2)):
        add_unit(root, 0)
    return root
