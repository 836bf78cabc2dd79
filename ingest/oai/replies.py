"""Reads an OAI-PMH reply: its envelope strictly, and each record's metadata byte for byte.

The metadata is cut out before the envelope is parsed. So a record that is not well-formed does not
spoil the others on its page, and no record is changed by being parsed and written again.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

from lxml import etree
from oaipmh_scythe import OAIResponse
from oaipmh_scythe.models import Header

from fondsgraph.ingest.oai.endpoint import Endpoint
from fondsgraph.ingest.oai.errors import BadReplyError, RefusalError
from fondsgraph.ingest.oai.transport import Fetched
from fondsgraph.ingest.text.charsets import decode
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
OAI = f"{{{NAMESPACE}}}"

_ATTRIBUTES = rb"""(?:\s(?:[^<>"'/]++|"[^<"]*+"|'[^<']*+')*+)?"""
_ASIDE = rb"!--.*?(?:-->|\Z)|\?.*?(?:\?>|\Z)"
_METADATA_TAG = re.compile(
    rb"<(?:%b|!\[CDATA\[.*?(?:\]\]>|\Z)|(?P<end>/?)(?:[\w.-]++:)?metadata%b>)"
    % (_ASIDE, _ATTRIBUTES),
    re.DOTALL,
)
_ROOT_TAG = re.compile(
    rb"(?:\s++|<(?:%b|!DOCTYPE[^>]*+>))*+<[^\s<>/!?]++(?P<attributes>%b)" % (_ASIDE, _ATTRIBUTES),
    re.DOTALL,
)
_DECLARATION = re.compile(rb"\A\s*(?:\xef\xbb\xbf)?(?:<\?xml\s[^>]*>)?\s*")
_WEB_PAGE = re.compile(rb"<(?:!doctype\s+html|html|head|body)[\s>]", re.IGNORECASE)
_STATUSES = {
    401: N_("the server refuses the credentials, or wants some (HTTP %(status)s)."),
    404: N_("there is no OAI-PMH server at this address (HTTP %(status)s)."),
    429: N_("the server is busy (HTTP %(status)s), and does not say for how long."),
}
_STATUSES |= {403: _STATUSES[401], 503: _STATUSES[429]}


class Item(NamedTuple):
    """A record, or a header alone, whose `metadata` is empty."""

    identifier: str
    deleted: bool
    metadata: bytes


class Reply(OAIResponse):
    """A reply that is known to answer its request. Raises BadReplyError if it does not.

    Scythe's own would repair broken XML by dropping a part of it, and so pass off a page that was
    cut short as the end of the list.
    """

    def __init__(self, endpoint: Endpoint, arguments: dict[str, str], fetched: Fetched) -> None:
        super().__init__(fetched.response, arguments)
        self._endpoint = endpoint
        self._metadata: list[bytes] = []
        status = fetched.response.status_code
        cause = _STATUSES.get(status, N_("the server answers with HTTP %(status)s."))
        failure = self._bad(cause, status=status) if status != 200 else None
        try:
            self._root = self._envelope(fetched.body)
        except BadReplyError as error:
            raise failure or error from None
        # Some servers send the protocol's errors with a status of 4xx.
        if status < 500 and status not in (401, 403, 429):
            self._raise_refusal()
        if failure:
            raise failure
        answer = self._root.find(OAI + arguments["verb"])
        if answer is None:
            raise self._bad(N_("the reply holds no answer to %(verb)s."), verb=arguments["verb"])
        self.answer = answer
        for token in answer.iterfind(f"{OAI}resumptionToken"):
            token.text = (token.text or "").strip()

    @property
    def xml(self) -> etree._Element:
        """The envelope, in which each record's metadata is only a number."""
        return self._root

    def items(self) -> Iterator[Item]:
        """The records or the headers. Raises BadReplyError if one has no identifier."""
        for element in self.answer.iterchildren(f"{OAI}record", f"{OAI}header"):
            found = next(element.iter(f"{OAI}header"), None)
            header = None if found is None else Header(found)
            if not (header and (identifier := (header.identifier or "").strip())):
                raise self._bad(N_("the reply holds a record with no identifier."))
            data, container = b"", element.find(f"{OAI}metadata")
            if container is not None and (number := (container.text or "").strip()).isdecimal():
                data = _standing_alone(self._metadata[int(number)], container)
            yield Item(identifier, header.deleted, data)

    def errors_within(self) -> list[str]:
        """What a list says in place of records, as AtoM does for those that it has not cached."""
        return [self._said(error) for error in self.answer.iterfind(f"{OAI}error")]

    def _envelope(self, body: bytes) -> etree._Element:
        with suppress(InputError):  # a bad byte is then the fault of the record that has it
            body = decode(Source("", body)).text.encode()
        envelope = self._without_metadata(body).lstrip()
        if not envelope:
            raise self._bad(N_("the reply is empty."))
        if _WEB_PAGE.search(envelope[:2000].partition(b"OAI-PMH xmlns")[0]):
            raise self._bad(N_("the reply is a web page, and no OAI-PMH. Check the address."))
        parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, remove_comments=True)
        try:
            root = etree.fromstring(envelope, parser)
        except etree.XMLSyntaxError as error:
            cause = N_("the reply is not well-formed XML: %(cause)s.")
            raise self._bad(cause, cause=self._endpoint.quoted(error.msg)) from None
        if root.tag != f"{OAI}OAI-PMH":
            cause = N_("the reply is no OAI-PMH 2.0: its root element is %(root)s.")
            raise self._bad(cause, root=self._endpoint.quoted(root.tag))
        if next(root.iter(etree.Entity), None) is not None:
            raise self._bad(N_("the reply uses entities, which OAI-PMH does not allow."))
        return root

    def _without_metadata(self, body: bytes) -> bytes:
        """Each record's metadata gives way to its number, and to as many line breaks as it had."""
        pieces, depth, start = [], 0, 0
        for tag in _METADATA_TAG.finditer(body):
            if tag["end"] == b"":
                depth += 1
                if depth == 1:
                    pieces.append(body[start : tag.end()])
                    start = tag.end()
            elif tag["end"] and depth:
                depth -= 1
                if depth == 0:
                    data, start = body[start : tag.start()], tag.start()
                    pieces.append(b"%d%b" % (len(self._metadata), b"\n" * data.count(b"\n")))
                    self._metadata.append(data)
        return b"".join([*pieces, body[start:]])

    def _raise_refusal(self) -> None:
        """Of several errors, one that says what is wrong counts more than an empty list."""
        errors = self._root.findall(f"{OAI}error")
        for error in sorted(errors, key=lambda each: each.get("code") == "noRecordsMatch"):
            values = {"verb": self.params["verb"], "error": self._said(error)}
            cause = Note(N_("the server refuses %(verb)s (%(error)s)."), values)
            refusal = RefusalError(self._endpoint.base, cause)
            refusal.code = error.get("code", "")
            raise refusal

    def _said(self, error: etree._Element) -> str:
        return self._endpoint.quoted(": ".join(filter(None, (error.get("code"), error.text))))

    def _bad(self, template: str, /, **values: str | int) -> BadReplyError:
        return BadReplyError(self._endpoint.base, Note(template, values))


def time_in(text: str | None) -> float | None:
    """A date or a time of the protocol as seconds since 1970, if it is one."""
    try:
        date = datetime.fromisoformat((text or "").strip())
    except ValueError:
        return None
    is_likely = 1970 < date.year < 9999
    return date.replace(tzinfo=date.tzinfo or UTC).timestamp() if is_likely else None


def _standing_alone(data: bytes, container: etree._Element) -> bytes:
    """Metadata as a file, whose root declares the namespaces that it used from the envelope."""
    data = _DECLARATION.sub(b"", data).rstrip()
    if not (root := _ROOT_TAG.match(data)):
        return data
    added = b""
    for prefix, namespace in sorted(container.nsmap.items(), key=str):
        name = f"xmlns:{prefix}" if prefix else "xmlns"
        # A record in no namespace falls into the protocol's, where it does not belong.
        is_used = f"{prefix}:".encode() in data if prefix else namespace != NAMESPACE
        if is_used and not re.search(rb"\s%b\s*=" % re.escape(name.encode()), root["attributes"]):
            added += f" {name}={quoteattr(namespace)}".encode()
    at = root.start("attributes")
    return data[:at] + added + data[at:]
