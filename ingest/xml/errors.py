"""Says why XML is not well-formed, in words that lead to the mend."""

import re
from xml.parsers import expat
from xml.parsers.expat import errors

from fondsgraph.ingest.xml.entities import too_much_growth, undeclared_entity
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element

_CUT_SHORT = (
    errors.XML_ERROR_NO_ELEMENTS,
    errors.XML_ERROR_UNCLOSED_TOKEN,
    errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
)
_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)([^#;&<\s]{1,100});")
_BARE_AMPERSAND = re.compile(rb"&[^\s;&<>\"']*\Z")
_HINTS = {
    errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT: N_(
        "there is more after the root element. A file holds one document"
    ),
    errors.XML_ERROR_UNBOUND_PREFIX: N_("a prefix has no xmlns declaration"),
    errors.XML_ERROR_MISPLACED_XML_PI: N_("the XML declaration must come first in the file"),
    errors.XML_ERROR_DUPLICATE_ATTRIBUTE: N_("duplicate attribute"),
    errors.XML_ERROR_SYNTAX: N_("syntax error"),
    errors.XML_ERROR_NO_ELEMENTS: N_("no element found"),
    errors.XML_ERROR_UNCLOSED_TOKEN: N_("unclosed token"),
    errors.XML_ERROR_BAD_CHAR_REF: N_("reference to invalid character number"),
}


class BadNamespaceError(FondsgraphError):
    """A namespace that is no URI. Expat reads one, and lxml does not write it."""

    def __init__(self, cause: str, line: int) -> None:
        self.cause = Note(N_("%(cause)s. Correct its xmlns attribute."), {"cause": cause})
        super().__init__(str(self.cause))
        self.line = line


def cause_of(error: expat.ExpatError, utf8: bytes, offset: int, open_element: Element) -> Note:
    """The cause of an error at this offset. `open_element` has no name outside the root."""
    words = expat.ErrorString(error.code)
    if "amplification" in words:
        return too_much_growth(len(utf8))
    if words == errors.XML_ERROR_UNDEFINED_ENTITY and (entity := _ENTITY.search(utf8, offset)):
        return undeclared_entity(entity[1].decode())
    opened: dict[str, str | int] = {"tag": f"<{open_element.name}>", "line": open_element.line}
    if words in _CUT_SHORT and open_element.name:
        return Note(
            N_(
                "not well-formed XML: the file ends inside %(tag)s of line %(line)s. It may be "
                "cut short."
            ),
            opened,
        )
    cause = Note(_HINTS[words]) if words in _HINTS else words
    if words == errors.XML_ERROR_TAG_MISMATCH:
        cause = Note(N_("this end tag does not close %(tag)s of line %(line)s"), opened)
    elif words == errors.XML_ERROR_INVALID_TOKEN:
        cause = _invalid_token(utf8, offset)
    return Note(
        N_("not well-formed XML at column %(column)s: %(cause)s"),
        {"column": error.offset + 1, "cause": cause},
    )


def _invalid_token(utf8: bytes, offset: int) -> Note:
    character = utf8[offset : offset + 4].decode(errors="ignore")[:1]
    if character < " " and character and character not in "\t\r\n":
        return Note(
            N_("XML cannot hold the control character %(code)s. Remove it"),
            {"code": f"U+{ord(character):04X}"},
        )
    if _BARE_AMPERSAND.search(utf8[max(offset - 100, 0) : offset]):
        return Note(N_("write & as &amp;"))
    if character == "<" or utf8[offset - 1 : offset] == b"<":
        return Note(N_("a tag or a quote is left open, or < stands in text, where it must be &lt;"))
    return Note(N_("%(character)s cannot stand here"), {"character": repr(character)})
