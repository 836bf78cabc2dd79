"""Answers the six verbs (4) from one published state, in each metadata format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from urllib.parse import urljoin

from lxml import etree

from fondsgraph.export import dublin_core
from fondsgraph.export.rdf import from_turtle
from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import HEADER
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.schemas.formats import finding_aid_formats
from fondsgraph.server.harvest.oai.protocol import (
    SCHEMA_LOCATION,
    TOKEN,
    OaiError,
    Progress,
    bad_token,
    element,
    progress_in,
    start_of,
    token_for,
)
from fondsgraph.server.harvest.void import DEFAULT_TITLE
from fondsgraph.store.catalogue.database import Database, base_iri, setting
from fondsgraph.store.discovery.harvest import (
    Listed,
    Selection,
    all_sets,
    count_after,
    earliest_datestamp,
    find_listed,
    has_sets,
    listed_after,
)
from fondsgraph.store.discovery.representations import finding_aid, linked_resources
from fondsgraph.store.discovery.resources import Descriptions, Resource, find_resource

HEADERS_A_REPLY = 500

# The protocol demands an address, and RFC 2606 reserves this domain for those that lead nowhere.
_NO_EMAIL = "not-set@fondsgraph.invalid"


@dataclass(frozen=True, slots=True, kw_only=True)
class MetadataFormat:
    """With `hierarchies`, a record is a top unit together with all that is below it."""

    namespace: str
    schema: str
    write: Callable[[Database, Descriptions, Resource], etree._Element]
    records_a_reply: int = 100
    hierarchies: bool = False

    def schema_address(self, base_url: str) -> str:
        """Where the schema is, for a repository at this address."""
        return urljoin(base_url, self.schema)


def _dublin_core(db: Database, descriptions: Descriptions, unit: Resource) -> etree._Element:
    at = Minter(base_iri(db)).at
    names = {at(found.path): found.label for found in linked_resources(db, [unit]) if found.label}
    return dublin_core.dublin_core_element(descriptions.graph(db, [unit]), at(unit.path), names)


def _rdf(db: Database, descriptions: Descriptions, unit: Resource) -> etree._Element:
    written = from_turtle((HEADER + descriptions.turtle(db, unit)).encode(), "rdfxml")
    return etree.fromstring(written, etree.XMLParser(huge_tree=True))


FORMATS = {
    "oai_dc": MetadataFormat(
        namespace=dublin_core.NAMESPACE, schema=dublin_core.SCHEMA, write=_dublin_core
    ),
    "rdf": MetadataFormat(namespace=PREFIXES["rdf"], schema="oai/rdf.xsd", write=_rdf),
} | {
    format_.name: MetadataFormat(
        namespace=writer.namespace,
        schema=writer.schema,
        write=partial(finding_aid, format_.name),
        records_a_reply=5,
        hierarchies=True,
    )
    for format_ in finding_aid_formats()
    if (writer := format_.finding_aid_writer)
}


class SecondNotOver(Exception):  # noqa: N818
    """A token would point into the present second, where a change may yet land before it."""


class Provider:
    """The repository at `address`, as it is at `date`. Its methods raise OaiError."""

    def __init__(self, db: Database, descriptions: Descriptions, address: str, date: str) -> None:
        self._db = db
        self._descriptions = descriptions
        self._address = address
        self._date = date
        self._prefix = Minter(base_iri(db)).prefix[1:]

    def answer(self, arguments: Mapping[str, str]) -> etree._Element:
        """The verb's element, for arguments that have been checked."""
        verb = arguments["verb"]
        method = {
            "Identify": self._identify,
            "ListMetadataFormats": self._list_metadata_formats,
            "ListSets": self._list_sets,
            "ListIdentifiers": self._list,
            "ListRecords": self._list,
            "GetRecord": self._get_record,
        }[verb]
        return element(verb, *method(arguments))

    def _identify(self, _: Mapping[str, str]) -> list[etree._Element]:
        return [
            element("repositoryName", setting(self._db, "title") or DEFAULT_TITLE),
            element("baseURL", self._address),
            element("protocolVersion", "2.0"),
            element("adminEmail", setting(self._db, "contact-email") or _NO_EMAIL),
            element("earliestDatestamp", earliest_datestamp(self._db)),
            element("deletedRecord", "persistent"),
            element("granularity", "YYYY-MM-DDThh:mm:ssZ"),
        ]

    def _list_metadata_formats(self, arguments: Mapping[str, str]) -> list[etree._Element]:
        identifier = self._known(arguments["identifier"]) if "identifier" in arguments else None
        formats = [
            element(
                "metadataFormat",
                element("metadataPrefix", prefix),
                element("schema", format_.schema_address(self._address)),
                element("metadataNamespace", format_.namespace),
            )
            for prefix, format_ in FORMATS.items()
            if identifier is None or find_listed(self._db, identifier, format_.hierarchies)
        ]
        if not formats:
            raise OaiError("noMetadataFormats", "Only units have records. Fetch this IRI itself.")
        return formats

    def _list_sets(self, arguments: Mapping[str, str]) -> list[etree._Element]:
        if TOKEN in arguments:
            raise bad_token()
        self._require_sets()
        return [
            element("set", element("setSpec", spec), element("setName", name))
            for spec, name in all_sets(self._db).items()
        ]

    def _get_record(self, arguments: Mapping[str, str]) -> list[etree._Element]:
        format_ = _format_for(arguments["metadataPrefix"])
        listed = find_listed(self._db, self._known(arguments["identifier"]), format_.hierarchies)
        if listed is None:
            whole = " or ".join(prefix for prefix, each in FORMATS.items() if each.hierarchies)
            message = f"Only units have records, and only top units in {whole}."
            raise OaiError("cannotDisseminateFormat", message)
        return [self._record(listed, format_)]

    def _list(self, arguments: Mapping[str, str]) -> list[etree._Element]:
        resumed = TOKEN in arguments
        progress = progress_in(arguments[TOKEN]) if resumed else start_of(arguments)
        if resumed and progress.prefix not in FORMATS:
            raise bad_token()
        format_ = _format_for(progress.prefix)
        if progress.set_spec:
            self._require_sets()
        with_metadata = arguments["verb"] == "ListRecords"
        most = format_.records_a_reply if with_metadata else HEADERS_A_REPLY
        selection = Selection(
            format_.hierarchies, progress.set_spec or None, progress.until or None
        )
        found = listed_after(self._db, selection, progress.bookmark, most + 1)
        if not found:
            raise OaiError("noRecordsMatch", "No record is in this selection.")
        part, goes_on = found[:most], len(found) > most
        if goes_on and part[-1].datestamp == self._date:
            raise SecondNotOver
        items = [
            self._record(listed, format_) if with_metadata else self._header(listed)
            for listed in part
        ]
        if goes_on and not resumed:
            size = count_after(self._db, selection, progress.bookmark)
            progress = progress._replace(size=size)
        return [*items, _token(progress, part, goes_on)] if goes_on or resumed else items

    def _require_sets(self) -> None:
        if not has_sets(self._db):
            raise OaiError("noSetHierarchy", "There are no sets until a unit is published.")

    def _known(self, identifier: str) -> str:
        """The identifier, if it is that of a public resource, or of a unit that once was public."""
        path = ResourcePath(identifier.removeprefix(self._prefix))
        found = find_resource(self._db, path) if path != identifier else None
        if not (found and found.status == "public") and not find_listed(
            self._db, identifier, hierarchies=False
        ):
            raise OaiError("idDoesNotExist", "No record has this identifier.")
        return identifier

    def _header(self, listed: Listed) -> etree._Element:
        header = element(
            "header",
            element("identifier", listed.identifier),
            element("datestamp", listed.datestamp),
            *(element("setSpec", spec) for spec in listed.sets),
        )
        if listed.deleted:
            header.set("status", "deleted")
        return header

    def _record(self, listed: Listed, format_: MetadataFormat) -> etree._Element:
        record = element("record", self._header(listed))
        if not listed.deleted:
            root = format_.write(self._db, self._descriptions, listed.resource)
            record.append(metadata := element("metadata", root))
            # The grammar of RDF/XML allows no attribute on its root.
            (metadata if format_ is FORMATS["rdf"] else root).set(
                SCHEMA_LOCATION, f"{format_.namespace} {format_.schema_address(self._address)}"
            )
        return record


def _format_for(prefix: str) -> MetadataFormat:
    if prefix not in FORMATS:
        raise OaiError("cannotDisseminateFormat", f"The formats are: {', '.join(FORMATS)}.")
    return FORMATS[prefix]


def _token(progress: Progress, part: list[Listed], goes_on: bool) -> etree._Element:
    """The token after a part, empty after the last. An import may have changed the list's size."""
    cursor = progress.cursor + len(part)
    size = max(progress.size, cursor + 1) if goes_on else cursor
    token = element(TOKEN)
    token.set("cursor", str(progress.cursor))
    token.set("completeListSize", str(size))
    if goes_on:
        datestamp, number = part[-1].bookmark
        token.text = token_for(
            progress._replace(datestamp=datestamp, number=number, cursor=cursor, size=size)
        )
    return token
