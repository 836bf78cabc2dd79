"""The EAD element for each property. A sub-property is written as the property above it is."""

import re
from collections.abc import Callable
from functools import cache, partial
from urllib.parse import quote

from fondsgraph.export.ead.elements import XmlElement, element, with_lines, with_paragraphs, wrapped
from fondsgraph.export.ead.values import Value, lineage
from fondsgraph.model.terms import Iri
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.labels import label_of
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas import ead

Writer = Callable[[Value, str], XmlElement | None]
"""Takes a value, and the label of its property if the element does not say as much.

It gives None if there is nothing to say.
"""

_LOCATION = term("rico:hasOrHadLocation")
_LANGUAGE_CODE = re.compile(r"[a-z]{2,3}")
_AUTHORITY = r"//(?:[^/?#@]*@)?[^/?#@:]*(?::[0-9]{1,5})?(?![^/?#])"
_URI = re.compile(
    rf"(?:[A-Za-z][A-Za-z0-9+.-]*:|(?![^/?#]*:))(?:{_AUTHORITY}|(?!//))[^#]*(?:#[^#]*)?"
)
_STRAY_PERCENT = re.compile(r"%(?![0-9A-Fa-f]{2})")


def _phrase(name: str, value: Value, label: str) -> XmlElement:
    made = with_lines(name, value.field(ead.TEXTUAL_VALUE) or value.text())
    if label:
        made.set("label", label)
    return made


def _note(name: str, value: Value, label: str) -> XmlElement:
    return with_paragraphs(name, value.text(), label)


def _summary(name: str, value: Value, label: str) -> XmlElement | None:
    """A part as a note, with a line for each of its fields that the unit does not give already."""
    lines = [f"{label_of(ontology(), field) or ''}: {text}" for field, text in value.news()]
    text = "\n".join(line.removeprefix(": ") for line in lines)
    return with_paragraphs(name, text, label) if lines else None


def _physical(name: str, value: Value, label: str) -> XmlElement:
    return wrapped("physdesc", _phrase(name, value, label))


def _measured(value: Value, label: str) -> XmlElement:
    quantity = value.field(term("rico:quantity"))
    unit = value.field(term("rico:hasUnitOfMeasurement")) or value.field(
        term("rico:unitOfMeasurement")
    )
    text = f"{quantity} {unit}".strip() or value.text()
    made = wrapped("physdesc", element("extent", text, {"unit": unit, "label": label}))
    if facet := value.field(ead.PHYSICAL_NOTES["physfacet"]):
        made.append(element("physfacet", facet))
    return made


def _identifier(value: Value, label: str) -> XmlElement:
    kind = value.field(ead.KIND) or value.field(term("fg:markType")) or label
    return element("unitid", value.field(ead.TEXTUAL_VALUE) or value.text(), {"type": kind})


def _date(value: Value, label: str) -> XmlElement:
    normal, kind = value.field(ead.NORMAL_DATE), value.field(ead.KIND)
    attributes = {
        "normal": normal if ead.NORMAL_FORM.fullmatch(normal) else "",
        "type": kind if kind in ("bulk", "inclusive") else "",
        "certainty": value.field(ead.DATE_QUALIFIER),
        "label": label,
    }
    return element("unitdate", value.field(ead.EXPRESSED_DATE) or value.text(), attributes)


def _date_as_text(value: Value, label: str) -> XmlElement:
    """A property below rico:date may date anything, and as a unitdate it would date the records."""
    return _note("odd", value, label) if label else _date(value, label)


def _container(value: Value, label: str) -> XmlElement:
    value.field(v.LABEL)
    attributes = {"type": value.field(ead.KIND), "label": value.field(ead.NOTE) or label}
    return element("container", value.field(ead.CONTAINER_NUMBER) or value.text(), attributes)


def _heading(allowed: tuple[str, ...], value: Value, label: str) -> XmlElement:
    """The first of the allowed elements that fits the value's class, or else the last."""
    name = next((n for n in allowed if value.is_a(ead.HEADING_CLASSES[n])), allowed[-1])
    number = value.field(v.IDENTIFIER)
    source = value.field(ead.REGISTER) if number else ""
    return element(name, value.text(), {"authfilenumber": number, "source": source})


def _origination(role: str, value: Value, label: str) -> XmlElement:
    made = element("origination", "", {"label": role or label})
    made.append(_heading(ead.AGENT_ELEMENTS, value, label))
    return made


def _repository(value: Value, label: str) -> XmlElement:
    return wrapped("repository", _heading(("corpname",), value, label))


def _language(value: Value, label: str) -> XmlElement:
    text = value.text()
    code = value.field(v.NOTATION) or (text if _LANGUAGE_CODE.fullmatch(text) else "")
    return wrapped("langmaterial", element("language", text, {"langcode": code}))


