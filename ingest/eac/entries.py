"""Gathers the entries of an authority record from its elements, with all that qualifies them."""

import re
from dataclasses import replace

from fondsgraph.ingest.eac.markup import markup_of
from fondsgraph.ingest.eac.tree import UNCOUNTED_ATTRIBUTES, WRAPPED, prose
from fondsgraph.model.tree import Element
from fondsgraph.schemas.eac.entries import FIELDS, KINDS, NARRATIVES, RECORD, Entry
from fondsgraph.schemas.marks import says_internal

_PLURALS = {
    "functions": "function",
    "languagesUsed": "languageUsed",
    "legalStatuses": "legalStatus",
    "localDescriptions": "localDescription",
    "mandates": "mandate",
    "occupations": "occupation",
    "places": "place",
}
_WRAPPERS = {
    *("address", "alternativeSet", "chronList", "control", "dateSet", "description", "identity"),
    *("maintenanceAgency", "maintenanceHistory", "multipleIdentities", "relations", "sources"),
    *("useDates", *_PLURALS),
}
_PROSE = ("citation", "descriptiveNote", "head", "list", "outline", "p")
_SEPARATORS = dict.fromkeys(("alternativeForm", "authorizedForm", "preferredForm"), " ") | {
    "descriptiveNote": "\n\n",
    "abstract": "\n\n",
    "event": "; ",
    "eventDescription": "\n\n",
    "placeRole": "; ",
}
_WORD = re.compile(r"\w")


def record_of(root: Element) -> Entry:
    """The entries of a tree in the names of 2010."""
    record = Entry(RECORD, line=root.line)
    _keep_attributes(record, root)
    _fill(record, root)
    for first in record.named("cpfDescription")[:1]:
        record.entries.remove(first)
        record.fields |= first.fields
        record.entries += first.entries
        record.qualifiers |= first.qualifiers
    for identity in (record, *record.named("cpfDescription")):
        _join_existences(identity)
    return record


def _entry(element: Element) -> Entry:
    kind, entry = KINDS[element.name], Entry(element.name, line=element.line)
    for name, value in element.attributes.items():
        if f"@{name}" in kind.content:
            entry.fields[f"@{name}"] = value
    _keep_attributes(entry, element, kind.content)
    if kind.text:
        apart = [c for c in element.children if c.name in (*kind.content, "chronList", *WRAPPED)]
        # An entry in running text leaves a break behind, and the words that follow it.
        rest = [Element("p", tail=c.tail) if c in apart else c for c in element.children]
        entry.text = prose(replace(element, children=rest))
        if entry.name in NARRATIVES and not any(child.tail.strip() for child in apart):
            entry.html = markup_of(element, without=apart)
        else:
            _keep_inner_attributes(entry, rest)
        element = Element(element.name, children=[replace(child, tail="") for child in apart])
    _fill(entry, element)
    return entry


def _fill(entry: Entry, element: Element) -> None:
    """Take in the children of the entry's own element, or of a wrapper in it."""
    content = KINDS[entry.name].content
    stray = " ".join([element.text, *(child.tail for child in element.children)])
    if _WORD.search(stray):
        _keep(entry, f"{element.name}.text", " ".join(stray.split()))
    for child in _children(element):
        name = child.name
        is_misplaced = name == "descriptiveNote" and element.name in _WRAPPERS - {"identity"}
        if name in _WRAPPERS:
            _keep_attributes(entry, child, ("@localType",) if name in _PLURALS else ())
            _fill(entry, child)
        elif name not in content or is_misplaced:
            _keep_element(entry, child)
        elif name in FIELDS:
            _add_field(entry, child)
        elif (inner := _entry(child)) != Entry(name):
            entry.entries.append(inner)


def _children(element: Element) -> list[Element]:
    """What a plural says of all its members becomes one more member, and its type theirs."""
    singular = _PLURALS.get(element.name)
    if singular is None:
        return element.children
    members = [child for child in element.children if child.name not in _PROSE]
    if texts := [child for child in element.children if child.name in _PROSE]:
        note = Element("descriptiveNote", children=texts)
        members.append(Element(singular, children=[note], line=texts[0].line))
    shared = {key: value for key, value in element.attributes.items() if key == "localType"}
    return [replace(member, attributes=shared | member.attributes) for member in members]


def _add_field(entry: Entry, element: Element) -> None:
    name, text = element.name, prose(element)
    _keep_attributes(entry, element)
    _keep_inner_attributes(entry, element.children)
    if not text:
        return
    if name not in entry.fields:
        entry.fields[name] = text
    elif name in _SEPARATORS:
        entry.fields[name] += _SEPARATORS[name] + text
    else:
        _keep(entry, name, text)


def _keep_attributes(entry: Entry, element: Element, carried: tuple[str, ...] = ()) -> None:
    """Those of an element that is no entry itself get its name in front."""
    prefix = "" if element.name in (entry.name, "eac") else f"{element.name}."
    for name, value in element.attributes.items():
        if f"@{name}" not in carried and name not in UNCOUNTED_ATTRIBUTES:
            _keep(entry, prefix + name, value)


def _keep_inner_attributes(entry: Entry, children: list[Element]) -> None:
    """Running text has the addresses of its links already."""
    for inner in (inner for child in children for inner in child.walk()):
        _keep_attributes(entry, inner, ("@href",))


def _keep_element(entry: Entry, element: Element) -> None:
    """One with no place in its entry is kept as a qualifier, unless it calls itself internal."""
    name = element.name.rpartition("}")[2]
    labels = (element.attributes.get(each, "") for each in ("label", "localType"))
    if not any(map(says_internal, (name, *labels))):
        _keep(entry, name, " ".join(prose(element).split()))
        _keep_inner_attributes(entry, [element])


def _keep(entry: Entry, name: str, text: str) -> None:
    name = name.rpartition("}")[2]
    if text:
        entry.qualifiers[name] = "; ".join(filter(None, (entry.qualifiers.get(name), text)))


def _join_existences(identity: Entry) -> None:
    """2.0 repeats existDates, where 2010 has a set of dates in one."""
    first, *others = identity.named("existDates") or [Entry("existDates")]
    if not others:
        return
    notes = [each.get("descriptiveNote") for each in (first, *others)]
    for each in (first, *others):
        if kind := each.fields.pop("@localType", ""):
            for date in each.entries:
                date.fields.setdefault("@localType", kind)
        first.qualifiers |= each.qualifiers
    first.entries += [date for each in others for date in each.entries]
    if any(notes):
        first.fields["descriptiveNote"] = "\n\n".join(filter(None, notes))
    identity.entries = [e for e in identity.entries if e is first or e.name != "existDates"]
