"""Checks the arguments of a request (3.1, 4)."""

import re
from datetime import datetime
from typing import NamedTuple

from werkzeug.datastructures import MultiDict

from fondsgraph.model.text import for_xml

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
