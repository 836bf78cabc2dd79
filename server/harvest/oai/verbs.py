"""Answers the six verbs (4) from one published state."""

from collections.abc import Mapping

from lxml import etree

from fondsgraph.server.harvest.oai.formats import FORMATS, MetadataFormat, vocabularies_element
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
from fondsgraph.store.catalogue.database import Database, setting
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
from fondsgraph.store.discovery.resources import Descriptions

HEADERS_A_REPLY = 500
RECORDS_A_REPLY = 100
# A reply ends with the record that passes this size, so that it comes quickly.
BYTES_A_REPLY = 200_000

# The protocol demands an address, and RFC 2606 reserves this domain for those that lead nowhere.
_NO_EMAIL = "not-set@fondsgraph.invalid"


class SecondNotOver(Exception):  # noqa: N818
    """A token would point into the present second, where a change may yet land before it."""


class Provider:
    """The repository at `address`, as it is at `date`. Its methods raise OaiError."""

    def __init__(self, db: Database, descriptions: Descriptions, address: str, date: str) -> None:
        self._db = db
        self._descriptions = descriptions
        self._address = address
        self._date = date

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
        identifier = arguments.get("identifier")
        return [
            element(
                "metadataFormat",
                element("metadataPrefix", prefix),
                element("schema", FORMATS[prefix].schema_address(self._address)),
                element("metadataNamespace", FORMATS[prefix].namespace),
            )
            for prefix in (self._prefixes_of(identifier) if identifier else FORMATS)
        ]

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
        listed = find_listed(self._db, arguments["identifier"], format_.kind)
        if listed is None:
            others = ", ".join(self._prefixes_of(arguments["identifier"]))
            raise OaiError("cannotDisseminateFormat", f"The formats of this item are: {others}.")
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
        most = RECORDS_A_REPLY if with_metadata else HEADERS_A_REPLY
        selection = Selection(format_.kind, progress.set_spec or None, progress.until or None)
        found = listed_after(self._db, selection, progress.bookmark, most + 1)
        if not found:
            raise OaiError("noRecordsMatch", "No record is in this selection.")
        if with_metadata:
            items = self._records(found[:most], format_)
        else:
            items = [self._header_in(listed, format_) for listed in found[:most]]
        part, goes_on = found[: len(items)], len(found) > len(items)
        if goes_on and part[-1].datestamp == self._date:
            raise SecondNotOver
        if goes_on and not resumed:
            size = len(part) + count_after(self._db, selection, part[-1].bookmark)
            progress = progress._replace(size=size)
        return [*items, _token(progress, part, goes_on)] if goes_on or resumed else items

    def _require_sets(self) -> None:
        if not has_sets(self._db):
            raise OaiError("noSetHierarchy", "There are no sets until a record is published.")

    def _prefixes_of(self, identifier: str) -> list[str]:
        found = [p for p, each in FORMATS.items() if find_listed(self._db, identifier, each.kind)]
        if not found:
            raise OaiError("idDoesNotExist", "No record has this identifier.")
        return found

    def _header_in(self, listed: Listed, format_: MetadataFormat) -> etree._Element:
        if format_.may_refuse:
            return _header(listed, deleted=self._metadata(listed, format_) is None)
        return _header(listed, listed.deleted)

    def _metadata(self, listed: Listed, format_: MetadataFormat) -> etree._Element | None:
        """None for a deletion. What the format refuses is one, as it may once have been valid."""
        if listed.resource is None:
            return vocabularies_element(self._db)
        if listed.deleted:
            return None
        return format_.write(self._db, self._descriptions, listed.resource)

    def _records(self, found: list[Listed], format_: MetadataFormat) -> list[etree._Element]:
        records, size = [self._record(found[0], format_)], 0
        for listed in found[1:]:
            size += len(etree.tostring(records[-1]))
            if size > BYTES_A_REPLY:
                break
            records.append(self._record(listed, format_))
        return records

    def _record(self, listed: Listed, format_: MetadataFormat) -> etree._Element:
        root = self._metadata(listed, format_)
        record = element("record", _header(listed, deleted=root is None))
        if root is not None:
            record.append(metadata := element("metadata", root))
            # The grammar of RDF/XML allows no attribute on its root.
            (metadata if format_ is FORMATS["rdf"] else root).set(
                SCHEMA_LOCATION, f"{format_.namespace} {format_.schema_address(self._address)}"
            )
        return record


def _header(listed: Listed, deleted: bool) -> etree._Element:
    header = element(
        "header",
        element("identifier", listed.identifier),
        element("datestamp", listed.datestamp),
        *(element("setSpec", spec) for spec in listed.sets),
    )
    if deleted:
        header.set("status", "deleted")
    return header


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
