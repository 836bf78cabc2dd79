"""The arguments of a request (3.1, 4), resumption tokens (3.5) and the XML of a reply (3.2).

A token holds all that the next request needs, so none ever expires.
"""

import json
import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from lxml import etree
from pyoxigraph import NamedNode
from werkzeug.datastructures import MultiDict

from fondsgraph.model.text import for_xml
from fondsgraph.store.discovery.harvest import Bookmark

TOKEN = "resumptionToken"

_NAME = r"[A-Za-z0-9\-_.!~*'()]+"
_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T([01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}Z)?"
_DATE_FORM = (_DATE, "a date such as 2030-01-31, or a time such as 2030-01-31T14:05:00Z")
_FORMS = {
    "metadataPrefix": (_NAME, "a prefix from ListMetadataFormats"),
    "set": (f"{_NAME}(:{_NAME})*", "a setSpec from ListSets"),
    "from": _DATE_FORM,
    "until": _DATE_FORM,
}
_DAY_LENGTH = len("2030-01-31")
_TOKEN_TYPES = [str, str, str, str, int, int, int]
_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"

SCHEMA_LOCATION = f"{{{_XSI}}}schemaLocation"


class OaiError(Exception):
    """An error condition of the protocol (3.6)."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message


class _Signature(NamedTuple):
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


_LIST = _Signature(("metadataPrefix",), ("from", "until", "set", TOKEN))
_SIGNATURES = {
    "Identify": _Signature(),
    "ListMetadataFormats": _Signature(optional=("identifier",)),
    "ListSets": _Signature(optional=(TOKEN,)),
    "ListIdentifiers": _LIST,
    "ListRecords": _LIST,
    "GetRecord": _Signature(("identifier", "metadataPrefix")),
}


def checked_arguments(given: MultiDict[str, str]) -> dict[str, str]:
    """The verb and its arguments. Raises OaiError with badVerb or badArgument."""
    verbs = given.getlist("verb")
    if len(verbs) != 1 or verbs[0] not in _SIGNATURES:
        raise OaiError("badVerb", f"Give one verb of these: {', '.join(_SIGNATURES)}.")
    required, optional = _SIGNATURES[verbs[0]]
    for name, values in given.lists():
        if name not in ("verb", *required, *optional):
            raise _bad(f"{verbs[0]} takes no argument {name[:40]!r}.")
        if len(values) > 1:
            raise _bad(f"{name} is given more than once.")
        _check_value(name, values[0])
    arguments = given.to_dict()
    if TOKEN in arguments:
        if len(arguments) > 2:
            raise _bad(f"{TOKEN} goes with no other argument than the verb.")
    elif missing := [name for name in required if name not in arguments]:
        raise _bad(f"{verbs[0]} needs {' and '.join(missing)}.")
    if "from" in arguments and "until" in arguments:
        if len(arguments["from"]) != len(arguments["until"]):
            raise _bad("from and until must both be dates, or both be times.")
        if arguments["from"] > arguments["until"]:
            raise _bad("from is later than until.")
    return arguments


def _check_value(name: str, value: str) -> None:
    if not value or for_xml(value) != value:
        raise _bad(f"{name} is empty or holds a control character.")
    if name in _FORMS and not re.fullmatch(_FORMS[name][0], value):
        raise _bad(f"{name} must be {_FORMS[name][1]}.")
    if name in ("from", "until"):
        try:
            datetime.fromisoformat(value)
        except ValueError as error:
            raise _bad(f"{name} is not in the calendar: {error}.") from error


def _bad(message: str) -> OaiError:
    return OaiError("badArgument", message)


class Progress(NamedTuple):
    """What is being listed, and how far the list has come. An empty text is a limit not set."""

    prefix: str
    set_spec: str
    until: str
    datestamp: str
    number: int = 0
    cursor: int = 0
    size: int = 0

    @property
    def bookmark(self) -> Bookmark:
        """Where the list goes on."""
        return Bookmark(self.datestamp, self.number)


def start_of(arguments: Mapping[str, str]) -> Progress:
    """A list before its first part. Both ends of its period are inclusive (2.7.1)."""
    start, until = arguments.get("from", ""), arguments.get("until", "")
    return Progress(
        arguments["metadataPrefix"],
        arguments.get("set", ""),
        f"{until}T23:59:59Z" if len(until) == _DAY_LENGTH else until,
        f"{start}T00:00:00Z" if len(start) == _DAY_LENGTH else start,
    )


def token_for(progress: Progress) -> str:
    """A token that needs no escaping in a URL, as some harvesters do none."""
    text = json.dumps(progress, separators=(",", ":"))
    return urlsafe_b64encode(text.encode()).decode().rstrip("=")


def progress_in(token: str) -> Progress:
    """What `token_for` was given. Raises OaiError for a token that it did not make."""
    try:
        progress = Progress(*json.loads(urlsafe_b64decode(f"{token}==")))
    except (ValueError, TypeError, RecursionError) as error:
        raise bad_token() from error
    if [*map(type, progress)] != _TOKEN_TYPES or token_for(progress) != token:
        raise bad_token()
    if not all(
        value.isascii() if isinstance(value, str) else 0 <= value < 2**62 for value in progress
    ):
        raise bad_token()
    return progress


def bad_token() -> OaiError:
    """The error for a token that this server did not issue."""
    return OaiError("badResumptionToken", "This is no token of this list. Begin the list again.")


def element(name: str, *content: str | etree._Element) -> etree._Element:
    """An element of the protocol, with its text or its children."""
    made = etree.Element(f"{{{_NAMESPACE}}}{name}", nsmap={None: _NAMESPACE})  # type: ignore[dict-item]
    for item in content:
        if isinstance(item, str):
            made.text = for_xml(item)
        else:
            made.append(item)
    return made


def error_element(condition: OaiError) -> etree._Element:
    """What stands in place of the verb's element."""
    made = element("error", condition.message)
    made.set("code", condition.code)
    return made


def envelope(
    date: str, address: str, arguments: Mapping[str, str], content: etree._Element
) -> etree._Element:
    """The whole reply, which repeats the arguments that it answers."""
    request = element("request", address)
    for name, value in arguments.items():
        if name != "identifier" or _is_uri(value):
            request.set(name, value)
    root = element("OAI-PMH", element("responseDate", date), request, content)
    root.set(SCHEMA_LOCATION, f"{_NAMESPACE} {_NAMESPACE}OAI-PMH.xsd")
    return root


def _is_uri(identifier: str) -> bool:
    """Repeating any other identifier would make the reply invalid."""
    try:
        NamedNode(identifier)
    except ValueError:
        return re.fullmatch(r"[\w.~-]+", identifier) is not None
    return True
