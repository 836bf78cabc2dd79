"""Small NSESSS lists. The root is on line 1, and each entry takes a line for each element."""

from xml.sax.saxutils import escape, quoteattr

from tests.support.round_trip import xsd

VERSIONS = (2, 3, 4)
SELECT, DESTROY = "vybrat za archiválii", "zničit"
SUBMIT, EXCLUDE = "předložit k výběru", "vyřadit z výběru"
HEADING = {
    "ID": "list-1",
    "identifikatorArchivu": "900000010",
    "identifikatorPuvodce": "00000019",
    "identifikatorSkartacnihoRizeni": "SR-1",
    "identifikatorPrejimky": "PR-1",
    "datumVytvoreni": "2024-03-12T09:30:00+01:00",
}


def identifier(value, source="ERMS", name="Identifikator"):
    return f"<{name} zdroj={quoteattr(source)}>{escape(value, {chr(13): '&#13;'})}</{name}>"


def operation(text):
    return f"<Operace>{text}</Operace>"


def entry(*elements):
    return "\n".join(["<EntitaSeznamu>", *elements, "</EntitaSeznamu>"])


def decided(value, decision, source="ERMS"):
    return entry(identifier(value, source), operation(decision))


def transferred(value, archive_value, source="ERMS", archive_source="DA"):
    in_archive = identifier(archive_value, archive_source, "IdentifikatorDA")
    return entry(identifier(value, source), in_archive)


def seznam(*entries, version=4, **changed):
    """A list. An attribute that is changed to None is left out."""
    heading = {name: text for name, text in (HEADING | changed).items() if text is not None}
    attributes = " ".join(f"{name}={quoteattr(text)}" for name, text in heading.items())
    start = f'<Seznam xmlns="http://www.mvcr.cz/nsesss/v{version}" {attributes}>'
    return "\n".join([start, *entries, "</Seznam>"]).encode()


def official_xsds(reference):
    return {v: xsd(reference / "official" / "nsesss" / f"v{v}" / "nsesss-DA.xsd") for v in VERSIONS}
