"""Says why XML is not well-formed, in words that lead to the mend."""

import re
from xml.parsers import expat
from xml.parsers.expat import errors

from fondsgraph.ingest.xml.entities import too_much_growth, undeclared_entity
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.tree import Element

_CUT_SHORT = (
    errors.XML_ERROR_NO_ELEMENTS,
    errors.XML_ERROR_UNCLOSED_TOKEN,
    errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
)
_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)([^#;&<\s]{1,100});")
_BARE_AMPERSAND = re.compile(rb"&[^\s;&<>\"']*\Z")
_HINTS = {
    errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT: "there is more after the root element. "
    "A file holds one document",
    errors.XML_ERROR_UNBOUND_PREFIX: "a prefix has no xmlns declaration",
    errors.XML_ERROR_MISPLACED_XML_PI: "the XML declaration must come first in the file",
}


class BadNamespaceError(FondsgraphError):
    """A namespace that is no URI. Expat reads one, and lxml does not write it."""

    def __init__(self, cause: str, line: int) -> None:
        super().__init__(f"{cause}. Correct its xmlns attribute.")
        self.line = line


def cause_of(error: expat.ExpatError, utf8: bytes, offset: int, open_element: Element) -> str:
    """The cause of an error at this offset. `open_element` has no name outside the root."""
    words = expat.ErrorString(error.code)
    if "amplification" in words:
        return too_much_growth(len(utf8))
    if words == errors.XML_ERROR_UNDEFINED_ENTITY and (entity := _ENTITY.search(utf8, offset)):
        return undeclared_entity(entity[1].decode())
    opened = f"<{open_element.name}> of line {open_element.line}"
    if words in _CUT_SHORT and open_element.name:
        return f"not well-formed XML: the file ends inside {opened}. It may be cut short."
    if words == errors.XML_ERROR_TAG_MISMATCH:
        words = f"this end tag does not close {opened}"
    elif words == errors.XML_ERROR_INVALID_TOKEN:
        words = _invalid_token(utf8, offset)
    return f"not well-formed XML at column {error.offset + 1}: {_HINTS.get(words, words)}"


def _invalid_token(utf8: bytes, offset: int) -> str:
    character = utf8[offset : offset + 4].decode(errors="ignore")[:1]
    if character < " " and character and character not in "\t\r\n":
        return f"XML cannot hold the control character U+{ord(character):04X}. Remove it"
    if _BARE_AMPERSAND.search(utf8[max(offset - 100, 0) : offset]):
        return "write & as &amp;"
    if character == "<" or utf8[offset - 1 : offset] == b"<":
        return "a tag or a quote is left open, or < stands in text, where it must be &lt;"
    return f"{character!r} cannot stand here"
