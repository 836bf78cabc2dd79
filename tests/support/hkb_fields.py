"""Builds HKB trees from the mapping, so that a test can cover every field."""

from itertools import count

from lxml import etree

from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.mapping import Group
from tests.support.hkb import NAMESPACE

ROOT = format_named("hkb").mapping.root
_SERIAL = count(1)
_VALID = {
    "integer": ("1950", "1951"),
    "boolean": ("true", "false"),
    "digits": ("010000", "51000"),
    "url": ("https://b.example/?a=1&b=č", "ftp://a.example/"),
    "email": ("b@muzej.example", "a@muzej.example"),
    "partial-date": ("2008-02", "2008"),
    "date-or-time": ("2008-02-29T10:00:00+01:00", "2008-02-29"),
    "reference": ("1", "2"),
}
# The entities named 1 and 2 are the targets of all references, so they have none above them.
_UPWARDS = {"IdViseJedinice", "IdVisegObjekta", "IdViseUstanove", "IdViseLokacije", "VisiProjekt"}


def field_paths(group=ROOT, above=()):
    """Every field of every entity, with the fields that lead to it."""
    for field in group.fields:
        if above:
            yield (*above, field)
        if isinstance(field.type, Group):
            yield from field_paths(field.type, (*above, field))


def name_of(path):
    return "/".join(field.name for field in path)


def new_element(name, text=None):
    element = etree.Element(f"{{{NAMESPACE}}}{name}", nsmap={None: NAMESPACE})
    element.text = text
    return element


def valid_text(field, nth):
    """The first two texts of a field differ, and are not in sorted order."""
    if field.term == "fg:entryStatus":
        return ("objavljen", "Objavljen")[nth]
    if field.term == "fg:statedLevel":
        return ("zbirka", "fond")[nth]
    if field.term == "fg:authorIdentifier":
        return _VALID["reference"][nth]
    if field.type.kind == "code":
        return list(field.type.codes.concepts)[nth]
    if field.type.kind in ("text", "term"):
        return f"{'ŽA'[nth]} {field.name} <&>"
    return _VALID[field.type.kind][nth]


def build(field, times, nth=0):
    """One occurrence of a field. `times` says how often each field within it occurs."""
    if not isinstance(field.type, Group):
        return new_element(field.name, valid_text(field, nth))
    element = new_element(field.name)
    for inner in field.type.fields:
        element.extend(build(inner, times, n) for n in range(times(inner)))
    return element


def entity(field, times, key=None):
    element = build(field, times)
    element[0].text = key or f"e{next(_SERIAL)}"
    return element


def all_of_it(field):
    return 2 if field.repeats else 1


def _is_upwards(field):
    inner = field.type.fields if isinstance(field.type, Group) else ()
    return field.name in _UPWARDS or any(f.required and f.name in _UPWARDS for f in inner)


def just(*wanted):
    """The `wanted` fields, and the least that is valid."""
    conditional = ("fg:holding", "fg:belonging")
    return lambda field: int(field.required or field in wanted or field.term in conditional)


def with_targets(entities):
    """The entities as a file with one element a line, after all that they may refer to."""
    root = new_element("HKB")
    for field in ROOT.fields:
        keys = {"FizickaLokacija": "1", "ElektronickaLokacija": "2"}.get(field.name, "12")
        root.extend(entity(field, lambda f: 0 if _is_upwards(f) else all_of_it(f), k) for k in keys)
    root.extend(entities)
    etree.indent(root)
    xml = etree.tostring(root, encoding="utf-8")
    for built, parsed in zip(root.iter(), etree.fromstring(xml).iter(), strict=True):
        built.sourceline = parsed.sourceline
    return xml


def at(element, path):
    """The first element at a path, from its entity."""
    for field in path[1:]:
        element = element.find(f"{{{NAMESPACE}}}{field.name}")
    return element


def every_field():
    """A valid document with every field, and each repeatable one twice."""
    return with_targets([entity(field, all_of_it, f"all {field.name}") for field in ROOT.fields])
