"""Gathers the entries of an authority record from its elements, and counts what has no place."""

import re
from collections import Counter
from dataclasses import replace

from fondsgraph.ingest.eac.tree import UNCOUNTED_ATTRIBUTES, WRAPPED, prose
from fondsgraph.model.tree import Element
from fondsgraph.schemas.eac.entries import FIELDS, KINDS, RECORD, Entry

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


def record_of(root: Element, lost: Counter[str]) -> Entry:
    """The entries of a tree in the names of 2010. The rest is counted in `lost`."""
    record = Entry(RECORD, line=root.line)
    _count_attributes(root, lost)
    _fill(record, root, lost)
    for first in record.named("cpfDescription")[:1]:
        record.entries.remove(first)
        record.fields |= first.fields
        record.entries += first.entries
    for identity in (record, *record.named("cpfDescription")):
        _join_existences(identity)
    return record


def _entry(element: Element, lost: Counter[str]) -> Entry:
    kind, entry = KINDS[element.name], Entry(element.name, line=element.line)
    for name, value in element.attributes.items():
        if f"@{name}" in kind.content:
            entry.fields[f"@{name}"] = value
    _count_attributes(element, lost, kind.content)
    if kind.text:
        apart = [c for c in element.children if c.name in (*kind.content, "chronList", *WRAPPED)]
        # An entry in running text leaves a break behind, and the words that follow it.
        rest = [Element("p", tail=c.tail) if c in apart else c for c in element.children]
        entry.text = prose(replace(element, children=rest))
        element = Element(element.name, children=[replace(child, tail="") for child in apart])
    _fill(entry, element, lost)
    return entry


def _fill(entry: Entry, element: Element, lost: Counter[str]) -> None:
    """Take in the children of the entry's own element, or of a wrapper in it."""
    content = KINDS[entry.name].content
    if any(map(_WORD.search, (element.text, *(child.tail for child in element.children)))):
        lost[f"text in {element.name}"] += 1
    for child in _children(element):
        name = child.name
        is_misplaced = name == "descriptiveNote" and element.name in _WRAPPERS - {"identity"}
        if name in _WRAPPERS:
            _count_attributes(child, lost, ("@localType",) if name in _PLURALS else ())
            _fill(entry, child, lost)
        elif name not in content or is_misplaced:
            if child.attributes or child.children or child.text.strip() or name in WRAPPED:
                lost[name] += 1
        elif name in FIELDS:
            _add_field(entry, child, lost)
        elif (inner := _entry(child, lost)) != Entry(name):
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


def _add_field(entry: Entry, element: Element, lost: Counter[str]) -> None:
    name, text = element.name, prose(element)
    _count_attributes(element, lost)
    if not text:
        return
    if name not in entry.fields:
        entry.fields[name] = text
    elif name in _SEPARATORS:
        entry.fields[name] += _SEPARATORS[name] + text
    else:
        lost[name] += 1


def _count_attributes(element: Element, lost: Counter[str], carried: tuple[str, ...] = ()) -> None:
    for name in element.attributes:
        if f"@{name}" not in carried and name not in UNCOUNTED_ATTRIBUTES:
            lost[f"{element.name}/@{name}"] += 1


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
    first.entries += [date for each in others for date in each.entries]
    if any(notes):
        first.fields["descriptiveNote"] = "\n\n".join(filter(None, notes))
    identity.entries = [e for e in identity.entries if e is first or e.name != "existDates"]
