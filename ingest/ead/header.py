"""Reads what the header says of the finding aid: its identifier, its titles and who issued it."""

from collections.abc import Iterator

from fondsgraph.ingest.ead import qualifiers
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line, paragraphs
from fondsgraph.model.terms import Iri
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead

_EADID_ATTRIBUTES = {
    "mainagencycode": ead.AGENCY_CODE,
    "countrycode": ead.COUNTRY_CODE,
    "url": ead.ADDRESS,
}
_IDENTIFYING = {"eadid": v.IDENTIFIER, "agencycode": ead.AGENCY_CODE}
_PROSE = ead.HEADER_NOTES | {
    "controlnote": ead.HEADER_NOTES["note"],
    "conventiondeclaration": ead.HEADER_NOTES["descrules"],
    "p": ead.HEADER_NOTES["note"],
}
_WRAPPERS = (
    *("editionstmt", "filedesc", "maintenanceagency", "notestmt", "profiledesc"),
    *("publicationstmt", "titlestmt"),
)


def read_header(header: Statements, eadheader: Tag) -> None:
    """What changes with each export, such as its date and its revisions, is left unread.

    It would tell harvesters that a finding aid had changed when its description has not.
    """
    for tag, predicate in _fields(eadheader):
        for to, version in header.versions(tag):
            first = len(to.stated)
            is_prose = predicate in ead.HEADER_NOTES.values()
            to.add_text(predicate, _prose(version) if is_prose else line(version))
            values = to.stated[first:]
            if tag.name in _IDENTIFYING:
                for attribute, coded in _EADID_ATTRIBUTES.items():
                    to.add_text(coded, version.take(attribute))
            if values and tag.name != "agencycode":
                found = qualifiers.qualifiers_in(version, version.attributes)
                found.values = values
                qualifiers.state(to, found)
            version.kept = True
    for tag in list(eadheader.below("language"))[:1]:
        for to, version in header.versions(tag):
            to.add_text(ead.DESCRIPTION_LANGUAGE, version.take("langcode").lower())
            version.kept = True


def _fields(parent: Tag) -> Iterator[tuple[Tag, Iri]]:
    for tag in parent.children:
        name = "edition" if (parent.name, tag.name) == ("editionstmt", "p") else tag.name
        if name in _WRAPPERS:
            yield from _fields(tag)
        elif predicate := _IDENTIFYING.get(name) or ead.HEADER_FIELDS.get(name) or _PROSE.get(name):
            yield tag, predicate


def _prose(tag: Tag) -> str:
    """EAD3's declarations have their parts side by side."""
    if tag.has_own_text() or not tag.name.endswith("declaration"):
        return paragraphs(tag)
    texts = []
    for part in tag.children:
        text, address = paragraphs(part), part.take("href")
        texts.append(f"{text} ({address})" if text and address else text or address)
    return "\n".join(filter(None, texts))
