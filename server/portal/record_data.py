"""What a record's page says, for programs: as plain JSON, and in the terms of schema.org."""

from collections.abc import Sequence

from fondsgraph.model.terms import ResourcePath, local_name, plain
from fondsgraph.model.text import is_web_address
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.server.portal import fields
from fondsgraph.server.portal.facts import Fact
from fondsgraph.server.portal.labels import name_of
from fondsgraph.server.portal.ordering import Shelfmark
from fondsgraph.server.portal.record import Record
from fondsgraph.store.discovery.navigation import register_of
from fondsgraph.store.discovery.resources import Resource

Json = dict[str, object]

_SCHEMA_TYPES = {"agents": "Organization", "subjects": "DefinedTerm", "places": "Place"}
_LISTED_PARTS = 100


def brief(resource: Resource, minter: Minter) -> Json:
    """What lists say of a resource."""
    return {
        "iri": iri_of(resource.path, minter),
        "title": name_of(resource),
        "is_unit": bool(resource.is_unit),
        "class": resource.node_class,
        "format": resource.format,
        "level": resource.level,
        "code": resource.identifier,
        "parent": iri_of(resource.parent, minter),
        "start_year": resource.start_year,
        "end_year": resource.end_year,
    }


def iri_of(path: str | None, minter: Minter) -> str | None:
    """The IRI at a path, if there is one."""
    return plain(minter.at(ResourcePath(path))) if path else None


def to_order(mark: Shelfmark, minter: Minter) -> Json:
    """What a unit is ordered by, and which units above it gave each part."""
    stating = {"code": mark.code_from, "container": mark.box_from, "dates": mark.dates_from}
    return {
        "container": mark.container or None,
        "order": {
            "code": mark.code or None,
            "dates": mark.dates or None,
            **{f"{key}_from": unit and iri_of(unit.path, minter) for key, unit in stating.items()},
            "listed_after": [each.text for each in mark.listed_after],
        },
    }


def as_json(record: Record) -> Json:
    """Every key is always there."""
    minter, own, paging = record.minter, record.description, record.child_paging
    holder = record.holder
    return brief(record.resource, minter) | {
        "changed": record.resource.changed,
        "dates": own.dates or None,
        "extent": own.extent or None,
        **to_order(record.shelfmark, minter),
        "places": [
            {"text": each.text, "box": iri_of(each.box, minter)} for each in record.shelfmark.places
        ],
        "summary": own.summary or None,
        "holder": holder and iri_of(holder.path, minter),
        "holder_name": holder and name_of(holder),
        "creators": [brief(creator, minter) for creator in record.creators],
        "ancestors": [brief(unit, minter) for unit in record.ancestors],
        "fields": _fields((*own.facts, *own.technical)),
        "conditions": [
            {"stated_by": iri_of(unit.resource.path, minter)} | field
            for unit in (own, *record.conditions_above)
            for field in _fields(unit.conditions)
        ],
        "digital_objects": [
            {"name": each.name, "address": each.address or None, "caption": each.caption or None}
            for each in record.objects
        ],
        "links": own.outside_links,
        "citation": record.citation,
        "child_count": len(record.child_ids),
        "children": [
            brief(row.resource, minter)
            | {
                "dates": each.dates or None,
            }
            | to_order(mark, minter)
            | {"child_count": row.children}
            for row, each, mark in record.children
        ],
        "next": paging.next_address(len(record.child_ids)),
    }


def _fields(facts: Sequence[Fact]) -> list[Json]:
    return [
        {
            "property": prefixed_name(fact.predicate),
            "label": fact.label,
            "values": [
                {"text": value.text, "iri": value.iri, "note": value.aside or None}
                | {"label": value.label or None, "html": value.html and str(value.html)}
                | {"qualifiers": value.qualifiers or {}, "fields": _fields(value.facts)}
                for value in fact.values
            ],
        }
        for fact in facts
    ]


def as_schema_org(record: Record) -> Json:
    """A unit is an ArchiveComponent, and also a Collection if units lie below it."""
    resource, own, minter = record.resource, record.description, record.minter

    def named(other: Resource, kind: str | None = None) -> Json:
        name = name_of(other)
        return {"@type": kind or _type_of(other), "@id": iri_of(other.path, minter), "name": name}

    said: Json = {"@context": "https://schema.org", **named(resource), "url": record.iri}
    if record.agent_kind:
        said["@type"] = "Person" if local_name(record.agent_kind) == "Person" else "Organization"
    said |= {"description": own.summary, "sameAs": [*filter(is_web_address, own.outside_links)]}
    if resource.is_unit:
        ends = (resource.start_year, resource.end_year)
        years = dict.fromkeys(".." if year is None else f"{year:04}" for year in ends)
        conditions = (f for unit in (own, *record.conditions_above) for f in unit.conditions)
        headings = (each for f in own.facts if fields.is_heading(f.predicate) for each in f.values)
        said |= {
            "@type": ["ArchiveComponent", "Collection"] if record.child_ids else "ArchiveComponent",
            "identifier": resource.identifier,
            "temporalCoverage": "/".join(years) if ends != (None, None) else None,
            "materialExtent": own.extent,
            "holdingArchive": record.holder and named(record.holder, "ArchiveOrganization"),
            "creator": [*map(named, record.creators)],
            "keywords": [heading.text for heading in headings],
            "conditionsOfAccess": " ".join(map(str, conditions)),
            "isPartOf": named(record.ancestors[-1]) if record.ancestors else None,
            "hasPart": [named(row.resource) for row, *_ in record.children[:_LISTED_PARTS]],
            "associatedMedia": [
                {"@type": "MediaObject", "name": each.name, "contentUrl": each.address}
                for each in record.objects
                if is_web_address(each.address)
            ],
        }
    return {key: value for key, value in said.items() if value}


def _type_of(resource: Resource) -> str:
    """An agent of unknown kind is not called a person or a body."""
    if resource.is_unit:
        return "ArchiveComponent"
    if resource.node_class in ("Person", "Agent"):
        return "Person" if resource.node_class == "Person" else "Thing"
    return _SCHEMA_TYPES.get(register_of(resource.node_class or "") or "", "Thing")
