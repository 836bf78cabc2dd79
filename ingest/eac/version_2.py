"""Restates the elements of EAC-CPF 2.0 as those of 2010, so that one table reads both."""

import re

from fondsgraph.ingest.eac.tree import prose
from fondsgraph.model.tree import Element
from fondsgraph.schemas.eac.entries import joined_parts
from fondsgraph.schemas.eac.relations import category_of

_SAME_ELEMENTS = {
    "contact": "address",
    "contactLine": "addressLine",
    "demographicDescription": "localDescription",
    "demographicDescriptions": "localDescriptions",
    "identityId": "entityId",
    "nameEntrySet": "nameEntryParallel",
    "otherEntityType": "localDescription",
    "otherEntityTypes": "localDescriptions",
    "placeName": "placeEntry",
    "shortCode": "abbreviation",
    "writingSystem": "script",
}
_SAME_ATTRIBUTES = {
    "addressLineType": "localType",
    "contactLineType": "localType",
    "languageOfElement": "lang",
    "scriptOfElement": "scriptCode",
}
_TRAITS = ("function", "legalStatus", "localDescription", "mandate", "occupation")
_DECLARATIONS = ("conventionDeclaration", "localTypeDeclaration", "rightsDeclaration")
_COORDINATES = re.compile(r"(-?[0-9]{1,2}\.[0-9]+)[,; ]+(-?[0-9]{1,3}\.[0-9]+)")
# 2010 wants the rules by which a name is authorised, and 2.0 need not name any.
_UNNAMED_RULES = "unspecified"


def as_2010(root: Element) -> None:
    """Change a tree in place. What is of 2010 already stays, as some files mix the two."""
    rules = {
        declaration.attributes.get("id", ""): "-".join(declaration.find_text("shortCode").split())
        for declaration in root.walk()
        if declaration.name == "conventionDeclaration"
    }
    # From the leaves up, so that each element finds its children restated.
    for element in reversed(list(root.walk())):
        _rename(element)
        name = element.name
        if name == "control":
            _make_children(element, maintenanceStatus="maintenanceStatus")
            _make_children(element, publicationStatus="publicationStatus")
            _add_addresses(element, "otherRecordId")
        elif name == "identity":
            _add_addresses(element, "entityId")
        elif name == "entityType":
            element.text = element.attributes.pop("value", element.text)
        elif name == "maintenanceEvent":
            _restate_event(element)
        elif name == "languageDeclaration":
            for child, code in (("language", "languageCode"), ("script", "scriptCode")):
                if code in element.attributes:
                    _add(element, child).attributes[code] = element.attributes.pop(code)
        elif name in _DECLARATIONS or name == "source":
            _restate_references(element)
        elif name == "nameEntry":
            _restate_name(element, rules)
        elif name in _TRAITS and (term := element.find("term")):
            _move_vocabulary(element, term)
        elif name == "placeEntry":
            _move_vocabulary(element, element)
        elif name == "place":
            _restate_place(element)
        elif name == "chronItem":
            _restate_chronology(element)
        elif name == "relation":
            _restate_relation(element)


def _add(parent: Element, name: str, text: str = "") -> Element:
    parent.children.append(Element(name, text=text, line=parent.line))
    return parent.children[-1]


def _take(parent: Element, name: str) -> list[Element]:
    taken = parent.find_all(name)
    parent.children = [child for child in parent.children if child.name != name]
    return taken


def _rename(element: Element) -> None:
    if element.name in ("demographicDescription", "otherEntityType"):
        element.attributes.setdefault("localType", element.name)
    element.name = _SAME_ELEMENTS.get(element.name, element.name)
    for name, same in _SAME_ATTRIBUTES.items():
        if name in element.attributes and same not in element.attributes:
            element.attributes[same] = element.attributes.pop(name)


def _make_children(element: Element, **attributes: str) -> None:
    for child, attribute in attributes.items():
        if attribute in element.attributes:
            _add(element, child, element.attributes.pop(attribute))


