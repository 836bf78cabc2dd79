"""Makes text fit for XML, where a reply must go out whatever a table or an RDF file brought in."""

import re

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def for_xml(text: str) -> str:
    """The text with U+FFFD for each character that XML 1.0 cannot carry."""
    return _NOT_IN_XML.sub("\ufffd", text)
