"""An authority record under the standard's own names, with or without what is internal in it."""

import re
from dataclasses import replace
from unicodedata import normalize

from fondsgraph.ingest.xml.parser import XmlFile
from fondsgraph.ingest.xml.structure import likely_name
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.tree import Element
from fondsgraph.schemas.eac.entries import FIELDS, KINDS, NAMESPACE, VERSION_2_NAMESPACE

NAMESPACES = (NAMESPACE, VERSION_2_NAMESPACE, "")
ELEMENTS = frozenset(KINDS).union(
    (name for name in FIELDS if name[0] != "@"),
    """address alternativeSet chronItemSet chronList citedRange contact contactLine control dateSet
    demographicDescription demographicDescriptions description eac functions geographicCoordinates
    head identity identityId item languagesUsed legalStatuses level list localDescriptions
    maintenanceAgency maintenanceHistory mandates multipleIdentities nameEntrySet objectBinWrap
    objectXMLWrap occupations otherEntityType otherEntityTypes outline p placeName places reference
    relation relations relationType representation shortCode sources span targetEntity targetRole
    useDates writingSystem""".split(),  # noqa: SIM905
)
# These steer display or point within the file, and say nothing of the agent, so none is counted.
UNCOUNTED_ATTRIBUTES = frozenset(
    """actuate audience conventionDeclarationReference countryEncoding dateEncoding id
    languageEncoding listType localTypeDeclarationReference noNamespaceSchemaLocation
    repositoryEncoding schemaLocation scriptEncoding show style target""".split()  # noqa: SIM905
)
ATTRIBUTES = UNCOUNTED_ATTRIBUTES.union(
    (name[1:] for name in FIELDS if name[0] == "@"),
    """accuracy addressLineType agentType altitude base calendar certainty contactLineType
    coordinateSystem detailLevel era identityType languageOfElement lastDateTimeVerified linkRole
    linkTitle maintenanceEventReference maintenanceEventType maintenanceStatus preferredForm
    publicationStatus scriptOfElement sourceReference status targetType transliteration unit value
    valueURI vocabularySourceURI""".split(),  # noqa: SIM905
)
WRAPPED = ("objectXMLWrap", "objectBinWrap")

_XLINK_TYPE = "{http://www.w3.org/1999/xlink}type"
_SPACE = re.compile(r"[ \t\r\n]+")
# Stand-ins for the breaks while space is being collapsed. XML allows neither character.
_PARAGRAPH, _LINE = "\x01", "\x02"
_PARAGRAPH_BREAK = re.compile("[ \x02]*\x01[ \x01\x02]*")
_LINE_BREAK = re.compile(" ?\x02[ \x02]*")
_BREAKS = dict.fromkeys(("p", "head", "citation"), _PARAGRAPH) | {"item": _LINE, "level": _LINE}
_LISTS = ("list", "outline")


def warning(kind: str, element: Element, name: str, value: str | None = None, **more: str) -> Fault:
    """A warning about an element, or about its attribute or child `name`."""
    details = {"parent": element.name, **more}
    return Fault(kind, Place(element.line), name, None, value, details, Severity.WARNING)


def tree_of(xml: XmlFile, faults: list[Fault]) -> Element:
    """A copy with known names in their right case, and attributes by their local names."""
    if xml.root.namespace not in NAMESPACES:
        root = xml.root
        faults.append(
            warning("wrong-namespace", root, root.name, root.namespace, expected=NAMESPACE)
        )
    return _copy(xml.root, {*NAMESPACES, xml.root.namespace}, faults)


def _copy(element: Element, namespaces: set[str], faults: list[Fault]) -> Element:
    copy = Element(element.name, text=element.text, tail=element.tail, line=element.line)
    for key, value in element.attributes.items():
        name = key.rpartition("}")[2]
        if name == key:
            name = _meant(name, ATTRIBUTES, element, element, faults)
        if name == "audience":
            if value not in ("external", "internal"):
                faults.append(warning("ead-audience", element, key, value))
            # Whatever was meant by another value, it was not to publish.
            if value.strip().lower() != "external":
                copy.attributes[name] = "internal"
        elif value.strip() and key != _XLINK_TYPE:
            copy.attributes[name] = normalize("NFC", _SPACE.sub(" ", value).strip())
    for child in element.children if element.name not in WRAPPED else ():
        copy.children.append(inner := _copy(child, namespaces, faults))
        if child.namespace in namespaces:
            inner.name = _meant(child.name, ELEMENTS, child, element, faults)
        elif child.name in ELEMENTS:
            inner.name = f"{{{child.namespace}}}{child.name}"
    return copy


def _meant(
    name: str, known: frozenset[str], at: Element, parent: Element, faults: list[Fault]
) -> str:
    """Only letter case is put right, but for `audience`, where a slip would publish a secret."""
    if name in known:
        return name
    if name == "type" and known is ATTRIBUTES:  # as the standard's draft had it
        likely, is_meant = "localType", True
    else:
        likely = likely_name(name, sorted(known)) or ""
        is_meant = likely == "audience" or likely.casefold() == name.casefold()
    kind = "eac-read-as" if is_meant else "eac-unknown-name"
    faults.append(warning(kind, at, name, parent=parent.name, likely=likely))
    return likely if is_meant else name


def is_internal(element: Element) -> bool:
    """Whether an element of `tree_of` is marked for staff alone."""
    return "audience" in element.attributes


def public_part(element: Element) -> Element:
    """A copy without what is internal, and without the addresses that would give that away."""
    copy = replace(element, attributes=dict(element.attributes), children=[])
    for child in element.children:
        if not (is_internal(child) or _hides_its_target(child)):
            copy.children.append(public_part(child))
            continue
        if child.name in ("part", "term", "placeName", "placeEntry", "relationEntry", "reference"):
            copy.attributes.pop("valueURI", None)
            copy.attributes.pop("href", None)
        if copy.children:
            copy.children[-1].tail += child.tail
        else:
            copy.text += child.tail
    return copy


def _hides_its_target(relation: Element) -> bool:
    return any(map(is_internal, relation.find_all("targetEntity")))


def prose(element: Element) -> str:
    """Mixed content as plain text: a blank line parts paragraphs, and a line break list items."""
    text = _SPACE.sub(" ", _content(element, in_list=False))
    return normalize("NFC", _LINE_BREAK.sub("\n", _PARAGRAPH_BREAK.sub("\n\n", text)).strip())


def _content(element: Element, in_list: bool) -> str:
    pieces = [element.text]
    for child in element.children:
        is_list = child.name in _LISTS
        text = "" if child.name in WRAPPED else _content(child, in_list or is_list)
        address = child.attributes.get("href", "")
        if address not in text:
            text = f"{text.strip()} ({address})" if text.strip() else address
        edge = _PARAGRAPH if is_list else _BREAKS.get(child.name, "")
        edge = _LINE if edge and in_list else edge
        pieces += [edge, text, edge, child.tail]
    return "".join(pieces)