def _digital_object(value: Value, label: str) -> XmlElement:
    link = f"{{{ead.XLINK}}}"
    address = value.field(ead.ADDRESS) or value.field(_LOCATION, ead.ADDRESS)
    title = value.field(v.TITLE) or value.field(v.NAME)
    if not address:
        return with_paragraphs("altformavail", title or value.text(), label)
    attributes = {"type": "simple", "href": _uri(address), "title": title}
    attributes["role"] = _uri(value.field(ead.KIND))
    made = element("dao", "", {link + name: text for name, text in attributes.items()})
    if description := value.field(ead.DESCRIPTION):
        made.append(with_paragraphs("daodesc", description))
    return made


def _uri(text: str) -> str:
    """The text as an xs:anyURI, escaped no more than it must be."""
    escaped = quote(_STRAY_PERCENT.sub("%25", text), safe="!#$%&'()*+,/:;=?@~", errors="replace")
    return (
        escaped if _URI.fullmatch(escaped) else quote(text, errors="replace").replace("//", "/%2F")
    )


def _legal_status(value: Value, label: str) -> XmlElement:
    return wrapped("accessrestrict", with_lines("legalstatus", value.text()))


WRITERS: dict[Iri, Writer] = {
    **{predicate: partial(_note, name) for name, predicate in ead.NOTES.items()},
    **{predicate: partial(_phrase, name) for name, predicate in ead.DID_NOTES.items()},
    **{predicate: partial(_physical, name) for name, predicate in ead.PHYSICAL_NOTES.items()},
    v.TITLE: partial(_phrase, "unittitle"),
    ead.OTHER_TITLE: partial(_phrase, "unittitle"),
    term("rico:hasOrHadTitle"): partial(_phrase, "unittitle"),
    v.IDENTIFIER: _identifier,
    ead.OTHER_IDENTIFIER: _identifier,
    ead.DATE: _date,
    term("rico:date"): _date_as_text,
    term("rico:hasExtent"): _measured,
    ead.CONTAINER: _container,
    v.HOLDER: _repository,
    v.CREATOR: partial(_origination, ""),
    ead.ACQUIRED_FROM: partial(_origination, "source"),
    ead.LANGUAGE: _language,
    term("dcterms:language"): _language,
    ead.LANGUAGE_NOTE: partial(_phrase, "langmaterial"),
    ead.DIGITAL_OBJECT: _digital_object,
    ead.SUBJECT: partial(_heading, tuple(ead.HEADING_CLASSES)),
    term("dcterms:temporal"): partial(_heading, ("subject",)),
    term("rico:isAssociatedWithPlace"): partial(_heading, ("geogname",)),
    ead.GENRE: partial(_heading, ("genreform",)),
    term("fg:materialType"): partial(_heading, ("genreform",)),
    term("fg:medium"): partial(_physical, "physfacet"),
    term("rico:history"): partial(_note, "custodhist"),
    ead.DESCRIPTION: partial(_note, "scopecontent"),
    ead.LEGAL_STATUS: _legal_status,
    term("fg:unitLegalStatus"): _legal_status,
    term("fg:physicalProperties"): partial(_note, "phystech"),
    term("fg:processingStatement"): partial(_note, "processinfo"),
    term("fg:growthNote"): partial(_note, "accruals"),
    term("fg:notableItem"): partial(_heading, ("subject",)),
    term("fg:webLocation"): _digital_object,
    term("fg:illustration"): _digital_object,
}
# These are narrower than their element, so they keep their label.
LABELLED_WRITERS: dict[Iri, Writer] = {
    term("fg:creatorship"): partial(_summary, "odd"),
    term("fg:responsibility"): partial(_summary, "odd"),
    term("fg:otherData"): partial(_summary, "odd"),
    term("fg:crossReference"): partial(_summary, "relatedmaterial"),
    term("fg:hasDescription"): partial(_note, "otherfindaid"),
    term("fg:entryCreated"): partial(_note, "processinfo"),
    term("fg:entryModified"): partial(_note, "processinfo"),
    term("fg:keepingPeriod"): partial(_note, "appraisal"),
    term("fg:restrictionGrounds"): partial(_note, "accessrestrict"),
    term("fg:restrictionPeriod"): partial(_note, "accessrestrict"),
    term("fg:sheetRange"): partial(_physical, "extent"),
    term("fg:technicalUnits"): _container,
    term("rico:integrityNote"): partial(_note, "odd"),
}


@cache
def writer_of(predicate: Iri) -> tuple[Writer, str] | None:
    """The writer for a property with the label to give it, or None if EAD has no place for it."""
    if predicate in LABELLED_WRITERS:
        return LABELLED_WRITERS[predicate], label_of(ontology(), predicate) or ""
    for known in lineage(predicate):
        if known in WRITERS:
            label = "" if known == predicate else label_of(ontology(), predicate)
            return WRITERS[known], label or ""
    return None
