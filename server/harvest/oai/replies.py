"""The XML that every reply is made of (3.2)."""

import re
from collections.abc import Mapping

from lxml import etree
from pyoxigraph import NamedNode

from fondsgraph.model.text import for_xml
from fondsgraph.server.harvest.oai.arguments import OaiError

_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"

SCHEMA_LOCATION = f"{{{_XSI}}}schemaLocation"


def element(name: str, *content: str | etree._Element) -> etree._Element:
    """An element of the protocol, with its text or its children."""
    made = etree.Element(f"{{{_NAMESPACE}}}{name}", nsmap={None: _NAMESPACE})  # type: ignore[dict-item]
    for item in content:
        if isinstance(item, str):
            made.text = for_xml(item)
        else:
            made.append(item)
    return made


def error(condition: OaiError) -> etree._Element:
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
