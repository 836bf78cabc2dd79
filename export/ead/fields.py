"""Makes each kind of EAD element. ontology/ead-crosswalk.ttl says which a property becomes."""

import re
from collections.abc import Callable
from functools import cache, partial

from fondsgraph.export.ead.containers import write_container
from fondsgraph.export.ead.dates import unit_date
from fondsgraph.export.ead.elements import XmlElement, element, with_lines, with_paragraphs, wrapped
from fondsgraph.export.ead.values import Value, is_part
from fondsgraph.model.terms import Iri, is_iri, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.labels import label_of
from fondsgraph.ontology.properties import lineage
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas import ead

Writer = Callable[[Value, str], XmlElement | None]
"""Takes a value, and the label of its property if the element does not say as much.

It gives None if there is nothing to say.
"""

_ELEMENT = term("fg:eadElement")
_LABELLED = term("fg:eadLabelled")
_LOCATION = term("rico:hasOrHadLocation")
_LANGUAGE_CODE = re.compile(r"[a-z]{2,3}")


def _phrase(name: str, value: Value, label: str) -> XmlElement:
    made = with_lines(name, value.field(ead.TEXTUAL_VALUE) or value.text())
    if label:
        made.set("label", label)
    return made


def _note(name: str, value: Value, label: str) -> XmlElement | None:
    """A part has a line for each of its fields that the unit does not give already."""
    if not is_part(value.term):
        return with_paragraphs(name, value.text(), label)
    lines = [f"{label_of(ontology(), field) or ''}: {text}" for field, text in value.news()]
    text = "\n".join(line.removeprefix(": ") for line in lines)
    return with_paragraphs(name, text, label) if lines else None


def _physical(name: str, value: Value, label: str) -> XmlElement:
    return wrapped("physdesc", _phrase(name, value, label))


def _extent(value: Value, label: str) -> XmlElement:
    if not is_iri(value.term):
        return _physical("extent", value, label)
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
    # One with no type has its label as its kind, and gets that label back as a qualifier.
    if kind and any(each.label == kind for each in value.qualifiers()):
        kind = ""
    return element("unitid", value.field(ead.TEXTUAL_VALUE) or value.text(), {"type": kind})


def _heading(allowed: tuple[str, ...], value: Value, label: str) -> XmlElement:
    """The first of the allowed elements that fits the value's class, or else the last."""
    name = next((n for n in allowed if value.is_a(ead.HEADING_CLASSES[n])), allowed[-1])
    number = value.field(v.IDENTIFIER)
    if number == value.field(ead.AGENCY_CODE):  # no number of an authority file
        number = value.view.graph.text(value.term, v.IDENTIFIER) or ""
    source = value.field(ead.REGISTER) if number else ""
    return element(name, value.text(), {"authfilenumber": number, "source": source})


def agent_name(value: Value) -> XmlElement:
    """The element that names an agent."""
    return _heading(ead.AGENT_ELEMENTS, value, "")


def _origination(role: str, value: Value, label: str) -> XmlElement:
    made = element("origination", "", {"label": role or label})
    made.append(agent_name(value))
    return made


def _repository(value: Value, label: str) -> XmlElement:
    made = wrapped("repository", _heading(("corpname",), value, label))
    if lines := [line for line in value.field(ead.POSTAL_ADDRESS).splitlines() if line.strip()]:
        made.append(wrapped("address", *(element("addressline", line) for line in lines)))
    return made


def _language(value: Value, label: str) -> XmlElement:
    text = value.text()
    code = value.field(v.NOTATION) or (text if _LANGUAGE_CODE.fullmatch(text) else "")
    return wrapped("langmaterial", element("language", text, {"langcode": code}))


def _script(value: Value, label: str) -> XmlElement | None:
    """A script that qualifies a language is written on that."""
    code, name = value.field(v.NOTATION), value.field(v.NAME)
    value.view.said.add(plain(value.term))
    given = (each.attributes.get("scriptcode", "") for each in value.view.qualifiers())
    if code.lower() in map(str.lower, filter(None, given)):
        return None
    return wrapped("langmaterial", element("language", name, {"scriptcode": code}))


def _digital_object(value: Value, label: str) -> XmlElement:
    address = value.field(ead.ADDRESS) or value.field(_LOCATION, ead.ADDRESS)
    title = value.field(v.TITLE) or value.field(v.NAME)
    number = value.field(v.IDENTIFIER) if is_part(value.term) else ""
    if not (address or number):
        return with_paragraphs("altformavail", title or value.text(), label)
    attributes = {"href": address, "title": title, "role": value.field(ead.KIND)}
    made = element("dao", "", attributes | {"identifier": number})
    if description := value.field(ead.DESCRIPTION):
        made.append(with_paragraphs("daodesc", description))
    return made


def _link(value: Value, label: str) -> XmlElement:
    value.view.said.add(address := plain(value.term))
    return wrapped("unitid", element("extptr", "", {"href": address}))


def _legal_status(value: Value, label: str) -> XmlElement:
    return wrapped("accessrestrict", with_lines("legalstatus", value.text()))


WRITERS: dict[str, Writer] = {
    **{name: partial(_note, name) for name in ead.NOTES},
    **{name: partial(_phrase, name) for name in ("unittitle", "langmaterial", *ead.DID_NOTES)},
    **{f"physdesc/{name}": partial(_physical, name) for name in ("physfacet", "dimensions")},
    **{f"controlaccess/{name}": partial(_heading, (name,)) for name in ead.HEADING_CLASSES},
    "accessrestrict/legalstatus": _legal_status,
    "container": write_container,
    "controlaccess": partial(_heading, tuple(ead.HEADING_CLASSES)),
    "dao": _digital_object,
    "langmaterial/language": _language,
    "langmaterial/language[@scriptcode]": _script,
    "origination": partial(_origination, ""),
    "origination[@label='source']": partial(_origination, "source"),
    "physdesc/extent": _extent,
    "repository": _repository,
    "unitdate": unit_date,
    "unitid/extptr": _link,
    "unitid": _identifier,
}
"""By the values of `fg:eadElement`."""


@cache
def writer_of(predicate: Iri) -> tuple[Writer, str] | None:
    """The writer for a property with the label to give it, or None if EAD has no place for it."""
    for known in lineage(predicate):
        if path := ontology().text(known, _ELEMENT):
            labelled = known != predicate or ontology().text(known, _LABELLED) == "true"
            return WRITERS[path], (label_of(ontology(), predicate) or "") if labelled else ""
    return None