def _add_addresses(parent: Element, name: str) -> None:
    """2010 has no place for the address of an identifier, but as one more identifier."""
    for identifier in parent.find_all(name):
        address = identifier.attributes.pop("valueURI", "") or identifier.attributes.pop("href", "")
        if "vocabularySource" in identifier.attributes and "localType" not in identifier.attributes:
            identifier.attributes["localType"] = identifier.attributes.pop("vocabularySource")
        if address and address not in map(prose, parent.find_all(name)):
            _add(parent, name, address)


def _restate_event(event: Element) -> None:
    _make_children(event, eventType="maintenanceEventType")
    for agent in event.find_all("agent"):
        if "agentType" in agent.attributes:
            _add(event, "agentType", agent.attributes.pop("agentType"))


def _restate_references(element: Element) -> None:
    for reference in element.find_all("reference"):
        reference.name = "sourceEntry" if element.name == "source" else "citation"
        has_room = element.name == "source" and "href" not in element.attributes
        if has_room and "href" in reference.attributes:
            element.attributes["href"] = reference.attributes.pop("href")
    for cited in element.find_all("citedRange"):
        cited.name = "sourceEntry"
        cited.text = f"{cited.attributes.pop('unit', '')} {cited.text}"


def _restate_name(name: Element, rules: dict[str, str]) -> None:
    references = name.attributes.get("conventionDeclarationReference", "").split()
    under = " ".join(filter(None, map(rules.get, references))) or _UNNAMED_RULES
    if name.attributes.get("status") in ("authorized", "alternative"):
        _add(name, f"{name.attributes.pop('status')}Form", under)
    if name.attributes.pop("preferredForm", "") in ("true", "1"):
        _add(name, "preferredForm", under)


def _move_vocabulary(source: Element, target: Element) -> None:
    """The address of the very term says more than the name of its vocabulary, and implies it."""
    for name in ("vocabularySource", "vocabularySourceURI", "valueURI"):
        if name in source.attributes:
            target.attributes["vocabularySource"] = source.attributes.pop(name)


def _restate_place(place: Element) -> None:
    entry = place.find("placeEntry")
    if entry is None:
        return
    if "vocabularySource" not in entry.attributes:
        _move_vocabulary(place, entry)
    for given in place.find_all("geographicCoordinates")[:1]:
        system = re.sub(r"\W", "", given.attributes.get("coordinateSystem", "")).upper()
        if system == "WGS84" and (pair := _COORDINATES.fullmatch(prose(given))):
            entry.attributes |= {"latitude": pair[1], "longitude": pair[2]}
            place.children.remove(given)


def _lift_places(element: Element) -> None:
    """Where 2010 has only the name of a place, the rest stays behind and is counted."""
    for place in element.find_all("place"):
        element.children += _take(place, "placeEntry")
        if not place.children:
            element.children.remove(place)


def _restate_chronology(item: Element) -> None:
    for events in _take(item, "chronItemSet"):
        item.children += events.children
    _lift_places(item)


def _restate_relation(relation: Element) -> None:
    kind = "agent"
    for target in _take(relation, "targetEntity"):
        kind = target.attributes.get("targetType", kind)
        _add(relation, "relationEntry", joined_parts([*map(prose, target.find_all("part"))]))
        if "valueURI" in target.attributes:
            relation.attributes["href"] = target.attributes["valueURI"]
    relation.name = f"{kind}Relation" if kind in ("resource", "function") else "cpfRelation"
    types, roles = _take(relation, "relationType"), _take(relation, "targetRole")
    words = [[prose(each), each.attributes.get("valueURI", "")] for each in (*types, *roles)]
    if category := category_of(relation.name, [word for pair in words for word in pair]):
        relation.attributes[f"{relation.name}Type"] = category
    # One wording has a place in 2010, and the others go into the note.
    implied = ("", category.lower(), category.partition("-")[0])
    wordings = [
        text or address for text, address in words if (text or address).lower() not in implied
    ]
    if wordings:
        relation.attributes["arcrole"] = wordings[0]
    if wordings[1:]:
        _add(relation, "descriptiveNote", "; ".join(wordings[1:]))
    if relation.name == "cpfRelation" and kind != "agent":
        relation.attributes["role"] = kind
    _lift_places(relation)
