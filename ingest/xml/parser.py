"""Parses XML into our element tree.

Expat is used here because it gives the exact line and offset of every start tag, which lxml does
not past line 65,535. It never opens an external entity or DTD unless a handler does, and none does.
"""

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from xml.parsers import expat

from fondsgraph.ingest.xml.entities import UnreadEntity, settle_doctype, undeclared_entity
from fondsgraph.ingest.xml.errors import cause_of
from fondsgraph.model import limits
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Place
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import XML_SPACE, Element
from fondsgraph.schemas.formats import all_formats

_ATTRIBUTE = re.compile(rb"""\s+(?P<name>[^\s=<>/]+)\s*=\s*(?P<value>"[^"]*"|'[^']*')""")
_LINE_BREAK = re.compile(rb"\r\n?|\n")
_TAG_NAME = re.compile(rb"<[^\s/>]+")
_TOO_DEEP = N_("elements nest deeper than the limit of %(most)s")


@dataclass(frozen=True, slots=True)
class XmlFile:
    """A parsed file. The offsets of its elements point into `utf8`.

    Only a guest format can have `unread` entities. Each stands in the text as `&name;`.
    """

    root: Element
    utf8: bytes
    has_doctype: bool = False
    unread: Sequence[UnreadEntity] = ()
    _attribute_lines: dict[Element, dict[str, int]] = field(default_factory=dict, init=False)

    def place_of(self, element: Element, attribute: str | None = None) -> Place:
        """The line of an element's start tag, or of one attribute in it."""
        if attribute is None:
            return Place(element.line)
        if element not in self._attribute_lines:
            lines = self._attribute_lines[element] = {}
            line, counted = element.line, element.offset
            for found in self.attributes_of(element):
                line += len(_LINE_BREAK.findall(self.utf8, counted, found.start("name")))
                lines[found["name"].decode()], counted = line, found.start("name")
        return Place(self._attribute_lines[element].get(attribute, element.line))

    def attributes_of(self, element: Element) -> Iterator[re.Match[bytes]]:
        """The `name` and the quoted `value` of each attribute, as they are written."""
        found = _TAG_NAME.match(self.utf8, element.offset)
        while found and (found := _ATTRIBUTE.match(self.utf8, found.end())):
            yield found


def parse_xml(text: str, file: str) -> XmlFile:
    """Parse decoded XML. Raises InputError if it is not well-formed or passes a limit."""
    body = text.lstrip(XML_SPACE)
    skipped_lines = len(_LINE_BREAK.findall(text[: len(text) - len(body)].encode()))
    builder = _TreeBuilder(file, skipped_lines)
    utf8 = body.encode(errors="replace")
    settled = settle_doctype(utf8, file, skipped_lines + 1)
    if settled is None:
        return XmlFile(builder.build(utf8, may_have_doctype=False), utf8)
    root = builder.build(settled.utf8, may_have_doctype=True)
    # Finding aids often keep an address or a logo in an outside entity, and are of use without.
    roots = [f.xml_root for f in all_formats() if f.guest and f.xml_root]
    guests = [name.lower() for each in roots for name in each.all_names]
    if settled.unread and root.name.lower() not in guests:
        raise InputError(file, settled.unread[0].refusal(), settled.unread[0].line)
    if settled.added:
        for element in root.walk():
            element.offset -= settled.added
    return XmlFile(root, utf8, True, settled.unread)


class _TreeBuilder:
    def __init__(self, file: str, skipped_lines: int) -> None:
        self._file = file
        self._skipped_lines = skipped_lines
        self._top = Element("", prefixes={})
        self._open = [self._top]
        self._pieces: list[str] = []
        self._declared: dict[str | None, str] = {}
        self._names: dict[str, tuple[str, str, str]] = {}
        self._parser = expat.ParserCreate("utf-8", "}")

    def build(self, utf8: bytes, may_have_doctype: bool) -> Element:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._pieces.append
        parser.StartNamespaceDeclHandler = self._declare
        if not may_have_doctype:
            parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.SkippedEntityHandler = self._refuse_undeclared
        try:
            parser.Parse(utf8, True)
        except expat.ExpatError as error:
            cause = cause_of(error, utf8, parser.ErrorByteIndex, self._open[-1])
            raise InputError(self._file, cause, error.lineno + self._skipped_lines) from error
        finally:
            del self._parser  # its handlers point back here, and would keep the tree alive
        return self._top.children[0]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        """This and `_end` run for each element, so they make no call that they can do without."""
        open_, parser, pieces = self._open, self._parser, self._pieces
        parent = open_[-1]
        siblings = parent.children
        if pieces:
            if siblings:
                siblings[-1].tail = "".join(pieces)
            else:
                parent.text = "".join(pieces)
            pieces.clear()
        if len(open_) > limits.NESTING_DEPTH:
            raise self._error(Note(_TOO_DEEP, {"most": limits.NESTING_DEPTH}))
        if attributes and "}" in "".join(attributes):
            attributes = {f"{{{k}" if "}" in k else k: value for k, value in attributes.items()}
        prefixes: Mapping[str | None, str] | None = parent.prefixes
        if self._declared:  # a copy for each element would grow with the square of the file
            prefixes, self._declared = ChainMap(self._declared, prefixes), {}  # type: ignore[arg-type]
        namespace, _, name = self._names.get(tag) or self._names.setdefault(
            tag, tag.rpartition("}")
        )
        line, offset = parser.CurrentLineNumber + self._skipped_lines, parser.CurrentByteIndex
        element = Element(name, namespace, attributes, [], "", "", line, offset, prefixes)
        siblings.append(element)
        open_.append(element)

    def _end(self, tag: str) -> None:
        element, pieces = self._open.pop(), self._pieces
        if pieces:
            if element.children:
                element.children[-1].tail = "".join(pieces)
            else:
                element.text = "".join(pieces)
            pieces.clear()

    def _declare(self, prefix: str | None, namespace: str | None) -> None:
        self._declared[prefix] = namespace or ""

    def _refuse_doctype(self, *_: object) -> None:
        raise self._error(
            Note(N_("not well-formed XML: the DOCTYPE is malformed, or is never closed"))
        )

    def _refuse_undeclared(self, name: str, is_parameter: bool) -> None:
        raise self._error(undeclared_entity(name))

    def _error(self, cause: Note) -> InputError:
        return InputError(self._file, cause, self._parser.CurrentLineNumber + self._skipped_lines)
